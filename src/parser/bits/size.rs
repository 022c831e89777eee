//! Whether a chart and its forest fit their memory, known before it is taken.

use super::{Chart, Goal, Slot, Waiting, has_bit, row_width};
use crate::forest::Backpointer;
use crate::lists::Lists;
use crate::parser::Refusal;

/// A node with its count, scores and place in the order of components.
const BYTES_PER_NODE: u64 = 96;

/// After this many meetings, which take some tenths of a second, the fill no longer goes on in the
/// hope that the root reaches less than half of the chart. Under treebank grammars it reaches 95%.
const PATIENCE: u64 = 8_000_000;

/// The total at column `length`, if running totals go on growing as they did over their second half.
fn extrapolate(totals: &[u64], length: usize) -> f64 {
    let (columns, half) = (totals.len(), totals.len().div_ceil(2));
    let (latest, earlier) = (totals[columns - 1] as f64, totals[half - 1] as f64);
    // CYK is cubic at worst. `min` also settles 0/0, where there is no growth to measure yet.
    let degree = (latest / earlier).log(columns as f64 / half as f64).min(3.0);
    latest * (length as f64 / columns as f64).powf(degree)
}

impl Chart<'_> {
    /// Refuses a half-filled chart by its trend. `backpointers` has a running total for each column.
    pub(super) fn check_size(&self, backpointers: &[u64], goal: Goal) -> Result<(), Refusal> {
        let (limit, bytes, length) = (goal.max_memory, self.bytes(), self.length() as usize);
        // Columns are alike, so a chart that is bound to pass the limit is known early.
        let expected = if bytes > limit / 16 { bytes / backpointers.len() * length } else { bytes };
        if expected > limit || self.bits.len().max(self.waiting.len()) > (u32::MAX / 2) as usize {
            return Err(Refusal::ChartTooLarge { limit });
        }
        if goal.needs_forest
            && self.meetings > PATIENCE
            && extrapolate(backpointers, length) / 2.0 > (limit / size_of::<Backpointer>()) as f64
        {
            return Err(Refusal::ForestTooLarge { limit });
        }
        Ok(())
    }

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

#[cfg(test)]
mod tests {
    use super::extrapolate;

    #[test]
    fn totals_are_extrapolated_at_their_own_degree_up_to_the_third() {
        for (degree, expected) in [(1, 110.0), (2, 12_100.0), (3, 1_331_000.0), (4, 14_641_000.0)] {
            let totals: Vec<u64> = (1..=11u64).map(|column| column.pow(degree)).collect();
            assert_eq!(extrapolate(&totals, 110).round(), expected, "degree {degree}");
        }
        assert_eq!(extrapolate(&[0], 110), 0.0);
        assert_eq!(extrapolate(&[5, 5], 110), 5.0);
    }
}
