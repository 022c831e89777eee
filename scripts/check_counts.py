#!/usr/bin/env python3
"""Check the parser against known answers: ATIS and CommandTalk counts, and WSJ best scores.

Usage: check_counts.py CHARTWOOD DATA_FOLDER
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from workloads import counted_sentences


def parse(binary: str, grammar: Path, sentences: list[str], *options: str) -> list[dict[str, Any]]:
    command = [binary, "parse", "-q", "-g", str(grammar), "-f", "jsonl", *options]
    text = "\n".join(sentences)
    done = subprocess.run(command, input=text, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def count_results(binary: str, data: Path, name: str, size: int) -> list[tuple[str, bool]]:
    counts, sentences = counted_sentences(data, name)
    records = parse(binary, data / name / f"{name}.cfg", sentences, "-n", "0")
    return [(f"{name} has {len(counts)} sentences", len(counts) == size)] + [
        (f"{name} {record['id']}: {record['count']} trees, not {count}", record["count"] == count)
        for record, count in zip(records, counts, strict=True)
    ]


def best_results(binary: str, data: Path) -> list[tuple[str, bool]]:
    sentences = (data / "wsj/wsj_sentences.txt").read_text("utf-8").splitlines()
    rows = (data / "wsj/wsj_best_logprob.tsv").read_text("utf-8").splitlines()
    grammar = data / "wsj/wsj.pcfg"
    results = []
    for count in (1, 50):
        records = parse(binary, grammar, sentences, "--best", "-n", str(count))
        for record, row in zip(records, rows, strict=True):
            scores = [tree["log_prob"] for tree in record["trees"]]
            is_right = abs(scores[0] - float(row.split()[1])) < 1e-3
            is_ordered = scores == sorted(scores, reverse=True) and len(scores) == count
            results.append((f"wsj {record['id']}: {scores[:3]}", is_right and is_ordered))

    # The dense chart and the forest share no scoring, so each checks the other's 50 best.
    short = [sentence for sentence in sentences if len(sentence.split()) <= 15]
    dense, forest = (parse(binary, grammar, short, "-n", "50", *mode) for mode in (["--best"], []))
    for one, other in zip(dense, forest, strict=True):
        pairs = zip(one["trees"], other["trees"], strict=True)
        agree = all(abs(a["log_prob"] - b["log_prob"]) < 1e-9 for a, b in pairs)
        results.append((f"wsj: --best differs from the forest on {one['text']!r}", agree))
    return results


def main() -> int:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    binary, data = sys.argv[1], Path(sys.argv[2])
    results = count_results(binary, data, "atis", 98)
    results += count_results(binary, data, "commandtalk", 162)
    results += best_results(binary, data)
    faults = [message for message, passed in results if not passed]
    print(*faults, f"{len(results) - len(faults)} passed, {len(faults)} failed", sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
