//! The parser against a plain search, and in `lecture` against plain CYK, on seeded random grammars.

mod lecture;
mod oracle;

use chartwood::forest::{Constraint, ForestNode, SymbolKind};
use chartwood::grammar::{GrammarBuilder, Symbol};
use chartwood::request::{Amount, Request};
use chartwood::{Count, Forest, Parser, Tree};
use oracle::{CATEGORIES, Case, Derivation, Oracle, cases};
use proptest::test_runner::{Config, RngSeed, TestRunner};

const STEPS: usize = 5000;

/// Runs a check that says whether a case put it to work, and insists that many did.
fn for_cases(count: u32, at_least: u32, check: impl Fn(&Case, &Oracle) -> bool) {
    let config = Config {
        cases: count,
        rng_seed: RngSeed::Fixed(1965),
        failure_persistence: None,
        ..Config::default()
    };
    let telling = std::cell::Cell::new(0);
    let run = TestRunner::new(config).run(&cases(), |case| {
        telling.set(telling.get() + u32::from(check(&case, &Oracle::new(&case))));
        Ok(())
    });
    run.unwrap();
    assert!(telling.get() >= at_least, "only {} cases told anything", telling.get());
}

fn parser(case: &Case, is_weighted: bool) -> Parser {
    let mut builder = GrammarBuilder::new();
    let start = CATEGORIES.map(|name| builder.category(name))[0];
    builder.start(start);
    for (lhs, rhs, weight) in &case.rules {
        let symbol = |name: &&str| -> Symbol {
            if CATEGORIES.contains(name) {
                builder.category(name).into()
            } else {
                builder.word(name).into()
            }
        };
        let rhs: Vec<Symbol> = rhs.iter().map(symbol).collect();
        let lhs = builder.category(lhs);
        builder.rule(lhs, &rhs, is_weighted.then_some(*weight));
    }
    Parser::new(&builder.build().unwrap()).unwrap()
}

fn forest(case: &Case, is_weighted: bool) -> Forest {
    parser(case, is_weighted).parse(&case.words.join(" ")).unwrap()
}

fn sorted(brackets: impl Iterator<Item = impl ToString>) -> Vec<String> {
    let mut brackets: Vec<String> = brackets.map(|bracket| bracket.to_string()).collect();
    brackets.sort();
    brackets
}

fn all_trees(oracle: &Oracle) -> Option<Vec<Derivation>> {
    (!oracle.is_infinite())
        .then(|| oracle.trees(oracle.root(), usize::MAX, 0.0, &mut { STEPS }))
        .flatten()
}

fn size(tree: &Tree) -> usize {
    tree.nodes().filter(|node| !node.is_word()).count()
}

#[test]
fn counts_and_tree_sets_are_those_of_the_search() {
    for_cases(2500, 100, |case, oracle| {
        let (parser, forest) = (parser(case, false), forest(case, false));
        assert_eq!(
            parser.recognize(&parser.tokenize(&case.words.join(" "))),
            Ok(oracle.derives(oracle.root()))
        );
        assert_eq!(forest.count() == Count::Infinite, oracle.is_infinite());
        let Some(expected) = all_trees(oracle) else { return false };
        assert_eq!(forest.count(), Count::from(expected.len() as u64));
        assert_eq!(sorted(forest.trees()), sorted(expected.iter().map(|tree| &tree.bracket)));
        assert!(forest.trees().enumerate().all(|(index, tree)| forest.tree(index) == Ok(tree)));
        assert!(forest.tree(expected.len()).is_err());
        expected.len() > 1
    });
}

#[test]
fn an_infinite_forest_lists_every_small_tree_first() {
    for_cases(1000, 80, |case, oracle| {
        if !oracle.is_infinite() {
            return false;
        }
        let forest = forest(case, false);
        assert!(forest.all_trees().is_err());
        let largest = size(&forest.trees().nth(8).unwrap());
        let Some(expected) = oracle.trees(oracle.root(), largest, 0.0, &mut { STEPS }) else {
            return false;
        };
        let listed: Vec<Tree> = forest.trees().take_while(|tree| size(tree) <= largest).collect();
        assert!(listed.is_sorted_by_key(size));
        assert_eq!(sorted(listed.iter()), sorted(expected.iter().map(|tree| &tree.bracket)));
        true
    });
}

#[test]
fn the_best_trees_are_the_top_of_a_full_enumeration() {
    for_cases(1000, 100, |case, oracle| {
        let parser = parser(case, true);
        let best = parser.best(&parser.tokenize(&case.words.join(" ")), 6).unwrap();
        assert_eq!(best.is_empty(), !oracle.derives(oracle.root()));
        let floor = best.get(5).map_or(0.0, |last| 0.999 * last.log_prob().unwrap().exp());
        let Some(mut expected) = oracle.trees(oracle.root(), usize::MAX, floor, &mut { STEPS })
        else {
            return false;
        };
        expected.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        assert_eq!(best.len(), expected.len().min(6));
        for (rank, tree) in best.iter().enumerate() {
            let is_close = |other: &Derivation| {
                (other.probability.ln() - tree.log_prob().unwrap()).abs() < 1e-9
            };
            assert!(is_close(&expected[rank]));
            assert!(
                expected.iter().any(|other| other.bracket == tree.to_string() && is_close(other))
            );
        }
        best.len() > 1
    });
}

#[test]
fn sentence_and_constituent_probabilities_are_exact_through_cycles() {
    for_cases(600, 40, |case, oracle| {
        let (forest, total) = (forest(case, true), oracle.total(None));
        assert!((forest.log_probability().unwrap().exp() - total).abs() <= 1e-9 * total);
        for node in forest.graph().node_weights() {
            if let ForestNode::Symbol(symbol) = node
                && symbol.kind == SymbolKind::Constituent
                && !symbol.span.is_empty()
            {
                let label = CATEGORIES.into_iter().find(|name| *name == symbol.label).unwrap();
                let without = oracle.total(Some((label, symbol.span.start, symbol.span.end)));
                assert!(
                    (symbol.probability.unwrap() - (1.0 - without / total)).abs() < 1e-8,
                    "{symbol:?}"
                );
            }
        }
        oracle.is_infinite()
    });
}

#[test]
fn constraints_keep_exactly_the_trees_that_meet_them() {
    for_cases(1500, 50, |case, oracle| {
        let Some(trees) = all_trees(oracle).filter(|trees| (2..60).contains(&trees.len())) else {
            return false;
        };
        let forest = forest(case, false);
        let spans = &trees[0].constituents | &trees[trees.len() - 1].constituents;
        for first in spans.iter().filter(|span| span.1 < span.2) {
            for (second, is_required) in
                spans.iter().flat_map(|span| [(span, false), (span, span.1 < span.2)])
            {
                let make = if is_required { Constraint::require } else { Constraint::forbid };
                let constraints = [
                    Constraint::require(Some(first.0), first.1..first.2),
                    make(Some(second.0), second.1..second.2),
                ];
                let kept = trees.iter().filter(|tree| {
                    tree.constituents.contains(first)
                        && tree.constituents.contains(second) == is_required
                });
                assert_eq!(
                    sorted(forest.constrained(&constraints).unwrap().trees()),
                    sorted(kept.map(|tree| &tree.bracket))
                );
            }
        }
        true
    });
}

#[test]
fn a_bare_label_keeps_the_trees_that_have_it_anywhere() {
    for_cases(1500, 30, |case, oracle| {
        let Some(trees) = all_trees(oracle).filter(|trees| (2..200).contains(&trees.len())) else {
            return false;
        };
        let (parser, mut is_telling) = (parser(case, false), false);
        for (required, forbidden) in [(&["A"][..], &[][..]), (&["B", "C"], &[]), (&["A"], &["C"])] {
            let mut request = Request::default();
            request.max_trees = Some(Amount::All);
            request.require = required.iter().map(|label| label.to_string()).collect();
            request.forbid = forbidden.iter().map(|label| label.to_string()).collect();
            let has = |tree: &Derivation, label| tree.constituents.iter().any(|one| one.0 == label);
            let kept = trees.iter().filter(|tree| {
                required.iter().all(|&label| has(tree, label))
                    && !forbidden.iter().any(|&label| has(tree, label))
            });
            let expected = sorted(kept.map(|tree| &tree.bracket));
            let answer = request.answer(&parser, "", case.words.clone());
            assert_eq!(sorted(answer.trees.map(Result::unwrap)), expected);
            is_telling |= !expected.is_empty() && expected.len() < trees.len();
        }
        is_telling
    });
}

#[test]
fn a_forest_reads_back_from_its_json() {
    for_cases(500, 80, |case, _| {
        let json = |forest: &Forest| {
            let mut bytes = Vec::new();
            forest.write_json(&mut bytes, None).unwrap();
            String::from_utf8(bytes).unwrap()
        };
        let forest = forest(case, case.rules.len() % 2 == 0);
        let read = Forest::from_json(&json(&forest)).unwrap();
        assert_eq!(json(&read), json(&forest));
        assert!(read.trees().take(10).eq(forest.trees().take(10)));
        !forest.is_empty()
    });
}
