//! Whether a forest fits its memory, known before any of it is built.

use super::{Chart, Slot, Waiting, has_bit, row_width};
use crate::forest::Backpointer;
use crate::lists::Lists;

/// A node with its count, scores and place in the order of components.
const BYTES_PER_NODE: u64 = 96;

impl Chart<'_> {
    /// `whole` asks about the forest of all items, not only of those that the root reaches.
    pub(super) fn forest_fits(
        &self,
        by_parent: &Lists<Waiting>,
        whole: bool,
        max_memory: usize,
    ) -> bool {
        let limit = max_memory.saturating_sub(self.bytes()) as u64;
        let bytes = |nodes: u64, backpointers: u64| {
            nodes * BYTES_PER_NODE + backpointers * size_of::<Backpointer>() as u64
        };
        let fits = |nodes, backpointers| {
            bytes(nodes, backpointers) <= limit && backpointers < u64::from(u32::MAX / 2)
        };
        let items: u64 = self.bits.iter().map(|word| u64::from(word.count_ones())).sum();
        if fits(items, self.backpointers + items) {
            return true;
        }
        if whole {
            return false;
        }

        // Mark what the root reaches, 64 starts at a time, counting on the way.
        let (mut reached, mut counted) = (vec![0u64; self.bits.len()], vec![0u64; self.bits.len()]);
        for root in self.roots() {
            reached[self.row(self.slot(root), self.length()) as usize] |= 1;
        }
        let (mut nodes, mut backpointers) = (0, 0);
        for end in (1..=self.length()).rev() {
            let mut pending: Vec<Slot> = self.column(end).to_vec();
            while let Some(slot) = pending.pop() {
                let row = self.row(slot, end) as usize;
                let words = row..row + row_width(end);
                let fresh: Vec<u64> = words
                    .map(|at| reached[at] & !std::mem::replace(&mut counted[at], reached[at]))
                    .collect();
                if fresh.iter().all(|&word| word == 0) {
                    continue;
                }
                nodes += fresh.iter().map(|word| u64::from(word.count_ones())).sum::<u64>();
                let share = |reached: &mut [u64], child_row: u32, width: usize| {
                    let shared = (child_row as usize..).zip(&fresh[..width]).map(|(at, fresh)| {
                        reached[at] |= self.bits[at] & fresh;
                        u64::from((self.bits[at] & fresh).count_ones())
                    });
                    shared.sum::<u64>()
                };
                for step in self.compiled.units_by_parent.get(self.items[slot as usize]) {
                    let child = self.slot(step.child());
                    let shared = share(&mut reached, self.row(child, end), row_width(end));
                    backpointers += shared;
                    pending.extend((shared > 0).then_some(child));
                }
                for waiting in by_parent.get(slot).iter().take_while(|waiting| waiting.split < end)
                {
                    let (right_row, split) = (self.row(waiting.right, end), waiting.split);
                    if has_bit(&self.bits, right_row, split) {
                        let shared = share(&mut reached, waiting.left_row, row_width(split));
                        backpointers += shared;
                        if shared > 0 && !has_bit(&reached, right_row, split) {
                            reached[(right_row + split / 64) as usize] |= 1 << (split % 64);
                            pending.push(waiting.right);
                        }
                    }
                }
                if !fits(nodes, backpointers) {
                    return false;
                }
            }
        }
        true
    }
}
