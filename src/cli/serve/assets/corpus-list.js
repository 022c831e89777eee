// The corpus's sentences in a list, and what is said of the one on show.

import { plainAdvice } from "./advice.js";
import { button, byId, element, fill, refill } from "./dom.js";
import { grouped } from "./words.js";

/** @import { CorpusEntry, Decision } from "./types.js" */
/** @typedef {keyof typeof STATUSES} Status */

const MOST_ROWS = 200;

export const STATUSES = {
  open: { sign: "○", name: "Undecided", tone: "plain" },
  chosen: { sign: "✓", name: "Tree chosen", tone: "success" },
  no_tree: { sign: "✗", name: "No right tree", tone: "error" },
  look: { sign: "!", name: "Needs another look", tone: "warning" },
};

const REASONS = {
  other_tokens: "the sentence is now cut into other tokens",
  tree_lost: "the grammar no longer gives the chosen tree",
  new_readings: "the choices now leave other readings",
  choices_fail: "the choices no longer leave a reading",
};

export const filter = byId("corpus-filter", HTMLSelectElement);
const list = byId("corpus-list", HTMLElement);

/** @param {Decision} decision */
export const chosenTree = ({ verdict }) => (typeof verdict === "object" ? verdict.chosen : null);

/** @param {CorpusEntry} entry */
export function reasonOf({ standing = "holds" }) {
  if (typeof standing === "object") return `it cannot be replayed: ${standing.problem}`;
  return standing === "holds" ? null : REASONS[standing];
}

/**
 * @param {CorpusEntry} entry
 * @returns {Status}
 */
export function statusOf(entry) {
  const { verdict } = entry.decision;
  if (reasonOf(entry)) return "look";
  return typeof verdict === "object" ? "chosen" : verdict;
}

/** @param {CorpusEntry} entry */
export const isListed = (entry) => filter.value === "all" || statusOf(entry) === filter.value;

/**
 * @param {CorpusEntry[]} entries
 * @param {number} current
 * @param {(index: number) => void} goTo
 */
export function showList(entries, current, goTo) {
  const groups = Object.groupBy(entries, statusOf);
  const count = (/** @type {string} */ status) =>
    (status === "all" ? entries : groups[/** @type {Status} */ (status)])?.length ?? 0;
  for (const option of filter.options) {
    option.text = `${option.text.replace(/ \(.*/, "")} (${grouped(count(option.value))})`;
  }
  const done = grouped(count("chosen") + count("no_tree"));
  fill(byId("corpus-tally", HTMLElement), `${done} of ${grouped(entries.length)}`);
  const looks = count("look");
  const doubts = `${grouped(looks)} ${looks === 1 ? "needs" : "need"} another look`;
  fill(byId("corpus-looks", HTMLElement), looks > 0 && doubts);

  const listed = entries.filter(isListed);
  const place = listed.findLastIndex(({ index }) => index <= current);
  const from = Math.max(0, Math.min(place - MOST_ROWS / 2, listed.length - MOST_ROWS));
  const shown = listed.slice(from, from + MOST_ROWS);
  const more = (/** @type {number} */ rest, /** @type {number} */ next) =>
    rest > 0 &&
    element(
      "li",
      {},
      button(
        { class: "plain" },
        () => goTo(listed[next].index),
        element("span"),
        `${grouped(rest)} more`,
      ),
    );
  refill(
    list,
    more(from, from - 1),
    ...shown.map((entry) => row(entry, entry.index === current, () => goTo(entry.index))),
    more(listed.length - from - shown.length, from + shown.length),
    listed.length === 0 && element("li", { class: "hint" }, "There is no such sentence."),
  );
}

export function revealCurrent() {
  const row = list.querySelector("[aria-current]");
  if (row instanceof HTMLElement) list.scrollTop = row.offsetTop - list.clientHeight / 3;
}

/**
 * @param {CorpusEntry} entry
 * @param {boolean} isCurrent
 * @param {() => void} show
 */
function row(entry, isCurrent, show) {
  const [{ sign, name, tone }, reason] = [STATUSES[statusOf(entry)], reasonOf(entry)];
  const made = button(
    {
      class: tone,
      "data-key": String(entry.index),
      "aria-current": isCurrent ? "true" : undefined,
    },
    show,
    element("span", { class: "sign", role: "img", "aria-label": name }, sign),
    element("bdi", {}, entry.sentence.text),
    element("span", { class: "hint" }, entry.id),
    reason && element("span", { class: "remark" }, plainAdvice(reason)),
  );
  return element("li", {}, made);
}
