// Fitting pictures into what is left of the window.

import { byId } from "./dom.js";

/** A tree is not shrunk below this for the sake of its height, nor below the next for its width. */
const LEGIBLE = 0.62;
const SMALLEST = 0.45;
/** In rem: the gap between cards, a card's edges, its caption, and the least width of that. */
const [GAP, EDGES, CAPTION, NARROWEST] = [0.75, 0.7, 2.3, 19];

const results = byId("results", HTMLElement);
const root = document.documentElement;

/**
 * Calls back now and whenever the room for results changes.
 * @param {() => void} fit
 */
export function onResize(fit) {
  const observer = new ResizeObserver(() => requestAnimationFrame(fit));
  for (const id of ["results", "notices", "narrowing", "choices"]) {
    observer.observe(byId(id, HTMLElement), { box: "border-box" });
  }
}

/** @param {HTMLElement} part */
function measure(part) {
  const rem = parseFloat(getComputedStyle(root).fontSize);
  const { overflowY, paddingBottom } = getComputedStyle(results);
  const above = part.getBoundingClientRect().top - results.getBoundingClientRect().top;
  const left = results.clientHeight - above - results.scrollTop - parseFloat(paddingBottom);
  // In a narrow window the whole page scrolls.
  const height = overflowY === "visible" ? innerHeight * 0.85 : Math.max(left, 10 * rem);
  const sizes = [...part.querySelectorAll("svg")].map((svg) => svg.viewBox.baseVal);
  return {
    rem,
    room: { width: part.clientWidth, height },
    width: Math.max(1, ...sizes.map(({ width }) => width)),
    height: Math.max(1, ...sizes.map(({ height }) => height)),
    largest: root.classList.contains("projector") ? 1.8 : 1.15,
  };
}

/**
 * Shows a picture whole.
 * @param {HTMLElement} frame
 */
export function fitPicture(frame) {
  if (!frame.checkVisibility()) return;
  const { rem, room, width, height, largest } = measure(frame);
  const scales = [(room.width - EDGES * rem) / width, (room.height - EDGES * rem) / height];
  frame.style.setProperty("--scale", String(Math.min(largest, ...scales)));
}

/**
 * Arranges cards in columns: all in sight if they stay legible so, and else a row at a time.
 * @param {HTMLElement} grid
 */
export function fitCards(grid) {
  if (!grid.checkVisibility()) return;
  const { rem, room, width, height, largest } = measure(grid);
  const count = grid.children.length;
  /** @type {(length: number, parts: number) => number} */
  const share = (length, parts) => (length - (parts - 1) * GAP * rem) / parts - EDGES * rem;
  const across = (/** @type {number} */ columns) => share(room.width, columns) / width;
  const down = (/** @type {number} */ rows) => (share(room.height, rows) - CAPTION * rem) / height;
  const most = Math.max(1, Math.min(count, Math.floor(room.width / (NARROWEST * rem))));
  const options = Array.from({ length: most }, (_, index) => most - index);
  const whole = (/** @type {number} */ columns) =>
    Math.min(largest, across(columns), down(Math.ceil(count / columns)));
  let columns = options.reduce((best, other) => (whole(other) > whole(best) ? other : best));
  let scale = whole(columns);
  if (scale < LEGIBLE) {
    const wanted = Math.min(largest, Math.max(down(1), LEGIBLE));
    columns = options.find((one) => across(one) >= Math.max(0.7 * wanted, LEGIBLE)) ?? 1;
    scale = Math.max(Math.min(wanted, across(columns)), SMALLEST);
  }
  grid.style.setProperty("--columns", String(columns));
  grid.style.setProperty("--scale", String(scale));
}
