//! Small random grammars over `a` and `b`, and their short sentences by plain iteration, which
//! shares no code with the library.

use std::collections::BTreeMap;

use chacha20::ChaCha8Rng;
use chartwood::Grammar;
use chartwood::grammar::{GrammarBuilder, Symbol};
use rand::{RngExt, SeedableRng};

/// A grammar that is likely to have empty rules, cycles and useless categories. Some have two start
/// symbols, the word "a b", or names that a conversion would like to use. With `total`, the weights
/// of each category sum to that.
pub fn random_grammar(seed: u64, total: Option<f64>) -> Grammar {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut builder = GrammarBuilder::new();
    let names = &["S", "A", "S0", "S_1", "N_a"][..random.random_range(1..=5)];
    let categories: Vec<_> = names.iter().map(|name| builder.category(name)).collect();
    let words = ["a", "b", "a", "b", "a b"].map(|word| builder.word(word));
    for &start in categories.iter().take(if random.random_ratio(1, 6) { 2 } else { 1 }) {
        builder.start(start);
    }
    for &lhs in &categories {
        let mut rules: BTreeMap<Vec<Symbol>, f64> = BTreeMap::new();
        for _ in 0..random.random_range(1..=4) {
            let length = [0, 1, 1, 1, 2, 2, 3, 4][random.random_range(0..8)];
            let rhs = (0..length).map(|_| match random.random_bool(0.55) {
                true => categories[random.random_range(0..categories.len())].into(),
                false => words[random.random_range(0..words.len())].into(),
            });
            rules.insert(rhs.collect(), random.random_range(1.0..3.0));
        }
        let sum: f64 = rules.values().sum();
        for (rhs, share) in rules {
            builder.rule(lhs, &rhs, total.map(|total| total * share / sum));
        }
    }
    builder.build().unwrap()
}

/// Sentences, their tokens run together, each with a value.
pub type Values = BTreeMap<String, f64>;

/// The total weight of each sentence of up to `length` tokens, where no sum exceeds `cap`. Without
/// weights, a cap of 1 gives the language, and one of 2 shows which sentences are ambiguous.
pub fn sentence_values(grammar: &Grammar, length: usize, cap: f64) -> Values {
    // A string is a binary number after a leading 1.
    let size = 2usize << length;
    let append = |left: &[f64], right: &[f64]| {
        let mut both = vec![0.0; size];
        for x in (1..size).filter(|&x| left[x] > 0.0) {
            for y in (1..size >> x.ilog2()).filter(|&y| right[y] > 0.0) {
                both[((x - 1) << y.ilog2()) + y] += left[x] * right[y];
            }
        }
        both
    };
    let only = |text: &str, value: f64| {
        let code =
            text.split_whitespace().fold(1, |code, token| 2 * code + usize::from(token == "b"));
        (0..size).map(|at| if at == code { value } else { 0.0 }).collect::<Vec<f64>>()
    };
    let mut values = vec![vec![0.0; size]; grammar.categories().len()];
    for round in 0.. {
        assert!(round < 20_000, "no convergence for\n{grammar}");
        let mut next = vec![vec![0.0; size]; values.len()];
        for rule in grammar.rules() {
            let mut product = only("", rule.weight());
            for &symbol in rule.rhs() {
                product = match symbol.as_category() {
                    Some(category) => append(&product, &values[category.index()]),
                    None => append(&product, &only(grammar.name(symbol), 1.0)),
                };
            }
            for (sum, part) in next[rule.lhs().index()].iter_mut().zip(product) {
                *sum = cap.min(*sum + part);
            }
        }
        let mut pairs = next.iter().flatten().zip(values.iter().flatten());
        if pairs.all(|(new, old)| new - old <= 1e-11 * new) {
            break;
        }
        values = next;
    }
    let total =
        |code: usize| grammar.starts().iter().map(|start| values[start.index()][code]).sum::<f64>();
    let text = |code: usize| format!("{code:b}")[1..].replace('0', "a").replace('1', "b");
    (1..size)
        .filter(|&code| total(code) > 0.0)
        .map(|code| (text(code), total(code).min(cap)))
        .collect()
}
