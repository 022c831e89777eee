// The shared forest, as one picture.

import { byId, element, fill, picture } from "./dom.js";
import { offerDownloads } from "./downloads.js";

/** @import { Host, Panel, View } from "./types.js" */

/**
 * @param {Host} host
 * @returns {Panel}
 */
export function forestPanel(host) {
  const detail = byId("forest-detail", HTMLSelectElement);
  const fit = byId("forest-fit", HTMLInputElement);
  const frame = byId("forest-picture", HTMLElement);
  const downloads = byId("forest-downloads", HTMLElement);
  /** @type {() => View} */
  const view = () => ({ name: "forest", detail: Number(detail.value) });

  detail.addEventListener("change", host.refresh);
  fit.addEventListener("change", () => frame.classList.toggle("full-size", !fit.checked));
  offerDownloads(downloads, host, ["svg", "png", "dot"], "forest", view);
  return {
    view,
    show({ forest }) {
      downloads.hidden = !forest;
      const empty = "A forest holds all the readings of a sentence. Here there is none to draw.";
      fill(frame, forest ? picture(forest) : element("p", { class: "hint" }, empty));
    },
  };
}
