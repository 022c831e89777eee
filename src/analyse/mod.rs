//! What can be told of a grammar without a sentence: its properties and problems ([`check`]), its
//! sentences ([`generate`], [`sample`]), and whether another has the same ones ([`compare`]).
//!
//! Ambiguity and equivalence are undecidable, so they are searched for length by length, and each
//! result says up to which length the search was complete. Lengths count tokens: the word
//! "New York" has two, and is the same as "New" followed by "York".

mod ambiguity;
mod comparison;
mod display;
mod features;
mod forms;
mod listing;
mod recursion;
mod report;
mod sampling;
mod search;

pub(crate) use ambiguity::literal_parser;
pub use ambiguity::{Ambiguity, AmbiguousSentence};
pub use comparison::{CompareOptions, Comparison, Difference, Side, compare};
pub use forms::{Form, Forms, NormalForm, UnknownForm, Violation};
pub use listing::{GenerateOptions, Sentences, generate};
pub use recursion::Recursion;
pub use report::{CheckOptions, Extent, Language, Report, check};
pub use sampling::{Samples, sample};

use crate::Setting;
use crate::transform::TransformError;

/// How many steps a search may take, unless the limit is raised. That is a few seconds' work.
pub const DEFAULT_MAX_WORK: u64 = 40_000_000;

/// Why no more sentences can be given.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// The sentences of some length take more steps to find than the limit allows.
    #[error(
        "the sentences of length {length} take more than the limit of {limit} steps; lower {} or \
         raise {}",
        Setting("max_length"),
        Setting("max_work")
    )]
    #[non_exhaustive]
    TooMuchWork {
        /// The length, in tokens.
        length: u64,
        /// The limit.
        limit: u64,
    },
    /// Drawing needs the grammar in Chomsky normal form, which was refused.
    #[error("cannot draw sentences: {0}")]
    Transform(TransformError),
}
