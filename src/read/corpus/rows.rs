//! Every cell of a small table, for readers that need more than a sentence from each row.

use std::io::Cursor;

use super::lines::Lines;
pub(crate) use super::record::TEXT_NAMES;
use super::table::Table;
use crate::diagnostic::Diagnostic;
use crate::read::cells::commonest_delimiter;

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

/// The rows that are not empty, split at the delimiter that most lines have.
pub(crate) fn rows(name: &str, text: &str) -> Vec<Result<Row, Diagnostic>> {
    let mut lines = Lines::new(name.into(), Box::new(Cursor::new(text.to_owned())), usize::MAX);
    let (mut table, mut rows) = (Table::of_any_width(commonest_delimiter(text)), Vec::new());
    while let Ok(Some(record)) = table.next(&mut lines) {
        let cells = table.cells.iter().take(table.cells.width()).map(String::from).collect();
        rows.push(record.text.map(|_| Row { line: record.line, cells }));
    }
    rows.retain(|row| !row.as_ref().is_ok_and(|row| row.cell(0).starts_with("sep=")));
    rows
}
