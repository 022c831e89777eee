#!/usr/bin/env python3
"""Check converted grammars against NLTK, and against the sentences of real grammars.

Usage: check_nltk_loads.py CHARTWOOD DATA

NLTK must load what `cnf` and `gnf` write, and accept the same short strings with it. ATIS and
CommandTalk must accept the same sentences in Chomsky normal form, and each sentence of the WSJ
grammar must keep its total probability.
"""

import argparse
import itertools
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import nltk

CONVERSIONS = [["cnf"], ["cnf", "--order", "sipser"], ["cnf", "--order", "unit,bin,del"]]
PLAIN = [
    "S -> A S B\nA -> 'a' A S | 'a' |\nB -> S 'b' S | A | 'b' 'b'",
    "S -> A S A | 'a' B\nA -> B | S\nB -> 'b' |",
    "S -> '(' S ')' S |",
    "E -> E '+' T | T\nT -> T '∧' \"o'\" | \"o'\"",
]
WEIGHTED = [
    "S -> 'a' S 'b' [0.4] | S S [0.1] | [0.5]",
    "S -> A B A [0.99999] | S [0.00001]\nA -> 'a' [0.3] | B [0.7]\nB -> A [0.2] | [0.8]",
]


class Checker:
    """Runs the command in a scratch folder, and counts what fails."""

    def __init__(self, binary: str, folder: Path) -> None:
        self.binary = binary
        self.folder = folder
        self.failures = 0

    def expect(self, holds: bool, claim: str) -> None:
        print("ok  " if holds else "FAIL", claim)
        self.failures += not holds

    def run(self, *args: str | Path, text: str = "") -> str:
        command = [self.binary, *map(str, args), "--quiet"]
        return subprocess.check_output(command, input=text, encoding="utf-8")

    def convert(self, grammar: Path, conversion: list[str]) -> Path:
        converted = self.folder / "converted.cfg"
        self.run(*conversion, "-g", grammar, "-o", converted)
        return converted

    def parse(self, grammar: Path, sentences: list[str], *options: str) -> list[dict[str, Any]]:
        args = ["--tokenizer", "whitespace", "-f", "jsonl", "-i", "-", *options]
        output = self.run("parse", "-g", grammar, *args, text="\n".join(sentences))
        return [json.loads(line) for line in output.splitlines()]

    def small_grammar(self, text: str, *, is_weighted: bool) -> None:
        given = self.folder / "given.cfg"
        given.write_text(text, encoding="utf-8")
        load = nltk.PCFG.fromstring if is_weighted else nltk.CFG.fromstring
        expected = short_sentences(load(text))
        for conversion in CONVERSIONS if is_weighted else [*CONVERSIONS, ["gnf"]]:
            converted = load(self.convert(given, conversion).read_text(encoding="utf-8"))
            claim = f"NLTK loads {' '.join(conversion)} of {text.splitlines()[0]}"
            self.expect(short_sentences(converted) == expected, claim)

    def real_grammar(self, folder: Path) -> None:
        lines = (folder / f"{folder.name}_sentences.txt").read_text("latin-1").splitlines()
        cases = [line.split(":", 1) for line in lines if line[:1].isdigit()]
        expected = [int(count) > 0 for count, _ in cases]
        converted = self.convert(folder / f"{folder.name}.cfg", ["cnf"])
        loaded = nltk.CFG.fromstring(converted.read_text(encoding="utf-8"))
        self.expect(loaded.is_chomsky_normal_form(), f"NLTK finds {folder.name} in CNF")
        records = self.parse(converted, [sentence for _, sentence in cases], "--recognize")
        accepted = [record["status"] == "parsed" for record in records]
        claim = f"{folder.name} in CNF accepts the same {sum(expected)} of {len(cases)} sentences"
        self.expect(any(accepted) and accepted == expected, claim)

    def probabilities(self, folder: Path) -> None:
        lines = (folder / "wsj_sentences.txt").read_text(encoding="utf-8").splitlines()
        sentences = [line for line in lines if len(line.split()) <= 12]
        converted = self.convert(folder / "wsj.pcfg", ["cnf"])
        nltk.PCFG.fromstring(converted.read_text(encoding="utf-8"))
        before, after = (
            [record.get("total_log_prob") for record in self.parse(grammar, sentences, "-n", "1")]
            for grammar in (folder / "wsj.pcfg", converted)
        )
        pairs = [pair for pair in zip(before, after, strict=True) if pair != (None, None)]
        kept = all(old and new and math.isclose(old, new, abs_tol=1e-8) for old, new in pairs)
        claim = f"wsj in CNF is a PCFG to NLTK, and {len(pairs)} sentences keep their probability"
        self.expect(bool(pairs) and kept, claim)


def short_sentences(grammar: nltk.CFG) -> set[tuple[str, ...]]:
    """The strings of up to four words that NLTK's chart parser recognizes."""
    symbols = (symbol for rule in grammar.productions() for symbol in rule.rhs())
    words = sorted({symbol for symbol in symbols if isinstance(symbol, str)})
    parser = nltk.BottomUpChartParser(grammar)
    found = set()
    for length in range(5):
        for tokens in itertools.product(words, repeat=length):
            edges = parser.chart_parse(tokens).select(start=0, end=length, lhs=grammar.start())
            if any(edge.is_complete() for edge in edges):
                found.add(tokens)
    return found


def main() -> int:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("chartwood", help="the binary")
    arguments.add_argument("data", type=Path, help="the folder with atis, commandtalk and wsj")
    options = arguments.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        checker = Checker(options.chartwood, Path(folder))
        for text in PLAIN + WEIGHTED:
            checker.small_grammar(text, is_weighted=text in WEIGHTED)
        checker.real_grammar(options.data / "atis")
        checker.real_grammar(options.data / "commandtalk")
        checker.probabilities(options.data / "wsj")
    return 1 if checker.failures else 0


if __name__ == "__main__":
    sys.exit(main())
