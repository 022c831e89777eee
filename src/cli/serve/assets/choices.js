// The points of choice, and the user's picks among them, which narrow the readings.

import { button, byId, element, refill } from "./dom.js";
import { counted, percent, typeset } from "./words.js";

/** @import { Ambiguity, Choice, Constraint, Side } from "./types.js" */
/** @typedef {{ text: string, isKept: boolean, constraints: Constraint[], meets: boolean }} Pick */

/** The choices past this many sides start folded away, so that the trees stay in sight. */
const MOST_SIDES_AT_FIRST = 5;

const offers = byId("choices", HTMLElement);
const made = byId("narrowing", HTMLElement);

export class Narrowing {
  /** @type {Pick[]} */ picks = [];
  #showsAll = false;
  /** Under a learnt grammar, counts are of hidden categories and say nothing. */
  #showsCounts = true;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /**
   * For another sentence, to which the choices on show do not apply.
   * @param {Pick[]} picks
   */
  startFrom(picks) {
    offers.inert = true;
    this.#list(picks);
  }

  /** @param {Pick[]} picks */
  #list(picks) {
    this.picks = picks;
    const chips = picks.map((pick) => {
      const verb = pick.isKept ? "Kept" : "Rejected";
      const attributes = { class: `pick ${verb.toLowerCase()}`, title: "Take this back" };
      const cross = element("span", { role: "img", "aria-label": "take back" }, "×");
      const others = picks.filter((other) => other !== pick);
      const text = element("span", {}, element("b", {}, `${verb}: `), pick.text);
      return button(attributes, () => this.#change(others), text, cross);
    });
    const clear = button({ class: "quiet" }, () => this.#change([]), "Clear all");
    refill(made, ...chips, picks.length > 1 && clear);
  }

  /** @param {Ambiguity | null} ambiguity */
  offer(ambiguity) {
    const { choices = [], has_more_choices = false } = ambiguity ?? {};
    this.#showsCounts = ambiguity?.best_probability === undefined;
    let rows = 0;
    const leading = choices.filter(
      ({ sides }, index) => (rows += sides.length) <= MOST_SIDES_AT_FIRST || index === 0,
    );
    const folded = choices.length - leading.length;
    const shown = this.#showsAll ? choices : leading;
    const unfold = () => {
      this.#showsAll = !this.#showsAll;
      this.offer(ambiguity);
    };
    const attributes = {
      class: "quiet",
      "data-key": "fold",
      "aria-expanded": String(this.#showsAll),
    };
    const heading = element(
      "header",
      {},
      element("h2", {}, "Points of choice"),
      element("span", { class: "hint" }, has_more_choices ? "More come up as you narrow." : ""),
      folded > 0 &&
        button(attributes, unfold, this.#showsAll ? "Show fewer" : `Show ${folded} more`),
    );
    const list = element("ul", { class: "card" }, ...shown.map((choice) => this.#choice(choice)));
    offers.inert = false;
    refill(offers, ...(choices.length > 0 ? [heading, list] : []));
  }

  /**
   * Keeps or rejects a side that is on show.
   * @param {number} index
   * @param {"keep" | "reject"} verb
   */
  press(index, verb) {
    const control = offers.querySelectorAll(`.side .${verb}`)[index];
    if (control instanceof HTMLElement && !offers.inert && offers.checkVisibility())
      control.click();
  }

  /** @param {Pick[]} picks */
  #change(picks) {
    this.#list(picks);
    this.#onChange();
  }

  /** @param {Choice} choice */
  #choice({ description, sides, has_more_sides }) {
    return element(
      "li",
      { class: "choice" },
      element("p", {}, ...typeset(description)),
      element(
        "ul",
        {},
        ...sides.map((side) => this.#side(description, side)),
        has_more_sides && element("li", { class: "hint" }, "or otherwise"),
      ),
    );
  }

  /**
   * @param {string} subject
   * @param {Side} side
   */
  #side(subject, { description, count, probability, keep, reject }) {
    const text = `${subject} ${description}`.replace(/"([^"]*)"/g, "“$1”");
    /** @type {(verb: string, constraints: Constraint[], meets: boolean) => HTMLElement} */
    const action = (verb, constraints, meets) => {
      const pick = { text, isKept: verb === "Keep", constraints, meets };
      const add = () => {
        const isNew = this.picks.every((other) => JSON.stringify(other) !== JSON.stringify(pick));
        if (isNew) this.#change([...this.picks, pick]);
      };
      const attributes = { class: verb.toLowerCase(), "aria-label": `${verb}: ${text}` };
      return Object.assign(button(attributes, add, verb), { disabled: constraints.length === 0 });
    };
    // A constraint on an empty constituent cannot be turned round.
    const isInvertible = keep.length > 0 && keep.every(({ start, end }) => start < end);
    const rejection = isInvertible ? action("Reject", keep, false) : action("Reject", reject, true);
    return element(
      "li",
      { class: "side" },
      element("span", { class: "wording" }, ...typeset(description)),
      this.#showsCounts && element("span", { class: "hint" }, counted(count, "reading")),
      probability !== undefined && element("span", { class: "share" }, percent(probability)),
      element("span", { class: "actions" }, action("Keep", keep, true), rejection),
    );
  }
}
