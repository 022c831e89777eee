//! Every conversion gives its form, and keeps the language and the weights.

mod random_grammars;

use chartwood::Grammar;
use chartwood::grammar::{Rule, Symbol};
use chartwood::transform::{CnfOptions, GnfMethod, GnfOptions, Order, Step, cnf_with, gnf_with};
use random_grammars::{Values, random_grammar, sentence_values};

const STEPS: [Step; 6] = [Step::Start, Step::Term, Step::Bin, Step::Del, Step::Unit, Step::Useless];

/// Permutation number `index` of the steps.
fn permutation(mut index: usize) -> Vec<Step> {
    let mut left = STEPS.to_vec();
    let next = |count: usize| {
        let step = left.remove(index % count);
        index /= count;
        step
    };
    (1..=STEPS.len()).rev().map(next).collect()
}

fn convert(grammar: &Grammar, order: Order) -> Grammar {
    let mut options = CnfOptions::default();
    options.order = order;
    cnf_with(grammar, &options).unwrap_or_else(|error| panic!("{error}\n{grammar}")).grammar
}

fn language(grammar: &Grammar) -> Values {
    sentence_values(grammar, 4, 1.0)
}

fn is_on_right(grammar: &Grammar, symbol: impl Into<Symbol> + Copy) -> bool {
    grammar.rules().any(|rule| rule.rhs().contains(&symbol.into()))
}

fn is_start_on_no_right_side(grammar: &Grammar, rule: Rule<'_>) -> bool {
    grammar.starts().contains(&rule.lhs()) && !is_on_right(grammar, rule.lhs())
}

fn postcondition(step: Step, grammar: &Grammar) -> bool {
    let mut rules = grammar.rules();
    let is_category = |symbol: &Symbol| symbol.as_category().is_some();
    match step {
        Step::Start => matches!(grammar.starts(), &[start] if !is_on_right(grammar, start)),
        Step::Term => rules.all(|rule| rule.rhs().len() < 2 || rule.rhs().iter().all(is_category)),
        Step::Bin => rules.all(|rule| rule.rhs().len() <= 2),
        Step::Del => {
            rules.all(|rule| !rule.rhs().is_empty() || is_start_on_no_right_side(grammar, rule))
        }
        Step::Unit => rules.all(|rule| !matches!(rule.rhs(), [Symbol::Category(_)])),
        _ => {
            let report = chartwood::analyse::check(grammar, &Default::default());
            let useless =
                [report.undefined, report.unproductive, report.unreachable, report.stranded];
            report.language.shortest_length.is_none() || useless.iter().all(|set| set.is_empty())
        }
    }
}

fn assert_same_weights(grammar: &Grammar, converted: &Grammar, loses_empty_string: bool) {
    let [mut before, after] = [grammar, converted].map(|each| sentence_values(each, 3, f64::MAX));
    before.retain(|sentence, _| !(loses_empty_string && sentence.is_empty()));
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-7 * a;
    assert!(
        before.keys().eq(after.keys()) && before.values().zip(after.values()).all(is_close),
        "{grammar}{before:?}\n{converted}{after:?}"
    );
}

#[test]
fn every_order_of_the_steps_gives_the_form_and_keeps_the_language() {
    for index in 0..720 {
        let (grammar, steps) = (random_grammar(index as u64, None), permutation(index));
        let converted = convert(&grammar, Order::new(steps.clone()).unwrap());
        let context = format!("{steps:?}\n{grammar}\n{converted}");
        assert!(STEPS.iter().all(|&step| postcondition(step, &converted)), "{context}");
        assert_eq!(language(&grammar), language(&converted), "{context}");
    }
}

#[test]
fn each_step_alone_does_its_job_and_keeps_the_language() {
    for seed in 1000..1100 {
        let grammar = random_grammar(seed, None);
        let expected = language(&grammar);
        for step in STEPS {
            let converted = convert(&grammar, Order::new([step]).unwrap().alone());
            assert!(postcondition(step, &converted), "{step}\n{grammar}\n{converted}");
            assert_eq!(expected, language(&converted), "{step}\n{grammar}\n{converted}");
        }
    }
}

#[test]
fn the_named_orders_keep_the_language_but_for_the_empty_string_in_linzs() {
    for seed in 2000..2150 {
        let grammar = random_grammar(seed, None);
        let mut expected = language(&grammar);
        for order in [Order::default(), Order::sipser(), Order::linz()] {
            if order == Order::linz() {
                expected.remove("");
            }
            let converted = convert(&grammar, order);
            assert!(STEPS[1..].iter().all(|&step| postcondition(step, &converted)), "{grammar}");
            assert_eq!(expected, language(&converted), "{grammar}\n{converted}");
        }
    }
}

#[test]
fn every_sentence_keeps_its_weight() {
    for seed in 3000..3120 {
        let grammar = random_grammar(seed, Some(if seed % 2 == 0 { 1.0 } else { 0.8 }));
        let listed = Order::new(permutation(seed as usize * 7)).unwrap();
        let single = Order::new([STEPS[seed as usize / 2 % 6]]).unwrap().alone();
        for order in [Order::default(), Order::sipser(), Order::linz(), listed, single] {
            let loses_empty_string = order == Order::linz();
            assert_same_weights(&grammar, &convert(&grammar, order), loses_empty_string);
        }
    }
}

#[test]
fn the_result_reads_back_the_same() {
    for seed in 4000..4200 {
        let converted =
            convert(&random_grammar(seed, (seed % 2 == 0).then_some(0.9)), Order::default());
        let text = converted.to_string();
        let read: Grammar = text.parse().unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(read.to_string(), text);
    }
}

#[test]
fn both_methods_give_greibach_form_and_keep_the_language() {
    for seed in 5000..5150 {
        let grammar = random_grammar(seed, None);
        for method in [GnfMethod::Auto, GnfMethod::LeftCorner] {
            let mut options = GnfOptions::default();
            options.method = method;
            let converted = gnf_with(&grammar, &options).unwrap().grammar;
            let is_greibach = |rule: Rule<'_>| match rule.rhs() {
                [] => is_start_on_no_right_side(&converted, rule),
                [first, rest @ ..] => {
                    first.as_word().is_some()
                        && rest.iter().all(|symbol| symbol.as_word().is_none())
                }
            };
            assert!(converted.rules().all(is_greibach), "{grammar}\n{converted}");
            assert_eq!(language(&grammar), language(&converted), "{grammar}\n{converted}");
        }
    }
}
