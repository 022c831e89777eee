//! The equations that the cycles of a grammar or a forest give: each unknown is a sum of terms,
//! and each term a coefficient times some unknowns. All numbers are natural logarithms, so that
//! nothing underflows.

mod best;
pub(crate) mod linear;
mod sum;

pub(crate) use best::Best;

use crate::lists::Lists;

/// The logarithm of 0.
pub(crate) const LOG_ZERO: f64 = f64::NEG_INFINITY;

/// The logarithm of a sum, from the logarithms of its parts.
pub(crate) fn log_add(a: f64, b: f64) -> f64 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low == LOG_ZERO || high == f64::INFINITY { high } else { high + (low - high).exp().ln_1p() }
}

/// The logarithm of a product, in which zero wins over infinity.
pub(crate) fn log_multiply(a: f64, b: f64) -> f64 {
    if a == LOG_ZERO || b == LOG_ZERO { LOG_ZERO } else { a + b }
}

/// A system of equations over the unknowns `0..size`. [`Self::sums`] and [`Self::best`] solve it.
#[derive(Clone, Debug)]
pub(crate) struct Equations {
    size: usize,
    terms: Vec<Term>,
    factors: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Term {
    unknown: u32,
    log_coefficient: f64,
    factors_start: usize,
    factors_end: usize,
}

impl Equations {
    pub(crate) fn new(size: usize) -> Self {
        Self { size, terms: Vec::new(), factors: Vec::new() }
    }

    /// Adds a term to an unknown's sum. Terms are numbered from 0 in the order added.
    pub(crate) fn add_term(
        &mut self,
        unknown: u32,
        log_coefficient: f64,
        factors: impl IntoIterator<Item = u32>,
    ) {
        let factors_start = self.factors.len();
        self.factors.extend(factors);
        self.terms.push(Term {
            unknown,
            log_coefficient,
            factors_start,
            factors_end: self.factors.len(),
        });
    }

    fn factors(&self, term: &Term) -> &[u32] {
        &self.factors[term.factors_start..term.factors_end]
    }

    fn evaluate(&self, term: &Term, values: &[f64]) -> f64 {
        let factors = self.factors(term).iter().map(|&factor| values[factor as usize]);
        factors.fold(term.log_coefficient, log_multiply)
    }

    /// For each unknown, the numbers of the terms in which it is a factor.
    fn uses(&self) -> Lists<u32> {
        let uses = self.terms.iter().zip(0..).flat_map(|(term, number)| {
            self.factors(term).iter().map(move |&factor| (factor, number))
        });
        Lists::new(self.size, uses)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn system(size: usize, terms: &[(u32, f64, &[u32])]) -> Equations {
        let mut equations = Equations::new(size);
        for &(unknown, coefficient, factors) in terms {
            equations.add_term(unknown, coefficient.ln(), factors.iter().copied());
        }
        equations
    }

    fn first_sum(size: usize, terms: &[(u32, f64, &[u32])]) -> f64 {
        system(size, terms).sums()[0].exp()
    }

    #[test]
    fn a_linear_cycle_sums_to_its_series() {
        let sum = first_sum(2, &[(0, 1.0, &[1]), (1, 0.75, &[0]), (1, 0.125, &[])]);
        assert!((sum - 0.5).abs() < 1e-12, "{sum}");
    }

    #[test]
    fn a_quadratic_has_its_least_root() {
        let sum = first_sum(1, &[(0, 0.6, &[0, 0]), (0, 0.4, &[])]);
        assert!((sum - 2.0 / 3.0).abs() < 1e-12, "{sum}");
        let double_root = first_sum(1, &[(0, 0.5, &[0, 0]), (0, 0.5, &[])]);
        assert!((double_root - 1.0).abs() < 1e-6, "{double_root}");
    }

    #[test]
    fn a_divergent_sum_is_infinite_unless_nothing_feeds_it() {
        assert_eq!(first_sum(1, &[(0, 1.0, &[0]), (0, 0.5, &[])]), f64::INFINITY);
        assert_eq!(first_sum(1, &[(0, 0.6, &[0, 0]), (0, 0.6, &[])]), f64::INFINITY);
        assert_eq!(first_sum(1, &[(0, 2.0, &[0])]), 0.0);
    }

    #[test]
    fn the_best_solution_leaves_a_cycle_that_keeps_weight_and_refuses_one_that_gains() {
        let keeps =
            system(2, &[(0, 2.0, &[1]), (1, 0.5, &[0]), (1, 0.25, &[])]).best(1e-12).unwrap();
        assert_eq!(keeps.iter().map(|best| best.term).collect::<Vec<_>>(), [Some(0), Some(2)]);
        let gains = system(2, &[(0, 2.0, &[1]), (1, 0.6, &[0]), (1, 0.25, &[])]).best(1e-12);
        assert_eq!(gains.err(), Some(vec![0, 1]));
    }
}
