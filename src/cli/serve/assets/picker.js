// The list of grammars: the command line's, the user's own, the examples, and edits kept from other
// files.

import { byId, element, fill } from "./dom.js";
import {
  editedKeys,
  forgetDraft,
  loadTexts,
  recall,
  remember,
  saveTexts,
  unserved,
  watchDrafts,
} from "./store.js";

/** @import { File, Start, Workspace } from "./types.js" */

const select = byId("picker", HTMLSelectElement);

export class Picker {
  /**
   * The user's own grammars and earlier edits, which only the browser has.
   * @type {Workspace[]}
   */
  #stored = [];
  /**
   * Own grammars for which its storage has no room.
   * @type {Workspace[]}
   */
  #unstored = [];
  #served;
  #first;
  #memory;
  #onPick;

  /**
   * @param {Start} start
   * @param {(workspace: Workspace) => void} onPick
   */
  constructor({ workspaces, first, judged, saved, controls }, onPick) {
    this.#served = workspaces.map((one, index) => completed(one, index === 0 ? judged : null));
    this.#served[0].controls = controls;
    this.#first = this.#served[first];
    // A choice holds for one command line, so that a server with other files opens those.
    this.#memory = `chosen:${this.#first.key}${saved?.name ?? ""}`;
    this.#onPick = onPick;
    this.#readStore();
    const resumed = this.#find(recall(this.#memory, "", "sessionStorage"));
    /** Whether this tab had a grammar open before it was reloaded. */
    this.isResumed = resumed !== undefined;
    this.chosen = resumed ?? this.#first;
    this.list();
    select.addEventListener("change", () => this.choose(select.value));
    watchDrafts(() => this.list());
  }

  /**
   * Says whether there is such a grammar.
   * @param {string} key
   */
  choose(key) {
    const found = this.#find(key);
    if (!found) return false;
    this.chosen = found;
    remember(this.#memory, key, "sessionStorage");
    this.#onPick(found);
    this.list();
    return true;
  }

  /** @param {Pick<Workspace, "key" | "title" | "task" | "learnt" | "files">} parts */
  add(parts) {
    const own = { description: "", example: null, sentences: [], isOwn: true, saved: Date.now() };
    this.#store(completed({ ...parts, ...own, title: this.freeTitle(parts.title) }, null));
    this.choose(parts.key);
  }

  /** @param {string} title */
  rename(title) {
    if (!title || title === this.chosen.title) return;
    // The pane of editors saves this same object.
    this.#store(Object.assign(this.chosen, { title: this.freeTitle(title) }));
    this.list();
  }

  remove() {
    const { key } = this.chosen;
    forgetDraft(key);
    this.#unstored = this.#unstored.filter((one) => one.key !== key);
    this.choose(this.#first.key);
  }

  /** @param {string} wanted */
  freeTitle(wanted) {
    const taken = new Set(this.#stored.filter(({ isOwn }) => isOwn).map(({ title }) => title));
    let title = wanted;
    for (let number = 2; taken.has(title); number++) title = `${wanted} ${number}`;
    return title;
  }

  /** Brings the list up to date with what has been edited or discarded. */
  list() {
    this.#readStore();
    const edited = editedKeys();
    const option = (/** @type {Workspace} */ { key, title, saved, isOwn }) => {
      const date =
        saved && new Date(saved).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
      const remark = !isOwn && (date || (edited.includes(key) && "edited"));
      return element("option", { value: key }, remark ? `${title} (${remark})` : title);
    };
    const group = (/** @type {string} */ label, /** @type {Workspace[]} */ members) =>
      members.length > 0 && element("optgroup", { label }, ...members.map(option));
    const [given, ...examples] = this.#served;
    const isGiven = given === this.#first;
    const { own = [], earlier = [] } = Object.groupBy(this.#stored, ({ isOwn }) =>
      isOwn ? "own" : "earlier",
    );
    // What another tab has deleted stays open here.
    const isGone = !this.#find(this.chosen.key);
    fill(
      select,
      isGiven && option(given),
      group("Your grammars", isGone ? [this.chosen, ...own] : own),
      group("Examples", isGiven ? examples : this.#served),
      group("Earlier edits", earlier),
    );
    select.value = this.chosen.key;
    const hasOlder = this.chosen === given && earlier.some(({ title }) => title === given.title);
    const description = byId("description", HTMLElement);
    description.title = description.textContent = hasOlder
      ? "Edits to another version of this are in the list, under Earlier edits."
      : this.chosen.description;
    byId("rename", HTMLElement).hidden = !this.chosen.isOwn;
    byId("delete", HTMLElement).hidden = this.chosen.saved === undefined;
    document.title = `${this.chosen.title} · Chartwood`;
  }

  /** @param {Workspace} workspace */
  #store(workspace) {
    const isKept = saveTexts(workspace, loadTexts(workspace));
    if (!isKept && !this.#find(workspace.key)) this.#unstored.push(workspace);
    this.#readStore();
  }

  #readStore() {
    const stored = unserved(this.#served).map((one) => completed(one, null));
    const others = this.#unstored.filter(({ key }) => stored.every((one) => one.key !== key));
    this.#stored = [...others, ...stored];
  }

  /** @param {string} key */
  #find(key) {
    return [...this.#served, ...this.#stored].find((one) => one.key === key);
  }
}

/**
 * The workspace with a file in every role, the rules first and the sentences last.
 * @param {Workspace} workspace
 * @param {Start["judged"]} judged
 * @returns {Workspace}
 */
function completed(workspace, judged) {
  const text = workspace.sentences.map((sentence) => `${sentence}\n`).join("");
  /** @type {File[]} */
  const blanks = [
    { role: "grammar", name: "grammar.cfg", text: "" },
    { role: "lexicon", name: "lexicon", text: "" },
    { role: "sentences", name: "sentences.txt", text, ...judged },
  ];
  const files = blanks.flatMap((blank) => {
    const own = workspace.files.filter(({ role }) => role === blank.role);
    const isLearnt = blank.role === "grammar" && workspace.learnt?.length;
    return own.length > 0 || isLearnt ? own : [blank];
  });
  return { ...workspace, files };
}
