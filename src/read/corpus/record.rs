//! What every layout of a corpus is given, and what it gives.

use super::lines::Line;
use crate::diagnostic::Diagnostic;

/// Names of the column or field that holds the sentence, likeliest first.
pub(crate) const TEXT_NAMES: &[&str] =
    &["text", "sentence", "sent", "utterance", "content", "input", "example", "string", "tokens"];
pub(super) const ID_NAMES: &[&str] = &["id", "sentid", "sentenceid", "uid"];

/// How many lines are searched for a header, or for a record that has the text field.
pub(super) const OPENING_LINES: usize = 20;

/// The columns or fields that the user asked for.
#[derive(Default)]
pub(super) struct Columns {
    pub(super) text: Option<String>,
    pub(super) id: Option<String>,
}

/// Where a sentence stands in running text. Each end lies just past its last character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct SourceSpan {
    /// The line where it starts, counted from 1.
    pub line: usize,
    /// The character in that line, counted from 1.
    pub column: usize,
    /// The line where it ends.
    pub end_line: usize,
    /// The character in that line.
    pub end_column: usize,
    /// How many bytes come before it in a UTF-8 source, or in another once converted to UTF-8.
    pub start: u64,
    /// The same for its end.
    pub end: u64,
}

/// A corpus's entry that may lack an id.
pub(super) struct Record {
    pub(super) id: Option<String>,
    pub(super) line: usize,
    pub(super) source: Option<SourceSpan>,
    pub(super) text: Result<String, Diagnostic>,
}

impl From<Line> for Record {
    fn from(line: Line) -> Self {
        Self { id: None, line: line.number, source: None, text: line.text }
    }
}
