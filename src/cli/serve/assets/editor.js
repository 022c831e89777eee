// The editor of one file. An invisible textarea takes the typing, and the lines in sight are
// painted under it, with their colours and their errors.

import { element } from "./dom.js";
import { paintLine } from "./highlight.js";
import { TextModel } from "./text-model.js";
import { TextWindow } from "./text-window.js";

/** @import { Mark } from "./types.js" */
/** @import { Position, Range } from "./text-model.js" */

/** Lines painted beyond those in sight, so that scrolling shows no gap. */
const OVERSCAN = 20;
const TOP = { line: 0, column: 0 };
const MODIFIERS = ["Shift", "Control", "Alt", "Meta", "Tab", "Escape"];

/** @param {Position} position */
const caretAt = (position) => ({ anchor: position, head: position });

export class Editor {
  #area = element("textarea", { wrap: "off", spellcheck: "false", autocapitalize: "off" });
  #painted = element("div", { class: "painted", "aria-hidden": "true" });
  #sheet = element("div", { class: "sheet" }, this.#painted, this.#area);
  #scroller = element("div", { class: "scroller", tabindex: "-1" }, this.#sheet);
  #numbers = element("div", { class: "numbers" });
  #gutter = element("div", { class: "gutter", "aria-hidden": "true" }, this.#numbers);
  root = element("div", { class: "editor" }, this.#gutter, this.#scroller);

  /** @type {Map<number, Mark>} */ #marks = new Map();
  /** @type {Range} */ #beforeInput = caretAt(TOP);
  /** @type {Range | null} */ #found = null;
  /** While the user drags or composes, the textarea's content must stay as it is. */
  #isHeld = false;
  #model;
  #window;
  #onChange;

  /**
   * @param {string} text
   * @param {{ label: string, placeholder: string, onChange: () => void }} options
   */
  constructor(text, { label, placeholder, onChange }) {
    this.#model = new TextModel(text);
    this.#window = new TextWindow(this.#area, this.#model);
    this.#onChange = onChange;
    this.#area.ariaLabel = label;
    this.#area.placeholder = placeholder;
    this.#window.load(0, 0, caretAt(TOP));
    this.#listen();
  }

  get text() {
    return this.#model.text;
  }

  /**
   * Replaces the whole text, as an edit that can be undone.
   * @param {string} text
   */
  setText(text) {
    if (text === this.text) return;
    const [model, before] = [this.#model, this.#window.selection];
    const lines = text.split("\n");
    const after = caretAt({ line: Math.min(before.head.line, lines.length - 1), column: 0 });
    model.endStep();
    model.replace(0, model.lines.length, lines, before, after);
    model.endStep();
    this.#reload(after);
  }

  /** @param {Mark[]} diagnostics The most serious first. */
  mark(diagnostics) {
    const placed = diagnostics.filter(({ line }) => line !== null).reverse();
    this.#marks = new Map(placed.map((one) => [Number(one.line) - 1, one]));
    this.#area.ariaInvalid = String(diagnostics.some(({ severity }) => severity === "error"));
    this.#paint();
  }

  /**
   * Puts the caret at a place as diagnostics count it: in characters, and from 1.
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column) {
    const index = Math.min(line, this.#model.lines.length) - 1;
    const before = [...this.#model.lines[index]].slice(0, column - 1).join("");
    this.focus();
    this.#select(caretAt({ line: index, column: before.length }));
  }

  focus() {
    this.#area.focus({ preventScroll: true });
  }

  /**
   * Selects a match, and says whether there is one.
   * @param {string} wanted
   * @param {"here" | "next" | "previous"} which
   */
  find(wanted, which) {
    const { anchor, head } = this.#window.selection;
    const direction = which === "previous" ? -1 : 1;
    const from = which === "next" ? head : anchor;
    this.#found = (wanted && this.#model.find(wanted, from, direction)) || null;
    if (this.#found) this.#select(this.#found);
    this.#paint();
    return this.#found !== null;
  }

  #listen() {
    const area = this.#area;
    area.addEventListener("keydown", (event) => this.#onKey(event));
    area.addEventListener("beforeinput", (event) => this.#onBeforeInput(event));
    area.addEventListener("input", () => this.#onInput());
    area.addEventListener("pointerdown", (event) => this.#onPointerDown(event));
    area.addEventListener("compositionstart", () => (this.#isHeld = true));
    area.addEventListener("compositionend", () => (this.#isHeld = false));
    for (const name of ["copy", "cut", "paste"]) area.addEventListener(name, () => this.#unpark());
    area.addEventListener("focus", () => {
      this.#found = null;
      this.#paint();
    });
    area.addEventListener("scroll", () => this.#fit());
    this.#scroller.addEventListener("scroll", () => this.#follow());
    this.#gutter.addEventListener("wheel", ({ deltaY }) => this.#scroller.scrollBy(0, deltaY), {
      passive: true,
    });
    new ResizeObserver(() => this.#follow()).observe(this.#scroller);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (MODIFIERS.includes(event.key)) return;
    const command = this.#commandFor(event);
    if (command) {
      event.preventDefault();
      command();
    } else if (this.#window.isParked) {
      this.#select(this.#window.selection);
      this.#unpark();
    }
  }

  /**
   * The keys whose effect reaches past the textarea's lines.
   * @param {KeyboardEvent} event
   * @returns {(() => void) | undefined}
   */
  #commandFor({ key, ctrlKey, metaKey, altKey, shiftKey, isComposing }) {
    if (altKey || isComposing) return undefined;
    const { lines } = this.#model;
    const { anchor, head } = this.#window.selection;
    const end = { line: lines.length - 1, column: lines[lines.length - 1].length };
    const move = (/** @type {Position} */ to) => () =>
      this.#select({ anchor: shiftKey ? anchor : to, head: to });
    if (!ctrlKey && !metaKey) {
      if (key !== "PageUp" && key !== "PageDown") return undefined;
      const { first, last } = this.#inSight();
      const line = head.line + (key === "PageUp" ? first - last : last - first);
      return move({ line: Math.max(0, Math.min(line, end.line)), column: head.column });
    }
    if (key === "Home" || (metaKey && key === "ArrowUp")) return move(TOP);
    if (key === "End" || (metaKey && key === "ArrowDown")) return move(end);
    const letter = key.toLowerCase();
    if (letter === "z" || letter === "y") return () => this.#travel(letter === "z" && !shiftKey);
    // On a Mac, Ctrl-A goes to the start of the line.
    const selectsAll = letter === "a" && (metaKey || !navigator.userAgent.includes("Mac"));
    return selectsAll ? () => this.#window.select({ anchor: TOP, head: end }) : undefined;
  }

  /** @param {InputEvent} event */
  #onBeforeInput(event) {
    if (event.inputType.startsWith("history")) {
      event.preventDefault();
      this.#travel(event.inputType === "historyUndo");
      return;
    }
    this.#unpark();
    this.#beforeInput = this.#window.selection;
  }

  #onInput() {
    this.#window.commit(this.#beforeInput);
    if (this.#window.isBloated && !this.#isHeld) this.#reload(this.#window.selection);
    this.#paint();
    this.#onChange();
  }

  /** @param {PointerEvent} event */
  #onPointerDown(event) {
    if (event.shiftKey || event.button !== 0) this.#unpark();
    this.#window.dropParked();
    this.#paint();
    if (event.button !== 0) return;
    this.#isHeld = true;
    const drag = new AbortController();
    const release = () => {
      drag.abort();
      this.#isHeld = false;
      this.#follow();
    };
    for (const name of ["pointerup", "pointercancel"]) {
      addEventListener(name, release, { signal: drag.signal });
    }
  }

  /** @param {boolean} isBack */
  #travel(isBack) {
    const selection = isBack ? this.#model.undo() : this.#model.redo();
    if (!selection) return;
    this.#reload(selection);
    this.#onChange();
  }

  /** Brings all of the selection into the textarea, for the browser to act on. */
  #unpark() {
    if (!this.#window.isParked) return;
    const { selection } = this.#window;
    const { first, last } = this.#inSight();
    const needed = [selection.anchor.line, selection.head.line, first, last];
    this.#window.load(Math.min(...needed), Math.max(...needed), selection);
    this.#paint();
  }

  /** @param {Range} selection */
  #reload(selection) {
    this.#window.load(selection.head.line, selection.head.line, selection);
    this.#paint();
    this.#select(selection);
  }

  /**
   * Selects, and scrolls to the selection's head.
   * @param {Range} selection
   */
  #select(selection) {
    const { line, column } = selection.head;
    const { first, last, lineHeight } = this.#inSight();
    const { clientWidth, scrollLeft } = this.#scroller;
    if (line <= first || line >= last) {
      this.#scroller.scrollTop = (line - (last - first) / 2) * lineHeight;
    }
    // A monospaced character is about 0.4 lines wide.
    const left = column * lineHeight * 0.4;
    if (left < scrollLeft || left > scrollLeft + clientWidth) {
      this.#scroller.scrollLeft = left - clientWidth / 2;
    }
    this.#window.select(selection);
    this.#follow();
  }

  /** Keeps the lines in sight in the textarea. */
  #follow() {
    const { first, last } = this.#inSight();
    if (!this.#isHeld && !this.#window.holds(first - OVERSCAN, last + OVERSCAN)) {
      this.#window.load(first, last, this.#window.selection);
    }
    this.#paint();
  }

  #inSight() {
    const lineHeight = parseFloat(getComputedStyle(this.root).lineHeight) || 1;
    const { scrollTop, clientHeight } = this.#scroller;
    const [first, last] = [scrollTop, scrollTop + clientHeight].map((y) =>
      Math.floor(y / lineHeight),
    );
    return { first, last, lineHeight };
  }

  #paint() {
    const { lines } = this.#model;
    const { first, last } = this.#inSight();
    const from = Math.max(0, first - OVERSCAN);
    const shown = lines.slice(from, last + OVERSCAN);
    const variables = {
      "--lines": lines.length,
      "--digits": String(lines.length).length,
      "--painted-from": from,
      "--window-from": this.#window.from,
      "--window-lines": this.#window.to - this.#window.from,
    };
    for (const [name, value] of Object.entries(variables)) {
      this.root.style.setProperty(name, String(value));
    }
    this.root.classList.toggle("parked", this.#window.isParked);
    const found = this.#found;
    this.#painted.replaceChildren(
      ...shown.map((text, index) =>
        paintLine(
          text,
          this.#marks.get(from + index),
          found?.head.line === from + index ? found : null,
        ),
      ),
    );
    this.#numbers.replaceChildren(
      ...shown.map((_, index) =>
        element(
          "div",
          { class: this.#marks.get(from + index)?.severity },
          String(from + index + 1),
        ),
      ),
    );
    this.#numbers.style.translate = `0 ${-this.#scroller.scrollTop}px`;
    this.#fit();
  }

  /** Widens the textarea until only the scroller scrolls, so that text and paint stay aligned. */
  #fit() {
    const { scrollWidth, clientWidth, scrollLeft } = this.#area;
    if (scrollWidth > clientWidth) this.#sheet.style.width = `calc(${scrollWidth}px + 8ch)`;
    this.#area.scrollTo(0, 0);
    if (scrollLeft > 0) this.#scroller.scrollLeft += scrollLeft;
  }
}
