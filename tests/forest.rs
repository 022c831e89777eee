//! Forests at the edges: huge counts, deep trees, samples, weights, limits and stored files.

use std::collections::BTreeMap;

use chartwood::forest::{ForestFileError, TreeError};
use chartwood::grammar::GrammarBuilder;
use chartwood::parser::{ParserOptions, Refusal};
use chartwood::{Count, Forest, Parser};
use num_bigint::BigUint;

const CATALAN: &str = "S -> S S | 'a'";

fn parser(grammar: &str) -> Parser {
    Parser::new(&grammar.parse().unwrap()).unwrap()
}

fn forest(grammar: &str, text: &str) -> Forest {
    parser(grammar).parse(text).unwrap()
}

fn with_memory(grammar: &str, max_memory: usize) -> Parser {
    let mut options = ParserOptions::default();
    options.max_memory = max_memory;
    Parser::with_options(&grammar.parse().unwrap(), &options).unwrap()
}

fn shares(forest: &Forest, seed: u64) -> Vec<f64> {
    let mut seen: BTreeMap<String, f64> = BTreeMap::new();
    forest
        .samples(seed)
        .unwrap()
        .take(4000)
        .for_each(|tree| *seen.entry(tree.to_string()).or_default() += 1.0 / 4000.0);
    seen.into_values().collect()
}

#[test]
fn counts_past_a_machine_word_of_positions_are_catalan_numbers() {
    let catalan =
        |n: u32| (0..n).fold(BigUint::from(1u32), |number, k| number * (4 * k + 2) / (k + 2));
    for length in [63, 64, 65, 129] {
        assert_eq!(
            forest(CATALAN, &"a".repeat(length)).count(),
            Count::Finite(catalan(length as u32 - 1))
        );
    }
}

#[test]
fn the_last_of_very_many_trees_comes_directly() {
    let forest = forest(CATALAN, &"a".repeat(70));
    let Count::Finite(count) = forest.count() else { panic!("the forest is finite") };
    let left_branching = format!("{}(S a){}", "(S ".repeat(69), " (S a))".repeat(69));
    assert_eq!(forest.tree(count - 1u32).unwrap().to_string(), left_branching);
}

#[test]
fn long_rules_are_filtered_rightly_past_64_tokens() {
    let parser = parser("S -> 'a' S O 'b' | 'c'\nO -> 'o' |");
    let text = |closing: usize| format!("{}co{}", "a".repeat(100), "b".repeat(closing));
    assert_eq!(
        [99, 100, 101].map(|closing| parser.parse(&text(closing)).unwrap().count()),
        [0, 1, 0].map(Count::from)
    );
}

#[test]
fn samples_are_uniform_or_by_probability_and_follow_their_seed() {
    let uniform = forest(CATALAN, "aaaa");
    let found = shares(&uniform, 1);
    assert!(found.len() == 5 && found.iter().all(|share| (share - 0.2).abs() < 0.025), "{found:?}");
    assert_eq!(shares(&uniform, 1), found);
    assert_ne!(shares(&uniform, 2), found);

    let weighted = forest("S -> A [0.8] | B [0.2]\nA -> 'x' [1]\nB -> 'x' [1]", "x");
    assert!((shares(&weighted, 1)[0] - 0.8).abs() < 0.025);
    assert!((shares(&weighted.unweighted(), 1)[0] - 0.5).abs() < 0.025);
}

#[test]
fn an_infinite_forest_names_its_cycle() {
    let forest = forest("S -> A\nA -> S | 'x'", "x");
    for error in [forest.all_trees().unwrap_err(), forest.samples(0).unwrap_err()] {
        assert!(matches!(error, TreeError::Infinite { cycle, .. } if cycle == "S -> A -> S"));
    }
    assert_eq!(forest.tree(1u32).unwrap().to_string(), "(S (A (S (A x))))");
}

#[test]
fn a_long_sentence_does_not_underflow() {
    let parser = parser("S -> S 'a' [1e-5] | 'a' [0.99999]");
    let sentence = parser.tokenize(&"a".repeat(1001));
    let expected = 1000.0 * 1e-5f64.ln() + 0.99999f64.ln();
    assert!((parser.forest(&sentence).unwrap().log_probability().unwrap() - expected).abs() < 1e-6);
    assert!((parser.best(&sentence, 1).unwrap()[0].log_prob().unwrap() - expected).abs() < 1e-6);
}

#[test]
fn a_cycle_that_gains_weight_is_refused_by_name() {
    for (grammar, cycle) in [
        ("S -> A [2]\nA -> S [0.6] | 'x' [0.4]", "S -> A -> S"),
        ("S -> S E [1] | 'x' [1]\nE -> [1.5]", "S -> S"),
        ("S -> 'x' E [1]\nE -> E E [3] | [0.5]", "E -> E"),
    ] {
        let error = Parser::new(&grammar.parse().unwrap()).unwrap_err().to_string();
        assert!(error.contains(&format!("the cycle {cycle} gains")), "{error}");
    }
    let keeps = forest("S -> A [2]\nA -> S [0.5] | 'x' [0.25]", "x");
    assert_eq!(keeps.tree(0u32).unwrap().to_string(), "(S (A x))");
    assert_eq!(keeps.log_probability(), Some(f64::INFINITY));
}

#[test]
fn a_tree_100000_deep_is_parsed_printed_and_dropped() {
    let mut builder = GrammarBuilder::new();
    let chain: Vec<_> =
        (0..100_000).map(|number| builder.category(&format!("C{number}"))).collect();
    for pair in chain.windows(2) {
        builder.rule(pair[0], &[pair[1].into()], Some(1.0));
    }
    let word = builder.word("x");
    builder.rule(chain[99_999], &[word.into()], Some(0.5));
    let forest = Parser::new(&builder.build().unwrap()).unwrap().parse("x").unwrap();
    assert!(
        forest
            .tree(0u32)
            .unwrap()
            .to_string()
            .ends_with(&format!("(C99999 x{}", ")".repeat(100_000)))
    );
}

#[test]
fn a_sentence_past_a_limit_is_refused_and_cheaper_modes_still_answer() {
    let parser = with_memory(CATALAN, 4 << 20);
    let sentence = parser.tokenize(&"a".repeat(130));
    assert!(matches!(parser.forest(&sentence), Err(Refusal::ForestTooLarge { .. })));
    assert_eq!(parser.recognize(&sentence), Ok(true));
    assert_eq!(parser.best(&sentence, 1).unwrap()[0].leaves().count(), 130);

    assert!(matches!(parser.parse(&"a".repeat(2001)), Err(Refusal::TooLong { limit: 2000, .. })));
    assert!(matches!(
        with_memory(CATALAN, 1000).parse(&"a".repeat(100)),
        Err(Refusal::ChartTooLarge { .. })
    ));
}

#[test]
fn only_what_the_root_reaches_counts_against_the_memory() {
    let parser = with_memory("S -> L | A 'b'\nL -> L 'a' | 'a'\nA -> A A | 'a'", 4 << 20);
    assert_eq!(parser.parse(&"a".repeat(200)).unwrap().count(), Count::from(1));
}

#[test]
fn empty_rules_that_nest_exponentially_are_refused() {
    for shortcut in ["", " |"] {
        let doubling = (0..40).map(|level| format!("E{level} -> E{0} E{0}{shortcut}\n", level + 1));
        let parser = parser(&format!("S -> E0 'x'\n{}E40 ->", doubling.collect::<String>()));
        assert!(matches!(parser.parse("x"), Err(Refusal::TreeTooLarge { .. })));
        assert_eq!(parser.best(&parser.tokenize("x"), 1).is_ok(), !shortcut.is_empty());
    }
}

const STORED: &str = include_str!("stored/forest-v1.json");

#[test]
fn a_version_1_file_opens_whole() {
    let forest = Forest::from_json(STORED).unwrap();
    let trees: Vec<_> =
        forest.trees().map(|tree| (tree.to_string(), tree.log_prob().unwrap().exp())).collect();
    assert_eq!(trees.len(), 2);
    assert_eq!(trees[0].0, "(S (NP New\u{a0}York) never (O) (V sleeps))");
    assert_eq!(trees[1].0, "(S (NP (Adj New) (N York)) never (O) (V sleeps))");
    assert!((trees[0].1 - 0.75).abs() < 1e-12 && (trees[1].1 - 0.25).abs() < 1e-12);
    assert_eq!(forest.tokens()[3].offsets, 15..21);
}

#[test]
fn a_stored_pruned_forest_keeps_its_share_of_the_whole() {
    let forest = Forest::from_json(include_str!("stored/forest-v1-pruned.json")).unwrap();
    let trees: Vec<_> = forest.trees().map(|tree| tree.to_string()).collect();
    assert_eq!(trees, ["(S (A x))", "(S (B x))"]);
    let pruning = forest.pruning().unwrap();
    assert_eq!((pruning.threshold, pruning.total_log_prob), (0.1, 0.0));
    assert!((pruning.kept - 0.99).abs() < 1e-12);
}

#[test]
fn a_newer_or_damaged_file_is_an_error_and_never_a_panic() {
    assert!(matches!(
        Forest::from_json(&STORED.replace("\"version\":1", "\"version\":2")),
        Err(ForestFileError::Version(2))
    ));
    assert!(matches!(Forest::from_json(&STORED[..200]), Err(ForestFileError::Syntax(_))));
    let mut damaged = 0;
    for (at, _) in STORED.match_indices(|character: char| character.is_ascii_digit()) {
        for digit in ["0", "1", "3", "9"] {
            match Forest::from_json(&[&STORED[..at], digit, &STORED[at + 1..]].concat()) {
                Ok(forest) => {
                    assert!(forest.trees().take(3).all(|tree| tree.root().span() == (0..4)))
                }
                Err(error) => damaged += usize::from(matches!(error, ForestFileError::Damaged(_))),
            }
        }
    }
    assert!(damaged > 100, "{damaged}");
}
