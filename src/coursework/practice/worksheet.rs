//! A CYK table as a student writes it down.

use std::collections::BTreeSet;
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
        let symbols = inside.split(|mark: char| matches!(mark, ',' | ';') || mark.is_whitespace());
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
        let lines = text
            .lines()
            .map(|line| line.split(" #").next().unwrap_or(line).trim_matches(' '))
            .zip(1..);
        // The last line of a printed table is its verdict.
        let is_remark = |line: &str| {
            line.trim().is_empty()
                || ["#", "```", "sep=", "Accepted:", "Rejected:"]
                    .iter()
                    .any(|one| line.starts_with(one))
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
            Some(_) => read_csv(&lines, tokens),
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

/// A spreadsheet's rows with their lines, without the rows and columns that are empty.
fn spreadsheet(lines: &[(&str, usize)]) -> Vec<(Vec<String>, usize)> {
    let is_used = |mark: &u8| lines.iter().any(|(text, _)| text.as_bytes().contains(mark));
    let mut format = csv::ReaderBuilder::new();
    format.has_headers(false).delimiter([b'\t', b';'].into_iter().find(is_used).unwrap_or(b','));
    let fields = |text: &str| {
        let record = format.from_reader(text.as_bytes()).into_records().flatten().next();
        Vec::from_iter(record.iter().flatten().map(|field| field.trim().to_owned()))
    };
    let mut rows: Vec<_> = lines.iter().map(|&(text, line)| (fields(text), line)).collect();
    rows.retain(|(fields, _)| fields.iter().any(|field| !field.is_empty()));
    let filled = rows.iter().flat_map(|(fields, _)| fields.iter().enumerate());
    let columns: BTreeSet<usize> =
        filled.filter(|(_, field)| !field.is_empty()).map(|(at, _)| at).collect();
    for (fields, _) in &mut rows {
        *fields = columns.iter().filter_map(|&column| fields.get(column).cloned()).collect();
    }
    rows
}

/// A spreadsheet in one of the three layouts.
fn read_csv(lines: &[(&str, usize)], tokens: usize) -> Result<FilledTable, Problem> {
    let (rows, mut table) = (spreadsheet(lines), FilledTable::default());
    let has_no_number =
        |row: Option<&(Vec<String>, usize)>| row.is_some_and(|row| row.0[0].is_empty());
    let column = |name: &str| rows.first()?.0.iter().position(|one| one.eq_ignore_ascii_case(name));
    let sets = column("i").zip(column("j")).zip(column("symbols"));
    // The words and the ends stand above a triangle, and the words below a pyramid.
    let (layout, cells) = match sets {
        Some(_) => (Layout::Sets, &rows[1..]),
        None if has_no_number(rows.first()) && has_no_number(rows.get(1)) => {
            (Layout::Triangle, &rows[2..])
        }
        None => (Layout::Pyramid, &rows[..rows.len() - usize::from(has_no_number(rows.last()))]),
    };
    for (fields, line) in cells {
        let field = |column: usize| fields.get(column).map_or("", String::as_str);
        let number = |column: usize| {
            let forms =
                "`[0,2] = A, B`, a row such as `A | A, B | -`, or a numbered row of a table's CSV";
            field(column)
                .parse::<usize>()
                .map_err(|_| (format!("expected a cell such as {forms}"), *line))
        };
        let mut add = |first: usize, last: usize, text: &str| {
            let span = span_of(layout, first, last, tokens).map_err(|problem| (problem, *line))?;
            table.cells.push(FilledCell::new(span, text));
            Ok::<(), Problem>(())
        };
        if let Some(((first, last), symbols)) = sets {
            add(number(first)?, number(last)?, field(symbols))?;
            continue;
        }
        let heading = number(0)?;
        for column in (1..fields.len()).filter(|&column| !field(column).is_empty()) {
            match layout {
                Layout::Triangle => add(heading, column, field(column))?,
                _ => add(column - 1, heading.saturating_add(column - 1), field(column))?,
            }
        }
    }
    Ok(FilledTable { layout, ..table })
}
