#!/usr/bin/env python3
"""Check feature grammars against known answers: Alvey's counts, NLTK's counts and meanings, and
BLiMP's agreement pairs under english-features.

usage: check_features.py CHARTWOOD DATA_FOLDER
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

Record = dict[str, Any]
LEAST_PAIRS_TOLD_APART = 0.85


def parse(binary: str, grammar: Path | str, sentences: list[str], *options: str) -> list[Record]:
    """A file's sentences are tokens already, and a built-in's are text."""
    tokenizer = "whitespace" if isinstance(grammar, Path) else "auto"
    command = [binary, "parse", "-g", str(grammar), "--tokenizer", tokenizer, "-f", "jsonl"]
    text = "".join(f"{sentence}\n" for sentence in sentences)
    command += options
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=False)
    records = [json.loads(line) for line in done.stdout.splitlines()]
    if done.returncode != 0 or len(records) != len(sentences):
        sys.exit(f"{grammar}: chartwood failed:\n{done.stderr}")
    return records


def alvey(data: Path) -> list[tuple[str, str]]:
    """Each sentence with its count."""
    lines = (data / "alvey/alvey_counts.txt").read_text(encoding="utf-8").splitlines()
    pairs = (line.split(" : ", 1) for line in lines if re.match(r"\d+ : ", line))
    return [(sentence, count) for count, sentence in pairs]


def check_alvey(binary: str, data: Path) -> list[str]:
    cases, grammar = alvey(data), data / "alvey/alvey.fcfg"
    sentences = [sentence for sentence, _ in cases]
    counted = parse(binary, grammar, sentences, "-n", "0")
    recognized = parse(binary, grammar, sentences, "--recognize")
    print(f"Alvey: {len(cases)} counts")
    return [
        f"alvey.fcfg: {sentence}: {record.get('count')} trees and {answer['status']}, not {count}"
        for (sentence, count), record, answer in zip(cases, counted, recognized, strict=True)
        if record.get("count") != count or (answer["status"] == "parsed") != (count != "0")
    ]


def nameless(formula: Any, bound: tuple[str, ...] = ()) -> str:
    """One of NLTK's formulas with numbers for its bound variables. Its own `==` can capture."""
    kind = type(formula).__name__
    if not hasattr(formula, "variable"):
        return f"{kind}({formula.visit(lambda part: nameless(part, bound), ','.join)})"
    name = str(formula.variable)
    if hasattr(formula, "term"):
        return f"{kind}({nameless(formula.term, (name, *bound))})"
    return str(bound.index(name)) if name in bound else name


def same_meanings(found: list[str], expected: list[str], is_logic: bool) -> bool:
    from nltk.sem.logic import Expression  # The benchmark imports this file, and needs no NLTK.

    def read(meaning: str) -> str:
        return nameless(Expression.fromstring(meaning)) if is_logic else meaning

    return sorted(map(read, found)) == sorted(map(read, expected))


def check_nltk(binary: str, data: Path) -> list[str]:
    by_grammar: dict[str, list[Record]] = defaultdict(list)
    for line in (data / "features/answers.jsonl").read_text(encoding="utf-8").splitlines():
        answer = json.loads(line)
        by_grammar[answer["grammar"]].append(answer)
    failures = []
    for name, answers in by_grammar.items():
        grammar = data / "features" / name
        is_logic = b"<" in re.sub(rb"#.*", b"", grammar.read_bytes())
        records = parse(binary, grammar, [answer["sentence"] for answer in answers], "-n", "all")
        for answer, record in zip(answers, records, strict=True):
            meanings = [tree["sem"] for tree in record.get("trees", []) if "sem" in tree]
            if record.get("count") != str(answer["count"]):
                failures.append(f"{name}: {answer['sentence']}: {record.get('count')} trees")
            elif "sem" in answer and not same_meanings(meanings, answer["sem"], is_logic):
                failures.append(f"{name}: {answer['sentence']}: means {meanings}")
    print(f"NLTK: {sum(map(len, by_grammar.values()))} sentences, {len(by_grammar)} grammars")
    return failures


def check_blimp(binary: str, data: Path) -> list[str]:
    """The grammar was developed on the pairs in odd places, so the others measure it."""
    lines = (data / "blimp/agreement.tsv").read_text(encoding="utf-8").splitlines()[1:]
    sentences = [sentence for line in lines for sentence in line.split("\t")[1:3]]
    records = parse(binary, "english-features", sentences, "--recognize")
    parses = [record["status"] == "parsed" for record in records]
    told = [good and not bad for good, bad in zip(parses[::2], parses[1::2], strict=True)]
    developed, held_out = (sum(half) / len(half) for half in (told[::2], told[1::2]))
    print(f"BLiMP: {held_out:.1%} of the held-out pairs told apart, {developed:.1%} of the others")
    return [] if held_out >= LEAST_PAIRS_TOLD_APART else ["too few of BLiMP's pairs are told apart"]


def main() -> None:
    binary, data = sys.argv[1], Path(sys.argv[2])
    failures = check_alvey(binary, data) + check_nltk(binary, data) + check_blimp(binary, data)
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
