//! One request and one answer for a sentence. The command, the workbench and Python all ask so.
//!
//! ```
//! use chartwood::request::{Mode, Request};
//! use chartwood::{Grammar, Parser};
//!
//! let parser = Parser::new(&"S -> S S [0.4] | 'a' [0.6]".parse::<Grammar>()?)?;
//! let mut request = Request::default();
//! request.forbid.push("S:0-2".to_owned());
//! let answer = request.answer(&parser, "1", "a a a");
//! assert_eq!(answer.record.count, Some(1.into()));
//!
//! request.mode = Mode::Best;
//! let best = request.answer(&parser, "2", vec!["a"; 3]).trees.next().unwrap()?;
//! assert_eq!(best.to_string(), "(S (S a) (S (S a) (S a)))");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod find;
mod listing;

pub use answer::{Answer, AnswerError, Input};
pub use listing::Listing;
use num_bigint::BigUint;

use crate::forest::Constraint;

/// How trees are found, and in which order they come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Counts the trees, and lists them as [`Forest::trees`](crate::Forest::trees) does.
    #[default]
    Count,
    /// As `Count`, but lists a finite forest by number even where it has weights, so that any
    /// [`Request::first`] is quick.
    Numbered,
    /// Counts the trees, and draws some at random with this seed.
    Sample(u64),
    /// Lists the best trees without counting, which under a treebank grammar is far quicker.
    Best,
    /// Only tells whether the sentence is in the language.
    Recognize,
}

/// How many trees to list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Amount {
    /// At most so many.
    AtMost(usize),
    /// All. It is an error if they are infinitely many.
    All,
}

/// One side of a [point of choice](crate::explain::Choice), which the user kept or rejected.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Pick {
    /// What the readings on that side have in common.
    pub constraints: Vec<Constraint>,
    /// Whether the readings stay that meet all the constraints, or the others.
    pub meets: bool,
}

impl Pick {
    /// Keeps the readings that meet all the constraints or, unless `meets`, the others.
    pub fn new(constraints: Vec<Constraint>, meets: bool) -> Self {
        Self { constraints, meets }
    }
}

/// What to find out about each sentence. By default that is its count and its first ten trees.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// How trees are found.
    pub mode: Mode,
    /// How many are listed: by default 10, or 1 for [`Mode::Best`].
    pub max_trees: Option<Amount>,
    /// Where trees are counted, the number of the first to list, from 0.
    pub first: BigUint,
    /// Whether to find the sentence's probability also where trees are not counted.
    pub total: bool,
    /// Whether to ignore the weights.
    pub unweighted: bool,
    /// Constituents that every tree must have, each written `NP:2-4`, `NP:the man`, `2-4`,
    /// `the man` or, for one anywhere, `NP`.
    pub require: Vec<String>,
    /// Constituents that no tree may have, written likewise.
    pub forbid: Vec<String>,
    /// Choices that narrow the forest further, after any pruning.
    pub picks: Vec<Pick>,
    /// Keeps only the analyses whose probability, given the sentence, is at least this.
    pub prune: Option<f64>,
    /// Whether a sentence without a parse gets its best row of constituents.
    pub fragments: bool,
}

impl Request {
    /// A request for the forest and its count, without trees.
    pub fn forest() -> Self {
        Self { max_trees: Some(Amount::AtMost(0)), ..Self::default() }
    }

    /// The most trees that an answer lists.
    pub fn limit(&self) -> usize {
        match (self.mode, self.max_trees) {
            (Mode::Recognize, _) => 0,
            (_, Some(Amount::AtMost(limit))) => limit,
            (_, Some(Amount::All)) => usize::MAX,
            (Mode::Best, None) => 1,
            (_, None) => 10,
        }
    }
}
