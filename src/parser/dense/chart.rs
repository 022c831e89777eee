//! The dense chart's memory. Its positions are those of the sentence as mirrored, if it is.

use std::ops::{Index, IndexMut, Range};

use super::semiring::Semiring;
use super::task::bits;
use crate::parser::compile::Item;

/// The value of each item over each span.
#[derive(Debug)]
pub(super) struct Chart<V: Semiring> {
    pub(super) items: usize,
    /// The rows, column after column. The first is all zeros, for every item that has none.
    pub(super) vectors: Vec<V>,
    /// By column and item, where its row begins.
    pub(super) rows: Vec<u32>,
    /// By column, the productions of phrase cells whose left child has a row there, as a set.
    pub(super) left_ready: Vec<u64>,
    /// A stored sum over `i..j` is the true one divided by `exp(log_scales[j] - log_scales[i])`.
    /// That factor is the product of its children's, so the loops need not know of it.
    pub(super) log_scales: Vec<f64>,
    /// For each masked cell, the values of all its layers.
    pub(super) layers: Vec<Vec<V::Value>>,
    /// Whether a value is so small that a product may have underflowed.
    pub(super) has_tiny: bool,
    pub(super) column: Column<V>,
}

impl<V: Semiring> Default for Chart<V> {
    fn default() -> Self {
        Self {
            items: 0,
            vectors: Vec::new(),
            rows: Vec::new(),
            left_ready: Vec::new(),
            log_scales: Vec::new(),
            layers: Vec::new(),
            has_tiny: false,
            column: Column { vectors: Vec::new(), items: 0, has_row: Vec::new() },
        }
    }
}

impl<V: Semiring> Chart<V> {
    /// Past this, a row's place might not fit its `u32`.
    pub(super) const MOST_BYTES: usize = (u32::MAX as usize / 2).saturating_mul(size_of::<V>());

    /// Where each item's row in a column begins.
    #[inline(always)]
    pub(super) fn rows(&self, end: usize) -> &[u32] {
        &self.rows[end * self.items..][..self.items]
    }

    /// The index of the vector that has an item's value over a span.
    #[inline(always)]
    pub(super) fn place(&self, item: Item, start: u32, end: u32) -> usize {
        self.rows[end as usize * self.items + item as usize] as usize + start as usize / V::LANES
    }

    #[inline(always)]
    pub(super) fn get(&self, item: Item, start: u32, end: u32) -> V::Value {
        self.vectors[self.place(item, start, end)].lanes()[start as usize % V::LANES]
    }

    /// Visits each of some starts at which a row has a value. `lanes` says, as bits, at which of a
    /// vector's lanes to look.
    #[inline(always)]
    pub(super) fn for_each_value(
        &self,
        row: usize,
        starts: Range<usize>,
        lanes: impl Fn(usize) -> u16,
        mut visit: impl FnMut(u32, V::Value),
    ) {
        for index in starts.start / V::LANES..starts.end.div_ceil(V::LANES) {
            let first = index * V::LANES;
            let below = |end: usize| (1u64 << end.saturating_sub(first).min(V::LANES)) - 1;
            for lane in
                bits(u64::from(lanes(row + index)) & below(starts.end) & !below(starts.start))
            {
                let value = self.vectors[row + index].lanes()[lane];
                if value > V::ZERO {
                    visit((first + lane) as u32, value);
                }
            }
        }
    }

    /// The value of a word over a span, from the logarithm of its weight.
    pub(super) fn scaled(&self, log_weight: f64, start: u32, end: u32) -> V::Value {
        V::from_log(log_weight - (self.log_scales[end as usize] - self.log_scales[start as usize]))
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.vectors[..]) + size_of_val(&self.column.vectors[..])
    }
}

/// The column in hand, with a row for every item. Between columns it is all zeros.
///
/// The first vectors of all rows lie together, then the second ones, so that a cell is compact.
#[derive(Debug)]
pub(super) struct Column<V> {
    pub(super) vectors: Vec<V>,
    pub(super) items: usize,
    pub(super) has_row: Vec<bool>,
}

impl<V: Semiring> Column<V> {
    /// One of the vectors of an item's row.
    #[inline(always)]
    pub(super) fn vector(&mut self, item: Item, index: usize) -> &mut V {
        &mut self.vectors[index * self.items + item as usize]
    }

    #[inline(always)]
    pub(super) fn cell(&mut self, start: usize) -> Cell<'_, V> {
        let vectors = &mut self.vectors[start / V::LANES * self.items..][..self.items];
        Cell { vectors, lane: start % V::LANES }
    }
}

/// The values of all items over one span.
pub(super) struct Cell<'c, V> {
    vectors: &'c mut [V],
    lane: usize,
}

impl<V: Semiring> Index<usize> for Cell<'_, V> {
    type Output = V::Value;

    #[inline(always)]
    fn index(&self, item: usize) -> &V::Value {
        &self.vectors[item].lanes()[self.lane]
    }
}

impl<V: Semiring> IndexMut<usize> for Cell<'_, V> {
    #[inline(always)]
    fn index_mut(&mut self, item: usize) -> &mut V::Value {
        &mut self.vectors[item].lanes_mut()[self.lane]
    }
}
