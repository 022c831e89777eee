//! Exact sizes of sets of readings, from inside and outside sums (Baker 1979).

use std::cell::OnceCell;

use num_bigint::BigUint;

use crate::equations::{LOG_ZERO, log_add, log_multiply};
use crate::forest::{BYTES_PER_NODE, Count, Forest, Marginals, NodeId, OutsideCounts, ROOT, Span};

/// How many trees a set holds, and the logarithm of their summed weight.
#[derive(Clone, Debug)]
pub(super) struct Mass {
    pub(super) count: Count,
    pub(super) log_weight: f64,
}

impl Mass {
    pub(super) const ZERO: Self =
        Self { count: Count::Finite(BigUint::ZERO), log_weight: LOG_ZERO };

    pub(super) fn is_zero(&self) -> bool {
        self.count.is_zero()
    }

    /// Adds `a` times `b`, under a rule of this weight.
    pub(super) fn add_product(&mut self, a: &Self, b: &Self, log_weight: f64) {
        if a.is_zero() || b.is_zero() {
            return;
        }
        match (&mut self.count, &a.count, &b.count) {
            (Count::Finite(sum), Count::Finite(a), Count::Finite(b)) => *sum += a * b,
            _ => self.count = Count::Infinite,
        }
        let product = log_multiply(log_weight, log_multiply(a.log_weight, b.log_weight));
        self.log_weight = log_add(self.log_weight, product);
    }
}

/// A constituent that a tree may have: a span, under one label or under any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bracket<'f> {
    pub(super) span: Span,
    pub(super) label: Option<&'f str>,
}

/// The forest's inside and outside values, in counts and weights together.
pub(super) struct Masses<'f> {
    pub(super) forest: &'f Forest,
    counts: OutsideCounts<'f>,
    /// Absent where the sentence has no probability.
    weights: Option<Marginals<'f>>,
    total: Mass,
    /// The spans of the constituents that are in infinitely many trees.
    endless: OnceCell<Vec<Span>>,
}

impl<'f> Masses<'f> {
    pub(super) fn new(forest: &'f Forest) -> Self {
        crate::watch::require_room("the explanation", 2 * BYTES_PER_NODE * forest.ids().len());
        let (counts, weights) = (forest.outside_counts(), forest.marginals());
        let masses = Self { forest, counts, weights, total: Mass::ZERO, endless: OnceCell::new() };
        Self { total: masses.inside(ROOT), ..masses }
    }

    pub(super) fn total(&self) -> &Mass {
        &self.total
    }

    fn mass(&self, count: Count, log_weight: impl FnOnce(&Marginals<'f>) -> f64) -> Mass {
        Mass { count, log_weight: self.weights.as_ref().map_or(LOG_ZERO, log_weight) }
    }

    /// The trees under a node.
    pub(super) fn inside(&self, id: NodeId) -> Mass {
        self.mass(self.forest.count_of(id), |_| self.forest.log_sums()[id])
    }

    /// The contexts in which a node stands.
    pub(super) fn outside(&self, id: NodeId) -> Mass {
        self.mass(self.counts.of(id), |weights| weights.log_outside(id))
    }

    /// The readings that have a bracket over some tokens.
    pub(super) fn having(&self, Bracket { span, label }: Bracket<'_>) -> Mass {
        let wanted = |id| self.forest.is_called(id, label);
        let count = self.counts.having(span, &wanted);
        self.mass(count, |weights| weights.log_weight_having(span, &wanted))
    }

    /// Whether infinitely many readings have a constituent that crosses the span.
    pub(super) fn is_endlessly_crossed(&self, here: Span) -> bool {
        let forest = self.forest;
        let endless = self.endless.get_or_init(|| {
            let is_endless = |&id: &NodeId| {
                forest.label(id).is_some()
                    && [forest.count_of(id), self.counts.of(id)].contains(&Count::Infinite)
            };
            forest.ids().filter(is_endless).map(|id| forest.span(id)).collect()
        });
        endless.iter().any(|&other| crosses(here, other))
    }

    /// The share of the sentence's probability, where it has one that is finite and above zero.
    pub(super) fn probability(&self, log_weight: f64) -> Option<f64> {
        let total = self.forest.whole_log_probability().filter(|total| total.is_finite())?;
        Some((log_weight - total).exp().min(1.0))
    }
}

/// Whether two spans overlap, with neither inside the other.
pub(super) fn crosses(a: Span, b: Span) -> bool {
    let (first, second) = (a.min(b), a.max(b));
    first.0 < second.0 && second.0 < first.1 && first.1 < second.1
}
