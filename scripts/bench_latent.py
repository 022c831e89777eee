#!/usr/bin/env python3
"""Time `induce --latent` and its grammar beside the Berkeley parser, and print a Markdown table.

Times are CPU times of whole processes. It takes about six minutes, and needs Java and GNU time.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

from check_treebank import score
from workloads import Command, Cost

TRAINER = "edu.berkeley.nlp.PCFGLA.GrammarTrainer"


def measured(command: Command) -> tuple[Cost, str]:
    """What a process costs, and what it prints."""
    with tempfile.NamedTemporaryFile("r") as report:
        timed: Command = ["time", "-f", "%U %S %M", "-o", report.name, *command]
        done = subprocess.run(timed, stdout=subprocess.PIPE, encoding="utf-8", check=True)
        user, system, kilobytes = map(float, report.read().split())
    return Cost(user + system, kilobytes * 1024 / 1e6), done.stdout


def row(name: str, first: Cost, second: Cost) -> None:
    print(f"| {name} | {first} | {second} | {second.seconds / first.seconds:.3g} |", flush=True)


def bench(binary: str, jar: str, wsj: Path, scratch: Path) -> None:
    trees = (wsj / "train.mrg").read_text("utf-8").splitlines(keepends=True)
    tenth, rooted = scratch / "tenth.mrg", scratch / "root.mrg"
    tenth.write_text("".join(trees[::10]), "utf-8")
    rooted.write_text("".join(tree.replace("(TOP", "(ROOT", 1) for tree in trees), "utf-8")
    ours, theirs, sentences = scratch / "ours", scratch / "theirs", wsj / "eval_sentences.txt"

    def induce(treebank: Path) -> Cost:
        return measured([binary, "induce", "-q", "-j1", "--latent", treebank, "-o", ours])[0]

    print("| workload | Chartwood | the other | ratio |\n| --- | --- | --- | --- |")
    small, whole = induce(tenth), induce(wsj / "train.mrg")
    row("training on a tenth of the trees, beside all", small, whole)
    options = ["-treebank", "SINGLEFILE", "-SMcycles", "4", "-randSeed", "1"]
    training: Command = ["java", "-cp", jar, TRAINER, "-path", rooted, "-out", theirs, *options]
    row("training, beside one Berkeley grammar", whole, measured(training)[0])

    options = ["-q", "-j1", "--best", "-f", "bracket"]
    our_cost, our_trees = measured([binary, "parse", *options, "-g", ours, "-i", sentences])
    cost, their_trees = measured(["java", "-jar", jar, "-gr", theirs, "-inputFile", sentences])
    row("parsing, beside that grammar", our_cost, cost)
    f1 = [score(binary, wsj / "eval_gold.mrg", found)["f1"] for found in (our_trees, their_trees)]
    print(f"| F1 | {f1[0]:.1f} | {f1[1]:.1f} | |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chartwood", help="the command, as a release build")
    parser.add_argument("data", type=Path, help="the folder that holds wsj/")
    parser.add_argument("jar", help="BerkeleyParser-1.7.jar")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench(arguments.chartwood, arguments.jar, arguments.data / "wsj", Path(scratch))


if __name__ == "__main__":
    main()
