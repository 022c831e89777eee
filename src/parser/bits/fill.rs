//! Filling the chart.

use super::{Chart, Row, Slot, Waiting, positions_in, row_width};
use crate::parser::Refusal;
use crate::parser::compile::{Compiled, Item};
use crate::tokenize::Sentence;

/// What a chart is filled for.
#[derive(Clone, Copy)]
pub(in crate::parser) struct Goal {
    /// Whether to leave out what cannot follow the words before it.
    pub(in crate::parser) is_filtered: bool,
    pub(in crate::parser) needs_forest: bool,
    /// Give up as crowded past this many backpointers for each cell, after a first allowance.
    pub(in crate::parser) crowding: Option<(u64, u64)>,
    pub(in crate::parser) max_memory: usize,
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
        goal: Goal,
    ) -> Result<Self, Stop> {
        let mut chart = Self::new(compiled, sentence, goal.is_filtered);
        // The matches that are allowed at their start and not yet at their end.
        let mut open: Vec<usize> = Vec::new();
        let mut starts = vec![0; chart.width];
        let mut backpointers_so_far = Vec::with_capacity(chart.positions);
        for end in 1..=chart.length() {
            chart.prepare(end - 1, true);
            if goal.crowding.is_some_and(|crowding| chart.is_crowded(end - 1, crowding)) {
                return Err(Stop::Crowded);
            }
            open.extend(sentence.matches_from(end - 1).filter(|&index| chart.is_wanted(index)));
            if open.is_empty() && goal.is_filtered {
                break;
            }
            for index in open.extract_if(.., |&mut index| sentence.matches[index].end == end) {
                let found = &sentence.matches[index];
                let starts = &mut starts[..=found.start as usize / 64];
                starts.fill(0);
                starts[found.start as usize / 64] = 1 << (found.start % 64);
                for item in chart.items_of(index) {
                    chart.add_to_item(item, end, starts);
                }
            }
            chart.close_column(end, &mut starts[..row_width(end)]);
            backpointers_so_far.push(chart.backpointers);
            chart.check_size(&backpointers_so_far, goal).map_err(Stop::Refused)?;
        }
        Ok(chart)
    }

    /// The items that a match is by itself.
    pub(super) fn items_of(&self, index: usize) -> impl Iterator<Item = Item> + use<'p> {
        self.compiled.items_of(self.sentence, &self.sentence.matches[index])
    }

    fn is_wanted(&self, index: usize) -> bool {
        let start = self.sentence.matches[index].start;
        !self.is_filtered
            || self.items_of(index).any(|item| self.is_allowed(self.slot(item), start))
    }

    /// Follows up every fresh start in the column until there is none.
    fn close_column(&mut self, end: u32, starts: &mut [u64]) {
        while let Some(slot) = self.agenda.pop() {
            self.is_on_agenda[slot as usize] = false;
            for (start, fresh) in
                starts.iter_mut().zip(&mut self.fresh[slot as usize * self.width..])
            {
                *start = std::mem::take(fresh);
            }
            for &parent in self.compiled.unit_parents.get(self.items[slot as usize]) {
                self.add_to_item(parent, end, starts);
            }
            for (index, &word) in starts.iter().enumerate() {
                for split in positions_in(index, word) {
                    let mut next = self.cells[self.cell_index(slot, split)].waiting;
                    while next != 0 {
                        let Waiting { parent, left_row, previous, starts, .. } =
                            self.waiting[next as usize];
                        for index in 0..row_width(split) {
                            self.add(parent, end, index, self.bits[left_row as usize + index]);
                        }
                        self.backpointers += u64::from(starts);
                        self.meetings += 1;
                        next = previous;
                    }
                }
            }
        }
        self.column_ends.push(self.members.len());
    }

    #[inline]
    fn add_to_item(&mut self, item: Item, end: u32, starts: &[u64]) {
        if let Some(slot) = self.slot_if_allowed(item, end) {
            starts.iter().enumerate().for_each(|(index, &word)| self.add(slot, end, index, word));
        }
    }

    /// Adds word number `index` of a set of starts to a slot's row in the current column.
    #[inline(always)]
    fn add(&mut self, slot: Slot, end: u32, index: usize, starts: u64) {
        let place = slot as usize * self.width + index;
        let mut row = self.row(slot, end);
        let new = starts & self.allowed[place] & !self.bits[row as usize + index];
        if new == 0 {
            return;
        }
        if row == 0 {
            row = self.new_row(slot, end);
        }
        self.bits[row as usize + index] |= new;
        self.fresh[place] |= new;
        if !std::mem::replace(&mut self.is_on_agenda[slot as usize], true) {
            self.agenda.push(slot);
        }
    }

    fn new_row(&mut self, slot: Slot, end: u32) -> Row {
        let (row, cell) = (self.bits.len() as Row, self.cell_index(slot, end));
        self.bits.resize(self.bits.len() + row_width(end), 0);
        self.cells[cell].row = row;
        self.members.push(slot);
        row
    }

    fn is_crowded(&self, end: u32, (per_cell, allowance): (u64, u64)) -> bool {
        let cells = u64::from(end) * u64::from(end + 1) / 2;
        self.backpointers + self.waiting.len() as u64 > allowance + per_cell * cells
    }
}
