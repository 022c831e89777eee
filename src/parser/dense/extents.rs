//! Where in a sentence each item could lie, judged cheaply and never too narrowly.

use super::tables::Tables;
use crate::parser::compile::{Compiled, Item};
use crate::tokenize::Sentence;

/// Positions are bits, taken modulo 64, so that a long sentence costs no more than a short one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Extent {
    starts: u64,
    ends: u64,
    pub(super) shortest: u32,
    pub(super) longest: u32,
}

fn bit(position: u32) -> u64 {
    1 << (position % 64)
}

impl Extent {
    const NOWHERE: Self = Self { starts: 0, ends: 0, shortest: u32::MAX / 2, longest: 0 };

    pub(super) fn is_somewhere(&self) -> bool {
        self.starts != 0 && self.ends != 0 && self.shortest <= self.longest
    }

    fn union(self, other: Self) -> Self {
        Self {
            starts: self.starts | other.starts,
            ends: self.ends | other.ends,
            shortest: self.shortest.min(other.shortest),
            longest: self.longest.max(other.longest),
        }
    }

    /// Of `self` followed by `right`. A child of one fixed length pins its outer edge to the split.
    fn then(self, right: Self, length: u32) -> Self {
        let splits = self.ends & right.starts;
        let joined = Self {
            starts: self.starts
                & if self.shortest == self.longest {
                    splits.rotate_right(self.shortest)
                } else {
                    !0
                },
            ends: right.ends
                & if right.shortest == right.longest {
                    splits.rotate_left(right.shortest)
                } else {
                    !0
                },
            shortest: self.shortest + right.shortest,
            longest: (self.longest + right.longest).min(length),
        };
        if splits != 0 && joined.shortest <= length { joined } else { Self::NOWHERE }
    }

    /// Whether the two could be the same span.
    pub(super) fn meets(&self, other: &Self) -> bool {
        (self.starts & other.starts != 0) & (self.ends & other.ends != 0)
    }
}

pub(super) struct Extents {
    /// By item: where it could lie in a tree of the whole sentence.
    pub(super) items: Vec<Extent>,
    /// By pair: where its children could lie side by side.
    pub(super) pairs: Vec<Extent>,
}

impl Extents {
    pub(super) fn new(compiled: &Compiled, tables: &Tables, sentence: &Sentence) -> Self {
        let length = sentence.tokens().len() as u32;
        let mut items = vec![Extent::NOWHERE; compiled.kinds.len()];
        for found in &sentence.matches {
            let tokens = found.end - found.start;
            let extent = Extent {
                starts: bit(found.start),
                ends: bit(found.end),
                shortest: tokens,
                longest: tokens,
            };
            for item in compiled.items_of(sentence, found) {
                items[item as usize] = items[item as usize].union(extent);
            }
        }
        let pair = |items: &[Extent], [left, right]: [Item; 2]| {
            items[left as usize].then(items[right as usize], length)
        };
        for component in tables.order.iter() {
            loop {
                let mut has_grown = false;
                for &item in component.members {
                    let binaries = tables
                        .binaries
                        .get(item)
                        .iter()
                        .map(|one| pair(&items, tables.pairs[one.pair as usize]));
                    let units =
                        tables.units.get(item).iter().map(|unit| items[unit.step.child() as usize]);
                    let mut extent =
                        binaries.chain(units).fold(items[item as usize], Extent::union);
                    if component.is_cyclic && extent.is_somewhere() {
                        extent.longest = length;
                    }
                    has_grown |= std::mem::replace(&mut items[item as usize], extent) != extent;
                }
                if !(has_grown && component.is_cyclic) {
                    break;
                }
            }
        }
        let pairs = tables.pairs.iter().map(|&children| pair(&items, children)).collect();
        let mut extents = Self { items, pairs };
        extents.keep_what_the_root_needs(compiled, tables, length);
        extents
    }

    fn keep_what_the_root_needs(&mut self, compiled: &Compiled, tables: &Tables, length: u32) {
        let mut needed: Vec<Extent> =
            self.items.iter().map(|&item| Extent { starts: 0, ends: 0, ..item }).collect();
        let mut is_pending = vec![false; needed.len()];
        let need =
            |needed: &mut [Extent], is_pending: &mut [bool], item: Item, starts: u64, ends: u64| {
                let (possible, needed) = (&self.items[item as usize], &mut needed[item as usize]);
                let grown =
                    (needed.starts | starts & possible.starts, needed.ends | ends & possible.ends);
                is_pending[item as usize] |= grown != (needed.starts, needed.ends);
                (needed.starts, needed.ends) = grown;
            };
        for start in compiled.grammar.starts() {
            need(&mut needed, &mut is_pending, start.0, bit(0), bit(length));
        }
        for component in tables.order.iter().rev() {
            while component.members.iter().any(|&item| is_pending[item as usize]) {
                for &item in component.members.iter().rev() {
                    if !std::mem::take(&mut is_pending[item as usize]) {
                        continue;
                    }
                    let parent = needed[item as usize];
                    for binary in tables
                        .binaries
                        .get(item)
                        .iter()
                        .filter(|one| self.pairs[one.pair as usize].meets(&parent))
                    {
                        let [left, right] = tables.pairs[binary.pair as usize];
                        let (first, second) =
                            (&self.items[left as usize], &self.items[right as usize]);
                        let mut splits = first.ends & second.starts;
                        if first.shortest == first.longest {
                            splits &= parent.starts.rotate_left(first.shortest);
                        }
                        if second.shortest == second.longest {
                            splits &= parent.ends.rotate_right(second.shortest);
                        }
                        need(&mut needed, &mut is_pending, left, parent.starts, splits);
                        need(&mut needed, &mut is_pending, right, splits, parent.ends);
                    }
                    for unit in tables.units.get(item) {
                        need(
                            &mut needed,
                            &mut is_pending,
                            unit.step.child(),
                            parent.starts,
                            parent.ends,
                        );
                    }
                }
            }
        }
        self.items = needed;
    }
}
