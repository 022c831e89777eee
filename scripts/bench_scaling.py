#!/usr/bin/env python3
"""Time large inputs against a tenth of their size, and refusals, as Markdown tables.

Usage: bench_scaling.py CHARTWOOD
"""

import random
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from workloads import Command, measure


def write(path: Path, lines: Iterable[str]) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in lines)
    return path


def lexicon(folder: Path, size: int) -> Command:
    entries = (f"word{number},{'NV'[number % 2]}" for number in range(size))
    words = write(folder / f"words{size}.csv", ["word,category", *entries])
    return ["-g", write(folder / "small.cfg", ["S -> N V"]), "-l", words, "word0 word1"]


def grammar(folder: Path, size: int) -> Command:
    draw, categories = random.Random(size).randrange, size // 10
    rules = ["S -> C0 C1 C2", *(f"C{number} -> 'w{number}'" for number in range(categories))]
    while len(rules) < size:
        children = " ".join(f"C{draw(categories)}" for _ in range(2 + draw(3)))
        rules.append(f"C{draw(categories)} -> {children}")
    return ["-g", write(folder / f"rules{size}.cfg", rules), "w0 w1 w2"]


def chain(folder: Path, size: int) -> Command:
    rules = [f"C{number} -> C{number + 1}" for number in range(size)] + [f"C{size} -> 'x'"]
    return ["-g", write(folder / f"chain{size}.cfg", rules), "x"]


def corpus(folder: Path, size: int) -> Command:
    lines = ("I saw the man" + " with the telescope" * (number % 3) for number in range(size))
    return ["-g", "pp-attachment", "-n", "1", "-i", write(folder / f"corpus{size}.txt", lines)]


JOBS: list[tuple[str, Callable[[Path, int], Command], int]] = [
    ("lexicon entries", lexicon, 1_000_000),
    ("rules", grammar, 100_000),
    ("unit rules in a chain", chain, 100_000),
    ("corpus lines", corpus, 1_000_000),
]


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    parse = [sys.argv[1], "parse", "-f", "jsonl", "-j1"]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        print("| input | full size | a tenth | time ratio |\n| --- | --- | --- | --- |")
        for name, make, size in JOBS:
            commands = ([*parse, *make(folder, part)] for part in (size, size // 10))
            full, tenth = measure(*commands, runs=5)
            print(f"| {size:,} {name} | {full} | {tenth} | {full.seconds / tenth.seconds:.1f} |")

        print("\n| refusal | cost |\n| --- | --- |")
        for name, length in (("2,001 tokens", 2001), ("the forest of 2,000 a's", 2000)):
            line = write(folder / "line.txt", ["a " * length])
            (cost,) = measure([*parse, "-g", "catalan", "-i", line], runs=3)
            print(f"| {name} | {cost} |")


if __name__ == "__main__":
    main()
