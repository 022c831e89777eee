"""The stand-ins, against NLTK's own parsers."""

import contextlib
import doctest
import io
import itertools
import json
import pickle
import random
import re
import shutil
from pathlib import Path

import nltk
import pytest
from conftest import AGREEMENT, ATTACHMENT
from nltk.grammar import FeatureGrammar, Nonterminal, ProbabilisticProduction, Production

import chartwood.nltk as ours

# A grammar that is left to NLTK would agree with NLTK for nothing.
pytestmark = pytest.mark.filterwarnings("error::chartwood.ChartwoodWarning")

SENTENCES = [list(words) for length in range(5) for words in itertools.product("ab", repeat=length)]


def written(trees):
    """NLTK numbers the variables that it renames, in the order in which it meets them."""
    lines = (repr(tree) for tree in trees)
    return sorted(re.sub(r"(\?[A-Za-z_]+|\b[zeF])\d+", r"\1", line) for line in lines)


def random_rules(rng, least):
    categories = [Nonterminal(name) for name in "SAB"]
    rules = [(rng.choice(categories), (word,)) for word in "ab"]
    for lhs in categories * 2:
        rules.append((lhs, tuple(rng.choices([*categories, "a", "b"], k=rng.randint(least, 3)))))
    return rules


def test_random_grammars_give_nltks_trees():
    rng, trees = random.Random(1), 0
    for number in range(60):
        rules = [Production(*rule) for rule in random_rules(rng, least=min(number % 4, 1))]
        grammar = nltk.CFG(Nonterminal("S"), rules)
        mine, theirs = ours.ChartParser(grammar), nltk.ChartParser(grammar, max_time=None)
        for sentence in SENTENCES[:15]:
            expected = written(theirs.parse(sentence))
            assert written(mine.parse(sentence)) == expected, (rules, sentence)
            trees += len(expected)
    assert trees > 200


def test_random_grammars_give_nltks_best_probability():
    rng, parsed = random.Random(2), 0
    for _ in range(30):
        weighted = [(lhs, rhs, rng.random()) for lhs, rhs in random_rules(rng, least=1)]
        rules = [
            ProbabilisticProduction(lhs, rhs, prob=p / sum(w for x, _, w in weighted if x == lhs))
            for lhs, rhs, p in weighted
        ]
        grammar = nltk.PCFG(Nonterminal("S"), rules)
        mine, theirs = ours.ViterbiParser(grammar), nltk.ViterbiParser(grammar)
        for sentence in SENTENCES:
            expected = [tree.prob() for tree in theirs.parse(sentence)]
            assert [tree.prob() for tree in mine.parse(sentence)] == pytest.approx(expected)
            parsed += len(expected)
    assert parsed > 50


def test_random_feature_grammars_give_nltks_trees():
    rng, trees = random.Random(3), 0

    def category(name):
        features = [f"{f}={rng.choice(['x', 'y', '?u', '?v'])}" for f in "FG" if rng.random() < 0.6]
        return f"{name}[{', '.join(features)}]"

    for _ in range(30):
        rules = ["% start S"] + [f"{category(rng.choice('SA'))} -> '{word}'" for word in "aabb"]
        for lhs in "SSAA":
            rules.append(f"{category(lhs)} -> {' '.join(map(category, rng.choices('SA', k=2)))}")
        # Rules that differ only in their variables' names are one rule here, and two in NLTK.
        rules = {re.sub(r"\?.", "?", rule): rule for rule in rules}.values()
        grammar = FeatureGrammar.fromstring("\n".join(rules))
        mine, theirs = (
            ours.FeatureChartParser(grammar),
            nltk.FeatureChartParser(grammar, max_time=None),
        )
        for sentence in SENTENCES[:11]:
            expected = written(theirs.parse(sentence))
            assert written(mine.parse(sentence)) == expected, (rules, sentence)
            trees += len(expected)
    assert trees > 200


@pytest.mark.parametrize(
    ("name", "grammar", "sentence"),
    [
        ("ChartParser", nltk.PCFG.fromstring(ATTACHMENT), "I saw owls in cafés"),
        ("ViterbiParser", nltk.PCFG.fromstring(ATTACHMENT), "I saw owls in cafés"),
        ("FeatureChartParser", FeatureGrammar.fromstring(AGREEMENT), "Ada sings"),
    ],
)
def test_the_rest_of_the_interface(name, grammar, sentence, monkeypatch):
    tokens, original = sentence.split(), getattr(nltk, name)
    expected = original(grammar).parse_all(tokens)
    monkeypatch.setattr(original, "parse", None)
    parser = getattr(ours, name)(grammar)
    found = parser.parse_all(iter(tokens))
    assert len(found) == len(expected) and all(tree in expected for tree in found)
    assert parser.grammar() is grammar and parser.parse_one(tokens[:1]) is None
    assert len(pickle.loads(pickle.dumps(parser)).parse_all(tokens)) == len(expected)
    with pytest.raises(ValueError, match="does not cover"):
        parser.parse_all(["wug"])


def test_symbols_may_be_any_objects():
    start = Nonterminal(("S", 1))
    rules = [Production(start, [1, "New York"]), Production(start, [1, "New", "York"])]
    parser = ours.ChartParser(nltk.CFG(start, rules))
    assert parser.parse_all([1, "New", "York"]) == [nltk.Tree(("S", 1), [1, "New", "York"])]


def test_atis(data):
    grammar = nltk.CFG.fromstring((data / "atis/atis.cfg").read_text("latin-1"))
    mine, theirs = ours.ChartParser(grammar), nltk.LeftCornerChartParser(grammar, max_time=None)
    lines = (data / "atis/atis_sentences.txt").read_text("latin-1").splitlines()
    cases = [line.split(" : ") for line in lines if line[:1].isdigit()]
    assert len(cases) == 98
    for count, sentence in cases:
        tokens = sentence.split()
        try:
            grammar.check_coverage(tokens)
        except ValueError:
            assert count == "0"
            continue
        if int(count) <= 100:
            assert written(mine.parse(tokens)) == written(theirs.parse(tokens))
        else:
            assert sum(1 for _ in mine.parse(tokens)) == int(count)


def test_nltks_feature_grammars(data):
    lines = (data / "features/answers.jsonl").read_text("utf-8").splitlines()
    cases, trees = [json.loads(line) for line in lines], 0
    for name, group in itertools.groupby(cases, lambda case: case["grammar"]):
        grammar = FeatureGrammar.fromstring((data / "features" / name).read_text("latin-1"))
        mine, theirs = (
            ours.FeatureChartParser(grammar),
            nltk.FeatureChartParser(grammar, max_time=None),
        )
        for tokens in (case["sentence"].split() for case in group):
            expected = written(theirs.parse(tokens))
            assert written(mine.parse(tokens)) == expected, (name, tokens)
            trees += len(expected)
    assert trees > 50


def outputs(examples):
    """What each example prints or raises, with its lines sorted, since trees may change places."""
    scope, found = {"nltk": nltk}, []
    for example in examples:
        with contextlib.redirect_stdout(io.StringIO()) as output:
            try:
                exec(compile(example.source, "example", "single"), scope)
            except Exception as error:
                print(type(error).__name__)
        text = re.sub(r"(\?[A-Za-z_]+|\b[zeF])\d+", r"\1", output.getvalue())
        found.append((example.source, sorted(text.splitlines())))
    return found


@pytest.mark.parametrize("name", ["parse", "featgram"])
def test_the_examples_of_nltks_doctests(name, data, tmp_path, monkeypatch):
    for folder in ("book_grammars", "sample_grammars"):
        shutil.copytree(data / "features", tmp_path / "grammars" / folder)
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])
    text = (Path(nltk.__file__).parent / "test" / f"{name}.doctest").read_text("utf-8")
    # A trace would leave the work to NLTK, and a parser that shuffles would never agree.
    text = re.sub(r"trace=\d", "trace=0", text).replace("RandomChartParser", "InsideChartParser")
    expected = outputs(doctest.DocTestParser().get_examples(text))

    module = r"(?<![\w.])(?:nltk\.)?(?:parse\.)?(?:(?:feature|earley)?chart\.)?"
    strategy = r"(?:Incremental|Earley|TopDown|BottomUp|LeftCorner)*"
    call = rf"{module}(Feature)?{strategy}(ChartParser|ViterbiParser|load_parser)(?=[(,])"
    monkeypatch.setattr(nltk, "stand_in", ours, raising=False)
    text, replaced = re.subn(call, r"nltk.stand_in.\1\2", text)
    found = outputs(doctest.DocTestParser().get_examples(text))
    assert replaced > 5
    for (source, mine), (_, theirs) in zip(found, expected, strict=True):
        # Only NLTK's incremental parsers have such a chart, and a class has its own name.
        if "type(" not in source and "chart" not in source:
            assert mine == theirs, source
