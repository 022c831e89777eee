// The line that says how many readings there are, and how probable the sentence is.

import { byId, element, fill } from "./dom.js";
import { grouped, scientific, shortCount } from "./words.js";

/** @import { Summary } from "./types.js" */

const line = byId("summary", HTMLElement);

/** @param {Summary | null} summary Absent where the sentence is past a limit. */
export function showSummary(summary) {
  if (!summary || (summary.tokens.length === 0 && summary.total === "0")) {
    fill(line);
    return;
  }
  const { count, total, probability, guessed, dropped, tokens } = summary;
  const title = count === "infinite" ? "infinitely many" : grouped(count);
  const figure = element("strong", { id: "count", title }, shortCount(count));
  const noun = total === "1" ? "reading" : "readings";
  const quoted = (/** @type {string[]} */ words) => words.map((word) => `“${word}”`).join(", ");
  const remarks = [
    tokens.length === 0 && "the empty sentence",
    probability !== null && `p = ${scientific(probability)}`,
    guessed.length > 0 && `guessed ${quoted(guessed)}`,
    dropped.length > 0 && `left out ${quoted(dropped)}`,
  ];
  fill(
    line,
    total === "0"
      ? element("strong", { class: "rejected" }, "No parse")
      : element("span", {}, figure, count !== total && ` of ${shortCount(total)}`, ` ${noun}`),
    ...remarks.map((remark) => remark && element("span", { class: "hint" }, remark)),
  );
}
