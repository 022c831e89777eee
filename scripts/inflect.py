#!/usr/bin/env python3
"""Generate the regular parts of the built-in English grammar.

From the word lists in lexicons/english/ it writes lexicons/english.csv. From the rules for finite
verb phrases in lexicons/english.cfg it writes, at the end of that file, those for the other forms.
From the same lists and lexicons/english-features.txt it writes lexicons/english-features.csv.

A line of a word list is `FREQUENCY CLASSES: words`, and goes on over indented lines:

    60 Vt Vi? Vditr??: cook bake

FREQUENCY is a rough count per million words. It is shared among the classes, and each `?` makes a
class's share five times smaller. A class is a category of the grammar, or one of the inflecting
classes in `Inflector.forms`. An underscore joins the words of one entry. Repeated entries add up.
"""

import argparse
import csv
import io
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import TypeVar

LEXICONS = Path(__file__).resolve().parent.parent / "lexicons"
GRAMMAR = LEXICONS / "english.cfg"
LISTS = LEXICONS / "english"
WORD_LISTS = ["closed", "verbs", "nouns", "adjectives", "adverbs", "names"]
MARKER = "# scripts/inflect.py writes the rest of this file.\n"
VERB_FORMS = ["-base", "-ing", "-en"]
LINE_WIDTH = 100

FEATURE_LEMMAS = LEXICONS / "english-features.txt"
FEATURE_COLUMNS = ("word", "category", "SUBCAT", "VFORM", "AGR", "MASS")
SUBCATS = {
    "Vi": "intrans",
    "Vt": "trans",
    "Vditr": "ditrans",
    "V_pp": "pp",
    "V_of": "pp",
    "Vt_pp": "obj_pp",
    "Vt_of": "obj_pp",
    "V_adj": "adj",
    "V_prt": "prt",
    "Vt_prt": "obj_prt",
    "V_that": "clause",
    "Vt_that": "obj_clause",
    "V_wh": "question",
    "V_inf": "inf",
    "Vt_inf": "obj_inf",
    "V_ger": "ger",
}
THIRD_SINGULAR, THIRD_PLURAL = "[NUM=sg,PER=3]", "[NUM=pl,PER=3]"
VERB_FEATURES = [
    [("fin", "[NUM=pl]"), ("fin", "[NUM=sg,PER=1]")],
    [("fin", THIRD_SINGULAR)],
    [("fin", "")],
    [("base", "")],
    [("ing", "")],
    [("en", "")],
]
"""The values of VFORM and AGR for each of a verb's forms, in the order of `Inflector.forms`."""
FEATURE_CATEGORIES = {
    **dict.fromkeys(["Adj", "Adj-cmp", "Adj-sup", "Adj-attr", "Ord"], "Adj"),
    **dict.fromkeys(["Adv", "Adv-place"], "Adv"),
    **dict.fromkeys(["P", "Of"], "P"),
    **{name: name for name in ["Name", "Title", "Prt", "Deg"]},
    "Adv-pre": "PreAdv",
}

Key = TypeVar("Key")
Row = tuple[str, ...]
Lexicon = dict[str, dict[str, float]]
"""Category, then word, to frequency."""
Rules = dict[str, dict[tuple[str, ...], Decimal]]
"""Left side, then right side, to weight."""


def records(path: Path) -> Iterator[tuple[str, str, str]]:
    """Yield the place, the head and the body of each `head: body` record."""
    text = path.read_text(encoding="utf-8")
    for record in re.finditer(r"^[^#\n].*(?:\n +\S.*)*", text, re.MULTILINE):
        line = text.count("\n", 0, record.start()) + 1
        head, colon, body = record[0].partition(": ")
        if not colon:
            sys.exit(f"{path}:{line}: expected a colon and a space before the words")
        yield f"{path}:{line}", head, body


class Inflector:
    """English spelling rules, and their exceptions."""

    def __init__(self, path: Path) -> None:
        self.irregular: dict[tuple[str, str], list[list[str]]] = {}
        for _, kind, body in records(path):
            for lemma, *forms in map(str.split, body.split(",")):
                self.irregular[kind, lemma] = [form.split("/") for form in forms]

    def listed(self, kind: str, lemma: str, *regular: list[str]) -> list[list[str]]:
        return self.irregular.get((kind, lemma), list(regular))

    def with_vowel_suffix(self, lemma: str, suffix: str) -> list[str]:
        """Add -ed, -er, -est or -ing."""
        doubled = lemma + lemma[-1] + suffix
        one_short_syllable = re.fullmatch(r"y?(qu|[^aeiouy])*[aeiou][^aeiouwxy]", lemma)
        if one_short_syllable or ("double", lemma) in self.irregular:
            return [doubled]
        if ("british", lemma) in self.irregular:
            return [lemma + suffix, doubled]
        if suffix == "ing":
            changes = [("ie$", "y"), ("(?<![eo])e$", ""), ("ic$", "ick")]
        else:
            changes = [("(?<![aeiou])y$", "i"), ("e$", ""), ("ic$", "ick")]
        for ending, replacement in changes:
            lemma = re.sub(ending, replacement, lemma)
        return [lemma + suffix]

    def with_s(self, kind: str, lemma: str) -> list[str]:
        stem = re.sub("(s|x|z|ch|sh)$", r"\1e", lemma)
        return self.listed(kind, lemma, [re.sub("(?<![aeiou])y$", "ie", stem) + "s"])[0]

    def with_ly(self, lemma: str) -> list[str]:
        stem = re.sub("(?<=[^aeiou])le$", "", lemma)
        stem = re.sub("ic$", "ical", re.sub("(?<![aeiou])y$", "i", stem))
        return self.listed("adverb", lemma, [stem + "ly"])[0]

    def forms(self, lemma: str, kind: str) -> list[tuple[list[str], str, float]]:
        """The spellings, the category and the share of each form of a lemma."""
        plural = self.with_s("plural", lemma)
        match kind:
            case "count":
                return [([lemma], "N", 0.7), (plural, "N-pl", 0.3)]
            case "mass":
                return [([lemma], "N", 0.4), ([lemma], "N-mass", 0.6)]
            case "plural":
                return [([lemma], "N-pl", 1)]
            case "time":
                return [([lemma], "N-time", 0.7), (plural, "N-time-pl", 0.3)]
            case "that":
                return [([lemma], "N_that", 1)]
            case "adj":
                return [([lemma], "Adj", 1)]
            case "er":
                regular = (self.with_vowel_suffix(lemma, end) for end in ("er", "est"))
                er, est = self.listed("compare", lemma, *regular)
                return [
                    ([lemma], "Adj", 0.86),
                    (er, "Adj-cmp", 0.08),
                    (est, "Adj-sup", 0.06),
                ]
            case "ly":
                ly = self.with_ly(lemma)
                return [(ly, "Adv", 0.7), (ly, "Adv-pre", 0.25), (ly, "Adv-s", 0.05)]
            case "verb":
                ed = self.with_vowel_suffix(lemma, "ed")
                past, participle = self.listed("verb", lemma, ed, ed)
                (ing,) = self.listed("ing", lemma, self.with_vowel_suffix(lemma, "ing"))
                return [
                    ([lemma], "", 0.15),
                    (self.with_s("third", lemma), "", 0.1),
                    (past, "", 0.22),
                    ([lemma], "-base", 0.26),
                    (ing, "-ing", 0.12),
                    (participle, "-en", 0.15),
                ]
            case _:
                return [([lemma], kind, 1)]


def listed_lemmas() -> Iterator[tuple[str, str, str, str, float]]:
    """Yield the place, lemma, frame (of a verb), class and frequency of every listed word."""
    for name in WORD_LISTS:
        for place, head, body in records(LISTS / f"{name}.txt"):
            frequency, *classes = head.split()
            if not frequency.isdecimal() or not classes:
                sys.exit(f"{place}: expected a frequency and at least one class")
            shares = {kind.rstrip("?"): 0.2 ** kind.count("?") for kind in classes}
            for kind, share in shares.items():
                count = int(frequency) * share / sum(shares.values())
                frame, kind = (kind, "verb") if name == "verbs" else ("", kind)
                for lemma in body.split():
                    yield place, lemma.replace("_", " "), frame, kind, count


def read_lexicon(categories: set[str]) -> Lexicon:
    inflector = Inflector(LISTS / "irregular.txt")
    lexicon: Lexicon = defaultdict(lambda: defaultdict(float))
    for place, lemma, frame, kind, count in listed_lemmas():
        # A verb's category is its frame followed by its form.
        for words, category, share in inflector.forms(lemma, kind):
            if frame + category not in categories:
                sys.exit(f"{place}: the grammar has no category {frame + category}")
            for word in words:
                lexicon[frame + category][word] += count * share / len(words)
    unhide_lower_case(lexicon)
    return lexicon


def unhide_lower_case(lexicon: Lexicon) -> None:
    """Give "Will" the categories of "will": an exact match stops the parser from folding case."""
    capitalized = {word for words in lexicon.values() for word in words if word.istitle()}
    for words in lexicon.values():
        for word in capitalized:
            if word not in words and word.lower() in words:
                words[word] = words[word.lower()] / 10


def scaled(counts: dict[Key, float], total: Decimal) -> dict[Key, Decimal]:
    """Weights of three digits that sum to exactly `total`; the largest takes the rounding."""
    scale = float(total) / sum(counts.values())
    weights = {key: Decimal(f"{count * scale:.3g}") for key, count in counts.items()}
    weights[max(weights, key=lambda key: weights[key])] += total - sum(weights.values())
    return weights


def read_rules(text: str) -> Rules:
    rules: Rules = defaultdict(dict)
    for left, alternatives in re.findall(r"^([^#\s]+) -> (.*)", text, re.MULTILINE):
        for right, weight in re.findall(r"([^|\[]+) \[([\d.]+)\]", alternatives):
            rules[left][tuple(right.split())] = Decimal(weight)
    return rules


def in_form(right: tuple[str, ...], form: str) -> tuple[str, ...] | None:
    """A finite verb phrase's right side with its head in another form, if it has that form."""
    head = right[0]
    if "Neg" in right or head == "Aux" or (head, form) == ("Have", "-en"):
        return None
    if (head, form) == ("Be", "-ing") and right[1].startswith("VP-ing"):
        return None
    if re.fullmatch(r"Be|Have|V(?!P)\w+", head):
        return (head + form, *right[1:])
    return tuple(re.sub(r"^VP(?=$|/)", "VP" + form, symbol) for symbol in right)


def nonfinite_rules(rules: Rules) -> Rules:
    made: Rules = {}
    for gap in ("", "/NP"):
        for form in VERB_FORMS:
            finite = rules["VP" + gap].items()
            counts = {new: float(p) for old, p in finite if (new := in_form(old, form))}
            made["VP" + form + gap] = scaled(counts, Decimal(1))
    return made


def format_rules(rules: Rules) -> str:
    lines: list[str] = []
    for left, rights in rules.items():
        lines.append("")
        for right, weight in rights.items():
            alternative = f"{' '.join(right)} [{weight.normalize():f}]"
            if lines[-1] and len(lines[-1]) + len(alternative) + 3 <= LINE_WIDTH:
                lines[-1] += f" | {alternative}"
            else:
                lines.append(f"{left} -> {alternative}")
    return "\n".join(lines) + "\n"


def format_lexicon(lexicon: Lexicon, rules: Rules) -> str:
    rows = []
    for category, counts in lexicon.items():
        # A category with rules of its own, as N has for compounds, leaves its words the rest.
        rest = 1 - sum(rules.get(category, {}).values(), Decimal(0))
        for word, weight in scaled(counts, rest).items():
            rows.append((word, category, f"{weight.normalize():f}"))
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerows([("word", "category", "weight"), *sorted(rows)])
    return text.getvalue()


def feature_rows(inflector: Inflector, lemma: str, frame: str, kind: str) -> Iterator[Row]:
    """The entries that one class of a lemma has in english-features."""
    forms = inflector.forms(lemma, kind)
    if kind == "verb":
        for (words, _, _), values in zip(forms, VERB_FEATURES, strict=True):
            for word, (form, agreement) in product(words, values if frame in SUBCATS else []):
                yield word, "V", SUBCATS[frame], form, agreement, ""
    elif kind == "mass":
        # Most mass nouns can be counted too, as in "a fine wine", so MASS is left open.
        yield lemma, "N", "", "", THIRD_SINGULAR, ""
    else:
        for words, category, _ in forms:
            for word in words:
                if category in ("N", "N-time"):
                    yield word, "N", "", "", THIRD_SINGULAR, "-"
                elif category in ("N-pl", "N-time-pl"):
                    yield word, "N", "", "", THIRD_PLURAL, ""
                elif category in FEATURE_CATEGORIES:
                    yield word, FEATURE_CATEGORIES[category], "", "", "", ""


def format_feature_lexicon() -> str:
    inflector = Inflector(LISTS / "irregular.txt")
    inflector.irregular |= Inflector(FEATURE_LEMMAS).irregular
    lemmas = [(lemma, frame, kind) for _, lemma, frame, kind, _ in listed_lemmas()]
    for _, head, body in records(FEATURE_LEMMAS):
        for name, lemma in product(head.split()[1:], body.split()):
            lemmas.append((lemma, name, "verb") if name in SUBCATS else (lemma, "", name))
    # As a noun, "lot" would let "a lot of dogs" agree with a singular verb.
    rows = {row for one in lemmas if one[0] != "lot" for row in feature_rows(inflector, *one)}
    # And "that old dogs" would be like "that big a dog".
    rows = {row for row in rows if row[1] != "Deg" or row[0] not in ("this", "that")}
    rows -= {(*row[:-1], "-") for row in rows if row[-1] == ""}
    # An exact match stops the parser from folding case, so "Mark" needs the entries of "mark".
    capitalized = {row[0] for row in rows if row[0].istitle()}
    nouns = [row for row in rows if row[1] in ("N", "Adj") and row[0].title() in capitalized]
    rows |= {(row[0].title(), *row[1:]) for row in nouns}
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([FEATURE_COLUMNS, *sorted(rows)])
    return text.getvalue()


def generate() -> dict[Path, str]:
    written, marker, _ = GRAMMAR.read_text(encoding="utf-8").partition(MARKER)
    if not marker:
        sys.exit(f"{GRAMMAR}: expected the line {MARKER.strip()!r}")
    rules = read_rules(written)
    nonfinite = nonfinite_rules(rules)
    rules |= nonfinite
    used = {name for rights in rules.values() for right in rights for name in right}
    return {
        GRAMMAR: written + marker + format_rules(nonfinite),
        LEXICONS / "english.csv": format_lexicon(read_lexicon(used), rules),
        LEXICONS / "english-features.csv": format_feature_lexicon(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--check", action="store_true", help="fail if a file is out of date")
    check = parser.parse_args().check
    for path, text in generate().items():
        if not check:
            path.write_bytes(text.encode())
        elif not path.exists() or path.read_bytes() != text.encode():
            sys.exit(f"{path} is out of date: run scripts/inflect.py")


if __name__ == "__main__":
    main()
