// The controls. The address keeps the place, as in #subject=2&step=7, so that a link can point at a step.

/** In milliseconds: the longest that a step is played for, and how long a long trace takes in all. */
const SLOWEST_STEP = 500;
const PLAYING_TIME = 60000;

/** @typedef {{title: string, characters: string[], events: TraceEvent[], hasMatch: boolean, why?: WhyEvent}} Subject */

/** @param {string} lines @returns {Subject[]} */
function readSubjects(lines) {
  /** @type {Subject[]} */ const subjects = [];
  for (const line of lines.split("\n").filter(Boolean)) {
    /** @type {TraceEvent} */ const event = JSON.parse(line);
    const subject = subjects[subjects.length - 1];
    if (event.event === "subject") {
      subjects.push({
        title: `${spell(event.path)}:${event.line}`,
        characters: [...event.text],
        events: [],
        hasMatch: false,
      });
    } else if (event.event === "characters") {
      subject.characters = event.shown;
    } else if (event.event === "why") {
      subject.why = event;
    } else {
      subject.events.push(event);
      subject.hasMatch ||= event.event === "match";
    }
  }
  return subjects;
}

class Player {
  /** @param {Pattern} pattern @param {Subject[]} subjects */
  constructor(pattern, subjects) {
    this.nodes = pattern.nodes;
    this.subjects = subjects;
    this.diagram = new Diagram(
      pattern,
      (node) => this.seek((step) => step.node === node, 1),
      () => this.go(this.at),
    );
    this.sources = new SourcePanes(pattern, [...this.diagram.beads.keys()]);
    this.list = /** @type {HTMLSelectElement} */ (byId("subjects"));
    this.slider = /** @type {HTMLInputElement} */ (byId("slider"));
    /** @type {Step[]} */ this.steps = [];
    this.at = 0;
    this.timer = 0;
    for (const subject of subjects) {
      const { title, characters } = subject;
      this.list.append(element("option", "", `${title} (${outcome(subject)}): ${characters.slice(0, 120).join("")}`));
    }
  }

  /** @param {number} index */
  choose(index) {
    this.list.selectedIndex = Math.max(0, Math.min(index, this.subjects.length - 1));
    const subject = this.subjects[this.list.selectedIndex];
    if (subject) showResult(subject);
    this.steps = new Replay(this.nodes, subject?.events ?? []).steps;
    this.slider.max = String(this.steps.length);
    this.go(0);
  }

  /** @param {number} at */
  go(at) {
    this.pause();
    this.show(at);
    const folded = [...this.diagram.folded].map((rule) => `&fold=${encodeURIComponent(rule)}`).join("");
    history.replaceState(null, "", `#subject=${this.list.selectedIndex + 1}&step=${this.at + 1}${folded}`);
  }

  /** The step before or after this one. Steps that follow one another in a folded rule count as the last of them.
   * @param {1 | -1} direction @returns {number} */
  neighbour(direction) {
    const bead = (/** @type {number} */ at) =>
      this.steps[at]?.kind === "try" ? this.diagram.foldedBead(this.steps[at].node) : undefined;
    const goesOn = (/** @type {number} */ at) =>
      bead(at) && bead(at) === bead(at + 1) && this.steps[at + 1].arrival !== "start";
    let at = this.at + direction;
    while (goesOn(at)) at += direction;
    return at;
  }

  /** @param {number} at */
  show(at) {
    this.at = Math.max(0, Math.min(at, this.steps.length - 1));
    const [step, count] = [this.steps[this.at], String(this.steps.length)];
    if (!step) return byId("story").replaceChildren("There is no subject to trace.");
    const { characters, hasMatch } = this.subjects[this.list.selectedIndex];
    this.slider.value = String(this.at + 1);
    byId("position").textContent = `step ${String(this.at + 1).padStart(count.length)} of ${count}`;
    byId("story").replaceChildren(...story(step, this.nodes, characters, hasMatch));
    byId("backing").toggleAttribute("disabled", !this.steps.some(isBackingUp));
    showSubject(step, characters);
    showWaiting(step, this.nodes);
    showCaptures(step, characters);
    this.sources.show(step);
    this.diagram.show(step);
  }

  /** Goes to the nearest such step in one direction, round the end if need be. @param {(step: Step) => boolean} test @param {1 | -1} direction */
  seek(test, direction) {
    const count = this.steps.length;
    for (let distance = 1; distance <= count; distance++) {
      const at = (this.at + direction * distance + count) % count;
      if (test(this.steps[at])) return this.go(at);
    }
  }

  /** Goes to the failure that --why names, or else to the last try of the first match. */
  furthest() {
    const why = this.subjects[this.list.selectedIndex]?.why;
    const isNamed = (/** @type {Step} */ step) =>
      step.kind === "try" && step.to === null && step.start === why?.start && step.node === why.needle;
    const cursor = why?.cursor ?? 0;
    // A NOT fails at the end of what it found, and a reader at the start of what it could not read.
    const places = [
      this.steps.findIndex((step) => isNamed(step) && step.from === cursor),
      this.steps.findIndex((step) => isNamed(step) && step.from > cursor),
      this.steps.findLastIndex(isNamed),
      this.steps.findIndex((step) => step.kind === "match") - 1,
    ];
    this.go(places.find((at) => at >= 0) ?? Infinity);
  }

  pause() {
    clearInterval(this.timer);
    this.timer = 0;
    byId("play").textContent = "Play";
  }

  toggle() {
    if (this.timer) return this.go(this.at);
    if (this.at === this.steps.length - 1) this.show(0);
    const each = Math.min(SLOWEST_STEP, PLAYING_TIME / this.steps.length);
    const stride = Math.ceil(40 / each);
    const advance = () => {
      const next = Math.max(this.at + stride, this.neighbour(1));
      if (next < this.steps.length - 1) this.show(next);
      else this.go(Infinity);
    };
    this.timer = setInterval(advance, each * stride);
    byId("play").textContent = "Pause";
  }

  listen() {
    /** @type {[button: string, keys: string[], action: () => void][]} */
    const controls = [
      ["first", ["Home"], () => this.go(0)],
      ["previous", ["ArrowLeft"], () => this.go(this.neighbour(-1))],
      ["play", ["p", " "], () => this.toggle()],
      ["next", ["ArrowRight"], () => this.go(this.neighbour(1))],
      ["last", ["End"], () => this.go(Infinity)],
      ["backing", ["b"], () => this.seek(isBackingUp, 1)],
      ["", ["B"], () => this.seek(isBackingUp, -1)],
      ["furthest", ["f"], () => this.furthest()],
      ["fold", ["r"], () => this.diagram.fold(this.diagram.folded.size ? [] : this.diagram.innerRules)],
      ["", ["ArrowUp"], () => this.choose(this.list.selectedIndex - 1)],
      ["", ["ArrowDown"], () => this.choose(this.list.selectedIndex + 1)],
    ];
    controls.forEach(([button, , action]) => button && byId(button).addEventListener("click", action));
    document.addEventListener("keydown", (event) => {
      const isOwn = event.key === " " && event.target instanceof Element && event.target.matches("button, select");
      const control = controls.find(([, keys]) => keys.includes(event.key));
      if (!control || isOwn || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      control[2]();
    });
    this.slider.addEventListener("input", () => (this.pause(), this.show(Number(this.slider.value) - 1)));
    this.slider.addEventListener("change", () => this.go(this.at));
    this.list.addEventListener("change", () => this.choose(this.list.selectedIndex));
    window.addEventListener("resize", () => this.show(this.at));
    window.addEventListener("hashchange", () => this.follow());
  }

  /** Goes where the address says. */
  follow() {
    const place = new URLSearchParams(location.hash.slice(1));
    const index = (/** @type {string} */ name) => (parseInt(place.get(name) ?? "") || 1) - 1;
    this.diagram.fold(place.getAll("fold"));
    this.choose(index("subject"));
    this.go(index("step"));
  }
}

/** @param {Step} step @returns {boolean} */
function isBackingUp(step) {
  return step.kind === "try" && (step.arrival === "back" || step.arrival === "retry");
}

const player = new Player(
  JSON.parse(byId("pattern").textContent ?? ""),
  readSubjects(byId("events").textContent ?? ""),
);
player.listen();
player.follow();
