//! Filling the chart.

use super::size::Band;
use super::{ActiveEdge, Chart, EMPTY_ROW, Row, Slot, positions_in, row_width};
use crate::parser::Refusal;
use crate::parser::compile::{Compiled, Item};
use crate::tokenize::Sentence;
use crate::watch;

/// With more backpointers than this in an average cell, the dense chart beats the forest.
const CROWDED_CELL: u64 = 32;

/// What a chart is filled for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::parser) enum Purpose {
    /// Whether the sentence parses, and if not, how far it gets.
    Recognition,
    /// The sentence's forest.
    Forest,
    /// The same, unless the chart turns out [`Stop::Crowded`].
    SparseForest,
    /// Every constituent, also those that the words before them cannot use.
    Table,
}

pub(in crate::parser) enum Stop {
    Refused(Refusal),
    /// The cells are so full that the dense chart will be quicker.
    Crowded,
}

impl<'p> Chart<'p> {
    pub(in crate::parser) fn fill(
        compiled: &'p Compiled,
        sentence: &'p Sentence,
        purpose: Purpose,
        max_memory: usize,
    ) -> Result<Self, Stop> {
        let mut chart = Self::new(compiled, sentence, purpose != Purpose::Table);
        let mut may_refuse_early = purpose == Purpose::Forest;
        chart.fill_columns(None, max_memory, &mut |chart, end| {
            if purpose == Purpose::SparseForest && chart.is_crowded(end) {
                return Err(Stop::Crowded);
            }
            if may_refuse_early && chart.outgrows(max_memory) {
                may_refuse_early = false;
                chart.refuse_by_bands(end, max_memory).map_err(Stop::Refused)?;
            }
            Ok(())
        })?;
        Ok(chart)
    }

    /// Fills the columns from left to right. Before each, `check` gets the last complete one.
    pub(super) fn fill_columns(
        &mut self,
        band: Option<Band>,
        limit: usize,
        check: &mut dyn FnMut(&Self, u32) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (sentence, too_large) = (self.sentence, Refusal::ChartTooLarge { limit });
        // The words that have begun and not yet ended, since one can cover several tokens.
        let mut open: Vec<usize> = Vec::new();
        let mut starts = vec![0; self.width];
        let fill = || {
            for end in 1..=self.length() {
                watch::progress("filling the chart", end as usize - 1, self.positions - 1);
                self.prepare(end - 1, true);
                check(self, end - 1)?;
                open.extend(sentence.matches_from(end - 1).filter(|&index| self.is_wanted(index)));
                if open.is_empty() && self.is_filtered {
                    break;
                }
                // Scan:  A → word, and the word lies from i to j  ⊢  [A, i, j]
                for index in open.extract_if(.., |&mut index| sentence.matches[index].end == end) {
                    let start = sentence.matches[index].start;
                    let (word, bit) = (start as usize / 64, 1 << (start % 64));
                    self.items_of(index).for_each(|item| self.add_to_item(item, end, word, bit));
                }
                self.close_column(end, band, &mut starts[..row_width(end)]);
                if !self.fits(limit) {
                    return Err(Stop::Refused(too_large.clone()));
                }
            }
            Ok(())
        };
        watch::limited(None, limit, fill).unwrap_or(Err(Stop::Refused(too_large.clone())))
    }

    /// The chart items that a matched word starts as: the word, and each of its categories.
    pub(super) fn items_of(&self, index: usize) -> impl Iterator<Item = Item> + use<'p> {
        self.compiled.items_of(self.sentence, &self.sentence.matches[index])
    }

    fn is_wanted(&self, index: usize) -> bool {
        let start = self.sentence.matches[index].start;
        !self.is_filtered
            || self.items_of(index).any(|item| self.is_allowed(self.slot(item), start))
    }

    /// Applies the inference rules to every fresh start in the column, until there is none.
    fn close_column(&mut self, end: u32, band: Option<Band>, starts: &mut [u64]) {
        while let Some(slot) = self.agenda.pop() {
            self.is_on_agenda[slot] = false;
            for (start, fresh) in
                starts.iter_mut().zip(&mut self.fresh[slot.index() * self.width..])
            {
                *start = std::mem::take(fresh);
            }
            if let Some(band) = band {
                band.narrow(starts, end, self.length());
            }
            if starts.len() > 1 {
                watch::checkpoint();
            }

            for (index, &word) in starts.iter().enumerate().filter(|(_, word)| **word != 0) {
                // Unit:  A → B,  [B, i, j]  ⊢  [A, i, j]
                for &parent in self.compiled.unit_parents.get(self.items[slot]) {
                    self.add_to_item(parent, end, index, word);
                }

                // Complete:  [A → B • C, i, k],  [C, k, j]  ⊢  [A, i, j],  for every i at once
                for split in positions_in(index, word) {
                    let mut next = self.cells[self.cell_index(slot, split)].waiting;
                    while next != 0 {
                        let ActiveEdge { parent, left_row, previous, starts, .. } =
                            self.edges[next as usize];
                        self.add_row(parent, end, left_row, row_width(split));
                        self.backpointers += u64::from(starts);
                        next = previous;
                    }
                }
            }
        }
        self.column_ends.push(self.members.len());
    }

    #[inline]
    fn add_to_item(&mut self, item: Item, end: u32, index: usize, starts: u64) {
        if let Some(slot) = self.slot_if_allowed(item, end) {
            self.add(slot, end, index, starts);
        }
    }

    /// Adds the first `words` of an earlier row to a slot's row in the current column.
    #[inline(always)]
    fn add_row(&mut self, slot: Slot, end: u32, from: Row, words: usize) {
        if words > 1 {
            // In a full chart most rows bring nothing new, which a loop without branches tells soonest.
            let known = &self.bits[self.row(slot, end).index()..][..words];
            let allowed = &self.allowed[slot.index() * self.width..][..words];
            let offered = self.bits[from.index()..][..words].iter().zip(allowed).zip(known);
            if offered.fold(0, |new, ((offered, allowed), known)| new | offered & allowed & !known)
                == 0
            {
                return;
            }
        }
        (0..words).for_each(|index| self.add(slot, end, index, self.bits[from.index() + index]));
    }

    /// Adds word number `index` of a set of starts to a slot's row in the current column.
    #[inline(always)]
    fn add(&mut self, slot: Slot, end: u32, index: usize, starts: u64) {
        let place = slot.index() * self.width + index;
        let mut row = self.row(slot, end);
        let new = starts & self.allowed[place] & !self.bits[row.index() + index];
        if new == 0 {
            return;
        }
        if row == EMPTY_ROW {
            row = self.new_row(slot, end);
        }
        self.bits[row.index() + index] |= new;
        self.fresh[place] |= new;
        if !std::mem::replace(&mut self.is_on_agenda[slot], true) {
            self.agenda.push(slot);
        }
    }

    fn new_row(&mut self, slot: Slot, end: u32) -> Row {
        let (row, cell) = (Row(self.bits.len() as u32), self.cell_index(slot, end));
        self.bits.resize(self.bits.len() + row_width(end), 0);
        self.cells[cell].row = row;
        self.members.push(slot);
        row
    }

    /// The allowance at the start is what the dense chart's tables cost to build.
    fn is_crowded(&self, end: u32) -> bool {
        let cells = u64::from(end) * u64::from(end + 1) / 2;
        let allowance = self.compiled.productions as u64 / 32;
        self.backpointers + self.edges.len() as u64 > allowance + CROWDED_CELL * cells
    }
}
