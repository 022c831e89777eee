// The server's messages name options as the command does. Here each becomes a link to its control.

import { button } from "./dom.js";
import { reveal } from "./settings.js";
import { withCode } from "./words.js";

/**
 * For each option, the id and the name of its control.
 * @type {Record<string, [string, string] | undefined>}
 */
const CONTROLS = {
  dialect: ["dialect", "Notation"],
  "lexicon-order": ["lexicon-order", "Lexicon columns"],
  start: ["start", "Start symbols"],
  tokenizer: ["tokenizer", "Tokens"],
  tagged: ["tokenizer", "Tokens"],
  normalize: ["normalize", "Scale weights"],
  prune: ["prune", "Prune crowded charts"],
  guess: ["guess", "Guess unknown words"],
  "no-guess": ["guess", "Guess unknown words"],
  order: ["cnf-order", "Order of steps"],
  "keep-useless": ["cnf-useless", "Keep useless symbols"],
  "ignore-empty": ["cnf-ignore-empty", "Ignore the empty sentence"],
  limits: ["limits", "Limits"],
};
/** These are fixed while the server runs. */
const LIMITS = /--(?:max-(?:time|tokens|memory|file-size)|jobs)\b/;

/** An option, but not a user's word in quotes that looks like one. */
const OPTION = /(?<![^\s(])--([a-z][a-z-]+)/g;

/**
 * A message, with links for its options and its code set as code.
 * @param {string} message
 */
export function advice(message) {
  return reworded(message)
    .split(OPTION)
    .flatMap((part, index) => (index % 2 ? [link(part)] : withCode(part)));
}

/**
 * The same as text, for where there can be no link.
 * @param {string} message
 */
export function plainAdvice(message) {
  return reworded(message).replace(OPTION, (_, name) => `“${nameOf(name)}”`);
}

/**
 * Leaves out each clause about an option that the page lacks.
 * @param {string} message
 */
function reworded(message) {
  const lacksControl = (/** @type {string} */ text) =>
    [...text.matchAll(OPTION)].some(([, name]) => !CONTROLS[name]);
  const [, body = "", stop] = /^(.*?)(\.?)$/s.exec(message) ?? [];
  const clauses = body
    .replace(/ \([^()]*\)/g, (aside) => (lacksControl(aside) ? "" : aside))
    .replace(
      /\b(pass|use) (--(?:dialect|lexicon-order|tokenizer|start)) /gi,
      (_, verb, option) => `${/^[A-Z]/.test(verb) ? "Set" : "set"} ${option} to `,
    )
    .replace(/or --dialect /g, "or to ")
    .replace(/\bpass --/g, "tick --")
    .replace(/^Pass --/, "Tick --")
    // The page's switch takes that step out of any order by itself.
    .replace(/(--keep-useless) with --order [a-z,]*[a-z]/, "$1")
    .split("; ")
    .flatMap((clause, index) => {
      if (index > 0 && LIMITS.test(clause)) return ["see --limits"];
      return index > 0 && lacksControl(clause) ? [] : [clause];
    });
  return clauses.join("; ") + stop;
}

/** @param {string} option */
const nameOf = (option) => CONTROLS[option]?.[1] ?? option.replaceAll("-", " ");

/** @param {string} option */
function link(option) {
  const id = CONTROLS[option]?.[0];
  return id ? button({ class: "link" }, () => reveal(id), nameOf(option)) : `“${nameOf(option)}”`;
}
