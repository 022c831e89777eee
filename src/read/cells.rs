//! One row of a table as cells.
//!
//! The csv crate does the splitting, but never fails: one stray quote would swallow the rest of
//! the file. So it is fed a row at a time, once that row's quotes are known to be in order.

use std::collections::VecDeque;
use std::io::Write;

use csv::StringRecord;

use crate::diagnostic::Diagnostic;

/// What may stand between cells.
pub(super) const DELIMITERS: [u8; 4] = *b",\t;|";

/// How many lines choose the delimiter.
const SAMPLE_LINES: usize = 50;

/// How many lines a quoted cell may run over.
pub(super) const MAX_LINES_IN_ROW: usize = 1000;

/// How a row's quotes are read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quotes {
    /// A cell that opens with a quote must close, and be followed by the delimiter.
    Strict,
    /// Text after the closing quote shows that the quotes are part of the cell: `"No," he said`.
    Lenient,
    /// So does a quote that never closes.
    Literal,
}

/// Why a row cannot be split.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum QuoteError {
    /// The quote at this offset is still open, and a later line may close it.
    Open(usize),
    Misplaced,
}

pub(super) fn unclosed_quote() -> Diagnostic {
    Diagnostic::error("this quote is never closed")
        .suggest("close it; a quote inside a quoted cell is written twice")
}

pub(crate) struct Cells {
    reader: csv::Reader<VecDeque<u8>>,
    delimiter: u8,
    row: StringRecord,
}

impl Cells {
    pub(crate) fn new(delimiter: u8) -> Self {
        let reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .terminator(csv::Terminator::Any(b'\n'))
            .has_headers(false)
            .flexible(true)
            .from_reader(VecDeque::new());
        Self { reader, delimiter, row: StringRecord::new() }
    }

    pub(super) fn delimiter(&self) -> u8 {
        self.delimiter
    }

    /// The cells of the last row split, without their padding.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.row.iter().map(str::trim)
    }

    /// A cell of the last row split; past its end, an empty one.
    pub(crate) fn get(&self, column: usize) -> &str {
        self.row.get(column).unwrap_or_default().trim()
    }

    /// The number of cells in the last row split, less the empty ones at its end.
    pub(crate) fn width(&self) -> usize {
        (0..self.row.len()).rfind(|&column| !self.get(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub(crate) fn split(&mut self, text: &str, quotes: Quotes) -> Result<(), QuoteError> {
        self.row.clear();
        if text.is_empty() {
            return Ok(());
        }
        let requoted = text.contains('"').then(|| self.requote(text, quotes)).transpose()?;
        // Queueing cannot fail, and reading a whole row of valid text cannot either.
        let queue = self.reader.get_mut();
        let _ = queue.write_all(requoted.as_deref().unwrap_or(text).as_bytes());
        queue.push_back(b'\n');
        let _ = self.reader.read_record(&mut self.row);
        Ok(())
    }

    /// The row with every cell quoted, and no padding around the quotes.
    fn requote(&self, text: &str, quotes: Quotes) -> Result<String, QuoteError> {
        let delimiter = char::from(self.delimiter);
        let is_padding = |c: char| c.is_whitespace() && c != delimiter;
        let (mut row, mut rest) = (String::with_capacity(text.len() + 16), text);
        loop {
            rest = rest.trim_start_matches(is_padding);
            let quoted = match rest.starts_with('"').then(|| quoted_length(rest)) {
                None => None,
                Some(None) if quotes == Quotes::Literal => None,
                Some(None) => return Err(QuoteError::Open(text.len() - rest.len())),
                Some(Some(length)) => {
                    let after = rest[length..].trim_start_matches(is_padding);
                    let ends_cell = after.is_empty() || after.starts_with(delimiter);
                    if !ends_cell && quotes == Quotes::Strict {
                        return Err(QuoteError::Misplaced);
                    }
                    ends_cell.then_some((&rest[..length], after))
                }
            };
            if let Some((cell, after)) = quoted {
                row.push_str(cell);
                rest = after;
            } else {
                let (cell, after) = rest.split_at(rest.find(delimiter).unwrap_or(rest.len()));
                row.extend(["\"", &cell.replace('"', "\"\""), "\""]);
                rest = after;
            }
            let Some(after) = rest.strip_prefix(delimiter) else { return Ok(row) };
            row.push(delimiter);
            rest = after;
        }
    }
}

/// The length of the quoted cell that opens the text, quotes included.
fn quoted_length(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += text[at..].find('"')? + 1;
        if !text[at..].starts_with('"') {
            return Some(at);
        }
        at += 1;
    }
}

/// A column's heading without its case, spaces and punctuation: "Part of Speech" as
/// `partofspeech`.
pub(crate) fn heading_key(heading: &str) -> String {
    let heading = crate::grammar::nfc(heading);
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The column that the user named, or else the one with a usual name.
pub(crate) fn named_column(cells: &Cells, wanted: Option<&str>, usual: &[&str]) -> Option<usize> {
    let by_key = |key: &str| cells.iter().position(|cell| heading_key(cell) == key);
    match wanted {
        Some(name) => (cells.iter().position(|cell| cell == name)).or_else(|| {
            Some(heading_key(name)).filter(|key| !key.is_empty()).and_then(|k| by_key(&k))
        }),
        None => usual.iter().find_map(|name| by_key(name)),
    }
}

/// The delimiter that divides the most lines.
pub(crate) fn commonest_delimiter(text: &str) -> u8 {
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
    DELIMITERS.into_iter().rev().max_by_key(lines_with).unwrap_or(b',')
}
