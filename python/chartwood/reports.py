"""Results that print as the command prints them, and draw themselves in a notebook."""

from __future__ import annotations

from ._values import from_json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import _native
    from .grammar import Grammar


def preformatted(text: str) -> str:
    from html import escape

    return f'<pre style="white-space: pre-wrap">{escape(text)}</pre>'


class Report:
    """Text for people, and the fields of the command's JSON as attributes and in `data`."""

    def __init__(self, text: str, data: dict[str, Any]) -> None:
        self._text, self.data = text.rstrip("\n"), data

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("data", ()):
            return self.data[name]
        raise AttributeError(f"this report has no field {name!r}")

    def __getitem__(self, name: str) -> Any:
        return self.data[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.data]

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return preformatted(self._text)


class Conversion(Report):
    """A worked conversion to a normal form. `grammar` is the result, and `steps` the way to it."""

    def __init__(self, text: str, data: dict[str, Any], grammar: Grammar, latex: str) -> None:
        super().__init__(text, data)
        self.grammar, self._latex = grammar, latex

    def to_latex(self) -> str:
        """The worked solution, as a fragment that needs no package."""
        return self._latex


class Table:
    """A CYK table. `table[start, end]` lists the categories over the tokens between the two."""

    def __init__(self, native: _native.Table) -> None:
        self._native = native
        data = from_json(native.write("json"))
        self.tokens: list[str] = data["tokens"]
        self.cells: dict[tuple[int, int], list[str]] = {
            (cell["start"], cell["end"]): cell["symbols"] for cell in data["cells"]
        }
        self.is_accepted = native.is_accepted()

    def __getitem__(self, span: tuple[int, int]) -> list[str]:
        start, end = span
        if not 0 <= start <= end <= len(self.tokens):
            raise IndexError(f"{start}-{end} is no span of 0-{len(self.tokens)}")
        return self.cells.get(span, [])

    def to_svg(self) -> str:
        return self._native.write("svg")

    def to_latex(self) -> str:
        return self._native.write("latex")

    def __repr__(self) -> str:
        return self._native.write("text").rstrip("\n")

    def _repr_svg_(self) -> str:
        return self.to_svg()
