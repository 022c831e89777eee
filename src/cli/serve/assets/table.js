// The CYK table: filled an entry at a time, and each entry with the ways it is built.

import { chosenConversion } from "./cnf.js";
import { button, byId, element, refill } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { Grid } from "./table-grid.js";
import { TablePractice } from "./table-practice.js";
import { grouped } from "./words.js";

/** @import { Entry, Host, Panel, Part, Table, View, Way } from "./types.js" */

const STEP_MS = 900;

const slider = byId("step", HTMLInputElement);
const counter = byId("step-count", HTMLElement);
const play = byId("play", HTMLButtonElement);
const layout = byId("table-layout", HTMLSelectElement);
const onlyUsed = byId("table-used", HTMLInputElement);
const cnf = byId("table-cnf", HTMLInputElement);
const order = byId("cnf-order", HTMLSelectElement);
const keepsUseless = byId("cnf-useless", HTMLInputElement);
const conversion = byId("table-conversion", HTMLButtonElement);
const practising = byId("table-practice", HTMLInputElement);
const chart = byId("chart", HTMLElement);
const reason = byId("reason", HTMLElement);
const downloads = byId("table-downloads", HTMLElement);

/**
 * @param {Host} host
 * @returns {Panel}
 */
export const tablePanel = (host) => new TablePanel(host);

class TablePanel {
  /** @type {Table} */ #table = { tokens: [], cells: [] };
  #grid = new Grid([], [], "pyramid");
  /** The entry that is explained while the pointer is on none. */
  #pinned = -1;
  #way = 0;
  #player = 0;
  #practice;
  #host;

  /** @param {Host} host */
  constructor(host) {
    this.#host = host;
    this.#practice = new TablePractice(host);
    for (const control of [cnf, practising]) control.addEventListener("change", host.refresh);
    for (const control of [layout, onlyUsed]) {
      control.addEventListener("change", () =>
        practising.checked ? host.refresh() : this.#draw(),
      );
    }
    conversion.addEventListener("click", () => host.turnTo("cnf"));
    offerDownloads(downloads, host, ["svg", "png", "latex"], "table", () => ({
      ...this.view(),
      only_parses: onlyUsed.checked,
      filled: practising.checked ? 0 : slider.valueAsNumber,
    }));
    const refit = () => requestAnimationFrame(() => this.#grid.fit());
    new ResizeObserver(refit).observe(chart, { box: "border-box" });
    this.#listenToSteps();
    this.#listenToEntries();
  }

  /** @returns {View & { name: "table" }} */
  view() {
    const { notebook, sentence } = this.#host;
    return {
      name: "table",
      cnf: cnf.checked,
      ...chosenConversion(),
      layout: layout.value,
      practice: practising.checked ? notebook.cells(sentence()) : null,
    };
  }

  open() {
    this.#practice.forget();
  }

  /** @param {import("./types.js").Answer} answer */
  show({ table, table_feedback }) {
    this.#table = table ?? { tokens: [], cells: [] };
    const { tokens } = this.#table;
    downloads.hidden = reason.hidden = chart.hidden = tokens.length === 0;
    byId("table-feedback", HTMLElement).hidden = !table_feedback || tokens.length === 0;
    conversion.hidden = !cnf.checked;
    const steps = order.value === "default" ? "Usual" : order.selectedOptions[0].text.split(":")[0];
    conversion.textContent = `${steps} order${keepsUseless.checked ? ", useless kept" : ""}`;
    if (table_feedback) {
      this.#pause();
      this.#grid = this.#practice.show(tokens, layout.value, table_feedback);
    } else this.#draw();
  }

  #draw() {
    const entries = this.#table.cells
      .flatMap(({ start, end, entries }) => entries.map((entry) => ({ ...entry, start, end })))
      .filter(({ in_parse }) => in_parse || !onlyUsed.checked);
    this.#grid = new Grid(this.#table.tokens, entries, layout.value);
    refill(chart, this.#grid.root);
    this.#grid.fit();
    this.#pause();
    slider.max = String(this.#grid.entries.length);
    this.#fillTo(Infinity);
    this.#pin(-1);
  }

  #listenToSteps() {
    const stepTo = (/** @type {number} */ count) => {
      this.#pause();
      this.#fillTo(count);
      this.#grid.reveal(this.#pinned);
    };
    const targets = {
      "step-first": () => 0,
      "step-back": () => slider.valueAsNumber - 1,
      "step-on": () => slider.valueAsNumber + 1,
      "step-last": () => Infinity,
    };
    for (const [id, target] of Object.entries(targets)) {
      byId(id, HTMLElement).addEventListener("click", () => stepTo(target()));
    }
    slider.addEventListener("input", () => stepTo(slider.valueAsNumber));
    play.addEventListener("click", () => (this.#player ? this.#pause() : this.#play()));
  }

  #listenToEntries() {
    const indexOf = (/** @type {Event} */ { target }) => this.#grid.indexOf(target);
    chart.addEventListener("pointerover", (event) => {
      if (indexOf(event) >= 0) this.#explain(indexOf(event), 0);
    });
    chart.addEventListener("pointerout", (event) => {
      if (indexOf(event) >= 0) this.#explain(this.#pinned, this.#way);
    });
    // Pressing an entry again turns to its next way.
    chart.addEventListener("click", (event) => {
      const index = indexOf(event);
      if (index >= 0) this.#pin(index, index === this.#pinned ? this.#way + 1 : 0);
    });
    chart.addEventListener("keyup", (event) => {
      if (event.key === "Tab" && indexOf(event) >= 0) this.#pin(indexOf(event));
    });
    chart.addEventListener("keydown", (event) => {
      if (indexOf(event) < 0 || event.altKey) return;
      const next = this.#grid.neighbour(indexOf(event), event.key);
      if (next === undefined) return;
      event.preventDefault();
      this.#pin(next);
      this.#grid.focus(next);
    });
  }

  #play() {
    const advance = () => {
      this.#fillTo(slider.valueAsNumber + 1);
      if (chart.checkVisibility()) this.#grid.reveal(this.#pinned);
      if (slider.value === slider.max || !chart.checkVisibility()) this.#pause();
    };
    if (slider.value === slider.max) this.#fillTo(0);
    play.textContent = "Pause";
    this.#player = setInterval(advance, STEP_MS);
    advance();
  }

  #pause() {
    clearInterval(this.#player);
    this.#player = 0;
    play.textContent = "Play";
  }

  /** @param {number} wanted How many entries show. */
  #fillTo(wanted) {
    const total = this.#grid.entries.length;
    const count = Math.max(0, Math.min(wanted, total));
    slider.valueAsNumber = count;
    counter.textContent = `${grouped(count)}/${grouped(total)}`;
    counter.style.width = `${2 * grouped(total).length + 1}ch`;
    this.#grid.fillTo(count);
    this.#pin(count - 1);
  }

  /** @param {number} index */
  #pin(index, way = 0) {
    this.#pinned = index;
    this.#way = way % (this.#grid.entries[index]?.ways?.length || 1);
    this.#grid.setTabStop(index);
    this.#explain(index, this.#way);
  }

  /**
   * @param {number} index
   * @param {number} way
   */
  #explain(index, way) {
    /** @type {Entry | undefined} */
    const entry = this.#grid.entries[index];
    this.#grid.light(index, entry?.ways?.[way]?.children ?? []);
    if (!entry) {
      const advice = "Point at an entry for its rule and children. Green ones are in a parse.";
      refill(reason, element("p", { class: "hint" }, advice));
      return;
    }
    const { ways = [], has_more_ways } = entry;
    const switches = ways.map((_, number) => {
      const attributes = { "aria-pressed": String(number === way), "data-key": `way-${number}` };
      return button(attributes, () => this.#pin(index, number), String(number + 1));
    });
    const others = element(
      "div",
      { class: "ways" },
      "Way",
      ...switches,
      has_more_ways && "and more",
    );
    refill(reason, this.#wording(entry, ways[way]), ways.length > 1 && others);
  }

  /**
   * @param {Entry} entry
   * @param {Way | undefined} way
   */
  #wording(entry, way) {
    const part = (
      /** @type {Part} */ { symbol, start, end, is_word },
      /** @type {string} */ tone,
    ) =>
      element(
        "span",
        { class: `part ${tone}` },
        !is_word && element("b", {}, symbol, element("sub", {}, `${start}–${end}`), " "),
        element("bdi", {}, this.#table.tokens.slice(start, end).join(" ") || "ε"),
      );
    const children = (way?.children ?? []).map((child, place) =>
      part(child, place % 2 ? "right" : "left"),
    );
    const rule = way && element("code", {}, way.rule.replace("->", "→"));
    return element("p", {}, rule ?? part(entry, "current"), ...children);
  }
}
