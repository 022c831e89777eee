import itertools
import math

import pandas
import pytest

import chartwood
from chartwood import Grammar, Parser

TREES = [
    "(TOP (S (NP (DT the) (NN owl)) (VP (VBD slept))))",
    "(TOP (S (NP (DT a) (NN vole)) (VP (VBD saw) (NP (DT the) (NN owl)))))",
]


@pytest.mark.parametrize("jobs", [1, 3])
def test_an_endless_corpus_streams_in_order(catalan, jobs):
    corpus = (["a"] * length for length in itertools.cycle([5, 1, 4, 0]))
    forests = itertools.islice(catalan.parse_many(corpus, jobs=jobs), 2000)
    assert [forest.count for forest in forests] == [14, 1, 5, 0] * 500


def test_a_fault_in_the_corpus_comes_in_its_turn(catalan):
    for fault, error in [(7, TypeError), ("a " * 3000, chartwood.LimitError)]:
        forests = catalan.parse_many(["a", "a a a", fault, "a"])
        assert [next(forests).count, next(forests).count] == [1, 2]
        with pytest.raises(error):
            next(forests)


def test_records_go_into_pandas(catalan):
    frame = pandas.DataFrame(catalan.records(["a a", "é a", "a " * 3000, ["a"] * 40]))
    assert list(frame.status) == ["parsed", "unknown_words", "refused", "parsed"]
    assert frame.bracket[0] == "(S (S a) (S a))"
    assert frame.offsets[1] == [(0, 1), (2, 3)]
    assert frame["count"][3] == math.comb(78, 39) // 40


@pytest.mark.parametrize("options", [{}, {"latent": True, "grammars": 1, "cycles": 1}])
def test_an_induced_grammar_parses_and_is_saved_whole(tmp_path, options):
    (tmp_path / "bank.mrg").write_text("\n".join(TREES * 3))
    chartwood.induce(tmp_path / "bank.mrg", **options).save(tmp_path / "bank.grammar")
    parser = Parser(Grammar.from_file(tmp_path / "bank.grammar"))
    assert str(parser.best("the owl slept")) == TREES[0]


def test_a_broken_tree_is_an_error_unless_it_is_skipped(tmp_path):
    path = tmp_path / "bank.mrg"
    path.write_text(f"{TREES[0]}\n{TREES[0][:-1]}\n{TREES[1]}\n")
    with pytest.raises(chartwood.InputError) as caught:
        chartwood.read_trees(path)
    assert caught.value.line == 2
    with pytest.warns(chartwood.ChartwoodWarning):
        assert list(map(str, chartwood.read_trees(path, skip_broken=True))) == TREES


def test_evaluation_counts_a_failed_parse():
    scores = chartwood.evaluate(TREES, [TREES[0], None])
    assert (scores.precision, scores["failed"]) == (100, 1)
    assert scores.recall == pytest.approx(100 * 3 / 7, abs=0.01)


def test_search_finds_nodes_and_their_named_parts():
    matches = list(chartwood.search("NP < NN=noun", TREES))
    assert [(one.index, one["noun"][0]) for one in matches] == [(0, "owl"), (1, "vole"), (1, "owl")]
    assert matches[2].node.span == (3, 5)
    with pytest.raises(chartwood.InputError):
        chartwood.search("NP <", TREES)


def test_training_finds_the_relative_frequencies():
    grammar, rounds = Grammar.from_string("S -> 'a' | 'b'"), []
    with pytest.warns(chartwood.ChartwoodWarning, match="index 4"):
        corpus = ["a", ["a"], chartwood.Tree("S", ["a"]), "b", "c"]
        trained = chartwood.train(grammar, corpus, on_round=lambda _, value: rounds.append(value))
    assert [rule.weight for rule in trained.rules] == pytest.approx([0.75, 0.25])
    assert rounds[0] < rounds[-1] == pytest.approx(math.log(0.75**3 * 0.25))
