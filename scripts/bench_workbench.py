#!/usr/bin/env python3
"""Time the workbench under the built-in grammar, in its own page and through its own server.

Fails if the request for a 15-word sentence takes 50 ms or more under any tab. Give it a release
build. "echo" is until the typing shows, and "whole" until the answer is laid out.
"""

import argparse
import statistics
import sys
from pathlib import Path

from playwright.sync_api import Page

from workbench import chromium, server, turn_to, visit

LIMIT_MS = 50
ROUNDS = 9
# The third has no parse. They take turns, so that none is the server's last, which it keeps.
SENTENCES = [
    "the old man saw a young woman with a telescope on the hill last night",
    "she said that the children who live near the river would visit us on Sunday",
    "I put the books and the papers on the table in the room by the",
    "we watched the boats with the lights on the water from the house in town",
]

# Arms a clock that runs from the next input event until its answer is laid out.
CLOCK = """() => {
  performance.clearResourceTimings();
  window.timing = new Promise((resolve) => {
    const work = document.getElementById("work");
    let start, echo;
    addEventListener("input", (event) => (start = event.timeStamp), { capture: true, once: true });
    addEventListener("input", () => {
      work.offsetHeight;
      echo = performance.now() - start;
    }, { once: true });
    new MutationObserver((_, observer) => {
      if (work.ariaBusy === "true") return;
      observer.disconnect();
      work.offsetHeight;
      const whole = performance.now() - start;
      new PerformanceObserver((list, observer) => {
        observer.disconnect();
        resolve([echo, list.getEntries().at(-1).duration, whole]);
      }).observe({ type: "resource", buffered: true });
    }).observe(work, { attributeFilter: ["aria-busy"] });
  });
}"""


def timed(page: Page, text: str) -> list[float]:
    """Enters text, and gives the milliseconds of its echo, of the request, and of the whole."""
    page.evaluate(CLOCK)
    page.keyboard.insert_text(text)
    times: list[float] = page.evaluate("window.timing")
    if problem := page.text_content("#notices"):
        sys.exit(f"the page gave no answer: {problem}")
    return times


def report(name: str, runs: list[list[float]]) -> float:
    echo, request, whole = (statistics.median(column) for column in zip(*runs, strict=True))
    print(f"{name:44}{echo:7.1f}{request:9.1f}{whole:7.1f}")
    return float(request)


def time_sentences(page: Page, tab: str) -> float:
    """Reports each sentence under a tab, and gives the time of the slowest request."""
    turn_to(page, tab)
    runs: dict[str, list[list[float]]] = {sentence: [] for sentence in SENTENCES}
    summaries = {}
    for sentence in SENTENCES * ROUNDS:
        page.locator("#sentence").select_text()
        runs[sentence].append(timed(page, sentence))
        summaries[sentence] = page.locator("#summary > :first-child").inner_text()
    return max(report(f"{tab}: {summaries[one]}", runs[one]) for one in SENTENCES)


def time_lexicon_edits(page: Page) -> None:
    turn_to(page, "Readings")
    turn_to(page, "Lexicon")
    page.fill("#find", "telescope,")
    page.keyboard.press("Escape")
    page.keyboard.press("ArrowLeft")
    report(
        "A key in the lexicon, which is compiled anew", [timed(page, "x") for _ in range(ROUNDS)]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    binary = parser.parse_args().binary
    assert all(len(sentence.split()) == 15 for sentence in SENTENCES)
    with server(binary, "-g", "english") as address, chromium() as browser:
        page = browser.new_page()
        visit(page, address)
        print(f"{f'Medians of {ROUNDS}, in ms':44}{'echo':>7}{'request':>9}{'whole':>7}")
        slowest = max(time_sentences(page, tab) for tab in ["Readings", "CYK table", "Forest"])
        time_lexicon_edits(page)
    if slowest >= LIMIT_MS:
        sys.exit(f"an answer took {slowest:.1f} ms; the limit is {LIMIT_MS}")


if __name__ == "__main__":
    main()
