#!/usr/bin/env python3
"""Check `eval` against evalb's report, an induced grammar's accuracy, and totals and pruning.

Usage: check_treebank.py CHARTWOOD DATA_FOLDER [--held-out [INDUCE_OPTION...]]

With --held-out it checks nothing, and scores the options on sixths of train.mrg instead, each
parsed with a grammar from the other five. Choose defaults by that figure, never by the test set.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

F1_FLOOR = 84.0
FOLDS = 6
LONGEST = 40
LOG_TOLERANCE = 1e-3


def run(*command: str | Path, stdin: str = "") -> str:
    return subprocess.run(
        command, input=stdin, stdout=subprocess.PIPE, encoding="utf-8", check=True
    ).stdout


def parse(binary: str, grammar: Path, sentences: str) -> str:
    return run(binary, "parse", "-q", "-g", grammar, "--best", "-f", "bracket", stdin=sentences)


def score(binary: str, gold: Path, trees: str) -> Any:
    return json.loads(run(binary, "eval", gold, "-", "-f", "json", stdin=trees))


def summary(scores: Any) -> str:
    keys = ("recall", "precision", "f1", "tagging_accuracy")
    figures = ", ".join(f"{key} {scores[key]:.2f}" for key in keys)
    counts = ", ".join(f"{scores[key]} {key}" for key in ("sentences", "failed", "mismatched"))
    return f"{counts}: {figures}"


def words(tree: str) -> list[str]:
    return re.findall(r" ([^ ()]+)\)", tree)


def held_out(binary: str, wsj: Path, scratch: Path, options: list[str]) -> None:
    trees = (wsj / "train.mrg").read_text("utf-8").splitlines(keepends=True)
    gold, parsed = [], ""
    for fold in range(FOLDS):
        start, end = fold * len(trees) // FOLDS, (fold + 1) * len(trees) // FOLDS
        rest = "".join(trees[:start] + trees[end:])
        run(binary, "induce", "-q", "-", "-o", scratch / "grammar", *options, stdin=rest)
        held = [tree for tree in trees[start:end] if len(words(tree)) <= LONGEST]
        parsed += parse(binary, scratch / "grammar", "\n".join(" ".join(words(t)) for t in held))
        gold += held
    (scratch / "gold.mrg").write_text("".join(gold), "utf-8")
    print(summary(score(binary, scratch / "gold.mrg", parsed)))


def records(binary: str, wsj: Path, options: str) -> list[Any]:
    inputs: list[str | Path] = ["-g", wsj / "wsj.pcfg", "-i", wsj / "wsj_sentences.txt"]
    output = run(binary, "parse", "-q", *inputs, "-f", "jsonl", *options.split())
    return [json.loads(line) for line in output.splitlines()]


def agree(values: list[float], table: Path) -> bool:
    """Whether the values are those in a file of line numbers and log probabilities."""
    known = [float(line.split()[1]) for line in table.read_text("utf-8").splitlines()]
    return len(values) == len(known) and all(
        abs(value - right) <= LOG_TOLERANCE for value, right in zip(values, known, strict=True)
    )


def probability_checks(binary: str, wsj: Path) -> dict[str, bool]:
    best, totals = records(binary, wsj, "--best"), records(binary, wsj, "--total")
    pruned = records(binary, wsj, "--prune 1e-4 -n 1")
    known_totals = wsj / "wsj_total_logprob.tsv"
    return {
        "--total gives the sums over the whole forests": agree(
            [record["total_log_prob"] for record in totals], known_totals
        ),
        "--prune reports the whole sums": agree(
            [record["total_log_prob"] for record in pruned], known_totals
        ),
        "--prune keeps the very trees of --best": [record["trees"] for record in pruned]
        == [record["trees"] for record in best],
        "--prune keeps a part of the probability": all(
            0 < record["probability_kept"] <= 1 for record in pruned
        )
        and any(record["probability_kept"] < 1 for record in pruned),
    }


def failures(binary: str, wsj: Path, scratch: Path) -> list[str]:
    gold, grammar = wsj / "eval_gold.mrg", scratch / "grammar"
    report = run(binary, "eval", gold, wsj / "eval_parsed.mrg", "-f", "evalb")
    plain = score(binary, gold, (wsj / "eval_parsed.mrg").read_text("utf-8"))
    evalb = (wsj / "eval_evalb.txt").read_text("utf-8")

    # The raw files are the first trees of train.mrg, before traces and function tags were removed.
    from_raw = run(binary, "induce", "-q", wsj / "raw")
    raw_trees = int(re.findall(r"Induced from (\d+) trees", from_raw)[0])
    cleaned = "\n".join((wsj / "train.mrg").read_text("utf-8").splitlines()[:raw_trees])

    run(binary, "induce", "-q", wsj / "train.mrg", "-o", grammar)
    sentences = (wsj / "eval_sentences.txt").read_text("utf-8")
    induced = score(binary, gold, parse(binary, grammar, sentences))
    print(f"induced grammar: {summary(induced)}")

    checks = {
        "eval prints evalb's report": report == evalb,
        "eval's own F1 is evalb's": f"FMeasure       = {plain['f1']:6.2f}" in evalb,
        "raw and cleaned trees score alike": score(binary, wsj / "raw", cleaned)["f1"] == 100,
        "raw and cleaned trees give one grammar": from_raw
        == run(binary, "induce", "-q", "-", stdin=cleaned),
        "every sentence is parsed": induced["failed"] + induced["mismatched"] == 0,
        f"F1 is at least {F1_FLOOR}": induced["f1"] >= F1_FLOOR,
        **probability_checks(binary, wsj),
    }
    print(f"{sum(checks.values())} of {len(checks)} treebank checks pass")
    return [name for name, passes in checks.items() if not passes]


def main() -> int:
    if len(sys.argv) < 3 or sys.argv[3:4] not in ([], ["--held-out"]):
        sys.exit(__doc__)
    binary, wsj = sys.argv[1], Path(sys.argv[2]) / "wsj"
    with tempfile.TemporaryDirectory() as scratch:
        if sys.argv[3:]:
            held_out(binary, wsj, Path(scratch), sys.argv[4:])
            return 0
        failed = failures(binary, wsj, Path(scratch))
    for name in failed:
        print(f"FAILED: {name}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
