//! The grammar as the dense chart reads it.

use std::sync::OnceLock;

use crate::components::Components;
use crate::equations::Best;
use crate::forest::rule_score;
use crate::lists::Lists;
use crate::parser::compile::{Compiled, Item, NO_ITEM, Production, UnitStep};

/// The dense chart cannot tell a cycle that loses less than this at each step from one that loses
/// nothing, so it leaves such a grammar to the forest.
const LEAST_CYCLE_LOSS: f64 = 0.01;

/// A production with two children.
#[derive(Clone, Copy, Debug)]
pub(super) struct Binary {
    pub(super) parent: Item,
    pub(super) far: Item,
    pub(super) score: f32,
}

/// Those productions in one word of a set of productions that have this near child.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Segment {
    pub(super) near: Item,
    pub(super) word: u32,
    pub(super) members: u64,
}

/// A unit step, whose score includes the best tree of its empty sibling.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub(super) parent: Item,
    pub(super) child: Item,
    pub(super) score: f32,
}

/// What a cell has to go through.
#[derive(Debug, Default)]
pub(super) struct CellWork {
    /// Children first.
    pub(super) units: Vec<Unit>,
    /// Where each run of `units` ends, and whether it is a cycle, to be repeated until it settles.
    pub(super) unit_runs: Vec<(usize, bool)>,
    pub(super) segments: Vec<Segment>,
}

#[derive(Debug)]
pub(in crate::parser) struct Tables {
    /// Whether the sentence is read from its end, which makes left children the near ones.
    pub(super) is_mirrored: bool,
    /// In order of their near children. A set of productions has a bit for each.
    pub(super) binaries: Vec<Binary>,
    /// The same productions, as the grammar has them.
    pub(super) productions: Vec<Production>,
    pub(super) by_parent: Lists<u32>,
    pub(super) by_far: Lists<u32>,
    /// For a cell that is a word, and for one that is not and so lacks most word classes.
    pub(super) word_cell: CellWork,
    pub(super) phrase_cell: CellWork,
    pub(super) empties: Vec<Best>,
    by_near: Lists<u32>,
    /// The productions that can complete a tree at the end of the sentence.
    pub(super) wanted_at_end: Vec<u64>,
    wanted_before: Vec<OnceLock<Box<[u64]>>>,
}

pub(super) fn insert(set: &mut [u64], member: u32) {
    set[member as usize / 64] |= 1 << (member % 64);
}

impl Tables {
    /// `None` for a grammar that only a forest parses exactly.
    pub(in crate::parser) fn new(compiled: &Compiled) -> Option<Self> {
        let size = compiled.kinds.len();
        let unit_order = Components::new(size, |item| {
            compiled.units_by_parent.get(item).iter().map(UnitStep::child)
        });
        if unit_order.iter().any(|component| component.is_cyclic) {
            let gains = compiled.log_weights.iter().any(|&log_weight| log_weight > 0.0);
            if gains
                || compiled.best_empties(|rule| compiled.score(rule) + LEAST_CYCLE_LOSS).is_err()
            {
                return None;
            }
        }
        let empties = compiled.best_empties(|rule| compiled.score(rule)).ok()?;
        if compiled.nests_empties && has_huge_tree(compiled, &empties) {
            return None;
        }

        // Each cell visits every near child, so the side with fewer kinds of children is near.
        let mut productions: Vec<Production> =
            compiled.items().flat_map(|item| compiled.binary_by_left.get(item)).copied().collect();
        let kinds = |child: fn(&Production) -> Item| {
            productions.iter().map(child).collect::<foldhash::HashSet<_>>().len()
        };
        let is_mirrored = kinds(|one| one.left) < kinds(|one| one.right);
        let near_and_far = |one: &Production| {
            if is_mirrored { (one.left, one.right) } else { (one.right, one.left) }
        };
        productions.sort_by_key(near_and_far);
        let numbered = productions.iter().zip(0..);
        let binary = |one: &Production| Binary {
            parent: one.parent,
            far: near_and_far(one).1,
            score: compiled.score(one.rule) as f32,
        };
        let mut tables = Self {
            is_mirrored,
            binaries: productions.iter().map(binary).collect(),
            by_parent: Lists::new(size, numbered.clone().map(|(one, number)| (one.parent, number))),
            by_far: Lists::new(
                size,
                numbered.clone().map(|(one, number)| (near_and_far(one).1, number)),
            ),
            by_near: Lists::new(size, numbered.map(|(one, number)| (near_and_far(one).0, number))),
            productions,
            word_cell: CellWork::default(),
            phrase_cell: CellWork::default(),
            empties,
            wanted_at_end: Vec::new(),
            wanted_before: vec![OnceLock::new(); size],
        };

        let parents = compiled.items().filter(|&item| !tables.by_parent.get(item).is_empty());
        let is_phrase = compiled
            .reach(parents.collect(), |item| compiled.unit_parents.get(item).iter().copied());
        tables.word_cell = tables.cell_work(compiled, &unit_order, &vec![true; size]);
        tables.phrase_cell = tables.cell_work(compiled, &unit_order, &is_phrase);
        let starts = compiled.grammar.starts().iter().map(|start| start.0);
        tables.wanted_at_end = tables.productions_ending(compiled, starts.collect());
        Some(tables)
    }

    /// A span of a sentence of this length, in the direction in which it is read.
    pub(super) fn oriented(&self, start: u32, end: u32, length: u32) -> (u32, u32) {
        if self.is_mirrored { (length - end, length - start) } else { (start, end) }
    }

    pub(super) fn near(&self, number: u32) -> Item {
        let production = &self.productions[number as usize];
        if self.is_mirrored { production.left } else { production.right }
    }

    pub(super) fn unit(&self, compiled: &Compiled, step: &UnitStep) -> Unit {
        let sibling = if step.sibling() == NO_ITEM {
            0.0
        } else {
            self.empties[step.sibling() as usize].value
        };
        let score = (compiled.score(step.production.rule) + sibling) as f32;
        Unit { parent: step.production.parent, child: step.child(), score }
    }

    fn cell_work(
        &self,
        compiled: &Compiled,
        unit_order: &Components,
        may_hold: &[bool],
    ) -> CellWork {
        let mut work = CellWork::default();
        for component in unit_order.iter() {
            let steps =
                component.members.iter().flat_map(|&item| compiled.units_by_parent.get(item));
            let units = steps
                .filter(|step| may_hold[step.child() as usize])
                .map(|step| self.unit(compiled, step));
            let (inner, entering): (Vec<Unit>, Vec<Unit>) = match component.is_cyclic {
                true => {
                    let members: foldhash::HashSet<&Item> = component.members.iter().collect();
                    units.partition(|unit| members.contains(&unit.child))
                }
                false => (Vec::new(), units.collect()),
            };
            for (units, is_cycle) in
                [(entering, false), (inner, true)].into_iter().filter(|run| !run.0.is_empty())
            {
                work.units.extend(units);
                work.unit_runs.pop_if(|last| !last.1 && !is_cycle);
                work.unit_runs.push((work.units.len(), is_cycle));
            }
        }
        for near in compiled.items().filter(|&item| may_hold[item as usize]) {
            for numbers in self.by_near.get(near).chunk_by(|a, b| a / 64 == b / 64) {
                let members =
                    numbers.iter().fold(0, |members, number| members | 1 << (number % 64));
                work.segments.push(Segment { near, word: numbers[0] / 64, members });
            }
        }
        work
    }

    /// The set of the productions that can end where one of these items does, inside it.
    fn productions_ending(&self, compiled: &Compiled, items: Vec<Item>) -> Vec<u64> {
        let is_wanted = compiled.reach(items, |item| {
            let near = self.by_parent.get(item).iter().map(|&number| self.near(number));
            near.chain(compiled.units_by_parent.get(item).iter().map(UnitStep::child))
        });
        let mut set = vec![0; self.binaries.len().div_ceil(64)];
        for item in compiled.items().filter(|&item| is_wanted[item as usize]) {
            self.by_parent.get(item).iter().for_each(|&number| insert(&mut set, number));
        }
        set
    }

    /// The productions that can end just before a word of this item.
    pub(super) fn wanted_before(&self, compiled: &Compiled, next: Item) -> &[u64] {
        self.wanted_before[next as usize].get_or_init(|| {
            let begins = compiled.reach(vec![next], |item| {
                let parents = self
                    .by_far
                    .get(item)
                    .iter()
                    .map(|&number| self.binaries[number as usize].parent);
                parents.chain(compiled.unit_parents.get(item).iter().copied())
            });
            let numbers = compiled
                .items()
                .filter(|&item| begins[item as usize])
                .flat_map(|item| self.by_near.get(item));
            self.productions_ending(
                compiled,
                numbers.map(|&number| self.binaries[number as usize].far).collect(),
            )
            .into()
        })
    }
}

impl Compiled {
    fn score(&self, rule: u32) -> f64 {
        rule_score(rule, self.grammar.is_weighted().then(|| self.log_weight(rule)))
    }

    fn reach<I: Iterator<Item = Item>>(
        &self,
        from: Vec<Item>,
        next: impl Fn(Item) -> I,
    ) -> Vec<bool> {
        crate::components::reachable(self.kinds.len(), from, next)
    }
}

/// Whether some item's best tree of the empty string is too large to build without a check.
fn has_huge_tree(compiled: &Compiled, empties: &[Best]) -> bool {
    let children = |item: Item| {
        let production = empties[item as usize]
            .term
            .map(|term| compiled.empties_by_parent.get(item)[term as usize]);
        production.into_iter().flat_map(|production| production.children())
    };
    let mut sizes = vec![0u64; empties.len()];
    Components::new(empties.len(), children).iter().any(|component| {
        let item = component.members[0];
        sizes[item as usize] = 1 + children(item).map(|child| sizes[child as usize]).sum::<u64>();
        sizes[item as usize] > 10_000
    })
}
