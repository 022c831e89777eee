import itertools
import warnings

import pytest

import chartwood
from chartwood import Grammar, Parser


def test_a_grammar_shows_its_parts(attachment):
    grammar = attachment.grammar
    assert grammar.starts == ["S"]
    assert set(grammar.categories) == {"S", "NP", "VP", "PP", "V"}
    assert "cafés" in grammar.words
    rule = grammar.rules[1]
    assert (rule.lhs, rule.rhs, rule.weight, rule.line) == ("VP", ("V", "NP"), 0.7, 3)
    assert grammar.is_weighted and not grammar.has_features
    assert str(Grammar.from_string(str(grammar))) == str(grammar)


def test_files_and_lexicons(tmp_path):
    (tmp_path / "g.cfg").write_text("S -> N V")
    (tmp_path / "w.csv").write_text("word,category\nsnow,N\nfalls,V")
    grammar = Grammar.from_file(tmp_path / "g.cfg", tmp_path / "w.csv")
    assert str(Parser(grammar).best("snow falls")) == "(S (N snow) (V falls))"
    with pytest.raises(FileNotFoundError):
        Grammar.from_file(tmp_path / "none.cfg")


def test_built_in_grammars():
    assert Parser().parse("I saw the man with the telescope.").count == 2
    assert "catalan" in Grammar.builtins()
    with pytest.raises(chartwood.GrammarError, match="catalan"):
        Grammar.builtin("katalan")


def test_an_error_has_its_place_and_its_suggestion():
    with pytest.raises(chartwood.GrammarError) as caught:
        Grammar.from_string("S -> NP\nNP -> 'owls", dialect="nltk")
    assert (caught.value.line, caught.value.column) == (2, 7)
    assert caught.value.suggestion in str(caught.value)
    assert isinstance(caught.value, ValueError)


def test_load_notes_are_warnings_at_the_callers_line():
    with pytest.warns(chartwood.ChartwoodWarning, match="Np") as caught:
        grammar = Grammar.from_string("S -> Np 'sleep' | NP\nNP -> 'owls'")
    assert caught[0].filename == __file__
    assert caught[0].message.line == grammar.diagnostics[0].line == 1


def test_messages_name_arguments_and_not_flags(catalan):
    with pytest.raises(chartwood.LimitError, match="`max_tokens`"):
        Parser(catalan.grammar, max_tokens=2).parse("a a a")


@pytest.mark.parametrize("form", ["cnf", "gnf"])
def test_normal_forms_keep_the_language(form):
    grammar = Grammar.from_string("S -> 'a' S 'b' | 'a' 'b'")
    conversion = getattr(grammar, form)()
    assert conversion.steps and "<pre" in conversion._repr_html_()
    assert str(conversion.grammar) != str(grammar)
    assert grammar.compare(conversion.grammar, max_length=6)["difference"] is None


def test_generating_comparing_and_checking():
    grammar = Grammar.from_string("S -> 'a' S 'b' | 'a' 'b'")
    assert list(itertools.islice(grammar.generate(), 2)) == [list("ab"), list("aabb")]
    samples = grammar.sample(5, seed=1)
    assert len(samples) == 5 and all(map(Parser(grammar).recognize, samples))
    other = Grammar.from_string("S -> 'a' 'b'")
    assert grammar.compare(other)["difference"]["tokens"] == list("aabb")
    assert grammar.check().language["extent"] == "infinite"


@pytest.mark.parametrize("text", ["", "\0", "->", "S -> " + "(" * 10**5, "S -> \ud800"])
def test_bad_text_is_an_ordinary_error(text):
    with warnings.catch_warnings(), pytest.raises(ValueError):
        warnings.simplefilter("ignore")
        Grammar.from_string(text, dialect="nltk")
