// From a subject's events to its steps. A library token's tries make one step.
// The lists in a step share their tails with those of the step before, so a step takes little memory.

/**
 * @typedef {object} PatternNode
 * @property {string} label
 * @property {string} short What its bead says.
 * @property {"bead" | "token" | "tag" | "knot" | "end"} role
 * @property {number | null} last A token's last node.
 * @property {{name: string, open: number, waits: boolean} | null} capture
 * @property {number} source
 * @property {number} start In bytes of its source, like `end`.
 * @property {number} end
 *
 * @typedef {number | {back: number} | {ways: Item[][], rule?: string}} Item `rule` is the definition that a group is one use of.
 * @typedef {{nodes: PatternNode[], strands: {name: string | null, ways: Item[][]}[], sources: {name: string, text: string}[]}} Pattern
 *
 * @typedef {{event: "subject", path: string, line: number, text: string}
 *   | {event: "characters", shown: string[]}
 *   | {event: "start", cursor: number}
 *   | {event: "back", needle: number, cursor: number, kept: number}
 *   | {event: "assign", name: string, value: string | number}
 *   | {event: "match", start: number, end: number}
 *   | {event: "fail"}
 *   | {event: "halt", message: string}
 *   | WhyEvent
 *   | TryEvent} TraceEvent
 * @typedef {{event: "why", text: string, start: number, cursor: number, needle: number | null}} WhyEvent
 *   What --why says of a subject that was not selected. There is no `needle` if it is a test that failed.
 * @typedef {{event: "try", needle: number, cursor: number, to: number | null, kept: number, stack: {needle: number, cursor: number}[]}} TryEvent
 *   `stack` has only what is on top of the `kept` oldest alternatives.
 *
 * @typedef {{name: string, from: number, to: number, before: Pending | null}} Pending A `.` that waits for the match.
 * @typedef {{node: number, from: number, before: Opening | null}} Opening Where a node began that may open a capture.
 * @typedef {{node: number, before: Link | null, openings: Opening | null, pending: Pending | null}} Link A bead on the thread.
 * @typedef {{node: number, from: number}} Token One use of a library token.
 *
 * @typedef {object} Waiting An alternative, with what the needle goes back to if it takes it.
 * @property {number} needle
 * @property {number} cursor
 * @property {number} depth
 * @property {Waiting | null} below
 * @property {Link | null} thread
 * @property {Token | null} token The token that it is inside.
 * @property {number | null} from Where its node began, if it is that node's next match.
 * @property {Step} leftBy
 *
 * @typedef {object} Step
 * @property {"try" | "match" | "fail" | "halt"} kind
 * @property {number} node
 * @property {number} start The start position.
 * @property {number} from
 * @property {number | null} to Null after a failure.
 * @property {"on" | "start" | "back" | "retry"} arrival
 * @property {Link | null} thread
 * @property {Waiting | null} waiting
 * @property {Map<string, string | number>} values
 * @property {string} [message]
 */

class Replay {
  /** @param {PatternNode[]} nodes @param {TraceEvent[]} events */
  constructor(nodes, events) {
    this.nodes = nodes;
    /** @type {Step[]} */ this.steps = [];
    this.start = 0;
    /** @type {Step["arrival"]} */ this.arrival = "start";
    /** @type {Link | null} */ this.thread = null;
    /** @type {Waiting | null} */ this.waiting = null;
    /** @type {Step["values"]} */ this.values = new Map();
    /** @type {Token | null} */ this.token = null;
    /** @type {Token | null} The token whose step is the latest, while that is unfinished. */ this.folding = null;
    /** @type {number | null} Where the node that is about to be asked again began. */ this.retriedFrom = null;
    events.forEach((event) => this.take(event));
    this.dropUnfinished();
  }

  /** A trace that stops inside a token does not show that the token failed. */
  dropUnfinished() {
    if (this.folding && this.steps.at(-1)?.kind === "try") this.steps.pop();
  }

  /** @param {TraceEvent} event */
  take(event) {
    switch (event.event) {
      case "start":
        [this.start, this.arrival, this.thread, this.waiting, this.token] = [event.cursor, "start", null, null, null];
        return;
      case "try":
        return this.attempt(event);
      case "back":
        return this.backUp(event.kept);
      case "assign":
        this.values = new Map(this.values).set(event.name, event.value);
        return;
      case "match":
        this.thread = { node: 0, before: this.thread, openings: null, pending: null };
        this.add("match", 0, event.start).to = event.end;
        this.values = new Map();
        return;
      case "fail":
        [this.thread, this.waiting] = [null, null];
        this.add("fail", 0, this.start);
        return;
      case "halt":
        this.dropUnfinished();
        this.add("halt", 0, this.start).message = event.message;
    }
  }

  /** @param {Step["kind"]} kind @param {number} node @param {number} from @returns {Step} */
  add(kind, node, from) {
    const { start, arrival, thread, waiting, values } = this;
    const step = { kind, node, start, from, to: null, arrival, thread, waiting, values };
    this.steps.push(step);
    return step;
  }

  /** @param {number} kept */
  backUp(kept) {
    const taken = this.waiting;
    // A failed node's own alternate was never listed as waiting.
    if (!taken || taken.depth <= kept) return;
    [this.waiting, this.thread, this.token, this.retriedFrom] = [taken.below, taken.thread, taken.token, taken.from];
    const latest = this.steps[this.steps.length - 1];
    if (taken.leftBy === latest && latest.to === null) latest.waiting = taken.below;
    else this.arrival = taken.from === null && !taken.token ? "back" : "retry";
  }

  /** @param {TryEvent} event */
  attempt({ needle, cursor, to, kept, stack }) {
    const [from, outer] = [to === null ? cursor : (this.retriedFrom ?? cursor), this.token];
    if (!outer && this.nodes[needle].role === "token") this.token = { node: needle, from };
    const token = this.token;
    const isFolded = token !== null && token === this.folding;
    const step = isFolded
      ? this.steps[this.steps.length - 1]
      : this.add("try", token?.node ?? needle, token?.from ?? from);

    while (this.waiting && this.waiting.depth > kept) this.waiting = this.waiting.below;
    for (const place of stack) {
      const [below, thread] = [this.waiting, this.thread];
      const depth = (below?.depth ?? 0) + 1;
      this.waiting = {
        ...place,
        depth,
        below,
        thread,
        token: outer,
        from: place.needle === needle ? from : null,
        leftBy: step,
      };
    }
    if (to !== null && (!token || needle === this.nodes[token.node].last)) {
      [step.to, this.thread, this.token] = [to, this.threaded(step.node, step.from, to), null];
    }
    [this.folding, this.retriedFrom, this.arrival] = [this.token, null, "on"];
    [step.thread, step.waiting, step.values] = [this.thread, this.waiting, this.values];
  }

  /** The thread with one more bead. @param {number} node @param {number} from @param {number} to @returns {Link} */
  threaded(node, from, to) {
    const { role, capture } = this.nodes[node];
    let [openings, pending] = [this.thread?.openings ?? null, this.thread?.pending ?? null];
    if (role === "knot") openings = { node, from, before: openings };
    if (capture) {
      while (openings && openings.node !== capture.open) openings = openings.before;
      if (openings && capture.waits) pending = { name: capture.name, from: openings.from, to, before: pending };
      openings = openings?.before ?? null;
    }
    return { node, before: this.thread, openings, pending };
  }
}
