//! The grammar as the dense chart reads it.

use indexmap::IndexSet;

use crate::components::Components;
use crate::equations::Best;
use crate::forest::rule_score;
use crate::lists::Lists;
use crate::parser::compile::{Compiled, Item, NO_ITEM, UnitStep};

/// The dense chart cannot tell a cycle that loses less than this at each step from one that loses
/// nothing, so it leaves such a grammar to the forest.
pub(super) const LEAST_CYCLE_LOSS: f64 = 0.01;

/// A production with two children.
#[derive(Clone, Copy, Debug)]
pub(super) struct Binary {
    /// An index of [`Tables::pairs`].
    pub(super) pair: u32,
    pub(super) score: f32,
    pub(super) rule: u32,
}

/// A unit step, whose score includes the best tree of its empty sibling.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub(super) step: UnitStep,
    pub(super) score: f32,
}

#[derive(Debug)]
pub(in crate::parser) struct Tables {
    /// Each distinct pair of children. All productions with that pair share its pass over the
    /// splits. Those with the same right child are neighbours, which keeps its rows in the cache.
    pub(super) pairs: Vec<[Item; 2]>,
    pub(super) binaries: Lists<Binary>,
    pub(super) units: Lists<Unit>,
    /// Items, children first by any production.
    pub(super) order: Components,
    /// Items, children first by unit steps.
    pub(super) unit_order: Components,
    pub(super) empties: Vec<Best>,
}

impl Tables {
    /// `None` for a grammar that only a forest parses exactly.
    pub(in crate::parser) fn new(compiled: &Compiled) -> Option<Self> {
        let (size, is_weighted) = (compiled.kinds.len(), compiled.grammar.is_weighted());
        let score = |rule: u32| rule_score(rule, is_weighted.then(|| compiled.log_weight(rule)));
        let unit_order = Components::new(size, |item| {
            compiled.units_by_parent.get(item).iter().map(UnitStep::child)
        });
        if unit_order.iter().any(|component| component.is_cyclic) {
            let gains = compiled.log_weights.iter().any(|&log_weight| log_weight > 0.0);
            if gains || compiled.best_empties(|rule| score(rule) + LEAST_CYCLE_LOSS).is_err() {
                return None;
            }
        }
        let empties = compiled.best_empties(score).ok()?;
        if compiled.nests_empties && has_huge_tree(compiled, &empties) {
            return None;
        }

        let productions = compiled.items().flat_map(|item| compiled.binary_by_left.get(item));
        let by_right =
            Lists::new(size, productions.map(|production| (production.right, production)));
        let mut pairs: IndexSet<[Item; 2], foldhash::fast::RandomState> = IndexSet::default();
        let binaries: Vec<(Item, Binary)> = (compiled.items().flat_map(|item| by_right.get(item)))
            .map(|production| {
                let pair = pairs.insert_full([production.left, production.right]).0 as u32;
                (
                    production.parent,
                    Binary { pair, score: score(production.rule) as f32, rule: production.rule },
                )
            })
            .collect();
        let (pairs, binaries): (Vec<[Item; 2]>, _) =
            (pairs.into_iter().collect(), Lists::new(size, binaries.iter().copied()));
        let units =
            compiled.items().flat_map(|item| compiled.units_by_parent.get(item)).map(|&step| {
                let sibling = if step.sibling() == NO_ITEM {
                    0.0
                } else {
                    empties[step.sibling() as usize].value
                };
                (
                    step.production.parent,
                    Unit { step, score: (score(step.production.rule) + sibling) as f32 },
                )
            });
        let units = Lists::new(size, units);
        let order = Components::new(size, |item| {
            let children = binaries.get(item).iter().flat_map(|binary| pairs[binary.pair as usize]);
            children.chain(units.get(item).iter().map(|unit| unit.step.child()))
        });

        Some(Self { pairs, binaries, units, order, unit_order, empties })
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
