// Joins the parts of the page: any change asks the server, and the answer goes to the panel on show.

import { Follower, ask, fetchStart } from "./api.js";
import { setUpAppearance, showEditor } from "./appearance.js";
import { Narrowing } from "./choices.js";
import { cnfPanel } from "./cnf.js";
import { button, byId, element, fill, refill } from "./dom.js";
import { FilePane } from "./files.js";
import { forestPanel } from "./forest.js";
import { Picker } from "./picker.js";
import { readingsPanel } from "./readings.js";
import { recall, remember } from "./store.js";
import { showSummary } from "./summary.js";
import { tablePanel } from "./table.js";
import { listenToTabs, showTab } from "./tabs.js";
import { asSentence, withCode } from "./words.js";

/** @import { Answer, Format, Host, Question, Start, View, Workspace } from "./types.js" */

const sentence = byId("sentence", HTMLInputElement);
const guess = byId("guess", HTMLInputElement);
const viewTabs = byId("view-tabs", HTMLElement);
const work = byId("work", HTMLElement);
const notices = byId("notices", HTMLElement);

class Workbench {
  #files = new FilePane(() => this.#restart());
  #narrowing = new Narrowing(() => this.#restart());
  #follower = new Follower({
    ask: (signal) => ask(this.#question(), this.#maxSize, signal),
    show: (outcome) => this.#show(outcome),
  });
  /** @type {Host} */
  #host = {
    refresh: () => this.#refresh(),
    file: (view, format) => this.#file(view, format),
    report: (error) => showError(error),
    narrowing: this.#narrowing,
    replace: (bytes, old, word) => this.#replace(bytes, old, word),
  };
  #panels = [readingsPanel, tablePanel, forestPanel, cnfPanel].map((make) => make(this.#host));
  #tab = recall("tab", 0, "sessionStorage");
  /** @type {boolean | null} */ #guess = null;
  /** The panel that the last good answer went to. */
  #answeredTab = -1;
  #maxSize;
  #workspace;

  /** @param {Start} start */
  constructor({ workspaces, max_request_size }) {
    this.#maxSize = max_request_size;
    const picker = new Picker(workspaces, (workspace) => this.#open(workspace));
    this.#files.onSaved = () => picker.list();
    this.#workspace = picker.chosen;
    listenToTabs(viewTabs, (index) => {
      this.#tab = index;
      remember("tab", index, "sessionStorage");
      showTab(viewTabs, index);
      this.#refresh();
    });
    showTab(viewTabs, this.#tab);
    sentence.addEventListener("input", () => this.#setSentence(sentence.value));
    guess.addEventListener("change", () => {
      this.#guess = guess.checked;
      this.#restart();
    });
    this.#open(this.#workspace);
  }

  /** @param {Workspace} workspace */
  #open(workspace) {
    const { key, sentences } = workspace;
    this.#workspace = workspace;
    this.#answeredTab = -1;
    this.#files.open(workspace);
    const samples = sentences.map((text) =>
      button({ class: "quiet", title: text }, () => this.#setSentence(text), text),
    );
    fill(byId("samples", HTMLElement), samples.length > 0 && "Try", ...samples);
    const fresh = { sentence: sentences[0] ?? "", guess: null, picks: [] };
    const state = recall(`state:${key}`, fresh);
    sentence.value = state.sentence;
    this.#guess = state.guess;
    this.#narrowing.startFrom(state.picks);
    this.#restart();
  }

  /** @param {string} text */
  #setSentence(text) {
    if (sentence.value !== text) sentence.value = text;
    this.#narrowing.startFrom([]);
    this.#restart();
  }

  /** @type {Host["replace"]} */
  #replace({ start, end }, old, word) {
    const bytes = new TextEncoder().encode(sentence.value);
    const parts = [bytes.slice(0, start), bytes.slice(start, end), bytes.slice(end)];
    const [before, found, after] = parts.map((part) => new TextDecoder().decode(part));
    // The user may have typed on since the answer that is on show.
    if (found === old) this.#setSentence(before + word + after);
    sentence.focus();
  }

  /** After a change to the readings themselves, not only to how they are shown. */
  #restart() {
    const state = { sentence: sentence.value, guess: this.#guess, picks: this.#narrowing.picks };
    remember(`state:${this.#workspace.key}`, state);
    for (const panel of this.#panels) panel.restart?.();
    this.#refresh();
  }

  #refresh() {
    work.ariaBusy = "true";
    this.#follower.refresh();
  }

  /** @returns {Question} */
  #question() {
    return {
      source: { files: this.#files.files, example: this.#workspace.example, guess: this.#guess },
      sentence: sentence.value,
      picks: this.#narrowing.picks.map(({ constraints, meets }) => ({ constraints, meets })),
      view: this.#panels[this.#tab].view(),
    };
  }

  /**
   * @param {View} view
   * @param {Format} format
   */
  async #file(view, format) {
    const answer = await ask({ ...this.#question(), view, format }, this.#maxSize);
    if (answer.file === null) throw new Error(answer.problem ?? "the grammar has an error");
    return answer.file;
  }

  /** @param {Answer | Error} outcome */
  #show(outcome) {
    work.ariaBusy = "false";
    const isRead = !(outcome instanceof Error) && outcome.grammar.summary !== null;
    // While the grammar is broken, as it is in the middle of most edits, the last result stays.
    work.classList.toggle("outdated", !isRead);
    work.classList.toggle("unanswered", !isRead && this.#answeredTab !== this.#tab);
    if (outcome instanceof Error) {
      showError(outcome);
      return;
    }
    const { grammar, problem } = outcome;
    this.#files.show(grammar);
    if (!grammar.summary) {
      this.#showBroken(grammar.diagnostics[0]);
      return;
    }
    this.#answeredTab = this.#tab;
    guess.checked = grammar.summary.guesses;
    refill(notices, problem && notice("warning", problem));
    showSummary(outcome.sentence);
    this.#panels[this.#tab].show(outcome);
  }

  /** @param {import("./types.js").Diagnostic} error */
  #showBroken(error) {
    const place = error.line !== null && `${error.file}, line ${error.line}`;
    const goTo = () => {
      showEditor();
      this.#files.goTo(error);
    };
    const link = place && button({ class: "link", "data-key": "error" }, goTo, place);
    refill(notices, notice("error", error.message, link));
  }
}

/**
 * @param {"error" | "warning"} severity
 * @param {string} message
 * @param {import("./dom.js").Child} [place]
 */
function notice(severity, message, place) {
  const text = withCode(place ? `: ${message}` : asSentence(message));
  return element("p", { class: `notice ${severity}` }, place, ...text);
}

/** @param {Error} error */
function showError(error) {
  refill(notices, notice("error", error.message));
}

setUpAppearance();
fetchStart().then((start) => new Workbench(start), showError);
