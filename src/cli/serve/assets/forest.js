// The shared forest, as one picture. Pointing at an analysis lights one reading through it.

import { byId, element, fill, picture } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { fitPicture, onResize } from "./fit.js";

/** @import { Host, Panel, View } from "./types.js" */

const FADED = "0.15";

const detail = byId("forest-detail", HTMLSelectElement);
const frame = byId("forest-picture", HTMLElement);
const downloads = byId("forest-downloads", HTMLElement);

/**
 * @param {Host} host
 * @returns {Panel}
 */
export function forestPanel(host) {
  /** @type {() => View} */
  const view = () => ({ name: "forest", detail: Number(detail.value) });
  /**
   * The reading that is lit while the pointer is on none.
   * @type {string | null}
   */
  let pinned = null;
  const readingAt = (/** @type {EventTarget | null} */ target) =>
    (target instanceof Element && target.closest("[data-reading]")?.getAttribute("data-reading")) ||
    null;
  const pin = (/** @type {string | null} */ reading) => light(frame, (pinned = reading));

  detail.addEventListener("change", host.refresh);
  frame.addEventListener("pointerover", ({ target }) => light(frame, readingAt(target) ?? pinned));
  frame.addEventListener("pointerleave", () => light(frame, pinned));
  frame.addEventListener("click", ({ target }) => pin(readingAt(target)));
  frame.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }[event.key];
    if (event.key === "Escape") pin(null);
    if (!step || event.altKey) return;
    event.preventDefault();
    const readings = [...new Set([...frame.querySelectorAll("[data-reading]")].map(readingAt))];
    const place = pinned === null ? Math.min(step, 0) : readings.indexOf(pinned) + step;
    pin(readings.at(place % readings.length) ?? null);
  });
  onResize(() => fitPicture(frame));
  offerDownloads(downloads, host, ["svg", "png", "dot"], "forest", view, (svg) => {
    if (pinned === null) return svg;
    const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
    light(parsed.documentElement, pinned, isBlackAndWhite() ? "#000" : "#b3400c");
    return new XMLSerializer().serializeToString(parsed);
  });
  return {
    view,
    show({ forest }) {
      downloads.hidden = !forest;
      pinned = null;
      const empty = "A forest holds all the readings of a sentence. Here there is none to draw.";
      fill(frame, forest ? picture(forest) : element("p", { class: "hint" }, empty));
      fitPicture(frame);
    },
  };
}

const isBlackAndWhite = () => byId("black-and-white", HTMLInputElement).checked;

/**
 * Fades all but one reading. This sets styles and not classes, so that it serves for a file too.
 * @param {Element} svg
 * @param {string | null} reading
 */
function light(svg, reading, colour = "var(--orange)") {
  for (const group of svg.querySelectorAll("g")) {
    const readings = group.dataset.readings?.split(" ");
    if (!readings) continue;
    const isLit = reading !== null && readings.includes(reading);
    group.style.opacity = reading === null || isLit ? "" : FADED;
    for (const line of group.querySelectorAll("path, rect.part")) {
      if (!(line instanceof SVGElement)) continue;
      line.style.cssText = isLit ? `stroke:${colour};stroke-width:1.8;stroke-dasharray:none` : "";
    }
  }
}
