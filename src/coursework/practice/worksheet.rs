//! A CYK table as a student writes it down.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::diagnostic::Diagnostic;
use crate::explain::Layout;
use crate::explain::wording::phrase;
use crate::tokenize::Sentence;
use crate::watch::require_room;

const UNFILLED: &str = "?";
const EMPTY_SET: [&str; 6] = ["∅", "Ø", "ø", "-", "–", "—"];

/// A student's table. A cell that it does not list is empty. Its JSON is that of a
/// [`Table`](crate::explain::Table).
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FilledTable {
    /// In any order.
    pub cells: Vec<FilledCell>,
    /// How the student names cells, and so how the feedback does.
    #[serde(skip)]
    pub layout: Layout,
}

/// One cell of a [`FilledTable`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FilledCell {
    /// The position before its first token.
    pub start: usize,
    /// The position after its last token.
    pub end: usize,
    /// What is written there, or `None` if the student has not come to it yet.
    pub symbols: Option<Vec<String>>,
}

impl FilledCell {
    /// A cell with this text in it: symbols between commas or spaces, with or without braces. `?`
    /// is a cell that is not filled in yet, and nothing, `-` or `∅` an empty one.
    pub fn new(span: Range<usize>, text: &str) -> Self {
        let text = text.trim();
        let inside = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(text);
        let symbols = inside.split(|mark: char| mark == ',' || mark.is_whitespace());
        let symbols = symbols.filter(|symbol| !symbol.is_empty() && !EMPTY_SET.contains(symbol));
        let symbols = (inside.trim() != UNFILLED).then(|| symbols.map(str::to_owned).collect());
        Self { start: span.start, end: span.end, symbols }
    }
}

/// A problem, and the line that has it.
type Problem = (String, usize);

impl FilledTable {
    /// A file to fill in, with a line for each cell in filling order.
    pub fn worksheet(sentence: &Sentence, layout: Layout) -> String {
        let tokens = sentence.tokens();
        let mut text =
            format!("# Replace each {UNFILLED} by the cell's symbols, or by - if it has none.\n");
        for length in 1..=tokens.len() {
            require_room("the worksheet", 2 * text.len());
            text.push('\n');
            for (start, words) in tokens.windows(length).enumerate() {
                let name = layout.cell_name(start, start + length);
                text += &format!("{name} = {UNFILLED:12} # {}\n", phrase(words));
            }
        }
        text
    }

    /// Reads the table of a sentence of so many tokens. That is a [worksheet](Self::worksheet), a
    /// pyramid with `|` between its cells, or the JSON, CSV or sets that a table is written as.
    pub fn read(file: &str, text: &str, tokens: usize) -> Result<Self, Diagnostic> {
        let lines =
            text.lines().map(|line| line.split(" #").next().unwrap_or(line).trim()).zip(1..);
        // The last line of a printed table is its verdict.
        let is_remark = |line: &str| {
            line.is_empty()
                || ["#", "Accepted:", "Rejected:"].iter().any(|one| line.starts_with(one))
        };
        let lines: Vec<(&str, usize)> = lines.filter(|(line, _)| !is_remark(line)).collect();
        let table = match lines.first().map(|&(first, _)| first) {
            None => return Err(Diagnostic::error("the file holds no table").in_file(file)),
            Some(first)
                if first.starts_with('{') && !first.contains('|') && text.contains("\"cells\"") =>
            {
                serde_json::from_str(text).map_err(|error| (error.to_string(), error.line()))
            }
            Some(first) if named_cell(first).is_some() => read_named_cells(&lines, tokens),
            Some(_) if tokens == 1 && lines.len() == 1 || text.contains('|') => {
                read_pyramid(&lines, tokens)
            }
            Some(_) => read_csv(text, tokens),
        };
        table.map_err(|(problem, line)| {
            let shown = text.lines().nth(line.saturating_sub(1)).unwrap_or_default();
            Diagnostic::error(problem).in_line(file, line, shown, 0..shown.len())
        })
    }
}

/// The layout, the two numbers and the rest of `[0,2] = A, B` or `V[1,2] = {A, B}`.
fn named_cell(line: &str) -> Option<(Layout, usize, usize, &str)> {
    let (name, rest) = line.split_once('[')?;
    let (numbers, rest) = rest.split_once(']')?;
    let (first, last) = numbers.split_once(',')?;
    let layout = match name.trim() {
        "" => Layout::Pyramid,
        "V" => Layout::Sets,
        _ => return None,
    };
    let symbols = rest.trim_start().trim_start_matches(['=', ':']);
    Some((layout, first.trim().parse().ok()?, last.trim().parse().ok()?, symbols))
}

fn span_of(
    layout: Layout,
    first: usize,
    last: usize,
    tokens: usize,
) -> Result<Range<usize>, String> {
    let start = if layout == Layout::Sets { first.checked_sub(1) } else { Some(first) };
    start.map(|start| start..last).filter(|span| !span.is_empty() && last <= tokens).ok_or_else(
        || {
            let [lowest, top] = [1, tokens].map(|end| layout.cell_name(0, end));
            format!(
                "the table has no such cell: the first word's is {lowest}, and the sentence's {top}"
            )
        },
    )
}

fn read_named_cells(lines: &[(&str, usize)], tokens: usize) -> Result<FilledTable, Problem> {
    let (mut table, mut seen) = (FilledTable::default(), foldhash::HashMap::default());
    for &(text, line) in lines {
        let problem =
            || ("expected a cell, such as `[0,2] = A, B` or `V[1,2] = {A, B}`".into(), line);
        let (layout, first, last, symbols) = named_cell(text).ok_or_else(problem)?;
        let span = span_of(layout, first, last, tokens).map_err(|problem| (problem, line))?;
        if let Some(earlier) = seen.insert(span.clone(), line) {
            return Err((format!("line {earlier} has this cell already"), line));
        }
        table.layout = layout;
        table.cells.push(FilledCell::new(span, symbols));
    }
    Ok(table)
}

/// A row with one cell fewer is for spans that are one token longer, so either way up will do.
fn read_pyramid(lines: &[(&str, usize)], tokens: usize) -> Result<FilledTable, Problem> {
    let (mut table, mut seen) = (FilledTable::default(), foldhash::HashMap::default());
    for &(text, line) in lines {
        let framed = text.strip_prefix('|').and_then(|rest| rest.strip_suffix('|'));
        let cells: Vec<&str> = framed.unwrap_or(text).split('|').collect();
        let Some(length) = (tokens + 1).checked_sub(cells.len()).filter(|&length| length > 0)
        else {
            return Err((format!("this row has {} cells, for {tokens} tokens", cells.len()), line));
        };
        if let Some(earlier) = seen.insert(length, line) {
            let problem = format!("this row has as many cells as line {earlier}");
            return Err((problem + "; leave the words out, and write - in an empty cell", line));
        }
        let cell = |(start, text): (usize, &&str)| FilledCell::new(start..start + length, text);
        table.cells.extend(cells.iter().enumerate().map(cell));
    }
    let lacking = (1..=tokens).filter(|length| !seen.contains_key(length));
    let spans = lacking.flat_map(|length| (0..=tokens - length).map(move |at| at..at + length));
    table.cells.extend(spans.map(|span| FilledCell::new(span, UNFILLED)));
    Ok(table)
}

/// A spreadsheet in one of the three layouts, in which each row of cells begins with a number.
fn read_csv(text: &str, tokens: usize) -> Result<FilledTable, Problem> {
    let mut format = csv::ReaderBuilder::new();
    let delimiter = [b'\t', b';'].into_iter().find(|&mark| text.as_bytes().contains(&mark));
    format.has_headers(false).flexible(true).delimiter(delimiter.unwrap_or(b','));
    let mut table = FilledTable::default();
    for (index, record) in format.from_reader(text.as_bytes()).records().enumerate() {
        let record = record.map_err(|error| (error.to_string(), index + 1))?;
        let line = record.position().map_or(1, |position| position.line() as usize);
        let field = |column: usize| record.get(column).unwrap_or_default().trim();
        let (layout, first) = (table.layout, field(0).parse::<usize>());
        let mut add = |first: usize, last: usize, text: &str| {
            let span = span_of(layout, first, last, tokens).map_err(|problem| (problem, line))?;
            table.cells.push(FilledCell::new(span, text));
            Ok::<(), Problem>(())
        };
        match (first, layout) {
            (Ok(first), Layout::Sets) => add(first, field(1).parse().unwrap_or(0), field(2))?,
            (Ok(number), _) => {
                for column in (1..record.len()).filter(|&column| !field(column).is_empty()) {
                    match layout {
                        Layout::Triangle => add(number, column, field(column))?,
                        _ => add(column - 1, number.saturating_add(column - 1), field(column))?,
                    }
                }
            }
            (Err(_), _) if index == 0 && (field(0), field(1)) == ("i", "j") => {
                table.layout = Layout::Sets
            }
            // The words: above a triangle, and below a pyramid.
            (Err(_), _) if field(0).is_empty() && index == 0 => table.layout = Layout::Triangle,
            (Err(_), _) if field(0).is_empty() => {}
            (Err(_), _) => {
                let forms =
                    "`[0,2] = A, B`, a row such as `A | A, B | -`, or a row of a table's CSV";
                return Err((format!("expected a cell such as {forms}"), line));
            }
        }
    }
    Ok(table)
}
