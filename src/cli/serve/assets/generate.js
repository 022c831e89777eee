// The grammar's sentences: the shortest, or some at random.

import { plainAdvice } from "./advice.js";
import { button, byId, element, fill, refill } from "./dom.js";
import { asSentence, counted } from "./words.js";

/** @import { Host, Panel } from "./types.js" */

const FIRST_COUNT = 50;
const MOST = 1000;

const mode = byId("generate-mode", HTMLSelectElement);
const shortest = byId("generate-min", HTMLInputElement);
const longest = byId("generate-max", HTMLInputElement);
const groups = byId("generate-groups", HTMLInputElement);
const again = byId("generate-again", HTMLButtonElement);
const more = byId("generate-more", HTMLButtonElement);

/** @param {HTMLInputElement} input */
const lengthIn = (input) => (/^\d{1,9}$/.test(input.value) ? Number(input.value) : null);

/**
 * @param {Host} host
 * @returns {Panel}
 */
export function generatePanel(host) {
  let [count, seed] = [FIRST_COUNT, 0];
  for (const control of [mode, shortest, longest, groups]) {
    control.addEventListener("input", host.refresh);
  }
  again.addEventListener("click", () => {
    seed++;
    host.refresh();
  });
  more.addEventListener("click", () => {
    count = Math.min(4 * count, MOST);
    host.refresh();
  });
  /** @param {string} sentence */
  const item = (sentence) => {
    const show = () => {
      host.setSentence(sentence);
      host.turnTo("readings");
    };
    return element("li", {}, button({ dir: "auto" }, show, sentence || "ε"));
  };
  return {
    view: () => ({
      name: "generate",
      count,
      min_length: lengthIn(shortest) ?? 0,
      max_length: lengthIn(longest),
      group_words: groups.checked,
      seed: mode.value === "sample" ? seed : null,
    }),
    open: () => (count = FIRST_COUNT),
    show({ generated }) {
      const { sentences = [], is_complete = false, problem = null } = generated ?? {};
      const isSample = mode.value === "sample";
      again.hidden = !isSample;
      groups.disabled = isSample;
      more.hidden = is_complete || sentences.length < count || count === MOST;
      const amount = counted(sentences.length, "sentence");
      const part = isSample ? `${amount} at random` : `the shortest ${amount}`;
      const all =
        sentences.length > 0 ? `${amount}, and there is no other` : "there is no sentence";
      const note = problem ?? (is_complete ? `${all} of these lengths` : part);
      fill(byId("generate-note", HTMLElement), generated && asSentence(plainAdvice(note)));
      refill(byId("generated", HTMLElement), ...sentences.map(item));
    },
  };
}
