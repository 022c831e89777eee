"""Trees."""

from __future__ import annotations

from . import _native
from ._values import from_json, probability, strings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any

    from ._types import Node

    Offsets = Callable[[], list[tuple[int, int]] | None]


class _Whole:
    """What a tree and its subtrees share. Each list is in preorder, and made on first use."""

    def __init__(self, native: _native.Tree, offsets: Offsets | None) -> None:
        self.native, self.find_offsets = native, offsets
        self._nodes: list[Node] = []
        self._ends: list[int] = []
        self._features: list[tuple[dict[str, Any] | None, str | None]] = []

    def nodes(self) -> list[Node]:
        self._nodes = self._nodes or self.native.nodes()
        return self._nodes

    def ends(self) -> list[int]:
        """For each node, the position after its last descendant."""
        if not self._ends:
            nodes = self.nodes()
            ends = list(range(1, len(nodes) + 1))
            for index in reversed(range(len(nodes))):
                for _ in range(nodes[index][1] or 0):
                    ends[index] = ends[ends[index]]
            self._ends = ends
        return self._ends

    def features(self) -> list[tuple[dict[str, Any] | None, str | None]]:
        self._features = self._features or from_json(self.native.features() or "[]")
        return self._features

    def offsets(self) -> list[tuple[int, int]] | None:
        return self.find_offsets() if self.find_offsets else None

    def __getstate__(self) -> tuple[Any, ...]:
        return self.nodes(), self.native.log_prob(), self.features(), self.offsets()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._nodes, log_prob, self._features, offsets = state
        self.native = _native.Tree.from_nodes([node[:2] for node in self._nodes], log_prob)
        self._ends, self.find_offsets = [], lambda: offsets


class Tree:
    """A constituent. It is a sequence of its children, which are trees and words, and never changes.

    `str` gives its brackets. Trees are equal if their labels, words and features are.
    """

    __slots__ = ("_index", "_whole")
    _whole: _Whole
    _index: int

    def __init__(self, label: str, children: Iterable[Tree | str] = ()) -> None:
        below = list(children)
        nodes: list[tuple[str, int | None]] = [(label, len(below))]
        for child in below:
            nodes += child._shape() if isinstance(child, Tree) else [(child, None)]
        self._whole, self._index = _Whole(_native.Tree.from_nodes(nodes, None), None), 0

    @staticmethod
    def _wrap(native: _native.Tree, offsets: Offsets | None = None) -> Tree:
        return _subtree(_Whole(native, offsets), 0)

    @staticmethod
    def from_string(text: str) -> Tree:
        """Reads labelled brackets, round or square."""
        return Tree._wrap(_native.Tree.from_string(text))

    @staticmethod
    def from_nltk(tree: Any) -> Tree:
        """Copies an `nltk.Tree`."""
        nodes, waiting = [], [tree]
        while waiting:
            node = waiting.pop()
            is_word = not hasattr(node, "label")
            nodes.append((str(node), None) if is_word else (str(node.label()), len(node)))
            waiting += [] if is_word else reversed(node)
        return Tree._wrap(_native.Tree.from_nodes(nodes, None))

    def _nodes(self) -> list[Node]:
        return self._whole.nodes()[self._index : self._whole.ends()[self._index]]

    def _shape(self) -> list[tuple[str, int | None]]:
        return [node[:2] for node in self._nodes()]

    def _alone(self) -> _native.Tree:
        """This constituent as the root of a native tree."""
        return _native.Tree.from_nodes(self._shape(), None) if self._index else self._whole.native

    def _at(self, index: int) -> Tree | str:
        label, children = self._whole.nodes()[index][:2]
        return label if children is None else _subtree(self._whole, index)

    @property
    def label(self) -> str:
        return self._whole.nodes()[self._index][0]

    @property
    def children(self) -> list[Tree | str]:
        ends, found, index = self._whole.ends(), [], self._index + 1
        while index < ends[self._index]:
            found.append(self._at(index))
            index = ends[index]
        return found

    @property
    def span(self) -> tuple[int, int]:
        """The positions, between tokens, where it starts and ends."""
        return self._whole.nodes()[self._index][2:4]

    @property
    def offsets(self) -> tuple[int, int] | None:
        """Where it starts and ends in the text that was parsed, in characters."""
        tokens, (start, end) = self._whole.offsets(), self.span
        if tokens is None:
            return None
        if start < end:
            return tokens[start][0], tokens[end - 1][1]
        position = tokens[start - 1][1] if start else 0
        return position, position

    @property
    def log_prob(self) -> float | None:
        """The natural logarithm of a whole tree's probability, where the grammar has weights."""
        return None if self._index else self._whole.native.log_prob()

    @property
    def prob(self) -> float | None:
        return probability(self.log_prob)

    @property
    def features(self) -> dict[str, Any]:
        """The features as nested dictionaries: `{"AGR": {"NUM": "sg", "PER": 3}, "WH": False}`."""
        from copy import deepcopy

        features = self._whole.features()
        return deepcopy(features[self._index][0] or {}) if features else {}

    @property
    def sem(self) -> str | None:
        """The meaning in NLTK's syntax, where a feature grammar gives one."""
        features = self._whole.features()
        return features[self._index][1] if features else None

    def leaves(self) -> list[str]:
        """The words, left to right."""
        return [node[0] for node in self._nodes() if node[1] is None]

    def pos(self) -> list[tuple[str, str]]:
        """Each word, with the label right above it."""
        tagged: list[tuple[str, str]] = []
        parents: list[str] = [""]
        for label, children in self._shape():
            parent = parents.pop()
            if children is None:
                tagged.append((label, parent))
            parents += [label] * (children or 0)
        return tagged

    def subtrees(self, label: str | None = None) -> Iterator[Tree]:
        """The constituents, or those with this label, parents first and from this one on."""
        for index, node in enumerate(self._nodes(), self._index):
            if node[1] is not None and label in (None, node[0]):
                yield _subtree(self._whole, index)

    def derivation(self, *, rightmost: bool = False) -> list[list[str]]:
        """The sentential forms of its leftmost or rightmost derivation."""
        return [[self.label], *self._alone().derivation(rightmost)]

    def pretty(self) -> str:
        """A drawing in text."""
        return _native.draw([self._alone()], "text", [], False)

    def to_svg(self, *, triangles: str | Iterable[str] = ()) -> str:
        """A picture, with a triangle for the constituents whose labels are in `triangles`."""
        return _native.draw([self._alone()], "svg", strings(triangles), False)

    def to_latex(self, *, triangles: str | Iterable[str] = (), standalone: bool = False) -> str:
        """A `forest` environment, or a whole document."""
        return _native.draw([self._alone()], "latex", strings(triangles), standalone)

    def to_dot(self) -> str:
        """A graph for Graphviz."""
        return _native.draw([self._alone()], "dot", [], False)

    def to_nltk(self) -> Any:
        """The same labels and words as an `nltk.Tree`."""
        import nltk

        built: list[Any] = []
        for label, size in reversed(self._shape()):
            children = [built.pop() for _ in range(size or 0)]
            built.append(label if size is None else nltk.Tree(label, children))
        return built[0]

    def __len__(self) -> int:
        return self._whole.nodes()[self._index][1] or 0

    def __bool__(self) -> bool:
        return True

    def __iter__(self) -> Iterator[Tree | str]:
        return iter(self.children)

    def __getitem__(self, index: int | slice | tuple[int, ...]) -> Any:
        """A child, a list of them, or the descendant at a path: `tree[1, 0]` is `tree[1][0]`."""
        if not isinstance(index, tuple):
            return self.children[index]
        node: Tree | str = self
        for step in index:
            if isinstance(node, str):
                raise IndexError(f"the path {index} goes below the word {node!r}")
            node = node.children[step]
        return node

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        return self._shape() == other._shape() and self._all_features() == other._all_features()

    def _all_features(self) -> list[Any]:
        return self._whole.features()[self._index : self._whole.ends()[self._index]]

    def __hash__(self) -> int:
        return hash(tuple(self._shape()))

    def __str__(self) -> str:
        return self._alone().bracket()

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __reduce__(self) -> tuple[Any, ...]:
        return _subtree, (self._whole, self._index)


def _subtree(whole: _Whole, index: int) -> Tree:
    tree = Tree.__new__(Tree)
    tree._whole, tree._index = whole, index
    return tree


def as_tree(tree: Any) -> Tree:
    """A tree from brackets or from NLTK. `None`, a failed parse, is a tree without words."""
    if isinstance(tree, Tree):
        return tree
    if isinstance(tree, str):
        return Tree("TOP") if tree.strip() == "(())" else Tree.from_string(tree)
    if tree is None:
        return Tree("TOP")
    if not hasattr(tree, "label"):
        raise TypeError(f"expected a tree, not {type(tree).__name__}")
    return Tree.from_nltk(tree)
