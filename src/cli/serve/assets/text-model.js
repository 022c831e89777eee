// An editor's text as lines, with the history of its edits.

/** @typedef {{ line: number, column: number }} Position Both counted from 0. */
/** @typedef {{ anchor: Position, head: Position }} Range */
/** @typedef {{ at: number, removed: string[], added: string[], before: Range, after: Range }} Edit */

/** Typing on one line is undone in one step, up to a pause this long. */
const PAUSE_MS = 800;
const MAX_HISTORY = 500;

export class TextModel {
  /** @type {Edit[]} */ #done = [];
  /** @type {Edit[]} */ #undone = [];
  /** @type {string | null} */ #text;
  #lastEditTime = -Infinity;

  /** @param {string} text */
  constructor(text) {
    this.lines = text.split("\n");
    this.#text = text;
  }

  get text() {
    return (this.#text ??= this.lines.join("\n"));
  }

  /**
   * Replaces the lines from `from` up to `to`, and remembers the part that changed.
   * @param {number} from
   * @param {number} to
   * @param {string[]} lines
   * @param {Range} before The selection to which undoing returns.
   * @param {Range} after
   */
  replace(from, to, lines, before, after) {
    const shared = Math.min(to - from, lines.length);
    let head = 0;
    let tail = 0;
    while (head < shared && lines[head] === this.lines[from + head]) head++;
    while (head + tail < shared && lines.at(-1 - tail) === this.lines[to - 1 - tail]) tail++;
    const at = from + head;
    const removed = this.lines.slice(at, to - tail);
    const added = lines.slice(head, lines.length - tail);
    if (removed.length + added.length === 0) return;
    this.#splice(at, removed.length, added);
    this.#remember({ at, removed, added, before, after });
  }

  /** @returns {Range | undefined} The selection before the edit, if there was an edit. */
  undo() {
    const edit = this.#done.pop();
    if (!edit) return undefined;
    this.#splice(edit.at, edit.added.length, edit.removed);
    this.#undone.push(edit);
    this.endStep();
    return edit.before;
  }

  /** @returns {Range | undefined} */
  redo() {
    const edit = this.#undone.pop();
    if (!edit) return undefined;
    this.#splice(edit.at, edit.removed.length, edit.added);
    this.#done.push(edit);
    return edit.after;
  }

  /** Makes the next edit a step of its own. */
  endStep() {
    this.#lastEditTime = -Infinity;
  }

  /**
   * The next place, or the one before, where some text stands in any case. It wraps around.
   * @param {string} wanted
   * @param {Position} from
   * @param {1 | -1} direction
   * @returns {Range | undefined}
   */
  find(wanted, from, direction) {
    const pattern = new RegExp(wanted.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "giu");
    const count = this.lines.length;
    for (let step = 0; step <= count; step++) {
      const line = (from.line + direction * step + count) % count;
      const matches = [...this.lines[line].matchAll(pattern)].filter(
        ({ index }) => step > 0 || (direction > 0 ? index >= from.column : index < from.column),
      );
      const match = matches.at(direction > 0 ? 0 : -1);
      if (match) {
        const column = match.index;
        return { anchor: { line, column }, head: { line, column: column + match[0].length } };
      }
    }
    return undefined;
  }

  /** @param {Edit} edit */
  #remember(edit) {
    const last = this.#done.at(-1);
    const isTyping = (/** @type {Edit} */ one) =>
      one.at === edit.at && one.removed.length === 1 && one.added.length === 1;
    const now = performance.now();
    if (last && isTyping(last) && isTyping(edit) && now - this.#lastEditTime < PAUSE_MS) {
      Object.assign(last, { added: edit.added, after: edit.after });
    } else if (this.#done.push(edit) > MAX_HISTORY) {
      this.#done.shift();
    }
    this.#undone = [];
    this.#lastEditTime = now;
  }

  /**
   * `Array.splice` takes the new lines as arguments, of which there can be too many.
   * @param {number} at
   * @param {number} count
   * @param {string[]} added
   */
  #splice(at, count, added) {
    this.lines = this.lines.slice(0, at).concat(added, this.lines.slice(at + count));
    this.#text = null;
  }
}
