// One reading as a derivation: a sentential form and a rule for each step.

import { byId, element, fill } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { shortCount } from "./words.js";

/** @import { Derivation, Host, Panel, View } from "./types.js" */

const number = byId("derived-reading", HTMLInputElement);
const direction = byId("direction", HTMLSelectElement);
const steps = byId("derivation-steps", HTMLElement);
const downloads = byId("derivation-downloads", HTMLElement);

/**
 * @param {Host} host
 * @returns {Panel}
 */
export function derivationPanel(host) {
  /** @type {() => View} */
  const view = () => ({
    name: "derivation",
    reading: /^0*[1-9]\d*$/.test(number.value) ? String(BigInt(number.value) - 1n) : "0",
    rightmost: direction.value === "rightmost",
  });
  for (const control of [number, direction]) control.addEventListener("input", host.refresh);
  offerDownloads(downloads, host, ["latex"], "derivation", view);
  return {
    view,
    restart: () => (number.value = "1"),
    show({ derivation, sentence }) {
      const count = sentence?.count ?? "0";
      number.max = count === "infinite" ? "" : count;
      fill(byId("derived-of", HTMLElement), `of ${shortCount(count)}`);
      downloads.hidden = !derivation;
      const none = "A derivation needs a reading. Here there is none.";
      fill(steps, derivation ? table(derivation) : element("p", { class: "hint" }, none));
    },
  };
}

/**
 * In each form, the category that the next step rewrites is marked.
 * @param {Derivation} derivation
 */
function table({ start, steps }) {
  const rows = [{ form: [start], rule: "" }, ...steps].map(({ form, rule }, index) => {
    const symbols = form.flatMap((symbol, place) => [
      element(place === steps[index]?.position ? "mark" : "bdi", {}, symbol),
      " ",
    ]);
    return element(
      "tr",
      {},
      element("td", { class: "hint" }, index > 0 && String(index)),
      element("td", { class: "hint" }, index > 0 && "⇒"),
      element("td", { class: "form" }, ...symbols, form.length === 0 && "ε"),
      element("td", {}, element("code", {}, rule.replace("->", "→"))),
    );
  });
  return element("table", {}, ...rows);
}
