#!/usr/bin/env python3
"""Check the ways out to other tools: trees load in NLTK, and Spark gives one process's records.

Usage: check_other_tools.py CHARTWOOD
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from to_nltk import read_trees

SENTENCES = ["I saw the man with the telescope", "the the of", "Zoë saw the naïve man"]


def parse(binary: str, *arguments: str) -> str:
    command = [binary, "parse", "-q", "-f", "jsonl", *arguments]
    return subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def nltk_reads_trees(binary: str) -> bool:
    readings = read_trees(parse(binary, SENTENCES[0]))
    (brackets,) = read_trees(parse(binary, "-g", "dyck", "([])"))
    words = [tree.leaves() for tree in readings]
    return words == [SENTENCES[0].split()] * 2 and brackets.leaves() == list("([])")


def spark_gives_the_same_records(binary: str) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        corpus, output = Path(scratch, "corpus.jsonl"), Path(scratch, "parsed")
        records = ({"id": f"s{n}", "text": SENTENCES[n % 3]} for n in range(3000))
        lines = (json.dumps(record, ensure_ascii=False) + "\n" for record in records)
        corpus.write_text("".join(lines), "utf-8")
        script = Path(__file__).with_name("spark_pipe.py")
        local = {
            "SPARK_LOCAL_IP": "127.0.0.1",
            "PYSPARK_PYTHON": sys.executable,
            "PYSPARK_SUBMIT_ARGS": "--master local[2] --conf spark.ui.enabled=false pyspark-shell",
        }
        command = [sys.executable, str(script), str(corpus), str(output), binary, "-n", "2"]
        subprocess.run(command, env=os.environ | local, check=True)
        parts = [part.read_text("utf-8") for part in sorted(output.glob("part-*"))]
        return len(parts) > 1 and "".join(parts) == parse(binary, "-i", str(corpus), "-n", "2")


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    binary = str(Path(sys.argv[1]).resolve())
    checks = [nltk_reads_trees, spark_gives_the_same_records]
    faults = [check.__name__ for check in checks if not check(binary)]
    print(*faults, f"{len(checks) - len(faults)} passed, {len(faults)} failed", sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
