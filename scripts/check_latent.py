#!/usr/bin/env python3
"""Check the accuracy of `induce --latent`, and of the built-in `english-wide`.

Usage: check_latent.py CHARTWOOD SHARED_FOLDER

It takes about two minutes of CPU time.
"""

import re
import sys
import tempfile
from pathlib import Path

from check_treebank import parse, run, score, summary

LATENT_FLOOR = 88.6
# A text with its gold trees, and the least F1 that `english-wide` may have on it.
RAW_TEXTS = [
    ("gum/dev.txt", "gum/dev.mrg", 78.0),
    ("wsj/eval_sentences.txt", "wsj/eval_gold.mrg", 76.0),
]


def failures(binary: str, shared: Path, scratch: Path) -> list[str]:
    wsj, grammar = shared / "data/wsj", scratch / "grammar"
    run(binary, "induce", "-q", "--latent", wsj / "train.mrg", "-o", grammar)
    parsed = parse(binary, grammar, (wsj / "eval_sentences.txt").read_text("utf-8"))
    scores = score(binary, wsj / "eval_gold.mrg", parsed)
    print(f"latent classes: {summary(scores)}")
    checks = {
        "every sentence is parsed": scores["failed"] + scores["mismatched"] == 0,
        f"F1 is at least {LATENT_FLOOR}": scores["f1"] >= LATENT_FLOOR,
    }
    for text, gold, floor in RAW_TEXTS:
        files = [shared / "data" / name for name in (text, gold)]
        scorer = shared / "acceptance/brackets"
        report = run(sys.executable, scorer, binary, *files, "-g", "english-wide")
        print(f"english-wide, {text}: {report}", end="")
        f1 = float(re.findall(r"F1 (\S+)", report)[0])
        checks[f"english-wide parses all of {text}"] = "100.0% parsed" in report
        checks[f"english-wide has an F1 of at least {floor} on {text}"] = f1 >= floor
    return [name for name, passes in checks.items() if not passes]


def main() -> int:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        failed = failures(sys.argv[1], Path(sys.argv[2]), Path(scratch))
    for name in failed:
        print(f"FAILED: {name}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
