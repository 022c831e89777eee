//! CYK on bit vectors (after Schmid 2004), with left-corner filtering (Moore 2000).
//!
//! CYK has one inference rule. With a production `A → B C`, and a split `k`:
//!
//! ```text
//! [B, i, k]   [C, k, j]
//! ─────────────────────
//!       [A, i, j]
//! ```
//!
//! The chart is filled a column at a time, where column `j` holds what ends at position `j`. An
//! item's *row* in a column has a bit for each start `i`. Once column `k` is complete, each
//! production whose `B` ends there becomes an *active edge* `[A → B • C, k]`, which waits for its
//! `C`. When that is found from `k` to `j`, one OR hands 64 starts of `B` to `A`. So the work follows
//! what the chart holds, not the size of the grammar.

mod fill;
mod predict;
mod size;
mod trace;

use std::ops::{Index, IndexMut};

use super::compile::{Compiled, Item, ItemKind};
use crate::grammar::Category;
use crate::tokenize::Sentence;

pub(super) use fill::{Purpose, Stop};

/// An item's number among those that this sentence has touched, so that the chart has no room for
/// the rest of a large grammar.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Slot(u32);

/// The slot of every untouched item. It covers nothing, and may start nowhere.
const NO_SLOT: Slot = Slot(0);

impl Slot {
    fn index(self) -> usize {
        self.0 as usize
    }
}

impl<T> Index<Slot> for Vec<T> {
    type Output = T;

    fn index(&self, slot: Slot) -> &T {
        &self[slot.index()]
    }
}

impl<T> IndexMut<Slot> for Vec<T> {
    fn index_mut(&mut self, slot: Slot) -> &mut T {
        &mut self[slot.index()]
    }
}

/// Where a row begins in [`Chart::bits`].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Row(u32);

/// A row of zeros, for every item that is absent from a column.
const EMPTY_ROW: Row = Row(0);

impl Row {
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a slot has at one position.
#[derive(Clone, Copy, Default)]
struct Cell {
    /// Its starts, for the spans that end here.
    row: Row,
    /// The last active edge that waits here for it, as an index of [`Chart::edges`]; 0 for none.
    waiting: u32,
}

/// `[parent → left • right]`, where `left` ends at `split` and has the starts in `left_row`.
#[derive(Clone, Copy, Default)]
struct ActiveEdge {
    parent: Slot,
    left: Slot,
    right: Slot,
    left_row: Row,
    split: u32,
    rule: u32,
    /// The edge before it in the same [`Cell`].
    previous: u32,
    /// How many backpointers it gives each time that its right child is found.
    starts: u32,
}

/// What the chart notes for every item of the grammar.
#[derive(Clone, Copy, Default)]
struct Mark {
    slot: Slot,
    /// One more than the last position at which the next word could begin it.
    begins_at: u32,
}

pub(super) struct Chart<'p> {
    compiled: &'p Compiled,
    sentence: &'p Sentence,
    /// Positions in the sentence: one more than its tokens.
    positions: usize,
    /// Machine words in a set of positions.
    width: usize,
    /// Whether an item may start only where the words before it can use it.
    is_filtered: bool,
    marks: Vec<Mark>,
    /// Each slot's item.
    items: Vec<Item>,
    /// By slot and position.
    cells: Vec<Cell>,
    /// By slot, the positions at which the words before let it start.
    allowed: Vec<u64>,
    /// By slot, how many positions `allowed` covers. Only partial items lag behind.
    allowed_until: Vec<u32>,
    /// By slot, the starts in the current column to which no inference rule has been applied yet.
    fresh: Vec<u64>,
    is_on_agenda: Vec<bool>,
    /// The slots that have fresh starts.
    agenda: Vec<Slot>,
    /// The stack of the walks over left corners, kept for its allocation.
    pending: Vec<Item>,
    bits: Vec<u64>,
    edges: Vec<ActiveEdge>,
    /// The slots that have a row, column by column, and where each column ends.
    members: Vec<Slot>,
    column_ends: Vec<usize>,
    /// At least the number of binary backpointers in the chart.
    backpointers: u64,
}

#[inline]
fn has_bit(bits: &[u64], offset: usize, position: u32) -> bool {
    bits[offset + position as usize / 64] >> (position % 64) & 1 == 1
}

/// The positions of a word's bits, where it is word number `index` of its set.
fn positions_in(index: usize, word: u64) -> impl Iterator<Item = u32> {
    let rest = std::iter::successors((word != 0).then_some(word), |word| {
        Some(word & (word - 1)).filter(|&rest| rest != 0)
    });
    rest.map(move |word| index as u32 * 64 + word.trailing_zeros())
}

#[inline]
fn count_bits(words: &[u64]) -> u64 {
    words.iter().map(|word| u64::from(word.count_ones())).sum()
}

/// The machine words in a row of this column.
#[inline]
fn row_width(column: u32) -> usize {
    column.div_ceil(64) as usize
}

impl<'p> Chart<'p> {
    fn new(compiled: &'p Compiled, sentence: &'p Sentence, is_filtered: bool) -> Self {
        let positions = sentence.tokens().len() + 1;
        let width = positions.div_ceil(64);
        Self {
            compiled,
            sentence,
            positions,
            width,
            is_filtered,
            marks: vec![Mark::default(); compiled.kinds.len()],
            items: vec![0],
            cells: vec![Cell::default(); positions],
            allowed: vec![0; width],
            allowed_until: vec![0],
            fresh: vec![0; width],
            is_on_agenda: vec![false],
            agenda: Vec::new(),
            pending: Vec::new(),
            bits: vec![0; width],
            edges: vec![ActiveEdge::default()],
            members: Vec::new(),
            column_ends: vec![0],
            backpointers: 0,
        }
    }

    fn length(&self) -> u32 {
        self.positions as u32 - 1
    }

    #[inline]
    fn slot(&self, item: Item) -> Slot {
        self.marks[item as usize].slot
    }

    #[inline]
    fn slot_for(&mut self, item: Item) -> Slot {
        match self.slot(item) {
            NO_SLOT => self.new_slot(item),
            slot => slot,
        }
    }

    fn new_slot(&mut self, item: Item) -> Slot {
        self.require_room();
        let slot = Slot(self.items.len() as u32);
        self.marks[item as usize].slot = slot;
        self.items.push(item);
        self.cells.resize(self.cells.len() + self.positions, Cell::default());
        self.allowed.resize(self.allowed.len() + self.width, if self.is_filtered { 0 } else { !0 });
        let lags =
            self.is_filtered && matches!(self.compiled.kinds[item as usize], ItemKind::Partial(_));
        self.allowed_until.push(if lags { 0 } else { u32::MAX });
        self.fresh.resize(self.fresh.len() + self.width, 0);
        self.is_on_agenda.push(false);
        slot
    }

    #[inline]
    fn cell_index(&self, slot: Slot, position: u32) -> usize {
        slot.index() * self.positions + position as usize
    }

    #[inline]
    fn row(&self, slot: Slot, end: u32) -> Row {
        self.cells[self.cell_index(slot, end)].row
    }

    /// The starts of a slot in a column.
    #[inline]
    fn starts(&self, slot: Slot, end: u32) -> &[u64] {
        &self.bits[self.row(slot, end).index()..][..row_width(end)]
    }

    #[inline]
    fn covers(&self, slot: Slot, start: u32, end: u32) -> bool {
        has_bit(&self.bits, self.row(slot, end).index(), start)
    }

    /// The slots that have a row in a column. Those past a dead end are empty.
    #[inline]
    fn column(&self, end: u32) -> &[Slot] {
        match self.column_ends.get((end as usize).saturating_sub(1)..=end as usize) {
            Some(&[first, last]) => &self.members[first..last],
            _ => &[],
        }
    }

    /// The start symbols that cover the sentence.
    fn roots(&self) -> impl Iterator<Item = Item> {
        self.compiled.grammar.starts().iter().map(|start| start.0).filter(|&start| {
            match self.length() {
                0 => self.compiled.is_nullable[start as usize],
                length => self.covers(self.slot(start), 0, length),
            }
        })
    }

    pub(super) fn is_accepted(&self) -> bool {
        self.roots().next().is_some()
    }

    /// Each category that ends somewhere, with its slot and that end.
    fn category_rows(&self) -> impl Iterator<Item = (Category, Slot, u32)> {
        (1..=self.length()).flat_map(move |end| {
            self.column(end).iter().filter_map(move |&slot| {
                match self.compiled.kinds[self.items[slot] as usize] {
                    ItemKind::Category(category) => Some((category, slot, end)),
                    _ => None,
                }
            })
        })
    }

    /// Every category over one token or more, with its start and end.
    pub(super) fn constituents(&self) -> impl Iterator<Item = (Category, u32, u32)> {
        self.category_rows().flat_map(move |(category, slot, end)| {
            let words = self.starts(slot, end).iter().enumerate();
            let starts = words.flat_map(|(index, &word)| positions_in(index, word));
            starts.map(move |start| (category, start, end))
        })
    }

    /// How many [`Self::constituents`] there are.
    pub(super) fn constituent_count(&self) -> usize {
        self.category_rows().map(|(_, slot, end)| count_bits(self.starts(slot, end)) as usize).sum()
    }
}
