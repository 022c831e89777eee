// A row of tabs that works by arrow keys, as the WAI-ARIA pattern asks.

/** @param {HTMLElement} list */
const tabsOf = (list) => [...list.querySelectorAll("button")];

/**
 * @param {HTMLElement} list Holds buttons with the role `tab`.
 * @param {(index: number) => void} onPick
 */
export function listenToTabs(list, onPick) {
  list.addEventListener("click", (event) => {
    const index = tabsOf(list).findIndex((tab) => event.composedPath().includes(tab));
    if (index >= 0) onPick(index);
  });
  list.addEventListener("keydown", (event) => {
    const tabs = tabsOf(list);
    const now = tabs.findIndex((tab) => tab === event.target);
    /** @type {Record<string, number | undefined>} */
    const moves = { ArrowLeft: now - 1, ArrowRight: now + 1, Home: 0, End: -1 };
    const move = moves[event.key];
    if (move === undefined || event.altKey) return;
    event.preventDefault();
    const index = (move + tabs.length) % tabs.length;
    onPick(index);
    tabs[index].focus();
  });
}

/**
 * @param {HTMLElement} list
 * @param {number} chosen
 */
export function showTab(list, chosen) {
  tabsOf(list).forEach((tab, index) => {
    tab.ariaSelected = String(index === chosen);
    tab.tabIndex = index === chosen ? 0 : -1;
    const panel = document.getElementById(tab.getAttribute("aria-controls") ?? "");
    if (panel) panel.hidden = index !== chosen;
  });
}
