//! Inducing grammars, and reading their files.

use std::collections::BTreeSet;

use chartwood::treebank::{InduceOptions, InducedGrammar, Treebank};
use chartwood::{Grammar, Parser, Tree};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const TREES: &str = include_str!("stored/induced-v1.mrg");
/// Written by the first release. Never write it again: every release must read it.
const STORED: &str = include_str!("stored/induced-v1.grammar");

fn induce(trees: &str, change: impl FnOnce(&mut InduceOptions)) -> InducedGrammar {
    let mut options = InduceOptions::default();
    change(&mut options);
    InducedGrammar::new(&trees.parse().unwrap(), &options).unwrap()
}

fn grammar(trees: &str) -> Grammar {
    induce(trees, |_| {}).grammar().unwrap()
}

fn best(grammar: &Grammar, sentence: &str, count: usize) -> Vec<Tree> {
    let parser = Parser::new(grammar).unwrap();
    parser.best(&parser.tokenize(sentence), count).unwrap()
}

fn best_text(grammar: &Grammar, sentence: &str) -> String {
    best(grammar, sentence, 1).first().map(Tree::to_string).unwrap_or_default()
}

fn words(tree: &Tree) -> String {
    tree.leaves().map(|leaf| leaf.label()).collect::<Vec<_>>().join(" ")
}

#[test]
fn trees_come_out_in_the_treebanks_labels_from_new_and_stored_grammars() {
    let expected: Treebank = r"
        (TOP (S (NP (NNS voles)) (VP (VBD tried) (S (VP (TO to) (VP (VB hide))))) (. .)))
        (TOP (S (`` ``) (NP (NNP Zoë)) ('' '') (VP (VBD weighed) (NP (# #) (CD 3\/4))) (. .)))
        (TOP (S (NP (NP (DT A) (NN heron)) (PRN (-LRB- -LRB-) (ADJP (JJ grey)) (-RRB- -RRB-)))
                (VP (VBD landed) (ADVP (RB softly))) (. .)))
        (TOP (S (NP (PRP$ Her) (NNS otters)) (VP (VBD chased) (NP (CD 70) (NNS eels))) (. .)))"
        .parse()
        .unwrap();
    for grammar in [grammar(TREES), STORED.parse().unwrap()] {
        for tree in expected.trees() {
            assert_eq!(best_text(&grammar, &words(tree)), tree.to_string());
        }
        let typed = best_text(&grammar, "A heron (grey) landed softly.");
        assert_eq!(typed, expected.trees()[2].to_string());
    }
}

#[test]
fn a_stored_grammar_keeps_its_probabilities_and_marks_its_guesses() {
    let tree = &best(&STORED.parse().unwrap(), "Her otters chased 70 eels .", 1)[0];
    let guessed: Vec<_> = tree.leaves().filter(|w| w.is_guessed()).map(|w| w.label()).collect();
    assert_eq!(guessed, ["otters", "chased", "70", "eels"]);
    assert_eq!(format!("{:.4}", tree.log_prob().unwrap()), "-15.0381");
}

#[test]
fn without_splits_and_smoothing_weights_are_relative_frequencies() {
    let trees = "(S (NP (N a)) (V v)) (S (NP (N b)) (V v)) (S (NP (D d) (N a)) (V v)) (S (V v))";
    let plain = induce(trees, |options| {
        (options.vertical, options.splits) = (1, false);
        (options.smoothing, options.fallback) = (false, false);
    });
    let grammar = plain.grammar().unwrap();
    let probability = best(&grammar, "a v", 1)[0].log_prob().unwrap().exp();
    assert!((probability - 3.0 / 4.0 * 2.0 / 3.0 * 2.0 / 3.0).abs() < 1e-4, "{probability}");
    assert_eq!(best_text(&grammar, "v a"), "");
}

#[test]
fn each_order_decides_what_the_grammar_remembers() {
    let accepts = |trees: &str, (vertical, horizontal), sentence: &str| {
        let induced = induce(trees, |options| {
            (options.vertical, options.horizontal, options.splits) = (vertical, horizontal, false);
            (options.smoothing, options.fallback) = (false, false);
        });
        !best(&induced.grammar().unwrap(), sentence, 1).is_empty()
    };
    let nested = "(S (NP (A a)) (VP (NP (B b))))";
    assert!(accepts(nested, (1, 1), "b a") && !accepts(nested, (2, 1), "b a"));
    let flat = "(S (A a) (B b) (C c)) (S (D d) (B b) (E e))";
    assert!(accepts(flat, (1, 1), "a b e") && !accepts(flat, (1, 2), "a b e"));
    assert!(accepts(flat, (1, 0), "a e") && !accepts(flat, (1, 1), "a e"));
}

#[test]
fn roots_words_and_labels_may_be_anything() {
    for tree in [
        "(IP (NP (NR 北京)) (VP (VV 下雨)))",
        "(S (NP the owl) (VP hoots (ADVP|PRT (RB on))) .)",
        "(NP^S (@word end) (NP (NP #) (-> ->)) (@piece %chartwood))",
        "(N owl)",
    ] {
        let treebank: Treebank = tree.parse().unwrap();
        assert_eq!(best_text(&grammar(tree), &words(&treebank.trees()[0])), tree);
    }
    let two_roots = grammar("(S (N a) (V b)) (FRAG (V b) (N a))");
    assert_eq!(best_text(&two_roots, "b a"), "(FRAG (V b) (N a))");
    assert!(best(&two_roots, "b a", 1)[0].log_prob().unwrap() < 0.51f64.ln());
}

#[test]
fn function_tags_can_be_kept() {
    let grammar = induce(TREES, |options| options.function_tags = true).grammar().unwrap();
    assert!(best_text(&grammar, "voles tried to hide .").starts_with("(TOP (S (NP-SBJ (NNS"));
}

#[test]
fn the_same_trees_give_the_same_bytes() {
    assert_eq!(induce(TREES, |_| {}).to_string(), induce(TREES, |_| {}).to_string());
}

#[test]
fn a_tree_may_be_very_deep() {
    let deep = format!("{}(T a){}", "(X ".repeat(100_000), ")".repeat(100_000));
    assert!(best_text(&grammar(&deep), "a").contains("(X (X (T a)))"));
}

#[test]
fn nothing_to_learn_from_is_an_error() {
    for trees in ["", "(())", "( (S (-NONE- *)) )"] {
        let error = InducedGrammar::new(&trees.parse().unwrap(), &Default::default()).unwrap_err();
        assert!(error.message.contains("no tree with words"), "{error}");
    }
}

fn load_error(text: &str) -> (String, usize) {
    let error = text.parse::<Grammar>().unwrap_err().diagnostics.remove(0);
    (error.message, error.line.unwrap())
}

#[test]
fn a_newer_version_is_refused() {
    let (message, line) = load_error(&STORED.replace("induced-grammar 1", "induced-grammar 3"));
    assert!(message.contains("version 3, which is newer") && line == 1, "{message}");
}

#[test]
fn a_truncated_file_is_refused_wherever_it_stops() {
    for end in (30..STORED.trim_end().len()).step_by(97) {
        let (message, _) = load_error(&STORED[..STORED.floor_char_boundary(end)]);
        assert!(message.contains("cut short"), "{end}: {message}");
    }
}

#[test]
fn a_damaged_line_is_named() {
    for (line, expected) in [
        ("rule 0.5 TOP -> NOWHERE", "declares NOWHERE"),
        ("rule -1 TOP -> TOP", "a number from 0 up"),
        ("rule NaN TOP -> TOP", "a number from 0 up"),
        ("rule 0.5 TOP TOP", "expected ->"),
        ("word newt TOP", "expected a number"),
        ("word newt TOP 1 TOP 1", "repeats"),
        ("category TOP TOP", "declares TOP already"),
        ("category IDLE IDLE", "neither rules nor words"),
        ("start @piece", "needs a label"),
        ("start TOP TOP", "end of the line"),
        ("class X TOP 1 TOP 1", "belongs to a class already"),
        ("clue round -s NN 1", "expected a shape"),
        ("clue lower -s NOWHERE 1", "declares NOWHERE"),
        ("S -> NP VP", "expected category, start"),
    ] {
        let (message, number) = load_error(&STORED.replace("\nend", &format!("\n{line}\nend")));
        assert!(message.contains(expected), "{line}: {message}");
        assert_eq!(number, STORED.lines().count(), "{line}");
    }
}

fn random_tree() -> impl Strategy<Value = String> {
    let tag = prop::sample::select(&["NN", "VBD", "POS", "IN", "NNP"][..]);
    let leaf = (tag, "[abc]").prop_map(|(tag, word)| format!("({tag} {word})"));
    let phrase = leaf.prop_recursive(3, 8, 3, |child| {
        (prop::sample::select(&["S", "NP", "VP"][..]), prop::collection::vec(child, 1..4))
            .prop_map(|(label, children)| format!("({label} {})", children.join(" ")))
    });
    phrase.prop_map(|phrase| format!("(TOP {phrase})"))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn weights_sum_to_one_and_any_sentence_parses(
        trees in prop::collection::vec(random_tree(), 1..12),
        (vertical, horizontal) in (1..4usize, 0..4usize),
        (splits, smoothing) in any::<(bool, bool)>(),
        sentence in "[abcZ7]( [abcZ7]){0,5}",
    ) {
        let induced = induce(&trees.concat(), |options| {
            (options.vertical, options.horizontal) = (vertical, horizontal);
            (options.splits, options.smoothing) = (splits, smoothing);
        });
        let grammar = induced.grammar().unwrap();
        let mut sums = vec![0.0; grammar.categories().len()];
        grammar.rules().for_each(|rule| sums[rule.lhs().index()] += rule.weight());
        prop_assert!(sums.iter().all(|sum| (sum - 1.0).abs() < 1e-6), "{sums:?}");
        prop_assert_eq!(words(&best(&grammar, &sentence, 1)[0]), sentence);
    }

    #[test]
    fn a_tree_has_one_derivation(trees in prop::collection::vec(random_tree(), 1..30)) {
        let grammar = induce(&trees.concat(), |options| options.fallback = false).grammar().unwrap();
        let first: Treebank = trees[0].parse().unwrap();
        let readings = best(&grammar, &words(&first.trees()[0]), 30);
        let distinct: BTreeSet<String> = readings.iter().map(Tree::to_string).collect();
        prop_assert!(!readings.is_empty());
        prop_assert_eq!(distinct.len(), readings.len());
    }
}
