// Treebanking: stepping through the corpus, and deciding on each sentence.

import { fetchTreebank } from "./api.js";
import * as listing from "./corpus-list.js";
import { byId, element, fill } from "./dom.js";
import { saveAs } from "./downloads.js";
import { Ledger, UNDECIDED } from "./ledger.js";
import { announce, notice } from "./notices.js";
import { Replay } from "./replay.js";
import { recall, remember } from "./store.js";
import { counted, grouped } from "./words.js";

/** @import { Pick } from "./choices.js" */
/** @import { Answer, CorpusEntry, Decision, Host, Question } from "./types.js" */

const pane = byId("corpus", HTMLElement);
const bar = byId("deciding", HTMLElement);
const work = byId("work", HTMLElement);

export class Corpus {
  /** Whether the sentence on show is the corpus's, and not one that the user typed. */
  isOnShow = false;
  #isOffered = false;
  #index = -1;
  #ledger = new Ledger((changed) => this.#changed(changed));
  #replay = new Replay(this.#ledger.entries, () => this.#draw());
  /** @type {Answer | null} */ #answer = null;
  /** Whether the answer that is awaited follows a pick, and so may leave one tree. */
  #isNarrowing = false;
  /** @type {{ index: number, before: Decision, after: Decision }[]} */ #history = [];
  /** Keys are pressed faster than answers come, so each waits for those before it. */
  #queue = Promise.resolve();
  #host;
  #present;

  /**
   * @param {Host} host
   * @param {(text: string, picks: Pick[]) => void} present Puts a sentence on show.
   */
  constructor(host, present) {
    this.#host = host;
    this.#present = present;
    this.#listen();
  }

  /** The tree that is chosen for the sentence on show. */
  get chosen() {
    return listing.chosenTree(this.#entry.decision);
  }

  get #entry() {
    return this.#ledger.entries[this.#index];
  }

  /** @param {boolean} isOffered Whether the grammar on show is the one that came with the corpus. */
  offer(isOffered) {
    this.#isOffered = isOffered;
    pane.hidden = bar.hidden = !isOffered;
    byId("judged", HTMLDetailsElement).open = !isOffered;
    if (!isOffered) return;
    const resume = () => {
      const { entries, name } = this.#ledger;
      const first = entries.findIndex((entry) => listing.statusOf(entry) === "open");
      const index = recall(`place:${name}`, first, "sessionStorage");
      if (this.#isOffered) this.#goTo(entries[index] ? index : 0);
    };
    this.#ledger.load().then(resume, (error) => announce(error.message));
  }

  leave() {
    if (!this.isOnShow) return;
    this.isOnShow = false;
    this.#draw();
  }

  /** @param {Question | null} question Absent while the grammar has an error. */
  follow(question) {
    if (question && this.#isOffered) this.#replay.follow(question);
  }

  /** @param {Answer | null} answer */
  see(answer) {
    if (!this.isOnShow) return;
    this.#answer = answer;
    const trees = answer?.readings?.trees;
    if (this.#isNarrowing && trees && answer?.sentence?.count === "1") {
      // The pick and its result are undone together.
      const pick = this.#history.pop();
      this.#decide({ chosen: trees[0].bracket });
      if (pick) this.#history.splice(-1, 1, { ...pick, after: this.#entry.decision });
    }
    this.#isNarrowing = false;
    this.#draw();
  }

  /** @param {Pick[]} picks */
  picked(picks) {
    const discriminants = picks.map(({ text, isKept, constraints, meets }) => ({
      text,
      is_kept: isKept,
      pick: { constraints, meets },
    }));
    const { decision } = this.#entry;
    const tokens = this.#answer?.sentence?.tokens ?? decision.tokens;
    this.#isNarrowing = picks.length > decision.discriminants.length;
    this.#step({ ...UNDECIDED, discriminants, tokens });
  }

  /** @param {string} tree */
  choose(tree) {
    // The trees on show may still be those of another sentence, or of other picks.
    const isCurrent = this.#answer?.readings?.trees.some(({ bracket }) => bracket === tree);
    if (!isCurrent || work.ariaBusy === "true") return;
    this.#decide({ chosen: tree });
    this.#host.refresh();
  }

  /** @param {Decision["verdict"]} verdict */
  #decide(verdict) {
    const { discriminants } = this.#entry.decision;
    const { tokens = [], seen = null } = this.#answer?.sentence ?? {};
    this.#step({ verdict, discriminants, tokens, seen });
  }

  /** @param {Decision} after */
  #step(after) {
    this.#history.push({ index: this.#index, before: this.#entry.decision, after });
    this.#ledger.step(this.#entry, after);
    this.#draw();
  }

  /** The chosen tree if it still stands, or else the first on show. */
  #candidate() {
    const { readings, sentence } = this.#answer ?? {};
    const shown = readings?.trees.map(({ bracket }) => bracket) ?? [];
    const mayBeElsewhere = sentence?.count !== String(shown.length) && shown.length > 0;
    const stands =
      mayBeElsewhere && ["holds", "new_readings"].includes(String(this.#entry.standing));
    return this.chosen && (stands || shown.includes(this.chosen)) ? this.chosen : shown.at(0);
  }

  #accept() {
    const chosen = this.#candidate();
    if (!chosen) return;
    this.#decide({ chosen });
    this.#move(1);
  }

  #reject() {
    if (!this.#answer?.sentence) return;
    this.#decide("no_tree");
    this.#move(1);
  }

  #undo() {
    const { index = -1, before, after } = this.#history.pop() ?? {};
    const entry = this.#ledger.entries[index];
    if (!entry || !before) return;
    if (JSON.stringify(entry.decision) === JSON.stringify(after)) {
      this.#ledger.step(entry, before);
      entry.standing = undefined;
      this.#replay.resume();
    } else announce("That step cannot be undone, since another tab has changed the sentence.");
    this.#goTo(index);
  }

  /**
   * Goes to the nearest sentence that the list shows, or stays.
   * @param {1 | -1} direction
   */
  #move(direction) {
    const listed = this.#ledger.entries.filter(listing.isListed).map(({ index }) => index);
    const beyond = listed.filter((index) => (index - this.#index) * direction > 0);
    this.#goTo(beyond.at(direction > 0 ? 0 : -1) ?? this.#index);
  }

  /** @param {number} index */
  #goTo(index) {
    [this.#index, this.isOnShow, this.#answer, this.#isNarrowing] = [index, true, null, false];
    remember(`place:${this.#ledger.name}`, index, "sessionStorage");
    const { sentence, decision } = this.#entry;
    const picks = decision.discriminants.map(({ text, is_kept, pick }) => ({
      text,
      isKept: is_kept,
      ...pick,
    }));
    this.#present(sentence.text, picks);
    this.#draw();
    listing.revealCurrent();
  }

  /** @param {CorpusEntry[]} entries */
  #changed(entries) {
    if (entries.length > 0) this.#replay.resume();
    if (this.isOnShow && !this.#entry) this.#goTo(0);
    else if (this.isOnShow && entries.includes(this.#entry)) this.#goTo(this.#index);
    else this.#draw();
  }

  #draw() {
    work.classList.toggle("treebanking", this.isOnShow);
    if (!this.#entry) return;
    const { entries, waiting, problem, file } = this.#ledger;
    listing.showList(entries, this.#index, (index) => this.#goTo(index));
    const pending = this.#replay.pending.length;
    pane.ariaBusy = String(pending > 0);
    const place = `${grouped(this.#index + 1)} of ${grouped(entries.length)}`;
    fill(byId("corpus-place", HTMLElement), place);
    const { name, tone } = listing.STATUSES[listing.statusOf(this.#entry)];
    fill(byId("corpus-status", HTMLElement), name).className = `tally ${tone}`;
    const saved = pending > 0 ? `Saved; ${grouped(pending)} to replay` : "Saved";
    fill(byId("corpus-saved", HTMLElement), waiting > 0 ? "Saving…" : saved).title = file;
    const can = {
      accept: this.#candidate(),
      reject: this.#answer?.sentence,
      undo: this.#history[0],
    };
    for (const [action, condition] of Object.entries(can)) {
      byId(`corpus-${action}`, HTMLElement).ariaDisabled = String(!condition);
    }
    const reason = this.isOnShow && listing.reasonOf(this.#entry);
    const unsaved = `${counted(waiting, "step")} not saved yet, so keep this tab open`;
    fill(
      byId("corpus-notices", HTMLElement),
      problem && notice("error", problem, element("b", {}, unsaved)),
      reason && notice("warning", this.chosen ? `${reason}. You chose \`${this.chosen}\`` : reason),
    );
  }

  #listen() {
    /** @type {(action: () => void) => void} */
    const enqueue = (action) => {
      const act = () => (this.isOnShow ? action() : undefined);
      this.#queue = this.#queue.then(this.#host.settled).then(act).catch(reportError);
    };
    const move = (/** @type {1 | -1} */ direction) => () => {
      this.#queue = this.#queue.then(() => this.#move(direction)).catch(reportError);
    };
    const actions = {
      previous: move(-1),
      next: move(1),
      accept: () => enqueue(() => this.#accept()),
      reject: () => enqueue(() => this.#reject()),
      undo: () => enqueue(() => this.#undo()),
      return: () => this.#goTo(this.#index),
      export: () => this.#export().catch((error) => announce(error.message)),
    };
    for (const [name, action] of Object.entries(actions)) {
      byId(`corpus-${name}`, HTMLElement).addEventListener("click", action);
    }
    /** @type {Record<string, (() => void) | undefined>} */
    const keys = {
      p: actions.previous,
      n: actions.next,
      a: actions.accept,
      x: actions.reject,
      u: actions.undo,
    };
    addEventListener("keydown", (event) => {
      const { target, key, code, shiftKey, ctrlKey, metaKey, altKey } = event;
      if (!this.#isOffered || !this.#entry || !(target instanceof HTMLElement)) return;
      if (ctrlKey || metaKey || altKey || target.closest("dialog")) return;
      if (target.matches("textarea, input:not([type=checkbox], [type=range])")) {
        if (key === "Escape" && target.id !== "find") target.blur();
        return;
      }
      // The digit's place on the keyboard, since Shift changes its character.
      const side = Number(/^(?:Digit|Numpad)([1-9])$/.exec(code)?.[1] ?? 0);
      const press = () => this.#host.narrowing.press(side - 1, shiftKey ? "reject" : "keep");
      const action = side ? () => enqueue(press) : keys[key.toLowerCase()];
      if (!action) return;
      event.preventDefault();
      action();
    });
    const applyFilter = () => {
      const first = this.#ledger.entries.find(listing.isListed);
      if (first && !listing.isListed(this.#entry)) this.#goTo(first.index);
      else this.#draw();
    };
    listing.filter.addEventListener("change", applyFilter);
    byId("corpus-looks", HTMLElement).addEventListener("click", () => {
      listing.filter.value = "look";
      applyFilter();
    });
    // Another tab may have gone on meanwhile. If the server is away, the next step says so.
    addEventListener("focus", () => this.#entry && this.#ledger.load().catch(() => {}));
  }

  async #export() {
    const { name, waiting, problem } = this.#ledger;
    if (waiting > 0 && problem) throw new Error(`Some steps are not saved yet: ${problem}`);
    while (this.#ledger.waiting > 0) await new Promise((resolve) => setTimeout(resolve, 50));
    const trees = await fetchTreebank();
    if (!trees) throw new Error("No tree is chosen yet, so there is none to export.");
    saveAs(`${name.replace(/.*[/\\]|\.\w+$|[<>]/g, "")}.mrg`, new Blob([trees]));
  }
}
