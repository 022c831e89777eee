// Joins the parts of the page: any change asks the server, and the answer goes to the panel on show.

import { Follower, ask, fetchStart } from "./api.js";
import { setUpAppearance, showEditor } from "./appearance.js";
import { checkPanel } from "./check.js";
import { Narrowing } from "./choices.js";
import { cnfPanel } from "./cnf.js";
import { Corpus } from "./corpus.js";
import { derivationPanel } from "./derivation.js";
import { Documents } from "./documents.js";
import { button, byId, fill } from "./dom.js";
import { FilePane } from "./files.js";
import { forestPanel } from "./forest.js";
import { generatePanel } from "./generate.js";
import { JudgedList } from "./judged.js";
import { Notebook } from "./notebook.js";
import { notice, showError, showNotices } from "./notices.js";
import { Picker } from "./picker.js";
import { readingsPanel } from "./readings.js";
import { currentSettings, setUpSettings } from "./settings.js";
import { recall, remember } from "./store.js";
import { showSummary } from "./summary.js";
import { tablePanel } from "./table.js";
import { listenToTabs, showTab } from "./tabs.js";

/** @import { Answer, Format, Host, Question, Start, View, Workspace } from "./types.js" */

const PANELS = [
  readingsPanel,
  tablePanel,
  forestPanel,
  cnfPanel,
  derivationPanel,
  checkPanel,
  generatePanel,
];

const sentence = byId("sentence", HTMLInputElement);
const guess = byId("guess", HTMLInputElement);
const viewTabs = byId("view-tabs", HTMLElement);
const work = byId("work", HTMLElement);

class Workbench {
  #files = new FilePane(() => this.#restart());
  #notebook = new Notebook();
  #narrowing = new Narrowing(() => this.#picked());
  #follower = new Follower({
    ask: (signal) => ask(this.#question(), signal),
    show: (outcome) => this.#show(outcome),
  });
  /** @type {Host} */
  #host = {
    refresh: () => this.#refresh(),
    settled: () => this.#follower.settled(),
    file: (view, format) => this.#file(view, format),
    narrowing: this.#narrowing,
    notebook: this.#notebook,
    corpus: () => (this.#corpus.isOnShow ? this.#corpus : null),
    sentence: () => sentence.value,
    setSentence: (text) => this.#setSentence(text),
    replace: (bytes, old, word) => this.#replace(bytes, old, word),
    turnTo: (name) => this.#turnTo(name),
    goTo: (place) => {
      showEditor();
      this.#files.goTo(place);
    },
  };
  #panels = PANELS.map((make) => make(this.#host));
  #judged = new JudgedList(this.#host, this.#files);
  /** @type {Corpus} */
  #corpus = new Corpus(this.#host, (text, picks) => this.#present(text, picks));
  #tab = 0;
  /** The panel that the last good answer went to. */
  #answeredTab = -1;
  #start;
  #workspace;

  /** @param {Start} start */
  constructor(start) {
    this.#start = start;
    const picker = new Picker(start, (workspace) => this.#open(workspace));
    this.#files.onSaved = () => picker.list();
    this.#workspace = picker.chosen;
    setUpSettings(start.limits, () => this.#restart());
    listenToTabs(viewTabs, (index) => this.#turnTo(this.#panels[index].view().name));
    const view = () => this.#panels[this.#tab].view().name;
    const documents = new Documents(picker, this.#files, this.#host, view);
    sentence.addEventListener("input", () => this.#setSentence(sentence.value));
    guess.addEventListener("change", () => {
      this.#notebook.guess = guess.checked;
      this.#restart();
    });
    this.#open(this.#workspace);
    this.#turnTo(recall("view", "readings", "sessionStorage"));
    void documents.openGiven(start.saved);
  }

  /** @param {Workspace} workspace */
  #open(workspace) {
    this.#workspace = workspace;
    this.#answeredTab = -1;
    this.#files.open(workspace);
    this.#notebook.open(workspace);
    this.#judged.clear();
    fill(byId("task", HTMLElement), workspace.task);
    for (const panel of this.#panels) panel.open?.();
    this.#setSentence(this.#notebook.sentence);
    this.#corpus.offer(this.#start.has_corpus && workspace.key === this.#start.workspaces[0].key);
  }

  /** @param {string} name */
  #turnTo(name) {
    this.#tab = Math.max(
      0,
      this.#panels.findIndex((panel) => panel.view().name === name),
    );
    remember("view", name, "sessionStorage");
    showTab(viewTabs, this.#tab);
    this.#refresh();
  }

  /** @param {string} text */
  #setSentence(text) {
    this.#corpus.leave();
    this.#notebook.sentence = text;
    this.#present(text, this.#notebook.picks(text));
  }

  /**
   * @param {string} text
   * @param {import("./choices.js").Pick[]} picks
   */
  #present(text, picks) {
    if (sentence.value !== text) sentence.value = text;
    this.#narrowing.startFrom(picks);
    this.#restart();
  }

  #picked() {
    if (this.#corpus.isOnShow) this.#corpus.picked(this.#narrowing.picks);
    else this.#notebook.setPicks(sentence.value, this.#narrowing.picks);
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
    for (const panel of this.#panels) panel.restart?.();
    this.#refresh();
  }

  #refresh() {
    work.ariaBusy = "true";
    this.#follower.refresh();
  }

  /** @returns {Question} */
  #question() {
    const { example, learnt = [], isOwn = false, description } = this.#workspace;
    const { settings, prune, black_and_white } = currentSettings();
    // An example whose rules are rewritten is the user's grammar, and guesses only when asked.
    const isRewritten = description !== "" && this.#files.hasOtherRules;
    const guesses = this.#notebook.guess ?? (isRewritten ? false : null);
    const files = this.#files.files.filter(({ role }) => role !== "sentences");
    return {
      source: { files, example, learnt, is_own: isOwn, guess: guesses, settings },
      sentence: sentence.value,
      picks: this.#narrowing.picks.map(({ constraints, meets }) => ({ constraints, meets })),
      view: this.#panels[this.#tab].view(),
      prune,
      black_and_white,
      in_corpus: this.#corpus.isOnShow,
    };
  }

  /**
   * @param {View} view
   * @param {Format} format
   */
  async #file(view, format) {
    const answer = await ask({ ...this.#question(), view, format });
    if (answer.file === null) throw new Error(answer.problem ?? "the grammar has an error");
    return answer.file;
  }

  /** @param {Answer | Error} outcome */
  #show(outcome) {
    work.ariaBusy = "false";
    const answer = outcome instanceof Error ? null : outcome;
    const isRead = Boolean(answer?.grammar.summary ?? answer?.drawing);
    // While the grammar is broken, as it is in the middle of most edits, the last result stays.
    work.classList.toggle("outdated", !isRead);
    work.classList.toggle("unanswered", !isRead && this.#answeredTab !== this.#tab);
    this.#corpus.see(answer);
    if (outcome instanceof Error) {
      showError(outcome);
      return;
    }
    const { grammar, problem } = outcome;
    const isBlank = this.#files.isBlank;
    this.#files.show(isBlank ? { ...grammar, diagnostics: [] } : grammar);
    showNotices(
      !grammar.summary && !outcome.drawing && this.#whyUnread(grammar.diagnostics[0]),
      problem && notice("warning", problem),
    );
    guess.checked = grammar.summary?.guesses ?? this.#notebook.guess ?? false;
    // These wait for the answer, and so find a worker that has the grammar compiled.
    const question = grammar.summary && this.#question();
    this.#judged.follow(question);
    this.#corpus.follow(question);
    if (!isRead) return;
    this.#answeredTab = this.#tab;
    showSummary(outcome);
    this.#panels[this.#tab].show(outcome);
  }

  /** @param {import("./types.js").Diagnostic} error */
  #whyUnread(error) {
    if (this.#files.isBlank) {
      const advice = "write rules such as `S -> NP VP` and `NP -> 'Kim'` in the editor";
      return notice("note", `${advice}, or type a tree above: \`[S [NP Kim] [VP left]]\``);
    }
    const place = error.line !== null && `${error.file}, line ${error.line}`;
    const goTo = () => this.#host.goTo(error);
    const link = place && button({ class: "link", "data-key": "error" }, goTo, place);
    return notice("error", error.message, link);
  }
}

setUpAppearance();
fetchStart().then((start) => new Workbench(start), showError);
