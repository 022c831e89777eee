//! The CYK table, as a course fills it in.

mod latex;
mod layout;
mod spreadsheet;
mod text;

use serde::Serialize;

pub(crate) use layout::Place;
pub use layout::{Layout, TableStyle};

use super::ways::{FlatWay, Ways};
use crate::forest::{Forest, NodeId};
use crate::parser::{Extent, Parser, Refusal};
use crate::tokenize::Sentence;
use crate::{Setting, watch};

/// A short `String`, with what its allocation takes.
const BYTES_PER_NAME: usize = size_of::<String>() + 40;

/// How much a [`Table`] says of each symbol. Each level costs more than the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Detail {
    /// The symbols alone, for which no forest is built.
    #[default]
    Symbols,
    /// Also whether each is on a complete parse.
    Marks,
    /// Also its backpointers.
    Ways,
}

/// Options for [`Table::new`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableOptions {
    /// How much is said of each symbol.
    pub detail: Detail,
    /// The most ways kept for one entry: 8 by default, and at least 1.
    pub max_ways: usize,
    /// The most symbols in all, counting the children of ways: 4 million by default.
    pub max_symbols: usize,
}

impl Default for TableOptions {
    fn default() -> Self {
        Self { detail: Detail::Symbols, max_ways: 8, max_symbols: 4_000_000 }
    }
}

/// Why there is no table.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// The sentence is past one of the parser's limits.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// The table is past [`TableOptions::max_symbols`].
    #[error(
        "the table would hold more than {limit} symbols; raise the limit with {}",
        Setting("max_symbols")
    )]
    #[non_exhaustive]
    TooLarge {
        /// The limit.
        limit: usize,
    },
}

/// Every category over every span of a sentence, whether or not the sentence parses.
///
/// ```
/// use chartwood::explain::{Detail, Table, TableOptions};
/// use chartwood::{Grammar, Parser};
///
/// let grammar: Grammar = "S -> N V\nN -> 'snow'\nV -> 'snow' | 'falls'".parse()?;
/// let parser = Parser::new(&grammar)?;
/// let mut options = TableOptions::default();
/// options.detail = Detail::Ways;
/// let table = Table::new(&parser, &parser.tokenize("snow falls"), &options)?;
/// assert_eq!(table.cell(0, 1).unwrap().symbols, ["N", "V"]);
/// let way = &table.cell(0, 2).unwrap().entries[0].ways[0];
/// assert_eq!((way.rule.as_str(), &way.splits[..]), ("S -> N V", &[1][..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// The sentence's tokens. Positions are the fenceposts around them.
    pub tokens: Vec<String>,
    /// The cells that hold something, in filling order: shorter spans first, then left to right.
    pub cells: Vec<Cell>,
    /// Whether the sentence is in the language.
    #[serde(skip)]
    pub is_accepted: bool,
    /// The grammar's start symbols.
    #[serde(skip)]
    pub starts: Vec<String>,
}

/// The categories over one span.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cell {
    /// The position before its first token.
    pub start: usize,
    /// The position after its last token.
    pub end: usize,
    /// Their labels, in the grammar's order.
    pub symbols: Vec<String>,
    /// An entry for each symbol, except at [`Detail::Symbols`]. At [`Detail::Ways`] they are in
    /// filling order: the first way of each needs only entries before it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub entries: Vec<Entry>,
}

/// One symbol of a [`Cell`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// Its label.
    pub symbol: String,
    /// Whether some tree of the whole sentence has it.
    pub in_parse: bool,
    /// Its backpointers, at [`Detail::Ways`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ways: Vec<Way>,
    /// Whether ways were left out, past [`TableOptions::max_ways`].
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub has_more_ways: bool,
}

/// A backpointer: one reason for an [`Entry`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Way {
    /// The rule, as the grammar has it.
    pub rule: String,
    /// The positions between the children. In Chomsky normal form, that is the one split k.
    pub splits: Vec<usize>,
    /// Left to right.
    pub children: Vec<Child>,
}

/// A word or an entry that a [`Way`] uses. An empty constituent is in no cell.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Child {
    /// The category's label, or the word as typed.
    pub symbol: String,
    /// The position before its first token.
    pub start: usize,
    /// The position after its last token.
    pub end: usize,
    /// Whether it is a word.
    pub is_word: bool,
}

impl Table {
    /// Fills the table.
    pub fn new(
        parser: &Parser,
        sentence: &Sentence,
        options: &TableOptions,
    ) -> Result<Self, TableError> {
        parser.limited(|| Self::fill(parser, sentence, options))?
    }

    fn fill(
        parser: &Parser,
        sentence: &Sentence,
        options: &TableOptions,
    ) -> Result<Self, TableError> {
        let grammar = parser.grammar();
        let mut found = parser.constituents(sentence)?;
        let length = sentence.tokens().len() as u32;
        let is_accepted = match length {
            0 => parser.recognize(sentence)?,
            // A start symbol over the whole sentence may still have a gap, or the wrong features.
            _ if grammar.has_features() => parser.recognize(sentence)?,
            _ => found
                .iter()
                .any(|one| (one.1, one.2) == (0, length) && grammar.starts().contains(&one.0)),
        };
        let mut room = Room { left: options.max_symbols, limit: options.max_symbols, bytes: 0 };
        room.take(found.len(), size_of_val(&found[..]))?;
        found.sort_unstable_by_key(|&(category, start, end)| (end - start, start, category));
        let cells = found.chunk_by(|a, b| (a.1, a.2) == (b.1, b.2)).filter_map(|cell| {
            // Several categories of an induced grammar share a label.
            let labels: indexmap::IndexSet<&str, foldhash::fast::RandomState> =
                cell.iter().filter_map(|one| grammar.label(one.0)).collect();
            room.take_bytes(size_of::<Cell>() + labels.len() * BYTES_PER_NAME);
            // `collect` would leave room for four, and most cells have one.
            let mut symbols = Vec::with_capacity(labels.len());
            symbols.extend(labels.into_iter().map(str::to_owned));
            (!symbols.is_empty()).then(|| Cell {
                start: cell[0].1 as usize,
                end: cell[0].2 as usize,
                symbols,
                entries: Vec::new(),
            })
        });
        let mut table = Self {
            tokens: sentence.tokens().iter().map(|token| token.text.clone()).collect(),
            cells: cells.collect(),
            is_accepted,
            starts: grammar.starts().iter().map(|&start| grammar.name(start).to_owned()).collect(),
        };
        match options.detail {
            Detail::Symbols => {}
            Detail::Marks => table.add_entries(&parser.forest(sentence)?, None, &mut room)?,
            Detail::Ways => {
                let forest = parser.forest_of(sentence, Extent::Table)?;
                table.add_entries(&forest, Some(options.max_ways.max(1)), &mut room)?;
            }
        }
        watch::hold("the table", room.bytes);
        Ok(table)
    }

    /// The cell over a span, unless it is empty.
    pub fn cell(&self, start: usize, end: usize) -> Option<&Cell> {
        let key = (end.checked_sub(start)?, start);
        let index =
            self.cells.binary_search_by_key(&key, |cell| (cell.end - cell.start, cell.start));
        index.ok().map(|index| &self.cells[index])
    }

    /// With `max_ways`, the entries get their ways.
    fn add_entries(
        &mut self,
        forest: &Forest,
        max_ways: Option<usize>,
        room: &mut Room,
    ) -> Result<(), TableError> {
        let symbols: usize = self.cells.iter().map(|cell| cell.symbols.len()).sum();
        room.take_bytes(symbols * (size_of::<Entry>() + BYTES_PER_NAME));
        watch::require_room("the table", room.bytes + forest.bytes());
        let in_parse = forest.reached_from_root();
        let ways = max_ways.is_some().then(|| Ways::new(forest));
        let depth = |node: NodeId| ways.as_ref().map_or(0, |ways| ways.depth(node));
        let key = |node: NodeId| (forest.span(node), forest.label(node));
        let mut nodes: Vec<NodeId> =
            forest.ids().filter(|&node| forest.label(node).is_some()).collect();
        nodes.sort_unstable_by_key(|&node| (key(node), depth(node), node));

        for cell in &mut self.cells {
            watch::checkpoint();
            let mut entries = Vec::new();
            for symbol in &cell.symbols {
                let wanted = ((cell.start as u32, cell.end as u32), Some(symbol.as_str()));
                let rest = &nodes[nodes.partition_point(|&node| key(node) < wanted)..];
                let alike = &rest[..rest.partition_point(|&node| key(node) == wanted)];
                let mut entry = Entry {
                    symbol: symbol.clone(),
                    in_parse: alike.iter().any(|&node| in_parse[node]),
                    ways: Vec::new(),
                    has_more_ways: false,
                };
                if let (Some(ways), Some(most)) = (&ways, max_ways) {
                    let mut all = alike.iter().flat_map(|&node| ways.of(node));
                    for way in all.by_ref().take(most) {
                        let children = way.children.len() * (size_of::<Child>() + BYTES_PER_NAME);
                        room.take(way.children.len().max(1), 2 * size_of::<Way>() + children)?;
                        entry.ways.push(Way::new(forest, &way));
                    }
                    entry.ways.shrink_to_fit();
                    entry.has_more_ways = all.next().is_some();
                }
                entries.push((alike.first().map(|&node| depth(node)), entry));
            }
            entries.sort_by_key(|(depth, _)| *depth);
            cell.entries = entries.into_iter().map(|(_, entry)| entry).collect();
            cell.entries.shrink_to_fit();
        }
        Ok(())
    }
}

/// How many more symbols a table may hold, and how much memory it has taken.
struct Room {
    left: usize,
    limit: usize,
    bytes: usize,
}

impl Room {
    fn take_bytes(&mut self, bytes: usize) {
        self.bytes += bytes;
        watch::checkpoint();
        watch::require_room("the table", self.bytes);
    }

    fn take(&mut self, symbols: usize, bytes: usize) -> Result<(), TableError> {
        self.left =
            self.left.checked_sub(symbols).ok_or(TableError::TooLarge { limit: self.limit })?;
        self.take_bytes(bytes);
        Ok(())
    }
}

impl Way {
    fn new(forest: &Forest, way: &FlatWay) -> Self {
        let child = |&node: &NodeId| {
            let ((start, end), label) = (forest.span(node), forest.label(node));
            Child {
                symbol: label.map_or_else(|| forest.context().words(start, end), str::to_owned),
                start: start as usize,
                end: end as usize,
                is_word: label.is_none(),
            }
        };
        let children: Vec<Child> = way.children.iter().map(child).collect();
        Self {
            rule: forest.context().rule_text(way.rule).unwrap_or_default(),
            splits: children.iter().skip(1).map(|child| child.start).collect(),
            children,
        }
    }
}
