// What one step looks like beside the diagram: the subject, a sentence, the source, the alternatives and the captures.

/** In characters: how much of a subject is shown on each side of the cursor, and of a value. */
const REACH = 600;
const LONGEST_VALUE = 80;
const MOST_WAITING = 10;

/** @param {string[]} characters @param {number} from @param {number} to @returns {string} */
function quote(characters, from, to) {
  const end = Math.min(to, from + LONGEST_VALUE);
  return `"${characters.slice(from, end).join("")}${end < to ? "…" : ""}"`;
}

/** The same characters as are spelt out in a subject. @param {string} text @returns {string} */
function spell(text) {
  const code = (/** @type {string} */ character) => `\\u{${character.charCodeAt(0).toString(16)}}`;
  return text.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, code);
}

/** @param {Subject} subject @returns {"match" | "no match" | "fails a test" | "unfinished"} */
function outcome({ events, hasMatch, why }) {
  if (why) return why.needle === null && hasMatch ? "fails a test" : "no match";
  return hasMatch ? "match" : events.some(({ event }) => event === "fail") ? "no match" : "unfinished";
}

/** How the search of a subject ended, whichever step is shown. @param {Subject} subject */
function showResult(subject) {
  const found = subject.events.find((event) => event.event === "match");
  const text = found ? quote(subject.characters, found.start, found.end) : "";
  const [classes, verdict, rest] = {
    match: ["matched", "This subject matches.", ` The first match is ${text}.`],
    "no match": [
      "failed",
      "This subject does not match.",
      " The Furthest button goes to the place that is marked here.",
    ],
    "fails a test": [
      "failed",
      "This subject is not selected.",
      " The pattern matches, but another option turns it away.",
    ],
    unfinished: ["turn", "The trace of this subject is unfinished.", ""],
  }[outcome(subject)];
  byId("verdict").replaceChildren(element("span", classes, verdict), rest);
  byId("why").replaceChildren(spell(subject.why?.text.replace(/^ {4}/gm, "").trimEnd() ?? ""));
}

/** @param {Step} step @param {string[]} characters */
function showSubject(step, characters) {
  const cursor = step.to ?? step.from;
  const [first, last] = [Math.max(0, cursor - REACH), Math.min(characters.length, cursor + REACH)];
  const part = (/** @type {string} */ classes, /** @type {number} */ from, /** @type {number} */ to) =>
    element("span", classes, characters.slice(Math.max(from, first), Math.min(to, last)).join(""));
  const [start, from] = [Math.min(step.start, cursor), Math.min(step.from, cursor)];
  const caret = element("span", step.to === null ? "cursor failed" : "cursor", "\u200b");
  const before = [part("passed", 0, start), part("taken", start, from), part("fresh", from, cursor)];
  byId("subject").replaceChildren(
    first > 0 ? "…" : "",
    ...before,
    caret,
    part("", cursor, last),
    last < characters.length ? "…" : "",
  );
  reveal(byId("subject"), caret);
}

/** @param {Step} step @param {PatternNode[]} nodes @param {string[]} characters @param {boolean} hasMatch @returns {(Node | string)[]} */
function story({ kind, node, arrival, from, to, message }, nodes, characters, hasMatch) {
  const text = element("code", "", quote(characters, from, to ?? from));
  if (kind === "match") return [element("span", "matched", "Match: "), text, `, from cursor ${from} to ${to}.`];
  if (kind === "fail") return [element("span", "failed", hasMatch ? "No more matches." : "No match.")];
  if (kind === "halt") return [element("span", "failed", `Stopped: ${message}`)];
  const turn = { on: "", start: `Start at cursor ${from}. `, back: `Back up to cursor ${from}. `, retry: "Back up. " }[
    arrival
  ];
  const opening = [element("span", "turn", turn), element("code", "", nodes[node].label), " "];
  const now = arrival === "retry" ? "now " : "";
  if (to === null)
    return [...opening, element("span", "failed", now ? "has no other match" : "fails"), ` at cursor ${from}.`];
  if (to < from) return [...opening, element("span", "matched", "puts the cursor back"), ` to ${to}.`];
  if (to === from) return [...opening, element("span", "matched", `${now}passes`), ` at cursor ${from}.`];
  return [...opening, element("span", "matched", `${now}matches `), text, "."];
}

/** @param {string} id @param {HTMLElement[]} rows */
function fillTable(id, rows) {
  byId(id).replaceChildren(...(rows.length ? rows : [row("aside", "none")]));
}

/** @param {string} classes @param {string[]} cells @returns {HTMLElement} */
function row(classes, ...cells) {
  const made = cells.map((cell) => element("td", "", cell));
  if (made.length === 1) made[0].setAttribute("colspan", "2");
  return element("tr", classes, ...made);
}

/** @param {Step} step @param {PatternNode[]} nodes */
function showWaiting(step, nodes) {
  const rows = [];
  let waiting = step.waiting;
  while (waiting && rows.length < MOST_WAITING) {
    const { token, needle, cursor, from } = waiting;
    const [node, again] = [token?.node ?? needle, token || from !== null ? ", again" : ""];
    rows.push(row("", `${node} ${nodes[node].short || nodes[node].label}${again}`, `at ${token?.from ?? cursor}`));
    do waiting = waiting.below;
    while (token && waiting && waiting.token === token);
  }
  fillTable("waiting", waiting ? [...rows, row("aside", `and ${waiting.depth} more`)] : rows);
}

/** @param {Step} step @param {string[]} characters */
function showCaptures(step, characters) {
  const clip = (/** @type {string} */ text) =>
    quote([...text.slice(0, 2 * LONGEST_VALUE + 2)].map(spell), 0, text.length);
  const rows = [...step.values].map(([name, value]) =>
    row("", spell(name), typeof value === "string" ? clip(value) : String(value)),
  );
  /** @type {Map<string, Pending>} */ const latest = new Map();
  for (let pending = step.thread?.pending; pending; pending = pending.before) {
    if (!latest.has(pending.name)) latest.set(pending.name, pending);
  }
  const promised = [...latest.values()]
    .reverse()
    .map(({ name, from, to }) => row("", name, quote(characters, from, to)));
  fillTable("captures", promised.length ? [...rows, row("aside", "if it matches:"), ...promised] : rows);
}

class SourcePanes {
  /** Only the sources that some bead comes from get a pane. @param {Pattern} pattern @param {number[]} beads */
  constructor({ nodes, sources }, beads) {
    const used = new Set(beads.map((node) => nodes[node].source));
    this.nodes = nodes;
    this.panes = sources.map(({ name, text }, index) => {
      const pane = element("pre", "", spell(text));
      if (index === 0 || used.has(index)) byId("sources").append(...(index ? [element("h3", "", name)] : []), pane);
      return { pane, bytes: new TextEncoder().encode(text) };
    });
    /** @type {HTMLElement | null} */ this.mark = null;
  }

  /** @param {Step} step */
  show(step) {
    this.mark?.replaceWith(...this.mark.childNodes);
    if (step.kind !== "try") return;
    const { source, start, end } = this.nodes[step.node];
    const { pane, bytes } = this.panes[source];
    const part = (/** @type {number} */ from, /** @type {number} */ to) =>
      spell(new TextDecoder().decode(bytes.subarray(from, to)).replaceAll("\r\n", "\n"));
    this.mark = element("mark", step.to === null ? "failed" : "matched", part(start, end));
    pane.replaceChildren(part(0, start), this.mark, part(end, bytes.length));
    reveal(pane, this.mark);
  }
}
