// Messages above the results.

import { advice } from "./advice.js";
import { button, byId, element, refill } from "./dom.js";
import { asSentence } from "./words.js";

/** @import { Child } from "./dom.js" */

/**
 * @param {"error" | "warning" | "note" | "success"} severity
 * @param {string} message
 * @param {Child} [place]
 */
export function notice(severity, message, place) {
  const text = advice(place ? `: ${message}` : asSentence(message));
  return element("p", { class: `notice ${severity}` }, place, ...text);
}

/**
 * These go with the next answer.
 * @param {Child[]} notices
 */
export function showNotices(...notices) {
  refill(byId("notices", HTMLElement), ...notices);
}

/** @param {Error} error */
export function showError(error) {
  showNotices(notice("error", error.message));
}

/**
 * A message that stays until it is dismissed, since it is about something that the user did.
 * @param {string} message
 */
export function announce(message) {
  const made = element("p", { class: "notice warning" }, element("span", {}, ...advice(message)));
  made.append(button({ class: "quiet", "aria-label": "Dismiss" }, () => made.remove(), "×"));
  refill(byId("announcement", HTMLElement), made);
}

/**
 * The verdict on a student's answer, with its reasons.
 * @param {"error" | "note" | "success"} severity
 * @param {string} message
 * @param {string[]} reasons
 */
export function feedback(severity, message, reasons = []) {
  const arrows = (/** @type {string} */ text) => advice(text.replaceAll(" -> ", " → "));
  return element(
    "div",
    { class: `notice ${severity}` },
    element("b", {}, ...arrows(message)),
    ...reasons.map((reason) => element("p", {}, ...arrows(reason))),
  );
}
