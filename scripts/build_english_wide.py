#!/usr/bin/env python3
"""Rebuild lexicons/english-wide.grammar from corpora/treebank and the lemma lists.

The lists in lexicons/english/ and lexicons/english-wide/ are inflected as scripts/inflect.py does
it, and become a word list for `chartwood induce --latent`. The same inputs give the same bytes.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from inflect import LEXICONS, LISTS, Inflector, records

TREEBANK = LEXICONS.parent / "corpora" / "treebank"
MORE_LISTS = LEXICONS / "english-wide"
FILES = [
    *(LISTS / f"{name}.txt" for name in ("verbs", "nouns", "adjectives", "adverbs", "names")),
    *(MORE_LISTS / f"{name}.txt" for name in ("verbs", "nouns", "adjectives", "others")),
]
# The Penn tags of each form that `Inflector.forms` gives a verb, in its order, with their shares.
VERB_TAGS = [
    {"VBP": 0.5},
    {"VBZ": 0.7},
    {"VBD": 0.7},
    {"VB": 1.0},
    {"VBG": 1.0, "NN": 0.15, "JJ": 0.07},
    {"VBN": 1.5, "JJ": 0.15},
]
# The Penn tags of the other categories. Those that are missing here are left out.
TAGS = {
    **dict.fromkeys(["N", "N-mass", "N-time", "N_that"], "NN"),
    **dict.fromkeys(["N-pl", "N-time-pl"], "NNS"),
    **dict.fromkeys(["Adj", "Adj-attr", "Adj_that", "Adj_tough", "Ord"], "JJ"),
    **dict.fromkeys(["Adv", "Adv-pre", "Adv-s", "Adv-place", "Deg", "Focus", "Intens"], "RB"),
    **dict.fromkeys(["Name", "given", "surname", "place", "month", "weekday"], "NNP"),
    **dict.fromkeys(["title", "company"], "NNP"),
    "Adj-cmp": "JJR",
    "Adj-sup": "JJS",
    "Adv-cmp": "RBR",
    "Num": "CD",
    **{tag: tag for tag in ["CD", "FW", "IN", "JJ", "MD", "NNS", "PRP", "PRP$", "RB", "UH"]},
    **{tag: tag for tag in ["WDT", "WP", "WRB"]},
}
# Classes that inflect as another one does.
INFLECTION = {"person": "count", "group": "count", "unit": "count"}
# Classes that say less than any other that a word has.
VAGUE = {"Name", "count", "adj", "er", "ly"}


def tagged_forms(inflector: Inflector, lemma: str, kind: str) -> Iterator[tuple[str, str, float]]:
    """Yield the spelling, the tag and the share of each form of a lemma."""
    if kind in ("nation", "language"):
        yield lemma, "JJ", 0.75
        yield lemma, "NNP", 0.25
        if kind == "nation":
            yield lemma + "s", "NNPS", 0.2
        return
    for index, (words, category, share) in enumerate(
        inflector.forms(lemma, INFLECTION.get(kind, kind))
    ):
        known = {TAGS[category]: 1.0} if category in TAGS else {}
        for tag, factor in (VERB_TAGS[index] if kind == "verb" else known).items():
            for word in words:
                yield word, tag, share * factor / len(words)


def entries() -> dict[tuple[str, str], Counter[str]]:
    """For each word and tag, how much frequency each class of the lists gives it."""
    inflector = Inflector(LISTS / "irregular.txt")
    inflector.irregular |= Inflector(MORE_LISTS / "irregular.txt").irregular
    found: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for path in FILES:
        for _, head, body in records(path):
            frequency, *classes = head.split()
            shares = {kind.rstrip("?"): 0.2 ** kind.count("?") for kind in classes}
            for kind, share in shares.items():
                # In millionths, so that the sums are whole numbers.
                count = 1e6 * int(frequency) * share / sum(shares.values())
                for lemma in (lemma for lemma in body.split() if "_" not in lemma):
                    inflection = "verb" if path.stem == "verbs" else kind
                    for word, tag, part in tagged_forms(inflector, lemma, inflection):
                        is_derived = inflection == "verb" and not tag.startswith("V")
                        found[word, tag]["participle" if is_derived else kind] += round(
                            count * part
                        )
    return found


def kind_of(classes: Counter[str]) -> str:
    """A word's chief classes, as in `Vi+Vt`."""
    telling = {kind: count for kind, count in classes.items() if kind not in VAGUE}
    chief = sorted(kind for kind, count in telling.items() if 2 * count > max(classes.values()))
    return "+".join(chief[:2]) or classes.most_common(1)[0][0]


def write_word_list(path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        for (word, tag), classes in sorted(entries().items()):
            table.writerow([word, tag, classes.total(), kind_of(classes)])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("chartwood", help="the command, as an optimized build")
    parser.add_argument("-o", "--output", default=LEXICONS / "english-wide.grammar")
    # More would be a little more accurate, and slower to load.
    parser.add_argument("--grammars", type=int, default=8, metavar="N")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="use every Nth tree")
    arguments, options = parser.parse_known_args()
    files = sorted(TREEBANK.glob("*.mrg"))
    trees = [tree for path in files for tree in path.read_text(encoding="utf-8").splitlines()]
    with tempfile.TemporaryDirectory() as folder:
        words = Path(folder) / "words.csv"
        write_word_list(words)
        command = [arguments.chartwood, "induce", "--latent", "-", "-l", words]
        command += ["--grammars", str(arguments.grammars), "-o", arguments.output]
        text = "\n".join(trees[:: arguments.every]) + "\n"
        done = subprocess.run([*command, *options], input=text, encoding="utf-8", check=False)
    sys.exit(done.returncode)


if __name__ == "__main__":
    main()
