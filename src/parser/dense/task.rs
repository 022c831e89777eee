//! One sentence as the dense chart reads it, and what each of its columns has to go through.

use super::Dense;
use super::closure::Closure;
use super::lookahead::Wanted;
use super::mask::Mask;
use super::semiring::{Backend, Semiring};
use super::tables::{CellKind, Segment, Tables};
use super::weights::Weights;
use crate::forest::{Constraint, Context, NO_RULE};
use crate::lists::Lists;
use crate::parser::compile::{Compiled, Item};
use crate::tokenize::Sentence;

/// A word under one of its items, over a span as the chart has it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seed {
    pub(super) item: Item,
    pub(super) start: u32,
    pub(super) end: u32,
    /// [`NO_RULE`] for the word as itself, inside a longer rule.
    pub(super) rule: u32,
}

pub(super) struct Task<'t> {
    pub(super) compiled: &'t Compiled,
    pub(super) dense: &'t Dense,
    pub(super) tables: &'t Tables,
    pub(super) sentence: &'t Sentence,
    pub(super) context: Context,
    pub(super) length: u32,
    pub(super) mask: Mask,
    pub(super) seeds_by_end: Lists<Seed>,
    items_by_start: Lists<Item>,
    pub(super) backend: Backend,
    pub(super) max_memory: usize,
}

impl<'t> Task<'t> {
    /// `None` for the empty sentence, and for constraints that only a forest can apply.
    pub(super) fn new(
        (compiled, dense): (&'t Compiled, &'t Dense),
        sentence: &'t Sentence,
        constraints: &[Constraint],
        backend: Backend,
        max_memory: usize,
    ) -> Option<Self> {
        if compiled.grammar.has_features() {
            // This chart would see only the backbone.
            return None;
        }
        let length = Some(sentence.tokens().len() as u32).filter(|&length| length > 0)?;
        let tables = dense.tables(compiled);
        let mask = Mask::new(&compiled.grammar, tables, constraints, length)?;
        let mut seeds = Vec::new();
        for found in &sentence.matches {
            let (start, end) = tables.oriented(found.start, found.end, length);
            if mask.allows_word(start, end) {
                let entries = sentence.entries(found).iter().map(|one| (one.category.0, one.rule));
                let items = entries.chain(compiled.word_item(found.word).map(|it| (it, NO_RULE)));
                seeds.extend(items.map(|(item, rule)| Seed { item, start, end, rule }));
            }
        }
        let positions = length as usize + 1;
        Some(Self {
            compiled,
            dense,
            tables,
            sentence,
            context: Context::new(&compiled.grammar, &compiled.log_weights, sentence),
            length,
            mask,
            seeds_by_end: Lists::new(positions, seeds.iter().map(|&seed| (seed.end, seed))),
            items_by_start: Lists::new(positions, seeds.iter().map(|seed| (seed.start, seed.item))),
            backend,
            max_memory,
        })
    }

    /// The logarithm of what a word's rule weighs in a semiring.
    pub(super) fn log_value<V: Semiring>(&self, rule: u32) -> f64 {
        if V::ADDS {
            self.context.log_weight(rule)
        } else {
            self.context.score(rule, self.compiled.grammar.is_weighted())
        }
    }

    pub(super) fn starts(&self) -> impl Iterator<Item = Item> + use<'t> {
        self.compiled.grammar.starts().iter().map(|start| start.0)
    }

    pub(super) fn wanted(&self, end: u32) -> Wanted {
        if end == self.length {
            self.tables.lookahead.at_end()
        } else {
            self.tables.lookahead.before(self.items_by_start.get(end).iter().copied())
        }
    }

    /// The kind of each cell of a column, by start; `None` where it crosses a required span.
    pub(super) fn cell_kinds(&self, end: u32) -> Vec<Option<CellKind>> {
        let mut kinds: Vec<Option<CellKind>> = (0..end)
            .map(|start| (!self.mask.is_crossed(start, end)).then_some(CellKind::Phrase))
            .collect();
        for seed in self.seeds_by_end.get(end) {
            kinds[seed.start as usize] = Some(CellKind::Word);
        }
        kinds
    }
}

/// What is wanted in one kind of cell of the column in hand.
pub(super) struct CellWork<V: Semiring> {
    pub(super) items: Vec<Item>,
    pub(super) closure: Closure<V>,
    pub(super) segments: Vec<Segment>,
}

impl<V: Semiring> CellWork<V> {
    /// One for each [`CellKind`].
    pub(super) fn both() -> [Self; 2] {
        [(); 2].map(|()| Self {
            items: Vec::new(),
            closure: Closure::default(),
            segments: Vec::new(),
        })
    }

    /// Selects without branches, which would be mispredicted.
    #[inline(always)]
    pub(super) fn select(
        both: &mut [Self; 2],
        tables: &Tables,
        weights: &Weights<V>,
        wanted: &Wanted,
    ) {
        for (kind, work) in both.iter_mut().enumerate() {
            work.closure.select(&weights.closures[kind], |item| wanted.has(item));

            work.items.clone_from(&tables.immediate[kind]);
            let mut count = 0;
            for &item in &tables.immediate[kind] {
                work.items[count] = item;
                count += usize::from(wanted.has(item));
            }
            work.items.truncate(count);

            work.segments.clone_from(&tables.segments[kind]);
            let mut count = 0;
            for segment in &tables.segments[kind] {
                let members = segment.members & wanted.binaries()[segment.word as usize];
                work.segments[count] = Segment { members, ..*segment };
                count += usize::from(members != 0);
            }
            work.segments.truncate(count);
        }
    }

    /// Puts at the front of `ready` the productions that have both children at a split, given the
    /// cell to its right and the productions with a child to its left. Says how many segments.
    #[inline(always)]
    pub(super) fn gather(
        &self,
        cell: &[V::Value],
        left_ready: &[u64],
        ready: &mut [Segment],
    ) -> usize {
        let mut count = 0;
        for segment in &self.segments {
            let members = segment.members & left_ready[segment.word as usize];
            ready[count] = Segment { members, ..*segment };
            count += usize::from((members != 0) & (cell[segment.child as usize] > V::ZERO));
        }
        count
    }
}

/// The numbers of a word's bits, from the lowest.
#[inline(always)]
pub(super) fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}
