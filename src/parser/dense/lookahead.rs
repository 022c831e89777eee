//! One word of lookahead: an item is *wanted* in a column only if the next word can follow it.
//!
//! These are the FOLLOW sets of LR parsing, turned round, and each made when first asked for.

use std::sync::OnceLock;

use super::tables::Unit;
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
#[derive(Default)]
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

    /// Wants what can end just before a word that is one of these items.
    #[inline(always)]
    pub(super) fn before(&self, next: &[Item], wanted: &mut Wanted) {
        *wanted = Wanted { words: vec![0; self.bounds[2]], bounds: self.bounds };
        for &item in next {
            let more = self.sets[item as usize].get_or_init(|| {
                let begun = self.reach(&[item], &self.begun_parents).into_iter();
                let siblings = begun.flat_map(|one| self.left_siblings.get(one));
                self.ending(&siblings.copied().collect::<Vec<_>>())
            });
            wanted.words.iter_mut().zip(more).for_each(|(word, more)| *word |= more);
        }
    }

    /// Wants what can end the sentence.
    pub(super) fn at_end(&self, wanted: &mut Wanted) {
        let set = self.sets[self.sets.len() - 1].get_or_init(|| self.ending(&self.starts));
        *wanted = Wanted { words: set.to_vec(), bounds: self.bounds };
    }

    /// The set of these items and of all with which they can end.
    fn ending(&self, items: &[Item]) -> Box<[u64]> {
        let mut set = vec![0; self.bounds[2]];
        for item in self.reach(items, &self.last_children) {
            self.bits.get(item).iter().for_each(|&bit| insert(&mut set, bit));
        }
        set.into()
    }

    /// These items and all to which the edges lead. It runs for each word class, so it avoids branches.
    fn reach(&self, from: &[Item], edges: &Lists<Item>) -> Vec<Item> {
        let (mut found, mut is_found) = (vec![0; self.items + 1], vec![false; self.items]);
        let (mut count, mut next) = (0, from);
        for done in 0.. {
            for &item in next {
                found[count] = item;
                count += usize::from(!std::mem::replace(&mut is_found[item as usize], true));
            }
            if done == count {
                break;
            }
            next = edges.get(found[done]);
        }
        found.truncate(count);
        found
    }
}
