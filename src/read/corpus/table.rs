//! CSV and TSV.

use super::header::{Opening, Row, numbered_column};
use super::lines::{Line, Lines};
use super::record::{Columns, ID_NAMES, Record};
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::read::cells::{
    Cells, MAX_LINES_IN_ROW, QuoteError, Quotes, named_column, unclosed_quote,
};

pub(super) struct Table {
    /// The latest row.
    pub(super) cells: Cells,
    text: usize,
    id: Option<usize>,
    /// How many cells the header has, or else the first row.
    width: usize,
    has_header: bool,
}

impl Table {
    pub(super) fn of_any_width(delimiter: u8) -> Self {
        Self {
            cells: Cells::new(delimiter),
            text: 0,
            id: None,
            width: usize::MAX,
            has_header: false,
        }
    }

    pub(super) fn open(
        lines: &mut Lines,
        columns: &Columns,
        expected: u8,
    ) -> Result<Self, Diagnostic> {
        let (text, id) = (columns.text.as_deref(), columns.id.as_deref());
        let Row { number, cells, .. } = match Opening::read(lines, columns, expected)? {
            Opening::Header(row, column) => {
                return Self::new(lines, row.number, row.cells, column, id, true);
            }
            Opening::Headless(widest) => widest,
            Opening::Empty => return Ok(Self { width: 1, ..Self::of_any_width(expected) }),
        };
        let is_one_column = text.is_none() && cells.width() == 1;
        let column = numbered_column(text).or(is_one_column.then_some(0));
        let Some(column) = column.filter(|&column| column < cells.width()) else {
            let error = missing(&cells, text.unwrap_or("text"), Setting("text_column"));
            let fix = error.suggestion.as_deref().unwrap_or_default();
            let format = Setting("input_format");
            let fix = format!("{fix}; for one sentence a line, set {format} to lines");
            return Err(error.suggest(fix).at_line(&lines.name, number));
        };
        let note = Diagnostic::note("no header is recognized, so this row is read as a sentence")
            .suggest(format!("if it is a header, give its name to {}", Setting("text_column")));
        (lines.on_note)(note.at_line(&lines.name, number));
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
            _ if text >= width => missing(&cells, &(text + 1).to_string(), Setting("text_column")),
            Some(wanted) if id.is_none() => missing(&cells, wanted, Setting("id_column")),
            _ => return Ok(Self { cells, text, id, width, has_header }),
        };
        Err(error.at_line(&lines.name, line))
    }

    pub(super) fn next(&mut self, lines: &mut Lines) -> Result<Option<Record>, Diagnostic> {
        while let Some(line) = lines.next_filled()? {
            let Line { number, text: Ok(source), .. } = line else { return Ok(Some(line.into())) };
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
            return Ok(Some(Record { id: id.map(String::from), line: number, source: None, text }));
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

fn missing(header: &Cells, wanted: &str, setting: Setting) -> Diagnostic {
    let names: Vec<&str> = header.iter().filter(|cell| !cell.is_empty()).take(12).collect();
    let names: String = names.join(" | ").chars().take(200).collect();
    Diagnostic::error(format!("the table has no column `{wanted}`"))
        .suggest(format!("give {setting} the name or number of one of: {names}"))
}
