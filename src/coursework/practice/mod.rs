//! Exercises that tell the first mistake and why, and keep the answer back.

mod cnf;
mod table;
mod worksheet;

pub use cnf::{CnfFeedback, CnfMistake, CnfMistakeKind, check_cnf};
pub use table::{TableFeedback, TableMistake, TableMistakeKind, check_table};
pub use worksheet::{FilledCell, FilledTable};

use crate::explain::TableError;
use crate::grammar::ExpandError;

/// Why an answer could not be checked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PracticeError {
    /// The right table is past a limit.
    #[error(transparent)]
    Table(#[from] TableError),
    /// A feature grammar stands for too large a context-free one.
    #[error(transparent)]
    Features(#[from] ExpandError),
    /// The answer has a cell that the sentence's table lacks.
    #[error("the table of {tokens} tokens has no cell [{start},{end}]")]
    #[non_exhaustive]
    NoSuchCell {
        /// The cell's first position.
        start: usize,
        /// Its last position.
        end: usize,
        /// The sentence's length.
        tokens: usize,
    },
}
