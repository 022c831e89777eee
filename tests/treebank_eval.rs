//! Reading treebanks, and scoring trees against them.

use chartwood::treebank::{EvalOptions, Evaluation, SentenceStatus, Treebank};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const GOLD: &str = "(TOP (S (NP (N owls)) (VP (V hunt) (NP (N mice))) (. .)))\n";

fn try_evaluate(gold: &str, test: &str) -> Result<Evaluation, String> {
    Evaluation::new(&gold.parse().unwrap(), &test.parse().unwrap(), &EvalOptions::default())
        .map_err(|error| error.to_string())
}

fn evaluate(gold: &str, test: &str) -> Evaluation {
    try_evaluate(gold, test).unwrap()
}

/// Matched, gold and test brackets.
fn brackets(gold: &str, test: &str) -> (usize, usize, usize) {
    let counts = evaluate(gold, test).all.brackets;
    (counts.matched, counts.gold, counts.test)
}

#[test]
fn reads_trees_as_distributed() {
    let text = "\u{feff}*x* header (c) *x*\r\n<S ID=1>\r\n( (S \r\n  (NP-SBJ (# #) (CD 3\\/4) )))\r\n\
                </S>\r\n; a comment\r\n((X(Y y)))(Z z)";
    let treebank: Treebank = text.parse().unwrap();
    let trees: Vec<String> = treebank.trees().iter().map(ToString::to_string).collect();
    assert_eq!(trees, ["(TOP (S (NP-SBJ (# #) (CD 3\\/4))))", "(TOP (X (Y y)))", "(Z z)"]);
}

#[test]
fn a_mistake_is_named_at_its_line() {
    for (text, expected) in [
        ("(S (N a))\n(S (N b)\n(S (N c))", "trees:2:1: this tree is never closed"),
        ("( (S (N a))\n( (S (N b)))", "trees:1:1: this tree is never closed"),
        ("(S (N a))\n\n(S (N b)))", "trees:3:10: this `)` closes nothing"),
        ("(S (N a))\nowls hunt", "trees:2:1: expected a tree"),
        ("(S (", "trees:1:1: this tree is never closed"),
    ] {
        let error = text.parse::<Treebank>().unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn traces_function_tags_and_punctuation_do_not_count() {
    let raw = "( (S (NP-SBJ=2 (N owls)) (VP (V hunt) (NP-1 (N mice) (. .)) (NP (-NONE- *T*-1)))) )";
    assert_eq!(brackets(raw, GOLD), (4, 4, 4));
    let score = evaluate(raw, GOLD).sentences[0];
    assert_eq!((score.length, score.words, score.correct_tags), (4, 3, 3));
}

#[test]
fn advp_equals_prt_and_repeated_brackets_match_once() {
    assert_eq!(brackets("(VP (V go) (PRT (R up)))", "(VP (V go) (ADVP (R up)))"), (2, 2, 2));
    assert_eq!(brackets("(NP (NP (N a)))", "(NP (NP (NP (N a))))"), (2, 2, 3));
}

#[test]
fn a_failed_parse_counts_against_recall_except_in_evalbs_figure() {
    for failed in ["(())\n", "()\n", "(TOP)\n", "\n"] {
        let evaluation = evaluate(&GOLD.repeat(2), &format!("{failed}{GOLD}"));
        assert_eq!(evaluation.sentences[0].status, SentenceStatus::Failed);
        let (all, evalb) = (evaluation.all, evaluation.evalb_all);
        assert_eq!((all.brackets.recall(), all.brackets.precision()), (50.0, 100.0));
        assert_eq!(
            (all.complete_match(), all.no_crossing(), all.tagging_accuracy()),
            (50.0, 50.0, 50.0)
        );
        assert_eq!((evalb.brackets.f1(), evalb.failed, evalb.counted), (100.0, 1, 1));
    }
    assert_eq!(evaluate(GOLD, "(())").all.brackets.f1(), 0.0);
}

#[test]
fn the_gold_tree_decides_what_is_punctuation() {
    let evaluation = evaluate(GOLD, &GOLD.replace("(. .)", "(N .)"));
    assert_eq!(evaluation.all.brackets.f1(), 100.0);
    assert_eq!((evaluation.evalb_all.mismatched, evaluation.evalb_all.counted), (1, 0));
}

#[test]
fn other_words_and_other_numbers_of_trees_are_reported() {
    let other = GOLD.replace("mice", "voles");
    let evaluation = evaluate(&GOLD.repeat(2), &format!("{GOLD}{other}"));
    assert_eq!((evaluation.all.mismatched, evaluation.all.brackets.recall()), (1, 50.0));
    let warning = evaluation.diagnostics[0].to_string();
    assert!(warning.contains("2: word 3 is `voles`, but the gold tree has `mice`"), "{warning}");

    assert!(try_evaluate(GOLD, &other).unwrap_err().contains("the words differ in 1 of 1"));
    let error = try_evaluate(&format!("{GOLD}{other}{GOLD}"), &GOLD.repeat(2)).unwrap_err();
    assert!(error.contains("3 gold trees but 2 to score; they part at sentence 2"), "{error}");
    assert!(try_evaluate("", "").unwrap_err().contains("no gold trees"));
}

#[test]
fn the_cutoff_counts_punctuation_but_no_traces() {
    let tree = |words: usize| format!("(S {} (-NONE- *) (. .))", "(N a)".repeat(words));
    let trees = tree(39) + &tree(40);
    let evaluation = evaluate(&trees, &trees);
    assert_eq!((evaluation.all.sentences, evaluation.short.sentences), (2, 1));
}

#[test]
fn trees_may_be_very_deep() {
    const DEPTH: usize = 100_000;
    let right = format!("{}(T a){}", "(X (T a) ".repeat(DEPTH), ")".repeat(DEPTH));
    let left = format!("{}(T a){}", "(X ".repeat(DEPTH), " (T a))".repeat(DEPTH));
    let all = evaluate(&right, &left).all;
    assert_eq!((all.brackets.matched, all.crossing), (1, DEPTH - 1));
}

type Span = (usize, usize, &'static str);

/// A tree over some words whose shape and labels the choices decide, and its brackets.
fn tree(
    start: usize,
    end: usize,
    choices: &mut impl Iterator<Item = u8>,
    spans: &mut Vec<Span>,
) -> String {
    let choice = usize::from(choices.next().unwrap_or(0));
    let inside = if end - start == 1 {
        "(T w)".to_owned()
    } else {
        let middle = start + 1 + choice / 3 % (end - start - 1);
        tree(start, middle, choices, spans) + &tree(middle, end, choices, spans)
    };
    let Some(&label) = ["A", "B"].get(choice % 3) else { return inside };
    spans.push((start, end, label));
    format!("({label} {inside})")
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn counts_agree_with_the_definitions(words in 2..9usize, choices in any::<[u8; 32]>()) {
        let (mut choices, mut gold, mut test) = (choices.into_iter(), vec![], vec![]);
        let gold_tree = format!("(TOP {})", tree(0, words, &mut choices, &mut gold));
        let test_tree = format!("(TOP {})", tree(0, words, &mut choices, &mut test));
        let overlaps = |a: &Span, b: &Span| a.0 < b.0 && b.0 < a.1 && a.1 < b.1;
        let crosses = |span: &&Span| gold.iter().any(|g| overlaps(g, span) || overlaps(span, g));
        let all = evaluate(&gold_tree, &test_tree).all;
        prop_assert_eq!(all.crossing, test.iter().filter(crosses).count());
        prop_assert_eq!(all.brackets.matched, test.iter().filter(|span| gold.contains(span)).count());
    }
}
