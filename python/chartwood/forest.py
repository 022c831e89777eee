"""Forests, and their points of choice."""

from __future__ import annotations

from . import _native
from ._values import INFINITY, count_of, from_json, probability, record_of, seed_or_random, written
from .errors import InputError
from .reports import Report
from .tree import Tree

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any, SupportsIndex, overload

    from ._types import Place
    from .parser import Parser

    # A method of the native forest that narrows it, and its arguments.
    Step = tuple[str, tuple[Any, ...]]


class Side:
    """One answer at a point of choice, with the `count` and `probability` of its readings."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.description: str = data["description"]
        self.count = count_of(data["count"])
        self.probability: float | None = data.get("probability")
        self._keep, self._reject = data["keep"], data["reject"]

    def __repr__(self) -> str:
        return f"<Side {self.description}>"


class Choice:
    """A point on which readings differ: its `kind`, `span`, `description` and `sides`."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.kind: str = data["kind"]
        self.span: tuple[int, int] = (data["start"], data["end"])
        self.description: str = data["description"]
        self.sides = [Side(side) for side in data["sides"]]

    def __repr__(self) -> str:
        return f"<Choice {self.description}>"


class Source:
    """A parsed sentence, whose record is read on first use. Its trees hold this, and no forest."""

    def __init__(self, record: _native.Record | dict[str, Any]) -> None:
        self._record = record

    def record(self) -> dict[str, Any]:
        if not isinstance(self._record, dict):
            self._record = record_of(self._record.json())
        return self._record

    def offsets(self) -> list[tuple[int, int]] | None:
        return self.record().get("offsets")

    def __reduce__(self) -> tuple[Any, ...]:
        return Source, (self.record(),)


class Forest:
    """Every reading of a sentence, each constituent stored once. It never changes.

    It is a lazy sequence of trees: best first where there are weights, smallest first where they
    never end, and otherwise in a fixed order. It is false if there is no parse.
    """

    def __init__(
        self,
        native: _native.Forest,
        source: Source,
        parser: Parser | None = None,
        parsed: tuple[Any, ...] = (),
        steps: tuple[Step, ...] = (),
    ) -> None:
        """Use `Parser.parse` or `from_json`. `parsed` is the sentence and how it was parsed."""
        self._native, self._source, self._parser = native, source, parser
        self._parsed, self._steps = parsed, steps
        self._count: int | float | None = None

    @staticmethod
    def from_json(text: str) -> Forest:
        """Reads what `to_json` or `chartwood forest -f json` wrote. It needs no grammar."""
        return Forest(_native.Forest.from_json(text), Source({}))

    @property
    def count(self) -> int | float:
        """The exact number of trees: an `int` of any size, or `math.inf`."""
        if self._count is None:
            self._count = count_of(self._native.count(), 16)
        return self._count

    @property
    def tokens(self) -> list[str]:
        return self._native.tokens()

    @property
    def offsets(self) -> list[tuple[int, int]] | None:
        """Where each token starts and ends in the text, in characters."""
        offsets = self._source.offsets()
        return None if offsets is None else list(offsets)

    @property
    def unknown_words(self) -> list[str]:
        return list(self._source.record().get("unknown_words", ()))

    @property
    def reason(self) -> str | None:
        """Why there is no tree, in a line. `explain` says more."""
        return None if self else self._source.record().get("reason", "no reading is left")

    @property
    def log_prob(self) -> float | None:
        """The natural logarithm of the sum of its trees' probabilities; `None` without weights."""
        return self._native.log_prob()

    @property
    def prob(self) -> float | None:
        return probability(self.log_prob)

    def _trees(self, best_first: bool = False, seed: int | None = None) -> Iterator[Tree]:
        for native in iter(self._native.trees(best_first, seed).next, None):
            yield Tree._wrap(native, self._source.offsets)

    def best(self) -> Tree | None:
        """The most probable tree or, without weights, the smallest."""
        return next(self._trees(best_first=True), None)

    def nbest(self, n: int) -> list[Tree]:
        """The `n` best trees, in order."""
        return _first(n, self._trees(best_first=True))

    def sample(self, n: int = 1, *, seed: int | None = None) -> list[Tree]:
        """`n` trees drawn with replacement: by probability, or without weights uniformly."""
        return _first(n, self._trees(seed=seed_or_random(seed)))

    def _narrowed(self, method: str, *arguments: object) -> Forest:
        native, steps = getattr(self._native, method)(*arguments), self._steps
        return Forest(
            native, self._source, self._parser, self._parsed, (*steps, (method, arguments))
        )

    def require(self, *places: Place) -> Forest:
        """The trees that have all these constituents.

        Each is written "NP:2-4", "NP:the man", "2-4", "the man", ("NP", 2, 4), (2, 4) or, for one
        anywhere, "NP".
        """
        return self._narrowed("constrained", written(places), True) if self else self

    def forbid(self, *places: Place) -> Forest:
        """The trees that have none of these constituents, which are written as for `require`."""
        return self._narrowed("constrained", written(places), False) if self else self

    def keep(self, side: Side) -> Forest:
        """The readings on one side of a choice."""
        return self._picked(side._keep, side._reject)

    def reject(self, side: Side) -> Forest:
        """The readings that are not on this side of a choice."""
        return self._picked(side._reject, side._keep)

    def _picked(self, met: list[Any], failed: list[Any]) -> Forest:
        import json

        if not met and not failed:
            raise InputError("no constituent tells the readings of this side from the others")
        return self._narrowed("picked", json.dumps(met or failed), bool(met))

    def prune(self, threshold: float) -> Forest:
        """The analyses with at least this probability, given the sentence, and the best tree."""
        if not 0 <= threshold <= 1:
            raise InputError(f"the threshold is a probability from 0 to 1, not {threshold}")
        if self and self.log_prob is None:
            raise InputError("pruning needs weights; load the grammar with `normalize`")
        return self._narrowed("pruned", threshold) if self else self

    def unweighted(self) -> Forest:
        """The same trees without weights, so that any of them can be had at once by its index."""
        return self._narrowed("unweighted")

    def choices(self, max_choices: int = 10) -> list[Choice]:
        """The points on which the readings differ."""
        return [Choice(one) for one in from_json(self._native.ambiguity(max_choices)[1])["choices"]]

    def explain(self, max_choices: int = 10) -> Report:
        """How the readings differ (`choices`), or why there is none (`rejection`)."""
        text, line = self._native.ambiguity(max_choices)
        data = from_json(line)
        data.update(count=self.count, choices=list(map(Choice, data["choices"])), rejection=None)
        if not self:
            text = f"No parse: {self.reason}."
            if self._parser and (rejection := self._parser._native.rejection(self._parsed[0])):
                text, data["rejection"] = f"No parse.\n{rejection[0]}", from_json(rejection[1])
        return Report(_with_calls(text), data)

    def to_svg(self, *, max_nodes: int | None = None) -> str:
        """A picture. A forest of more than `max_nodes` is cut down."""
        return self._native.svg(max_nodes)

    def to_dot(self) -> str:
        """The whole forest, for Graphviz."""
        return self._native.dot()

    def to_json(self) -> str:
        """The whole forest, in the format that every later release reads."""
        return self._native.json()

    def to_networkx(self) -> Any:
        """A `networkx.MultiDiGraph`, with the start symbols' nodes in `graph["roots"]`.

        A node's `kind` is "constituent", "word", "partial" or "packed". Edges lead from a
        constituent to a packed node for each analysis, and from that to its children. An edge's
        `position` is its place among those that leave its node.
        """
        import networkx

        nodes, edges, roots = self._native.graph()
        graph = networkx.MultiDiGraph(roots=roots, tokens=self.tokens)
        graph.add_nodes_from(enumerate(map(from_json, nodes)))
        graph.add_edges_from((start, end, {"position": place}) for start, end, place in edges)
        return graph

    def __iter__(self) -> Iterator[Tree]:
        return self._trees()

    def __bool__(self) -> bool:
        return not self._native.is_empty()

    def __len__(self) -> int:
        import sys

        if self.count > sys.maxsize:
            raise OverflowError("too many trees for len() or list(); use .count, or a slice")
        return int(self.count)

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, index: SupportsIndex) -> Tree: ...
        @overload
        def __getitem__(self, index: slice) -> list[Tree]: ...
        def __getitem__(self, index: SupportsIndex | slice) -> Tree | list[Tree]: ...

    else:

        def __getitem__(self, index: SupportsIndex | slice) -> Tree | list[Tree]:
            return self._slice(index) if isinstance(index, slice) else self._tree(index)

    def _tree(self, index: SupportsIndex) -> Tree:
        from operator import index as integer

        number, count = integer(index), self.count
        if number < 0 and isinstance(count, int):
            number += count
        if not 0 <= number < count:
            raise IndexError("the forest has no such tree")
        native = self._native.tree(number.to_bytes(number.bit_length() // 8 + 1, "little"))
        return Tree._wrap(native, self._source.offsets)

    def _slice(self, part: slice) -> list[Tree]:
        from itertools import islice

        count = self.count
        if isinstance(count, int):
            numbers = range(count)[part]
        elif part.stop is None or min(part.start or 0, part.stop, part.step or 0) < 0:
            raise IndexError("the trees never end, so a slice must run forward to a stop")
        else:
            numbers = range(part.stop)[part]
        if not numbers or (count != INFINITY and self.log_prob is None):
            return [self._tree(number) for number in numbers]
        # A ranked tree is found after all that come before it, so one pass finds them all.
        forward = numbers if numbers.step > 0 else numbers[::-1]
        self._tree(forward[-1])
        trees = list(islice(self, forward.start, forward[-1] + 1, forward.step))
        return trees if numbers.step > 0 else trees[::-1]

    def __repr__(self) -> str:
        words, count = " ".join(self.tokens), self.count
        if not self:
            return f"<Forest of {words!r}: no parse: {self.reason}>"
        size = "infinitely many" if count == INFINITY else "over 10**100"
        size = f"{count:,}" if count <= 10**100 else size
        return f"<Forest of {words!r}: {size} tree{'' if count == 1 else 's'}>"

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if self else None

    def __reduce__(self) -> tuple[Any, ...]:
        # JSON keeps neither features nor the grammar that explains a rejection.
        if self._parser and (not self or self._parser.grammar.has_features):
            return _parsed_again, (self._parser, self._parsed, self._steps)
        return _read_again, (self.to_json(), self._source)


def _first(n: int, trees: Iterator[Tree]) -> list[Tree]:
    return [tree for _, tree in zip(range(n), trees, strict=False)]


def _with_calls(explanation: str) -> str:
    """Turns each line of flags, `--require NP:2-4`, into calls: `.require('NP:2-4')`."""
    import re
    import shlex

    def calls(line: re.Match[str]) -> str:
        words = shlex.split(line[0])
        pairs = zip(words[::2], words[1::2], strict=True)
        return "".join(f".{flag[2:]}({place!r})" for flag, place in pairs)

    return re.sub(r"(?m)(?<=^ {9})--(require|forbid) .*", calls, explanation)


def _read_again(text: str, source: Source) -> Forest:
    return Forest(_native.Forest.from_json(text), source)


def _parsed_again(parser: Parser, parsed: tuple[Any, ...], steps: tuple[Step, ...]) -> Forest:
    sentence, narrowing = parsed
    forest = parser.parse(sentence, **narrowing)
    for method, arguments in steps:
        forest = forest._narrowed(method, *arguments)
    return forest
