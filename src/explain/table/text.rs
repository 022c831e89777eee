//! The table for a terminal.

use unicode_width::UnicodeWidthStr;

use super::layout::Place;
use super::{Cell, Entry, Layout, Table, TableStyle};
use crate::Setting;
use crate::escape::visible;
use crate::watch::{checkpoint, require_room};

/// A cell's symbols go on to another line past this many columns.
const CELL_WIDTH: usize = 14;
const MARK: char = '*';
const TEXT: &str = "the table's text";

/// The line that stands for the ways that an entry leaves out.
pub(super) fn more_ways() -> String {
    format!("and in more ways ({})", Setting("max_ways"))
}

/// Adds a line to the bytes that the text takes, and stops the work where those pass the limit on
/// memory. A line is copied twice on its way out.
fn counted(line: String, bytes: &mut usize) -> String {
    *bytes += 3 * line.len() + size_of::<String>();
    checkpoint();
    require_room(TEXT, *bytes);
    line
}

/// A line of a cell, with the columns that it takes, which colour codes do not add to.
#[derive(Clone, Default)]
struct Line {
    text: String,
    width: usize,
}

impl Line {
    fn plain(text: &str) -> Self {
        let text = visible(text).into_owned();
        Self { width: text.width(), text }
    }

    fn symbol(symbol: &str, in_parse: bool, style: &TableStyle) -> Self {
        let mut line = Self::plain(symbol);
        if in_parse {
            line.push(&Self::plain(&MARK.to_string()));
        }
        if in_parse && style.color {
            line.text = format!("\x1b[1;32m{}\x1b[0m", line.text);
        }
        line
    }

    fn push(&mut self, other: &Self) {
        self.text.push_str(&other.text);
        self.width += other.width;
    }

    fn padded(&self, width: usize) -> String {
        format!("{}{}", self.text, " ".repeat(width - self.width))
    }
}

/// A cell's symbols with commas, in lines of at most `width` columns where they allow it.
fn symbol_lines(cell: &Cell, width: usize, style: &TableStyle) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for (symbol, in_parse) in cell.marked() {
        let symbol = Line::symbol(symbol, in_parse, style);
        lines.last_mut().into_iter().for_each(|line| line.push(&Line::plain(",")));
        match lines.last_mut() {
            Some(line) if line.width + 1 + symbol.width <= width => {
                line.push(&Line::plain(" "));
                line.push(&symbol);
            }
            _ => lines.push(symbol),
        }
    }
    lines
}

impl Table {
    /// The table as text, with a verdict. A `*` marks the symbols on a complete parse.
    pub fn text(&self, style: &TableStyle) -> String {
        let mut parts = Vec::new();
        if style.trace {
            parts.push(self.trace(style));
        }
        parts.push(match style.layout {
            _ if self.tokens.is_empty() => Vec::new(),
            Layout::Sets => self.sets(style),
            _ => self.boxes(style),
        });
        if style.backpointers {
            parts.push(self.backpointers(style));
        }
        let mut verdict = self.verdict(style.layout);
        if self.cells.iter().flat_map(|cell| &cell.entries).any(|entry| entry.in_parse) {
            verdict += &format!(" A {MARK} marks what is on a complete parse.");
        }
        parts.push(vec![verdict]);
        let lines =
            |part: &Vec<String>| part.iter().flat_map(|line| [line.trim_end(), "\n"]).collect();
        parts.iter().filter(|part| !part.is_empty()).map(lines).collect::<Vec<String>>().join("\n")
    }

    fn sets(&self, style: &TableStyle) -> Vec<String> {
        let mut bytes = 0;
        let set = |(start, end, cell): (usize, usize, Option<&Cell>)| {
            let members = cell.and_then(|cell| symbol_lines(cell, usize::MAX, style).pop());
            let set = members.map_or("∅".to_owned(), |members| format!("{{{}}}", members.text));
            counted(format!("{} = {set}", Layout::Sets.cell_name(start, end)), &mut bytes)
        };
        self.spans().map(set).collect()
    }

    fn boxes(&self, style: &TableStyle) -> Vec<String> {
        let grid = self.grid(style.layout);
        let mut bytes = grid.len().pow(2) * (size_of::<Place<'_>>() + size_of::<Vec<Line>>())
            + self
                .cells
                .iter()
                .map(|cell| cell.symbols.len().max(4) * size_of::<Line>())
                .sum::<usize>();
        require_room(TEXT, bytes);
        let content = |place: &Place<'_>| match place {
            Place::Heading(text) => vec![Line::plain(text)],
            Place::Span(Some(cell)) => symbol_lines(cell, CELL_WIDTH, style),
            Place::Span(None) | Place::Blank => Vec::new(),
        };
        let contents: Vec<Vec<Vec<Line>>> =
            grid.iter().map(|row| row.iter().map(content).collect()).collect();
        let width = |column: usize| {
            contents.iter().flat_map(|row| &row[column]).map(|line| line.width).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..=self.tokens.len()).map(width).collect();
        let is_box = |row: Option<usize>, column: usize| {
            let place = row.and_then(|row| grid.get(row)?.get(column));
            matches!(place, Some(Place::Span(_)))
        };

        let mut lines = Vec::new();
        for row in 0..=grid.len() {
            let (above, below) = (row.checked_sub(1), Some(row));
            let has_wall = |row, column| is_box(row, column) || is_box(row, column + 1);
            let has_floor = |column| is_box(above, column) || is_box(below, column);
            let mut border = String::new();
            for (column, &width) in widths.iter().enumerate() {
                let floor = if has_floor(column) { '─' } else { ' ' };
                border.extend(std::iter::repeat_n(floor, width + if column == 0 { 1 } else { 2 }));
                let (up, down) = (has_wall(above, column), has_wall(below, column));
                border.push(junction(up, down, has_floor(column), has_floor(column + 1)));
            }
            lines.extend((!border.trim().is_empty()).then(|| counted(border, &mut bytes)));

            let Some(cells) = contents.get(row) else { break };
            for index in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
                let part = |(column, cell): (usize, &Vec<Line>)| {
                    let text = cell.get(index).unwrap_or(&Line::default()).padded(widths[column]);
                    format!("{text} {} ", if has_wall(below, column) { '│' } else { ' ' })
                };
                lines.push(counted(cells.iter().enumerate().map(part).collect(), &mut bytes));
            }
        }
        lines
    }

    /// Lines that begin with a cell's name and a symbol, each said once and lined up.
    fn by_entry<'t>(
        spans: impl Iterator<Item = (usize, usize, Option<&'t Cell>)>,
        style: &TableStyle,
        say: impl Fn(&Entry) -> Vec<String>,
    ) -> Vec<String> {
        let (mut rows, mut bytes): (Vec<(Line, Line, String)>, _) = (Vec::new(), 0);
        for (start, end, cell) in spans {
            require_room(TEXT, bytes + 2 * size_of_val(&rows[..]));
            let mut name = Line::plain(&style.layout.cell_name(start, end));
            let Some(cell) = cell else {
                rows.push((name, Line::plain("∅"), String::new()));
                continue;
            };
            for entry in &cell.entries {
                let mut symbol = Line::symbol(&entry.symbol, entry.in_parse, style);
                for text in say(entry).into_iter().chain(entry.has_more_ways.then(more_ways)) {
                    rows.push((
                        std::mem::take(&mut name),
                        std::mem::take(&mut symbol),
                        counted(text, &mut bytes),
                    ));
                }
            }
        }
        let names = rows.iter().map(|row| row.0.width).max().unwrap_or(0);
        let symbols = rows.iter().map(|row| row.1.width).max().unwrap_or(0);
        let line = |(name, symbol, text): &(Line, Line, String)| {
            format!("{}  {}  {}", name.padded(names), symbol.padded(symbols), visible(text))
        };
        rows.iter().map(line).collect()
    }

    fn backpointers(&self, style: &TableStyle) -> Vec<String> {
        let spans = self.cells.iter().map(|cell| (cell.start, cell.end, Some(cell)));
        Self::by_entry(spans, style, |entry| {
            entry.ways.iter().map(|way| way.backpointer()).collect()
        })
    }

    fn trace(&self, style: &TableStyle) -> Vec<String> {
        Self::by_entry(self.spans(), style, |entry| entry.reasons(style.layout))
    }
}

impl Entry {
    /// A line of the trace for each way.
    pub(super) fn reasons(&self, layout: Layout) -> Vec<String> {
        let reasons = self.ways.iter().enumerate().map(|(index, way)| {
            let again = if index == 0 { "by" } else { "also by" };
            format!("{again} {}, since {}", way.backpointer(), layout.reason(way))
        });
        reasons.collect()
    }
}

fn junction(up: bool, down: bool, left: bool, right: bool) -> char {
    let index =
        [up, down, left, right].into_iter().fold(0, |index, arm| 2 * index + usize::from(arm));
    [' ', '─', '─', '─', '│', '┌', '┐', '┬', '│', '└', '┘', '┴', '│', '├', '┤', '┼'][index]
}
