#!/usr/bin/env python3
"""Time the counting of Alvey's trees beside tabled SWI-Prolog, in one run on one thread."""

import argparse
import resource
import statistics
import tempfile
from pathlib import Path

from check_features import alvey
from workloads import Command, Cost, run, time_and_peak


def cpu_seconds(command: Command) -> float:
    """User and system time of a whole process, which a busy machine disturbs least."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run(command)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chartwood")
    parser.add_argument("data", type=Path, help="the folder that holds alvey/")
    parser.add_argument("--swipl", default="swipl")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        corpus = Path(scratch) / "sentences.txt"
        corpus.write_text("".join(f"{sentence}\n" for sentence, _ in alvey(args.data)), "utf-8")
        options = ["--tokenizer", "whitespace", "-n", "0", "-f", "jsonl", "-j1"]
        commands: list[Command] = [
            [args.chartwood, "parse", "-g", args.data / "alvey/alvey.fcfg", "-i", corpus, *options],
            [args.swipl, "-q", "-g", "main", "-t", "halt", args.data / "alvey/alvey.pl"],
        ]
        rounds = [[cpu_seconds(command) for command in commands] for _ in range(args.runs)]
        ours, theirs = (
            Cost(statistics.median(times), time_and_peak(command).megabytes)
            for command, times in zip(commands, zip(*rounds, strict=True), strict=True)
        )
    print("| workload | Chartwood | SWI-Prolog | ratio |\n| --- | --- | --- | --- |")
    print(f"| Alvey, every count | {ours} | {theirs} | {theirs.seconds / ours.seconds:.3g} |")


if __name__ == "__main__":
    main()
