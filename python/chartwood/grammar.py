"""Grammars."""

from __future__ import annotations

import os

from . import _native
from ._values import existing, from_json, seed_or_random, strings
from .errors import Diagnostic, GrammarError, warn
from .reports import Conversion, Report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any

    from typing_extensions import Unpack

    from ._native import Grammar as NativeGrammar
    from ._types import LoadOptions, Note, Path, Paths

    # A function and its arguments, which make the grammar again after pickling.
    Recipe = tuple[Callable[..., "Grammar"], tuple[Any, ...]]


class Rule:
    """A rule or lexicon entry. `rhs` names its symbols, and `str` gives it as written."""

    def __init__(
        self, lhs: str, rhs: list[str], weight: float, text: str, line: int | None
    ) -> None:
        self.lhs, self.rhs, self.weight, self.line = lhs, tuple(rhs), weight, line
        self._text = text

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Rule {self._text}>"


class _Sources:
    """All that a grammar is loaded from. It holds the files' text, so it can go anywhere."""

    def __init__(
        self,
        *,
        start: str | Iterable[str] = (),
        dialect: str | None = None,
        lexicon_order: str | None = None,
        normalize: bool = False,
        tagged: bool = False,
        max_file_size: int | None = None,
        max_nesting: int | None = None,
    ) -> None:
        self.builtin: str | None = None
        self.grammars: list[tuple[str, str]] = []
        self.lexicons: list[tuple[str, str]] = []
        self.notes: list[Note] = []
        self.starts, self.dialect, self.lexicon_order = strings(start), dialect, lexicon_order
        self.normalize, self.tagged = normalize, tagged
        self.max_file_size, self.max_nesting = max_file_size, max_nesting

    def read(self, paths: Paths, encoding: str) -> list[tuple[str, str]]:
        files = []
        for path in existing(paths):
            text, notes = _native.read_text(path, encoding, self.max_file_size)
            files.append((os.fsencode(path).decode(errors="replace"), text))
            self.notes += notes
        return files

    def induced_text(self) -> str | None:
        """An induced grammar's file. Its rules alone lack its labels and its unknown words."""
        texts = [text for _, text in self.grammars]
        texts += [_native.builtin_text(self.builtin) or ""] if self.builtin else []
        if not any(text.lstrip().startswith("%chartwood") for text in texts):
            return None
        if len(texts) > 1 or self.lexicons or self.starts or self.normalize:
            raise GrammarError("an induced grammar's file cannot hold what was added on loading it")
        return texts[0]

    def load(self, warns: bool = True) -> Grammar:
        native, notes = _native.Grammar.load(self)
        grammar = Grammar._wrap(native, (_Sources.load, (self, False)))
        grammar.diagnostics = [Diagnostic(note) for note in self.notes + notes]
        if warns:
            warn(self.notes + notes)
        return grammar


class Grammar:
    """A context-free, probabilistic or feature grammar. It never changes.

    Make one with `from_string`, `from_file` or `builtin`. These take the options `start`,
    `dialect`, `lexicon_order`, `normalize`, `tagged`, `max_file_size` and `max_nesting`, which mean
    what the command's do. A fault raises `GrammarError`. Whatever else the author should know is a
    `ChartwoodWarning`, and stays in `diagnostics`.
    """

    _native: NativeGrammar
    _recipe: Recipe
    diagnostics: list[Diagnostic]

    def __init__(self, *arguments: object) -> None:
        raise TypeError("use Grammar.from_string, Grammar.from_file or Grammar.builtin")

    @classmethod
    def _wrap(cls, native: NativeGrammar, recipe: Recipe) -> Grammar:
        grammar = cls.__new__(cls)
        grammar._native, grammar._recipe, grammar.diagnostics = native, recipe, []
        return grammar

    @staticmethod
    def from_string(
        text: str, lexicon: str | None = None, **options: Unpack[LoadOptions]
    ) -> Grammar:
        """Reads rules in any notation that the command reads, and perhaps a lexicon's text."""
        sources = _Sources(**options)
        sources.grammars = [("<string>", _text(text))]
        sources.lexicons = [] if lexicon is None else [("<lexicon>", _text(lexicon))]
        return sources.load()

    @staticmethod
    def from_file(
        path: Paths, lexicon: Paths = (), *, encoding: str = "auto", **options: Unpack[LoadOptions]
    ) -> Grammar:
        """Reads one or more grammar files, and any lexicon files."""
        sources = _Sources(**options)
        sources.grammars = sources.read(path, encoding)
        sources.lexicons = sources.read(lexicon, encoding)
        return sources.load()

    @staticmethod
    def builtin(
        name: str = "english",
        lexicon: Paths = (),
        *,
        encoding: str = "auto",
        **options: Unpack[LoadOptions],
    ) -> Grammar:
        """One of the `builtins`, with the words of any lexicon files added."""
        names = Grammar.builtins()
        if name not in names:
            message = f"no built-in grammar is named {name!r}; there are {', '.join(names)}"
            raise GrammarError(message)
        sources = _Sources(**options)
        sources.builtin, sources.lexicons = name, sources.read(lexicon, encoding)
        return sources.load()

    @staticmethod
    def builtins() -> dict[str, str]:
        """The name and description of each built-in grammar."""
        return dict(_native.builtins())

    @property
    def starts(self) -> list[str]:
        """The start symbols."""
        return self._native.starts()

    @property
    def categories(self) -> list[str]:
        """The nonterminals, in order of first mention."""
        return self._native.categories()

    @property
    def words(self) -> list[str]:
        """The terminals, in order of first mention."""
        return self._native.words()

    @property
    def rules(self) -> list[Rule]:
        """Every rule and lexicon entry, in the order written."""
        return [Rule(*fields) for fields in self._native.rules()]

    @property
    def is_weighted(self) -> bool:
        return self._native.is_weighted()

    @property
    def has_features(self) -> bool:
        return self._native.has_features()

    def check(self) -> Report:
        """The grammar's properties and problems, as `chartwood check` finds them."""
        text, data = self._native.check()
        return Report(text, from_json(data))

    def compare(
        self, other: Grammar, *, max_length: int | None = None, max_work: int | None = None
    ) -> dict[str, Any]:
        """Looks for a shortest sentence that only one has, which is then under "difference"."""
        return dict(from_json(self._native.compare(other._native, max_length, max_work)))

    def generate(
        self, *, min_length: int = 0, max_length: int | None = None, max_work: int | None = None
    ) -> Iterator[list[str]]:
        """The tokens of each sentence, lazily and shortest first."""
        return iter(self._native.generate((min_length, max_length), None, max_work).next, None)

    def sample(
        self,
        n: int = 1,
        *,
        seed: int | None = None,
        min_length: int = 0,
        max_length: int | None = None,
        max_work: int | None = None,
    ) -> list[list[str]]:
        """The tokens of `n` sentences drawn at random."""
        drawn = self._native.generate((min_length, max_length), seed_or_random(seed), max_work)
        return [tokens for _, tokens in zip(range(n), iter(drawn.next, None), strict=False)]

    def cnf(
        self, order: str | None = None, *, keep_useless: bool = False, max_size: int | None = None
    ) -> Conversion:
        """The steps to Chomsky normal form. `order` is "sipser", "linz" or a list: "DEL,UNIT"."""
        return self._convert("cnf", order, keep_useless, max_size)

    def gnf(self, method: str = "auto", *, max_size: int | None = None) -> Conversion:
        """The steps to Greibach normal form. `method` may be "textbook" or "left-corner"."""
        return self._convert("gnf", method, max_size)

    def _convert(self, form: str, *options: object) -> Conversion:
        native: _native.Conversion = getattr(self._native, form)(*options)
        result = Grammar._wrap(native.grammar(), (_converted, (self, form, *options)))
        return Conversion(native.text(), from_json(native.json()), result, native.latex(False))

    def save(self, path: Path) -> None:
        """Writes a file that `from_file` and the command read."""
        sources = self._recipe[1][0]
        text = (isinstance(sources, _Sources) and sources.induced_text()) or str(self)
        with open(path, "w", encoding="utf-8", newline="\n") as file:
            file.write(text)

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        return f"<Grammar for {', '.join(self.starts)} with {self._native.size():,} rules>"

    def __reduce__(self) -> Recipe:
        return self._recipe


def _text(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    text.encode()  # A lone surrogate is an error that should name its place.
    return text


def _converted(grammar: Grammar, form: str, *options: object) -> Grammar:
    return grammar._convert(form, *options).grammar
