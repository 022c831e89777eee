//! Between two columns: which edges become active, and which items may start.
//!
//! An item may start at a position if the next word can begin it, and if it can begin something
//! that the words before are waiting for.

use super::{ActiveEdge, Chart, NO_SLOT, Slot, has_bit, row_width};
use crate::grammar::Symbol;
use crate::parser::compile::{Item, ItemKind};

impl Chart<'_> {
    #[inline]
    pub(super) fn is_allowed(&self, slot: Slot, position: u32) -> bool {
        has_bit(&self.allowed, slot.index() * self.width, position)
    }

    /// Sets up what waits at a position and what may start there. Without `looks_ahead`, that is
    /// whatever word comes next.
    pub(super) fn prepare(&mut self, position: u32, looks_ahead: bool) {
        let compiled = self.compiled;
        let mut pending: Vec<Item> = std::mem::take(&mut self.pending);
        if looks_ahead {
            self.mark_beginnings(position, &mut pending);
        }
        let can_begin = |chart: &Self, item: Item| {
            !looks_ahead || chart.marks[item as usize].begins_at == position + 1
        };

        if position == 0 {
            pending.extend(
                compiled
                    .grammar
                    .starts()
                    .iter()
                    .map(|start| start.0)
                    .filter(|&start| can_begin(self, start)),
            );
        }
        // Activate:  A → B C,  [B, i, k]  ⊢  [A → B • C, i, k],  if the next word can begin a C
        for member in 0..self.column(position).len() {
            let left = self.column(position)[member];
            let left_row = self.row(left, position);
            for production in compiled.binary_by_left.get(self.items[left]) {
                if !can_begin(self, production.right) {
                    continue;
                }
                let Some(parent) = self.slot_if_allowed(production.parent, position) else {
                    continue;
                };
                let starts = self.bits[left_row.index()..][..row_width(position)].iter();
                let allowed = &self.allowed[parent.index() * self.width..];
                let starts: u32 = starts
                    .zip(allowed)
                    .map(|(starts, allowed)| (starts & allowed).count_ones())
                    .sum();
                if starts == 0 {
                    continue;
                }
                let right = self.slot_for(production.right);
                let cell = self.cell_index(right, position);
                let previous =
                    std::mem::replace(&mut self.cells[cell].waiting, self.edges.len() as u32);
                let rule = production.rule;
                self.edges.push(ActiveEdge {
                    parent,
                    left,
                    right,
                    left_row,
                    split: position,
                    rule,
                    previous,
                    starts,
                });
                if previous == 0 {
                    pending.push(production.right);
                }
            }
        }

        // Predict:  something waits for an A at k,  A → B …  ⊢  a B may start at k
        while let Some(item) = pending.pop() {
            let slot = self.slot_for(item);
            if !self.is_allowed(slot, position) {
                self.allowed[slot.index() * self.width + position as usize / 64] |=
                    1 << (position % 64);
                for &corner in compiled.left_corners.get(item) {
                    if can_begin(self, corner) {
                        pending.push(corner);
                    }
                }
            }
        }
        self.pending = pending;
    }

    /// Marks all that the words at a position can begin.
    fn mark_beginnings(&mut self, position: u32, pending: &mut Vec<Item>) {
        let is_new = |chart: &mut Self, item: Item| {
            std::mem::replace(&mut chart.marks[item as usize].begins_at, position + 1)
                != position + 1
        };
        for index in self.sentence.matches_from(position) {
            pending.extend(self.items_of(index).filter(|&item| is_new(self, item)));
        }
        while let Some(item) = pending.pop() {
            for &parent in self.compiled.left_corner_of.get(item) {
                if is_new(self, parent) {
                    pending.push(parent);
                }
            }
        }
    }

    /// The item's slot, with its allowed starts before `end` up to date, unless it has none yet.
    #[inline]
    pub(super) fn slot_if_allowed(&mut self, item: Item, end: u32) -> Option<Slot> {
        let slot = self.slot(item);
        if slot != NO_SLOT && self.allowed_until[slot] >= end {
            Some(slot)
        } else if !self.is_filtered {
            Some(self.slot_for(item))
        } else {
            self.allow_as_owners(item, end)
        }
    }

    /// A partial item may start wherever a category that uses it may.
    fn allow_as_owners(&mut self, item: Item, end: u32) -> Option<Slot> {
        let mut found = None;
        for &owner in self.compiled.owners.get(item) {
            let owner = self.slot(owner).index();
            if owner != 0 {
                let slot = self.slot_for(item).index();
                for index in 0..row_width(end) {
                    self.allowed[slot * self.width + index] |=
                        self.allowed[owner * self.width + index];
                }
                self.allowed_until[slot] = end;
                found = Some(Slot(slot as u32));
            }
        }
        found
    }

    /// How many tokens begin some sentence of the grammar, whether they are one already, and every
    /// category and word that could begin after them. The chart must be filtered.
    pub(in crate::parser) fn dead_end(mut self) -> (usize, bool, Vec<Symbol>) {
        let position =
            (1..=self.length()).rev().find(|&end| !self.column(end).is_empty()).unwrap_or(0);
        let is_sentence = self.compiled.grammar.starts().iter().any(|start| match position {
            0 => self.compiled.is_nullable[start.index()],
            _ => self.covers(self.slot(start.0), 0, position),
        });
        // Start the position afresh, this time without a look at the word that failed.
        for slot in 0..self.items.len() {
            self.allowed[slot * self.width + position as usize / 64] &= !(1 << (position % 64));
            self.cells[slot * self.positions + position as usize].waiting = 0;
        }
        self.prepare(position, false);
        let allowed =
            (1..self.items.len() as u32).map(Slot).filter(|&slot| self.is_allowed(slot, position));
        let mut expected: Vec<Symbol> = allowed
            .filter_map(|slot| match self.compiled.kinds[self.items[slot] as usize] {
                ItemKind::Category(category) => Some(category.into()),
                ItemKind::Word(word) => Some(word.into()),
                ItemKind::Partial(_) => None,
            })
            .collect();
        expected.sort_unstable();
        (position as usize, is_sentence, expected)
    }
}
