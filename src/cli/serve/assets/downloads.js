// Saving pictures and text as files.

import { button, element, fill } from "./dom.js";
import { showError } from "./notices.js";

/** @import { Format, Host, View } from "./types.js" */
/** @typedef {Format | "png"} Kind */

/** @type {Record<Kind, { label: string, extension: string }>} */
const KINDS = {
  svg: { label: "SVG", extension: "svg" },
  png: { label: "PNG", extension: "png" },
  dot: { label: "DOT", extension: "dot" },
  latex: { label: "LaTeX", extension: "tex" },
  grammar: { label: "Grammar", extension: "cfg" },
};

/** Sharp in print, and within the canvas that every browser allows. */
const PNG_SCALE = 3;
const MAX_PNG_SIDE = 16_000;
const MAX_PNG_PIXELS = 16_000_000;

/**
 * Fills an element with a button for each kind of file.
 * @param {HTMLElement} place
 * @param {Host} host
 * @param {Kind[]} kinds
 * @param {string} name The file's, without its extension.
 * @param {() => View} view
 * @param {(svg: string) => string} retouch Adds what only the page knows of a picture.
 */
export function offerDownloads(place, host, kinds, name, view, retouch = (svg) => svg) {
  const download = async (/** @type {Kind} */ kind) => {
    const format = kind === "png" ? "svg" : kind;
    const file = await host.file(view(), format);
    const text = format === "svg" ? retouch(file) : file;
    saveAs(
      `${name}.${KINDS[kind].extension}`,
      kind === "png" ? await toPng(text) : new Blob([text]),
    );
  };
  const buttons = kinds.map((kind) => {
    const { label } = KINDS[kind];
    const description = `Download ${name.replace("-", " ")} as ${label}`;
    const attributes = { class: "quiet", title: description, "aria-label": description };
    return button(attributes, () => void download(kind).catch(showError), label);
  });
  return fill(place, element("span", { class: "arrow", "aria-hidden": "true" }, "↓"), ...buttons);
}

/**
 * @param {string} name
 * @param {Blob} content
 */
export function saveAs(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {string} svg */
async function toPng(svg) {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const { width, height } = image;
  const scale = Math.min(
    PNG_SCALE,
    MAX_PNG_SIDE / Math.max(width, height),
    Math.sqrt(MAX_PNG_PIXELS / (width * height)),
  );
  const canvas = new OffscreenCanvas(Math.ceil(width * scale), Math.ceil(height * scale));
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: "image/png" });
}
