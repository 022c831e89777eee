//! Counts, and the percentages that follow from them.

use std::ops::AddAssign;

use super::{SentenceScore, SentenceStatus};

fn percent(part: usize, whole: usize) -> f64 {
    if whole == 0 { 0.0 } else { 100.0 * part as f64 / whole as f64 }
}

/// How many labelled brackets each side has, and how many they share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BracketCounts {
    /// In both.
    pub matched: usize,
    /// In the gold trees.
    pub gold: usize,
    /// In the trees under test.
    pub test: usize,
}

impl BracketCounts {
    /// The percentage of the test brackets that are right.
    pub fn precision(self) -> f64 {
        percent(self.matched, self.test)
    }

    /// The percentage of the gold brackets that were found.
    pub fn recall(self) -> f64 {
        percent(self.matched, self.gold)
    }

    /// The harmonic mean of precision and recall.
    pub fn f1(self) -> f64 {
        // In evalb's order of operations, so that the last digit rounds alike.
        let (precision, recall) = (self.precision(), self.recall());
        if self.matched == 0 { 0.0 } else { 2.0 * precision * recall / (precision + recall) }
    }
}

impl AddAssign for BracketCounts {
    fn add_assign(&mut self, other: Self) {
        self.matched += other.matched;
        self.gold += other.gold;
        self.test += other.test;
    }
}

/// The scores of a set of sentences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// How many sentences there are.
    pub sentences: usize,
    /// How many of them have no parse. evalb calls them skipped.
    pub failed: usize,
    /// How many have other words than their gold tree. evalb calls them errors.
    pub mismatched: usize,
    /// How many are counted below: all of them, or evalb's valid ones.
    pub counted: usize,
    /// Their brackets.
    pub brackets: BracketCounts,
    /// The sentences whose brackets all match.
    pub complete: usize,
    /// The test brackets that cross a gold bracket.
    pub crossing: usize,
    /// The parsed sentences without a crossing bracket.
    pub without_crossing: usize,
    /// The parsed sentences with at most two crossing brackets.
    pub at_most_two_crossing: usize,
    /// The words, without punctuation and empty elements.
    pub words: usize,
    /// The words with the right tag.
    pub correct_tags: usize,
}

impl Totals {
    pub(super) fn of<'s>(scores: impl Iterator<Item = &'s SentenceScore>, as_evalb: bool) -> Self {
        let mut totals = Self::default();
        for score in scores {
            let is_scored = match score.status {
                SentenceStatus::Scored => true,
                SentenceStatus::OtherPunctuation => !as_evalb,
                SentenceStatus::Failed | SentenceStatus::OtherWords => false,
            };
            let is_failed = score.status == SentenceStatus::Failed;
            totals.sentences += 1;
            totals.failed += usize::from(is_failed);
            totals.mismatched += usize::from(!is_scored && !is_failed);
            if is_scored || !as_evalb {
                totals.counted += 1;
                totals.brackets += score.brackets;
                totals.words += score.words;
            }
            if is_scored {
                let BracketCounts { matched, gold, test } = score.brackets;
                totals.complete += usize::from(matched == gold && matched == test);
                totals.crossing += score.crossing;
                totals.without_crossing += usize::from(score.crossing == 0);
                totals.at_most_two_crossing += usize::from(score.crossing <= 2);
                totals.correct_tags += score.correct_tags;
            }
        }
        totals
    }

    /// The percentage of sentences whose brackets all match.
    pub fn complete_match(&self) -> f64 {
        percent(self.complete, self.counted)
    }

    /// The crossing brackets in an average parsed sentence.
    pub fn average_crossing(&self) -> f64 {
        self.crossing as f64 / (self.sentences - self.failed - self.mismatched).max(1) as f64
    }

    /// The percentage of sentences that are parsed without a crossing bracket.
    pub fn no_crossing(&self) -> f64 {
        percent(self.without_crossing, self.counted)
    }

    /// The percentage of sentences that are parsed with at most two crossing brackets.
    pub fn two_or_less_crossing(&self) -> f64 {
        percent(self.at_most_two_crossing, self.counted)
    }

    /// The percentage of words with the right tag.
    pub fn tagging_accuracy(&self) -> f64 {
        percent(self.correct_tags, self.words)
    }
}
