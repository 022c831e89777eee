// Talking to the server.

/** @import { Answer, Question, Start } from "./types.js" */

/** A question that is out of date may run this long. Ending it costs its worker's compiled grammar. */
const GRACE_MS = 300;
const RETRY_MS = 2000;

/** A failure that may pass by itself. */
class Unavailable extends Error {}

/**
 * @param {string} path
 * @param {RequestInit} [request]
 */
async function send(path, request) {
  const response = await fetch(path, request).catch(() => {
    throw new Unavailable("the server does not answer; is `chartwood serve` still running?");
  });
  if (response.ok) return response.json();
  const reason = await response.text();
  throw response.status === 503 ? new Unavailable(reason) : new Error(reason);
}

/** @returns {Promise<Start>} */
export const fetchStart = () => send("api/start");

/**
 * @param {Question} question
 * @param {number} maxSize The most bytes that the server takes.
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answer>}
 */
export async function ask(question, maxSize, signal) {
  const body = encode(question);
  // The server would hang up in the middle, and the browser not show its reason.
  if (body.size > maxSize) throw new Error("the text is too large; raise --max-file-size");
  const headers = { "Content-Type": "application/json" };
  return send("api/answer", { method: "POST", headers, body, signal });
}

/** The last source as JSON. It can be megabytes, and seldom changes between two questions. */
let encoded = { parts: /** @type {unknown[]} */ ([]), json: new Blob() };

/** @param {Question} question */
function encode({ source, ...rest }) {
  const parts = [source.example, source.guess, ...source.files.flatMap(Object.values)];
  const isSame = (/** @type {unknown} */ part, /** @type {number} */ index) =>
    part === encoded.parts[index];
  if (parts.length !== encoded.parts.length || !parts.every(isSame)) {
    encoded = { parts, json: new Blob([JSON.stringify(source, wellFormed)]) };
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

  async #run() {
    const controller = new AbortController();
    this.#running = { controller, deadline: performance.now() + GRACE_MS };
    this.#isOutdated = false;
    const outcome = await this.#handlers.ask(controller.signal).catch((error) => error);
    this.#running = null;
    if (this.#isOutdated) {
      this.refresh();
      return;
    }
    if (outcome instanceof Unavailable) this.#timer = setTimeout(() => this.refresh(), RETRY_MS);
    this.#handlers.show(outcome);
  }
}
