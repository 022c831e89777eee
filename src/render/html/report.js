// Lists the report's sentences a page at a time, and draws a sentence's trees when it is opened.
// The users' text enters the page only as text nodes.

/**
 * @typedef {object} Listing
 * @property {string} id
 * @property {string} text
 * @property {number} length In tokens.
 * @property {"parsed" | "no_parse" | "unknown_words" | "refused"} status
 * @property {string} [count] For people: "1,430", "about 6.8e20" or "infinite".
 * @property {string} [exactCount] Where `count` is rounded.
 * @property {number} [level] Its height in the plot: above 0 where it is ambiguous.
 * @property {string} [probability]
 * @property {string} [pruned] How the forest was pruned, as a sentence.
 * @property {boolean} [hasFragments] Whether what is drawn is a row of fragments, and no parse.
 * @property {string[]} [unknown]
 * @property {string[][]} [suggestions] For each unknown word.
 * @property {[number, number][]} [underlined] Ranges of `text`.
 * @property {string[]} [guessed]
 * @property {string[]} [dropped]
 * @property {string} [reason]
 * @property {string} [expected]
 * @property {boolean} [passed]
 */
/** @typedef {Listing & {source: Element, folded: string}} Sentence */
/**
 * @typedef {object} Drawing
 * @property {string} caption
 * @property {number} width
 * @property {number[]} baselines For each depth. The words stand on the last.
 * @property {number[]} items In preorder, four numbers each: text, depth, x, 2 * role + differs.
 */
/** @typedef {{texts: [string, number][], trees: Drawing[]}} Drawings Texts come with their widths. */
/** @typedef {(sentence: Sentence) => boolean} Test */

const PAGE_SIZE = 50;
/** So few sentences are shown open. */
const FEW = 5;
const ROLES = ["label", "word", "guessed", "empty", "covered"];
/** Where a branch leaves a label and reaches one, from their baselines. */
const BELOW = 7;
const ABOVE = 17;
const STATUS_NAMES = {
  parsed: "parsed",
  no_parse: "no parse",
  unknown_words: "unknown words",
  refused: "refused",
};

/** @type {Record<string, Test>} */
const FILTERS = {
  All: () => true,
  Failed: (sentence) => sentence.passed === false,
  Passed: (sentence) => sentence.passed === true,
  Parsed: (sentence) => sentence.status === "parsed",
  Ambiguous: (sentence) => (sentence.level ?? 0) > 0,
  "No parse": (sentence) => sentence.status === "no_parse",
  "Unknown words": (sentence) => sentence.status === "unknown_words",
  "Guessed words": (sentence) => sentence.guessed !== undefined,
  Refused: (sentence) => sentence.status === "refused",
};

/** @type {Record<string, (sentence: Sentence) => number>} */
const ORDERS = {
  "In input order": () => 0,
  "Failures first": (sentence) => Number(sentence.passed ?? sentence.status === "parsed"),
  "Most readings first": (sentence) => -(sentence.level ?? -1),
  "Shortest first": (sentence) => sentence.length,
  "Longest first": (sentence) => -sentence.length,
};

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 */
function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page lacks #${id}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function html(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function svg(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

/**
 * @param {Drawing} drawing
 * @param {Drawings["texts"]} texts
 */
function drawTree({ caption, width, baselines, items }, texts) {
  const wordLine = baselines[baselines.length - 1];
  const floor = wordLine - ABOVE;
  const picture = svg("svg", { width, height: wordLine + 10, role: "img" });
  picture.append(svg("title", {}, `Parse tree ${caption}`));
  const paths = { stem: "", branch: "", differs: "" };
  /** @type {{x: number, differs: boolean}[]} */
  const ancestors = [];
  for (let at = 0; at < items.length; at += 4) {
    const [textIndex, depth, x, look] = items.slice(at, at + 4);
    const [text, textWidth] = texts[textIndex];
    const [role, differs] = [ROLES[look >> 1], look % 2 === 1];
    const y = role === "label" ? baselines[depth] : wordLine;
    ancestors[depth] = { x, differs };
    if (depth > 0) {
      const parent = ancestors[depth - 1];
      const start = `M${parent.x} ${baselines[depth - 1] + BELOW}`;
      const top = baselines[depth] - ABOVE;
      const isOnlyChild = items[at - 3] === depth - 1 && items[at + 5] !== depth;
      if (role === "covered") {
        const half = textWidth * 0.45;
        paths[differs ? "differs" : "branch"] += `${start}L${x - half} ${floor}H${x + half}Z`;
      } else if (role !== "label" && isOnlyChild) {
        paths.stem += `${start}V${floor}`;
      } else {
        paths[differs || parent.differs ? "differs" : "branch"] += `${start}L${x} ${top}`;
        if (role !== "label") paths.stem += `M${x} ${top}V${floor}`;
      }
    }
    const isMarked = differs && role === "label";
    if (isMarked) {
      picture.append(svg("rect", { x: x - textWidth / 2, y: y - 16, width: textWidth, height: 21, rx: 5 }));
    }
    const className = isMarked ? "label differs" : role.replace("covered", "word");
    picture.append(svg("text", { class: className, x, y }, text));
  }
  for (const [name, d] of Object.entries(paths)) picture.append(svg("path", { class: name, d }));
  return html("figure", "", picture, html("figcaption", "", caption));
}

/** @param {Sentence} sentence */
function outcome({ status, count }) {
  if (status !== "parsed" || count === undefined) return STATUS_NAMES[status];
  return `${count.replace("infinite", "infinitely many")} reading${count === "1" ? "" : "s"}`;
}

/** @param {Sentence} sentence */
function detail(sentence) {
  /** @type {Drawings} */
  const { texts, trees } = JSON.parse((sentence.source.textContent ?? "").split("\n")[1]);
  const { count, expected, reason = "", unknown = [], suggestions = [] } = sentence;
  const isPartial = count !== undefined && count !== trees.length.toLocaleString("en");
  const hints = unknown.map(
    (word, index) => suggestions[index].length > 0 && `Near “${word}”: ${suggestions[index].join(", ")}`,
  );
  const lines = [
    expected && `Expected: ${expected}. Found: ${outcome(sentence)}.`,
    reason,
    ...hints,
    sentence.guessed && `Category guessed: ${sentence.guessed.join(", ")}`,
    sentence.dropped && `Left out: ${sentence.dropped.join(" ")}`,
    sentence.probability && `Probability of the sentence: ${sentence.probability}`,
    sentence.pruned,
    sentence.hasFragments && "This is no parse, but the best row of fragments.",
    sentence.exactCount && `Exactly ${sentence.exactCount} readings.`,
    sentence.status === "parsed" && trees.length === 0 && "No trees were listed.",
    isPartial && trees.length > 0 && `Showing ${trees.length} of ${outcome(sentence)}.`,
  ];
  const paragraphs = lines.flatMap((line) => (line ? [html("p", line === reason ? "" : "muted", line)] : []));
  const row = html("div", "trees");
  for (const tree of trees) row.append(drawTree(tree, texts));
  return html("div", "detail", ...paragraphs, row);
}

/** @param {Sentence} sentence */
function markedText({ text, underlined = [] }) {
  const line = html("bdi", "");
  let done = 0;
  for (const [start, end] of underlined) {
    line.append(text.slice(done, start), html("mark", "", text.slice(start, end)));
    done = end;
  }
  line.append(text.slice(done));
  return html("span", "text", line);
}

/**
 * @param {Sentence} sentence
 * @param {boolean} isOpen
 */
function listRow(sentence, isOpen) {
  const result = html("span", `outcome ${sentence.status}`, outcome(sentence));
  const heading = html("summary", "", html("span", "id", sentence.id), markedText(sentence), result);
  if (sentence.passed !== undefined) {
    const verdict = sentence.passed ? "passed" : "failed";
    // In a test, only the verdict says whether "no parse" is good or bad.
    result.className = "outcome";
    heading.append(html("span", `verdict ${verdict}`, verdict));
  }
  const row = html("details", "", heading);
  row.addEventListener("toggle", () => row.append(detail(sentence)), { once: true });
  row.open = isOpen;
  return row;
}

/** @param {string} text */
function fold(text) {
  return text.normalize().toLowerCase();
}

/** @type {Sentence[]} */
const sentences = Array.from(document.querySelectorAll('script[type="application/x-ndjson"]'), (source) => {
  /** @type {Listing} */
  const listing = JSON.parse((source.textContent ?? "").split("\n", 1)[0]);
  return { ...listing, source, folded: fold(listing.text) };
});
const search = byId("search", HTMLInputElement);
const filter = byId("filter", HTMLSelectElement);
const order = byId("order", HTMLSelectElement);
const page = byId("page", HTMLInputElement);
const previous = byId("previous", HTMLButtonElement);
const next = byId("next", HTMLButtonElement);
const selection = byId("selection", HTMLButtonElement);
const section = byId("sentences", HTMLElement);
/** What a click on a word or in the plot has chosen. */
let isSelected = FILTERS.All;
let matches = sentences;

/** @param {number} wanted */
function showPage(wanted) {
  const pages = Math.max(1, Math.ceil(matches.length / PAGE_SIZE));
  const number = Math.min(Math.max(Math.trunc(wanted) || 1, 1), pages);
  const first = (number - 1) * PAGE_SIZE;
  const rows = matches.slice(first, first + PAGE_SIZE).map((match) => listRow(match, matches.length <= FEW));
  const [from, to, all] = [first + 1, first + rows.length, matches.length].map((n) => n.toLocaleString("en"));
  byId("list", HTMLElement).replaceChildren(...rows);
  byId("range", HTMLElement).textContent = rows.length ? `${from}–${to} of ${all}` : "No sentence matches.";
  byId("pages", HTMLElement).textContent = page.max = String(pages);
  page.value = String(number);
  previous.disabled = number === 1;
  next.disabled = number === pages;
}

function refresh() {
  const query = fold(search.value.trim());
  const key = ORDERS[order.value];
  matches = sentences
    .filter((sentence) => FILTERS[filter.value](sentence) && isSelected(sentence))
    .filter((sentence) => sentence.folded.includes(query) || fold(sentence.id) === query)
    .sort((a, b) => key(a) - key(b));
  showPage(1);
}

/**
 * @param {string} name
 * @param {Test} test
 */
function select(name, test) {
  isSelected = test;
  selection.textContent = `${name} ×`;
  selection.hidden = test === FILTERS.All;
  search.value = "";
  filter.value = "All";
  refresh();
  section.scrollIntoView();
}

/** @param {number} step */
function turn(step) {
  showPage(page.valueAsNumber + step);
  section.scrollIntoView();
}

for (const [name, test] of Object.entries(FILTERS)) {
  const count = sentences.filter(test).length;
  if (count > 0 || name === "All") filter.add(new Option(`${name} (${count.toLocaleString("en")})`, name));
}
for (const name of Object.keys(ORDERS)) order.add(new Option(name));
if (sentences.some(FILTERS.Failed)) order.value = "Failures first";
for (const control of [search, filter, order]) control.addEventListener("input", refresh);
page.addEventListener("change", () => turn(0));
previous.addEventListener("click", () => turn(-1));
next.addEventListener("click", () => turn(1));
selection.addEventListener("click", () => select("", FILTERS.All));
document.addEventListener("click", ({ target }) => {
  const source = target instanceof Element ? target.closest("[data-word], [data-level]") : null;
  if (!(source instanceof HTMLElement || source instanceof SVGElement)) return;
  const { word, length, level } = source.dataset;
  if (word === undefined) {
    select(`One dot at length ${length}`, (it) => String(it.length) === length && String(it.level) === level);
  } else {
    select(`With “${word}”`, ({ unknown = [], guessed = [] }) => [...unknown, ...guessed].includes(word));
  }
});
refresh();

export {};
