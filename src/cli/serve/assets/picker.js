// The list of grammars: the command line's, the examples, and edits kept from other files.

import { byId, element, fill } from "./dom.js";
import { earlierEdits, editedKeys, recall, remember } from "./store.js";

/** @import { Workspace } from "./types.js" */

const select = byId("picker", HTMLSelectElement);

export class Picker {
  /** @type {Workspace[]} */ #earlier = [];
  #served;
  #onPick;

  /**
   * @param {Workspace[]} served The command line's comes first.
   * @param {(workspace: Workspace) => void} onPick
   */
  constructor(served, onPick) {
    this.#served = served;
    this.#onPick = onPick;
    this.#earlier = earlierEdits(served);
    this.chosen = this.#find(recall(this.#memory, "", "sessionStorage"));
    this.list();
    select.addEventListener("change", () => {
      this.chosen = this.#find(select.value);
      remember(this.#memory, this.chosen.key, "sessionStorage");
      this.list();
      onPick(this.chosen);
    });
  }

  /** A choice holds for one command line, so that a server with other files opens those. */
  get #memory() {
    return `chosen:${this.#served[0].key}`;
  }

  /** @param {string} key */
  #find(key) {
    return [...this.#served, ...this.#earlier].find((one) => one.key === key) ?? this.#served[0];
  }

  /** Brings the list up to date with what has been edited or discarded. */
  list() {
    this.#earlier = earlierEdits(this.#served);
    const edited = editedKeys();
    const option = (/** @type {Workspace} */ { key, title, saved }) => {
      const date =
        saved && new Date(saved).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
      const remark = date || (edited.includes(key) && "edited");
      return element("option", { value: key }, remark ? `${title} (${remark})` : title);
    };
    const group = (/** @type {string} */ label, /** @type {Workspace[]} */ members) =>
      members.length > 0 && element("optgroup", { label }, ...members.map(option));
    const [given, ...examples] = this.#served;
    fill(select, option(given), group("Examples", examples), group("Earlier edits", this.#earlier));
    if (this.#find(this.chosen.key).key !== this.chosen.key) {
      this.chosen = given;
      this.#onPick(given);
    }
    select.value = this.chosen.key;
    const hasOlder =
      this.chosen === given && this.#earlier.some(({ title }) => title === given.title);
    byId("description", HTMLElement).textContent = hasOlder
      ? "Edits to another version of this are in the list, under Earlier edits."
      : this.chosen.description;
    document.title = `${this.chosen.title} · Chartwood`;
  }
}
