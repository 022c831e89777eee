#!/usr/bin/env python3
"""Check a treebank's form and consistency, and print its size by genre.

Usage: lint_treebank.py [FOLDER]    (default: corpora/treebank)

The folder holds a file GENRE.mrg for each genre, with one tree a line. FOLDER-ambiguities.txt lists
the words that are rightly analysed in two ways. The exit status is 1 if there is a fault.
"""

import argparse
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path


def set_of(names: str) -> frozenset[str]:
    return frozenset(names.split())


VERBS = "VB VBD VBG VBN VBP VBZ"
NOUNS = "NN NNS NNP NNPS"
ADJECTIVES = "JJ JJR JJS"
ADVERBS = "RB RBR RBS"

# The words that a closed-class or punctuation tag may stand over, in lower case.
WORDS_OF_TAG = {
    ",": set_of(","),
    ".": set_of(". ? !"),
    ":": set_of(": ; -- - ..."),
    "``": set_of("`` `"),
    "''": set_of("'' '"),
    "-LRB-": set_of("-lrb- -lsb- -lcb- ["),
    "-RRB-": set_of("-rrb- -rsb- -rcb- ]"),
    "$": set_of("$ us$ c$ a$ hk$ £ € ¥"),
    "#": set_of("#"),
    "CC": set_of("and or but nor yet so & plus minus times either neither both versus vs. v. 'n'"),
    "DT": set_of(
        "the a an this these that those each every some any no all both half another either neither"
    ),
    "EX": set_of("there"),
    "MD": set_of("will would can could may might shall should must ought need dare ca wo sha")
    | set_of("'ll 'd"),
    "PDT": set_of("all both half such quite many rather"),
    "POS": set_of("'s '"),
    "PRP": set_of(
        "i you he she it we they me him her us them one 's 'em ya mine yours his hers ours theirs "
        "myself yourself himself herself itself oneself ourselves yourselves themselves"
    ),
    "PRP$": set_of("my your his her its our their"),
    "TO": set_of("to na ta"),
    "WDT": set_of("which that what whatever whichever"),
    "WP": set_of("who whom what whoever whatever"),
    "WP$": set_of("whose"),
    "WRB": set_of("when where why how whenever wherever whereby wherein whereupon however"),
}
TAGS = frozenset(WORDS_OF_TAG) | set_of(
    f"{VERBS} {NOUNS} {ADJECTIVES} {ADVERBS} CD FW IN LS RP SYM UH"
)

# The words that take only certain tags.
TAGS_OF_WORD = {
    word: set_of(tags)
    for words, tags in [
        (",", ","),
        (". ? !", "."),
        (": ; -- ...", ":"),
        ("``", "``"),
        ("''", "''"),
        ("-lrb-", "-LRB-"),
        ("-rrb-", "-RRB-"),
        ("$", "$"),
        ("%", "NN"),
        ("the an every", "DT"),
        ("and or nor", "CC"),
        ("to", "TO"),
        ("of from with at into during than", "IN"),
        ("not n't never", "RB"),
        ("he she we they him them", "PRP"),
        ("my your its our their", "PRP$"),
        ("would could should shall", "MD"),
        ("is has does", "VBZ"),
        ("are 're 'm", "VBP"),
        ("was were did", "VBD"),
        ("had", "VBD VBN"),
        ("be", "VB"),
        ("been", "VBN"),
        ("which", "WDT"),
        ("that", "DT IN WDT RB"),
        ("'s", "POS VBZ PRP"),
    ]
    for word in words.split()
}

# A phrase needs a child with one of these labels. None marks the phrases that have no head.
HEADS: dict[str, frozenset[str] | None] = {
    "ADJP": set_of(f"ADJP {ADJECTIVES} {ADVERBS} {NOUNS} VBN VBG QP CD IN FW"),
    "ADVP": set_of(f"ADVP {ADVERBS} {ADJECTIVES} IN RP NN NNS DT FW"),
    "CONJP": set_of("CC RB IN"),
    "FRAG": None,
    "INTJ": None,
    "LST": set_of("LS"),
    "NP": set_of(f"NP {NOUNS} {ADJECTIVES} PRP CD QP DT EX ADJP RB RBR VBG FW SYM"),
    "PP": set_of("PP IN TO VBG VBN FW"),
    "PRN": None,
    "PRT": set_of("RP"),
    "QP": set_of("CD DT PDT RB NN NNS JJ JJR"),
    "RRC": set_of("NP PP ADJP ADVP"),
    "S": set_of("S VP ADJP NP PP ADVP UCP SINV SBARQ SQ"),
    "SBAR": set_of("SBAR S SINV SQ FRAG"),
    "SBARQ": set_of("SBARQ SQ WHNP WHADVP WHADJP WHPP"),
    "SINV": set_of(f"SINV VP MD {VERBS}"),
    "SQ": set_of(f"SQ VP MD {VERBS}"),
    "UCP": set_of("CC CONJP , :"),
    "VP": set_of(f"VP MD TO SYM {VERBS}"),
    "WHADJP": set_of("WRB WHADVP"),
    "WHADVP": set_of("WRB WHADVP"),
    "WHNP": set_of("WHNP WHADJP WHPP WDT WP WP$ WRB"),
    "WHPP": set_of("IN TO"),
    "X": None,
}


@dataclass
class Node:
    """A phrase, or a tag over its word, which spans the words from `start` up to `end`."""

    label: str
    start: int
    end: int = 0
    word: str | None = None
    children: list["Node"] = field(default_factory=list)


@dataclass
class Tree:
    place: str
    words: list[str]
    nodes: list[Node]  # parents before children


def read_tree(line: str, place: str) -> Tree:
    """Read one line of brackets, or raise ValueError with the cause."""
    tree = Tree(place, [], [])
    unclosed: list[Node] = []
    for token in re.findall(r"\([^\s()]*|\)|[^\s()]+", line):
        if not unclosed and (tree.nodes or token != "(TOP"):
            raise ValueError(f"{token} stands outside the line's one (TOP ...)")
        if token.startswith("("):
            node = Node(token[1:], len(tree.words))
            if unclosed:
                unclosed[-1].children.append(node)
            unclosed.append(node)
            tree.nodes.append(node)
        elif token == ")":
            node = unclosed.pop()
            node.end = len(tree.words)
            if (node.word is None) == (not node.children):
                raise ValueError(f"{node.label} must hold either one word or constituents")
        elif unclosed[-1].word is None:
            unclosed[-1].word = token
            tree.words.append(token)
        else:
            raise ValueError(f"{unclosed[-1].label} holds a second word, {token}")
    if unclosed:
        raise ValueError(f"{unclosed[-1].label} is not closed")
    return tree


def tag_fault(tag: str, word: str) -> str | None:
    if tag not in TAGS:
        return f"unknown tag {tag}"
    fits_tag = tag not in WORDS_OF_TAG or word.lower() in WORDS_OF_TAG[tag]
    fits_word = tag in TAGS_OF_WORD.get(word.lower(), TAGS)
    return None if fits_tag and fits_word else f"the tag {tag} does not fit"


def phrase_fault(label: str, children: list[str]) -> str | None:
    if label not in HEADS:
        return f"unknown label {label}"
    if children == [label]:
        return f"{label} is its own only child"
    heads = HEADS[label]
    if heads is not None and heads.isdisjoint(children):
        return f"no head in {label} -> {' '.join(children)}"
    return None


def form_faults(tree: Tree) -> Iterator[str]:
    root, *nodes = tree.nodes
    if len(root.children) != 1 or root.children[0].word is not None:
        yield f"{tree.place}: TOP must hold one phrase"
    for node in nodes:
        if node.word is not None:
            fault = tag_fault(node.label, node.word)
        else:
            fault = phrase_fault(node.label, [child.label for child in node.children])
        if fault:
            yield f"{tree.place}: {fault}: {' '.join(tree.words[node.start : node.end])}"


def duplicate_faults(trees: list[Tree]) -> Iterator[str]:
    first_place: dict[str, str] = {}
    for tree in trees:
        place = first_place.setdefault(" ".join(tree.words).lower(), tree.place)
        if place != tree.place:
            yield f"{tree.place}: the same sentence as {place}"


def analyses(tree: Tree) -> dict[tuple[int, int], str]:
    """The analysis of each bracketed span: a word's tag, or a phrase's lowest label.

    VBP counts as VB, since a distant subject or auxiliary decides between them.
    """
    return {(node.start, node.end): node.label.replace("VBP", "VB") for node in tree.nodes[1:]}


def variations(trees: list[Tree]) -> dict[str, dict[str, str]]:
    """Find the variation n-grams (Dickinson and Meurers 2003), each with its analyses' places.

    A nucleus is a run of words that some tree brackets. It varies if another tree labels it
    otherwise, or not at all, between the same two neighbours.
    """

    def in_context(words: list[str], start: int, end: int) -> tuple[str, ...]:
        return tuple(words[start : end + 2])

    padded = [["<s>", *tree.words, "</s>"] for tree in trees]
    places: dict[tuple[str, ...], dict[str, str]] = {
        in_context(words, start, end): {}
        for tree, words in zip(trees, padded, strict=True)
        for start, end in analyses(tree)
    }
    for tree, words in zip(trees, padded, strict=True):
        labels = analyses(tree)
        for start in range(len(tree.words)):
            for end in range(start + 1, len(tree.words) + 1):
                found = places.get(in_context(words, start, end))
                if found is not None:
                    found.setdefault(labels.get((start, end), "none"), tree.place)
    return {
        f"{left} [{' '.join(nucleus)}] {right}": found
        for (left, *nucleus, right), found in places.items()
        if len(found) > 1
    }


def variation_faults(trees: list[Tree], ambiguities: Path) -> Iterator[str]:
    """Report the variations that are not listed, and the listed ones that no longer occur.

    An entry names its analyses, so that a third analysis of the same words is still a fault.
    """
    lines = ambiguities.read_text(encoding="utf-8").splitlines() if ambiguities.exists() else []
    unused = {line: number for number, line in enumerate(lines, 1) if line and line[0] != "#"}
    for words, found in variations(trees).items():
        entry = f"{words} = {' '.join(sorted(found))}"
        if unused.pop(entry, None) is None:
            places = ", ".join(found[label] for label in sorted(found))
            yield f"{places}: analysed in two ways: {entry}"
    for entry, number in unused.items():
        yield f"{ambiguities.name}:{number}: no such variation: {entry}"


def print_sizes(genres: dict[str, list[Tree]]) -> None:
    print(f"{'genre':<14}{'sentences':>10}{'tokens':>9}{'mean':>7}")
    for genre, trees in genres.items():
        tokens = sum(len(tree.words) for tree in trees)
        print(f"{genre:<14}{len(trees):>10}{tokens:>9}{tokens / len(trees):>7.1f}")


def main() -> int:
    parser = argparse.ArgumentParser(description="Check a treebank's form and consistency.")
    default = Path(__file__).resolve().parent.parent / "corpora" / "treebank"
    parser.add_argument("folder", nargs="?", type=Path, default=default)
    folder: Path = parser.parse_args().folder

    faults: list[str] = []
    genres: dict[str, list[Tree]] = defaultdict(list)
    for path in sorted(folder.glob("*.mrg")):
        for number, line in enumerate(path.read_bytes().splitlines(), 1):
            place = f"{path.name}:{number}"
            try:
                if text := line.decode("utf-8").strip():
                    genres[path.stem].append(read_tree(text, place))
            except ValueError as error:
                faults.append(f"{place}: {error}")
    trees = [tree for genre in genres.values() for tree in genre]
    for tree in trees:
        faults.extend(form_faults(tree))
    faults.extend(duplicate_faults(trees))
    faults.extend(variation_faults(trees, folder.with_name(f"{folder.name}-ambiguities.txt")))

    if trees:
        print_sizes({**genres, "total": trees})
    else:
        faults.append(f"{folder}: no trees in any .mrg file")
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
