#!/usr/bin/env python3
"""Measure how running text is cut into sentences: check_boundaries.py CHARTWOOD TEXT [TREES]

TEXT is a file with a sentence on each line, or a folder of raw documents whose trees, in the folder TREES,
give the true boundaries. Positions are counted in letters and digits. Each paragraph is joined into one line
first, so that line ends give nothing away. The rules were developed on the odd documents (or blocks of 50
lines), so the even ones are the fair figure.
"""

import argparse
import json
import re
import subprocess
import sys
from itertools import accumulate
from pathlib import Path

BLOCK = 50


def letters(text: str) -> str:
    return re.sub(r"-[LR][RSC]B-|[\W_]", "", text)


def sentences_of(trees: str) -> list[str]:
    """The letters of each tree's words."""
    sentences, depth = [""], 0
    for tag, word, bracket in re.findall(r"\(([^\s()]+) ([^\s()]+)\)|([()])", trees):
        sentences[-1] += letters(word) if tag != "-NONE-" else ""
        depth += {"(": 1, ")": -1, "": 0}[bracket]
        if bracket and depth == 0:
            sentences.append("")
    return [sentence for sentence in sentences if sentence]


def documents(text: Path, trees: Path) -> list[tuple[str, list[int]]]:
    """Each document's text, and the number of letters in each of its sentences."""
    if text.is_file():
        lines = text.read_text("utf-8").splitlines()
        # A heading has no stop, and in real text it is a paragraph of its own.
        ends = [" " if re.search(r"[.!?…]\W*$", line) else "\n\n" for line in lines]
        blocks = [
            range(start, min(start + BLOCK, len(lines))) for start in range(0, len(lines), BLOCK)
        ]
        return [
            ("".join(lines[n] + ends[n] for n in block), [len(letters(lines[n])) for n in block])
            for block in blocks
        ]
    found = []
    for file in sorted(trees.glob("*.mrg")):
        raw = (text / file.stem).read_text("latin-1").replace(".START", "")
        gold = sentences_of(file.read_text("latin-1"))
        # Where the annotators corrected the text, positions no longer compare.
        if len(letters(raw)) == sum(map(len, gold)):
            paragraphs = [" ".join(paragraph.split()) for paragraph in re.split(r"\n\s*\n", raw)]
            found.append(("\n\n".join(paragraphs), [len(sentence) for sentence in gold]))
    return found


def cut(binary: str, text: str) -> list[str]:
    command = [
        binary,
        "parse",
        "-q",
        "-g",
        "anbn",
        "--recognize",
        "--input-format",
        "text",
        "-f",
        "jsonl",
    ]
    done = subprocess.run(command, input=text, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    return [json.loads(line)["text"] for line in done.stdout.splitlines()]


def score(binary: str, sample: list[tuple[str, list[int]]], show: bool) -> tuple[int, float, float]:
    """The number of true boundaries, precision and recall."""
    matched = proposed = true = 0
    for text, lengths in sample:
        gold = set(accumulate(lengths))
        found = set(accumulate(len(letters(sentence)) for sentence in cut(binary, text)))
        matched, proposed, true = (
            matched + len(gold & found),
            proposed + len(found),
            true + len(gold),
        )
        places = [match.end() for match in re.finditer(r"[^\W_]", text)]
        for position in sorted(gold ^ found) if show else []:
            at = places[min(position, len(places)) - 1]
            print(
                "missed" if position in gold else "false ",
                repr(text[max(at - 50, 0) : at] + "|" + text[at : at + 40]),
            )
    return true, 100 * matched / proposed, 100 * matched / true


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("text", type=Path)
    parser.add_argument(
        "trees", type=Path, nargs="?", help="not needed for a file with a sentence on each line"
    )
    parser.add_argument("--show", action="store_true", help="list the mistakes in the odd half")
    parser.add_argument(
        "--least", type=float, default=99.0, help="fail below this precision or recall"
    )
    args = parser.parse_args()
    every = documents(args.text, args.trees)
    for name, sample in ("odd", every[::2]), ("even", every[1::2]):
        true, precision, recall = score(args.binary, sample, args.show and name == "odd")
        print(
            f"{name} half: {len(sample)} documents, {true} boundaries, precision {precision:.2f}, recall {recall:.2f}"
        )
    sys.exit(min(precision, recall) < args.least)


if __name__ == "__main__":
    main()
