//! What is known of one sentence.

use super::Listing;
use crate::Setting;
use crate::forest::{ConstraintError, Forest, TreeError};
use crate::parser::{Parser, Refusal};
use crate::report::Record;
use crate::tokenize::Sentence;

/// A sentence to parse.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// Text, for the parser's tokenizer.
    Text(String),
    /// Tokens, each taken exactly as given.
    Tokens(Vec<String>),
}

impl From<String> for Input {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Input {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl<T: Into<String>> From<Vec<T>> for Input {
    fn from(tokens: Vec<T>) -> Self {
        Self::Tokens(tokens.into_iter().map(T::into).collect())
    }
}

/// Why a [`Request`](super::Request) has no answer. A sentence without a parse is no error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum AnswerError {
    /// The sentence is past a limit.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// A constraint does not fit the sentence.
    #[error(transparent)]
    Constraint(#[from] ConstraintError),
    /// The forest does not have the trees asked for.
    #[error(transparent)]
    Tree(#[from] TreeError),
    /// The request asks about probabilities, and there are no weights.
    #[error("{0} needs weights, and the grammar has none; {normalize} gives the rules of each category equal ones", normalize = Setting("normalize"))]
    NoWeights(Setting),
    /// The threshold for pruning is not from 0 to 1.
    #[error("{prune} takes a probability from 0 to 1, not {0}", prune = Setting("prune"))]
    Threshold(f64),
    /// All samples were asked for.
    #[error("samples never end; give {} a number", Setting("max_trees"))]
    EndlessSamples,
}

/// A sentence, and what a [`Request`](super::Request) found out about it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The sentence's tokens.
    pub sentence: Sentence,
    /// How it fared.
    pub record: Record,
    /// The narrowed forest. There is always one where trees were counted.
    pub forest: Option<Forest>,
    /// The trees asked for.
    pub trees: Listing,
    /// The forest before the picks, which another request may use again.
    pub(super) unpicked: Option<Unpicked>,
}

#[derive(Debug)]
pub(super) struct Unpicked {
    pub(super) forest: Forest,
    /// What it was made with: the constraints and the threshold.
    pub(super) recipe: (Vec<crate::forest::Constraint>, Option<f64>),
}

impl Answer {
    /// A sentence that is cut into tokens, but not yet parsed.
    pub fn new(parser: &Parser, id: impl Into<String>, input: impl Into<Input>) -> Self {
        let (sentence, text) = match input.into() {
            Input::Text(text) => (parser.tokenize(&text), text),
            Input::Tokens(tokens) => (parser.lookup(&tokens), tokens.join(" ")),
        };
        let record = Record::new(id, text, &sentence);
        Self { sentence, record, forest: None, trees: Listing::default(), unpicked: None }
    }

    /// The forest as it was before [`Request::picks`](super::Request::picks) narrowed it.
    pub fn forest_before_picks(&self) -> Option<&Forest> {
        self.unpicked.as_ref().map(|unpicked| &unpicked.forest)
    }

    /// Marks the sentence as refused, and drops what was found.
    pub fn refuse(&mut self, reason: impl std::fmt::Display) {
        self.record.refuse(reason);
        (self.forest, self.trees) = (None, Listing::default());
    }
}
