//! On random grammars, all that `explain` and `table` say is held against the forest itself.

use std::collections::BTreeSet;

use chartwood::explain::{Ambiguity, ChoiceKind, Detail, Fault, Rejection, Table, TableOptions};
use chartwood::forest::Constraint;
use chartwood::{Count, Forest, Grammar, Parser, Tree};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CATEGORIES: [&str; 4] = ["S", "A", "B", "C"];
const SYMBOLS: [&str; 12] = ["S", "A", "B", "C", "S", "A", "B", "'a'", "'b'", "'a b'", "A*", "B?"];

/// Each category has a word, so that most sentences parse. Some grammars have empty rules, unit
/// cycles, patterns, a word of two tokens, weights or a second start symbol.
fn grammars() -> impl Strategy<Value = String> {
    let length = prop::sample::select(vec![0, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3]);
    let rule =
        (0..4usize, length.prop_flat_map(|length| prop::collection::vec(0..12usize, length)));
    let rules = prop::collection::btree_set(rule, 3..9);
    (rules, any::<[bool; 3]>()).prop_map(|(rules, [is_weighted, has_patterns, has_two_starts])| {
        let symbols = if has_patterns && !is_weighted { 12 } else { 10 };
        let phrases = rules.into_iter().map(|(lhs, rhs)| {
            let rhs: Vec<&str> = rhs.into_iter().map(|symbol| SYMBOLS[symbol % symbols]).collect();
            format!("{} -> {}", CATEGORIES[lhs], rhs.join(" "))
        });
        let words = ["S -> 'b'", "A -> 'a'", "B -> 'b'", "C -> 'a'"].map(str::to_owned);
        let rules: BTreeSet<String> = phrases.chain(words).collect();
        let weight = |index: usize| {
            if is_weighted { format!(" [0.{:02}]", 3 + index) } else { String::new() }
        };
        let rules: String = rules
            .iter()
            .enumerate()
            .map(|(index, rule)| format!("{rule}{}\n", weight(index)))
            .collect();
        format!("%start S\n{}{rules}", if has_two_starts { "%start A\n" } else { "" })
    })
}

/// Every sentence of a and b up to this length.
fn sentences(longest: usize) -> impl Iterator<Item = Vec<&'static str>> {
    (0..=longest).flat_map(|length| {
        (0..1 << length)
            .map(move |bits: usize| (0..length).map(|bit| ["a", "b"][bits >> bit & 1]).collect())
    })
}

fn parser(rules: &str) -> Parser {
    Parser::new(&rules.parse::<Grammar>().unwrap()).unwrap()
}

/// A few of a grammar's ambiguous sentences, short and long.
fn ambiguous_forests(parser: &Parser) -> Vec<(String, Forest)> {
    let all = sentences(6)
        .map(|words| words.join(" "))
        .map(|text| (text.clone(), parser.parse(&text).unwrap()));
    let all: Vec<_> = all.filter(|(_, forest)| forest.count() > 1.into()).collect();
    let step = all.len().div_ceil(3).max(1);
    all.into_iter().step_by(step).collect()
}

fn brackets(tree: &Tree) -> BTreeSet<(String, usize, usize)> {
    let nodes = tree.nodes().filter(|node| !node.is_word() && !node.span().is_empty());
    nodes.map(|node| (node.label().to_owned(), node.span().start, node.span().end)).collect()
}

fn assert_numbers_hold(forest: &Forest, ambiguity: &Ambiguity, text: &str) {
    for choice in &ambiguity.choices {
        assert!(choice.sides.len() > 1, "{text}: {choice}");
        for side in choice.sides.iter().filter(|side| !side.keep.is_empty()) {
            let kept = forest.constrained(&side.keep).unwrap();
            assert_eq!(kept.count(), side.count, "{text}: {choice}: {}", side.flags());
            assert!(!side.count.is_zero());
            let share = kept
                .log_probability()
                .zip(forest.log_probability())
                .filter(|(_, all)| all.is_finite());
            let share = share.map(|(part, all)| (part - all).exp());
            assert_eq!(share.is_some(), side.probability.is_some());
            let error = share.unwrap_or(0.0) - side.probability.unwrap_or(0.0);
            assert!(error.abs() < 1e-7, "{text}: {choice}: {share:?}");
        }
        for side in choice.sides.iter().filter(|side| !side.reject.is_empty()) {
            let rest = forest.constrained(&side.reject).unwrap().count();
            if let (Some(rest), Some(part)) = (rest.to_u64(), side.count.to_u64()) {
                assert_eq!(Count::from(rest + part), forest.count(), "{text}: {choice}");
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(32, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_number_is_that_of_the_narrowed_forest(rules in grammars()) {
        for (text, forest) in ambiguous_forests(&parser(&rules)) {
            let ambiguity = Ambiguity::of(&forest, 10);
            prop_assert_eq!(ambiguity.cycle.is_some(), forest.count() == Count::Infinite);
            assert_numbers_hold(&forest, &ambiguity, &text);
        }
    }

    /// No constraint parts trees with the same constituents, so those may remain.
    #[test]
    fn following_choices_narrows_to_one_set_of_constituents(rules in grammars(), turn in 0..6usize) {
        for (text, mut forest) in ambiguous_forests(&parser(&rules)).into_iter().take(2) {
            for step in 0.. {
                prop_assert!(step < 200, "{} never narrows", text);
                let ambiguity = Ambiguity::of(&forest, 1);
                assert_numbers_hold(&forest, &ambiguity, &text);
                let Some(choice) = ambiguity.choices.first().filter(|choice| choice.kind != ChoiceKind::Rule) else {
                    let is_finite = ambiguity.count != Count::Infinite;
                    prop_assert!(!is_finite || ambiguity.choices.is_empty() == (ambiguity.count == 1.into()));
                    break;
                };
                let sides: Vec<_> = choice.sides.iter().filter(|side| !side.keep.is_empty()).collect();
                forest = forest.constrained(&sides[(turn + step) % sides.len()].keep).unwrap();
            }
            let left: BTreeSet<_> = forest.trees().take(50).map(|tree| brackets(&tree)).collect();
            prop_assert_eq!(left.len(), 1, "{}", text);
        }
    }

    #[test]
    fn an_uncut_list_tells_all_readings_apart(rules in grammars()) {
        let forests = ambiguous_forests(&parser(&rules));
        for (text, forest) in forests.iter().filter(|(_, forest)| forest.count() <= 100.into()) {
            let ambiguity = Ambiguity::of(forest, usize::MAX);
            prop_assert!(!ambiguity.has_more_choices);
            let sides = ambiguity.choices.iter().flat_map(|choice| &choice.sides);
            let kept = |keep: &[Constraint]| forest.constrained(keep).unwrap().trees().map(|tree| tree.to_string()).collect();
            let sides: Vec<BTreeSet<String>> = sides.map(|side| kept(&side.keep)).collect();
            let answers = |tree: &Tree| sides.iter().map(|side| side.contains(&tree.to_string())).collect::<Vec<_>>();
            let both: BTreeSet<_> = forest.trees().map(|tree| (answers(&tree), brackets(&tree))).collect();
            let distinct: BTreeSet<_> = both.iter().map(|(answers, _)| answers).collect();
            prop_assert_eq!(distinct.len(), both.len(), "{}", text);
        }
    }

    #[test]
    fn a_mended_near_miss_parses_and_a_dead_end_is_dead(rules in grammars()) {
        prop_assume!(!rules.contains("'a b'"));
        let parser = parser(&rules);
        let parses = |words: &[&str]| parser.recognize(&parser.tokenize(&words.join(" "))).unwrap();
        let (good, bad): (Vec<_>, Vec<_>) = sentences(5).partition(|words| parses(words));
        for words in bad.iter().step_by(3) {
            let why = Rejection::of(&parser, &parser.tokenize(&words.join(" "))).unwrap();
            if let Some(too_far) = words.get(..=why.dead_end.position) {
                prop_assert!(!good.iter().any(|other| other.starts_with(too_far)), "{:?}", words);
            }
            prop_assert_eq!(why.dead_end.could_end, parses(&words[..why.dead_end.position]));
            let covered: Vec<usize> = why.fragments.iter().flat_map(|one| one.start..one.end).collect();
            prop_assert_eq!(covered, (0..words.len()).collect::<Vec<_>>());
            for miss in why.near_misses.iter().filter(|miss| miss.completes_parse) {
                let filler = match miss.symbol.as_deref() {
                    None => &[][..],
                    Some("A" | "C" | "a") => &["a"],
                    Some(_) => &["b"],
                };
                prop_assert_eq!(filler.is_empty(), miss.fault == Fault::Extra);
                let mended = [&words[..miss.start], filler, &words[miss.end..]].concat();
                prop_assert!(parses(&mended), "{:?}: {}", words, miss.description);
            }
        }
    }

    #[test]
    fn each_entry_of_a_table_follows_from_earlier_ones(rules in grammars(), pick in 1..63usize) {
        let parser = parser(&rules);
        let sentence = parser.tokenize(&sentences(5).nth(pick).unwrap().join(" "));
        let forest = parser.forest(&sentence).unwrap();
        let mut options = TableOptions::default();
        options.detail = Detail::Ways;
        let table = Table::new(&parser, &sentence, &options).unwrap();
        prop_assert_eq!(table.is_accepted, !forest.is_empty());
        let mut filled = BTreeSet::new();
        for cell in &table.cells {
            prop_assert_eq!(cell.entries.len(), cell.symbols.len());
            for entry in &cell.entries {
                let children = &entry.ways[0].children;
                for child in children.iter().filter(|child| !child.is_word && child.start < child.end) {
                    prop_assert!(filled.contains(&(&child.symbol, child.start, child.end)), "{:?}", entry);
                }
                for way in &entry.ways {
                    let tokens = way.children.iter().flat_map(|child| child.start..child.end);
                    prop_assert!(tokens.eq(cell.start..cell.end), "{:?}", way);
                    prop_assert!(way.rule.starts_with(&entry.symbol));
                }
                let required = Constraint::require(Some(&entry.symbol), cell.start..cell.end);
                prop_assert_eq!(entry.in_parse, !forest.constrained(&[required]).unwrap().is_empty());
                filled.insert((&entry.symbol, cell.start, cell.end));
            }
        }
    }
}
