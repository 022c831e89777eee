"""An exact chart parser: it counts, ranks, explains and draws every reading of a sentence.

>>> import chartwood
>>> grammar = chartwood.Grammar.from_string("S -> S S | 'a'")
>>> forest = chartwood.Parser(grammar).parse("a a a")
>>> forest.count
2
>>> print(forest[0])  # doctest: +ELLIPSIS
(S (S ...))

`chartwood.nltk` has stand-ins for NLTK's parsers.
"""

from ._native import VERSION
from .errors import (
    ChartwoodError,
    ChartwoodWarning,
    Diagnostic,
    GrammarError,
    InputError,
    LimitError,
)
from .forest import Choice, Forest, Side
from .grammar import Grammar, Rule
from .learning import evaluate, induce, train
from .parser import Parser
from .reports import Conversion, Report, Table
from .tree import Tree
from .treebank import Match, read_trees, search

__version__ = VERSION

# The command's name for it. It is not in `__all__`, where it would hide Python's own.
eval = evaluate

__all__ = [
    "ChartwoodError",
    "ChartwoodWarning",
    "Choice",
    "Conversion",
    "Diagnostic",
    "Forest",
    "Grammar",
    "GrammarError",
    "InputError",
    "LimitError",
    "Match",
    "Parser",
    "Report",
    "Rule",
    "Side",
    "Table",
    "Tree",
    "evaluate",
    "induce",
    "read_trees",
    "search",
    "train",
]
