// The pane of editors: a tab for each file, its errors, and keeping the edits.

import { advice } from "./advice.js";
import { button, byId, element, fill, refill } from "./dom.js";
import { saveAs } from "./downloads.js";
import { Editor } from "./editor.js";
import { editedKeys, loadTexts, saveTexts, watchDrafts } from "./store.js";
import { listenToTabs, showTab } from "./tabs.js";
import { asSentence, counted, grouped } from "./words.js";

/** @import { Diagnostic, File, Mark, Report, Workspace } from "./types.js" */

const SAVE_DELAY_MS = 400;
const PLACEHOLDERS = {
  grammar: "S -> NP VP\nNP -> 'Kim' | 'Lee'\nVP -> 'left'",
  lexicon: "word,category\nsnow,N\nfalls,V",
  sentences: "Kim left\n* left Kim\n2 : a sentence with two readings",
};
const TITLES = { grammar: "Grammar", lexicon: "Lexicon", sentences: "Sentences" };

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
  /**
   * The editors of each grammar that has been open, which hold its history for undo.
   * @type {Map<string, { workspace: Workspace, editors: Editor[] }>}
   */
  #opened = new Map();
  /** @type {Report | null} */ #report = null;
  /**
   * The grammars whose edits the browser would not keep.
   * @type {Set<string>}
   */
  #unsaved = new Set();
  #index = 0;
  #saveTimer = 0;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    listenToTabs(tabs, (index) => this.#turnTo(index));
    revert.addEventListener("click", () => this.#revert());
    byId("download", HTMLElement).addEventListener("click", () => {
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

  /** Whether nothing is written yet. */
  get isBlank() {
    const isBlank = (/** @type {File} */ { role, text }) => role === "sentences" || !text.trim();
    return !this.#workspace?.learnt?.length && this.files.every(isBlank);
  }

  get hasOtherRules() {
    const isEdited = (/** @type {File} */ { role, text }, /** @type {number} */ index) =>
      role === "grammar" && text !== this.#editors[index].text;
    return this.#workspace?.files.some(isEdited) ?? false;
  }

  /** @param {Workspace} workspace */
  open(workspace) {
    this.#flush();
    const { files, key } = workspace;
    this.#workspace = workspace;
    this.#report = null;
    this.#editors = this.#opened.get(key)?.editors ?? this.#makeEditors(workspace);
    this.#opened.set(key, { workspace, editors: this.#editors });
    if (workspace.isOwn && !editedKeys().includes(key)) this.#unsaved.add(key);
    byId("learnt-notice", HTMLElement).hidden = !workspace.learnt?.length;
    const tabOf = (/** @type {File} */ file, /** @type {number} */ index) => {
      const isAlone = files.filter(({ role }) => role === file.role).length === 1;
      const title = isAlone ? TITLES[file.role] : baseName(file);
      const attributes = { role: "tab", title: file.name, "aria-controls": `file-${index}` };
      return element("button", attributes, title, element("span", { class: "badge" }));
    };
    fill(tabs, ...files.map(tabOf));
    fill(byId("editors", HTMLElement), ...this.#editors.map(({ root }) => root));
    this.#turnTo(0);
  }

  /** @param {Workspace} workspace */
  #makeEditors(workspace) {
    return loadTexts(workspace).map((text, index) => {
      const { role, name } = workspace.files[index];
      const options = { label: `${role}: ${name}`, placeholder: PLACEHOLDERS[role] };
      const editor = new Editor(text, { ...options, onChange: () => this.#edited() });
      Object.assign(editor.root, { id: `file-${index}`, role: "tabpanel", ariaLabel: name });
      return editor;
    });
  }

  /** @param {string} key A grammar that is being deleted. */
  forget(key) {
    this.#flush();
    this.#opened.delete(key);
    this.#unsaved.delete(key);
  }

  focus() {
    this.#editors[this.#index].focus();
  }

  /**
   * Puts a file's text in place of the one in its role, as an edit that can be undone.
   * @param {File} file
   */
  take({ role, text }) {
    this.#turnTo(this.files.findLastIndex((file) => file.role === role));
    this.#editors[this.#index].setText(text);
    this.#edited();
  }

  /** @param {(lines: string[]) => string[]} change */
  changeSentences(change) {
    const editor = this.#editors[this.#editors.length - 1];
    const lines = editor.text.trim() ? editor.text.trimEnd().split("\n") : [];
    editor.setText(`${change(lines).join("\n")}\n`);
    this.#edited();
  }

  /** @param {(Mark & { file: string })[]} marks */
  markSentences(marks) {
    this.files.forEach(({ role, name }, index) => {
      if (role === "sentences")
        this.#editors[index].mark(marks.filter(({ file }) => file === name));
    });
  }

  /** @param {Report} report */
  show(report) {
    if (JSON.stringify(report) === JSON.stringify(this.#report)) return;
    this.#report = report;
    const badges = tabs.querySelectorAll(".badge");
    this.#workspace?.files.forEach(({ role, name }, index) => {
      if (role === "sentences") return;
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

  /** @param {import("./types.js").Place} place */
  goTo({ file, line, column }) {
    const index = this.files.findIndex(({ name }) => name === file);
    if (index >= 0) this.#turnTo(index);
    this.#editors[this.#index].goTo(line ?? 1, column ?? 1);
  }

  /** @param {Diagnostic} diagnostic */
  #listItem(diagnostic) {
    const { severity, file, line, message, suggestion } = diagnostic;
    const place = [file?.replace(/.*[/\\]/, ""), line].filter(Boolean).join(":");
    const heading = [element("b", {}, severity), ` ${place}`];
    const item = element(
      "li",
      { class: severity },
      button({ class: "place", "data-key": place }, () => this.goTo(diagnostic), ...heading),
      element("span", {}, ...advice(message)),
      suggestion && element("span", { class: "hint" }, ...advice(asSentence(suggestion))),
    );
    return item;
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
      `start ${summary.starts.join(", ")}`,
      counted(summary.rules, "rule"),
      counted(summary.words, "word"),
      summary.notations.find(([file]) => file === name)?.[1],
    ];
    const status = byId("file-status", HTMLElement);
    status.title = status.textContent = (facts ?? [name]).filter(Boolean).join(" · ");
    const hasOriginal = this.#workspace?.saved === undefined;
    revert.hidden = !hasOriginal || text === this.#workspace?.files[this.#index].text;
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
    else this.#unsaved.add(this.#workspace.key);
    this.#showStatus();
    this.onSaved();
  }

  /**
   * Takes over what another tab has typed, which this one would otherwise save over.
   * @param {string} key
   */
  #adopt(key) {
    const [opened, isOnShow] = [this.#opened.get(key), key === this.#workspace?.key];
    if (!opened || (isOnShow && this.#saveTimer) || this.#unsaved.has(key)) return;
    // What has no original to go back to stays as it is when another tab deletes it.
    if (opened.workspace.saved !== undefined && !editedKeys().includes(key)) return;
    loadTexts(opened.workspace).forEach((text, index) => opened.editors[index].setText(text));
    if (isOnShow) this.#onChange();
  }

  #revert() {
    const { name, text } = this.#workspace?.files[this.#index] ?? {};
    if (text === undefined || !confirm(`Drop your edits to ${name}?`)) return;
    this.#editors[this.#index].setText(text);
    this.focus();
    this.#edited();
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
