// Building the page. Text only ever goes in as text nodes, never as markup.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | undefined>} attributes
 * @param {Child[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, value);
  }
  return fill(made, ...children);
}

/**
 * Replaces an element's children, leaving out the absent ones.
 * @template {Element} Parent
 * @param {Parent} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
  return parent;
}

/**
 * @param {Record<string, string | undefined>} attributes
 * @param {() => void} action
 * @param {Child[]} children
 */
export function button(attributes, action, ...children) {
  const made = element("button", { type: "button", ...attributes }, ...children);
  made.addEventListener("click", action);
  return made;
}

/**
 * An element of index.html.
 * @template {Element} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

/**
 * Rebuilds a part of the page. If the focus was in it, it goes to the element with the same
 * `data-key`, or else to the part itself, so that a keyboard user keeps their place.
 * @param {HTMLElement} part
 * @param {Child[]} children
 */
export function refill(part, ...children) {
  const focused = part.contains(document.activeElement) ? document.activeElement : null;
  fill(part, ...children);
  if (!focused) return;
  const key = CSS.escape(focused.getAttribute("data-key") ?? "");
  const twin = part.querySelector(`[data-key="${key}"]`);
  if (!(twin instanceof HTMLElement)) part.tabIndex = -1;
  (twin instanceof HTMLElement ? twin : part).focus({ preventScroll: true });
}

/**
 * One of the server's pictures, to put in the page.
 * @param {string} svg
 */
export function picture(svg) {
  const parsed = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  const made = document.importNode(parsed, true);
  made.style.setProperty("--width", made.getAttribute("width"));
  return made;
}
