// The readings, a page at a time. Their numbers are BigInts: there can be 10^100 of them.

import { byId, element, fill, picture, refill } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { showRejection } from "./rejection.js";
import { counted, grouped, percent, scientific, shortCount } from "./words.js";

/** @import { Answer, Host, Panel, Reading, Readings, View } from "./types.js" */

const PAGE_SIZE = 6;
const STRIDE = BigInt(PAGE_SIZE);
/** @type {import("./downloads.js").Kind[]} */
const KINDS = ["svg", "png", "dot", "latex"];

const jump = byId("first-reading", HTMLInputElement);
const order = byId("order", HTMLSelectElement);
const triangles = byId("triangles", HTMLInputElement);
const trees = byId("trees", HTMLElement);
const note = byId("readings-note", HTMLElement);
const pageDownloads = byId("readings-downloads", HTMLElement);

/**
 * @param {Host} host
 * @returns {Panel}
 */
export function readingsPanel(host) {
  let first = 0n;
  /** How many readings can be reached. */
  let reach = 0n;
  let isInfinite = false;
  /** Whether the order was changed for the user, to reach a reading. */
  let isReordered = false;

  /** @type {(from: bigint, size: number) => View} */
  const pageAt = (from, size) => ({
    name: "readings",
    first: String(from),
    size,
    ranked: order.value === "ranked",
    triangles: triangles.value.split(/[\s,]+/).filter(Boolean),
  });
  const turnTo = (/** @type {bigint} */ index) => {
    if (index >= reach) index = reach - 1n;
    first = index < 0n ? 0n : index;
    showTurns();
    host.refresh();
  };
  const lastPage = () => ((reach - 1n) / STRIDE) * STRIDE;
  const hasNext = () => first + STRIDE < reach;
  const turns = [
    { id: "first-page", target: () => 0n, applies: () => first > 0n },
    { id: "previous-page", target: () => first - STRIDE, applies: () => first > 0n },
    { id: "next-page", target: () => first + STRIDE, applies: hasNext },
    { id: "last-page", target: lastPage, applies: () => hasNext() && !isInfinite },
  ];
  const showTurns = () => {
    for (const { id, applies } of turns) byId(id, HTMLElement).ariaDisabled = String(!applies());
  };
  for (const { id, target, applies } of turns) {
    byId(id, HTMLElement).addEventListener("click", () => applies() && turnTo(target()));
  }
  jump.addEventListener("change", () => {
    const digits = jump.value.replace(/[\s,_]/g, "");
    turnTo(/^\d+$/.test(digits) ? BigInt(digits) - 1n : first);
  });
  order.addEventListener("change", () => {
    isReordered = false;
    turnTo(0n);
  });
  triangles.addEventListener("input", host.refresh);
  offerDownloads(pageDownloads, host, KINDS, "readings", () => pageAt(first, PAGE_SIZE));

  /**
   * @param {Reading} reading
   * @param {number} place On the page.
   */
  function card({ svg, nodes, probability, share }, place) {
    const index = first + BigInt(place);
    const name = `reading-${String(index + 1n).slice(-20)}`;
    const downloads = element("div", { class: "downloads" });
    const tooLarge = `A tree of ${counted(nodes, "node")} is too large to show. It can be downloaded.`;
    const drawing = svg === null ? null : picture(svg);
    const figure = element(
      "figure",
      { class: "card" },
      element(
        "figcaption",
        {},
        element("b", { title: grouped(index + 1n) }, ordinal(index + 1n)),
        probability !== null &&
          element("span", { class: "hint" }, `p = ${scientific(probability)}`),
        share !== null &&
          element(
            "span",
            { class: "share", title: "of the sentence’s probability" },
            percent(share),
          ),
        offerDownloads(downloads, host, KINDS, name, () => pageAt(index, 1)),
      ),
      element("div", { class: "picture" }, drawing ?? element("p", { class: "hint" }, tooLarge)),
    );
    for (const side of ["width", "height"]) {
      figure.style.setProperty(`--${side}`, drawing?.getAttribute(side) ?? "0");
    }
    return figure;
  }

  /**
   * @param {Readings} page
   * @param {string} count
   * @param {string | undefined} cycle
   */
  function showPage(page, count, cycle) {
    isInfinite = count === "infinite";
    first = BigInt(page.first);
    reach = BigInt(isInfinite ? page.max_rank : count);
    if (page.weighted && !page.ranked && order.value === "ranked") {
      order.value = "numbered";
      isReordered = true;
    }
    order.hidden = !page.weighted || isInfinite || reach < 2n;
    pageDownloads.hidden = reach < 2n;
    byId("pager", HTMLElement).hidden = reach <= STRIDE;
    jump.value = String(first + 1n);
    jump.style.setProperty("--digits", String(jump.value.length));
    const last = ordinal(first + BigInt(page.trees.length));
    byId("page-range", HTMLElement).textContent = `to ${last} of ${shortCount(count)}`;
    showTurns();
    const limit = grouped(page.max_rank);
    fill(
      note,
      isInfinite &&
        `The cycle ${cycle ?? "in the grammar"} gives readings without end. The first ${limit} can be shown.`,
      isReordered &&
        `Only the first ${limit} readings are ranked, so these are in the order of their splits.`,
    );
    refill(trees, ...page.trees.map(card));
  }

  return {
    view: () => pageAt(first, PAGE_SIZE),
    restart() {
      first = 0n;
      if (isReordered) order.value = "ranked";
      isReordered = false;
    },
    /** @param {Answer} answer */
    show(answer) {
      const { readings, sentence } = answer;
      byId("readings-tools", HTMLElement).hidden = !readings;
      showRejection(answer, host);
      host.narrowing.offer(answer.ambiguity);
      if (readings && sentence) showPage(readings, sentence.count, answer.ambiguity?.cycle);
      else for (const part of [note, trees]) refill(part);
    },
  };
}

/**
 * A reading's number. Neighbours differ at the end, so that is what a long one keeps.
 * @param {bigint} number
 */
function ordinal(number) {
  const text = grouped(number);
  return text.length > 19 ? `…${text.slice(-11)}` : text;
}
