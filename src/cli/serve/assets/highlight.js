// Paints one line of an editor. Colours are only a reading aid: the server decides what it means.

import { plainAdvice } from "./advice.js";
import { element } from "./dom.js";

/** @import { Mark } from "./types.js" */
/** @import { Range } from "./text-model.js" */

/** A longer line is painted without colours. */
const MAX_COLOURED = 2000;

const PARTS = new RegExp(
  [
    /(?<comment>^\s*(?:#|\/\/).*|(?<=\s)#\s.*)/,
    /(?<word>(?<![^\s|>→=({])(?:'[^']*'|"[^"]*"|‘[^’]*’|“[^”]*”))/,
    /(?<weight>\[\s*[\d.][\d.,e/+-]*\s*\])/,
    /(?<operator>--?>|–>|→|::=|\||^%\w+)/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

/**
 * @param {string} text
 * @param {Mark | undefined} diagnostic
 * @param {Range | null} found A match of the search on this line.
 */
export function paintLine(text, diagnostic, found) {
  const line = element("div", { class: `line ${diagnostic?.severity ?? ""}` });
  if (diagnostic?.column) {
    const start = [...text].slice(0, diagnostic.column - 1).join("").length;
    const length = /^\s*\S*/.exec(text.slice(start))?.[0].length ?? 0;
    line.append(overlay("squiggle", `${text}  `, start, start + (length || 2)));
  }
  if (found) line.append(overlay("found", text, found.anchor.column, found.head.column));
  line.append(element("span", { class: "code" }, ...coloured(text)));
  const message = plainAdvice(diagnostic?.message ?? "").replaceAll("`", "");
  if (message) line.append(element("span", { class: "message" }, message));
  return line;
}

/**
 * An invisible copy of the line, on which a stretch is marked.
 * @param {string} name
 * @param {string} text
 * @param {number} start
 * @param {number} end
 */
function overlay(name, text, start, end) {
  const marked = element("span", { class: name }, text.slice(start, end));
  return element("span", { class: "overlay" }, text.slice(0, start), marked, text.slice(end));
}

/** @param {string} text */
function coloured(text) {
  if (text.length > MAX_COLOURED) return [text];
  const parts = [];
  let done = 0;
  for (const { 0: part, index, groups = {} } of text.matchAll(PARTS)) {
    const name = Object.keys(groups).find((group) => groups[group] !== undefined);
    parts.push(text.slice(done, index), element("span", { class: name }, part));
    done = index + part.length;
  }
  return [...parts, text.slice(done)];
}
