// The judged sentences beside the editor, green or red as the grammar changes.

import { plainAdvice } from "./advice.js";
import { Follower, ask, isSameSource } from "./api.js";
import { button, byId, element, fill, refill } from "./dom.js";
import { asSentence, grouped, shortCount, typeset } from "./words.js";

/** @import { Answer, File, Host, Judgement, Question } from "./types.js" */

/** Of a longer list, the failures are shown first. */
const MOST_ROWS = 200;

const pane = byId("judged", HTMLElement);
const tally = byId("judged-tally", HTMLElement);
const list = byId("judged-list", HTMLElement);

export class JudgedList {
  /** @type {Question | null} */ #question = null;
  /** @type {File[]} */ #sources = [];
  /** @type {(Judgement & { file: string })[]} */ #results = [];
  /** The file that is being judged, and how many of its sentences are done. */
  #at = { file: 0, skip: 0 };
  #follower = new Follower({
    ask: (signal) => ask(this.#batch(), signal),
    show: (outcome) => this.#take(outcome),
  });
  #host;
  #files;

  /**
   * @param {Host} host
   * @param {import("./files.js").FilePane} files
   */
  constructor(host, files) {
    this.#host = host;
    this.#files = files;
    for (const [id, mark] of Object.entries({ "judge-good": "", "judge-bad": "* " })) {
      byId(id, HTMLElement).addEventListener("click", () => this.#add(mark));
    }
  }

  /** Takes away verdicts that are of other sentences. */
  clear() {
    this.#sources = [];
    for (const part of [list, tally]) fill(part);
  }

  /**
   * Judges again if the grammar or the sentences have changed.
   * @param {Question | null} question Absent while the grammar has an error.
   */
  follow(question) {
    pane.classList.toggle("stale", !question);
    const sources = this.#files.files.filter(({ role }) => role === "sentences");
    const hasSameText = sources.every(({ text }, index) => text === this.#sources[index]?.text);
    if (!question) {
      if (!hasSameText) this.clear();
      return;
    }
    const isSame = this.#question && isSameSource(question.source, this.#question.source);
    if (isSame && hasSameText) return;
    [this.#question, this.#sources, this.#results] = [question, sources, []];
    this.#at = { file: 0, skip: 0 };
    pane.ariaBusy = "true";
    this.#follower.refresh();
  }

  /** @returns {Question} */
  #batch() {
    const { name = "", text = "" } = this.#sources[this.#at.file] ?? {};
    const { source } = /** @type {Question} */ (this.#question);
    return {
      source,
      sentence: "",
      view: { name: "judged", file: name, text, skip: this.#at.skip },
    };
  }

  /** @param {Answer | Error} outcome */
  #take(outcome) {
    if (this.#sources.length === 0) return;
    const batch = outcome instanceof Error ? null : outcome.judged;
    const { file, skip } = this.#at;
    if (batch) {
      const name = this.#sources[file]?.name ?? "";
      this.#results.push(...batch.results.map((result) => ({ ...result, file: name })));
      const done = skip + batch.results.length;
      this.#at = batch.has_more ? { file, skip: done } : { file: file + 1, skip: 0 };
    }
    const hasMore = batch !== null && this.#at.file < this.#sources.length;
    if (hasMore) this.#follower.refresh();
    pane.ariaBusy = String(hasMore);
    this.#draw(outcome instanceof Error ? `The rest are not checked: ${outcome.message}.` : "");
  }

  /** @param {string} problem */
  #draw(problem) {
    const results = this.#results;
    const failed = results.filter(({ passed }) => !passed);
    const passed = results.filter(({ passed }) => passed);
    const shown = results.length > MOST_ROWS ? [...failed, ...passed].slice(0, MOST_ROWS) : results;
    tally.className = `tally ${failed.length > 0 || problem ? "error" : "success"}`;
    fill(tally, results.length > 0 && `${grouped(passed.length)} of ${grouped(results.length)}`);
    const rest = results.length - shown.length;
    const hint = results.length === 0 ? "Type a sentence, and add it as good or bad." : "";
    const remark = problem || (rest > 0 ? `and ${grouped(rest)} more` : hint);
    refill(
      list,
      ...shown.map((result) => this.#row(result)),
      remark && element("li", { class: "hint" }, plainAdvice(remark)),
    );
    this.#files.markSentences(
      results.map(({ file, line, passed, remark }) => ({
        file,
        line,
        severity: passed ? "success" : "error",
        message: remark ?? "",
      })),
    );
  }

  /** @param {Judgement & { file: string }} judgement */
  #row({ file, line, text, is_starred, passed, count, remark }) {
    const show = () =>
      text === null ? this.#host.goTo({ file, line }) : this.#host.setSentence(text);
    const row = button(
      { class: passed ? "success" : "error", "data-key": `${file}:${line}` },
      show,
      element(
        "span",
        { class: "sign", role: "img", "aria-label": passed ? "passes" : "fails" },
        passed ? "✓" : "✗",
      ),
      element("bdi", {}, is_starred && "* ", text === null ? `Line ${line}` : text || "ε"),
      count !== null && element("span", { class: "hint", title: "readings" }, shortCount(count)),
      remark && element("span", { class: "remark" }, ...typeset(asSentence(plainAdvice(remark)))),
    );
    return element("li", {}, row);
  }

  /** @param {string} mark */
  #add(mark) {
    const text = this.#host.sentence().trim();
    if (!text) return;
    const looksMarked = /^(?:[*#\\]|(?:-?\d[\d.,]*|infinite)(?:\s+:|:(?!\S)))/i.test(text);
    const line = looksMarked ? `\\${text}` : text;
    this.#files.changeSentences((lines) => {
      const place = lines.findIndex((other) => other.replace(/^\s*\*\s*/, "").trim() === line);
      return place < 0 ? [...lines, mark + line] : lines.with(place, mark + line);
    });
  }
}
