//! One word of lookahead: an item is *wanted* in a column only if the next word can follow it.
//!
//! These are the FOLLOW sets of LR parsing, turned round, and each made when first asked for.

use std::sync::OnceLock;

use super::tables::Unit;
use crate::components::reachable;
use crate::lists::Lists;
use crate::parser::compile::{Compiled, Item, Production};

#[derive(Debug)]
pub(super) struct Lookahead {
    items: usize,
    /// Where the deferred units and the items begin in a [`Wanted`], and its length, in words.
    bounds: [usize; 3],
    /// For each item, its own bit and those of its productions.
    bits: Lists<u32>,
    /// For each item, the children with which it can end.
    last_children: Lists<Item>,
    /// For each item, the parents that can begin with it.
    begun_parents: Lists<Item>,
    /// For each right child, its left siblings.
    left_siblings: Lists<Item>,
    starts: Vec<Item>,
    /// By the item of the next word, and last of all for the end of the sentence.
    sets: Vec<OnceLock<Box<[u64]>>>,
}

/// The wanted items and their productions, as bits.
pub(super) struct Wanted {
    words: Vec<u64>,
    bounds: [usize; 3],
}

impl Wanted {
    pub(super) fn binaries(&self) -> &[u64] {
        &self.words[..self.bounds[0]]
    }

    pub(super) fn deferred(&self) -> &[u64] {
        &self.words[self.bounds[0]..self.bounds[1]]
    }

    #[inline(always)]
    pub(super) fn has(&self, item: Item) -> bool {
        self.words[self.bounds[1] + item as usize / 64] >> (item % 64) & 1 == 1
    }
}

#[inline(always)]
pub(super) fn insert(set: &mut [u64], member: u32) {
    set[member as usize / 64] |= 1 << (member % 64);
}

impl Lookahead {
    pub(super) fn new(
        compiled: &Compiled,
        items: usize,
        binaries: &[Production],
        units: &[Unit],
        deferred: &[u32],
    ) -> Self {
        let first_deferred = binaries.len().div_ceil(64);
        let first_item = first_deferred + deferred.len().div_ceil(64);
        let bits = (binaries.iter().map(|binary| binary.parent).zip(0..))
            .chain(
                (deferred.iter().map(|&number| units[number as usize].parent))
                    .zip(64 * first_deferred as u32..),
            )
            .chain((0..items as Item).zip(64 * first_item as u32..));
        let last = binaries.iter().map(|binary| (binary.parent, binary.right));
        let first = binaries.iter().map(|binary| (binary.left, binary.parent));
        Self {
            items,
            bounds: [first_deferred, first_item, first_item + items.div_ceil(64)],
            bits: Lists::new(items, bits),
            last_children: Lists::new(items, last.chain(units.iter().map(|u| (u.parent, u.child)))),
            begun_parents: Lists::new(
                items,
                first.chain(units.iter().map(|u| (u.child, u.parent))),
            ),
            left_siblings: Lists::new(items, binaries.iter().map(|one| (one.right, one.left))),
            starts: compiled.grammar.starts().iter().map(|start| start.0).collect(),
            sets: vec![OnceLock::new(); compiled.kinds.len() + 1],
        }
    }

    /// What can end just before a word that is one of these items.
    pub(super) fn before(&self, next: impl Iterator<Item = Item>) -> Wanted {
        let mut words = vec![0; self.bounds[2]];
        for item in next {
            let more = self.sets[item as usize].get_or_init(|| {
                let parents = |child: Item| self.begun_parents.get(child).iter().copied();
                let begins = reachable(self.items, vec![item], parents);
                let begun = (0..).zip(begins).filter(|&(_, begins)| begins);
                self.ending(begun.flat_map(|one| self.left_siblings.get(one.0)).copied().collect())
            });
            words.iter_mut().zip(more).for_each(|(word, more)| *word |= more);
        }
        Wanted { words, bounds: self.bounds }
    }

    /// What can end the sentence.
    pub(super) fn at_end(&self) -> Wanted {
        let set = self.sets[self.sets.len() - 1].get_or_init(|| self.ending(self.starts.clone()));
        Wanted { words: set.to_vec(), bounds: self.bounds }
    }

    /// The set of these items and of all with which they can end.
    fn ending(&self, items: Vec<Item>) -> Box<[u64]> {
        let ends = reachable(self.items, items, |one| self.last_children.get(one).iter().copied());
        let mut set = vec![0; self.bounds[2]];
        for (item, _) in (0..).zip(ends).filter(|&(_, ends)| ends) {
            self.bits.get(item).iter().for_each(|&bit| insert(&mut set, bit));
        }
        set.into()
    }
}
