// The bead diagram, and the needle's thread through it.

/** Of a longer thread or stack, only this much of the latest part is drawn. */
const MOST_DRAWN = 2000;
/** In pixels: how far from a bead the thread turns, the height that page.css gives one, and the width of a curve. */
const CLEARANCE = 7;
const BEAD_HEIGHT = 28;
const BEND = 28;

/** An element with these classes and children. Strings become text, never markup.
 * @param {string} tag @param {string} classes @param {(Node | string)[]} children @returns {HTMLElement} */
function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  made.className = classes;
  made.append(...children);
  return made;
}

/** @param {string} id @returns {HTMLElement} */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** Scrolls a pane, and not the page, so that something in it is seen. @param {HTMLElement} pane @param {Element} part */
function reveal(pane, part) {
  const [outer, inner] = [pane.getBoundingClientRect(), part.getBoundingClientRect()];
  if (inner.top < outer.top || inner.top + 30 > outer.bottom)
    pane.scrollTop += inner.top - outer.top - outer.height / 3;
  if (inner.left < outer.left || inner.left + 30 > outer.right)
    pane.scrollLeft += inner.left - outer.left - outer.width / 2;
}

/** The nodes and the rules in an item. @param {Item} item @returns {(number | string)[]} */
function partsOf(item) {
  if (typeof item === "number") return [item];
  return "back" in item ? [] : [...(item.rule ? [item.rule] : []), ...item.ways.flat().flatMap(partsOf)];
}

class Diagram {
  /** @param {Pattern} pattern @param {(node: number) => void} onChoose @param {() => void} onFold */
  constructor({ nodes, strands }, onChoose, onFold) {
    this.nodes = nodes;
    this.strands = strands;
    this.onChoose = onChoose;
    this.onFold = onFold;
    /** @type {Set<string>} The rules whose every use is drawn as one bead. */ this.folded = new Set();
    /** @type {Map<number, HTMLElement>} A folded rule's nodes share its bead. */ this.beads = new Map();
    /** @type {HTMLElement[]} */ this.marked = [];
    this.origin = element("span", "node start");
    // To fold a rule that is the whole pattern would leave nothing to see.
    const [whole] = strands[0].ways.flat().length === 1 ? strands[0].ways.flat() : [];
    const outermost = typeof whole === "object" && "rule" in whole ? whole.rule : undefined;
    const rules = strands.flatMap(partsOf).filter((part) => typeof part === "string");
    this.innerRules = rules.filter((rule) => rule !== outermost);
    byId("fold").hidden = !this.innerRules.length;
    this.draw();
  }

  /** Folds just these rules. @param {Iterable<string>} rules */
  fold(rules) {
    this.folded = new Set(rules);
    byId("fold").textContent = this.folded.size ? "Open all rules" : "Fold all rules";
    this.draw();
    this.onFold();
  }

  /** @param {number} node @returns {HTMLElement | undefined} */
  foldedBead(node) {
    const bead = this.beads.get(node);
    return bead?.classList.contains("folded") ? bead : undefined;
  }

  draw() {
    document.querySelectorAll("#diagram > :not(svg)").forEach((part) => part.remove());
    this.strands.forEach(({ name, ways }, index) => {
      const strand = this.way([{ ways }]);
      if (index === 0) {
        strand.prepend(this.origin);
        strand.append(this.bead(0));
      } else {
        byId("diagram").append(element("h3", "", name ? `called by *${name}` : "called"));
      }
      byId("diagram").append(strand);
    });
  }

  /** @param {Item[]} items @returns {HTMLElement} */
  way(items) {
    return element("div", "way", ...items.flatMap((item) => this.drawn(item)));
  }

  /** @param {Item} item @returns {HTMLElement[]} */
  drawn(item) {
    if (typeof item === "number") return [this.bead(item)];
    if ("back" in item) return [element("span", "loop", "again")];
    if (item.rule) return [this.rule(item.rule, item.ways)];
    if (item.ways.length === 1) return item.ways[0].flatMap((inner) => this.drawn(inner));
    return [element("div", "ways", ...item.ways.map((way) => this.way(way)))];
  }

  /** @param {string} name @param {Item[][]} ways @returns {HTMLElement} */
  rule(name, ways) {
    const isFolded = this.folded.has(name);
    const handle = element("button", isFolded ? "node folded" : "opened", `${isFolded ? "▸" : "▾"} ${name}`);
    handle.title = `${isFolded ? "Open" : "Fold"} ${name}`;
    handle.setAttribute("aria-expanded", String(!isFolded));
    const others = [...this.folded].filter((rule) => rule !== name);
    handle.addEventListener("click", () => this.fold(isFolded ? others : [...others, name]));
    if (!isFolded) return element("div", "rule", handle, this.way([{ ways }]));
    for (const part of partsOf({ ways })) if (typeof part === "number") this.beads.set(part, handle);
    return handle;
  }

  /** @param {number} node @returns {HTMLElement} */
  bead(node) {
    const { role, short, label } = this.nodes[node];
    const number = role === "bead" || role === "token" ? [element("sub", "", String(node))] : [];
    const bead = element("span", `node ${role}`, ...number, short ?? "");
    bead.title = `${node}: ${label}`;
    bead.addEventListener("click", () => this.onChoose(node));
    this.beads.set(node, bead);
    return bead;
  }

  /** @param {number} node @param {string} state */
  mark(node, state) {
    const bead = this.beads.get(node);
    bead?.classList.add(state);
    if (bead) this.marked.push(bead);
  }

  /** @param {Step} step */
  show(step) {
    this.marked.splice(0).forEach((bead) => bead.classList.remove("waiting", "threaded", "matched", "failed"));
    for (
      let [waiting, count] = [step.waiting, 0];
      waiting && count < MOST_DRAWN;
      [waiting, count] = [waiting.below, count + 1]
    ) {
      if (!waiting.token) this.mark(waiting.needle, "waiting");
    }
    /** @type {Map<string, [number | undefined, number]>} A loop passes the same stretch many times. */
    const stretches = new Map();
    for (let [link, count] = [step.thread, 0]; link && count < MOST_DRAWN; [link, count] = [link.before, count + 1]) {
      this.mark(link.node, "threaded");
      stretches.set(`${link.before?.node} ${link.node}`, [link.before?.node, link.node]);
    }
    const hasFailed = step.kind === "try" && step.to === null;
    byId("thread").setAttribute("d", [...stretches.values()].map(([from, to]) => this.stretch(from, to)).join(""));
    byId("needle").setAttribute("d", hasFailed ? this.stretch(step.thread?.node, step.node) : "");
    const current = this.beads.get(step.node);
    if (current && (hasFailed || step.to !== null)) {
      this.mark(step.node, hasFailed ? "failed" : "matched");
      reveal(byId("frame"), current);
    }
  }

  /** The path from one bead, or from the start, to another. @param {number | undefined} from @param {number} to @returns {string} */
  stretch(from, to) {
    const [first, second] = [from === undefined ? this.origin : this.beads.get(from), this.beads.get(to)];
    if (!first || !second || (first === second && this.foldedBead(to))) return "";
    const [x1, y1] = [first.offsetLeft + first.offsetWidth, first.offsetTop + first.offsetHeight / 2];
    const [x2, y2] = [second.offsetLeft, second.offsetTop + second.offsetHeight / 2];
    if (x2 > x1) {
      // It keeps to the lower of the two rows, where it passes behind no other bead.
      const bend = y2 > y1 ? Math.min(x1 + BEND, x2) : x2;
      const begin = Math.max(x1, bend - BEND);
      const middle = (begin + bend) / 2;
      return `M${x1} ${y1}H${begin}C${middle} ${y1} ${middle} ${y2} ${bend} ${y2}H${x2}`;
    }
    // It goes back above the largest group that it enters, where no bead is in its way.
    let entered = second;
    while (entered.parentElement && !entered.parentElement.contains(first)) entered = entered.parentElement;
    const above = Math.min(entered.offsetTop, y2 - BEAD_HEIGHT / 2) - CLEARANCE;
    return `M${x1} ${y1}h${CLEARANCE}V${above}H${x2 - CLEARANCE}V${y2}H${x2}`;
  }
}
