// The CYK table for a student to fill in, and the first mistake in it.

import { byId, element, fill } from "./dom.js";
import { feedback } from "./notices.js";
import { Grid } from "./table-grid.js";
import { counted } from "./words.js";

/** @import { Host, TableFeedback } from "./types.js" */

const chart = byId("chart", HTMLElement);
const verdict = byId("table-feedback", HTMLElement);

export class TablePractice {
  /** @type {{ start: number, end: number, input: HTMLInputElement }[]} */ #cells = [];
  /** What the grid on show was made for. It stays while that holds, and so does the caret. */
  #madeFor = "";
  #grid = new Grid([], [], "pyramid");
  #host;

  /** @param {Host} host */
  constructor(host) {
    this.#host = host;
    byId("table-clear", HTMLElement).addEventListener("click", () => {
      if (!confirm("Empty every cell of this table?")) return;
      host.notebook.setCells(host.sentence(), []);
      this.forget();
      host.refresh();
    });
  }

  forget() {
    this.#madeFor = "";
  }

  /**
   * @param {string[]} tokens
   * @param {string} layout
   * @param {TableFeedback} result
   */
  show(tokens, layout, result) {
    const madeFor = JSON.stringify([tokens, layout, this.#host.sentence()]);
    if (madeFor !== this.#madeFor || !this.#grid.root.isConnected) this.#make(tokens, layout);
    this.#madeFor = madeFor;
    const { mistake, cells_right, cells_open, is_right } = result;
    let rightLeft = cells_right;
    for (const { start, end, input } of this.#cells) {
      const isWrong = mistake?.start === start && mistake.end === end;
      const isRight = !isWrong && input.value.trim() !== "" && rightLeft-- > 0;
      input.ariaInvalid = String(isWrong);
      input.classList.toggle("is-right", isRight);
    }
    const progress = `No mistake so far, and ${counted(cells_open, "cell")} to go.`;
    const how =
      "Write a cell’s symbols, or - if it has none. Enter checks it and goes to the next.";
    if (mistake) fill(verdict, feedback("error", mistake.message, mistake.reasons));
    else if (is_right) fill(verdict, feedback("success", "The table is right.", [result.verdict]));
    else fill(verdict, feedback("note", cells_right > 0 ? progress : "Fill in the table.", [how]));
    return this.#grid;
  }

  /**
   * @param {string[]} tokens
   * @param {string} layout
   */
  #make(tokens, layout) {
    const sentence = this.#host.sentence();
    const written = this.#host.notebook.cells(sentence);
    const keep = () => {
      const cells = this.#cells.map(({ start, end, input }) => ({ start, end, text: input.value }));
      this.#host.notebook.setCells(
        sentence,
        cells.filter(({ text }) => text.trim()),
      );
    };
    this.#grid = new Grid(tokens, [], layout);
    this.#cells = this.#grid.cells.map(({ start, end, cell }, index) => {
      const attributes = { type: "text", autocomplete: "off", autocapitalize: "off" };
      const name = `Cell from ${start} to ${end}`;
      const input = element("input", { ...attributes, spellcheck: "false", "aria-label": name });
      input.value = written.find((one) => one.start === start && one.end === end)?.text ?? "";
      input.addEventListener("input", keep);
      // A cell is judged when it is left, and not halfway through its symbols.
      input.addEventListener("change", this.#host.refresh);
      input.addEventListener("keydown", ({ key, isComposing }) => {
        if (key === "Enter" && !isComposing) this.#cells[index + 1]?.input.focus();
      });
      cell.append(input);
      return { start, end, input };
    });
    this.#grid.root.classList.add("practice");
    fill(chart, this.#grid.root);
    this.#grid.fit();
  }
}
