// Talking to the server.

/** @import { Answer, CorpusListing, Decision, Question, Source, Start, Step } from "./types.js" */

/** A question that is out of date may run this long. Ending it costs its worker's compiled grammar. */
const GRACE_MS = 300;
export const RETRY_MS = 2000;

/** A failure that may pass by itself. */
export class Unavailable extends Error {}

/** The most bytes that the server takes. */
let maxSize = Infinity;

/**
 * @param {string} path
 * @param {RequestInit} [request]
 */
async function send(path, request) {
  const isGone = () => {
    throw new Unavailable("the server does not answer; is `chartwood serve` still running?");
  };
  const response = await fetch(path, request).catch(isGone);
  const text = await response.text().catch(isGone);
  if (response.ok) return text;
  throw response.status === 503 ? new Unavailable(text) : new Error(text);
}

/**
 * @param {string} path
 * @param {Blob} body
 * @param {AbortSignal} [signal]
 */
async function post(path, body, signal, type = "application/json") {
  // The server would hang up in the middle, and the browser not show its reason.
  if (body.size > maxSize) throw new Error("the text is too large; raise --max-file-size");
  const headers = { "Content-Type": type };
  return JSON.parse(await send(path, { method: "POST", headers, body, signal }));
}

/** @returns {Promise<Start>} */
export async function fetchStart() {
  const start = JSON.parse(await send("api/start"));
  maxSize = start.max_request_size;
  return start;
}

/** @type {(question: Question, signal?: AbortSignal) => Promise<Answer>} */
export const ask = (question, signal) => post("api/answer", encode(question), signal);

/**
 * A file's text, whatever its encoding.
 * @type {(file: Blob) => Promise<string>}
 */
export const decode = (file) => post("api/decode", file, undefined, "application/octet-stream");

/** @type {() => Promise<CorpusListing>} */
export const fetchCorpus = async () => JSON.parse(await send("api/corpus"));

export const fetchTreebank = () => send("api/treebank");

/** @type {(step: Step) => Promise<{ is_made: boolean, decision: Decision }>} */
export const decide = (step) => post("api/decide", new Blob([JSON.stringify(step)]));

/**
 * @param {Source} one
 * @param {Source} other
 */
export function isSameSource(one, other) {
  const [these, those] = [one, other].map(({ files, ...rest }) => [
    JSON.stringify(rest),
    ...files.flatMap(Object.values),
  ]);
  return these.length === those.length && these.every((part, index) => part === those[index]);
}

/**
 * The last source as JSON. It can be megabytes, and seldom changes between two questions.
 * @type {{ source: Source, json: Blob } | undefined}
 */
let encoded;

/** @param {Question} question */
function encode({ source, ...rest }) {
  if (!encoded || !isSameSource(source, encoded.source)) {
    encoded = { source, json: new Blob([JSON.stringify(source, wellFormed)]) };
  }
  return new Blob(['{"source":', encoded.json, ",", JSON.stringify(rest, wellFormed).slice(1)]);
}

/** @type {(key: string, value: unknown) => unknown} */
const wellFormed = (_, value) => (typeof value === "string" ? value.toWellFormed() : value);

/** Keeps an answer up to date. One question is out at a time, and only the newest is answered. */
export class Follower {
  /** @type {{ controller: AbortController, deadline: number } | null} */ #running = null;
  #isOutdated = false;
  #timer = 0;
  /** @type {(() => void)[]} */ #waiting = [];
  #handlers;

  /**
   * @param {object} handlers
   * @param {(signal: AbortSignal) => Promise<Answer>} handlers.ask Asks about the page as it is now.
   * @param {(outcome: Answer | Error) => void} handlers.show
   */
  constructor(handlers) {
    this.#handlers = handlers;
  }

  /** Says that the question has changed. */
  refresh() {
    clearTimeout(this.#timer);
    if (!this.#running) {
      void this.#run();
      return;
    }
    const { controller, deadline } = this.#running;
    this.#isOutdated = true;
    this.#timer = setTimeout(() => controller.abort(), deadline - performance.now());
  }

  /**
   * Waits until the newest question is answered.
   * @returns {Promise<void>}
   */
  async settled() {
    while (this.#running) await new Promise((resolve) => this.#waiting.push(() => resolve(null)));
  }

  /**
   * Whether this outcome is a failure after which the question is asked again by itself.
   * @param {Answer | Error} outcome
   */
  willRetry(outcome) {
    return outcome instanceof Unavailable;
  }

  async #run() {
    const controller = new AbortController();
    this.#running = { controller, deadline: performance.now() + GRACE_MS };
    this.#isOutdated = false;
    const outcome = await this.#handlers.ask(controller.signal).catch((error) => error);
    this.#running = null;
    for (const wake of this.#waiting.splice(0)) wake();
    if (this.#isOutdated) {
      this.refresh();
      return;
    }
    if (this.willRetry(outcome)) this.#timer = setTimeout(() => this.refresh(), RETRY_MS);
    this.#handlers.show(outcome);
  }
}
