//! The probability of the sentence, of each constituent and of each backpointer.

use super::inside::LogSum;
use super::outside::{Closed, Outside};
use super::{Backpointer, Forest, NodeId, ROOT, Span};
use crate::equations::{LOG_ZERO, log_multiply};

/// Telling a probability from an expected count takes a solution for each node of a cycle.
pub(crate) const MAX_CORRECTED_CYCLE: usize = 256;

/// Inside and outside probabilities, as natural logarithms, and their products.
pub(crate) struct Marginals<'f> {
    forest: &'f Forest,
    outside: Outside<'f, LogSum<'f>>,
    log_total: f64,
}

impl Forest {
    /// The natural logarithm of the sentence's probability: the sum over all its trees, exact
    /// through cycles, and infinity where that sum diverges. `None` without weights.
    pub fn log_probability(&self) -> Option<f64> {
        self.is_weighted().then(|| self.log_sums()[ROOT])
    }

    /// `None` where the sentence's probability is zero or infinite, or there are no weights.
    pub(crate) fn marginals(&self) -> Option<Marginals<'_>> {
        let log_total = self.log_probability().filter(|total| total.is_finite())?;
        let outside = Outside::new(self, LogSum(self.context()), self.log_sums());
        Some(Marginals { forest: self, outside, log_total })
    }
}

impl Marginals<'_> {
    /// For each node, the probability that the sentence's tree holds it.
    ///
    /// An empty node can stand in a tree several times side by side. It gets its expected number
    /// of occurrences.
    pub(super) fn of_all_nodes(&self) -> Vec<f64> {
        let forest = self.forest;
        let mut expected: Vec<f64> = forest.ids().map(|id| self.of_node(id)).collect();
        // A tree that reaches a node of a cycle may come round to it again, and so counts more
        // than once in the expectation. Divide by the expected number of such visits.
        let cycles = forest.components().iter().filter(|component| component.is_cyclic);
        for members in
            cycles.map(|cycle| cycle.members).filter(|all| all.len() <= MAX_CORRECTED_CYCLE)
        {
            let edges = self.outside.cycle_edges(members, &|_, _| true);
            for (place, &member) in members.iter().enumerate() {
                let mut entering = vec![LOG_ZERO; members.len()];
                entering[place] = 0.0;
                expected[member] /= LogSum(forest.context()).close(entering, &edges)[place].exp();
            }
        }
        expected
    }

    pub(crate) fn log_outside(&self, id: NodeId) -> f64 {
        *self.outside.of(id)
    }

    /// How often the sentence's tree is expected to have a node.
    pub(crate) fn of_node(&self, id: NodeId) -> f64 {
        self.share(id, self.forest.log_sums()[id])
    }

    /// How often the sentence's tree is expected to build a node by one of its analyses:
    ///
    /// ```text
    /// outside(A) × weight(A → B C) × inside(B) × inside(C) / probability(sentence)
    /// ```
    pub(crate) fn of_analysis(&self, parent: NodeId, analysis: &Backpointer) -> f64 {
        self.share(parent, self.forest.log_sum_of(analysis))
    }

    fn share(&self, id: NodeId, log_inside: f64) -> f64 {
        (log_multiply(self.log_outside(id), log_inside) - self.log_total).exp()
    }

    /// The logarithm of the summed weight of the trees that have a `wanted` node over a span.
    pub(crate) fn log_weight_having(&self, span: Span, wanted: &dyn Fn(NodeId) -> bool) -> f64 {
        self.outside.having(span, wanted)
    }
}
