"""Checks feature grammars against known answers: Alvey's counts, and NLTK's counts and meanings.

usage: check_features.py CHARTWOOD DATA_FOLDER
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

from nltk.sem.logic import Expression

Record = dict[str, Any]


def parse(binary: str, grammar: Path, sentences: list[str], *options: str) -> list[Record]:
    command = [binary, "parse", "-g", str(grammar), "--tokenizer", "whitespace", "-f", "jsonl"]
    text = "".join(f"{sentence}\n" for sentence in sentences)
    done = subprocess.run([*command, *options], input=text, capture_output=True, encoding="utf-8")
    records = [json.loads(line) for line in done.stdout.splitlines()]
    if done.returncode != 0 or len(records) != len(sentences):
        sys.exit(f"{grammar.name}: chartwood failed:\n{done.stderr}")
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


def same_meanings(found: list[str], expected: list[str], is_logic: bool) -> bool:
    """NLTK's formulas are equal up to the names of bound variables."""
    read = Expression.fromstring if is_logic else str
    left = [read(meaning) for meaning in found]
    for meaning in map(read, expected):
        if meaning not in left:
            return False
        left.remove(meaning)
    return not left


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


def main() -> None:
    binary, data = sys.argv[1], Path(sys.argv[2])
    failures = check_alvey(binary, data) + check_nltk(binary, data)
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
