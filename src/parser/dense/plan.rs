//! One sentence's work for the kernel, as flat lists.

use std::ops::{Range, RangeInclusive};

use super::extents::Extents;
use super::tables::Tables;
use crate::forest::Context;
use crate::parser::compile::{Compiled, Item};
use crate::tokenize::Sentence;

/// Rows are padded to a multiple of this.
pub(super) const LANE_STEP: usize = 8;
/// The most lanes that the kernel takes at once.
pub(super) const MOST_LANES: usize = 64;

/// An item's rows, which follow each other by rising length.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rows {
    /// Added to a length's entry in [`Plan::offsets`], with wrapping, it gives that row's place.
    pub(super) base: u32,
    pub(super) shortest: u32,
    pub(super) longest: u32,
}

impl Rows {
    const NONE: Self = Self { base: 0, shortest: 1, longest: 0 };

    pub(super) fn has(&self, length: u32) -> bool {
        (self.shortest <= length) & (length <= self.longest)
    }

    /// The lengths that `self` can have, where it and `right` make up `length`.
    #[inline(always)]
    pub(super) fn splits(&self, right: &Self, length: u32) -> RangeInclusive<u32> {
        self.shortest.max(length.saturating_sub(right.longest))
            ..=self.longest.min(length.saturating_sub(right.shortest))
    }
}

/// An item with rows, and the range of its terms.
pub(super) struct Parent {
    pub(super) rows: Rows,
    pub(super) terms: Range<u32>,
}

/// A production: the index of its pair in [`Plan::pairs`], and its score.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) pair: u32,
    pub(super) score: f32,
}

pub(super) struct UnitTerm {
    pub(super) parent: Rows,
    pub(super) child: Rows,
    pub(super) score: f32,
}

/// A word under one of its items.
pub(super) struct Seed {
    pub(super) rows: Rows,
    pub(super) start: u32,
    pub(super) length: u32,
    pub(super) score: f32,
}

pub(super) struct Plan {
    pub(super) length: u32,
    /// How many scores the chart takes.
    pub(super) size: usize,
    /// By span length, where its row lies among an item's.
    pub(super) offsets: Vec<u32>,
    /// By item.
    pub(super) rows: Vec<Rows>,
    pub(super) pairs: Vec<[Rows; 2]>,
    pub(super) parents: Vec<Parent>,
    pub(super) terms: Vec<Term>,
    /// Children first.
    pub(super) units: Vec<UnitTerm>,
    /// Where each run of `units` ends, and whether it is a cycle, to be repeated until it settles.
    pub(super) unit_runs: Vec<(usize, bool)>,
    /// By rising length.
    pub(super) seeds: Vec<Seed>,
}

impl Plan {
    pub(super) fn new(
        compiled: &Compiled,
        tables: &Tables,
        sentence: &Sentence,
        context: &Context,
    ) -> Self {
        let length = sentence.tokens().len();
        let extents = Extents::new(compiled, tables, sentence);
        let mut offsets = vec![0, 0];
        for lanes in (1..=length).rev() {
            offsets.push(offsets[offsets.len() - 1] + lanes.next_multiple_of(LANE_STEP));
        }
        let mut size = 0;
        let rows = extents.items.iter().map(|extent| {
            if !extent.is_somewhere() {
                return Rows::NONE;
            }
            let (first, end) =
                (offsets[extent.shortest as usize], offsets[extent.longest as usize + 1]);
            let base = (size as u32).wrapping_sub(first as u32);
            size += end - first;
            Rows { base, shortest: extent.shortest, longest: extent.longest }
        });
        let mut plan = Self {
            length: length as u32,
            rows: rows.collect(),
            // A right child's row is read from the middle, and so a little past its end.
            size: size + MOST_LANES,
            offsets: offsets.into_iter().map(|offset| offset as u32).collect(),
            pairs: Vec::new(),
            parents: Vec::new(),
            terms: Vec::new(),
            units: Vec::new(),
            unit_runs: Vec::new(),
            seeds: Vec::new(),
        };
        plan.add_binaries(compiled, tables, &extents);
        plan.add_units(tables);
        plan.add_seeds(compiled, sentence, context);
        plan
    }

    /// Where a row begins.
    #[inline(always)]
    pub(super) fn place(&self, rows: &Rows, length: u32) -> usize {
        rows.base.wrapping_add(self.offsets[length as usize]) as usize
    }

    fn rows_of(&self, item: Item) -> Option<Rows> {
        Some(self.rows[item as usize]).filter(|rows| rows.longest > 0)
    }

    fn add_binaries(&mut self, compiled: &Compiled, tables: &Tables, extents: &Extents) {
        let mut is_used = vec![false; tables.pairs.len()];
        for item in compiled.items() {
            let Some(rows) = self.rows_of(item) else { continue };
            let first = self.terms.len() as u32;
            for binary in tables.binaries.get(item) {
                let pair = binary.pair as usize;
                if extents.pairs[pair].meets(&extents.items[item as usize])
                    && tables.pairs[pair].iter().all(|&child| self.rows_of(child).is_some())
                {
                    is_used[pair] = true;
                    self.terms.push(Term { pair: binary.pair, score: binary.score });
                }
            }
            self.parents.push(Parent { rows, terms: first..self.terms.len() as u32 });
        }
        // Loops of the same length side by side end where the processor expects them to.
        self.parents.sort_by_key(|parent| (parent.rows.longest < self.length, parent.terms.len()));

        let children = |pair: usize| tables.pairs[pair].map(|child| self.rows[child as usize]);
        let mut used: Vec<usize> = (0..is_used.len()).filter(|&pair| is_used[pair]).collect();
        used.sort_by_key(|&pair| children(pair).map(|rows| rows.shortest == rows.longest));
        let mut numbers = vec![0; is_used.len()];
        used.iter().zip(0..).for_each(|(&pair, number)| numbers[pair] = number);
        self.pairs = used.into_iter().map(children).collect();
        self.terms.iter_mut().for_each(|term| term.pair = numbers[term.pair as usize]);
    }

    fn add_units(&mut self, tables: &Tables) {
        for component in tables.unit_order.iter() {
            let first = self.units.len();
            for unit in component.members.iter().flat_map(|&item| tables.units.get(item)) {
                if let (Some(parent), Some(child)) =
                    (self.rows_of(unit.step.production.parent), self.rows_of(unit.step.child()))
                {
                    self.units.push(UnitTerm { parent, child, score: unit.score });
                }
            }
            if self.units.len() > first {
                self.unit_runs.pop_if(|&mut (_, is_cycle)| !is_cycle && !component.is_cyclic);
                self.unit_runs.push((self.units.len(), component.is_cyclic));
            }
        }
    }

    fn add_seeds(&mut self, compiled: &Compiled, sentence: &Sentence, context: &Context) {
        for found in &sentence.matches {
            let score = |rule: u32| context.score(rule, compiled.grammar.is_weighted()) as f32;
            let categories =
                sentence.entries(found).iter().map(|entry| (entry.category.0, score(entry.rule)));
            for (item, score) in
                categories.chain(compiled.word_item(found.word).map(|item| (item, 0.0)))
            {
                if let Some(rows) = self.rows_of(item) {
                    self.seeds.push(Seed {
                        rows,
                        start: found.start,
                        length: found.end - found.start,
                        score,
                    });
                }
            }
        }
        self.seeds.sort_by_key(|seed| seed.length);
    }
}
