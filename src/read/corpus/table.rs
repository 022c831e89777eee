//! CSV and TSV.

use super::lines::{Line, Lines};
use super::{Columns, ID_NAMES, OPENING_LINES, Record, TEXT_NAMES};
use crate::diagnostic::Diagnostic;
use crate::read::cells::{
    Cells, DELIMITERS, MAX_LINES_IN_ROW, QuoteError, Quotes, heading_key, unclosed_quote,
};

pub(super) struct Table {
    cells: Cells,
    text: usize,
    id: Option<usize>,
    /// How many cells the header has, or else the first row.
    width: usize,
    has_header: bool,
}

/// The column that the user named, or else the one with a usual name.
fn named_column(cells: &Cells, wanted: Option<&str>, usual: &[&str]) -> Option<usize> {
    let by_key = |key: &str| cells.iter().position(|cell| heading_key(cell) == key);
    match wanted {
        Some(name) => (cells.iter().position(|cell| cell == name)).or_else(|| {
            Some(heading_key(name)).filter(|key| !key.is_empty()).and_then(|k| by_key(&k))
        }),
        None => usual.iter().find_map(|name| by_key(name)),
    }
}

fn numbered_column(wanted: Option<&str>) -> Option<usize> {
    wanted?.parse::<usize>().ok()?.checked_sub(1)
}

/// A line split at the delimiter that gives the most cells, the expected one first.
fn widest_split(text: &str, expected: u8) -> Cells {
    let split = |delimiter| {
        let mut cells = Cells::new(delimiter);
        let _ = cells.split(text, Quotes::Literal);
        cells
    };
    let present = DELIMITERS.into_iter().filter(|delimiter| text.as_bytes().contains(delimiter));
    // Sentences have commas and semicolons of their own, but no tabs.
    let score = |cells: &Cells| match cells.iter().count() {
        count @ 2.. if cells.delimiter() == b'\t' => count + text.len(),
        count => count,
    };
    let candidates = present.filter(|_| expected != b'\t' || !text.contains(' ')).map(split);
    candidates
        .fold(split(expected), |best, next| if score(&next) > score(&best) { next } else { best })
}

impl Table {
    pub(super) fn open(
        lines: &mut Lines,
        columns: &Columns,
        expected: u8,
    ) -> Result<Self, Diagnostic> {
        let (text, id) = (columns.text.as_deref(), columns.id.as_deref());
        let by_number = numbered_column(text);
        let mut opening = Vec::new();
        // The first of the widest rows: the header, if the table has one by other names.
        let mut widest: Option<(usize, Cells)> = None;
        while let Some(line) = lines.next_filled()? {
            let cells = widest_split(line.text.as_deref().unwrap_or_default(), expected);
            let filled = |cells: &Cells| cells.iter().filter(|cell| !cell.is_empty()).count();
            let above = widest.as_ref().map_or(0, |(_, cells)| filled(cells));
            let named = named_column(&cells, text.filter(|_| by_number.is_none()), TEXT_NAMES);
            let column = match by_number {
                None => named,
                Some(_) => {
                    by_number.filter(|_| named.or(named_column(&cells, id, ID_NAMES)).is_some())
                }
            };
            if let Some(column) = column.filter(|_| text.is_some() || above <= filled(&cells)) {
                return Self::new(lines, line.number, cells, column, id, true);
            }
            if filled(&cells) > above {
                widest = Some((line.number, cells));
            }
            opening.push(line);
            let has_column = |(_, row): &(_, Cells)| by_number.is_some_and(|n| n < row.width());
            if opening.len() == OPENING_LINES || widest.as_ref().is_some_and(has_column) {
                break;
            }
        }
        let Some((number, cells)) = widest else {
            lines.put_back(opening);
            let cells = Cells::new(expected);
            return Ok(Self { cells, text: 0, id: None, width: 1, has_header: false });
        };
        let is_one_column = text.is_none() && cells.width() == 1;
        let Some(column) = by_number.or(is_one_column.then_some(0)).filter(|&n| n < cells.width())
        else {
            let error = missing(&cells, text.unwrap_or("text"), "--text-column");
            let fix = error.suggestion.as_deref().unwrap_or_default();
            let fix = format!("{fix}; for one sentence a line, pass --input-format lines");
            return Err(error.suggest(fix).at_line(&lines.name, number));
        };
        let note = Diagnostic::note("no header is recognized, so this row is read as a sentence")
            .suggest("if it is a header, give its name to --text-column");
        (lines.on_note)(note.at_line(&lines.name, number));
        lines.put_back(opening);
        Self::new(lines, number, cells, column, id, false)
    }

    fn new(
        lines: &Lines,
        line: usize,
        cells: Cells,
        text: usize,
        wanted_id: Option<&str>,
        has_header: bool,
    ) -> Result<Self, Diagnostic> {
        let width = cells.iter().count();
        let named = named_column(&cells, wanted_id, ID_NAMES).filter(|_| has_header);
        let id = named.or(numbered_column(wanted_id)).filter(|&column| column < width);
        let error = match wanted_id {
            _ if text >= width => missing(&cells, &(text + 1).to_string(), "--text-column"),
            Some(wanted) if id.is_none() => missing(&cells, wanted, "--id-column"),
            _ => return Ok(Self { cells, text, id, width, has_header }),
        };
        Err(error.at_line(&lines.name, line))
    }

    pub(super) fn next(&mut self, lines: &mut Lines) -> Result<Option<Record>, Diagnostic> {
        while let Some(line) = lines.next_filled()? {
            let Line { number, text: Ok(source) } = line else { return Ok(Some(line.into())) };
            let mut fault = None;
            if let Err(QuoteError::Open(offset)) = self.cells.split(&source, Quotes::Lenient)
                && !self.continue_row(&source, lines)?
            {
                let _ = self.cells.split(&source, Quotes::Literal);
                // Many programs write TSV without any quoting.
                let at = || unclosed_quote().in_line(&lines.name, number, &source, offset..offset);
                fault = (self.cells.delimiter() != b'\t').then(at);
            }
            if self.cells.width() == 0 {
                continue;
            }
            let id = self.id.map(|column| self.cells.get(column)).filter(|id| !id.is_empty());
            let text = fault.map_or_else(|| self.text(source), Err);
            let text = text.map_err(|error| error.at_line(&lines.name, number));
            return Ok(Some(Record { id: id.map(String::from), line: number, text }));
        }
        Ok(None)
    }

    fn text(&self, source: String) -> Result<String, Diagnostic> {
        let (count, width) = (self.cells.iter().count(), self.width);
        if self.cells.width() > width && width == 1 {
            Ok(source)
        } else if self.cells.width() > width {
            let model = if self.has_header { "header" } else { "first row" };
            Err(Diagnostic::error(format!(
                "the row has {count} cells, and the {model} has {width}"
            ))
            .suggest("put double quotes around a cell that contains the delimiter"))
        } else if count <= self.text {
            Err(Diagnostic::error(format!("the row ends before column {}", self.text + 1)))
        } else {
            Ok(self.cells.get(self.text).into())
        }
    }

    /// Splits a row whose quoted cell runs on to later lines. If they make no row, they are put
    /// back, so that a stray quote costs its own line alone.
    fn continue_row(&mut self, first: &str, lines: &mut Lines) -> Result<bool, Diagnostic> {
        let (mut row, mut taken) = (first.to_owned(), Vec::new());
        let is_whole_tsv_row =
            |text: &str| self.width > 1 && text.split('\t').count() == self.width;
        while taken.len() < MAX_LINES_IN_ROW && row.len() <= lines.max_length {
            let Some(line) = lines.next()? else { break };
            let text = line.text.clone().ok();
            taken.push(line);
            let Some(text) =
                text.filter(|text| !(is_whole_tsv_row(first) && is_whole_tsv_row(text)))
            else {
                break;
            };
            row.extend(["\n", &text]);
            if text.split('"').count() % 2 == 0 {
                match self.cells.split(&row, Quotes::Strict) {
                    Ok(()) if self.cells.width() <= self.width => return Ok(true),
                    _ => break,
                }
            }
        }
        lines.put_back(taken);
        Ok(false)
    }
}

fn missing(header: &Cells, wanted: &str, flag: &str) -> Diagnostic {
    let names: Vec<&str> = header.iter().filter(|cell| !cell.is_empty()).take(12).collect();
    let names: String = names.join(" | ").chars().take(200).collect();
    Diagnostic::error(format!("the table has no column `{wanted}`"))
        .suggest(format!("give {flag} the name or number of one of: {names}"))
}
