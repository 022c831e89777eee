#!/usr/bin/env python3
"""Time Chartwood beside BitPar and NLTK in one run, and print Markdown tables."""

import argparse
import sys
import tempfile
from pathlib import Path

from workloads import Command, counted_sentences, measure, run

NLTK_COUNT = Path(__file__).with_name("nltk_count.py")


def write(path: Path, lines: list[str]) -> Path:
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
    return path


def row(name: str, first: Command, second: Command, runs: int) -> None:
    ours, theirs = measure(first, second, runs=runs)
    ratio = float(f"{theirs.seconds / ours.seconds:.3g}")
    print(f"| {name} | {ours} | {theirs} | {ratio:,g} |", flush=True)


def heading(first: str, second: str) -> None:
    print(f"\n| workload | {first} | {second} | ratio |\n| --- | --- | --- | --- |")


class Bench:
    def __init__(self, chartwood: str, data: Path, scratch: Path, runs: int) -> None:
        self.chartwood, self.data, self.scratch, self.runs = chartwood, data, scratch, runs
        self.grammars = {name: data / name / f"{name}.cfg" for name in ("atis", "commandtalk")}
        self.grammars["wsj"] = data / "wsj/wsj.pcfg"
        self.grammars["catalan"] = write(scratch / "catalan.cfg", ["S -> S S | 'a'"])
        self.sentences = {
            name: counted_sentences(data, name)[1] for name in ("atis", "commandtalk")
        }
        self.sentences["wsj"] = (data / "wsj/wsj_sentences.txt").read_text("utf-8").splitlines()

    def corpus(self, sentences: list[str]) -> Path:
        return write(self.scratch / f"corpus-{len(list(self.scratch.iterdir()))}.txt", sentences)

    def ours(self, name: str, options: str, sentences: list[str] | None = None) -> Command:
        corpus = self.corpus(sentences or self.sentences[name])
        threads = [] if "-j" in options else ["-j1"]
        inputs: Command = ["-g", self.grammars[name], "-i", corpus]
        return [self.chartwood, "parse", *inputs, "-f", "jsonl", *threads, *options.split()]

    def bitpar(self, binary: str, options: str, *files: Path) -> Command:
        open_class = self.data / "bitpar/open_class.txt"
        return [binary, "-q", *options.split(), "-mlp", "0", "-u", open_class, *files]

    def files(self, name: str) -> list[Path]:
        return [self.data / f"bitpar/{name}.{kind}" for kind in ("rules", "lex", "tokens")]

    def beside_bitpar(self, binary: str) -> None:
        heading("Chartwood", "BitPar")
        for name in ("atis", "commandtalk"):
            theirs = self.bitpar(binary, "-o -s SIGMA", *self.files(name))
            row(f"{name}, every count", self.ours(name, "-n 0"), theirs, self.runs)
        theirs = self.bitpar(binary, "-v -s TOP", *self.files("wsj"))
        row("wsj, best tree", self.ours("wsj", "--best"), theirs, self.runs)

        long = [line for line in self.joined(3) if 70 <= len(line.split()) <= 100][:8]
        words = [f"w{word}" if word else "" for line in long for word in [*line.split(), ""]]
        theirs = self.bitpar(binary, "-v -s TOP", *self.files("wsj")[:2], self.corpus(words))
        row("wsj, 8 of 70-100 tokens", self.ours("wsj", "--best", long), theirs, self.runs)

        # BitPar has no option to recognize. It stops after its chart where that lacks the start
        # symbol, as it lacks NEVER. Without -o, it builds its forest and prints nothing.
        rules = write(self.scratch / "catalan.rules", ["1\tS\tS\tS", "1\tNEVER\tS\tEND"])
        lexicon = write(self.scratch / "catalan.lex", ["a\tS 1", "end\tEND 1"])
        for job, length, options, their_options in (
            ("recognize", 1000, "--recognize", "-s NEVER"),
            ("count and first tree", 200, "-n 1", "-s S"),
        ):
            tokens = self.corpus(["a"] * length + [""])
            theirs = self.bitpar(binary, their_options, rules, lexicon, tokens)
            ours = self.ours("catalan", options, ["a " * length])
            row(f"{length} a's, {job}", ours, theirs, self.runs)

    def joined(self, count: int) -> list[str]:
        """Test sentences, each `count` of them joined by semicolons."""
        clauses = [line.removesuffix(" .") for line in self.sentences["wsj"]]
        return [" ; ".join(clauses[at : at + count]) + " ." for at in range(0, len(clauses), count)]

    def beside_nltk(self) -> None:
        heading("Chartwood", "NLTK")
        for name in ("atis", "commandtalk"):
            corpus = self.corpus(self.sentences[name])
            theirs: Command = [sys.executable, NLTK_COUNT, self.grammars[name], corpus]
            row(f"{name}, every count", self.ours(name, "-n 0"), theirs, self.runs)

    def probabilities(self, released: str | None) -> None:
        heading("--best", "with the options")
        for options in ("--total", "--best --forbid 0-2", "--prune 1e-4 -n 1"):
            row(
                f"wsj, `{options}`",
                self.ours("wsj", "--best"),
                self.ours("wsj", options),
                self.runs,
            )

        induced = self.grammars["induced"] = self.scratch / "induced.grammar"
        run([self.chartwood, "induce", self.data / "wsj/train.mrg", "-o", induced])
        words = (self.data / "wsj/eval_sentences.txt").read_text("utf-8").splitlines()
        self.sentences["induced"] = words
        for options in ("--total", "--prune 1e-4 -n 1"):
            best = self.ours("induced", "--best")
            row(f"induced, `{options}`", best, self.ours("induced", options), self.runs)
        inputs: Command = ["-g", self.grammars["wsj"], "-i", self.corpus(self.sentences["wsj"])]
        count: Command = [self.chartwood, "train", *inputs, "--iterations", "0", "-j1"]
        row("wsj, a round of `train`", self.ours("wsj", "--best"), count, self.runs)

        if released:
            heading("this build", "the other build")
            for name in ("wsj", "induced"):
                ours = self.ours(name, "--best")
                row(f"{name}, best tree", ours, [released, *ours[1:]], self.runs)

    def beside_itself(self) -> None:
        heading("best tree", "50 best")
        row("wsj", self.ours("wsj", "--best"), self.ours("wsj", "--best -n 50"), self.runs)
        heading("--best", "every count")
        sparse = "commandtalk"
        row(sparse, self.ours(sparse, "--best"), self.ours(sparse, "-n 0"), self.runs)
        heading("forest refused", "best tree")
        for count in (6, 20):
            line = self.joined(count)[0]
            forest, best = (self.ours("wsj", options, [line]) for options in ("-n 0", "--best"))
            row(f"wsj, {len(line.split())} tokens", forest, best, self.runs)
        heading("two threads", "one thread")
        for name, options, copies in (
            ("atis", "-n 0", 200),
            ("commandtalk", "-n 0", 200),
            ("wsj", "--best", 8),
        ):
            corpus = self.sentences[name] * copies
            two, one = (self.ours(name, f"{options} -j{jobs}", corpus) for jobs in (2, 1))
            row(f"{name}, {len(corpus):,} sentences", two, one, self.runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chartwood", help="a release build")
    parser.add_argument("data", type=Path, help="the folder with atis, commandtalk, wsj and bitpar")
    parser.add_argument("--bitpar", help="a BitPar binary")
    parser.add_argument("--other", help="another build of Chartwood, to compare --best with")
    parser.add_argument("--nltk", action="store_true", help="also time this Python's NLTK")
    parser.add_argument("--runs", type=int, default=21)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.chartwood, args.data, Path(scratch), args.runs)
        if args.bitpar:
            bench.beside_bitpar(args.bitpar)
        if args.nltk:
            bench.beside_nltk()
        bench.probabilities(args.other)
        bench.beside_itself()


if __name__ == "__main__":
    main()
