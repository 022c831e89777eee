// Light or dark, large type for a projector, and the editor's share of the window.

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
  const projector = byId("projector", HTMLButtonElement);
  setUpSwitch(projector, "projector");
  setUpSwitch(editorSwitch, "editing");
  // A projector has little room, and the editor is one press away.
  projector.addEventListener("click", () => {
    if (projector.ariaPressed === editorSwitch.ariaPressed) editorSwitch.click();
  });
  setUpSplitter(byId("splitter", HTMLElement));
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

/** @param {HTMLElement} splitter */
function setUpSplitter(splitter) {
  const set = (/** @type {number} */ wanted) => {
    const percent = Math.max(15, Math.min(wanted, 75));
    splitter.ariaValueNow = percent.toFixed(1);
    root.style.setProperty("--split", String(percent));
    remember("split", percent);
  };
  set(recall("split", 33));
  splitter.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    splitter.setPointerCapture(event.pointerId);
  });
  splitter.addEventListener("pointermove", ({ pointerId, clientX }) => {
    if (splitter.hasPointerCapture(pointerId)) set((100 * clientX) / root.clientWidth);
  });
  splitter.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -3, ArrowRight: 3 }[key];
    if (step) set(Number(splitter.ariaValueNow) + step);
  });
}
