// The readings, a page at a time. Their numbers are BigInts: there can be 10^100 of them.

import { button, byId, element, fill, picture, refill } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { fitCards, onResize } from "./fit.js";
import { feedback } from "./notices.js";
import { showRejection } from "./rejection.js";
import { counted, grouped, percent, scientific, shortCount } from "./words.js";

/** @import { Answer, Drawing, Host, Panel, Reading, Readings, View } from "./types.js" */

const PAGE_SIZE = 6;
const STRIDE = BigInt(PAGE_SIZE);
/** @type {import("./downloads.js").Kind[]} */
const KINDS = ["svg", "png", "dot", "latex"];

const jump = byId("first-reading", HTMLInputElement);
const order = byId("order", HTMLSelectElement);
const triangles = byId("triangles", HTMLInputElement);
const features = byId("features", HTMLInputElement);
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
    features: features.checked ? null : [],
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
  for (const control of [triangles, features]) control.addEventListener("input", host.refresh);
  onResize(() => fitCards(trees));
  offerDownloads(pageDownloads, host, KINDS, "readings", () => pageAt(first, PAGE_SIZE));

  /**
   * @param {Reading} reading
   * @param {number} place On the page.
   */
  function card(reading, place) {
    const { bracket, probability, share } = reading;
    const [index, corpus] = [first + BigInt(place), host.corpus()];
    const isChosen = corpus?.chosen === bracket;
    const choice = {
      class: "choose",
      "aria-pressed": String(isChosen),
      "data-key": `tree-${place}`,
    };
    return figure(
      reading,
      `reading-${String(index + 1n).slice(-20)}`,
      () => pageAt(index, 1),
      element("b", { title: grouped(index + 1n) }, ordinal(index + 1n)),
      corpus && button(choice, () => corpus.choose(bracket), isChosen ? "✓ Chosen" : "Choose"),
      share !== null &&
        element(
          "span",
          { class: "share", title: `of the sentence’s probability; p = ${probability}` },
          percent(share),
        ),
      probability !== null && element("span", { class: "hint" }, `p = ${scientific(probability)}`),
    );
  }

  /**
   * @param {{ svg: string | null, nodes: number }} tree
   * @param {string} name Of its files.
   * @param {() => View} view
   * @param {import("./dom.js").Child[]} caption
   */
  function figure({ svg, nodes }, name, view, ...caption) {
    const downloads = element("div", { class: "downloads" });
    const tooLarge = `A tree of ${counted(nodes, "node")} is too large to show. It can be downloaded.`;
    const drawing = svg === null ? element("p", { class: "hint" }, tooLarge) : picture(svg);
    const made = element(
      "figure",
      { class: "card" },
      element("figcaption", {}, ...caption, offerDownloads(downloads, host, KINDS, name, view)),
      element("div", { class: "picture" }, drawing),
    );
    made.style.setProperty("--height", drawing.getAttribute("height") ?? "0");
    return made;
  }

  /** @param {Drawing} drawing */
  function showDrawing(drawing) {
    const faults = drawing.check?.faults ?? [];
    fill(note, ...faults.map(({ message, hints }) => feedback("error", message, hints)));
    const marks = "NP_i is a subscript, [^NP the dog] a triangle, and t_i a trace with an arrow.";
    const caption = [element("b", {}, "Your tree"), element("span", { class: "hint" }, marks)];
    refill(
      trees,
      figure(drawing, "tree", () => pageAt(0n, 1), ...caption),
    );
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
      const { readings, sentence, drawing, grammar } = answer;
      byId("features-switch", HTMLElement).hidden = !grammar.summary?.has_features;
      byId("readings-tools", HTMLElement).hidden = !readings;
      showRejection(answer, host);
      host.narrowing.offer(answer.ambiguity);
      if (readings && sentence) showPage(readings, sentence.count, answer.ambiguity?.cycle);
      else if (drawing) showDrawing(drawing);
      else for (const part of [note, trees]) refill(part);
      fitCards(trees);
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
