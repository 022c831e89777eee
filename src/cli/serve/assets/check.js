// The grammar's properties and problems, as `chartwood check` reports them.

import { advice } from "./advice.js";
import { button, byId, element, fill } from "./dom.js";

/** @import { Host, Panel } from "./types.js" */

/** The report has a label in these first columns of a line, and its text after them. */
const LABEL_WIDTH = 18;

const length = byId("check-length", HTMLInputElement);

/**
 * @param {Host} host
 * @returns {Panel}
 */
export function checkPanel(host) {
  length.addEventListener("input", host.refresh);
  /** @param {string} sentence */
  const offer = (sentence) => {
    const show = () => {
      host.setSentence(sentence);
      host.turnTo("readings");
    };
    return element("p", {}, button({}, show, "Show the ambiguous sentence"));
  };
  return {
    view: () => ({ name: "check", max_length: Math.abs(Math.trunc(length.valueAsNumber)) || 0 }),
    show({ check }) {
      const cards = (check?.text.trimEnd().split("\n\n") ?? []).map(card);
      if (check && check.ambiguous !== null) cards.at(-1)?.append(offer(check.ambiguous));
      // The language, which the report has last, matters most.
      fill(byId("properties", HTMLElement), cards.pop(), ...cards);
    },
  };
}

/** @param {string} section A heading, and lines under it. */
function card(section) {
  const [heading, ...lines] = section.split("\n");
  const parts = lines.flatMap((line) => {
    const [label, text] = [line.slice(0, LABEL_WIDTH).trim(), line.slice(LABEL_WIDTH)];
    const isRule = text.startsWith("  ");
    // Spaces align the reason why a rule breaks a form.
    const shown = advice(text.trim().replaceAll(" -> ", " → ").replace(/ {2,}/, ": "));
    return [
      label && element("dt", {}, label),
      element("dd", { class: isRule ? "rule" : undefined }, ...shown),
    ];
  });
  return element(
    "section",
    { class: "card" },
    element("h2", {}, heading),
    element("dl", {}, ...parts),
  );
}
