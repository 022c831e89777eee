#!/usr/bin/env python3
"""NLTK's side of bench_peers.py: count each sentence's trees with its left-corner chart parser.

Usage: nltk_count.py GRAMMAR SENTENCES
"""

import sys
from pathlib import Path

import nltk


def main() -> None:
    grammar = nltk.CFG.fromstring(Path(sys.argv[1]).read_text("latin-1"))
    parser = nltk.parse.LeftCornerChartParser(grammar)
    for line in Path(sys.argv[2]).read_text("utf-8").splitlines():
        try:
            print(sum(1 for _ in parser.parse(line.split())))
        except ValueError:  # An unknown word.
            print(0)


if __name__ == "__main__":
    main()
