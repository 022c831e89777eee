//! Clashes, and warnings of slips.

use chartwood::analyse::{CheckOptions, Extent, check};
use chartwood::explain::{Rejection, rejection_summary};

use super::*;

fn why(grammar: &str, sentence: &str) -> String {
    let parser = parser(grammar);
    rejection_summary(&parser, &parser.tokenize(sentence))
}

#[test]
fn a_clash_names_the_phrases_the_rule_and_the_words() {
    assert_eq!(
        why(AGREEMENT, "the owls hoots"),
        r#""the owls" is NP[NUM=pl] and "hoots" is VP[NUM=sg], but the rule at line 2 needs them equal; NUM=pl comes from "owls" and NUM=sg from "hoots""#
    );
    assert_eq!(
        why(AGREEMENT, "her hoots"),
        r#""her" is NP[CASE=acc], but the rule at line 2 needs NP[CASE=nom]; CASE=acc comes from "her""#
    );
    assert_eq!(
        why(AGREEMENT, "she hoots her"),
        r#""hoots" is V[-OBJ], but the rule at line 4 needs V[+OBJ]; -OBJ comes from "hoots""#
    );
    assert_eq!(
        why("%start P[K=a]\nP[K=b] -> Q\nQ -> 'q'", "q"),
        r#""q" is P[K=b], but the start symbol is P[K=a]; K=b comes from the rule at line 2"#
    );
}

#[test]
fn a_value_is_traced_through_shared_structures_and_terms() {
    let nested = "P -> Q[G=?g] R[G=?g]\nQ[G=?g] -> A[G=?g] B[G=?g]\nA[G=[I=1]] -> 'a'\n\
                  B[G=[J=1]] -> 'b'\nR[G=[I=1, J=2]] -> 'r'";
    assert_eq!(
        why(nested, "a b r"),
        r#""a b" is Q[G=[J=1]] and "r" is R[G=[J=2]], but the rule at line 1 needs them equal; J=1 comes from "b" and J=2 from "r""#
    );
    let prolog = "s --> np(_, N), v(N).\nnp(T, N) --> [the], n(T, N).\nn(owl, agr(pl)) --> [owls].\n\
                  v(agr(sg)) --> [hoots].";
    assert_eq!(
        why(prolog, "the owls hoots"),
        r#""the owls" is np(_,agr(pl)) and "hoots" is v(agr(sg)), but the rule at line 1 needs them equal; agr(pl) comes from "owls" and agr(sg) from "hoots""#
    );
}

#[test]
fn a_clash_is_told_between_phrases_that_have_meanings() {
    let meanings = chartwood::builtin::Builtin::named("meanings").unwrap().grammar();
    assert!(
        why(meanings, "all grey owls sleeps").starts_with(r#""all grey owls" is NP[NUM=pl] and"#)
    );
    let tested = "P -> Q[SEM=<f(a)>]\nQ[SEM=<f(?n)>] -> N[SEM=?n]\nN[SEM=<b>] -> 'b'";
    assert!(why(tested, "b").starts_with(r#""b" is Q[SEM=<f(b)>], but"#));
}

#[test]
fn each_slip_is_one_clash() {
    let parser = parser(AGREEMENT);
    let rules = |sentence| -> Vec<String> {
        let clashes = Rejection::of(&parser, &parser.tokenize(sentence)).unwrap().dead_end.clashes;
        clashes.into_iter().map(|clash| clash.features.concat()).collect()
    };
    assert_eq!(rules("this owls hoot"), ["NUM"]);
    assert_eq!(rules("this owls saw she"), ["NUM", "CASE"]);
    assert_eq!(rules("owls the hoot"), [""; 0]);
    assert!(why(AGREEMENT, "owls the hoot").starts_with("no sentence begins with"));
}

#[test]
fn sure_slips_are_reported_on_loading() {
    for (grammar, expected) in [
        (
            "P[SEM=<?b(?a)>] -> A[SEM=?a] B[sem=?b]\nA[SEM=<c>] -> 'a'\nB[SEM=<f>] -> 'b'",
            &[
                "1: the features `sem` and `SEM` differ only in case",
                "1: the variable `?b` is never bound",
            ][..],
        ),
        (
            "P[SEM=(?a + ?z)] -> A[SEM=?a]\nA[SEM=c] -> 'a'",
            &["1: the variable `?z` is never bound"],
        ),
        ("P -> Q[K=7]\nQ[K='7'] -> 'q'", &["2: the values `'7'` and `7` of `K` do not unify"]),
        ("P -> Q[K=sg]\nQ[K=SG] -> 'q'", &["2: the values `SG` and `sg` of `K` do not unify"]),
        ("P -> Q[K=a]\nQ[K={a, b}] -> 'q'", &["2: this value of `K` is a set, not a choice"]),
        ("P -> Q\nQ[SEM=<\\x.f(x) & g(x)>] -> 'q'", &["2: `x` is free in this formula"]),
        (AGREEMENT, &[]),
    ] {
        assert_eq!(warnings(grammar), expected, "{grammar}");
    }
    let lost = warnings("P -> Q/R[K=a]\nQ/?x -> R/?x\nR/R -> 'r'");
    assert!(lost[0].starts_with("2: as in NLTK, a variable after a slash"), "{lost:?}");
}

#[test]
fn check_reports_the_possible_slips_and_the_language() {
    let checked = |text: &str| check(&load(text).grammar, &CheckOptions::default());
    let slips = |extra: &str| -> Vec<String> {
        let found = checked(&format!("{AGREEMENT}{extra}")).feature_warnings.unwrap().items;
        found.into_iter().map(|it| format!("{}: {}", it.line.unwrap(), it.message)).collect()
    };
    assert_eq!(slips(""), [""; 0]);
    assert_eq!(slips("N[NUMB=sg] -> 'bat'"), ["14: the feature `NUMB` occurs only once"]);
    assert_eq!(
        slips("N[NUM=plural] -> 'bats'"),
        ["14: the value `plural` of `NUM` occurs only once"]
    );
    assert!(
        slips("NP[NUM=?m] -> N[NUM=pl]")[0].starts_with("14: the variable `?m` occurs only once")
    );
    assert_eq!(
        slips("VP -> N[NUM=acc]")[1],
        "14: this rule can never apply: no rule or word gives N[NUM=acc]"
    );
    assert!(slips("S -> V[NUM=?n, -OBJ] NP[CASE=?n]").is_empty());
    let disjoint = checked("P -> Q[K=?k] R[K=?k]\nQ[K=a] -> 'q'\nR[K=b] -> 'r'");
    assert_eq!(disjoint.language.extent, Extent::Empty);
    assert!(disjoint.to_string().contains("this rule can never apply"));
    assert!(checked(AGREEMENT).ambiguity.is_unambiguous);
    let senses = checked("P -> Q\nQ[SEM=<f>] -> 'q'\nQ[SEM=<g>] -> 'q'");
    assert_eq!(senses.ambiguity.sentence.unwrap().tokens, ["q"]);
}
