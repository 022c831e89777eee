"""Names for type checkers. Importing `typing` takes longer than counting a small corpus, so the
other modules import these only where `TYPE_CHECKING` is true."""

import os
from collections.abc import Iterable
from typing import TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Sentence: TypeAlias = str | Iterable[str]
Place: TypeAlias = str | tuple[int, int] | tuple[str, int, int]
Places: TypeAlias = Place | Iterable[Place]
# Severity, message, suggestion, file, line, column, and the whole report.
Note: TypeAlias = tuple[str, str, str | None, str | None, int | None, int | None, str]
# Label, number of children (None for a word), start, end, and the index of its rule.
Node: TypeAlias = tuple[str, int | None, int, int, int | None]


class LoadOptions(TypedDict, total=False):
    start: str | Iterable[str]
    dialect: str | None
    lexicon_order: str | None
    normalize: bool
    tagged: bool
    max_file_size: int | None
    max_nesting: int | None
