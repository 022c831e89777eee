// The decisions on the corpus, and their way to the server's file. A step shows at once, and is sent
// again and again until the server says that it is on the disk.

import { RETRY_MS, Unavailable, decide, fetchCorpus } from "./api.js";
import { announce } from "./notices.js";
import { recall, remember } from "./store.js";

/** @import { CorpusEntry, Decision, Key, Step } from "./types.js" */

/** @type {Decision} */
export const UNDECIDED = { verdict: "open", discriminants: [], tokens: [], seen: null };

/** @type {(one: unknown, other: unknown) => boolean} */
const isEqual = (one, other) => JSON.stringify(one) === JSON.stringify(other);
/** @type {(one: Key, other: Key) => boolean} */
const isSameKey = (one, other) => one.text === other.text && one.repeat === other.repeat;

export class Ledger {
  name = "";
  file = "";
  /** @type {CorpusEntry[]} */ entries = [];
  /** Why the steps that wait are not saved, once a try has failed. */
  problem = "";
  /** @type {Step[]} */ #waiting = recall("steps", [], "sessionStorage");
  #isSending = false;
  #stepsMade = 0;
  #onChange;

  /** @param {(changed: CorpusEntry[]) => void} onChange Gets those that were changed elsewhere. */
  constructor(onChange) {
    this.#onChange = onChange;
    addEventListener("beforeunload", (event) => this.waiting > 0 && event.preventDefault());
  }

  get waiting() {
    return this.#waiting.length;
  }

  /** Takes in the file as it is now, with the steps that still wait. */
  async load() {
    const stepsMade = this.#stepsMade;
    const { name, file, entries } = await fetchCorpus();
    if (stepsMade !== this.#stepsMade) return;
    const changed = [];
    [this.name, this.file] = [name, file];
    for (const [index, { id, sentence, decision: stored }] of entries.entries()) {
      const decision = this.#lastWaiting(sentence)?.after ?? stored ?? UNDECIDED;
      const known = this.entries[index];
      if (known && isSameKey(known.sentence, sentence) && isEqual(known.decision, decision))
        continue;
      changed.push((this.entries[index] = { id, index, sentence, decision }));
    }
    this.entries.length = entries.length;
    this.#onChange(changed);
    void this.#send();
  }

  /**
   * @param {CorpusEntry} entry
   * @param {Decision} after
   */
  step(entry, after) {
    this.#stepsMade++;
    this.#waiting.push({ sentence: entry.sentence, before: entry.decision, after });
    remember("steps", this.#waiting, "sessionStorage");
    Object.assign(entry, { decision: after, standing: "holds" });
    void this.#send();
  }

  /** @param {Key} sentence */
  #lastWaiting(sentence) {
    return this.#waiting.findLast((step) => isSameKey(step.sentence, sentence));
  }

  async #send() {
    if (this.#isSending) return;
    this.#isSending = true;
    while (this.#waiting.length > 0) {
      const [step] = this.#waiting;
      const outcome = await decide(step).catch((/** @type {Error} */ error) => error);
      this.problem = outcome instanceof Unavailable ? outcome.message : "";
      if (this.problem) {
        this.#onChange([]);
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
        continue;
      }
      this.#stepsMade++;
      this.#waiting.shift();
      remember("steps", this.#waiting, "sessionStorage");
      this.#settle(step, outcome);
    }
    this.#isSending = false;
  }

  /**
   * @param {Step} step
   * @param {Error | { is_made: boolean, decision: Decision }} outcome
   */
  #settle({ sentence, before }, outcome) {
    const failure = `Your last step on “${sentence.text}” was not made`;
    if (outcome instanceof Error) announce(`${failure}: ${outcome.message}.`);
    else if (!outcome.is_made) announce(`${failure}: another tab changed that sentence first.`);
    const decision = outcome instanceof Error ? before : outcome.decision;
    const entry = this.entries.find((one) => isSameKey(one.sentence, sentence));
    const isChanged = entry && !this.#lastWaiting(sentence) && !isEqual(entry.decision, decision);
    this.#onChange(isChanged ? [Object.assign(entry, { decision, standing: undefined })] : []);
  }
}
