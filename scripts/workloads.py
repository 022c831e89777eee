"""What the benchmarks and checks share: the outside data's layout, and timing a process."""

import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]


def counted_sentences(data: Path, name: str) -> tuple[list[str], list[str]]:
    """The counts and the sentences in a file of `count : sentence` lines."""
    lines = (data / name / f"{name}_sentences.txt").read_text("latin-1").splitlines()
    pairs = [line.split(" : ", 1) for line in lines if line[:1].isdigit()]
    return [count for count, _ in pairs], [sentence for _, sentence in pairs]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def run(command: Command) -> float:
    """The wall time of a whole process, which must succeed. Its output is thrown away."""
    began = time.perf_counter()
    quiet = subprocess.DEVNULL
    subprocess.run(command, stdin=quiet, stdout=quiet, stderr=quiet, check=True)
    return time.perf_counter() - began


def time_and_peak(command: Command) -> Cost:
    """Through GNU time, since a child of Python inherits Python's own peak."""
    with tempfile.NamedTemporaryFile("r") as report:
        seconds = run(["time", "-f", "%M", "-o", report.name, *command])
        return Cost(seconds, int(report.read()) * 1024 / 1e6)


def measure(*commands: Command, runs: int) -> list[Cost]:
    """Median times and peak memory. The commands take turns, so that noise meets all alike.

    A command that takes more than five seconds runs once.
    """
    firsts = [time_and_peak(command) for command in commands]
    times: list[list[float]] = [[] for _ in commands]
    for _ in range(runs):
        for command, first, taken in zip(commands, firsts, times, strict=True):
            taken.append(first.seconds if first.seconds > 5 else run(command))
    return [
        Cost(statistics.median(taken), first.megabytes)
        for first, taken in zip(firsts, times, strict=True)
    ]
