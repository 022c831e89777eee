//! The unit steps of a cell, as a list of instructions `parent ⊕= weight ⊗ child`.
//!
//! Where ⊕ picks the greater, a cycle is repeated until nothing rises. Where it adds, the cycle's
//! equations are eliminated beforehand, which leaves a list that is run once.

use std::ops::IndexMut;

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::semiring::{Semiring, SumProduct};
use super::tables::{Tables, Unit};
use crate::equations::linear::{self, Operation, Row};

#[derive(Clone, Copy, Debug)]
pub(super) struct Step<V: Semiring> {
    pub(super) parent: u32,
    pub(super) child: u32,
    pub(super) weight: V::Value,
}

#[derive(Clone, Debug)]
pub(super) struct Closure<V: Semiring> {
    pub(super) steps: Vec<Step<V>>,
    /// The ranges of `steps` that are repeated.
    cycles: Vec<(usize, usize)>,
}

impl<V: Semiring> Default for Closure<V> {
    fn default() -> Self {
        Self { steps: Vec::new(), cycles: Vec::new() }
    }
}

impl<V: Semiring> Closure<V> {
    /// Appends the units that are kept, given the logarithms of all units' weights. An item's value
    /// is at `offset` plus its number.
    pub(super) fn append(
        &mut self,
        tables: &Tables,
        log_weights: &[f64],
        offset: u32,
        is_kept: impl Fn(&Unit) -> bool,
    ) {
        let kept = |first: usize, last: usize| {
            let units = tables.units[first..last].iter().zip(&log_weights[first..last]);
            let kept = units.filter(|(unit, _)| is_kept(unit));
            kept.map(|(unit, &log_weight)| (offset + unit.parent, offset + unit.child, log_weight))
        };
        let mut done = 0;
        for cycle in &tables.cycles {
            kept(done, cycle.start).for_each(|step| self.push(step));
            if V::ADDS {
                self.eliminate(kept(cycle.start, cycle.end));
            } else {
                let first = self.steps.len();
                kept(cycle.start, cycle.end).for_each(|step| self.push(step));
                self.cycles.push((first, self.steps.len()));
            }
            done = cycle.end;
        }
        kept(done, tables.units.len()).for_each(|step| self.push(step));
    }

    pub(super) fn push(&mut self, (parent, child, log_weight): (u32, u32, f64)) {
        self.steps.push(Step { parent, child, weight: V::from_log(log_weight) });
    }

    /// Appends steps that give each member of a cycle the sum of all its ways round it.
    pub(super) fn eliminate(&mut self, cycle: impl Iterator<Item = (u32, u32, f64)>) {
        let (mut members, mut rows) = (IndexSet::<u32, RandomState>::default(), Vec::new());
        for (parent, child, log_weight) in cycle {
            let [row, column] = [parent, child].map(|member| members.insert_full(member).0);
            rows.resize_with(members.len(), Row::default);
            rows[row].add(column, log_weight);
        }
        linear::eliminate(rows, |operation| match operation {
            Operation::Scale { factor: 0.0, .. } => {}
            // `x *= factor` is `x += (factor - 1) x`.
            Operation::Scale { row, factor } => {
                self.push((members[row], members[row], factor.exp_m1().ln()));
            }
            Operation::Add { row, source, factor } => {
                self.push((members[row], members[source], factor));
            }
        });
    }

    /// Becomes those steps of `all` whose parents are wanted.
    #[inline(always)]
    pub(super) fn select(&mut self, all: &Self, is_wanted: impl Fn(u32) -> bool) {
        self.steps.clone_from(&all.steps);
        self.cycles.clear();
        let (mut count, mut done) = (0, 0);
        let mut keep = |first: usize, last: usize| {
            for step in &all.steps[first..last] {
                self.steps[count] = *step;
                count += usize::from(is_wanted(step.parent));
            }
            count
        };
        for &(first, last) in &all.cycles {
            self.cycles.push((keep(done, first), keep(first, last)));
            done = last;
        }
        let count = keep(done, all.steps.len());
        self.steps.truncate(count);
    }

    /// The unit rule: from `[B, i, j]` and `A -> B`, infer `[A, i, j]`.
    #[inline(always)]
    pub(super) fn apply(&self, values: &mut impl IndexMut<usize, Output = V::Value>) {
        let mut done = 0;
        for &(first, last) in &self.cycles {
            Self::apply_once(&self.steps[done..first], values);
            while Self::apply_once(&self.steps[first..last], values) {}
            done = last;
        }
        Self::apply_once(&self.steps[done..], values);
    }

    /// Says whether any value rose.
    #[inline(always)]
    fn apply_once(steps: &[Step<V>], values: &mut impl IndexMut<usize, Output = V::Value>) -> bool {
        let mut has_risen = false;
        for step in steps {
            let product = V::times(step.weight, values[step.child as usize]);
            let parent = &mut values[step.parent as usize];
            has_risen |= product > *parent;
            *parent = V::plus(*parent, product);
        }
        has_risen
    }
}

impl Closure<SumProduct> {
    /// The same steps backwards: `outside(B) += weight(A -> B) × outside(A)`.
    #[inline(always)]
    pub(super) fn apply_backwards(&self, outside: &mut impl IndexMut<usize, Output = f64>) {
        for step in self.steps.iter().rev() {
            let product = step.weight * outside[step.parent as usize];
            outside[step.child as usize] += product;
        }
    }
}
