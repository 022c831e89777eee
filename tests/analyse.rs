//! `check`, `generate` and `compare` on particular grammars.

use chartwood::Grammar;
use chartwood::analyse::{
    CheckOptions, CompareOptions, Extent, Form, GenerateError, GenerateOptions, Report, Side,
    check, compare, generate, sample,
};

fn grammar(text: &str) -> Grammar {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

fn report(text: &str) -> Report {
    check(&grammar(text), &CheckOptions::default())
}

fn breakers(form: &Form) -> Vec<&str> {
    assert_eq!(form.holds, form.violations.is_empty());
    form.violations.items.iter().map(|violation| violation.rule.as_str()).collect()
}

const PALINDROMES: &str = "S -> 'a' S 'a' | 'b' S 'b' | 'a' | 'b' |";

#[test]
fn each_kind_of_useless_category_is_named() {
    let found = report("S -> 'a' | B C | U \n B -> 'b' \n C -> C 'c' \n D -> 'd'");
    let sets = [found.undefined, found.unproductive, found.unreachable, found.stranded];
    assert_eq!(sets.map(|set| set.items), [["U"], ["C"], ["D"], ["B"]]);
    assert_eq!(found.language.extent, Extent::Finite);
    assert!(found.ambiguity.is_unambiguous);
}

#[test]
fn a_start_that_never_ends_has_an_empty_language() {
    let found = report("S → ASB \n A → aAS | a | ε \n B → SbS | A | bb");
    assert_eq!(found.language.extent, Extent::Empty);
    assert_eq!(found.nullable.items, ["A", "B"]);
    assert!(found.to_string().contains("the language is empty"));
}

#[test]
fn recursion_is_seen_through_nullable_symbols() {
    let found = report("S -> E A 'x' | 'y' \n A -> S 'z' | B \n B -> E A E \n E ->");
    assert_eq!(found.cycles.items[0].rules.items, ["A -> B", "B -> E A E"]);
    assert_eq!(found.left_recursion.items[0].categories.items, ["S", "A", "B"]);
    assert_eq!(found.left_recursion.items[0].rules.items, ["S -> E A 'x'", "A -> S 'z'"]);
    assert!(report("S -> 'a' S | 'a'").left_recursion.is_empty());
}

#[test]
fn patterns_are_reported_in_the_users_own_symbols() {
    let found = report(
        "NP -> (D) Adj* N | (D) NP PP+ \n D -> 'the' \n Adj -> 'old' | \n N -> 'dog' \n PP -> 'there'",
    );
    assert_eq!(found.unit_pairs.items, [["NP", "N"]]);
    assert_eq!(found.cycles.items[0].categories.items, ["NP"]);
    assert!(!found.to_string().contains("NP_"), "{found}");
    assert!(report("NP -> (D) (D) N \n D -> 'the' \n N -> 'dog'").ambiguity.is_unambiguous);
}

#[test]
fn forms_name_the_rules_that_break_them() {
    let loose = report("S -> S A | 'b' \n A -> 'a'").forms;
    assert!(loose.cnf.holds);
    assert_eq!(breakers(&loose.strict_cnf), ["S -> S A"]);
    assert!(report("S -> A A | \n A -> 'a'").forms.strict_cnf.holds);
    assert_eq!(breakers(&report("S -> S S | 'a' |").forms.cnf), ["S -> ε"]);
    let right = report("S -> 'a' S | 'a' 'b' A \n A -> 'c'").forms;
    assert!(right.right_linear.holds && !right.left_linear.holds);
    assert_eq!(breakers(&right.gnf), ["S -> 'a' 'b' A"]);
    let mixed = report("S -> 'a' A | 'c' \n A -> S 'b'").forms;
    assert_eq!(breakers(&mixed.right_linear), ["A -> S 'b'"]);
    assert_eq!(breakers(&mixed.left_linear), ["S -> 'a' A"]);
}

#[test]
fn ambiguity_is_claimed_only_as_far_as_it_was_searched() {
    let dangling = grammar("S -> 'if' 'c' S | 'if' 'c' S 'else' S | 'go'");
    let mut options = CheckOptions::default();
    assert_eq!(check(&dangling, &options).ambiguity.sentence.unwrap().tokens.len(), 7);
    options.max_length = 6;
    let short = check(&dangling, &options).ambiguity;
    assert!(short.sentence.is_none() && !short.is_unambiguous && short.searched_length == Some(6));
    (options.max_length, options.max_work) = (1000, 20_000);
    let cut = check(&grammar(PALINDROMES), &options).ambiguity;
    assert!(cut.hit_limit && (5..30).contains(&cut.searched_length.unwrap()), "{cut:?}");
}

#[test]
fn a_word_of_two_tokens_is_those_two_tokens() {
    let (whole, parts) = (grammar("S -> 'New York'"), grammar("S -> 'New' 'York'"));
    assert!(compare(&whole, &parts, &CompareOptions::default()).is_equivalent);
    let both = report("S -> 'New York' | 'New' 'York'");
    assert_eq!(both.language.longest_length, Some(2));
    assert_eq!(both.ambiguity.sentence.unwrap().count, Some(2.into()));
}

#[test]
fn a_big_lexicon_costs_no_depth_and_hides_no_difference() {
    let nouns: String = (0..2000).map(|number| format!("N -> 'n{number}'\n")).collect();
    let rules = "S -> NP 'sees' NP \n NP -> N | NP 'of' N\n";
    let model = grammar(&format!("{rules}{nouns}"));
    let mut options = CompareOptions::default();
    options.max_work = 10_000;
    let same = compare(&model, &grammar(&format!("{rules}{nouns}NP -> N 'of' NP")), &options);
    assert_eq!((same.difference, same.searched_length), (None, Some(12)));
    let other = grammar(&format!("{rules}{nouns}NP -> 'n7' 'n1234'"));
    let difference = compare(&model, &other, &options).difference.unwrap();
    assert_eq!(
        (difference.tokens.join(" "), difference.only_in),
        ("n0 sees n7 n1234".into(), Side::Second)
    );
    let mut grouped = GenerateOptions::default();
    (grouped.group_words, grouped.max_length) = (true, Some(5));
    assert_eq!(generate(&model, &grouped).count(), 3);
}

#[test]
fn past_its_limit_compare_tries_samples_and_says_so() {
    let mut options = CompareOptions::default();
    options.max_work = 100;
    let (all, but_long) = ("S -> 'a' S | 'b' S |", "S -> A A A A A A A \n A -> 'a' | 'b' |");
    let found = compare(&grammar(all), &grammar(but_long), &options);
    assert!(found.hit_limit && found.searched_length < Some(7), "{found:?}");
    let difference = found.difference.unwrap();
    assert!(difference.tokens.len() > 7 && !difference.is_shortest);
}

#[test]
fn lengths_beyond_reach_are_told_but_not_spelled() {
    let doubling: String = (0..100).map(|at| format!("A{at} -> A{0} A{0}\n", at + 1)).collect();
    let huge = grammar(&(doubling + "A100 -> 'a'"));
    let language = check(&huge, &CheckOptions::default()).language;
    assert_eq!((language.extent, language.shortest_length), (Extent::Finite, Some(u64::MAX)));
    let listed: Vec<_> = generate(&huge, &GenerateOptions::default()).collect();
    assert!(matches!(listed[..], [Err(GenerateError::TooMuchWork { .. })]));
}

#[test]
fn a_very_long_sentence_needs_no_stack() {
    let doubling: String = (0..16).map(|at| format!("A{at} -> A{0} A{0}\n", at + 1)).collect();
    let mut listed = generate(&grammar(&(doubling + "A16 -> 'a'")), &GenerateOptions::default());
    assert_eq!(listed.next().unwrap().unwrap().len(), 1 << 16);
    assert!(listed.next().is_none());
}

#[test]
fn a_seed_fixes_the_sample() {
    let draw = |seed| -> Vec<Vec<String>> {
        sample(&grammar(PALINDROMES), seed, &GenerateOptions::default()).unwrap().take(30).collect()
    };
    assert_eq!(draw(1), draw(1));
    assert_ne!(draw(1), draw(2));
    assert!(draw(3).iter().all(|tokens| tokens.iter().eq(tokens.iter().rev())));
}
