//! Reading NLTK's notation, Prolog's, and lexicons with features.

use chartwood::Grammar;
use chartwood::read::Dialect;

use super::*;

const PROLOG: &str = "\
:- table np//2.
:- op(600, xfy, ==>).
/* Agreement,
   with a parse tree. */
s(s(NP, VP)) --> np(N, NP), vp(N, VP).  % the subject agrees
np(N, np(D, W)) --> det(N, D), n(N, W).
np(sg, 'Sam') --> ['Sam'].
vp(N, X^V) --> v(N, X ==> V), ( [] ; [a, lot] | [now] ).
det(_, the) --> [the].
n(sg, [owl]) --> [owl].
n(pl, [owl, s|_]) --> [owls].
v(sg, X ==> hoot(X, -1, 2.5)) --> [hoots].
";

/// It prints as a file that reads back the same.
fn assert_reads_back(grammar: &Grammar) {
    let text = grammar.to_string();
    assert_eq!(load(&text).grammar.to_string(), text);
}

#[test]
fn more_is_accepted_than_nltk_reads() {
    for (grammar, shown) in [
        ("P[K=2pl] -> 'p'", "P[K=2pl]"),
        ("P[GÉNERO=niño] -> 'p'", "P[GÉNERO=niño]"),
        ("P[K=a] -> 'p'  # a remark with [K=b] and 'quotes", "P[K=a]"),
        ("P -> Q [K=a]\nQ[L=b] -> 'p'", "P Q[K=a,L=b]"),
        ("P[K=+, L=-,] → Q'[M=non-fin]\nQ' -> ‘p’", "P[+K,-L] Q'[M=non-fin]"),
        ("P[K=a,\n  L=b] -> \\\n  'p'", "P[K=a,L=b]"),
        ("P[K=a] -> 'q'\n   | 'r' |\n   'p'", "P[K=a]"),
        ("P -> D[K=?k] E[K=?k] 'p'\nD[K=a] -> ''\nE -> ε", "P D[K=a] E[K=a]"),
        (
            "P[K='a b', L='3', M=\"it's\"]/Q[+Z] -> 'p'\n%start P/Q",
            r"P[K='a b',L='3',M='it\'s']/Q[+Z]",
        ),
    ] {
        assert_eq!(categories(grammar, "p").replace("'non-fin'", "non-fin"), shown, "{grammar}");
        assert_reads_back(&load(grammar).grammar);
    }
}

#[test]
fn only_a_grammar_with_features_is_read_as_one() {
    for plain in [
        "S -> NP VP/NP\nVP/NP -> 'v'\nNP -> 'n'",
        "S -> 'a[i=1]' | 'x/?y' [0.5]",
        "# N[NUM=sg]\nS -> 'a'",
        "S --> a S b\nS --> c",
        "s --> np, [runs].\nnp --> [kim].",
    ] {
        assert!(!load(plain).grammar.has_features(), "{plain}");
    }
    assert_eq!(load("S -> VP/?x\nVP/NP -> 'v'").files[0].dialect, Some(Dialect::Fcfg));
    assert_eq!(load(PROLOG).files[0].dialect, Some(Dialect::Dcg));
    let by_name = Loader::new().grammar_text("g.fcfg", "S -> VP/NP\nVP/NP -> 'v'").load().unwrap();
    assert!(by_name.grammar.has_features());
}

#[test]
fn faults_are_named_where_they_are() {
    for (grammar, expected) in [
        ("P[K=a] -> Q[K=b 'q'", "1:17: a comma or ] should come here"),
        ("P[K=a] -> Q[K=b", "1:12: this bracket is never closed"),
        ("P[K=a, K=b] -> 'p'", "1:2: the feature `K` is given twice"),
        ("P[K=a] -> Q[sg]", "1:13: `sg` has no value"),
        ("P[K=a|b] -> 'p'", "1:6: a comma or ] should come here"),
        ("P[K=a] -> Q[L->(2)]", "1:17: no value in this rule has the tag (2)"),
        ("P[K=?c] -> ?c 'or' ?c", "1:12: a variable cannot stand for a whole category"),
        ("P[K=a] -> (Q) R", "1:11: a feature grammar has no optional or repeated parts"),
        ("P[K=a] 'p'", "1:8: an arrow should come here"),
        ("P[K=a] -> 'p' [-1]", "1:16: the weight `-1` is negative"),
        ("P[SEM=<f(a>] -> 'p'", "1:9: this bracket is never closed"),
        ("P[SEM=<f(a)] -> 'p'", "1:7: this formula is never closed"),
        (
            r"P[SEM=<\x.DRS([],[owl(x)])>] -> 'p'",
            "1:11: discourse representation structures (DRS) are not supported",
        ),
        (
            "P[SEM=[CORE=<@x>]] -> 'p'",
            "1:14: Cooper storage, with its @ variables, is not supported",
        ),
        (
            "s --> [a].\nn(W) --> [W], {noun(W)}.",
            "2:15: Prolog goals in {braces} are not supported",
        ),
        ("s --> [a], !, t.", "1:12: the cut (!) is not supported"),
        ("s --> \\+ [a], t.", "1:7: negation (\\+) is not supported"),
        ("s, [a] --> t.", "1:1: pushback is not supported"),
        ("s(W) --> [W].", "1:11: `W` is no word"),
        ("s --> np(sg) vp.\nvp --> [v].", "1:13: a comma or a full stop should come here"),
    ] {
        assert_eq!(error(grammar), expected, "{grammar}");
    }
    for (open, close) in [("[K=", "]"), ("(", ")")] {
        let deep = format!("P[K={}a{}] -> 'p'", open.repeat(100_000), close.repeat(100_000));
        assert!(error(&deep).ends_with("this nests more than 100 deep"));
    }
    assert!(error(&format!("P[K=<{}a>] -> 'p'", "-".repeat(100_000))).contains("nests"));
    assert!(error(&format!("p({}) --> [p].", "f(".repeat(100_000))).contains("nests"));
}

#[test]
fn prolog_arguments_are_terms() {
    assert_eq!(warnings(PROLOG), [""; 0]);
    assert_eq!(
        tree(PROLOG, "the owl hoots a lot").root().features().unwrap().to_string(),
        "s(s(np(the,[owl]),X^hoot(X,-1,'2.5')))"
    );
    assert_eq!([count(PROLOG, "Sam hoots now"), count(PROLOG, "the owls hoots")], ["1", "0"]);
    assert_reads_back(&load(PROLOG).grammar);
    assert_eq!(count("s --> a.\na(x) --> [w].", "w"), "0");
    assert_eq!(count("s --> \"ab\", t(_).\nt(1) --> [1].", "a b 1"), "1");
    assert_eq!(
        warnings("s --> [a].\nok(S) :- s(S, [])."),
        ["2: clauses that are no grammar rules are left out"]
    );
}

#[test]
fn a_lexicon_gives_features_in_a_column_or_with_the_category() {
    for lexicon in [
        "word,category,features\nbat,N,NUM=sg\nbats,N,\"[NUM=pl, +WILD]\"",
        "word,category,features\nbat,N,NUM=sg\nbats,N,NUM=pl,+WILD",
        "word,category,NUM,gloss\nbat,N,sg,one\nbats,N,pl,many",
        "word\tcategory\nbat\tN[NUM=sg]\nbats\tN[NUM=pl, +WILD]",
        "bat,N[NUM=sg]\nbats,N[NUM=pl]",
    ] {
        let loader = Loader::new().grammar_text("g", AGREEMENT).lexicon_text("words", lexicon);
        let loaded = loader.load().unwrap();
        assert_eq!(loaded.diagnostics, [], "{lexicon}");
        let parser = Parser::new(&loaded.grammar).unwrap();
        let parses = |sentence| !parser.parse(sentence).unwrap().is_empty();
        let found =
            ["this bat hoots", "the bats hoot", "this bats hoot", "the bat hoot"].map(parses);
        assert_eq!(found, [true, true, false, false], "{lexicon}");
    }
    let broken = "word,category,features\nbat,N,NUM=sg\nbats,N,NUM=";
    let failure = Loader::new().grammar_text("g", AGREEMENT).lexicon_text("w", broken).load();
    assert_eq!(failure.unwrap_err().diagnostics[0].line, Some(3));
    // Under a context-free grammar, such a column is a remark, as it always was.
    let plain = Loader::new().grammar_text("g", "S -> N").lexicon_text("w", broken).load().unwrap();
    assert!(!plain.grammar.has_features());
}

#[test]
fn plain_rules_join_a_feature_grammar() {
    let loader = Loader::new().grammar_text("a", AGREEMENT).grammar_text("b", "N -> 'sheep'");
    let parser = Parser::new(&loader.load().unwrap().grammar).unwrap();
    assert!(!parser.parse("the sheep hoot").unwrap().is_empty());
    assert!(parser.parse("this sheep hoot").unwrap().is_empty());
}
