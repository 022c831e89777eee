// What the user has done with a grammar, other than editing it: the sentence, the controls, and the
// picks and practice on every sentence so far.

import { readControls, setControls } from "./settings.js";
import { recall, remember } from "./store.js";

/** @import { Pick } from "./choices.js" */
/** @import { Workspace, WrittenCell } from "./types.js" */

/**
 * @typedef {object} State
 * @property {string} sentence
 * @property {boolean | null} guess
 * @property {import("./settings.js").Controls} controls
 * @property {{ sentence: string, picks: Pick[], cells: WrittenCell[] }[]} notes
 * @property {string} conversion The student's own Chomsky normal form.
 */

/** @type {State} */
export const FRESH = { sentence: "", guess: null, controls: {}, notes: [], conversion: "" };

/**
 * States that the browser would not keep. They last as long as the page.
 * @type {Map<string, State>}
 */
const unstored = new Map();

/**
 * @param {string} key A workspace's.
 * @param {State | null} state `null` forgets.
 */
export function storeState(key, state) {
  if (remember(`state:${key}`, state) || !state) unstored.delete(key);
  else unstored.set(key, state);
}

export class Notebook {
  key = "";
  #fresh = FRESH;
  /** @type {boolean | null} */ #guess = null;

  constructor() {
    document.addEventListener("input", ({ target }) => {
      const isKept = target instanceof Element && target.matches("[data-keep]");
      if (isKept) this.#change({ controls: readControls() });
    });
  }

  /** @param {Workspace} workspace */
  open({ key, sentences }) {
    this.key = key;
    this.#fresh = { ...FRESH, sentence: sentences[0] ?? "" };
    this.#guess = this.state.guess;
    setControls(this.state.controls);
  }

  /**
   * It is read anew each time, so that a change here keeps those of another tab.
   * @returns {State}
   */
  get state() {
    /** @type {Partial<State> & { picks?: Pick[] }} */
    const { picks, ...stored } = unstored.get(this.key) ?? recall(`state:${this.key}`, {});
    // The first release kept the picks of the last sentence only.
    const notes = picks ? [{ sentence: stored.sentence ?? "", picks, cells: [] }] : [];
    return { ...this.#fresh, notes, ...stored };
  }

  get sentence() {
    return this.state.sentence;
  }

  set sentence(sentence) {
    this.#change({ sentence });
  }

  get guess() {
    return this.#guess;
  }

  set guess(guess) {
    this.#guess = guess;
    this.#change({ guess });
  }

  get conversion() {
    return this.state.conversion;
  }

  set conversion(conversion) {
    this.#change({ conversion });
  }

  /** @param {string} sentence */
  picks(sentence) {
    return this.#note(sentence).picks;
  }

  /**
   * @param {string} sentence
   * @param {Pick[]} picks
   */
  setPicks(sentence, picks) {
    this.#setNote({ ...this.#note(sentence), picks });
  }

  /** @param {string} sentence */
  cells(sentence) {
    return this.#note(sentence).cells;
  }

  /**
   * @param {string} sentence
   * @param {WrittenCell[]} cells
   */
  setCells(sentence, cells) {
    this.#setNote({ ...this.#note(sentence), cells });
  }

  /** @param {string} text */
  #note(text) {
    const sentence = text.trim();
    const blank = { sentence, picks: [], cells: [] };
    return this.state.notes.find((note) => note.sentence === sentence) ?? blank;
  }

  /** @param {State["notes"][number]} note */
  #setNote(note) {
    const others = this.state.notes.filter(({ sentence }) => sentence !== note.sentence);
    const isBlank = note.picks.length + note.cells.length === 0;
    this.#change({ notes: isBlank ? others : [...others, note] });
  }

  /** @param {Partial<State>} change */
  #change(change) {
    storeState(this.key, { ...this.state, ...change });
  }
}
