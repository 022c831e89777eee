"""Reading and searching trees."""

from __future__ import annotations

import os

from . import _native
from ._values import existing
from .errors import InputError, warn
from .tree import Tree, as_tree

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

    from ._types import Path, Paths

    # A file, a folder or an archive; or trees, which may be brackets or NLTK's.
    Trees = Path | Tree | Iterable[Any]


def read_trees(
    path: Paths,
    *,
    encoding: str = "auto",
    leaves: str = "auto",
    skip_broken: bool = False,
    max_file_size: int | None = None,
) -> list[Tree]:
    """The trees of files, folders and zip archives.

    A broken tree raises `InputError` or, with `skip_broken`, is left out with a warning. `leaves`
    may be "words" or "word-lemma".
    """
    trees, notes, broken = _native.read_trees(existing(path), encoding, leaves, max_file_size)
    if broken and not skip_broken:
        raise InputError("", broken)
    warn(notes + broken)
    return [Tree._wrap(tree) for tree in trees]


def each_tree(trees: Trees) -> Iterator[Tree]:
    if hasattr(trees, "label"):
        return iter([as_tree(trees)])
    if isinstance(trees, (str, os.PathLike)):
        return iter(read_trees(trees))
    return map(as_tree, trees)


class Match:
    """A `node` that matches, in the `tree` at `index`. `match[name]` is a node that was named."""

    def __init__(
        self, index: int, tree: Tree, node: Tree | str, named: dict[str, Tree | str | None]
    ) -> None:
        self.index, self.tree, self.node, self.named = index, tree, node, named

    def __getitem__(self, name: str) -> Tree | str | None:
        return self.named[name]

    def __repr__(self) -> str:
        return f"<Match in tree {self.index}: {self.node}>"


def search(pattern: str, trees: Trees) -> Iterator[Match]:
    """The nodes that match a pattern of `chartwood search`, lazily, each once and in order.

    `trees` is a path, a tree, a forest or any other iterable of trees.
    """
    return _matches(_native.Pattern(pattern), each_tree(trees))


def _matches(pattern: _native.Pattern, trees: Iterator[Tree]) -> Iterator[Match]:
    names = pattern.names()
    for index, tree in enumerate(trees):
        for position, others in pattern.find(tree._alone()):
            named = [None if other is None else tree._at(tree._index + other) for other in others]
            node = tree._at(tree._index + position)
            yield Match(index, tree, node, dict(zip(names, named, strict=True)))
