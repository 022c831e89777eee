//! What became of one sentence.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::explain;
use crate::forest::{Count, Forest};
use crate::parser::Parser;
use crate::read::SourceSpan;
use crate::tokenize::{Sentence, Token};
use crate::tree::Tree;

/// How a sentence fared. It displays as it serializes: `no_parse`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// It has a tree.
    Parsed,
    /// Its words are known, but it has no tree.
    NoParse,
    /// It has words that the grammar does not know.
    UnknownWords,
    /// It is past a limit, or could not be read.
    Refused,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// What a file of judged sentences expects of one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Judgement {
    /// In words, such as "2 trees" or "no parse".
    pub expected: String,
    /// Whether the grammar agrees.
    pub passed: bool,
}

/// One sentence's result, but for its trees, which can be too many to hold. It serializes as a
/// line of `parse --format jsonl` does.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Record {
    /// The corpus's id for the sentence, or its number.
    pub id: String,
    /// The sentence as given.
    pub text: String,
    /// Where the sentence stands in its source, if that is running text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<SourceSpan>,
    /// The tokens that were parsed.
    pub tokens: Vec<String>,
    /// Where each token starts and ends in the text, in bytes.
    pub offsets: Vec<[usize; 2]>,
    /// How the sentence fared.
    pub status: Status,
    /// The number of trees, where they were counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<Count>,
    /// The natural logarithm of the sentence's probability, summed over all its trees.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_log_prob: Option<f64>,
    /// Where the forest was pruned, the threshold. The count and the trees are of what is left.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pruned: Option<f64>,
    /// The share of the sentence's probability that pruning kept.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probability_kept: Option<f64>,
    /// Whether the count is only of the trees that a search with latent classes kept.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub likely_only: bool,
    /// The unknown words, each once. A tagged one is `word/TAG`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unknown_words: Vec<String>,
    /// For an unknown word, the nearest known ones.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub suggestions: BTreeMap<String, Vec<String>>,
    /// The words whose categories were guessed, each once.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub guessed_words: Vec<String>,
    /// Final punctuation that was left out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub dropped: Vec<String>,
    /// Why the sentence has no tree, or was refused.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Where there is no parse, the best row of constituents, under a root `FRAGMENTS`.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "bracket")]
    pub fragments: Option<Tree>,
    /// In a test of judged sentences, the verdict.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub judgement: Option<Judgement>,
}

fn bracket<S: serde::Serializer>(tree: &Option<Tree>, serializer: S) -> Result<S::Ok, S::Error> {
    tree.as_ref().map(Tree::to_string).serialize(serializer)
}

fn spelling(token: &Token) -> String {
    match &token.tag {
        Some(tag) => format!("{}/{tag}", token.text),
        None => token.text.clone(),
    }
}

fn each_once<'t>(tokens: impl Iterator<Item = &'t Token>) -> Vec<String> {
    let distinct: indexmap::IndexSet<String, foldhash::fast::RandomState> =
        tokens.map(spelling).collect();
    distinct.into_iter().collect()
}

impl Record {
    /// The record of a sentence that has a tree. The methods below amend it.
    pub fn new(id: impl Into<String>, text: impl Into<String>, sentence: &Sentence) -> Self {
        let tokens = sentence.tokens().iter();
        Self {
            id: id.into(),
            text: text.into(),
            source: None,
            tokens: tokens.clone().map(|token| token.text.clone()).collect(),
            offsets: tokens.map(|token| [token.offsets.start, token.offsets.end]).collect(),
            status: Status::Parsed,
            count: None,
            total_log_prob: None,
            pruned: None,
            probability_kept: None,
            likely_only: false,
            unknown_words: each_once(sentence.unknown()),
            suggestions: BTreeMap::new(),
            guessed_words: each_once(sentence.guessed()),
            dropped: sentence.dropped().iter().map(spelling).collect(),
            reason: None,
            fragments: None,
            judgement: None,
        }
    }

    /// Adds the forest's count and probability.
    pub fn count(&mut self, forest: &Forest) {
        self.count = Some(forest.count());
        self.total_log_prob = forest.log_probability().filter(|_| !forest.is_empty());
    }

    /// Marks the sentence as having no tree, and says why.
    pub fn reject(&mut self, parser: &Parser, sentence: &Sentence) {
        const MOST_WORDS_WITH_SUGGESTIONS: usize = 10;
        self.status =
            if self.unknown_words.is_empty() { Status::NoParse } else { Status::UnknownWords };
        self.reason = Some(explain::rejection_summary(parser, sentence));
        for token in sentence.unknown().take(MOST_WORDS_WITH_SUGGESTIONS) {
            let nearest = parser.suggestions(token);
            if !nearest.is_empty() {
                self.suggestions
                    .insert(spelling(token), nearest.into_iter().map(str::to_owned).collect());
            }
        }
    }

    /// Marks the sentence as refused.
    pub fn refuse(&mut self, reason: impl fmt::Display) {
        self.reset();
        (self.status, self.reason) = (Status::Refused, Some(reason.to_string()));
    }

    /// Forgets what parsing found.
    pub(crate) fn reset(&mut self) {
        (self.status, self.reason, self.fragments) = (Status::Parsed, None, None);
        (self.count, self.total_log_prob, self.pruned, self.probability_kept) =
            (None, None, None, None);
        self.likely_only = false;
    }

    /// Adds a test's verdict.
    pub fn judge(&mut self, expected: impl Into<String>, passed: bool) {
        self.judgement = Some(Judgement { expected: expected.into(), passed });
    }
}
