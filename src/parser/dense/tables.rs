//! The grammar as the dense chart reads it, without its weights.
//!
//! Two changes make the chart quicker to fill, and leave every value as it is.
//!
//! - The grammar and the sentence are *mirrored* if that leaves fewer kinds of right child, since
//!   every cell visits each kind.
//! - Only a right child is needed while its column is being filled. So a unit step that leads to
//!   no right child is *deferred* to the end of the column, where one vector serves many starts.

use std::ops::Range;

use super::lookahead::Lookahead;
use crate::components::{Components, reachable};
use crate::lists::Lists;
use crate::parser::compile::{Compiled, Item, Production};

/// `parent -> child`: a unit rule, or a production whose other child is empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub(super) parent: Item,
    pub(super) child: Item,
    pub(super) rule: u32,
    /// The empty child, or `NO_ITEM`.
    pub(super) sibling: Item,
}

/// A set of productions has a bit for each. This is the part of one machine word of such a set
/// whose productions have the same last child.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Segment {
    pub(super) child: Item,
    pub(super) word: u32,
    pub(super) members: u64,
}

/// What can be in a cell. One that is no word lacks most word classes, and so has less to do.
#[derive(Clone, Copy, Debug)]
pub(super) enum CellKind {
    Word,
    Phrase,
}

#[derive(Debug)]
pub(super) struct Tables {
    pub(super) is_mirrored: bool,
    pub(super) items: usize,
    /// The productions with two children, by parent, and mirrored if the grammar is.
    pub(super) productions: Lists<Production>,
    /// The same by right child. Those whose right child can be a phrase are first.
    pub(super) binaries: Vec<Production>,
    /// Those first ones by left child, and how many machine words a set of them has.
    pub(super) phrasal_by_left: Lists<u32>,
    pub(super) phrasal_words: usize,
    /// For each item, whether it can cover more than one word.
    pub(super) is_phrase: Vec<bool>,
    /// The segments of `binaries`, for each [`CellKind`].
    pub(super) segments: [Vec<Segment>; 2],
    /// Each after all that lead to its child, but for those on a cycle.
    pub(super) units: Vec<Unit>,
    /// The ranges of `units` that are cycles.
    pub(super) cycles: Vec<Range<usize>>,
    /// For each [`CellKind`], the items that must be complete as soon as the cell is reached.
    pub(super) immediate: [Vec<Item>; 2],
    /// Those of them that unit steps build.
    pub(super) immediate_parents: Vec<Item>,
    /// The numbers of the deferred units, and their segments.
    pub(super) deferred: Vec<u32>,
    pub(super) deferred_segments: Vec<Segment>,
    pub(super) lookahead: Lookahead,
}

impl Tables {
    /// Nothing builds the `banned` items, which are in order.
    pub(super) fn new(compiled: &Compiled, banned: &[Item]) -> Self {
        let items = compiled.kinds.len();
        let is_built = |item: &Item| banned.binary_search(item).is_err();
        let (is_mirrored, mut productions) = mirrored(compiled);
        productions.retain(|production| is_built(&production.parent));
        let steps =
            compiled.items().filter(is_built).flat_map(|item| compiled.units_by_parent.get(item));
        let units: Vec<Unit> = steps
            .map(|step| {
                let Production { parent, rule, .. } = step.production;
                Unit { parent, child: step.child(), rule, sibling: step.sibling() }
            })
            .collect();
        let mut binaries = productions.clone();
        let (is_immediate, is_phrase) = roles(items, &binaries, &units);
        binaries.sort_by_key(|binary| !is_phrase[binary.right as usize]);
        let phrasal = &binaries[..binaries.partition_point(|one| is_phrase[one.right as usize])];
        let (units, cycles) = children_first(items, &units);

        let deferred: Vec<u32> = (0..units.len() as u32)
            .filter(|&number| !is_immediate[units[number as usize].parent as usize])
            .collect();
        let word_segments = segments(binaries.iter().map(|binary| binary.right));
        let mut phrase_segments = word_segments.clone();
        phrase_segments.retain(|segment| is_phrase[segment.child as usize]);
        let in_word: Vec<Item> =
            (0..items as Item).filter(|&item| is_immediate[item as usize]).collect();
        let in_phrase = in_word.iter().copied().filter(|&item| is_phrase[item as usize]).collect();
        let mut immediate_parents: Vec<Item> = units.iter().map(|unit| unit.parent).collect();
        immediate_parents.retain(|&parent| is_immediate[parent as usize]);
        immediate_parents.sort_unstable();
        immediate_parents.dedup();
        Self {
            immediate_parents,
            is_mirrored,
            items,
            productions: Lists::new(items, productions.iter().map(|&one| (one.parent, one))),
            phrasal_by_left: Lists::new(items, phrasal.iter().map(|one| one.left).zip(0..)),
            phrasal_words: phrasal.len().div_ceil(64),
            segments: [word_segments, phrase_segments],
            immediate: [in_word, in_phrase],
            deferred_segments: segments(deferred.iter().map(|&at| units[at as usize].child)),
            lookahead: Lookahead::new(compiled, items, &binaries, &units, &deferred),
            binaries,
            units,
            cycles,
            is_phrase,
            deferred,
        }
    }

    /// A span of a sentence of this length as the chart has it, or the other way round.
    pub(super) fn oriented(&self, start: u32, end: u32, length: u32) -> (u32, u32) {
        if self.is_mirrored { (length - end, length - start) } else { (start, end) }
    }
}

/// Whether to mirror the grammar, and then its binary productions in order of their children.
fn mirrored(compiled: &Compiled) -> (bool, Vec<Production>) {
    let mut productions: Vec<Production> =
        compiled.items().flat_map(|item| compiled.binary_by_left.get(item)).copied().collect();
    let kinds = |child: fn(&Production) -> Item| {
        productions.iter().map(child).collect::<foldhash::HashSet<_>>().len()
    };
    let is_mirrored = kinds(|one| one.left) < kinds(|one| one.right);
    if is_mirrored {
        productions.iter_mut().for_each(|one| std::mem::swap(&mut one.left, &mut one.right));
    }
    productions.sort_by_key(|one| (one.right, one.left));
    (is_mirrored, productions)
}

/// For each item: whether it leads by unit steps to a right child or into a cycle, and whether it
/// can cover more than one word.
fn roles(items: usize, binaries: &[Production], units: &[Unit]) -> (Vec<bool>, Vec<bool>) {
    let children = Lists::new(items, units.iter().map(|unit| (unit.parent, unit.child)));
    let parents = Lists::new(items, units.iter().map(|unit| (unit.child, unit.parent)));
    let children = |item: Item| children.get(item).iter().copied();
    let components = Components::new(items, children);
    let on_cycles = components.iter().filter(|one| one.is_cyclic).map(|one| one.members[0]);
    let immediate = binaries.iter().map(|binary| binary.right).chain(on_cycles).collect();
    let phrases = binaries.iter().map(|binary| binary.parent).collect();
    (
        reachable(items, immediate, children),
        reachable(items, phrases, |item| parents.get(item).iter().copied()),
    )
}

/// The units in an order in which they can be applied, and the ranges in it that are cycles.
fn children_first(items: usize, units: &[Unit]) -> (Vec<Unit>, Vec<Range<usize>>) {
    let by_child = Lists::new(items, units.iter().map(|&unit| (unit.child, unit)));
    let components = Components::new(items, |item| by_child.get(item).iter().map(|one| one.parent));
    let (mut ordered, mut cycles) = (Vec::with_capacity(units.len()), Vec::new());
    for component in components.iter().rev() {
        let upward = component.members.iter().flat_map(|&item| by_child.get(item)).copied();
        if component.is_cyclic {
            let members: foldhash::HashSet<&Item> = component.members.iter().collect();
            let (inner, leaving): (Vec<Unit>, Vec<Unit>) =
                upward.partition(|unit| members.contains(&unit.parent));
            cycles.push(ordered.len()..ordered.len() + inner.len());
            ordered.extend(inner.into_iter().chain(leaving));
        } else {
            ordered.extend(upward);
        }
    }
    (ordered, cycles)
}

/// The segments of a list of productions that have these last children.
fn segments(children: impl Iterator<Item = Item>) -> Vec<Segment> {
    let mut segments: Vec<Segment> = Vec::new();
    for (child, number) in children.zip(0u32..) {
        let (word, member) = (number / 64, 1 << (number % 64));
        match segments.last_mut().filter(|last| (last.child, last.word) == (child, word)) {
            Some(last) => last.members |= member,
            None => segments.push(Segment { child, word, members: member }),
        }
    }
    segments
}
