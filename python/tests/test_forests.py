import itertools
import math
import xml.etree.ElementTree

import networkx
import pytest
from conftest import parser_of

import chartwood
from chartwood import Forest, Tree

SENTENCE = "I saw owls in cafés"
HIGH = "(S (NP I) (VP (VP (V saw) (NP owls)) (PP in (NP cafés))))"
LOW = "(S (NP I) (VP (V saw) (NP (NP owls) (PP in (NP cafés)))))"
P_HIGH, P_LOW = (0.3 * 0.7 * 0.3 * 0.2 * rule for rule in (0.3, 0.2))


def brackets(trees):
    return [str(tree) for tree in trees]


def test_counts_are_exact_and_any_tree_is_at_hand(catalan):
    forest = catalan.parse(["a"] * 50)
    assert forest.count == math.comb(98, 49) // 50
    assert forest[-1] == forest[forest.count - 1] != forest[10**20]
    assert forest[:3] == list(itertools.islice(forest, 3))
    with pytest.raises(IndexError):
        forest[forest.count]
    with pytest.raises(OverflowError, match="count"):
        len(forest)


def test_a_count_may_have_more_digits_than_int_reads():
    rules = [f"A{n} -> A{n + 1} A{n + 1}" for n in range(14)]
    parser = parser_of("\n".join([*rules, "A14 -> B | C", "B ->", "C ->"]))
    assert parser.parse([]).count == next(parser.records([[]], max_trees=0))["count"] == 2**2**14


def test_an_infinite_forest_is_lazy():
    forest = parser_of("S -> A | 'a'\nA -> S").parse("a")
    assert forest.count == math.inf
    assert brackets(forest[:2]) == ["(S a)", "(S (A (S a)))"]
    for index in (-1, slice(None)):
        with pytest.raises(IndexError):
            forest[index]


def test_probabilities(attachment):
    forest = attachment.parse(SENTENCE)
    assert brackets(forest) == brackets(attachment.nbest(SENTENCE, 5)) == [HIGH, LOW]
    assert brackets(forest[::-1]) == [LOW, HIGH]
    assert forest.best() == attachment.best(SENTENCE)
    assert [tree.prob for tree in forest] == pytest.approx([P_HIGH, P_LOW])
    assert forest.prob == pytest.approx(P_HIGH + P_LOW)
    assert attachment.log_prob(SENTENCE) == pytest.approx(forest.log_prob)
    assert attachment.log_prob("saw") == -math.inf
    samples = brackets(forest.sample(1000, seed=1))
    assert samples == brackets(forest.sample(1000, seed=1))
    assert 550 < samples.count(HIGH) < 650


def test_narrowing(attachment):
    forest = attachment.parse(SENTENCE)
    for place in ["NP:2-5", "NP:owls in cafés", ("NP", 2, 5), (2, 5)]:
        assert brackets(forest.require(place)) == [LOW]
        assert brackets(forest.forbid(place)) == [HIGH]
        assert brackets(attachment.parse(SENTENCE, require=place)) == [LOW]
        assert str(attachment.best(SENTENCE, require=[place])) == LOW
    assert brackets(forest.prune(0.5)) == brackets(attachment.parse(SENTENCE, prune=0.5)) == [HIGH]
    assert not forest.forbid("PP")
    with pytest.raises(chartwood.InputError, match="XP"):
        forest.require("XP:0-1")


def test_choices_divide_the_readings(catalan):
    forest = catalan.parse("a a a a a")
    sides = [side for choice in forest.choices() for side in choice.sides]
    assert sides
    for side in sides:
        assert forest.keep(side).count == side.count
        assert set(forest.reject(side)) == set(forest) - set(forest.keep(side))


def test_an_explanation_suggests_python(catalan):
    assert ".require('S:0-2')" in str(catalan.explain("a a a"))


def test_a_sentence_without_a_parse_says_why(attachment):
    forest = attachment.parse("I saw owlz")
    assert (forest.count, list(forest), forest.best()) == (0, [], None)
    assert forest.unknown_words == ["owlz"] and "owlz" in forest.reason
    assert forest.explain().rejection["unknown_words"][0]["suggestions"] == ["owls"]
    assert not attachment.recognize("saw I") and attachment.recognize("I saw owls")
    assert attachment.fragments("owls I saw owls").label == "FRAGMENTS"


def test_offsets_count_characters(attachment):
    text = "cafés  saw cafés in owls"
    forest = attachment.parse(text)
    assert [text[start:end] for start, end in forest.offsets] == forest.tokens
    phrase = next(forest[0].subtrees("PP"))
    assert text[slice(*phrase.offsets)] == "in owls"


def test_a_tree_is_a_sequence_of_its_children(attachment):
    tree = attachment.best(SENTENCE)
    subject, predicate = tree
    assert (tree.label, len(tree), subject[0], predicate.span) == ("S", 2, "I", (1, 5))
    assert tree[1, 1] == Tree("PP", ["in", Tree("NP", ["cafés"])])
    assert tree.leaves() == SENTENCE.split()
    assert tree.pos()[2:4] == [("owls", "NP"), ("in", "PP")]
    assert tree == Tree.from_string(HIGH) == Tree.from_nltk(tree.to_nltk())
    assert tree.derivation()[:3] == [["S"], ["NP", "VP"], ["I", "VP"]]
    with pytest.raises(chartwood.InputError) as caught:
        Tree.from_string("(S a))")
    assert caught.value.column == 6


def test_a_deep_tree_needs_no_recursion():
    text = "(S " * 20_000 + "a" + ")" * 20_000
    tree = Tree.from_string(text)
    assert (str(tree), tree.leaves(), tree.pos()) == (text, ["a"], [("a", "S")])
    assert tree[0] != tree


def test_features_are_mappings(agreement):
    tree = agreement.best("Ada sings")
    assert tree.sem == "sing(ada)"
    assert tree[1].features["AGR"] == {"NUM": "sg", "PER": 3}
    assert tree[1].features["AUX"] is False
    assert "NUM" in str(agreement.explain("Ada sing"))


def test_the_table(attachment):
    table = attachment.table(SENTENCE)
    assert (table[2, 5], table[0, 2], table.is_accepted) == (["NP"], [], True)
    assert "cafés" in str(table)


def test_results_draw_themselves(attachment):
    forest = attachment.parse(SENTENCE)
    for drawn in (forest, forest[0], forest[0][1], attachment.table(SENTENCE)):
        assert "cafés" in "".join(xml.etree.ElementTree.fromstring(drawn._repr_svg_()).itertext())
    assert "&lt;b&gt;" in attachment.explain(["<b>"])._repr_html_()


def test_the_graph_holds_every_tree(catalan):
    graph = catalan.parse("a a a a a").to_networkx()
    counts = {}
    for node in reversed(list(networkx.topological_sort(graph))):
        below = [counts[child] for _, child in graph.out_edges(node)]
        is_sum = graph.nodes[node]["kind"] in ("constituent", "partial")
        counts[node] = sum(below) if is_sum else math.prod(below)
    assert [counts[root] for root in graph.graph["roots"]] == [14]


def test_json_keeps_the_forest(attachment):
    assert brackets(Forest.from_json(attachment.parse(SENTENCE).to_json())) == [HIGH, LOW]
    with pytest.raises(chartwood.InputError):
        Forest.from_json("[" * 10**5)


@pytest.mark.parametrize("sentence", [None, 3, b"a a", [["a"]], ["a", 1]])
def test_a_sentence_is_text_or_tokens(catalan, sentence):
    with pytest.raises(TypeError, match="list of str"):
        catalan.parse(sentence)
