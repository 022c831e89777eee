//! Labelled bracket scores (Black et al. 1991), as Sekine and Collins's evalb gives them with
//! COLLINS.prm.

mod sentence;
mod totals;

use std::collections::BTreeMap;

pub use totals::{BracketCounts, Totals};

use super::Treebank;
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::sorting::Order;

/// What may differ from COLLINS.prm.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EvalOptions {
    /// The most tokens that a short sentence has: 40.
    pub cutoff: usize,
    /// Labels to delete besides `TOP`, `-NONE-` and punctuation. A tag is deleted with its word.
    pub deleted_labels: Vec<String>,
}

impl Default for EvalOptions {
    fn default() -> Self {
        Self { cutoff: 40, deleted_labels: Vec::new() }
    }
}

/// Whether a tree could be compared with its gold tree. evalb counts only those that are `Scored`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SentenceStatus {
    /// It could.
    Scored,
    /// There is no parse, or it holds nothing but punctuation. It counts against recall.
    Failed,
    /// The trees disagree on which words are punctuation. The gold tree decides.
    OtherPunctuation,
    /// The trees have different words. It counts against recall.
    OtherWords,
}

/// The score of one sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SentenceScore {
    /// The gold tree's tokens, with punctuation and without empty elements.
    pub length: usize,
    /// Whether the trees could be compared.
    pub status: SentenceStatus,
    /// Its brackets.
    pub brackets: BracketCounts,
    /// The test brackets that cross a gold bracket.
    pub crossing: usize,
    /// The gold tree's words, without punctuation and empty elements.
    pub words: usize,
    /// The words with the right tag.
    pub correct_tags: usize,
}

/// How well trees agree with gold trees. See [the module](super) for an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// Over all sentences. A failed parse counts against recall.
    pub all: Totals,
    /// The same over the sentences that are no longer than the cut-off.
    pub short: Totals,
    /// evalb's figures, which leave out every sentence that is not [`SentenceStatus::Scored`].
    pub evalb_all: Totals,
    /// evalb's figures over the sentences that are no longer than the cut-off.
    pub evalb_short: Totals,
    /// The brackets of [`all`](Self::all) by label, the commonest gold label first.
    pub labels: Vec<(String, BracketCounts)>,
    /// Each sentence, in order.
    pub sentences: Vec<SentenceScore>,
    /// A warning for each sentence whose words differ from those of its gold tree.
    pub diagnostics: Vec<Diagnostic>,
}

impl Evaluation {
    /// Compares trees in order. It is an error if their numbers differ, or if most of them have
    /// other words than their gold trees.
    pub fn new(
        gold: &Treebank,
        test: &Treebank,
        options: &EvalOptions,
    ) -> Result<Self, Diagnostic> {
        let partners = partners(gold, test, options)?;
        let (mut by_label, mut sentences, mut diagnostics) = (BTreeMap::new(), vec![], vec![]);
        for (index, (gold_tree, partner)) in gold.trees().iter().zip(partners).enumerate() {
            let test_tree = partner.map(|partner| &test.trees()[partner]);
            let score = sentence::score(gold_tree, test_tree, options, &mut by_label);
            if let (SentenceStatus::OtherWords, Some(partner)) = (score.status, partner) {
                let message = mismatch(gold, index, test, partner, options).unwrap_or_default();
                let warning = Diagnostic::warning(message).suggest("it counts as a failed parse");
                diagnostics.push(placed(warning, test, partner));
            }
            sentences.push(score);
        }
        let short = || sentences.iter().filter(|score| score.length <= options.cutoff);
        let all = Totals::of(sentences.iter(), false);
        if all.mismatched * 2 > all.sentences - all.failed {
            let (first, count) = (diagnostics.swap_remove(0), all.mismatched);
            let message = format!(
                "the words differ in {count} of {} trees, first in {}",
                all.sentences, first.message
            );
            let error = Diagnostic::error(message).suggest(format!(
                "parse the gold trees' own words, in order, with {} whitespace",
                Setting("tokenizer")
            ));
            return Err(match (&first.file, first.line) {
                (Some(file), Some(line)) => error.at_line(file, line),
                _ => error,
            });
        }
        let mut labels: Vec<_> = by_label.into_iter().map(|(l, n)| (l.to_owned(), n)).collect();
        labels.order_by_key(|(_, counts)| std::cmp::Reverse(counts.gold));
        Ok(Self {
            all,
            short: Totals::of(short(), false),
            evalb_all: Totals::of(sentences.iter(), true),
            evalb_short: Totals::of(short(), true),
            labels,
            sentences,
            diagnostics,
        })
    }
}

/// For each gold tree, the index of the tree to compare with it.
fn partners(
    gold: &Treebank,
    test: &Treebank,
    options: &EvalOptions,
) -> Result<Vec<Option<usize>>, Diagnostic> {
    let (expected, found) = (gold.trees().len(), test.trees().len());
    if expected == 0 {
        let error = Diagnostic::error("there are no gold trees");
        return Err(gold.only_source().iter().fold(error, |error, (name, _)| error.in_file(name)));
    }
    // A broken gold tree takes its partner with it. A broken test tree is a failed parse.
    let (gold_slots, test_slots) = (gold.slots(), test.slots());
    let of_whole_gold_trees = |partners: Vec<Option<usize>>| {
        gold_slots
            .iter()
            .zip(partners)
            .filter_map(|(slot, partner)| slot.map(|_| partner))
            .collect()
    };
    if gold_slots.len() == test_slots.len() {
        return Ok(of_whole_gold_trees(test_slots));
    }
    if expected == test_slots.len() {
        return Ok(test_slots);
    }
    if expected == found {
        return Ok((0..found).map(Some).collect());
    }
    if let Some(partners) = partners_by_line(test, gold_slots.len()) {
        return Ok(of_whole_gold_trees(partners));
    }
    let trees = if expected == 1 { "tree" } else { "trees" };
    let mut message = format!("there are {expected} gold {trees} but {found} to score");
    let has_words = |&index: &usize| test.trees()[index].leaves().next().is_some();
    let parting = (0..expected.min(found))
        .filter(has_words)
        .find_map(|index| Some((index, mismatch(gold, index, test, index, options)?)));
    if let Some((_, difference)) = &parting {
        message += &format!("; they part at {difference}");
    }
    let error = Diagnostic::error(message)
        .suggest("each gold tree needs one tree, or `(())` where there is no parse");
    Err(match (parting, test.only_source()) {
        (Some((index, _)), _) => placed(error, test, index),
        (None, Some((name, _))) => error.in_file(name),
        (None, None) => error,
    })
}

/// As evalb reads a file: a line for each sentence, which is blank where there is no parse.
fn partners_by_line(test: &Treebank, sentences: usize) -> Option<Vec<Option<usize>>> {
    test.only_source().filter(|&(_, lines)| lines == sentences)?;
    let mut partners = vec![None; sentences];
    for index in 0..test.trees().len() {
        if partners[test.place(index)?.1 - 1].replace(index).is_some() {
            return None;
        }
    }
    Some(partners)
}

fn mismatch(
    gold: &Treebank,
    index: usize,
    test: &Treebank,
    partner: usize,
    options: &EvalOptions,
) -> Option<String> {
    let (gold_tree, test_tree) = (&gold.trees()[index], &test.trees()[partner]);
    let difference = sentence::first_difference(gold_tree, test_tree, options)?;
    let place = gold.place(index).map(|(file, line)| format!(" ({file}:{line})"));
    Some(format!("sentence {}: {difference}{}", index + 1, place.unwrap_or_default()))
}

fn placed(diagnostic: Diagnostic, treebank: &Treebank, tree: usize) -> Diagnostic {
    match treebank.place(tree) {
        Some((file, line)) => diagnostic.at_line(file, line),
        None => diagnostic,
    }
}
