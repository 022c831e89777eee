#!/usr/bin/env python3
"""Time the installed Python package beside the command and NLTK, and print a Markdown table."""

import argparse
import math
import statistics
import sys
import tempfile
import time
import warnings
from pathlib import Path

import chartwood
import nltk
from chartwood.nltk import ViterbiParser

from workloads import Command, counted_sentences, run

COUNT = """
import sys, chartwood
parser = chartwood.Parser(chartwood.Grammar.from_file(sys.argv[1]))
counts = [parser.parse(line).count for line in open(sys.argv[2], encoding="utf-8")]
"""


def row(name: str, ours: float, peer: str, theirs: float) -> None:
    ratio = float(f"{max(ours, theirs) / min(ours, theirs):.2g}")
    comparison = f"{ratio:,g} times as {'fast' if ours <= theirs else 'slow'}"
    print(f"| {name} | {ours:.2g} s | {peer}, {theirs:.2g} s | {comparison} |", flush=True)


def count_atis(binary: str, data: Path, runs: int) -> None:
    counts, sentences = counted_sentences(data, "atis")
    with tempfile.TemporaryDirectory() as scratch:
        grammar, corpus = data / "atis/atis.cfg", Path(scratch, "corpus.txt")
        corpus.write_text("".join(f"{sentence}\n" for sentence in sentences), "utf-8")
        options = ["-q", "-j1", "-n0", "-f", "jsonl"]
        command: Command = [binary, "parse", "-g", grammar, "-i", corpus, *options]
        script: Command = [sys.executable, "-W", "ignore", "-c", COUNT, grammar, corpus]

        def in_this_process() -> float:
            began = time.perf_counter()
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                parser = chartwood.Parser(chartwood.Grammar.from_file(grammar))
            found = [parser.parse(sentence).count for sentence in sentences]
            seconds = time.perf_counter() - began
            assert list(map(str, found)) == counts
            return seconds

        idle: Command = [sys.executable, "-c", ""]
        turns = [(run(command), in_this_process(), run(script), run(idle)) for _ in range(runs)]
    theirs, inside, whole, start = map(statistics.median, zip(*turns, strict=True))
    row("ATIS: load, and count each sentence", inside, "the command", theirs)
    row(f"the same as a process, {start:.2g} s of it Python's start", whole, "the command", theirs)


def best_of_wsj(data: Path, longest: int) -> None:
    grammar = nltk.PCFG.fromstring((data / "wsj/wsj.pcfg").read_text("utf-8"))
    lines = (data / "wsj/wsj_sentences.txt").read_text("utf-8").splitlines()
    sentences = [tokens for tokens in map(str.split, lines) if len(tokens) <= longest]

    began = time.perf_counter()
    parser = ViterbiParser(grammar)
    built = time.perf_counter()
    ours = [tree.prob() for tokens in sentences for tree in parser.parse(tokens)]
    parsed = time.perf_counter()
    peer = nltk.ViterbiParser(grammar, max_time=None)
    theirs = [tree.prob() for tokens in sentences for tree in peer.parse(tokens)]
    seconds = time.perf_counter() - parsed

    assert all(math.isclose(*pair, rel_tol=1e-4) for pair in zip(ours, theirs, strict=True))
    name = f"`ViterbiParser`: {len(sentences)} WSJ sentences of at most {longest} tokens"
    row(name, parsed - built, "NLTK", seconds)
    row("the same, with making the parser", parsed - began, "NLTK", seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chartwood", help="a release build of the command, by cargo")
    parser.add_argument("data", type=Path, help="the folder with atis and wsj")
    parser.add_argument("--runs", type=int, default=21)
    parser.add_argument("--longest", type=int, default=10, help="the most tokens for NLTK")
    args = parser.parse_args()
    print("| workload | Python | peer | ratio |\n| --- | --- | --- | --- |")
    count_atis(args.chartwood, args.data, args.runs)
    best_of_wsj(args.data, args.longest)


if __name__ == "__main__":
    main()
