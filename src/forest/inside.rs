//! The inside pass, generic over a semiring (Goodman 1999), with the best score and the sum of
//! probabilities. Counting is in `count`.

use foldhash::HashMap;

use super::outside::{Closed, CycleEdge};
use super::{Backpointer, Context, Forest, NodeId};
use crate::equations::{Equations, LOG_ZERO, log_add, log_multiply};
use crate::watch;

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
        members: &[NodeId],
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

    fn solve_cycle(&self, forest: &Forest, members: &[NodeId], values: &[Best]) -> Vec<Best> {
        let equations = forest.equations(members, &self.0, |node| values[node].score);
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

/// The logarithm of the summed weight.
pub(super) struct LogSum<'f>(pub(super) &'f Context);

impl Semiring for LogSum<'_> {
    type Value = f64;

    fn zero(&self) -> f64 {
        LOG_ZERO
    }

    fn one(&self) -> f64 {
        0.0
    }

    fn add_product(&self, sum: &mut f64, _: u32, rule: u32, left: &f64, right: &f64) {
        *sum = log_add(*sum, log_multiply(self.0.log_weight(rule), log_multiply(*left, *right)));
    }

    fn solve_cycle(&self, forest: &Forest, members: &[NodeId], values: &[f64]) -> Vec<f64> {
        forest.equations(members, |rule| self.0.log_weight(rule), |node| values[node]).sums()
    }
}

impl Closed for LogSum<'_> {
    fn close(&self, entering: Vec<f64>, edges: &[CycleEdge<'_, f64>]) -> Vec<f64> {
        let mut equations = Equations::new(entering.len());
        for edge in edges {
            let factor = log_multiply(self.0.log_weight(edge.rule), *edge.sibling);
            equations.add_term(edge.child, factor, [edge.parent]);
        }
        (0..).zip(entering).for_each(|(place, value)| equations.add_term(place, value, []));
        equations.sums()
    }
}

/// Each member's position in a component.
pub(super) fn places(members: &[NodeId]) -> HashMap<NodeId, u32> {
    members.iter().copied().zip(0..).collect()
}

impl Forest {
    /// Each node's value, children first:
    ///
    /// ```text
    /// inside(A, i, j) = Σ weight(A → B C) × inside(B, i, k) × inside(C, k, j),  over its backpointers
    /// ```
    pub(super) fn inside<S: Semiring>(&self, semiring: &S) -> Vec<S::Value> {
        let mut values = vec![semiring.one(); self.ids().len()];
        for (done, component) in self.components().iter().enumerate() {
            watch::step("the inside pass", done, values.len());
            let node = component.members[0];
            if component.is_cyclic {
                for (&member, value) in component.members.iter().zip(semiring.solve_cycle(
                    self,
                    component.members,
                    &values,
                )) {
                    values[member] = value;
                }
            } else if !self.node(node).is_leaf() {
                let mut sum = semiring.zero();
                for (&Backpointer { rule, left, right, .. }, index) in
                    self.analyses(node).iter().zip(0..)
                {
                    semiring.add_product(&mut sum, index, rule, &values[left], &values[right]);
                }
                values[node] = sum;
            }
        }
        values
    }

    /// A term for each analysis of each member, in order. `known` gives the values of other nodes.
    pub(super) fn equations(
        &self,
        members: &[NodeId],
        weight: impl Fn(u32) -> f64,
        known: impl Fn(NodeId) -> f64,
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
        self.weighing.best.get_or_init(|| {
            self.inside(&Viterbi(|rule| self.context().score(rule, self.is_weighted())))
        })
    }

    /// For each node, the logarithm of the summed weight of its trees.
    pub(crate) fn log_sums(&self) -> &[f64] {
        self.weighing.sums.get_or_init(|| self.inside(&LogSum(self.context())))
    }

    /// The logarithm of the summed weight of the trees that begin with an analysis.
    pub(crate) fn log_sum_of(&self, analysis: &Backpointer) -> f64 {
        let sums = self.log_sums();
        let children = log_multiply(sums[analysis.left], sums[analysis.right]);
        log_multiply(self.context().log_weight(analysis.rule), children)
    }

    /// Whether a node has a tree of more than `limit` nodes that no cycle inflates. Nested empty
    /// rules can make one exponentially large, and its number of readings doubly so.
    pub(crate) fn has_tree_larger_than(&self, limit: f64) -> bool {
        let smallest = self.inside(&Viterbi(|_| -1.0));
        let mut sizes: Vec<f64> = smallest.iter().map(|best| -best.score).collect();
        for component in self.components().iter().filter(|component| !component.is_cyclic) {
            let node = component.members[0];
            let size = |analysis: &Backpointer| 1.0 + sizes[analysis.left] + sizes[analysis.right];
            sizes[node] = self.analyses(node).iter().map(size).fold(0.0, f64::max);
        }
        sizes.iter().any(|&size| size > limit)
    }
}
