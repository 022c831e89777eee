// An editor for a student's own Chomsky normal form, and the first mistake in it.

import { byId, fill } from "./dom.js";
import { Editor } from "./editor.js";
import { feedback } from "./notices.js";
import { asSentence, counted } from "./words.js";

/** @import { Answer, Host } from "./types.js" */

const ignoresEmpty = byId("cnf-ignore-empty", HTMLInputElement);

export class CnfPractice {
  /**
   * By grammar, so that undo outlives a change of grammar.
   * @type {Map<string, Editor>}
   */
  #editors = new Map();
  /** @type {Editor | undefined} */ #editor;
  #host;

  /** @param {Host} host */
  constructor(host) {
    this.#host = host;
    ignoresEmpty.addEventListener("change", host.refresh);
  }

  get attempt() {
    return { text: this.#editor?.text ?? "", ignore_empty: ignoresEmpty.checked };
  }

  open() {
    const { notebook, refresh } = this.#host;
    const onChange = () => {
      notebook.conversion = this.attempt.text;
      refresh();
    };
    const options = { label: "Your conversion", placeholder: "S -> A B\nA -> 'a'", onChange };
    this.#editor = this.#editors.get(notebook.key) ?? new Editor(notebook.conversion, options);
    this.#editors.set(notebook.key, this.#editor);
    fill(byId("cnf-editor", HTMLElement), this.#editor.root);
  }

  /** @param {NonNullable<Answer["cnf_practice"]>} result */
  show(result) {
    const line = result.feedback?.mistake?.line;
    const faulty = line ? [{ severity: "error", line, message: "" }] : [];
    const own = result.diagnostics.filter(({ file }) => file === "your answer");
    this.#editor?.mark([...faulty, ...own]);
    fill(byId("cnf-feedback", HTMLElement), verdict(result));
  }
}

/** @param {NonNullable<Answer["cnf_practice"]>} result */
function verdict({ diagnostics: [error], feedback: result }) {
  if (!result && error) {
    const reasons = [error.message, error.suggestion].flatMap((one) => (one ? [one] : []));
    return feedback("error", "Your grammar cannot be read.", reasons.map(asSentence));
  }
  if (!result) {
    const how = "New categories may have any names, and the steps may come in any order.";
    return feedback("note", "Write the grammar in Chomsky normal form.", [how]);
  }
  const { mistake, is_equivalent, searched_length: length } = result;
  if (mistake) return feedback("error", mistake.message, mistake.reasons);
  const inForm = "Your grammar is in Chomsky normal form.";
  if (is_equivalent) return feedback("success", inForm, ["It has the original’s sentences."]);
  if (length === null) return feedback("note", inForm, ["It is too large to be compared."]);
  const agrees = `It agrees with the original on every sentence of up to ${counted(length, "token")}.`;
  return feedback("success", inForm, [agrees]);
}
