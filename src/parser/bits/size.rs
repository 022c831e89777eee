//! Whether a chart and its forest fit their memory, known before it is taken.
//!
//! Every refusal here rests on a count. Nothing is extrapolated.

use super::{ActiveEdge, Chart, Row, Slot, count_bits, has_bit, row_width};
use crate::forest::{BYTES_PER_NODE, Backpointer};
use crate::lists::Lists;
use crate::parser::{Extent, Refusal};
use crate::watch;

/// Indices are 32 bits wide, and one column may add many.
const MOST_ENTRIES: usize = u32::MAX as usize / 2;
/// A [`Band`] keeps the long spans that begin or end within so many tokens of the sentence's ends,
/// which leaves room for quotation marks and a final stop.
const MARGIN: u32 = 3;

/// Keeps a chart to the spans of at most so many tokens, and those at either end of the sentence.
/// Such a chart is quick to fill, and each of its trees is a tree of the whole chart.
#[derive(Clone, Copy)]
pub(super) struct Band(u32);

impl Band {
    /// Drops the starts that are too far before `end`.
    pub(super) fn narrow(self, starts: &mut [u64], end: u32, length: u32) {
        if end + MARGIN <= length {
            let too_far = MARGIN..end.saturating_sub(self.0);
            too_far.for_each(|start| starts[start as usize / 64] &= !(1 << (start % 64)));
        }
    }
}

fn forest_bytes(nodes: u64, backpointers: u64) -> u64 {
    match backpointers < MOST_ENTRIES as u64 {
        true => nodes * BYTES_PER_NODE as u64 + backpointers * size_of::<Backpointer>() as u64,
        false => u64::MAX,
    }
}

impl Chart<'_> {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
            + size_of_val(&self.edges[..])
            + size_of_val(&self.members[..])
            + 8 * (self.bits.len() + self.allowed.len() + self.fresh.len())
    }

    pub(super) fn fits(&self, limit: usize) -> bool {
        self.bytes() <= limit && self.bits.len().max(self.edges.len()) <= MOST_ENTRIES
    }

    /// For within a column, since the first can touch every item of the grammar.
    pub(super) fn require_room(&self) {
        if self.items.len().is_multiple_of(64) {
            watch::require_room("the sentence's chart", self.bytes());
        }
    }

    /// Whether the backpointers so far would pass the limit, if the root reached them all.
    pub(super) fn outgrows(&self, limit: usize) -> bool {
        forest_bytes(0, self.backpointers) > limit as u64
    }

    /// Refuses a long sentence early, if a part of its forest is too large already. The part is
    /// that of ever wider bands, while those are far quicker than the rest of the chart.
    pub(super) fn refuse_by_bands(&self, filled: u32, limit: usize) -> Result<(), Refusal> {
        let widths = std::iter::successors(Some(filled / 8 + 4), |width| Some(width * 3 / 2));
        for width in widths.take_while(|width| 5 * width < self.length()) {
            let mut part = Self::new(self.compiled, self.sentence, true);
            let room = limit.saturating_sub(self.bytes());
            if part.fill_columns(Some(Band(width)), room, &mut |_, _| Ok(())).is_err() {
                break;
            }
            if part.is_accepted() && !part.forest_fits(&part.by_parent(), Extent::Sentence, limit) {
                return Err(Refusal::ForestTooLarge { limit });
            }
        }
        Ok(())
    }

    /// For each slot, the active edges that build it, in order of their splits.
    pub(super) fn by_parent(&self) -> Lists<ActiveEdge> {
        Lists::new(self.items.len(), self.edges[1..].iter().map(|&edge| (edge.parent.0, edge)))
    }

    pub(super) fn forest_fits(
        &self,
        by_parent: &Lists<ActiveEdge>,
        extent: Extent,
        max_memory: usize,
    ) -> bool {
        // Tracing back takes a second copy of the edges, and an index of the cells.
        let taken = self.bytes() + size_of_val(&self.edges[..]) + size_of_val(&self.cells[..]) / 2;
        let room = max_memory.saturating_sub(taken) as u64;
        let items = count_bits(&self.bits);
        let units = |&item| self.compiled.units_by_parent.get(item).len() as u64;
        let most_units = self.items.iter().map(units).max().unwrap_or(0);
        forest_bytes(items, self.backpointers + items * (1 + most_units)) <= room
            || self.reached_fits(by_parent, extent, room)
    }

    /// Counts the nodes and backpointers that the forest would have, 64 starts at a time. These are
    /// the inference rules backwards: if `[A, i, j]` is reached, so are the children that build it.
    fn reached_fits(&self, by_parent: &Lists<ActiveEdge>, extent: Extent, room: u64) -> bool {
        let (mut reached, mut counted) = (vec![0u64; self.bits.len()], vec![0u64; self.bits.len()]);
        for root in self.roots() {
            reached[self.row(self.slot(root), self.length()).index()] |= 1;
        }
        for (_, slot, end) in self.category_rows().filter(|_| extent == Extent::Table) {
            let row = self.row(slot, end).index();
            reached[row..][..row_width(end)].copy_from_slice(self.starts(slot, end));
        }
        let (mut nodes, mut backpointers, mut fresh) = (0, 0, Vec::new());
        for end in (1..=self.length()).rev() {
            watch::progress("measuring the forest", (self.length() - end) as usize, self.positions);
            let mut pending: Vec<Slot> = self.column(end).to_vec();
            while let Some(slot) = pending.pop() {
                let row = self.row(slot, end).index();
                fresh.clear();
                for at in row..row + row_width(end) {
                    fresh.push(reached[at] & !std::mem::replace(&mut counted[at], reached[at]));
                }
                if fresh.iter().all(|&word| word == 0) {
                    continue;
                }
                nodes += count_bits(&fresh);
                // Marks the fresh starts that a child shares, and counts them.
                let share = |reached: &mut [u64], child: Row, width: usize| {
                    let shared = (child.index()..).zip(&fresh[..width]).map(|(at, fresh)| {
                        reached[at] |= self.bits[at] & fresh;
                        u64::from((self.bits[at] & fresh).count_ones())
                    });
                    shared.sum::<u64>()
                };
                for step in self.compiled.units_by_parent.get(self.items[slot]) {
                    let child = self.slot(step.child());
                    let shared = share(&mut reached, self.row(child, end), row_width(end));
                    backpointers += shared;
                    pending.extend((shared > 0).then_some(child));
                }
                for edge in by_parent.get(slot.0).iter().take_while(|edge| edge.split < end) {
                    let (right_row, split) = (self.row(edge.right, end).index(), edge.split);
                    if has_bit(&self.bits, right_row, split) {
                        let shared = share(&mut reached, edge.left_row, row_width(split));
                        backpointers += shared;
                        if shared > 0 && !has_bit(&reached, right_row, split) {
                            reached[right_row + split as usize / 64] |= 1 << (split % 64);
                            pending.push(edge.right);
                        }
                    }
                }
                if forest_bytes(nodes, backpointers) > room {
                    return false;
                }
            }
        }
        true
    }
}
