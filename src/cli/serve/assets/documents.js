// New, Open, Save, Share, Rename and Delete.

import { decode } from "./api.js";
import { showEditor } from "./appearance.js";
import { EXTENSION, fromText, isBundle, isLink, toLink, toText, unpack } from "./bundle.js";
import { byId } from "./dom.js";
import { saveAs } from "./downloads.js";
import { FRESH, storeState } from "./notebook.js";
import { announce } from "./notices.js";
import { readControls } from "./settings.js";
import { grouped } from "./words.js";

/** @import { Bundle } from "./bundle.js" */
/** @import { File as Text, Host } from "./types.js" */

/** Mail and course pages cut links at about this length. */
const LONG_LINK = 2000;

const chooser = byId("file-chooser", HTMLInputElement);
const naming = byId("naming", HTMLDialogElement);
const name = byId("name", HTMLInputElement);
const sharing = byId("sharing", HTMLDialogElement);
const title = byId("share-title", HTMLInputElement);
const task = byId("share-task", HTMLTextAreaElement);
const link = byId("share-link", HTMLInputElement);
const linkNote = byId("share-note", HTMLElement);

/** @type {(id: string, action: () => unknown) => void} */
const onClick = (id, action) => byId(id, HTMLElement).addEventListener("click", action);

export class Documents {
  #picker;
  #files;
  #host;
  #view;

  /**
   * @param {import("./picker.js").Picker} picker
   * @param {import("./files.js").FilePane} files
   * @param {Host} host
   * @param {() => string} view The tab on show.
   */
  constructor(picker, files, host, view) {
    this.#picker = picker;
    this.#files = files;
    this.#host = host;
    this.#view = view;
    onClick("new", () => this.#new());
    onClick("save", () => download(this.#bundle()));
    onClick("rename", async () => picker.rename(await askName("Rename", picker.chosen.title)));
    onClick("delete", () => {
      const { key, title } = picker.chosen;
      if (!confirm(`Delete “${title}” from this browser for good?`)) return;
      files.forget(key);
      storeState(key, null);
      picker.remove();
    });
    this.#listenToOpening();
    this.#listenToSharing();
  }

  /**
   * Opens the address's link, or else the command line's file.
   * @param {{ name: string, text: string } | null} saved
   */
  async openGiven(saved) {
    if (isLink(location.hash)) await this.#openLink(location.hash);
    else if (saved && !this.#picker.isResumed) {
      await attempt(saved.name, () => this.#openOnce(saved.text));
    }
  }

  async #new() {
    const title = await askName("New grammar", this.#picker.freeTitle("My grammar"));
    if (!title) return;
    this.#add({ title, task: "", view: "readings", learnt: [], files: [], state: FRESH });
    showEditor();
    this.#files.focus();
  }

  /** @param {Bundle} bundle */
  #add({ title, task, view, learnt, files, state }, key = `own:${crypto.randomUUID()}`) {
    storeState(key, state);
    this.#picker.add({ key, title, task, learnt, files });
    this.#host.turnTo(view);
  }

  /**
   * An exercise that is opened again comes with the work done on it since.
   * @param {string} text
   */
  async #openOnce(text) {
    const bundle = fromText(text);
    const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
    const key = `own:${new BigUint64Array(digest)[0].toString(16)}`;
    if (this.#picker.choose(key)) this.#host.turnTo(bundle.view);
    else this.#add(bundle, key);
  }

  /** @param {string} address */
  async #openLink(address) {
    await attempt("The link", async () => this.#openOnce(await unpack(address)));
    history.replaceState(null, "", location.pathname);
  }

  /**
   * Rules make a new grammar. A lexicon or sentences without rules go into the one on show.
   * @param {File[]} opened
   */
  async #openFiles(opened) {
    /** @type {Text[]} */
    const files = [];
    for (const file of opened) {
      await attempt(file.name, async () => {
        const text = await decode(file);
        if (isBundle(text) || file.name.endsWith(`.${EXTENSION}`)) this.#add(fromText(text));
        else files.push({ role: roleOf(file.name, text), name: file.name, text });
      });
    }
    const title = files.find(({ role }) => role === "grammar")?.name.replace(/(?<=.)\.\w+$/, "");
    if (title) this.#add({ title, task: "", view: this.#view(), learnt: [], files, state: FRESH });
    else files.forEach((file) => this.#files.take(file));
    if (files.length > 0) showEditor();
  }

  #listenToOpening() {
    onClick("open", () => chooser.click());
    chooser.addEventListener("change", () => {
      void this.#openFiles([...(chooser.files ?? [])]);
      chooser.value = "";
    });
    const hasFiles = (/** @type {DragEvent} */ event) =>
      event.dataTransfer?.types.includes("Files") ?? false;
    const showTarget = (/** @type {boolean} */ isOn) =>
      document.body.classList.toggle("dropping", isOn);
    addEventListener("dragover", (event) => showTarget(hasFiles(event)) && event.preventDefault());
    addEventListener("dragleave", ({ relatedTarget }) => relatedTarget ?? showTarget(false));
    addEventListener("drop", (event) => {
      showTarget(false);
      if (!hasFiles(event)) return;
      event.preventDefault();
      void this.#openFiles([...(event.dataTransfer?.files ?? [])]);
    });
    addEventListener("hashchange", () => isLink(location.hash) && this.#openLink(location.hash));
    // A link has its maker's port, which need not be this workbench's.
    byId("sentence", HTMLElement).addEventListener("paste", (event) => {
      const text = event.clipboardData?.getData("text") ?? "";
      if (!isLink(text)) return;
      event.preventDefault();
      void this.#openLink(text);
    });
  }

  #listenToSharing() {
    // The teacher's own picks and answers stay out of it.
    const exercise = () => {
      const { state, ...rest } = this.#bundle();
      const own = { title: title.value.trim() || rest.title, task: task.value.trim() };
      return { ...rest, ...own, state: { ...state, notes: [], conversion: "" } };
    };
    let latest = 0;
    const update = async () => {
      const turn = ++latest;
      link.value = "";
      const made = await toLink(exercise());
      if (turn !== latest) return;
      link.value = made;
      const isLong = made.length > LONG_LINK;
      linkNote.textContent = isLong
        ? `At ${grouped(made.length)} characters the link may be cut in a mail. Send the file.`
        : "";
    };
    onClick("share", () => {
      title.value = this.#picker.chosen.title;
      task.value = this.#picker.chosen.task ?? "";
      sharing.showModal();
      return update();
    });
    sharing.addEventListener("input", update);
    onClick("share-file", () => download(exercise()));
    onClick("share-copy", async () => {
      await update();
      link.select();
      linkNote.textContent = await navigator.clipboard.writeText(link.value).then(
        () => `Copied. ${linkNote.textContent}`,
        () => "The browser would not copy it. It is selected, for you to copy.",
      );
    });
  }

  /** @returns {Bundle} */
  #bundle() {
    const { title, task = "", learnt = [], controls: given } = this.#picker.chosen;
    // A saved example goes on guessing, or not, as it does now.
    const guess = byId("guess", HTMLInputElement).checked;
    const controls = { ...given, ...readControls() };
    const now = { sentence: this.#host.sentence(), guess, controls };
    const state = { ...this.#host.notebook.state, ...now };
    // The folders of one computer are no business of another's.
    const short = this.#files.files.map((one) => ({
      ...one,
      name: one.name.replace(/.*[/\\]/, ""),
    }));
    const files = short.map((file, index) => {
      const isFirst = short.findIndex(({ name }) => name === file.name) === index;
      return isFirst ? file : { ...file, name: `${index + 1}-${file.name}` };
    });
    return { title, task, view: this.#view(), learnt, files, state };
  }
}

/** @param {Bundle} bundle */
function download(bundle) {
  saveAs(`${bundle.title}.${EXTENSION}`, new Blob([toText(bundle)]));
}

/**
 * @param {string} what
 * @param {() => Promise<void>} open
 */
async function attempt(what, open) {
  await open().catch((error) => announce(`${what} cannot be opened: ${error.message}.`));
}

/**
 * @param {string} name
 * @param {string} text
 * @returns {Text["role"]}
 */
function roleOf(name, text) {
  if (/\.([pf]?cfg|e?bnf|gr|grammar|jff|pl|dcg)$/i.test(name)) return "grammar";
  if (/\.lex(icon)?$/i.test(name)) return "lexicon";
  if (/\.[ct]sv$/i.test(name)) {
    return /^.*\b(sentence|judge?ment|good)/i.test(text) ? "sentences" : "lexicon";
  }
  if (/->|→|::=/.test(text)) return "grammar";
  return /lex|words/i.test(name) ? "lexicon" : "sentences";
}

/**
 * Gives "" if the user cancels.
 * @param {string} heading
 * @param {string} suggestion
 * @returns {Promise<string>}
 */
function askName(heading, suggestion) {
  byId("naming-heading", HTMLElement).textContent = heading;
  [name.value, naming.returnValue] = [suggestion, ""];
  naming.showModal();
  name.select();
  return new Promise((resolve) => {
    const finish = () => resolve(naming.returnValue === "ok" ? name.value.trim() : "");
    naming.addEventListener("close", finish, { once: true });
  });
}
