//! The inside pass, generic over a semiring (Goodman 1999), with the best score and the sum of
//! probabilities. Counting is in `count`.

use foldhash::HashMap;

use super::{Backpointer, Forest};
use crate::equations::{Equations, LOG_ZERO, log_add, log_multiply};

pub(super) trait Semiring {
    type Value: Clone;

    fn zero(&self) -> Self::Value;

    /// The value of a word.
    fn one(&self) -> Self::Value;

    /// Adds a node's analysis number `index` to its sum.
    fn add_product(
        &self,
        sum: &mut Self::Value,
        index: u32,
        rule: u32,
        left: &Self::Value,
        right: &Self::Value,
    );

    /// The values of nodes that depend on each other, given the values of all below them.
    fn solve_cycle(
        &self,
        forest: &Forest,
        members: &[u32],
        values: &[Self::Value],
    ) -> Vec<Self::Value>;
}

/// A node's best score, and the index of the analysis that has it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Best {
    pub(super) score: f64,
    pub(super) analysis: u32,
}

/// The best score, where the closure gives a rule's.
struct Viterbi<F>(F);

impl<F: Fn(u32) -> f64> Semiring for Viterbi<F> {
    type Value = Best;

    fn zero(&self) -> Best {
        Best { score: LOG_ZERO, analysis: 0 }
    }

    fn one(&self) -> Best {
        Best { score: 0.0, analysis: 0 }
    }

    fn add_product(&self, sum: &mut Best, index: u32, rule: u32, left: &Best, right: &Best) {
        let score = self.0(rule) + left.score + right.score;
        if score > sum.score {
            *sum = Best { score, analysis: index };
        }
    }

    fn solve_cycle(&self, forest: &Forest, members: &[u32], values: &[Best]) -> Vec<Best> {
        let equations = forest.equations(members, &self.0, |node| values[node as usize].score);
        // Should a cycle gain after all, taking the first tree of each node cannot follow it.
        let solution =
            equations.best(1e-11).or_else(|_| equations.best(f64::INFINITY)).unwrap_or_default();
        let mut first_term = 0;
        let best = members.iter().zip(solution).map(|(&member, best)| {
            let analysis = best.term.map_or(0, |term| term - first_term);
            first_term += forest.analyses(member).len() as u32;
            Best { score: best.value, analysis }
        });
        best.collect()
    }
}

/// The logarithm of the summed weight, where the closure gives a rule's.
struct LogSum<F>(F);

impl<F: Fn(u32) -> f64> Semiring for LogSum<F> {
    type Value = f64;

    fn zero(&self) -> f64 {
        LOG_ZERO
    }

    fn one(&self) -> f64 {
        0.0
    }

    fn add_product(&self, sum: &mut f64, _: u32, rule: u32, left: &f64, right: &f64) {
        *sum = log_add(*sum, log_multiply(self.0(rule), log_multiply(*left, *right)));
    }

    fn solve_cycle(&self, forest: &Forest, members: &[u32], values: &[f64]) -> Vec<f64> {
        forest.equations(members, &self.0, |node| values[node as usize]).sums()
    }
}

/// Each member's position in a component.
pub(super) fn places(members: &[u32]) -> HashMap<u32, u32> {
    members.iter().copied().zip(0..).collect()
}

impl Forest {
    /// Each node's value.
    pub(super) fn inside<S: Semiring>(&self, semiring: &S) -> Vec<S::Value> {
        let mut values = vec![semiring.one(); self.nodes.len()];
        for component in self.components().iter() {
            let node = component.members[0];
            if component.is_cyclic {
                for (&member, value) in component.members.iter().zip(semiring.solve_cycle(
                    self,
                    component.members,
                    &values,
                )) {
                    values[member as usize] = value;
                }
            } else if !self.nodes[node as usize].is_leaf() {
                let mut sum = semiring.zero();
                for (&Backpointer { rule, left, right, .. }, index) in
                    self.analyses(node).iter().zip(0..)
                {
                    semiring.add_product(
                        &mut sum,
                        index,
                        rule,
                        &values[left as usize],
                        &values[right as usize],
                    );
                }
                values[node as usize] = sum;
            }
        }
        values
    }

    /// A term for each analysis of each member, in order. `known` gives the values of other nodes.
    pub(super) fn equations(
        &self,
        members: &[u32],
        weight: impl Fn(u32) -> f64,
        known: impl Fn(u32) -> f64,
    ) -> Equations {
        let places = places(members);
        let mut equations = Equations::new(members.len());
        for (&member, place) in members.iter().zip(0..) {
            for analysis in self.analyses(member) {
                let outer = analysis.children().filter(|child| !places.contains_key(child));
                let coefficient = outer.map(&known).fold(weight(analysis.rule), log_multiply);
                equations.add_term(
                    place,
                    coefficient,
                    analysis.children().filter_map(|child| places.get(&child).copied()),
                );
            }
        }
        equations
    }

    /// Each node's best tree: the most probable or, without weights, the smallest.
    pub(super) fn best(&self) -> &[Best] {
        self.cache.best.get_or_init(|| {
            self.inside(&Viterbi(|rule| self.context.score(rule, self.is_weighted)))
        })
    }

    /// For each node, the logarithm of the summed weight of its trees.
    pub(crate) fn log_sums(&self) -> &[f64] {
        self.cache.sums.get_or_init(|| self.inside(&LogSum(|rule| self.context.log_weight(rule))))
    }

    /// Whether a node has a tree of more than `limit` nodes that no cycle inflates. Nested empty
    /// rules can make one exponentially large, and its number of readings doubly so.
    pub(crate) fn has_tree_larger_than(&self, limit: f64) -> bool {
        let smallest = self.inside(&Viterbi(|_| -1.0));
        let mut sizes: Vec<f64> = smallest.iter().map(|best| -best.score).collect();
        for component in self.components().iter().filter(|component| !component.is_cyclic) {
            let node = component.members[0];
            let size = |analysis: &Backpointer| {
                1.0 + sizes[analysis.left as usize] + sizes[analysis.right as usize]
            };
            sizes[node as usize] = self.analyses(node).iter().map(size).fold(0.0, f64::max);
        }
        sizes.iter().any(|&size| size > limit)
    }
}
