//! Checking a student's own answers, and marking a class's.
//!
//! | question | answer |
//! | --- | --- |
//! | What does my tree look like, and does the grammar allow it? | [`Drawing`] |
//! | Where is the first mistake in my CYK table? | [`check_table`] |
//! | Where is the first mistake in my Chomsky normal form? | [`check_cnf`] |
//! | Which of these grammars do what was asked? | [`Assignment`], [`Gradebook`] |

mod draw;
mod grade;
mod practice;

pub use draw::{Drawing, Picture, TreeCheck, TreeFault, TreeFaultKind};
pub use grade::{
    Assignment, AssignmentError, Counterexample, Gradebook, Mark, Marker, Status, submissions,
};
pub use practice::{
    CnfFeedback, CnfMistake, CnfMistakeKind, FilledCell, FilledTable, PracticeError, TableFeedback,
    TableMistake, TableMistakeKind, check_cnf, check_table,
};

use crate::explain::wording::quoted;

/// Tokens in quotes, or "the empty sentence".
fn sentence_in_words(tokens: &[String]) -> String {
    if tokens.is_empty() { "the empty sentence".to_owned() } else { quoted(&tokens.join(" ")) }
}
