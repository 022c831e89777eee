//! Where each cell goes, and what it is called, in the layouts that courses use.

use super::{Cell, Child, Entry, Table, Way};
use crate::explain::wording::{listed, quoted};
use crate::watch::{checkpoint, require_room};

/// How a [`Table`] is laid out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// A row for each length of span, the longest on top, over the words.
    #[default]
    Pyramid,
    /// A row for each start and a column for each end, by fenceposts `0..n`.
    Triangle,
    /// A list of sets `V[i,j]`, from word `i` to word `j`, counted from 1.
    Sets,
}

/// How a [`Table`] is written out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableStyle {
    /// The layout.
    pub layout: Layout,
    /// Whether to list each entry's rules and splits, where the table has them.
    pub backpointers: bool,
    /// Whether to go through the cells in filling order, with each entry's reasons.
    pub trace: bool,
    /// Whether text has ANSI colours.
    pub color: bool,
    /// Whether LaTeX is a whole document.
    pub standalone: bool,
    /// Whether SVG does without colour, for print.
    pub black_and_white: bool,
}

/// A place in a grid.
pub(crate) enum Place<'t> {
    /// Outside the triangle.
    Blank,
    Heading(String),
    /// A span, which may hold nothing.
    Span(Option<&'t Cell>),
}

impl Layout {
    pub(crate) fn cell_name(self, start: usize, end: usize) -> String {
        match self {
            Self::Sets => format!("V[{},{end}]", start + 1),
            _ => format!("[{start},{end}]"),
        }
    }

    /// `NP is in [0,1] and VP is in [1,2]`.
    pub(crate) fn reason(self, way: &Way) -> String {
        let fact = |child: &Child| match (child.is_word, child.end - child.start) {
            (true, 1) => format!("word {} is {}", child.end, quoted(&child.symbol)),
            (true, _) => {
                format!("words {} to {} are {}", child.start + 1, child.end, quoted(&child.symbol))
            }
            (false, 0) => format!("{} can be empty", child.symbol),
            (false, _) => {
                format!("{} is in {}", child.symbol, self.cell_name(child.start, child.end))
            }
        };
        listed(&way.children.iter().map(fact).collect::<Vec<_>>(), "and")
    }
}

impl Way {
    /// `S -> NP VP (k = 1)`.
    pub(crate) fn backpointer(&self) -> String {
        let splits: Vec<String> = self.splits.iter().map(usize::to_string).collect();
        match splits.is_empty() {
            true => self.rule.clone(),
            false => format!("{} (k = {})", self.rule, splits.join(", ")),
        }
    }
}

impl Cell {
    /// Each symbol, and whether it is known to be on a complete parse.
    pub(crate) fn marked(&self) -> Vec<(&str, bool)> {
        let in_parse = |entry: &&Entry| entry.in_parse;
        let marked: foldhash::HashSet<&String> =
            self.entries.iter().filter(in_parse).map(|entry| &entry.symbol).collect();
        self.symbols.iter().map(|symbol| (symbol.as_str(), marked.contains(symbol))).collect()
    }
}

impl Table {
    /// Every span in filling order, with its cell unless that is empty.
    pub(crate) fn spans(&self) -> impl Iterator<Item = (usize, usize, Option<&Cell>)> {
        let size = self.tokens.len();
        (1..=size).flat_map(move |length| {
            (0..=size - length)
                .map(move |start| (start, start + length, self.cell(start, start + length)))
        })
    }

    /// The rows of the pyramid or the triangle, top to bottom. Each begins with its heading.
    pub(crate) fn grid(&self, layout: Layout) -> Vec<Vec<Place<'_>>> {
        let size = self.tokens.len();
        require_room("the table's grid", (size + 2).pow(2) * size_of::<Place<'_>>());
        let row = |heading: Place<'static>, place: &dyn Fn(usize) -> Option<(usize, usize)>| {
            checkpoint();
            let places = (0..size).map(|column| match place(column) {
                Some((start, end)) => Place::Span(self.cell(start, end)),
                None => Place::Blank,
            });
            std::iter::once(heading).chain(places).collect::<Vec<_>>()
        };
        let headings = |text: &dyn Fn(usize) -> String| {
            let headings = (0..size).map(|column| Place::Heading(text(column)));
            std::iter::once(Place::Blank).chain(headings).collect::<Vec<_>>()
        };
        let number = |number: usize| Place::Heading(number.to_string());
        let words = headings(&|column| self.tokens[column].clone());
        if layout == Layout::Triangle {
            let rows = (0..size).map(|start| {
                row(number(start), &|column| (start <= column).then_some((start, column + 1)))
            });
            return [words, headings(&|column| (column + 1).to_string())]
                .into_iter()
                .chain(rows)
                .collect();
        }
        let rows = (1..=size).rev().map(|length| {
            row(number(length), &|start| {
                (start + length <= size).then_some((start, start + length))
            })
        });
        rows.chain([words]).collect()
    }

    /// What the top cell says of the sentence.
    pub(crate) fn verdict(&self, layout: Layout) -> String {
        let size = self.tokens.len();
        let (top, name) = (self.cell(0, size), layout.cell_name(0, size));
        let is_there = |start: &&String| top.is_some_and(|top| top.symbols.contains(start));
        let there: Vec<String> = self.starts.iter().filter(is_there).cloned().collect();
        let starts = listed(&self.starts, "or");
        match (self.is_accepted, size) {
            (true, 0) => format!("Accepted: the sentence is empty, and {starts} can be."),
            (false, 0) => format!("Rejected: the sentence is empty, and {starts} cannot be."),
            (true, _) if there.is_empty() => format!("Accepted: {starts} covers {name}."),
            (true, _) => format!("Accepted: {name} holds {}.", listed(&there, "and")),
            (false, _) => format!("Rejected: {name} does not hold {starts}."),
        }
    }
}
