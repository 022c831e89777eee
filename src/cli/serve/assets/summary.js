// The line that says how many readings there are, and how probable the sentence is.

import { button, byId, element, fill } from "./dom.js";
import { reveal } from "./settings.js";
import { grouped, percent, scientific, shortCount } from "./words.js";

/** @import { Answer, Drawing, Summary } from "./types.js" */

const line = byId("summary", HTMLElement);

/** @param {Answer} answer */
export function showSummary({ sentence, drawing, table_feedback }) {
  const isBlank = sentence?.tokens.length === 0 && sentence.total === "0";
  // The count would give the top cell away.
  const isSecret = table_feedback && !table_feedback.is_right;
  if (drawing) fill(line, verdict(drawing));
  else fill(line, ...(sentence && !isBlank && !isSecret ? ofSentence(sentence) : []));
}

/** @param {Drawing} drawing */
function verdict({ check }) {
  if (!check) return element("span", { class: "hint" }, "Drawn, with no grammar to check it");
  const tone = check.is_allowed ? undefined : "rejected";
  return element("strong", { class: tone }, check.is_allowed ? "Allowed" : "Not allowed");
}

/** @param {Summary} summary */
function ofSentence({ count, total, probability, guessed, dropped, tokens, pruning }) {
  const title = count === "infinite" ? "infinitely many" : grouped(count);
  const tone = guessed.length > 0 ? "guessed" : undefined;
  const figure = element("strong", { id: "count", class: tone, title }, shortCount(count));
  const noun = total === "1" ? "reading" : "readings";
  const quoted = (/** @type {string[]} */ words) => words.map((word) => `“${word}”`).join(", ");
  const remarks = [
    tokens.length === 0 && "the empty sentence",
    probability !== null && `p = ${scientific(probability)}`,
    dropped.length > 0 && `left out ${quoted(dropped)}`,
  ];
  const why = `The chart is crowded, so analyses with a probability below ${pruning?.pruned} are left out.`;
  return [
    total === "0"
      ? element("strong", { class: "rejected" }, "No parse")
      : element("span", {}, figure, count !== total && ` of ${shortCount(total)}`, ` ${noun}`),
    pruning &&
      button(
        { id: "pruned", class: "tally warning", title: why },
        () => reveal("prune"),
        `pruned, ${percent(pruning.probability_kept)} kept`,
      ),
    guessed.length > 0 && element("span", { class: "guessed" }, `guessed ${quoted(guessed)}`),
    ...remarks.map((remark) => remark && element("span", { class: "hint" }, remark)),
  ];
}
