//! What can be wrong with a pattern.

use std::ops::Range;

/// What is wrong with a pattern.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PatternMistake {
    /// Something else must stand here.
    #[error("expected {0}")]
    Expected(&'static str),
    /// A part of Tregex's language that is left out, by its name.
    #[error("{0} are not supported")]
    Unsupported(&'static str),
    /// A regular expression is malformed, for this reason.
    #[error("this is no regular expression: {0}")]
    Regex(String),
    /// A name is used before a node has it.
    #[error("no node before this is sure to have the name `{0}`")]
    UnknownName(String),
    /// Two nodes of one match would have the same name.
    #[error("another node has the name `{0}`")]
    RepeatedName(String),
    /// A name is given under `!`, where no node is found.
    #[error("`{0}` would name something that is not there, since it stands under `!`")]
    NameUnderNegation(String),
    /// Brackets or signs nest deeper than so many levels.
    #[error("the pattern nests more than {0} levels deep")]
    TooDeep(usize),
}

/// Why a text is not a pattern, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{mistake}")]
#[non_exhaustive]
pub struct PatternError {
    /// What is wrong.
    pub mistake: PatternMistake,
    /// The bytes of the pattern that are at fault.
    pub offsets: Range<usize>,
}

impl PatternMistake {
    pub(super) fn at(self, offsets: Range<usize>) -> PatternError {
        PatternError { mistake: self, offsets }
    }
}
