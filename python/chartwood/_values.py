"""Values on their way to and from the native module."""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from ._types import Path, Paths, Places, Sentence

INFINITY = float("inf")


def from_json(text: str) -> Any:
    import json

    return json.loads(text)


def count_of(digits: str, base: int = 10) -> int | float:
    if digits == "infinite":
        return INFINITY
    try:
        return int(digits, base)
    except ValueError:
        # `int` refuses more than a few thousand decimal digits.
        from decimal import Decimal

        return int(Decimal(digits))


def probability(log_prob: float | None) -> float | None:
    import math

    try:
        return None if log_prob is None else math.exp(log_prob)
    except OverflowError:
        return INFINITY


def record_of(line: str) -> dict[str, Any]:
    """A line of the command's JSON, with its count as a number and its offsets in characters."""
    record: dict[str, Any] = from_json(line)
    if "count" in record:
        record["count"] = count_of(record["count"])
    offsets, text = record["offsets"], record["text"]
    if not text.isascii():
        encoded, characters, before = text.encode(), {0: 0}, 0
        for offset in sorted({offset for pair in offsets for offset in pair}):
            characters[offset] = characters[before] + len(encoded[before:offset].decode())
            before = offset
        offsets = [(characters[start], characters[end]) for start, end in offsets]
    record["offsets"] = [(start, end) for start, end in offsets]
    return record


def text_or_tokens(sentence: Sentence) -> str | list[str]:
    if isinstance(sentence, str):
        sentence.encode()  # A lone surrogate is an error that should name its place.
        return sentence
    tokens = list(sentence) if hasattr(sentence, "__iter__") else [sentence]
    for token in tokens:
        if not isinstance(token, str):
            raise TypeError(f"a sentence is a str or a list of str, but this has {token!r}")
        token.encode()
    return tokens  # type: ignore[return-value]


def strings(one_or_more: str | Iterable[str]) -> list[str]:
    return [one_or_more] if isinstance(one_or_more, str) else list(one_or_more)


def written(places: Places) -> list[str]:
    """One or more constituents, as the library reads them."""
    each: list[Any] = [places] if isinstance(places, str) else list(places)
    if each and isinstance(each[-1], int):
        each = [tuple(each)]
    forms = {2: "{}-{}", 3: "{}:{}-{}"}
    for place in each:
        if not isinstance(place, str) and len(place) not in forms:
            raise TypeError(f"expected (start, end) or (label, start, end), not {place!r}")
    return [one if isinstance(one, str) else forms[len(one)].format(*one) for one in each]


def limit(name: str, value: float | None) -> int | None:
    """A limit as a machine word. People write 2e9 for a size, and `math.inf` for none."""
    if value is not None and not value >= 0:
        raise ValueError(f"{name} must be at least 0, not {value}")
    return None if value is None else int(min(value, sys.maxsize))


def existing(paths: Paths) -> list[str]:
    """The paths as strings. A missing one raises what `open` would."""
    each: Iterable[Path] = [paths] if isinstance(paths, (str, os.PathLike)) else paths
    names = [os.fspath(path) for path in each]
    for name in names:
        try:
            os.stat(name)
        except NotADirectoryError:
            pass  # It may go on inside a zip archive.
    return names


def threads(jobs: int | None) -> int:
    if jobs is not None and jobs < 1:
        raise ValueError(f"jobs must be at least 1, not {jobs}")
    if hasattr(os, "sched_getaffinity"):
        return jobs or len(os.sched_getaffinity(0))
    return jobs or os.cpu_count() or 1


def seed_or_random(seed: int | None) -> int:
    return int.from_bytes(os.urandom(8), "little") if seed is None else seed % 2**64
