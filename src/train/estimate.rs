//! From counts to weights: each rule gets its share of the count of the rules that it competes with.

use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::grammar::{Grammar, Rule, Symbol};

/// More would overflow a sum of counts.
pub(super) const MOST_SMOOTHING: f64 = 1e100;
/// A file's weights are rounded, so a sum that is this close to 1 is meant as 1.
const ROUNDING: f64 = 1e-4;

#[derive(Debug)]
pub(super) struct Estimator {
    /// For each category, the one under which its rules are summed: itself, but for the roots.
    groups: Vec<usize>,
}

impl Estimator {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let mut groups: Vec<usize> = (0..grammar.categories().len()).collect();
        // Where a treebank's roots have several labels, the rules of all of them sum to 1.
        let mut is_start = vec![false; groups.len()];
        grammar.starts().iter().for_each(|start| is_start[start.index()] = true);
        let mut children =
            grammar.rules().flat_map(Rule::rhs).copied().filter_map(Symbol::as_category);
        let of_starts = grammar.written_rules().filter(|rule| is_start[rule.lhs().index()]);
        let share_one_sum = (of_starts.map(Rule::weight).sum::<f64>() - 1.0).abs() < ROUNDING;
        if share_one_sum && !children.any(|child| is_start[child.index()]) {
            grammar
                .starts()
                .iter()
                .for_each(|start| groups[start.index()] = grammar.starts()[0].index());
        }
        Self { groups }
    }

    /// The grammar with the weights that training starts from.
    pub(super) fn start(&self, grammar: &Grammar, seed: Option<u64>) -> Grammar {
        let mut weights: Vec<f64> = grammar.written_rules().map(Rule::weight).collect();
        if let Some(mut random) = seed.map(ChaCha8Rng::seed_from_u64) {
            for weight in weights.iter_mut().filter(|weight| **weight > 0.0) {
                *weight = 1.0 - random.random::<f64>();
            }
        }
        // Weights near the greatest float would sum to infinity.
        let greatest = self.fold(grammar, &weights, f64::max);
        weights
            .iter_mut()
            .zip(greatest)
            .for_each(|(weight, greatest)| *weight /= greatest.max(1.0));
        let least_sum = if seed.is_some() { f64::MIN_POSITIVE } else { 1.0 };
        let sums = self.fold(grammar, &weights, |sum, weight| sum + weight);
        grammar.with_weights(
            weights.iter().zip(sums).map(|(weight, sum)| share(*weight, sum.max(least_sum))),
        )
    }

    /// `weight(A -> α) = count(A -> α) / count(A)`. A category that never came up stays as it is.
    pub(super) fn estimate(&self, grammar: &Grammar, counts: &[f64], smoothing: f64) -> Grammar {
        let counts: Vec<f64> = counts.iter().map(|count| count + smoothing).collect();
        let sums = self.fold(grammar, &counts, |sum, count| sum + count);
        let shares = grammar.written_rules().zip(counts.iter().zip(sums));
        grammar.with_weights(
            shares.map(
                |(rule, (count, sum))| if sum > 0.0 { share(*count, sum) } else { rule.weight() },
            ),
        )
    }

    /// For each rule, the values of its group combined.
    fn fold(&self, grammar: &Grammar, values: &[f64], combine: fn(f64, f64) -> f64) -> Vec<f64> {
        let groups = grammar.written_rules().map(|rule| self.groups[rule.lhs().index()]);
        let mut combined = vec![0.0; self.groups.len()];
        for (group, &value) in groups.clone().zip(values) {
            combined[group] = combine(combined[group], value);
        }
        groups.map(|group| combined[group]).collect()
    }
}

/// To 14 digits, so that the rounding in long sums does not turn 0.75 into 0.7500000000000001.
fn share(part: f64, whole: f64) -> f64 {
    format!("{:.13e}", part / whole).parse().unwrap_or(part / whole)
}

/// Where several patterns match the same children, trees have a joint rule with the sum of their
/// weights. Its count goes to them in proportion.
pub(super) fn shared_out(grammar: &Grammar, mut counts: Vec<f64>) -> Vec<f64> {
    for (joint, parts) in grammar.joint_rules() {
        let count = std::mem::take(&mut counts[joint.index()]);
        for &part in parts.iter().filter(|_| count > 0.0) {
            counts[part.index()] +=
                count * (grammar.rule(part).weight() / grammar.rule(joint).weight());
        }
    }
    counts
}
