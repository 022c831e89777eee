//! The probability of the sentence, and of each constituent (inside-outside; Baker 1979).

use super::inside::places;
use super::{Forest, ROOT};
use crate::equations::{Equations, LOG_ZERO, log_add, log_multiply};

/// Telling a probability from an expected count takes a solution for each node of a cycle.
const MAX_CORRECTED_CYCLE: usize = 256;

impl Forest {
    /// The natural logarithm of the sentence's probability: the sum over all its trees, exact
    /// through cycles, and infinity where that sum diverges. `None` without weights.
    pub fn log_probability(&self) -> Option<f64> {
        self.is_weighted.then(|| self.log_sums()[ROOT as usize])
    }

    /// For each node, the probability that the sentence's tree holds it. `None` where the
    /// sentence's own probability is zero or infinite, or there are no weights.
    ///
    /// An empty node can stand in a tree several times side by side. It gets its expected number
    /// of occurrences, at most 1.
    pub(crate) fn node_probabilities(&self) -> Option<Vec<f64>> {
        let total = self.log_probability().filter(|total| total.is_finite())?;
        let inside = self.log_sums();
        let mut outside = vec![LOG_ZERO; self.nodes.len()];
        outside[ROOT as usize] = 0.0;
        let mut probabilities = vec![0.0; self.nodes.len()];
        for component in self.components().iter().rev() {
            let members = component.members;
            let mut log_visits = Vec::new();
            if component.is_cyclic {
                let cycle = self.outside_equations(members);
                let mut entered = cycle.clone();
                for (&member, place) in members.iter().zip(0..) {
                    entered.add_term(place, outside[member as usize], []);
                }
                members
                    .iter()
                    .zip(entered.sums())
                    .for_each(|(&member, sum)| outside[member as usize] = sum);
                if members.len() <= MAX_CORRECTED_CYCLE {
                    log_visits.extend((0..members.len()).map(|place| {
                        let mut from_here = cycle.clone();
                        from_here.add_term(place as u32, 0.0, []);
                        from_here.sums()[place]
                    }));
                }
            }
            for (place, &member) in members.iter().enumerate() {
                let expected =
                    log_multiply(outside[member as usize], inside[member as usize]) - total;
                probabilities[member as usize] =
                    (expected - log_visits.get(place).unwrap_or(&0.0)).exp().min(1.0);
            }
            // What this hands to members of the cycle is read no more.
            let shares: Vec<f64> = members.iter().map(|&member| outside[member as usize]).collect();
            for (&member, share) in members.iter().zip(shares) {
                for (child, factor) in self.outside_factors(member) {
                    outside[child as usize] =
                        log_add(outside[child as usize], log_multiply(share, factor));
                }
            }
        }
        Some(probabilities)
    }

    /// Each child of each analysis, with the weight of the rule and of the sibling.
    fn outside_factors(&self, node: u32) -> impl Iterator<Item = (u32, f64)> {
        let inside = self.log_sums();
        self.analyses(node).iter().flat_map(move |analysis| {
            let weight = self.context.log_weight(analysis.rule);
            [(analysis.left, analysis.right), (analysis.right, analysis.left)]
                .map(|(child, sibling)| (child, log_multiply(weight, inside[sibling as usize])))
        })
    }

    /// How outside weight flows among the members of a cycle.
    fn outside_equations(&self, members: &[u32]) -> Equations {
        let places = places(members);
        let mut equations = Equations::new(members.len());
        for (&member, parent) in members.iter().zip(0..) {
            for (child, factor) in self.outside_factors(member) {
                if let Some(&place) = places.get(&child) {
                    equations.add_term(place, factor, [parent]);
                }
            }
        }
        equations
    }
}
