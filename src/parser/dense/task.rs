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
    /// Whether some word covers several tokens.
    pub(super) has_long_words: bool,
    pub(super) backend: Backend,
    pub(super) max_memory: usize,
}

impl<'t> Task<'t> {
    /// `None` for the empty sentence, and for constraints that only a forest can apply. `dense`
    /// must be [without](Dense::without) what they forbid everywhere.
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
        if dense.banned.iter().any(|&item| compiled.is_nullable[item as usize]) {
            return None;
        }
        let tables = dense.tables(compiled);
        let mask = Mask::new(&compiled.grammar, tables, constraints, length)?;
        let mut seeds = Vec::new();
        for found in &sentence.matches {
            let (start, end) = tables.oriented(found.start, found.end, length);
            if mask.allows_word(start, end) {
                let entries = sentence.entries(found).iter().map(|one| (one.category.0, one.rule));
                let entries = entries.filter(|entry| dense.banned.binary_search(&entry.0).is_err());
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
            has_long_words: seeds.iter().any(|seed| seed.end - seed.start > 1),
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

/// What is wanted in the column in hand.
pub(super) struct ColumnWork<'w, V: Semiring> {
    tables: &'w Tables,
    weights: &'w Weights<V>,
    pub(super) wanted: Wanted,
    /// For each [`CellKind`].
    pub(super) closures: [Closure<V>; 2],
    phrase_segments: Vec<Segment>,
    /// At its front are the productions of the split in hand, with their right child's value.
    ready: Vec<(Segment, V::Value)>,
}

impl<'w, V: Semiring> ColumnWork<'w, V> {
    pub(super) fn new(tables: &'w Tables, weights: &'w Weights<V>) -> Self {
        let segments = tables.segments[CellKind::Word as usize].len();
        Self {
            tables,
            weights,
            wanted: Wanted::default(),
            closures: Default::default(),
            phrase_segments: Vec::new(),
            ready: vec![(Segment::default(), V::ZERO); segments],
        }
    }

    /// Like the other filters here, this has no branch on what it keeps, which would be mispredicted.
    #[inline(always)]
    pub(super) fn select(&mut self, task: &Task<'_>, end: u32) {
        if end == task.length {
            self.tables.lookahead.at_end(&mut self.wanted);
        } else {
            self.tables.lookahead.before(task.items_by_start.get(end), &mut self.wanted);
        }
        for (closure, all) in self.closures.iter_mut().zip(&self.weights.closures) {
            closure.select(all, |item| self.wanted.has(item));
        }
        let all = &self.tables.segments[CellKind::Phrase as usize];
        self.phrase_segments.clone_from(all);
        let mut count = 0;
        for segment in all {
            let members = segment.members & self.wanted.binaries()[segment.word as usize];
            self.phrase_segments[count] = Segment { members, ..*segment };
            count += usize::from(members != 0);
        }
        self.phrase_segments.truncate(count);
    }

    /// The wanted productions that have both children at a split, each segment with the value of
    /// its right child. `rows` and `left_ready` are those of the column that ends at the split.
    #[inline(always)]
    pub(super) fn gather(
        &mut self,
        kind: CellKind,
        (rows, left_ready): (&[u32], &[u64]),
        right: impl Fn(usize) -> V::Value,
    ) -> &[(Segment, V::Value)] {
        let (ready, mut count) = (&mut self.ready[..], 0);
        match kind {
            CellKind::Phrase => {
                for segment in &self.phrase_segments {
                    let members = segment.members & left_ready[segment.word as usize];
                    let value = right(segment.child as usize);
                    ready[count] = (Segment { members, ..*segment }, value);
                    count += usize::from((members != 0) & (value > V::ZERO));
                }
            }
            CellKind::Word => {
                for segment in &self.tables.segments[kind as usize] {
                    let value = right(segment.child as usize);
                    if value > V::ZERO {
                        let binaries = &self.weights.binaries[segment.word as usize];
                        let wanted =
                            segment.members & self.wanted.binaries()[segment.word as usize];
                        let has_left = |bit: usize| rows[binaries[bit].left as usize] != 0;
                        let members =
                            bits(wanted).fold(0, |all, bit| all | u64::from(has_left(bit)) << bit);
                        ready[count] = (Segment { members, ..*segment }, value);
                        count += usize::from(members != 0);
                    }
                }
            }
        }
        &ready[..count]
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
