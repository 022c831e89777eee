//! Every backend against the forest, on seeded random grammars.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Backend;
use crate::grammar::{Grammar, GrammarBuilder, Symbol};
use crate::parser::Parser;
use crate::tree::Tree;

fn random_grammar(random: &mut ChaCha8Rng, is_weighted: bool, parses_all: bool) -> Grammar {
    let mut builder = GrammarBuilder::new();
    let categories = ["S", "A", "B", "C"].map(|name| builder.category(name));
    let words = ["x", "y", "x y"].map(|text| builder.word(text));
    let symbols: Vec<Symbol> =
        categories.map(Symbol::from).into_iter().chain(words.map(Symbol::from)).collect();
    builder.start(categories[0]);
    builder.start(categories[random.random_range(0..2)]);
    for _ in 0..random.random_range(6..18) {
        let length = [0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 4][random.random_range(0..11)];
        let rhs: Vec<Symbol> =
            (0..length).map(|_| symbols[random.random_range(0..symbols.len())]).collect();
        let weight = is_weighted.then(|| random.random_range(0.01..0.9));
        builder.rule(categories[random.random_range(0..4)], &rhs, weight);
    }
    if parses_all {
        for rhs in [&[symbols[0], symbols[0]], &symbols[4..5], &symbols[5..6]] {
            builder.rule(categories[0], rhs, is_weighted.then_some(0.01));
        }
    }
    builder.build().unwrap()
}

fn score(tree: &Tree) -> f64 {
    tree.log_prob().unwrap_or_else(|| tree.nodes().filter(|node| !node.is_word()).count() as f64)
}

/// The number of sentences with a parse, among some with lengths in this range.
fn compare(seed: u64, cases: usize, lengths: std::ops::Range<usize>) -> usize {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let parsed = (0..cases).filter(|case| {
        let parser =
            Parser::new(&random_grammar(random, case % 4 > 0, lengths.start > 10)).unwrap();
        let words: Vec<&str> = (0..random.random_range(lengths.clone()))
            .map(|_| ["x", "y"][random.random_range(0..2)])
            .collect();
        let (sentence, count) = (parser.tokenize(&words.join(" ")), [1, 7][case % 2]);
        let expected: Vec<Tree> =
            parser.forest(&sentence).unwrap().best_first().take(count).collect();
        let on = |backend| {
            parser
                .best_on_vectors(&sentence, count, backend)
                .unwrap()
                .expect("every cycle loses weight")
        };
        let found: Vec<Vec<Tree>> = Backend::all().into_iter().map(on).collect();
        assert!(found.iter().all(|trees| *trees == found[0]));
        assert_eq!(found[0].len(), expected.len(), "{words:?}\n{}", parser.grammar());
        for (tree, expected) in found[0].iter().zip(&expected) {
            assert!(
                (score(tree) - score(expected)).abs() < 1e-9,
                "{tree}\n{expected}\n{}",
                parser.grammar()
            );
        }
        !expected.is_empty()
    });
    parsed.count()
}

#[test]
fn every_backend_finds_the_forests_best_trees() {
    assert!(compare(1, 1000, 1..10) > 200);
}

#[test]
fn every_backend_agrees_past_64_tokens() {
    assert_eq!(compare(2, 6, 62..90), 6);
}

#[test]
fn a_cycle_that_loses_nothing_and_a_tree_of_weight_zero_are_left_to_the_forest() {
    for text in ["S -> S S [0.5] | A [1]\nA -> S [1] | 'x' [0.5]", "S -> S S [0] | 'x' [1]"] {
        let parser = Parser::new(&text.parse().unwrap()).unwrap();
        let sentence = parser.tokenize("x x x");
        assert_eq!(parser.best_on_vectors(&sentence, 2, Backend::detect()), Ok(None));
        assert_eq!(parser.best(&sentence, 2).unwrap().len(), 2);
    }
}
