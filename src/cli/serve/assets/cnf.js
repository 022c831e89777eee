// The conversion to Chomsky normal form, a card for each step.

import { advice } from "./advice.js";
import { CnfPractice } from "./cnf-practice.js";
import { byId, element, fill } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { asSentence, counted, grouped } from "./words.js";

/** @import { Host, Listed, Panel, Rule, Stage, View } from "./types.js" */

const order = byId("cnf-order", HTMLSelectElement);
const keepsUseless = byId("cnf-useless", HTMLInputElement);

/** The conversion that the controls ask for. The table in CNF follows it too. */
export function chosenConversion() {
  const keep_useless = keepsUseless.checked;
  // The option leaves out only a last USELESS, and Linz has one in the middle.
  const steps = keep_useless && order.value === "linz" ? "del,unit,term,bin" : order.value;
  return { order: steps, keep_useless };
}

/**
 * @param {Host} host
 * @returns {Panel}
 */
export function cnfPanel(host) {
  const practising = byId("cnf-practice", HTMLInputElement);
  const stages = byId("stages", HTMLElement);
  const downloads = byId("cnf-downloads", HTMLElement);
  const practice = new CnfPractice(host);
  /** @type {() => View} */
  const view = () => ({
    name: "cnf",
    ...chosenConversion(),
    practice: practising.checked ? practice.attempt : null,
  });

  for (const control of [order, keepsUseless, practising]) {
    control.addEventListener("change", host.refresh);
  }
  offerDownloads(downloads, host, ["grammar", "latex"], "cnf", view);
  return {
    view,
    open: () => practice.open(),
    show({ cnf, cnf_practice }) {
      downloads.hidden = !cnf;
      if (cnf_practice) practice.show(cnf_practice);
      if (!cnf) {
        fill(stages);
        return;
      }
      fill(
        stages,
        card("Input", cnf.input, []),
        ...cnf.steps.map((stage, index) => card(`${index + 1}. ${stage.step}`, stage, [])),
        card("Result", cnf.result, cnf.notes),
      );
    },
  };
}

/**
 * @param {string} title
 * @param {Stage} stage
 * @param {string[]} notes
 */
function card(title, stage, notes) {
  const { step, purpose, added, removed, size, rules } = stage;
  const isIdle = step !== null && added + removed === 0;
  const pairs = stage.unit_pairs && {
    ...stage.unit_pairs,
    items: stage.unit_pairs.items.map((pair) => `(${pair.join(",\u00a0")})`),
  };
  return element(
    "section",
    { class: `card stage ${step ? "step" : ""}` },
    element(
      "header",
      {},
      element("h2", {}, title),
      added > 0 && element("span", { class: "added" }, `+${grouped(added)}`),
      removed > 0 && element("span", { class: "removed" }, `−${grouped(removed)}`),
      element(
        "span",
        { class: "hint" },
        `${counted(size.rules, "rule")}, size ${grouped(size.symbols)}`,
      ),
    ),
    ...[purpose, ...stage.remarks, ...notes, isIdle && "nothing changes"].map(
      (text) => text && element("p", { class: "hint" }, ...advice(asSentence(text))),
    ),
    set("Nullable", stage.nullable),
    set("Unit pairs", pairs),
    set("Unproductive", stage.unproductive),
    set("Unreachable", stage.unreachable),
    !isIdle && element("ul", { class: "rules" }, ...rules.items.map(ruleLine)),
    !isIdle && element("p", { class: "hint" }, remainder(rules)),
  );
}

/**
 * @param {string} name
 * @param {Listed<string> | undefined} members
 */
function set(name, members) {
  if (!members) return null;
  const list = members.items.join(", ") || "none";
  return element(
    "p",
    { class: "set" },
    element("b", {}, `${name}: `),
    `${list} ${remainder(members)}`,
  );
}

/** @param {Listed<unknown>} list */
function remainder({ items, total }) {
  if (total === items.length) return "";
  return total === null ? "and more" : `and ${grouped(total - items.length)} more`;
}

/** @param {Rule} rule */
function ruleLine({ lhs, rhs, weight, change }) {
  const text = `${lhs} → ${rhs.join(" ") || "ε"}`;
  const tag = /** @type {const} */ ({ kept: "span", added: "ins", removed: "del" })[change];
  const shown = weight !== undefined && ` [${Number(weight.toPrecision(3))}]`;
  return element(
    "li",
    { class: change },
    element(tag, {}, text),
    shown && element("span", { class: "hint" }, shown),
  );
}
