// The cells of the CYK table on the page, in either layout.

import { element } from "./dom.js";

/** @import { Entry, Part } from "./types.js" */

/** @param {Part} part */
const keyOf = ({ symbol, start, end }) => `${start} ${end} ${symbol}`;

/** @type {Record<string, [number, number] | undefined>} */
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const MIN_ZOOM = 0.75;

export class Grid {
  /** @type {HTMLElement[]} */ #buttons = [];
  /** @type {HTMLElement[]} */ #words = [];
  /** @type {Map<string, HTMLElement>} */ #byKey = new Map();
  /** @type {[HTMLElement, string][]} */ #lit = [];
  /** @type {HTMLElement | undefined} */ #tabStop;
  #filled = 0;

  /**
   * @param {string[]} tokens
   * @param {Entry[]} entries In filling order.
   * @param {string} layout
   */
  constructor(tokens, entries, layout) {
    const count = tokens.length;
    const isPyramid = layout === "pyramid";
    this.entries = entries;
    this.root = element("div", { class: `grid ${layout}` });
    const longest = (/** @type {string[]} */ texts) =>
      texts.reduce((most, { length }) => Math.max(most, length), 0);
    this.root.style.setProperty("--tokens", String(count));
    this.root.style.setProperty(
      "--longest",
      String(longest([...tokens, ...entries.map(({ symbol }) => symbol)])),
    );
    /** @type {(part: HTMLElement, row: number, column: number) => HTMLElement} */
    const put = (part, row, column) => {
      part.style.gridArea = `${row} / ${column} / auto / span ${isPyramid ? 2 : 1}`;
      return this.root.appendChild(part);
    };
    // In the pyramid a cell is two columns wide, and so stands centred over its words.
    const rows = tokens.map((_, extra) =>
      tokens.slice(extra).map((_, start) => {
        const end = start + extra + 1;
        const cell = element("div", { class: "cell", "data-span": `${start}–${end}` });
        put(cell, isPyramid ? count - extra : start + 2, isPyramid ? start + end : end);
        return { start, end, cell };
      }),
    );
    /** In filling order. */
    this.cells = rows.flat();
    this.#words = tokens.map((token, start) => {
      const word = element("bdi", { class: "token" }, token);
      return isPyramid ? put(word, count + 1, 2 * start + 1) : put(word, 1, start + 1);
    });
    for (const entry of entries) {
      const { symbol, start, end, in_parse } = entry;
      const name = `${symbol} from ${start} to ${end}${in_parse ? ", in a parse" : ""}`;
      const attributes = {
        class: in_parse ? "entry used" : "entry",
        tabindex: "-1",
        "aria-label": name,
      };
      const made = element("button", attributes, symbol);
      rows[end - start - 1][start].cell.append(made);
      this.#buttons.push(made);
      this.#byKey.set(keyOf(entry), made);
    }
  }

  /** Shrinks the table into its frame, as far as it stays legible. */
  fit() {
    const frame = this.root.parentElement;
    if (!frame?.clientHeight) return;
    this.root.style.zoom = "1";
    const fitting = Math.min(
      frame.clientWidth / frame.scrollWidth,
      frame.clientHeight / frame.scrollHeight,
    );
    if (fitting < 1) this.root.style.zoom = String(Math.max(fitting - 0.03, MIN_ZOOM));
    frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2;
  }

  /** @param {EventTarget | null} target */
  indexOf(target) {
    return target instanceof HTMLElement ? this.#buttons.indexOf(target) : -1;
  }

  /** @param {number} count */
  fillTo(count) {
    this.#filled = count;
    this.#buttons.forEach((made, index) => made.classList.toggle("pending", index >= count));
  }

  /**
   * Lights an entry and its children, and no others.
   * @param {number} index
   * @param {Part[]} children
   */
  light(index, children) {
    for (const [part, tone] of this.#lit.splice(0)) part.classList.remove(tone);
    if (index < 0) return;
    this.#lit.push([this.#buttons[index], "current"]);
    children.forEach((child, place) => {
      const entry = child.is_word ? undefined : this.#byKey.get(keyOf(child));
      const parts = this.#words.slice(child.start, child.end).concat(entry ?? []);
      for (const part of parts) this.#lit.push([part, place % 2 ? "right" : "left"]);
    });
    for (const [part, tone] of this.#lit) part.classList.add(tone);
  }

  /**
   * The table is one stop for the Tab key.
   * @param {number} index
   */
  setTabStop(index) {
    if (this.#tabStop) this.#tabStop.tabIndex = -1;
    this.#tabStop = this.#buttons[Math.max(index, 0)];
    if (this.#tabStop) this.#tabStop.tabIndex = 0;
  }

  /** @param {number} index */
  focus(index) {
    this.#buttons[index].focus();
  }

  /**
   * Scrolls the table, and not the page, to an entry.
   * @param {number} index
   */
  reveal(index) {
    const [frame, made] = [this.root.parentElement, this.#buttons[index]];
    if (!frame || !made?.parentElement) return;
    const [outer, inner] = [frame, made.parentElement].map((one) => one.getBoundingClientRect());
    const beyond = (/** @type {number} */ before, /** @type {number} */ after) =>
      Math.min(before - 48, 0) || Math.max(after + 48, 0);
    frame.scrollBy(
      beyond(inner.left - outer.left, inner.right - outer.right),
      beyond(inner.top - outer.top, inner.bottom - outer.bottom),
    );
  }

  /**
   * Where a key leads: an arrow to the nearest entry that way, Home and End to the first and last.
   * @param {number} index
   * @param {string} key
   */
  neighbour(index, key) {
    if (key === "Home" || key === "End") return key === "Home" ? 0 : this.#filled - 1;
    const direction = DIRECTIONS[key];
    if (!direction) return undefined;
    const centres = this.#buttons.slice(0, this.#filled).map((made) => {
      const { x, y, width, height } = made.getBoundingClientRect();
      return [x + width / 2, y + height / 2];
    });
    const distances = centres.map(([x, y]) => {
      const [right, down] = [x - centres[index][0], y - centres[index][1]];
      const along = right * direction[0] + down * direction[1];
      const across = Math.abs(right * direction[1] + down * direction[0]);
      return along > 1 ? along + 3 * across : Infinity;
    });
    return distances.reduce(
      (best, distance, other) => (distance < distances[best] ? other : best),
      index,
    );
  }
}
