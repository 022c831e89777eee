// A textarea that holds only some lines of a text.
//
// A browser lays out all of a textarea at each keystroke, which takes about 50 ms for a lexicon of
// 15,000 lines. With a few hundred lines in it, it is quick and still does the typing, selecting
// and input methods.

/** @import { Position, Range, TextModel } from "./text-model.js" */

/** A text of up to this many lines is held whole. */
const WHOLE = 1000;
/** How many lines are held on each side of those that are needed. */
const MARGIN = 200;

export class TextWindow {
  from = 0;
  to = 0;
  /**
   * The selection, while some of it lies outside the window.
   * @type {Range | null}
   */
  #parked = null;

  /**
   * @param {HTMLTextAreaElement} area
   * @param {TextModel} model
   */
  constructor(area, model) {
    this.area = area;
    this.model = model;
  }

  get isParked() {
    return this.#parked !== null;
  }

  /** Whether it has grown, by a paste or a long selection, to where typing is slow. */
  get isBloated() {
    return this.to - this.from > WHOLE;
  }

  /** @returns {Range} */
  get selection() {
    return this.#parked ?? this.#selectionIn(this.model.lines.slice(this.from, this.to));
  }

  /** Lets the textarea's own selection stand. */
  dropParked() {
    this.#parked = null;
  }

  /**
   * Whether it holds these lines, as far as the text has them.
   * @param {number} first
   * @param {number} last
   */
  holds(first, last) {
    return (
      this.from <= Math.max(first, 0) && Math.min(last + 1, this.model.lines.length) <= this.to
    );
  }

  /**
   * Fills the textarea with the lines around these.
   * @param {number} first
   * @param {number} last
   * @param {Range} selection
   */
  load(first, last, selection) {
    const { lines } = this.model;
    const margin = lines.length <= WHOLE ? Infinity : MARGIN;
    this.from = Math.max(0, Math.min(first, lines.length - 1) - margin);
    this.to = Math.min(lines.length, last + 1 + margin);
    this.area.value = lines.slice(this.from, this.to).join("\n");
    this.select(selection);
  }

  /** @param {Range} selection */
  select(selection) {
    const ends = [selection.anchor, selection.head];
    const [anchor, head] = ends.map((end) => this.#offsetOf(end));
    const direction = head < anchor ? "backward" : "forward";
    this.area.setSelectionRange(Math.min(anchor, head), Math.max(anchor, head), direction);
    this.#parked = ends.every(({ line }) => this.holds(line, line)) ? null : selection;
  }

  /**
   * Copies what was typed to the model.
   * @param {Range} before The selection before it.
   */
  commit(before) {
    const lines = this.area.value.split("\n");
    this.model.replace(this.from, this.to, lines, before, this.#selectionIn(lines));
    this.to = this.from + lines.length;
    this.#parked = null;
  }

  /** @param {Position} position */
  #offsetOf({ line, column }) {
    if (line < this.from) return 0;
    if (line >= this.to) return this.area.value.length;
    let offset = Math.min(column, this.model.lines[line].length);
    for (let above = this.from; above < line; above++) offset += this.model.lines[above].length + 1;
    return offset;
  }

  /**
   * @param {string[]} lines The textarea's.
   * @returns {Range}
   */
  #selectionIn(lines) {
    const [start, end] = [this.area.selectionStart, this.area.selectionEnd].map((offset) => {
      let index = 0;
      while (index < lines.length - 1 && offset > lines[index].length) {
        offset -= lines[index++].length + 1;
      }
      return { line: this.from + index, column: offset };
    });
    const isBackward = this.area.selectionDirection === "backward";
    return isBackward ? { anchor: end, head: start } : { anchor: start, head: end };
  }
}
