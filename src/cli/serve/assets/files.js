// The pane of editors: a tab for each file, its errors, and keeping the edits.

import { button, byId, element, fill, refill } from "./dom.js";
import { saveAs } from "./downloads.js";
import { Editor } from "./editor.js";
import { forgetDraft, loadTexts, saveTexts, watchDrafts } from "./store.js";
import { listenToTabs, showTab } from "./tabs.js";
import { asSentence, counted, grouped, withCode } from "./words.js";

/** @import { Diagnostic, File, Report, Workspace } from "./types.js" */

const SAVE_DELAY_MS = 400;
const PLACEHOLDERS = {
  grammar: "S -> NP VP",
  lexicon: "word,category\nsnow,N\nfalls,V",
};

const tabs = byId("file-tabs", HTMLElement);
const find = byId("find", HTMLInputElement);
const revert = byId("revert", HTMLButtonElement);
const storageNotice = byId("storage-notice", HTMLElement);

/** @param {File} file */
const baseName = ({ name }) => name.replace(/.*[/\\]/, "");

export class FilePane {
  onSaved = () => {};
  /** @type {Workspace | null} */ #workspace = null;
  /** @type {Editor[]} */ #editors = [];
  /** @type {Report | null} */ #report = null;
  /**
   * Edits that the browser would not keep, by workspace.
   * @type {Map<string, string[]>}
   */
  #unsaved = new Map();
  #index = 0;
  #saveTimer = 0;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    listenToTabs(tabs, (index) => this.#turnTo(index));
    revert.addEventListener("click", () => this.#revert());
    byId("save", HTMLElement).addEventListener("click", () => {
      const file = this.files[this.#index];
      saveAs(baseName(file), new Blob([file.text]));
    });
    this.#listenToFind();
    document.addEventListener("visibilitychange", () => this.#flush());
    addEventListener("blur", () => this.#flush());
    addEventListener("beforeunload", (event) => {
      this.#flush();
      if (this.#unsaved.size > 0) event.preventDefault();
    });
    watchDrafts((key) => this.#adopt(key));
  }

  /** @returns {File[]} */
  get files() {
    const files = this.#workspace?.files ?? [];
    return files.map((file, index) => ({ ...file, text: this.#editors[index].text }));
  }

  /** @param {Workspace} workspace */
  open(workspace) {
    this.#flush();
    const { files, key } = workspace;
    const texts = this.#unsaved.get(key) ?? loadTexts(workspace);
    this.#workspace = workspace;
    this.#report = null;
    this.#editors = files.map(({ role, name }, index) => {
      const options = { label: `${role}: ${name}`, placeholder: PLACEHOLDERS[role] };
      const editor = new Editor(texts[index], { ...options, onChange: () => this.#edited() });
      Object.assign(editor.root, { id: `file-${index}`, role: "tabpanel", ariaLabel: name });
      return editor;
    });
    const tabOf = (/** @type {File} */ file, /** @type {number} */ index) => {
      const isAlone = files.filter(({ role }) => role === file.role).length === 1;
      const title = isAlone
        ? { grammar: "Grammar", lexicon: "Lexicon" }[file.role]
        : baseName(file);
      const attributes = { role: "tab", title: file.name, "aria-controls": `file-${index}` };
      return element("button", attributes, title, element("span", { class: "badge" }));
    };
    fill(tabs, ...files.map(tabOf));
    fill(byId("editors", HTMLElement), ...this.#editors.map(({ root }) => root));
    this.#turnTo(0);
  }

  /** @param {Report} report */
  show(report) {
    if (JSON.stringify(report) === JSON.stringify(this.#report)) return;
    this.#report = report;
    const badges = tabs.querySelectorAll(".badge");
    this.#workspace?.files.forEach(({ name }, index) => {
      const own = report.diagnostics.filter(({ file }) => file === name);
      const worst = own.filter(({ severity }) => severity === own[0].severity);
      this.#editors[index].mark(own);
      badges[index].className = `badge ${own[0]?.severity ?? ""}`;
      badges[index].textContent = worst.length > 0 ? String(worst.length) : "";
    });
    refill(
      byId("diagnostics", HTMLElement),
      ...report.diagnostics.map((diagnostic) => this.#listItem(diagnostic)),
      report.omitted > 0 && element("li", { class: "hint" }, `and ${grouped(report.omitted)} more`),
    );
    this.#showStatus();
  }

  /** @param {Diagnostic} diagnostic */
  goTo({ file, line, column }) {
    const index = this.files.findIndex(({ name }) => name === file);
    if (index >= 0) this.#turnTo(index);
    this.#editors[this.#index].goTo(line ?? 1, column ?? 1);
  }

  /** @param {Diagnostic} diagnostic */
  #listItem(diagnostic) {
    const { severity, file, line, message, suggestion } = diagnostic;
    const place = [file?.replace(/.*[/\\]/, ""), line].filter(Boolean).join(":");
    const item = button(
      { class: severity, "data-key": place },
      () => this.goTo(diagnostic),
      element("span", { class: "place" }, element("b", {}, severity), ` ${place}`),
      element("span", {}, ...withCode(message)),
      suggestion && element("span", { class: "hint" }, ...withCode(asSentence(suggestion))),
    );
    return element("li", {}, item);
  }

  /** @param {number} index */
  #turnTo(index) {
    this.#index = index;
    showTab(tabs, index);
    this.#showStatus();
  }

  #showStatus() {
    const summary = this.#report?.summary;
    const { name, text } = this.files[this.#index];
    const facts = summary && [
      summary.notations.find(([file]) => file === name)?.[1],
      `start ${summary.starts.join(", ")}`,
      counted(summary.rules, "rule"),
      counted(summary.words, "word"),
    ];
    byId("file-status", HTMLElement).textContent = (facts ?? [name]).filter(Boolean).join(" · ");
    const isEarlier = this.#workspace?.saved !== undefined;
    revert.textContent = isEarlier ? "Discard" : "Revert";
    revert.hidden = !isEarlier && text === this.#workspace?.files[this.#index].text;
    storageNotice.hidden = !this.#unsaved.has(this.#workspace?.key ?? "");
  }

  #edited() {
    this.#saveTimer ||= setTimeout(() => this.#flush(), SAVE_DELAY_MS);
    this.#onChange();
  }

  #flush() {
    if (!this.#saveTimer || !this.#workspace) return;
    clearTimeout(this.#saveTimer);
    this.#saveTimer = 0;
    const texts = this.#editors.map(({ text }) => text);
    if (saveTexts(this.#workspace, texts)) this.#unsaved.delete(this.#workspace.key);
    else this.#unsaved.set(this.#workspace.key, texts);
    this.#showStatus();
    this.onSaved();
  }

  /**
   * Takes over what another tab has typed, which this one would otherwise save over.
   * @param {string} key
   */
  #adopt(key) {
    if (key !== this.#workspace?.key || this.#saveTimer || this.#unsaved.has(key)) return;
    loadTexts(this.#workspace).forEach((text, index) => this.#editors[index].setText(text));
    this.#onChange();
  }

  #revert() {
    if (!this.#workspace) return;
    const { key, saved, files, title } = this.#workspace;
    if (saved === undefined) {
      const { name, text } = files[this.#index];
      if (!confirm(`Drop your edits to ${name}?`)) return;
      this.#editors[this.#index].setText(text);
      this.#editors[this.#index].focus();
      this.#edited();
    } else if (confirm(`Discard these earlier edits to ${title} for good?`)) {
      this.#flush();
      forgetDraft(key);
      this.onSaved();
    }
  }

  /** The browser's own search sees only the lines near those in sight. */
  #listenToFind() {
    const search = (/** @type {"here" | "next" | "previous"} */ which) => {
      const isFound = this.#editors[this.#index].find(find.value, which);
      find.ariaInvalid = String(!isFound && find.value !== "");
    };
    find.addEventListener("input", () => search("here"));
    find.addEventListener("keydown", (event) => {
      if (event.key === "Enter") search(event.shiftKey ? "previous" : "next");
      if (event.key !== "Escape") return;
      event.preventDefault();
      this.#editors[this.#index].focus();
    });
    byId("editors", HTMLElement).addEventListener("keydown", (event) => {
      if (event.key !== "f" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      find.focus();
      find.select();
    });
  }
}
