#!/usr/bin/env python3
"""Read Chartwood's JSON Lines into nltk.Tree, and print each sentence's first tree.

Usage: chartwood parse -f jsonl "I saw the man" | to_nltk.py
"""

import json
import sys

from nltk import Tree


def unescape(text: str) -> str:
    return text.replace("-LRB-", "(").replace("-RRB-", ")")


def read_trees(line: str) -> list[Tree]:
    """The trees of one record, in Chartwood's order."""
    return [
        Tree.fromstring(tree["bracket"], read_node=unescape, read_leaf=unescape)
        for tree in json.loads(line)["trees"]
    ]


def main() -> None:
    for line in sys.stdin:
        trees = read_trees(line)
        print(f"{json.loads(line)['id']}: {len(trees)} listed")
        if trees:
            trees[0].pretty_print()


if __name__ == "__main__":
    main()
