//! The weights of the [`Tables`], in one semiring. Training makes these anew, and nothing else.

use std::sync::OnceLock;

use super::closure::Closure;
use super::semiring::{MaxPlus, Semiring};
use super::tables::{Tables, Unit};
use crate::components::Components;
use crate::equations::{Best, Equations, LOG_ZERO, log_multiply};
use crate::forest::rule_score;
use crate::lists::Lists;
use crate::parser::compile::{Compiled, Item, NO_ITEM};

/// An `f32` cannot tell a cycle that loses less than this at each step from one that loses nothing.
const LEAST_CYCLE_LOSS: f64 = 0.01;
/// The most nodes in a tree of the empty string that is built without a check on memory.
const LARGEST_EMPTY_TREE: u64 = 10_000;

/// No term of a sum has more than three factors. So while all weights and values lie between this
/// and its inverse, or are 0, nothing underflows or overflows.
pub(super) const LEAST_SAFE: f64 = 1e-100;

/// A production as the inner loops read it. Its last child is known from its segment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weighted<V: Semiring> {
    pub(super) parent: Item,
    pub(super) left: Item,
    pub(super) weight: V::Value,
}

#[derive(Debug)]
pub(super) struct Weights<V: Semiring> {
    /// As [`Tables::binaries`] and [`Tables::deferred`], by the words of their sets.
    pub(super) binaries: Vec<[Weighted<V>; 64]>,
    pub(super) deferred: Vec<[Weighted<V>; 64]>,
    /// The immediate unit steps, for each kind of cell.
    pub(super) closures: [Closure<V>; 2],
    /// The logarithms for [`Tables::units`], each with its empty sibling.
    pub(super) unit_logs: Vec<f64>,
    /// As [`Tables::productions`] and [`Compiled::units_by_parent`].
    pub(super) productions: Lists<V::Value>,
    pub(super) unit_steps: Lists<V::Value>,
    /// For each item, the logarithm of its value over the empty string.
    pub(super) empty_logs: Vec<f64>,
    /// Whether some weight is above 0, and below [`LEAST_SAFE`].
    pub(super) has_tiny: bool,
    /// What is needed only now and then, by those that read an outside pass.
    pub(super) all_units: OnceLock<Closure<V>>,
    pub(super) visits: OnceLock<Vec<f64>>,
}

/// The weights for finding best trees.
#[derive(Debug)]
pub(super) struct Scores {
    pub(super) weights: Weights<MaxPlus>,
    /// For each item, its best tree of the empty string.
    pub(super) empties: Vec<Best>,
}

impl Scores {
    /// `None` for a grammar whose best trees only a forest gives exactly.
    pub(super) fn new(compiled: &Compiled, tables: &Tables) -> Option<Self> {
        let score = |rule: u32| compiled.log_value::<MaxPlus>(rule);
        if !tables.cycles.is_empty() {
            let gains = compiled.log_weights.iter().any(|&log_weight| log_weight > 0.0);
            if gains || compiled.best_empties(|rule| score(rule) + LEAST_CYCLE_LOSS).is_err() {
                return None;
            }
        }
        let empties = compiled.best_empties(score).ok()?;
        if compiled.nests_empties && has_huge_tree(compiled, &empties) {
            return None;
        }
        let empty_logs = empties.iter().map(|best| best.value).collect();
        Some(Self { weights: Weights::new(compiled, tables, empty_logs), empties })
    }
}

impl<V: Semiring> Weights<V> {
    /// The weights for summing. `None` where one is huge, or a sum over a cycle diverges.
    pub(super) fn for_sums(compiled: &Compiled, tables: &Tables) -> Option<Self> {
        let mut empties = Equations::new(tables.items);
        for production in compiled.items().flat_map(|item| compiled.empties_by_parent.get(item)) {
            let log_weight = compiled.log_weight(production.rule);
            empties.add_term(production.parent, log_weight, production.children());
        }
        let mut weights = Self::new(compiled, tables, empties.sums());
        let closed = weights.closures[0].steps.iter().map(|step| step.weight.into().ln());
        let logs = (tables.binaries.iter().map(|binary| compiled.log_weight(binary.rule)))
            .chain(weights.unit_logs.iter().copied())
            .chain(closed);
        let (mut least, mut greatest) = (0.0, 0.0);
        for log in logs.filter(|&log| log != LOG_ZERO) {
            (least, greatest) = (log.min(least), log.max(greatest));
        }
        weights.has_tiny = least < LEAST_SAFE.ln();
        (greatest < -LEAST_SAFE.ln()).then_some(weights)
    }

    fn new(compiled: &Compiled, tables: &Tables, empty_logs: Vec<f64>) -> Self {
        let weight = |rule: u32| V::from_log(compiled.log_value::<V>(rule));
        let unit_log = |rule: u32, sibling: Item| {
            let empty = if sibling == NO_ITEM { 0.0 } else { empty_logs[sibling as usize] };
            log_multiply(compiled.log_value::<V>(rule), empty)
        };
        let unit_logs: Vec<f64> =
            tables.units.iter().map(|unit| unit_log(unit.rule, unit.sibling)).collect();
        let binaries = tables.binaries.iter().map(|binary| Weighted {
            parent: binary.parent,
            left: binary.left,
            weight: weight(binary.rule),
        });
        let deferred = tables.deferred.iter().map(|&number| Weighted {
            parent: tables.units[number as usize].parent,
            left: NO_ITEM,
            weight: V::from_log(unit_logs[number as usize]),
        });
        let closures = tables.immediate.each_ref().map(|members| {
            let mut is_member = vec![false; tables.items];
            members.iter().for_each(|&member| is_member[member as usize] = true);
            let is_kept =
                |unit: &Unit| is_member[unit.parent as usize] && is_member[unit.child as usize];
            let mut closure = Closure::default();
            closure.append(tables, &unit_logs, 0, is_kept);
            closure
        });
        let productions = compiled.items().flat_map(|item| tables.productions.get(item));
        let steps = compiled.items().flat_map(|item| compiled.units_by_parent.get(item));
        let step_weights = steps.map(|step| {
            (step.production.parent, V::from_log(unit_log(step.production.rule, step.sibling())))
        });
        Self {
            binaries: by_words(binaries),
            deferred: by_words(deferred),
            closures,
            productions: Lists::new(
                tables.items,
                productions.map(|one| (one.parent, weight(one.rule))),
            ),
            unit_steps: Lists::new(tables.items, step_weights),
            unit_logs,
            empty_logs,
            has_tiny: false,
            all_units: OnceLock::new(),
            visits: OnceLock::new(),
        }
    }
}

/// In groups of 64, so that the number of a bit needs no check against the end.
fn by_words<T: Copy>(values: impl Iterator<Item = T>) -> Vec<[T; 64]> {
    let values: Vec<T> = values.collect();
    values.chunks(64).map(|word| std::array::from_fn(|bit| word[bit % word.len()])).collect()
}

impl Compiled {
    /// The logarithm of what a rule weighs in a semiring. Best trees are ranked by scores.
    fn log_value<V: Semiring>(&self, rule: u32) -> f64 {
        let log_weight = self.log_weight(rule);
        if V::ADDS {
            log_weight
        } else {
            rule_score(rule, self.grammar.is_weighted().then_some(log_weight))
        }
    }
}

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
        sizes[item as usize] > LARGEST_EMPTY_TREE
    })
}
