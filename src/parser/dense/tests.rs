//! Every backend against the whole forest, on seeded random grammars with cycles and empty rules.

use std::collections::BTreeMap;
use std::ops::Range;

use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::Stop;
use super::queries::{self, Expectation};
use super::semiring::Backend;
use super::task::Task;
use crate::forest::{Constraint, Forest, NO_RULE, ROOT};
use crate::grammar::{Grammar, GrammarBuilder, Symbol};
use crate::parser::{Parser, ParserOptions, Refusal};
use crate::tokenize::Sentence;
use crate::tree::Tree;

const NAMES: [&str; 6] = ["S", "A", "B", "C", "L", "R"];

/// L and R are only ever a first or a last child, so that their unit steps are deferred.
fn random_grammar(random: &mut ChaCha8Rng, is_weighted: bool, parses_all: bool) -> Grammar {
    let mut builder = GrammarBuilder::new();
    let categories = NAMES.map(|name| builder.category(name));
    let words = ["x", "y", "x y"].map(|text| builder.word(text));
    let symbols: Vec<Symbol> =
        categories[..4].iter().map(|&one| one.into()).chain(words.map(Symbol::from)).collect();
    builder.start(categories[0]);
    builder.start(categories[random.random_range(0..2)]);
    for _ in 0..random.random_range(6..18) {
        let length = [0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 4][random.random_range(0..11)];
        let mut rhs: Vec<Symbol> =
            (0..length).map(|_| symbols[random.random_range(0..symbols.len())]).collect();
        match random.random_range(0..8) {
            0 | 1 if length == 2 => rhs[0] = categories[4].into(),
            2 | 3 if length == 2 => rhs[1] = categories[5].into(),
            _ => {}
        }
        for _ in 0..[1, 1, 1, 4][random.random_range(0..4)] {
            let weight = is_weighted.then(|| random.random_range(0.01..0.5));
            builder.rule(categories[random.random_range(0..6)], &rhs, weight);
        }
    }
    if parses_all {
        for rhs in [&[symbols[0], symbols[0]], &symbols[4..5], &symbols[5..6]] {
            builder.rule(categories[0], rhs, is_weighted.then_some(0.01));
        }
    }
    builder.build().unwrap()
}

struct Case {
    parser: Parser,
    sentence: Sentence,
    constraints: Vec<Constraint>,
    forest: Forest,
}

impl Case {
    fn new(parser: Parser, text: &str) -> Self {
        let sentence = parser.tokenize(text);
        Self {
            forest: parser.forest(&sentence).unwrap(),
            parser,
            sentence,
            constraints: Vec::new(),
        }
    }

    /// Every other case has constraints, mostly on spans that some tree has.
    fn random(random: &mut ChaCha8Rng, is_weighted: bool, lengths: Range<usize>) -> Self {
        let parses_all = lengths.start > 10 || random.random_bool(0.3);
        let parser = Parser::new(&random_grammar(random, is_weighted, parses_all)).unwrap();
        let words: Vec<&str> = (0..random.random_range(lengths))
            .map(|_| ["x", "y"][random.random_range(0..2)])
            .collect();
        let mut case = Self::new(parser, &words.join(" "));
        let mut span = 0..words.len();
        for _ in 0..[0, 0, 0, 1, 2, 3][random.random_range(0..6)] {
            if random.random_bool(0.7) {
                let start = random.random_range(0..words.len());
                span = start..random.random_range(start..words.len()) + 1;
            }
            let label = NAMES.get(random.random_range(0..8)).copied();
            let required = random.random_bool(0.6);
            let is_never_empty = |name: &str| {
                let grammar = case.parser.grammar();
                !grammar.nullable()[grammar.category(name).unwrap().index()]
            };
            let constraint = Constraint {
                required,
                anywhere: !required && label.is_some_and(is_never_empty) && random.random_bool(0.4),
                ..Constraint::require(label, span.clone())
            };
            let narrowed = case.forest.constrained(std::slice::from_ref(&constraint)).unwrap();
            if !narrowed.is_empty() || random.random_bool(0.1) {
                case.constraints.push(constraint);
                case.forest = narrowed;
            }
        }
        case
    }

    /// The answer on which all backends agree to the bit, unless it is left to the forest.
    fn ask<T, Key: PartialEq + std::fmt::Debug>(
        &self,
        query: impl Fn(&Task<'_>) -> Result<T, Stop>,
        key: impl Fn(&T) -> Key,
    ) -> Option<T> {
        let on = |backend| {
            self.parser.on_dense_chart(&self.sentence, &self.constraints, backend, &query)
        };
        let mut answers: Vec<Result<T, Stop>> = Backend::all().into_iter().map(on).collect();
        for answer in &answers {
            assert_eq!(answer.as_ref().map(&key), answers[0].as_ref().map(&key), "{self}");
        }
        answers.pop().unwrap().ok()
    }

    fn total(&self) -> Option<Option<f64>> {
        self.ask(queries::total, |total| total.map(f64::to_bits))
    }

    #[track_caller]
    fn assert_close<K: Ord + std::fmt::Debug>(
        &self,
        found: &BTreeMap<K, f64>,
        right: &BTreeMap<K, f64>,
    ) {
        for key in found.keys().chain(right.keys()) {
            let [a, b] = [found, right].map(|map| map.get(key).copied().unwrap_or(0.0));
            assert!(is_close(a, b), "{key:?}: {a} for {b}\n{self}");
        }
    }
}

impl std::fmt::Display for Case {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let words: Vec<&str> = self.sentence.tokens().iter().map(|token| &*token.text).collect();
        write!(out, "{words:?} {:?}\n{}", self.constraints, self.parser.grammar())
    }
}

fn is_close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() < 1e-8 * (1.0 + b.abs())
}

fn added<K: Ord>(values: impl IntoIterator<Item = (K, f64)>) -> BTreeMap<K, f64> {
    let mut sums = BTreeMap::new();
    values.into_iter().for_each(|(key, value)| *sums.entry(key).or_default() += value);
    sums
}

/// How many of some random cases have a tree, and are checked.
fn count_checked(
    seed: u64,
    cases: usize,
    lengths: Range<usize>,
    check: fn(&Case) -> bool,
) -> usize {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let cases = (0..cases).map(|_| Case::random(random, true, lengths.clone()));
    cases.filter(|case| check(case) && !case.forest.is_empty()).count()
}

fn check_best(case: &Case, count: usize) -> bool {
    let score = |tree: &Tree| {
        tree.log_prob()
            .unwrap_or_else(|| tree.nodes().filter(|node| !node.is_word()).count() as f64)
    };
    let found = case.ask(|task| queries::best_trees(task, count), Vec::clone);
    let found = found.expect("every cycle loses weight");
    let expected: Vec<Tree> = case.forest.best_first().take(count).collect();
    assert_eq!(found.len(), expected.len(), "{case}");
    for (tree, expected) in found.iter().zip(&expected) {
        assert!(is_close(score(tree), score(expected)), "{tree}\n{expected}\n{case}");
    }
    !found.is_empty()
}

fn check_total(case: &Case) -> bool {
    let Some(total) = case.total() else { return false };
    assert_eq!(total.is_none(), case.forest.is_empty(), "{case}");
    let (total, right) = (total.unwrap_or(f64::NEG_INFINITY), case.forest.log_sums()[ROOT]);
    assert!(is_close(total, right), "{total} for {right}\n{case}");
    true
}

fn check_counts(case: &Case) -> bool {
    let Some(found) = case.ask(queries::expectation, |found| found.counts.clone()) else {
        return false;
    };
    let of_rules = |all: Expectation| added(all.counts.into_iter().filter(|one| one.0 != NO_RULE));
    case.assert_close(&of_rules(found), &of_rules(Expectation::of(&case.forest)));
    true
}

/// The probabilities of a forest's nodes and analyses, by kind, span, rule and split.
fn marginals(forest: &Forest) -> BTreeMap<(String, Option<(u32, u32)>), f64> {
    let Some(probabilities) = forest.probabilities() else { return BTreeMap::new() };
    let mut all = Vec::new();
    for id in forest.ids().skip(ROOT.index()) {
        let node = format!("{:?} {:?}", forest.node(id).kind, forest.span(id));
        all.push(((node.clone(), None), probabilities.of_node(id)));
        for (one, &share) in forest.analyses(id).iter().zip(probabilities.of_analyses(id)) {
            all.push(((node.clone(), Some((one.rule, one.split))), share));
        }
    }
    added(all)
}

fn check_pruned(case: &Case) -> bool {
    for threshold in [0.0, 0.02, 0.3, 1.0] {
        let Some(found) = case.ask(|task| queries::pruned(task, threshold), marginals) else {
            return false;
        };
        let best = case.ask(|task| queries::best_trees(task, 1), Vec::clone).unwrap();
        assert_eq!(found.best_first().next().as_ref(), best.first(), "{case}");
        // The forest has two copies of a required node that is also met again on a cycle.
        let has_copies = case.constraints.iter().any(|one| one.required);
        let top: Vec<f64> =
            case.forest.best_first().take(2).flat_map(|tree| tree.log_prob()).collect();
        let is_tied = matches!(top[..], [a, b] if is_close(a, b));
        let right = case.forest.pruned(threshold);
        if threshold == 0.0 || !(has_copies || is_tied) {
            let kept = |forest: &Forest| forest.pruning().map_or(0.0, |pruning| pruning.kept);
            assert!(is_close(kept(&found), kept(&right)), "{threshold}\n{case}");
        }
        if !has_copies && (threshold == 0.0 || !is_tied) {
            assert_eq!(found.count(), right.count(), "{threshold}\n{case}");
            case.assert_close(&marginals(&found), &marginals(&right));
        }
    }
    true
}

#[test]
fn every_backend_finds_the_forests_best_trees() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let cases = (0..500).map(|case| (Case::random(random, case % 4 > 0, 1..10), [1, 7][case % 2]));
    assert!(cases.filter(|(case, count)| check_best(case, *count)).count() > 180);
}

#[test]
fn every_backend_finds_the_forests_total() {
    assert!(count_checked(2, 500, 1..10, check_total) > 150);
}

#[test]
fn every_backend_finds_the_forests_expected_counts() {
    assert!(count_checked(3, 400, 1..10, check_counts) > 120);
}

#[test]
fn every_backend_prunes_as_the_forest_does() {
    assert!(count_checked(4, 200, 1..7, check_pruned) > 60);
}

#[test]
fn every_backend_agrees_where_rows_are_several_vectors() {
    assert_eq!(count_checked(5, 3, 62..75, |case| check_best(case, 3)), 3);
    assert!(count_checked(6, 4, 26..36, |case| check_total(case) && check_counts(case)) > 1);
}

fn case(grammar: &str, sentence: &str) -> Case {
    Case::new(Parser::new(&grammar.parse().unwrap()).unwrap(), sentence)
}

#[test]
fn a_long_sentence_has_its_exact_total_far_below_the_range_of_a_float() {
    let parser = Parser::new(&"S -> S S [0.001] | 'x' [1e-250]".parse().unwrap()).unwrap();
    let sentence = parser.tokenize(&"x ".repeat(150));
    let log_catalan: f64 = (2..=149).map(|k| (f64::from(149 + k) / f64::from(k)).ln()).sum();
    let right = log_catalan + 149.0 * 0.001f64.ln() + 150.0 * 1e-250f64.ln();
    let total = parser.on_dense_chart(&sentence, &[], Backend::detect(), queries::total);
    assert!((total.unwrap().unwrap() - right).abs() < 1e-7);
}

#[test]
fn underflow_is_let_pass_only_where_it_is_of_no_account() {
    // Beside A, B underflows. That matters once only B leads on.
    let rules = "A -> A A [0.5] | 'x' [0.5]\nB -> B B [1e-40] | 'x' [0.5]";
    let grammar =
        format!("S -> A 'a' [0.3] | B 'a' [0.3] | B 'b' [0.3] | A 'b' 'b' [0.1]\n{rules}");
    let either = case(&grammar, &("x ".repeat(12) + "a"));
    assert!(check_total(&either) && check_counts(&either));
    let only_b = case(&grammar, &("x ".repeat(12) + "b"));
    let only_b_first =
        case(&grammar.replace("A 'b' 'b'", "'x' A 'b' 'b'"), &("x ".repeat(12) + "b"));
    for case in [only_b, only_b_first] {
        check_total(&case);
        let total = case.parser.total_within(&case.sentence, &[]).unwrap().unwrap();
        assert!(total < -1000.0 && is_close(total, case.forest.log_sums()[ROOT]));
    }
}

#[test]
fn extreme_weights_never_give_a_wrong_sum() {
    let random = &mut ChaCha8Rng::seed_from_u64(7);
    let answered = (0..400).filter(|_| {
        let Case { mut parser, sentence, .. } = Case::random(random, true, 3..9);
        let factors = [1.0, 1.0, 1.0, 1.0, 0.0, 1e-60, 1e-95, 1e-200, 1e-300];
        let mut builder = GrammarBuilder::with_symbols_of(parser.grammar());
        parser.grammar().starts().iter().for_each(|&start| builder.start(start));
        for rule in parser.grammar().rules() {
            let weight = rule.weight() * factors[random.random_range(0..9)];
            builder.rule(rule.lhs(), rule.rhs(), Some(weight));
        }
        parser.take_weights(&builder.build().unwrap());
        let forest = parser.forest(&sentence).unwrap();
        let case = Case { parser, sentence, constraints: Vec::new(), forest };
        check_total(&case) && check_counts(&case) && !case.forest.is_empty()
    });
    assert!((50..190).contains(&answered.count()));
}

#[test]
fn what_the_chart_cannot_give_exactly_is_left_to_the_forest() {
    let keeps_weight = case("S -> S S [0.5] | A [1]\nA -> S [1] | 'x' [0.5]", "x x x");
    let weighs_nothing = case("S -> S S [0] | 'x' [1]", "x x x");
    for case in [&keeps_weight, &weighs_nothing] {
        assert_eq!(case.ask(|task| queries::best_trees(task, 2), Vec::clone), None);
        assert_eq!(case.parser.best(&case.sentence, 2).unwrap().len(), 2);
    }
    assert_eq!(keeps_weight.total(), None);
    assert_eq!(
        keeps_weight.parser.total_within(&keeps_weight.sentence, &[]),
        Ok(Some(f64::INFINITY))
    );
    assert_eq!(weighs_nothing.total(), Some(Some(f64::NEG_INFINITY)));
}

#[test]
fn a_chart_is_refused_only_when_it_does_not_fit() {
    // Only the first columns are full, so no forecast from them would let this sentence pass.
    let many: String = (0..200).map(|n| format!("T -> A{n} 'x'\nA{n} -> T\n")).collect();
    let grammar: Grammar = format!("S -> S 'y' | T\nT -> 'x' | T T\n{many}").parse().unwrap();
    let text = "x ".repeat(70) + &"y ".repeat(330);
    let best_in = |max_memory: usize| {
        let options = ParserOptions { max_memory, ..ParserOptions::default() };
        let parser = Parser::with_options(&grammar, &options).unwrap();
        let sentence = parser.tokenize(&text);
        parser
            .on_dense_chart(&sentence, &[], Backend::detect(), |task| queries::best_trees(task, 1))
    };
    assert_eq!(best_in(30 << 20).unwrap().len(), 1);
    let limit = 1 << 20;
    assert_eq!(best_in(limit), Err(Stop::Refused(Refusal::ChartTooLarge { limit })));
}
