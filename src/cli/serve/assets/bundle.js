// A grammar with its lexicon, its sentences and the work on them, as one file or one link.

import { FRESH } from "./notebook.js";

/** @import { File } from "./types.js" */

/**
 * @typedef {object} Bundle
 * @property {string} title
 * @property {string} task What an exercise asks.
 * @property {string} view The tab on which it opens.
 * @property {string[]} learnt
 * @property {File[]} files
 * @property {import("./notebook.js").State} state
 */

const FORMAT = "chartwood-workbench";
const VERSION = 1;
export const EXTENSION = "chartwood";

const LINK = /#open=([\w-]*)/;
/** A short link could otherwise unpack into gigabytes. */
const MAX_UNPACKED = 64 << 20;

/** What a bundle must look like. A list gives the shape of its items, and `null` allows anything. */
const SHAPE = {
  title: "",
  task: "",
  view: "",
  learnt: [""],
  files: [{ role: "", name: "", text: "" }],
  state: {
    sentence: "",
    controls: {},
    conversion: "",
    notes: [
      {
        sentence: "",
        picks: [{ text: "", isKept: true, constraints: [null], meets: true }],
        cells: [{ start: 0, end: 0, text: "" }],
      },
    ],
  },
};

/** @param {Bundle} bundle */
export function toText(bundle) {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...bundle }, null, 2)}\n`;
}

/** @param {string} text */
export const isBundle = (text) => /^\s*\{/.test(text) && text.includes(`"${FORMAT}"`);

/**
 * @param {string} text
 * @returns {Bundle}
 */
export function fromText(text) {
  if (!isBundle(text)) throw new Error("it is no file that the workbench saved");
  const { version, ...read } = JSON.parse(text);
  if (version !== VERSION) {
    throw new Error(`it is of version ${version}, and this release reads version ${VERSION}`);
  }
  const state = { ...FRESH, ...read.state };
  state.guess = typeof state.guess === "boolean" ? state.guess : null;
  const bundle = { title: "Untitled", task: "", view: "readings", learnt: [], ...read, state };
  checkShape(bundle, SHAPE, "");
  bundle.files = bundle.files.map((/** @type {File} */ { role, name, text }) => {
    if (["grammar", "lexicon", "sentences"].includes(role)) return { role, name, text };
    throw new Error(`${name} has the unknown role “${role}”`);
  });
  return bundle;
}

/**
 * @param {any} value
 * @param {any} shape
 * @param {string} path
 */
function checkShape(value, shape, path) {
  if (shape === null) return;
  const isAlike = typeof value === typeof shape && Array.isArray(value) === Array.isArray(shape);
  if (value === null || !isAlike) throw new Error(`\`${path.slice(1)}\` is missing or damaged`);
  if (typeof shape !== "object") return;
  const isList = Array.isArray(shape);
  for (const key of Object.keys(isList ? value : shape)) {
    checkShape(value[key], shape[isList ? 0 : key], `${path}.${key}`);
  }
}

/**
 * A browser sends no server what follows `#`.
 * @param {Bundle} bundle
 */
export async function toLink(bundle) {
  const packed = new Blob([toText(bundle)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const digits = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const safe = digits.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `${location.origin}/#open=${safe}`;
}

/** @param {string} text */
export const isLink = (text) => LINK.test(text);

/**
 * The text of the bundle that a link carries.
 * @param {string} link
 */
export async function unpack(link) {
  const digits = (LINK.exec(link)?.[1] ?? "").replaceAll("-", "+").replaceAll("_", "/");
  let size = 0;
  const limit = new TransformStream({
    transform(chunk, next) {
      if ((size += chunk.length) > MAX_UNPACKED) next.error();
      else next.enqueue(chunk);
    },
  });
  try {
    const bytes = Uint8Array.from(atob(digits), (digit) => digit.charCodeAt(0));
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return await new Response(unpacked.pipeThrough(limit)).text();
  } catch {
    throw new Error(size > MAX_UNPACKED ? "it holds too much" : "it is cut short or damaged");
  }
}
