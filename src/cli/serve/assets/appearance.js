// Light or dark, large type for a projector, and whether the editor shows.

import { byId } from "./dom.js";
import { recall, remember } from "./store.js";

const root = document.documentElement;
const editorSwitch = byId("show-editor", HTMLButtonElement);

export function setUpAppearance() {
  const theme = byId("theme", HTMLSelectElement);
  root.dataset.theme = theme.value = recall("theme", "auto");
  theme.addEventListener("change", () => {
    root.dataset.theme = theme.value;
    remember("theme", theme.value);
  });
  setUpSwitch(byId("projector", HTMLButtonElement), "projector");
  setUpSwitch(editorSwitch, "editing");
}

export function showEditor() {
  if (editorSwitch.ariaPressed === "false") editorSwitch.click();
}

/**
 * @param {HTMLButtonElement} control
 * @param {string} name The class that the page has while it is on.
 */
function setUpSwitch(control, name) {
  const set = (/** @type {boolean} */ isOn) => {
    control.ariaPressed = String(isOn);
    root.classList.toggle(name, isOn);
    remember(name, isOn, "sessionStorage");
  };
  set(recall(name, control.ariaPressed === "true", "sessionStorage"));
  control.addEventListener("click", () => set(control.ariaPressed === "false"));
}
