// Numbers and messages for people.

import { element } from "./dom.js";

/** Longer counts are rounded. */
const MAX_DIGITS = 15;

/**
 * `1,430`, or `6.8 × 10²⁰`.
 * @param {string | number | bigint} count A whole number of any size, or "infinite".
 */
export function shortCount(count) {
  const digits = String(count);
  if (digits === "infinite") return "∞";
  if (digits.length <= MAX_DIGITS) return grouped(digits);
  const [mantissa, exponent] = Number(digits.slice(0, MAX_DIGITS)).toExponential(2).split("e");
  return scientific(`${mantissa}e${Number(exponent) + digits.length - MAX_DIGITS}`);
}

/** @param {string | number | bigint} count */
export function grouped(count) {
  return BigInt(count).toLocaleString("en");
}

/**
 * @param {string | number | bigint} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${shortCount(count)} ${noun}${String(count) === "1" ? "" : "s"}`;
}

/**
 * `2.5e-7` as `2.5 × 10⁻⁷`.
 * @param {string} number
 */
export function scientific(number) {
  const [mantissa, exponent] = number.split("e");
  if (exponent === undefined) return number;
  const raised = [...exponent].map((sign) => (sign === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(sign)]));
  return `${mantissa} × 10${raised.join("")}`;
}

/** @param {number} share From 0 to 1. */
export function percent(share) {
  if (share > 0 && share < 0.001) return "< 0.1%";
  if (share > 0.999 && share < 1 - 1e-9) return "> 99.9%";
  return `${Number((share * 100).toFixed(share < 0.1 || share > 0.99 ? 1 : 0))}%`;
}

/**
 * One of the library's messages as a sentence.
 * @param {string} message
 */
export function asSentence(message) {
  return message.replace(/^[a-z]/, (letter) => letter.toUpperCase()).replace(/(?<![.?!:])$/, ".");
}

/**
 * One of the library's explanations, with the words that it quotes set as words.
 * @param {string} text
 */
export function typeset(text) {
  return text
    .split(/(?<!\S)"(.+?)"(?![^\s,.;:?)])/)
    .map((part, index) =>
      index % 2 ? element("bdi", { class: "quoted" }, part) : part.replace(" -> ", " → "),
    );
}

/**
 * A message, with what it has in backticks set as code.
 * @param {string} text
 */
export function withCode(text) {
  return text
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 ? element("code", {}, part) : part));
}
