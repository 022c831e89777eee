// Replays the decisions on the corpus under the grammar as it is now, a few at a time.

import { Follower, ask, isSameSource } from "./api.js";

/** @import { Answer, CorpusEntry, Decision, Question } from "./types.js" */

const BATCH_SIZE = 50;

export class Replay {
  /** @type {Question | null} */ #question = null;
  /** @type {{ entry: CorpusEntry, decision: Decision }[]} */ #asked = [];
  /** After a failure one sentence is asked about alone, to see whether it is to blame. */
  #isWary = false;
  #follower = new Follower({
    ask: (signal) => ask(this.#batch(), signal),
    show: (outcome) => this.#take(outcome),
  });
  #entries;
  #onChange;

  /**
   * @param {CorpusEntry[]} entries
   * @param {() => void} onChange
   */
  constructor(entries, onChange) {
    this.#entries = entries;
    this.#onChange = onChange;
  }

  /** The decisions that are not yet replayed. */
  get pending() {
    return this.#entries.filter(
      ({ standing, decision: { verdict, discriminants } }) =>
        standing === undefined && (verdict !== "open" || discriminants.length > 0),
    );
  }

  /** @param {Question} question */
  follow(question) {
    const last = this.#question;
    if (last && isSameSource(last.source, question.source) && last.prune === question.prune) return;
    this.#question = question;
    for (const entry of this.#entries) entry.standing = undefined;
    this.resume();
    this.#onChange();
  }

  resume() {
    if (this.#question && this.pending.length > 0) this.#follower.refresh();
  }

  /** @returns {Question} */
  #batch() {
    const entries = this.pending.slice(0, this.#isWary ? 1 : BATCH_SIZE);
    this.#asked = entries.map((entry) => ({ entry, decision: entry.decision }));
    const decided = entries.map(({ sentence, decision }) => ({ text: sentence.text, decision }));
    const { source, prune } = /** @type {Question} */ (this.#question);
    return { source, prune, sentence: "", view: { name: "replay", decided } };
  }

  /** @param {Answer | Error} outcome */
  #take(outcome) {
    if (this.#follower.willRetry(outcome)) return;
    const batch = outcome instanceof Error ? null : outcome.replayed;
    const problem = (outcome instanceof Error ? outcome.message : outcome.problem) ?? "no answer";
    const results = batch?.results ?? (this.#asked.length === 1 ? [{ problem }] : []);
    this.#isWary = results.length === 0;
    results.forEach((standing, index) => {
      const { entry, decision } = this.#asked[index];
      if (entry.decision === decision) entry.standing = standing;
    });
    this.resume();
    this.#onChange();
  }
}
