//! Comparing one tree with its gold tree.

use std::collections::BTreeMap;

use super::{BracketCounts, EvalOptions, SentenceScore, SentenceStatus};
use crate::tree::Tree;
use crate::treebank::labels::{EMPTY_ELEMENT, tagged_word, without_function_tags};

/// What COLLINS.prm deletes: brackets with these labels, and words with these tags.
const DELETED_LABELS: [&str; 7] = ["TOP", EMPTY_ELEMENT, ",", ":", "``", "''", "."];

/// COLLINS.prm holds two labels to be equal.
fn unified(label: &str) -> &str {
    if label == "PRT" { "ADVP" } else { label }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bracket<'t> {
    start: usize,
    end: usize,
    label: &'t str,
}

struct Token<'t> {
    word: &'t str,
    /// Empty for a word that stands directly in a phrase.
    tag: &'t str,
    is_kept: bool,
}

/// A tree as tokens, without empty elements, and brackets over them in preorder.
struct Flat<'t> {
    tokens: Vec<Token<'t>>,
    brackets: Vec<Bracket<'t>>,
}

impl<'t> Flat<'t> {
    fn new(tree: &'t Tree, options: &EvalOptions) -> Self {
        let is_deleted = |label: &str| {
            DELETED_LABELS.contains(&label) || options.deleted_labels.iter().any(|own| own == label)
        };
        let (mut tokens, mut brackets) = (Vec::new(), Vec::new());
        // How many tokens lie before each of the tree's own positions.
        let mut before = Vec::new();
        let mut tag = "";
        for node in tree.nodes() {
            if node.is_word() {
                before.resize(node.span().end, tokens.len());
                if tag != EMPTY_ELEMENT {
                    tokens.push(Token { word: node.label(), tag, is_kept: !is_deleted(tag) });
                }
                tag = "";
            } else if tagged_word(node).is_some() {
                tag = node.label();
            } else if !is_deleted(without_function_tags(node.label())) {
                let label = unified(without_function_tags(node.label()));
                brackets.push(Bracket { start: node.span().start, end: node.span().end, label });
            }
        }
        before.push(tokens.len());
        for bracket in &mut brackets {
            (bracket.start, bracket.end) = (before[bracket.start], before[bracket.end]);
        }
        Self { tokens, brackets }
    }

    fn kept(&self) -> impl Iterator<Item = &Token<'t>> {
        self.tokens.iter().filter(|token| token.is_kept)
    }

    fn kept_words(&self) -> impl Iterator<Item = &'t str> {
        self.kept().map(|token| token.word)
    }

    fn words(&self) -> impl Iterator<Item = &'t str> {
        self.tokens.iter().map(|token| token.word)
    }

    /// The brackets that cover a kept token, with positions that count only those.
    fn kept_brackets(&self) -> Vec<Bracket<'t>> {
        let mut before = vec![0];
        for (index, token) in self.tokens.iter().enumerate() {
            before.push(before[index] + usize::from(token.is_kept));
        }
        let moved =
            |old: &Bracket<'t>| Bracket { start: before[old.start], end: before[old.end], ..*old };
        self.brackets.iter().map(moved).filter(|bracket| bracket.start < bracket.end).collect()
    }
}

/// Scores a tree, if there is one, and adds its brackets to `by_label`.
pub(super) fn score<'t>(
    gold: &'t Tree,
    test: Option<&'t Tree>,
    options: &EvalOptions,
    by_label: &mut BTreeMap<&'t str, BracketCounts>,
) -> SentenceScore {
    let gold = Flat::new(gold, options);
    let nothing = || Flat { tokens: Vec::new(), brackets: Vec::new() };
    let mut test = test.map_or_else(nothing, |tree| Flat::new(tree, options));
    let status = if test.kept().next().is_none() {
        SentenceStatus::Failed
    } else if gold.kept_words().eq(test.kept_words()) {
        SentenceStatus::Scored
    } else if gold.words().eq(test.words()) {
        for (token, gold_token) in test.tokens.iter_mut().zip(&gold.tokens) {
            token.is_kept = gold_token.is_kept;
        }
        SentenceStatus::OtherPunctuation
    } else {
        test = nothing();
        SentenceStatus::OtherWords
    };

    let words = gold.kept().count();
    let (mut gold_brackets, test_brackets) = (gold.kept_brackets(), test.kept_brackets());
    let crossing = count_crossing(&gold_brackets, &test_brackets, words);
    gold_brackets.sort_unstable();
    let mut sorted_test = test_brackets;
    sorted_test.sort_unstable();

    let mut brackets = BracketCounts::default();
    let mut count = |label: &'t str, matched, gold, test| {
        brackets += BracketCounts { matched, gold, test };
        *by_label.entry(label).or_default() += BracketCounts { matched, gold, test };
    };
    sorted_test.iter().for_each(|bracket| count(bracket.label, 0, 0, 1));
    let mut unmatched = sorted_test.iter().peekable();
    for bracket in &gold_brackets {
        while unmatched.next_if(|&other| other < bracket).is_some() {}
        count(bracket.label, usize::from(unmatched.next_if_eq(&bracket).is_some()), 1, 0);
    }
    let tag_pairs = gold.kept().zip(test.kept());
    let correct_tags = tag_pairs.filter(|(a, b)| unified(a.tag) == unified(b.tag)).count();
    SentenceScore { length: gold.tokens.len(), status, brackets, crossing, words, correct_tags }
}

/// Where the words of two trees first differ, for people.
pub(super) fn first_difference(gold: &Tree, test: &Tree, options: &EvalOptions) -> Option<String> {
    let (gold, test) = (Flat::new(gold, options), Flat::new(test, options));
    let word = |flat: &Flat<'_>, index: usize| {
        flat.tokens.get(index).map(|token| format!("`{}`", token.word))
    };
    let index = gold.words().zip(test.words()).take_while(|(gold, test)| gold == test).count();
    let (expected, found) = (word(&gold, index), word(&test, index));
    (expected != found).then(|| {
        let (expected, found) =
            (expected.unwrap_or("no more".into()), found.unwrap_or("missing".into()));
        format!("word {} is {found}, but the gold tree has {expected}", index + 1)
    })
}

/// How many test brackets cross a gold one. The gold brackets are in preorder.
fn count_crossing(gold: &[Bracket<'_>], test: &[Bracket<'_>], words: usize) -> usize {
    // Of the gold brackets around a position, the innermost is the first to cross anything there.
    let mut innermost = Vec::with_capacity(words + 1);
    let (mut open, mut coming): (Vec<&Bracket<'_>>, _) = (Vec::new(), gold.iter().peekable());
    for position in 0..=words {
        open.extend(std::iter::from_fn(|| coming.next_if(|bracket| bracket.start < position)));
        while open.pop_if(|bracket| bracket.end <= position).is_some() {}
        innermost.push(open.last().copied());
    }
    let crosses = |bracket: &&Bracket<'_>| {
        innermost[bracket.start].is_some_and(|around| around.end < bracket.end)
            || innermost[bracket.end].is_some_and(|around| around.start > bracket.start)
    };
    test.iter().filter(crosses).count()
}
