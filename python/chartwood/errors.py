"""Exceptions and warnings."""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ._types import Note

_MOST_SHOWN = 10


class Diagnostic:
    """A message about a place in the input. `str` gives it with the line and a caret.

    `severity` is "error", "warning" or "note". Lines and columns count from 1, in characters.
    """

    def __init__(self, note: Note) -> None:
        self.severity, self.message, self.suggestion = note[:3]
        self.file, self.line, self.column, self._report = note[3:]

    def __str__(self) -> str:
        return self._report

    def __repr__(self) -> str:
        return f"<Diagnostic {self.severity}, line {self.line}: {self.message}>"


class _Diagnosed(Exception):
    """Has `diagnostics`, and the fields of the first, which is the most serious."""

    def __init__(self, message: str = "", notes: Iterable[Note] = ()) -> None:
        found = sorted(map(Diagnostic, notes), key=lambda one: one.severity != "error")
        reports = [str(one) for one in found[:_MOST_SHOWN]]
        if len(found) > _MOST_SHOWN:
            reports.append(f"... and {len(found) - _MOST_SHOWN} more")
        first = found[0] if found else None
        # Python puts the class's name where the report has its severity.
        text = "\n".join(reports).removeprefix(f"{first.severity}: ") if first else message
        super().__init__(text)
        self.diagnostics = found
        self.message = first.message if first else message
        self.suggestion = first.suggestion if first else None
        self.file = first.file if first else None
        self.line = first.line if first else None
        self.column = first.column if first else None


class ChartwoodError(_Diagnosed):
    """Any of Chartwood's errors.

    It has a `message` and, where they are known, a `suggestion`, `file`, `line` and `column`.
    `diagnostics` lists every fault that was found.
    """


class InputError(ChartwoodError, ValueError):
    """A tree, pattern, constraint, file or option cannot be used."""


class GrammarError(InputError):
    """A grammar or lexicon cannot be used."""


class LimitError(ChartwoodError, RuntimeError):
    """The work is past a limit. The message names the argument that raises it."""


class ChartwoodWarning(_Diagnosed, UserWarning):
    """Input was used, but perhaps not as its author meant. It has the fields of an error."""


def warn(notes: Iterable[Note] = (), message: str = "") -> None:
    """Issues warnings, which point at the user's own code."""
    found = [ChartwoodWarning("", [note]) for note in notes]
    if message:
        found.append(ChartwoodWarning(message))
    if not found:
        return
    import warnings

    level, frame = 1, sys._getframe()
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    for warning in found:
        warnings.warn(warning, stacklevel=level)
