//! Every cell of a small table, for readers that need more than a sentence from each row.

use std::io::Cursor;

use super::lines::Lines;
pub(crate) use super::record::TEXT_NAMES;
use super::table::Table;
use crate::diagnostic::Diagnostic;
use crate::read::cells::{self, Cells, DELIMITERS, Quotes};

/// How many lines choose the delimiter.
const SAMPLE_LINES: usize = 50;

pub(crate) struct Row {
    pub(crate) line: usize,
    /// Without the empty ones at the end.
    pub(crate) cells: Vec<String>,
}

impl Row {
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// A column's heading without its case, spaces and punctuation.
pub(crate) fn heading_key(heading: &str) -> String {
    cells::heading_key(heading)
}

/// The rows that are not empty, split at the delimiter that most lines have.
pub(crate) fn rows(name: &str, text: &str) -> Vec<Result<Row, Diagnostic>> {
    let lines_with = |&delimiter: &u8| {
        let mut cells = Cells::new(delimiter);
        let is_split =
            |line: &&str| cells.split(line, Quotes::Literal).is_ok() && cells.iter().count() > 1;
        // Sentences have commas and semicolons of their own, but no tabs.
        (
            text.lines().take(SAMPLE_LINES).filter(is_split).count(),
            delimiter == b'\t',
            delimiter == b';',
        )
    };
    let delimiter = DELIMITERS.into_iter().rev().max_by_key(lines_with).unwrap_or(b',');
    let mut lines = Lines::new(name.into(), Box::new(Cursor::new(text.to_owned())), usize::MAX);
    let (mut table, mut rows) = (Table::of_any_width(delimiter), Vec::new());
    while let Ok(Some(record)) = table.next(&mut lines) {
        let cells = table.cells.iter().take(table.cells.width()).map(String::from).collect();
        rows.push(record.text.map(|_| Row { line: record.line, cells }));
    }
    rows.retain(|row| !row.as_ref().is_ok_and(|row| row.cell(0).starts_with("sep=")));
    rows
}
