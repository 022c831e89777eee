"""Stand-ins for NLTK's parsers. They take NLTK's grammars and give NLTK's trees.

    from chartwood.nltk import ChartParser  # was: from nltk import ChartParser

Each is a subclass of NLTK's, with a fast `parse`. What belongs to NLTK's own algorithm is still
NLTK's work: a trace, `chart_parse`, a strategy or chart class of one's own, and the choice of some
trees from infinitely many. docs/python.md lists the differences that remain.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, cast

from . import _native
from .errors import GrammarError, LimitError, warn
from .grammar import _Sources

try:
    import nltk
    from nltk.parse import chart, featurechart
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("chartwood.nltk needs NLTK: pip install nltk", name="nltk") from error

__all__ = ["ChartParser", "FeatureChartParser", "ViterbiParser", "load_parser"]

# NLTK has no such limit, and that on memory still holds.
_MAX_TOKENS = 1_000_000
# All of these find the same trees.
_STRATEGIES = [chart.TD_STRATEGY, chart.BU_STRATEGY, chart.BU_LC_STRATEGY, chart.LC_STRATEGY]
_FEATURE_STRATEGIES = [
    featurechart.TD_FEATURE_STRATEGY,
    featurechart.BU_FEATURE_STRATEGY,
    featurechart.BU_LC_FEATURE_STRATEGY,
]


def _is_among(strategy: list[Any], known: list[Any]) -> bool:
    return list(map(type, strategy)) in [list(map(type, rules)) for rules in known]


class _Names(dict[Hashable, tuple[str, bool]]):
    """NLTK's symbols may be any objects. Each gets a name on first use, and says if it is a word."""

    def __init__(self, *, of_words: bool) -> None:
        self.of_words = of_words

    def __missing__(self, symbol: Hashable) -> tuple[str, bool]:
        named = self[symbol] = (f"{'w' if self.of_words else 'C'}{len(self)}", self.of_words)
        return named


class _Compiled:
    """An NLTK grammar as a native parser."""

    def __init__(self, max_time: float | None) -> None:
        self.max_time = max_time
        self.words = _Names(of_words=True)
        # The production of each native rule.
        self.productions: list[Any] = []

    def build(self, grammar: Any, *, weighted: bool) -> _Compiled:
        # A category is known by its symbol, since hashing a `Nonterminal` is far slower.
        categories, words, category = _Names(of_words=False), self.words, nltk.Nonterminal
        distinct: dict[tuple[tuple[str, bool], ...], Any] = {}
        for production in grammar.productions():
            key = [categories[production.lhs().symbol()]]
            for one in production.rhs():
                key.append(categories[one.symbol()] if isinstance(one, category) else words[one])
            earlier = distinct.setdefault(tuple(key), production)
            if earlier is not production and weighted and production.prob() > earlier.prob():
                distinct[tuple(key)] = production
        self.productions = list(distinct.values())
        rules = [(k[0][0], k[1:], one.prob() if weighted else None) for k, one in distinct.items()]
        return self.compile(_native.Grammar.build(categories[grammar.start().symbol()][0], rules))

    def read_features(self, grammar: Any) -> _Compiled:
        def written(symbol: Any) -> str:
            return repr(self.words[symbol][0] if nltk.grammar.is_terminal(symbol) else symbol)

        productions = grammar.productions()
        lines = [" ".join([repr(one.lhs()), "->", *map(written, one.rhs())]) for one in productions]
        sources = _Sources()
        sources.grammars = [("grammar.fcfg", "\n".join([f"% start {grammar.start()!r}", *lines]))]
        native = sources.load(warns=False)._native
        self.productions = [productions[(line or 0) - 2] for *_, line in native.rules()]
        return self.compile(native)

    def compile(self, grammar: _native.Grammar) -> _Compiled:
        options = {"tokenizer": "whitespace", "tagged": False, "guess": False}
        limits = {"max_tokens": _MAX_TOKENS, "max_memory": None, "max_time": self.max_time}
        self.parser = _native.Parser(grammar, options | limits)
        return self

    def answer(self, request: _native.Request, tokens: list[Any]) -> _native.Answer:
        try:
            return self.parser.answer(request, [self.words[token][0] for token in tokens])
        except LimitError as error:
            if "max_time" in error.message:
                raise TimeoutError(error.message) from None
            raise

    def assemble(
        self, tree: _native.Tree, tokens: list[Any], make: Callable[[Any, list[Any]], Any]
    ) -> Any:
        """Builds a tree from the bottom up. `make` gets each production and its children."""
        built: list[Any] = []
        for _, size, start, _, rule in reversed(tree.nodes()):
            if size is None or rule is None:
                built.append(tokens[start])
            else:
                built.append(make(self.productions[rule], [built.pop() for _ in range(size)]))
        return built[0]


class _StandIn:
    """What the three parsers share. The native parser is made again after pickling."""

    _grammar: Any
    _compiled: _Compiled | None
    _asked_time: float | None

    def _compile(self) -> _Compiled | None:
        raise NotImplementedError

    def _set_up(self, options: dict[str, Any]) -> None:
        self._asked_time = options.get("max_time")
        self._compiled = self._compile()

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_compiled": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._compiled = self._compile()

    def _all_trees(self, tokens: list[Any]) -> Iterator[_native.Tree] | None:
        """`None` where the choice of trees is left to NLTK."""
        if self._compiled is None:
            return None
        self._grammar.check_coverage(tokens)
        answer = self._compiled.answer(_native.Request(0), tokens)
        forest = answer.forest()
        if forest is None or answer.count() == "infinite":
            return None
        return iter(forest.trees(False, None).next, None)


class ChartParser(_StandIn, nltk.ChartParser):  # type: ignore[misc]
    """As `nltk.ChartParser`: every tree of a sentence, lazily."""

    def __init__(self, grammar: Any, *arguments: Any, **options: Any) -> None:
        nltk.ChartParser.__init__(self, grammar, *arguments, **options)
        self._set_up(options)

    def _compile(self) -> _Compiled | None:
        if not _is_among(self._strategy, _STRATEGIES) or self._chart_class is not chart.Chart:
            return None
        return _Compiled(self._asked_time).build(self._grammar, weighted=False)

    def parse(self, tokens: Iterable[Any], tree_class: Any = nltk.Tree) -> Iterator[Any]:
        words, compiled = list(tokens), self._compiled
        trees = None if self._trace else self._all_trees(words)
        if trees is None or compiled is None:
            return cast("Iterator[Any]", super().parse(words, tree_class))

        def make(production: Any, children: list[Any]) -> Any:
            return tree_class(production.lhs().symbol(), children)

        return (compiled.assemble(tree, words, make) for tree in trees)


class ViterbiParser(_StandIn, nltk.ViterbiParser):  # type: ignore[misc]
    """As `nltk.ViterbiParser`: the most probable tree, as a `ProbabilisticTree`."""

    def __init__(self, grammar: Any, *arguments: Any, **options: Any) -> None:
        nltk.ViterbiParser.__init__(self, grammar, *arguments, **options)
        self._set_up(options)

    def _compile(self) -> _Compiled:
        return _Compiled(self._asked_time).build(self._grammar, weighted=True)

    def parse(self, tokens: Iterable[Any]) -> Iterator[Any]:
        words, compiled = list(tokens), self._compiled
        if self._trace or compiled is None:
            yield from super().parse(words)
            return
        self._grammar.check_coverage(words)
        for tree in compiled.answer(_native.Request(1, count=False), words).trees():
            yield compiled.assemble(tree, words, _with_probability)


def _with_probability(production: Any, children: list[Any]) -> Any:
    probability = production.prob()
    for child in children:
        if isinstance(child, nltk.Tree):
            probability *= child.prob()
    return nltk.ProbabilisticTree(production.lhs().symbol(), children, prob=probability)


class FeatureChartParser(_StandIn, nltk.FeatureChartParser):  # type: ignore[misc]
    """As `nltk.FeatureChartParser`: every tree, with NLTK's feature structures as its labels."""

    def __init__(self, grammar: Any, *arguments: Any, **options: Any) -> None:
        nltk.FeatureChartParser.__init__(self, grammar, *arguments, **options)
        self._set_up(options)

    def _compile(self) -> _Compiled | None:
        is_usual = self._chart_class is featurechart.FeatureChart
        if not _is_among(self._strategy, _FEATURE_STRATEGIES) or not is_usual:
            return None
        try:
            return _Compiled(self._asked_time).read_features(self._grammar)
        except GrammarError as error:
            warn(message=f"NLTK's own parser is used for this grammar: {error.message}")
            return None

    def parse(self, tokens: Iterable[Any], tree_class: Any = nltk.Tree) -> Iterator[Any]:
        words, compiled = list(tokens), self._compiled
        trees = None if self._trace else self._all_trees(words)
        if trees is None or compiled is None:
            return cast("Iterator[Any]", super().parse(words, tree_class))
        # By the identities of a production and of its children's labels, which this keeps alive.
        labels: dict[tuple[int, ...], Any] = {}

        def make(production: Any, children: list[Any]) -> Any:
            pairs = zip(production.rhs(), children, strict=True)
            found = [child.label() for one, child in pairs if nltk.grammar.is_nonterminal(one)]
            key = tuple(map(id, [production, *found]))
            if key not in labels:
                labels[key] = _mother(production, found)
            return tree_class(labels[key], children)

        return (compiled.assemble(tree, words, make) for tree in trees)


def _mother(production: Any, daughters: list[Any]) -> Any:
    """The label that NLTK gives a constituent: its rule's left side, bound by its daughters alone.

    Chartwood's own features are those of the whole tree, which can say more.
    """
    edge, unused = featurechart.FeatureTreeEdge.from_production(production, 0), iter(daughters)
    for symbol in production.rhs():
        bindings = edge.bindings()
        if nltk.grammar.is_nonterminal(symbol):
            daughter = next(unused).rename_variables(used_vars=edge.variables())
            if nltk.unify(symbol, daughter, bindings, rename_vars=False) is None:
                raise GrammarError(f"NLTK does not unify {symbol!r} with {daughter!r}")
        edge = edge.move_dot_forward(0, bindings)
    edge.lhs().freeze()
    return edge.lhs()


def load_parser(grammar_url: str, trace: int = 0, parser: Any = None, **options: Any) -> Any:
    """As `nltk.load_parser`, with a stand-in for a context-free or feature grammar."""
    loading = {key: options[key] for key in options.keys() - {"chart_class", "beam_size"}}
    grammar = nltk.data.load(grammar_url, **loading)
    if parser is None and not isinstance(grammar, nltk.PCFG):
        has_features = isinstance(grammar, nltk.grammar.FeatureGrammar)
        parser = FeatureChartParser if has_features else ChartParser
    return nltk.load_parser(grammar_url, trace, parser, **options)
