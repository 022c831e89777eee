"""Parsers."""

from __future__ import annotations

from . import _native
from ._stream import answers
from ._values import INFINITY, count_of, limit, record_of, text_or_tokens, threads, written
from .forest import Forest, Source
from .grammar import Grammar
from .reports import Report, Table
from .tree import Tree

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

    from ._types import Places, Sentence


class Parser:
    """A compiled grammar. It never changes, so any number of threads may share it.

    A sentence is text, which the parser cuts into tokens, or a list of tokens, which it takes as
    they are. One without a parse is no error. One that is past a limit raises `LimitError`.

    `require` and `forbid` take constituents, as `Forest.require` does. `prune` keeps the analyses
    that are at least so probable, without building the whole forest.

    Args:
        grammar: by default, the built-in English.
        tokenizer: "auto", "whitespace" or "chars".
        tagged: whether tokens are `word/TAG`.
        guess: whether to guess the categories of unknown words; by default the grammar decides.
        max_tokens: the longest sentence; 2,000 by default.
        max_memory: the most bytes for one sentence; 2 GiB by default.
        max_time: the most seconds for one sentence; by default there is no such limit.
    """

    def __init__(
        self,
        grammar: Grammar | None = None,
        *,
        tokenizer: str = "auto",
        tagged: bool = False,
        guess: bool | None = None,
        max_tokens: int | None = None,
        max_memory: int | None = None,
        max_time: float | None = None,
    ) -> None:
        if grammar is not None and not isinstance(grammar, Grammar):
            raise TypeError(
                f"expected a chartwood.Grammar, not {type(grammar).__name__}; see "
                "Grammar.from_string, from_file and builtin, or chartwood.nltk for NLTK's grammars"
            )
        self._grammar = grammar or Grammar.builtin()
        self._options = {
            "tokenizer": tokenizer,
            "tagged": tagged,
            "guess": guess,
            "max_tokens": limit("max_tokens", max_tokens),
            "max_memory": limit("max_memory", max_memory),
            "max_time": None if max_time == INFINITY else max_time,
        }
        self._native = _native.Parser(self._grammar._native, self._options)

    @property
    def grammar(self) -> Grammar:
        return self._grammar

    def tokenize(self, text: str) -> list[str]:
        """The tokens that `parse` would cut this text into."""
        return self._native.tokenize(text)

    def parse(
        self,
        sentence: Sentence,
        *,
        require: Places = (),
        forbid: Places = (),
        prune: float | None = None,
    ) -> Forest:
        """Every reading of a sentence."""
        given, narrowing = text_or_tokens(sentence), _narrowing(require, forbid, prune)
        answer = self._native.answer(_native.Request(0, **narrowing), given)
        return self._forest(answer, given, narrowing)

    def _forest(self, answer: _native.Answer, *parsed: object) -> Forest:
        native, count = answer.forest(), answer.count()
        assert native is not None and count is not None, "a count comes with its forest"
        forest = Forest(native, Source(answer.record()), self, parsed)
        forest._count = count_of(count, 16)
        return forest

    def recognize(self, sentence: Sentence) -> bool:
        """Whether the sentence is in the language. This builds no forest."""
        return self._native.recognize(text_or_tokens(sentence))

    def best(self, sentence: Sentence, *, require: Places = (), forbid: Places = ()) -> Tree | None:
        """The most probable tree or, without weights, the smallest. This builds no forest."""
        trees = self.nbest(sentence, 1, require=require, forbid=forbid)
        return trees[0] if trees else None

    def nbest(
        self, sentence: Sentence, n: int, *, require: Places = (), forbid: Places = ()
    ) -> list[Tree]:
        """The `n` best trees, in order."""
        request = _native.Request(n, count=False, **_narrowing(require, forbid, None))
        answer = self._native.answer(request, text_or_tokens(sentence))
        offsets = Source(answer.record()).offsets
        return [Tree._wrap(tree, offsets) for tree in answer.trees()]

    def log_prob(self, sentence: Sentence) -> float:
        """The natural logarithm of the sentence's probability. This builds no forest."""
        request = _native.Request(0, count=False, total=True)
        total = self._native.answer(request, text_or_tokens(sentence)).total_log_prob()
        return -INFINITY if total is None else total

    def fragments(self, sentence: Sentence) -> Tree:
        """The best tree or, if there is none, the best row of constituents under `FRAGMENTS`."""
        request = _native.Request(1, count=False, fragments=True)
        answer = self._native.answer(request, text_or_tokens(sentence))
        return Tree._wrap(answer.fragments() or answer.trees()[0], Source(answer.record()).offsets)

    def explain(self, sentence: Sentence, max_choices: int = 10) -> Report:
        """How the sentence's readings differ, or why it has none."""
        return self.parse(sentence).explain(max_choices)

    def table(
        self,
        sentence: Sentence,
        *,
        layout: str = "pyramid",
        backpointers: bool = False,
        max_symbols: int | None = None,
    ) -> Table:
        """The CYK table. `layout` is "pyramid", "triangle" or "sets"."""
        return Table(
            self._native.table(text_or_tokens(sentence), layout, backpointers, max_symbols)
        )

    def parse_many(
        self,
        sentences: Iterable[Sentence],
        *,
        jobs: int | None = None,
        require: Places = (),
        forbid: Places = (),
        prune: float | None = None,
    ) -> Iterator[Forest]:
        """Each sentence's forest, in order, from all cores or from `jobs` threads.

        It reads only a little ahead, so the input may be endless. A sentence that is past a limit
        raises in its turn; `records` goes on instead.
        """
        narrowing = _narrowing(require, forbid, prune)
        request = _native.Request(0, **narrowing)
        for given, answer, error in answers(self._native, request, sentences, threads(jobs), True):
            if error:
                raise error
            yield self._forest(answer, given, narrowing)

    def records(
        self,
        sentences: Iterable[Sentence],
        *,
        max_trees: int = 1,
        best: bool = False,
        total: bool = False,
        fragments: bool = False,
        jobs: int | None = None,
        require: Places = (),
        forbid: Places = (),
        prune: float | None = None,
    ) -> Iterator[dict[str, Any]]:
        """As `parse_many`, but gives the records of `parse --format jsonl`, as pandas takes them.

        Each also has the first tree's `bracket` and `log_prob`. With `best` or `total`, trees are
        not counted, which under a treebank grammar is far quicker.
        """
        request = _native.Request(
            max_trees,
            count=not (best or total),
            total=total,
            fragments=fragments,
            **_narrowing(require, forbid, prune),
        )
        found = answers(self._native, request, sentences, threads(jobs), False)
        for number, (_, answer, _) in enumerate(found, 1):
            record = record_of(answer.json())
            first = record["trees"][0] if record["trees"] else {}
            record.update(id=number, bracket=first.get("bracket"), log_prob=first.get("log_prob"))
            yield record

    def __repr__(self) -> str:
        return f"<Parser of {self._grammar!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _compiled_again, (self._grammar, self._options)


def _narrowing(require: Places, forbid: Places, prune: float | None) -> dict[str, Any]:
    return {"require": written(require), "forbid": written(forbid), "prune": prune}


def _compiled_again(grammar: Grammar, options: dict[str, Any]) -> Parser:
    return Parser(grammar, **options)
