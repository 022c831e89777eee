//! Finding a table's header. Whatever stands above it is no sentence, so a row must prove itself:
//! a cell that reads "Text." or "input" may be just one more sentence.

use super::lines::{Line, Lines};
use super::record::{Columns, ID_NAMES, OPENING_LINES, TEXT_NAMES};
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::read::cells::{Cells, DELIMITERS, Quotes, heading_key, named_column};

/// How many lines one of the opening rows may run over.
const MAX_LINES_IN_HEADER: usize = 100;

pub(super) fn numbered_column(wanted: Option<&str>) -> Option<usize> {
    wanted?.parse::<usize>().ok()?.checked_sub(1)
}

/// One of a table's first rows, split before the delimiter is known.
pub(super) struct Row {
    pub(super) number: usize,
    pub(super) cells: Cells,
    lines: Vec<Line>,
}

impl Row {
    fn read(lines: &mut Lines, expected: u8) -> Result<Option<Self>, Diagnostic> {
        let Some(first) = lines.next_filled()? else { return Ok(None) };
        let (number, line) = (first.number, first.text.clone().unwrap_or_default());
        let (mut joined, mut taken) = (line.clone(), vec![first]);
        while joined.matches('"').count() % 2 == 1
            && taken.len() < MAX_LINES_IN_HEADER
            && let Some(next) = lines.next()?
        {
            joined.extend(["\n", next.text.as_deref().unwrap_or_default()]);
            taken.push(next);
        }
        // A line break belongs to the row only inside a cell that is properly quoted.
        let quoted = (taken.len() > 1).then(|| widest_split(&joined, expected, Quotes::Strict));
        let cells = quoted.flatten().or_else(|| {
            lines.put_back(taken.split_off(1));
            widest_split(&line, expected, Quotes::Literal)
        });
        Ok(Some(Self {
            number,
            cells: cells.unwrap_or_else(|| Cells::new(expected)),
            lines: taken,
        }))
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// Whether a cell ends as a sentence does, or the first is a record's number.
    fn looks_like_data(&self) -> bool {
        let ends_sentence = |cell: &str| {
            let cell = cell.trim_end_matches(['"', '\'', '”', '’', ')']);
            cell.ends_with(['.', '!', '?', '…', '。'])
                && (cell.contains(' ') || TEXT_NAMES.contains(&&*heading_key(cell)))
        };
        self.cells.iter().any(ends_sentence) || self.cells.get(0).parse::<u64>().is_ok()
    }

    /// Whether a row can be no sentence: it is empty, a comment, or Excel's `sep=;`.
    fn is_remark(&self) -> bool {
        self.filled() == 0 || ["#", "sep="].iter().any(|mark| self.cells.get(0).starts_with(mark))
    }
}

/// A row split at the delimiter that shows a heading or else gives the most cells, the expected
/// one first.
fn widest_split(text: &str, expected: u8, quotes: Quotes) -> Option<Cells> {
    let split = |delimiter| {
        let mut cells = Cells::new(delimiter);
        cells.split(text, quotes).ok().filter(|()| is_within_quotes(text, &cells)).map(|()| cells)
    };
    let present = DELIMITERS.into_iter().filter(|delimiter| text.as_bytes().contains(delimiter));
    // Sentences have commas and semicolons of their own, but no tabs.
    let score = |cells: &Cells| {
        let count = cells.iter().count();
        let has_tabs = count > 1 && cells.delimiter() == b'\t';
        (has_tabs, named_column(cells, None, TEXT_NAMES).is_some(), count)
    };
    let others = present.filter(|_| expected != b'\t' || !text.contains(' '));
    let splits = std::iter::once(expected).chain(others).filter_map(split);
    splits.reduce(|best, next| if score(&next) > score(&best) { next } else { best })
}

/// Whether each line break of a row lies in a quoted cell, where no quote is left unpaired.
fn is_within_quotes(text: &str, cells: &Cells) -> bool {
    let opens_cell = |before: &str| {
        let before = before.trim_end_matches(' ');
        before.is_empty() || before.ends_with(char::from(cells.delimiter()))
    };
    let Some((first_line, _)) = text.split_once('\n') else { return true };
    first_line.match_indices('"').any(|(at, _)| opens_cell(&first_line[..at]))
}

/// How a table begins.
pub(super) enum Opening {
    /// The header, which has been read, and the column of the sentences.
    Header(Row, usize),
    /// There is none, and every line has been put back. This is the first of the widest rows.
    Headless(Row),
    Empty,
}

impl Opening {
    pub(super) fn read(
        lines: &mut Lines,
        columns: &Columns,
        expected: u8,
    ) -> Result<Self, Diagnostic> {
        let by_number = numbered_column(columns.text.as_deref());
        let mut above: Vec<Row> = Vec::new();
        while above.len() < OPENING_LINES
            && let Some(row) = Row::read(lines, expected)?
        {
            if let Some(column) = text_column(&row, &above, columns) {
                note_what_is_left_out(lines, &row, &above, columns);
                return Ok(Self::Header(row, column));
            }
            let has_column = by_number.is_some_and(|column| column < row.cells.width());
            above.push(row);
            if has_column {
                break;
            }
        }
        lines.put_back(above.iter_mut().flat_map(|row| std::mem::take(&mut row.lines)).collect());
        let widest = above.into_iter().rev().filter(|row| row.filled() > 0).max_by_key(Row::filled);
        Ok(widest.map_or(Self::Empty, Self::Headless))
    }
}

/// The column of the sentences, if this row is the header.
fn text_column(row: &Row, above: &[Row], columns: &Columns) -> Option<usize> {
    let by_number = numbered_column(columns.text.as_deref());
    let name = columns.text.as_deref().filter(|_| by_number.is_none());
    let named = named_column(&row.cells, name, TEXT_NAMES);
    let id_name = columns.id.as_deref().filter(|&id| numbered_column(Some(id)).is_none());
    let has_id = named_column(&row.cells, id_name, ID_NAMES).is_some();
    let column = by_number.filter(|_| named.is_some() || has_id).or(named)?;

    let titles: Vec<&Row> = above.iter().filter(|row| !row.is_remark()).collect();
    let is_set_apart = above
        .last()
        .is_some_and(|last| last.filled() == 0 || last.number + last.lines.len() < row.number);
    let is_below_titles = titles.iter().all(|title| title.filled() < row.filled())
        || (is_set_apart && titles.len() == 1 && !titles[0].looks_like_data());
    let is_proven = name.is_some_and(|name| row.cells.get(column) == name)
        || (has_id && named.is_some())
        || (name.is_some() && !row.looks_like_data());
    (is_proven || (is_below_titles && !row.looks_like_data())).then_some(column)
}

fn note_what_is_left_out(lines: &mut Lines, header: &Row, above: &[Row], columns: &Columns) {
    let titles = above.iter().filter(|row| !row.is_remark()).count();
    let heading = heading_key(header.cells.get(0));
    let is_doubtful = columns.text.is_none()
        && header.cells.width() == 1
        && !TEXT_NAMES[..2].contains(&heading.as_str());
    let message = match titles {
        0 if is_doubtful => "this row is taken as the header, not as a sentence".to_owned(),
        0 => return,
        1 => "this row is taken as the header, and the row above it as a title".to_owned(),
        _ => format!("this row is taken as the header, and the {titles} rows above it as a title"),
    };
    let fix = format!("if each line is a sentence, set {} to lines", Setting("input_format"));
    (lines.on_note)(Diagnostic::note(message).suggest(fix).at_line(&lines.name, header.number));
}
