// The dialog of settings, and the controls whose values belong to a grammar.

import { byId, element, fill } from "./dom.js";

/** @import { Limits } from "./types.js" */
/** @typedef {Record<string, string | boolean>} Controls By id; a control at its default is left out. */

const dialog = byId("settings", HTMLDialogElement);

/**
 * @param {Limits} limits
 * @param {() => void} onChange
 */
export function setUpSettings(limits, onChange) {
  byId("show-settings", HTMLElement).addEventListener("click", () => dialog.showModal());
  dialog.addEventListener("input", onChange);
  const size = (/** @type {number} */ bytes) => `${Number((bytes / 2 ** 20).toPrecision(4))} MiB`;
  const rows = [
    ["Time for an answer", `${limits.max_time} s`, "--max-time"],
    ["Tokens in a sentence", String(limits.max_tokens), "--max-tokens"],
    ["Memory for a sentence", size(limits.max_memory), "--max-memory"],
    ["Size of a file", size(limits.max_file_size), "--max-file-size"],
    ["Answers at once", String(limits.jobs), "--jobs"],
  ].map(([name, value, option]) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, name),
      element("td", {}, value),
      element("td", {}, element("code", {}, option)),
    ),
  );
  fill(byId("limit-rows", HTMLElement), ...rows);
}

/** What the dialog adds to a question. */
export function currentSettings() {
  const chosen = (/** @type {string} */ id) => byId(id, HTMLSelectElement).value || null;
  const input = (/** @type {string} */ id) => byId(id, HTMLInputElement);
  const starts = input("start").value.split(/[\s,]+/);
  return {
    settings: {
      dialect: chosen("dialect"),
      lexicon_order: chosen("lexicon-order"),
      tokenizer: chosen("tokenizer"),
      start: starts.filter(Boolean),
      normalize: input("normalize").checked,
    },
    prune: input("prune").checked,
    black_and_white: input("black-and-white").checked,
  };
}

/**
 * Brings a control into sight, and gives it the focus.
 * @param {string} id
 */
export function reveal(id) {
  const control = byId(id, HTMLElement);
  if (dialog.contains(control) && !dialog.open) dialog.showModal();
  const panel = control.closest("[role=tabpanel][hidden]");
  if (panel) byId(`${panel.id}-tab`, HTMLElement).click();
  control.closest("details")?.setAttribute("open", "");
  control.focus();
}

function keptControls() {
  return [...document.querySelectorAll("[data-keep]")].filter(
    (control) => control instanceof HTMLInputElement || control instanceof HTMLSelectElement,
  );
}

/** @param {HTMLInputElement | HTMLSelectElement} control */
function defaultOf(control) {
  if (control instanceof HTMLSelectElement) return control.options[0].value;
  return control.type === "checkbox" ? control.defaultChecked : control.defaultValue;
}

/** @returns {Controls} */
export function readControls() {
  const changed = keptControls().flatMap((control) => {
    const value = control.type === "checkbox" ? control.matches(":checked") : control.value;
    return value === defaultOf(control) ? [] : [[control.id, value]];
  });
  return Object.fromEntries(changed);
}

/** @param {Controls} values */
export function setControls(values) {
  for (const control of keptControls()) {
    const value = values[control.id] ?? defaultOf(control);
    Object.assign(control, control.type === "checkbox" ? { checked: value } : { value });
    if (control instanceof HTMLSelectElement && control.selectedIndex < 0)
      control.selectedIndex = 0;
  }
}
