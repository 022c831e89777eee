// What the browser keeps: edits for every grammar, and preferences.

/** @import { Workspace } from "./types.js" */

/**
 * A text as its difference from the original: what lies between an unchanged head and tail.
 * @typedef {{ head: number, middle: string, tail: number }} Patch
 */

/**
 * The edits to a workspace. They are kept whole, so that they can be opened after the original
 * has changed or without it; only where that does not fit, as patches.
 * @typedef {{ saved: number, workspace?: Workspace, patches?: Patch[] }} Draft
 */

const PREFIX = "chartwood:";
const DRAFT = `${PREFIX}draft:`;

/**
 * @template Value
 * @param {string} name
 * @param {Value} fallback
 * @param {"localStorage" | "sessionStorage"} [area]
 * @returns {Value}
 */
export function recall(name, fallback, area = "localStorage") {
  try {
    return JSON.parse(window[area].getItem(PREFIX + name) ?? "null") ?? fallback;
  } catch {
    return fallback;
  }
}

/**
 * Says whether it worked: storage can be full, or turned off.
 * @param {string} name
 * @param {unknown} value `null` forgets.
 * @param {"localStorage" | "sessionStorage"} [area]
 */
export function remember(name, value, area = "localStorage") {
  try {
    if (value === null) window[area].removeItem(PREFIX + name);
    else window[area].setItem(PREFIX + name, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {string} key
 * @returns {Draft | null}
 */
const draftOf = (key) => recall(`draft:${key}`, null);

/**
 * The text of each file, with any edits.
 * @param {Workspace} workspace
 */
export function loadTexts({ key, files }) {
  const draft = draftOf(key);
  return files.map(({ text }, index) => {
    const patch = draft?.patches?.[index];
    if (!patch) return draft?.workspace?.files[index]?.text ?? text;
    return text.slice(0, patch.head) + patch.middle + text.slice(text.length - patch.tail);
  });
}

/**
 * Says whether the texts are safe.
 * @param {Workspace} workspace
 * @param {string[]} texts
 */
export function saveTexts(workspace, texts) {
  const name = `draft:${workspace.key}`;
  // Own grammars and earlier edits have no original, so they are neither dropped nor patched.
  const hasOriginal = workspace.saved === undefined;
  if (hasOriginal && workspace.files.every(({ text }, index) => text === texts[index])) {
    remember(name, null);
    return true;
  }
  const files = workspace.files.map((file, index) => ({ ...file, text: texts[index] }));
  const saved = Date.now();
  if (remember(name, { saved, workspace: { ...workspace, files, saved: undefined } })) return true;
  const patches = workspace.files.map(({ text }, index) => patchBetween(text, texts[index]));
  return hasOriginal && remember(name, { saved, patches });
}

/** @param {string} key */
export function forgetDraft(key) {
  remember(`draft:${key}`, null);
}

/** The workspaces that have edits. */
export function editedKeys() {
  try {
    const names = Object.keys(localStorage).filter((name) => name.startsWith(DRAFT));
    return names.map((name) => name.slice(DRAFT.length));
  } catch {
    return [];
  }
}

/**
 * The user's own grammars, and edits to files that the server does not have now, the newest first.
 * @param {Workspace[]} current
 * @returns {Workspace[]}
 */
export function unserved(current) {
  return editedKeys()
    .filter((key) => current.every((workspace) => workspace.key !== key))
    .map(draftOf)
    .flatMap((draft) => (draft?.workspace ? [{ ...draft.workspace, saved: draft.saved }] : []))
    .sort((one, other) => other.saved - one.saved);
}

/**
 * Calls back when another tab has changed a workspace's edits.
 * @param {(key: string) => void} onChange
 */
export function watchDrafts(onChange) {
  addEventListener("storage", ({ key }) => {
    if (key?.startsWith(DRAFT)) onChange(key.slice(DRAFT.length));
  });
}

/**
 * @param {string} original
 * @param {string} text
 * @returns {Patch}
 */
function patchBetween(original, text) {
  const shared = Math.min(original.length, text.length);
  let head = 0;
  let tail = 0;
  while (head < shared && original[head] === text[head]) head++;
  while (head + tail < shared && original.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return { head, middle: text.slice(head, text.length - tail), tail };
}
