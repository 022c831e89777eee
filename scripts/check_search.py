#!/usr/bin/env python3
"""Hold `search` against pytregex: check_search.py CHARTWOOD TREES [--bench]

TREES is a file of bracketed trees. Fixed patterns and seeded random ones must find the same nodes in its
first trees. With --bench, both search the whole file as whole processes, and the ratio of their CPU times
is printed.

The patterns avoid two places where pytregex departs from Tregex: it reads `!A|B` as "not A, or not B", and
in `A < B !< C` it applies the last relation to B unless `&` stands before it.
"""

import argparse
import json
import random
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from pytregex.tree import Tree
from pytregex.tregex import TregexPattern

TREES_CHECKED = 40
RANDOM_PATTERNS = 150
RELATIONS = (
    "< > << >> <, >, <- >- <` >` <<, >>, <<- >>- <: >: <<: >>: <2 >2 <-2 >-2 <<< <<<2 <<<-1 . , .. ,, "
    "$ $+ $- $++ $-- $. $, $.. $,, == <= <+(VP) >+(VP|S) <+(!S) .+(NNP) ,+(/^JJ/)"
)
LABELS = "NP NP VP S PP SBAR DT IN the __ __ NP|VP !NP !/^NN/ @NP /^VB/ /^N/ /^t/i"
FIXED = [
    "NP < NP < PP",
    "S < (VP < (VBD $+ NP)) & !> SBAR",
    "NP [< NN || < NNS] & > S",
    "NP <... { DT ; JJ ; NN }",
    "VP ?< NP=object < /^VB/=verb",
    "_ROOT_ < S",
    "SBAR : MD",
]
TIMED = [
    "NP < PP",
    "S < (NP $++ (VP << (PP < IN))) & !<< SBAR",
    "/^VB/ .. (NP <<- NNS)",
    "@NP <+(NP) (DT . JJ)",
]
PEER = (
    "import sys; from pytregex.tregex import TregexPattern; "
    "print(len(set(map(id, TregexPattern(sys.argv[1]).findall(open(sys.argv[2]).read())))))"
)


def random_pattern(dice: random.Random, depth: int) -> str:
    def condition() -> str:
        node = (
            f"({random_pattern(dice, depth - 1)})"
            if depth and dice.random() < 0.4
            else dice.choice(LABELS.split())
        )
        return f"{dice.choice(['', '', '!'])}{dice.choice(RELATIONS.split())} {node}"

    shape = dice.choice(["{}", "{}", "{} & {}", "[{} || {}]"])
    return f"{dice.choice(LABELS.split())} {shape.format(condition(), condition())}"


def theirs(pattern: str, trees: list[Tree]) -> list[tuple[int, str, int]]:
    """Each matching node's tree, label and first leaf."""
    numbers = {id(tree): number for number, tree in enumerate(trees, 1)}
    nodes = {id(node): node for node in TregexPattern(pattern).findall(trees)}.values()
    return sorted(
        (
            numbers[id(node.getRoot())],
            node.label.replace("(", "-LRB-").replace(")", "-RRB-"),
            node.leftEdge(),
        )
        for node in nodes
    )


def ours(binary: str, pattern: str, file: str) -> list[tuple[int, str, int]]:
    output = subprocess.check_output(
        [binary, "search", "-q", "-f", "jsonl", pattern, file], encoding="utf-8"
    )
    return sorted(
        (int(row["id"]), row["label"], row["start"]) for row in map(json.loads, output.splitlines())
    )


def check(binary: str, treebank: Path) -> bool:
    trees = list(Tree.fromstring(treebank.read_text("utf-8")))[:TREES_CHECKED]
    dice = random.Random(1)
    patterns = FIXED + [random_pattern(dice, 1) for _ in range(RANDOM_PATTERNS)]
    differing = nodes = 0
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".mrg") as file:
        print(*(tree.tostring() for tree in trees), sep="\n", file=file, flush=True)
        for pattern in patterns:
            expected, found = theirs(pattern, trees), ours(binary, pattern, file.name)
            nodes += len(expected)
            if found != expected:
                differing += 1
                print(f"{pattern}: {len(found)} nodes, and pytregex has {len(expected)}")
    print(f"{len(patterns)} patterns, {nodes} nodes; {differing} patterns differ")
    return differing == 0 and nodes > 0


def timed(command: list[str]) -> tuple[float, str]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.check_output(command, encoding="utf-8")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output.strip()


def bench(binary: str, treebank: Path) -> bool:
    agree = True
    for pattern in TIMED:
        runs = [
            timed([binary, "search", "-j", "1", "--count", pattern, str(treebank)])
            for _ in range(9)
        ]
        seconds, count = statistics.median(time for time, _ in runs), runs[0][1]
        peer_seconds, peer_count = timed([sys.executable, "-c", PEER, pattern, str(treebank)])
        print(
            f"{pattern}: {count} nodes in {seconds:.3f} s; pytregex {peer_count} in {peer_seconds:.2f} s; "
            f"{peer_seconds / seconds:.0f} times"
        )
        agree &= count == peer_count
    return agree


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("trees", type=Path)
    parser.add_argument("--bench", action="store_true")
    args = parser.parse_args()
    sys.exit(not (bench if args.bench else check)(args.binary, args.trees))


if __name__ == "__main__":
    main()
