// Why a sentence has no parse.

import { button, byId, element, refill } from "./dom.js";
import { asSentence, grouped, typeset } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { Answer, Host, Rejection, Summary } from "./types.js" */

const MOST_EXPECTED = 24;
const MOST_LABELS = 4;

const place = byId("rejection", HTMLElement);

/**
 * @param {Answer} answer
 * @param {Host} host
 */
export function showRejection({ rejection, sentence }, host) {
  if (!rejection || !sentence) {
    const isBlank = sentence?.tokens.length === 0 && sentence.total === "0";
    refill(
      place,
      isBlank && element("p", { class: "blank" }, "Type a sentence to see its readings."),
    );
    return;
  }
  const { unknown_words, near_misses, fragments } = rejection;
  const { clashes = [] } = rejection.dead_end;
  const isWhole = fragments.length === 1 && fragments[0].labels.length > 0;
  refill(
    place,
    unknown_words.length > 0 && section("Unknown words", unknownWords(rejection, sentence, host)),
    clashes.length > 0
      ? section("Features that clash", ...clashes.map((one) => clash(one, sentence.tokens)))
      : section("Where it stops", ...deadEnd(rejection, sentence.tokens)),
    clashes.length === 0 &&
      section(
        isWhole
          ? "It is one constituent, but no start symbol"
          : "The fewest constituents that cover it",
        element(
          "ul",
          { class: "fragments" },
          ...fragments.map((one) => fragment(one, sentence.tokens)),
        ),
      ),
    near_misses.length > 0 &&
      section(
        "Rules that miss by one symbol",
        near_misses[0].completes_parse &&
          element("p", { class: "hint" }, "Mending any one gives a parse."),
        element(
          "ul",
          {},
          ...near_misses.map(({ description }) => element("li", {}, ...typeset(description))),
        ),
      ),
  );
}

/**
 * @param {string} title
 * @param {Child[]} content
 */
function section(title, ...content) {
  return element("section", { class: "card" }, element("h2", {}, title), ...content);
}

/**
 * @param {Rejection} rejection
 * @param {Summary} sentence
 * @param {Host} host
 */
function unknownWords({ unknown_words, more_unknown_words }, { tokens, offsets }, host) {
  const items = unknown_words.map(({ position, word, suggestions }) => {
    // For `word/TAG` the suggestions are tags, which cannot take the word's place.
    const offer = (/** @type {string} */ other) =>
      word === tokens[position]
        ? button({}, () => host.replace(offsets[position], word, other), other)
        : element("code", {}, other);
    const remark = suggestions.length > 0 ? "Did you mean" : "is not in the lexicon.";
    const typed = element("bdi", { class: "quoted stuck" }, word);
    return element("li", { class: "cluster" }, typed, remark, ...suggestions.map(offer));
  });
  const rest =
    more_unknown_words > 0 && element("li", {}, `and ${grouped(more_unknown_words)} more`);
  return element("ul", {}, ...items, rest);
}

/**
 * @param {Rejection} rejection
 * @param {string[]} tokens
 */
function deadEnd({ dead_end: { position, description, could_end, expected } }, tokens) {
  const options = expected
    .slice(0, MOST_EXPECTED)
    .map(({ category, word }) =>
      element(
        "span",
        { class: "expected" },
        category !== null && element("b", {}, `${category} `),
        word !== null && element("bdi", { class: "quoted" }, word),
      ),
    );
  const rest = expected.length - options.length;
  return [
    element(
      "p",
      { class: "progress", dir: "auto" },
      `${tokens.slice(0, position).join(" ")} `,
      element("span", { class: "stuck" }, tokens[position] ?? "…"),
      element("span", { class: "hint" }, ` ${tokens.slice(position + 1).join(" ")}`),
    ),
    element("p", {}, ...typeset(asSentence(description))),
    (options.length > 0 || could_end) &&
      element(
        "p",
        { class: "expectations" },
        "Expected",
        could_end && element("span", { class: "expected" }, "the end"),
        ...options,
        rest > 0 && `and ${grouped(rest)} more`,
      ),
  ];
}

/**
 * @param {import("./types.js").Clash} clash
 * @param {string[]} tokens
 */
function clash({ description, phrases, is_alternative }, tokens) {
  const pieces = phrases.map(({ start, end, category, value, source }) =>
    element(
      "li",
      {},
      element("b", {}, category),
      element("bdi", { class: "quoted" }, tokens.slice(start, end).join(" ") || "ε"),
      element("span", { class: "hint" }, ...typeset(`${value} from ${source}`)),
    ),
  );
  return element(
    "div",
    { class: "clash" },
    element("p", {}, is_alternative && "Or: ", ...typeset(asSentence(description))),
    element("ul", { class: "fragments" }, ...pieces),
  );
}

/**
 * @param {Rejection["fragments"][number]} piece
 * @param {string[]} tokens
 */
function fragment({ start, end, labels }, tokens) {
  const names = labels.slice(0, MOST_LABELS).concat(labels.length > MOST_LABELS ? ["…"] : []);
  return element(
    "li",
    { class: labels.length > 0 ? undefined : "bare" },
    element("b", { title: labels.join(", ") }, names.join(", ") || "none"),
    element("bdi", { class: "quoted" }, tokens.slice(start, end).join(" ")),
  );
}
