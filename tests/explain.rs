//! What explanations say, for each kind of ambiguity and of rejection.

use chartwood::explain::{Ambiguity, Rejection, rejection_summary};
use chartwood::{Grammar, Parser};

const WORDS: &str =
    "\nS -> NP VP\nPP -> P NP\nD -> 'a'\nN -> 'cat' | 'hat' | 'box'\nV -> 'hid'\nP -> 'in'";

fn parser(rules: &str) -> Parser {
    Parser::new(&rules.parse::<Grammar>().unwrap()).unwrap()
}

fn english(rules: &str) -> Parser {
    parser(&format!("%start S\n{rules}{WORDS}"))
}

fn choices(parser: &Parser, text: &str) -> Vec<String> {
    Ambiguity::of(&parser.parse(text).unwrap(), 10)
        .choices
        .iter()
        .map(ToString::to_string)
        .collect()
}

#[test]
fn an_attachment_is_told_once_however_the_rules_are_written() {
    for rules in [
        "NP -> D N | NP PP | 'we'\nVP -> V NP | VP PP",
        "NP -> D N | NP PP | 'we'\nVP -> V NP | V NP PP",
        "NP -> D N PP* | 'we'\nVP -> V NP PP*",
    ] {
        let expected = r#""in a box" attaches to the VP "hid a hat" (1 reading) or to the NP "a hat" (1 reading)"#;
        assert_eq!(choices(&english(rules), "we hid a hat in a box"), [expected], "{rules}");
    }
}

#[test]
fn independent_choices_are_listed_one_each() {
    let parser = parser("S -> X S | X\nX -> NP | VP\nNP -> N\nVP -> V\nN -> 'snow'\nV -> 'snow'");
    let ambiguity = Ambiguity::of(&parser.parse(&"snow ".repeat(10)).unwrap(), 50);
    assert_eq!((ambiguity.choices.len(), ambiguity.has_more_choices), (10, false));
    assert!(
        ambiguity
            .choices
            .iter()
            .all(|choice| choice.to_string().ends_with("is N (512 readings) or V (512 readings)"))
    );
}

#[test]
fn sides_have_probabilities_also_through_a_cycle() {
    // N has 0.1 / (1 - 0.5) and V has 0.6.
    let parser = parser("S -> N [0.1] | V [0.6]\nN -> N [0.5] | 'snow' [1]\nV -> 'snow' [1]");
    assert_eq!(
        choices(&parser, "snow"),
        [r#""snow" is V (1 reading, 75.0%) or N (infinitely many readings, 25.0%)"#]
    );
    assert_eq!(Ambiguity::of(&parser.parse("snow").unwrap(), 1).cycle.unwrap(), "N -> N");
}

#[test]
fn start_symbols_and_words_of_several_tokens_are_choices() {
    let starts = parser("%start S\n%start Q\nS -> 'go' 'on'\nQ -> 'go' 'on'");
    assert_eq!(choices(&starts, "go on"), [r#""go on" is Q (1 reading) or S (1 reading)"#]);
    let phrase = parser("N -> 'hot dog' | Adj 'dog'\nAdj -> 'hot'");
    assert_eq!(
        choices(&phrase, "hot dog"),
        [r#""hot" is an Adj (1 reading) or not an Adj (1 reading)"#]
    );
}

#[test]
fn readings_with_the_same_constituents_differ_by_rule() {
    let parser = parser("S -> A E F | A F E\nA -> 'a'\nE ->\nF ->");
    let found = choices(&parser, "a");
    assert!(
        found[0].starts_with(
            r#"the S "a" is built by S -> A E F, with A:0-1 E:1-1 F:1-1 (1 reading) or"#
        ),
        "{found:?}"
    );
}

#[test]
fn numbers_are_exact_past_ten_to_the_thirty() {
    let forest = parser("S -> S S | 'a'").parse(&"a ".repeat(57)).unwrap();
    assert!(forest.count().to_string().len() > 30);
    let ambiguity = Ambiguity::of(&forest, 2);
    assert!(ambiguity.has_more_choices && ambiguity.choices.len() == 2);
    for side in &ambiguity.choices[0].sides[..3] {
        assert_eq!(forest.constrained(&side.keep).unwrap().count(), side.count);
    }
}

#[test]
fn flags_are_quoted_for_a_shell() {
    let forest = parser("S -> PRP$ | N\nPRP$ -> 'her'\nN -> 'her'").parse("her").unwrap();
    let flags: Vec<String> =
        Ambiguity::of(&forest, 1).choices[0].sides.iter().map(|side| side.flags()).collect();
    assert_eq!(flags, ["--require N:0-1", "--require 'PRP$:0-1'"]);
}

#[test]
fn a_summary_names_the_first_thing_that_goes_wrong() {
    let english = english("NP -> D N\nVP -> V NP");
    let why = |parser: &Parser, text| rejection_summary(parser, &parser.tokenize(text));
    for (text, expected) in [
        ("a cta zzz cta", r#"unknown words "cta" (did you mean "cat"?) and "zzz""#),
        ("cat", r#"no sentence begins with "cat" (N); expected D ("a")"#),
        ("a cat hid box", r#"word 4, "box" (N), cannot follow "a cat hid"; expected D ("a")"#),
        (
            "a cat hid a hat in",
            r#"word 6, "in" (P), cannot follow "a cat hid a hat"; expected the end of the sentence"#,
        ),
        ("", r#"the grammar has no empty sentence; expected D ("a")"#),
    ] {
        assert_eq!(why(&english, text), expected);
    }
    assert!(why(&parser("S -> S 'a'"), "a").contains("no sentence at all"));
}

#[test]
fn near_misses_find_what_is_missing_different_or_extra() {
    let parser = english("NP -> D N PP*\nVP -> V NP");
    let why = |text| Rejection::of(&parser, &parser.tokenize(text)).unwrap();
    for (text, expected) in [
        ("a cat hid box", r#"lacks a D before "box""#),
        ("a cat hid a wug", r#"needs an N in place of "wug""#),
        ("a cat hid a in box", r#"has no place for "in""#),
    ] {
        let misses = why(text).near_misses;
        assert!(
            misses[0].completes_parse && misses[0].description.ends_with(expected),
            "{misses:?}"
        );
    }
    let twice = why("cat hid in a box hid");
    assert!(!twice.near_misses.is_empty() && !twice.near_misses[0].completes_parse);
    let fragments: Vec<String> = twice.fragments.iter().map(ToString::to_string).collect();
    assert_eq!(
        fragments,
        [r#""cat" is N"#, r#""hid" is V"#, r#""in a box" is PP"#, r#""hid" is V"#]
    );
}
