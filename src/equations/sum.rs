//! The least solution, by Newton's method on each strongly connected component (Etessami and
//! Yannakakis 2009). A component that is linear takes one step.

use super::linear::{self, Row};
use super::{Equations, LOG_ZERO, log_add, log_multiply};
use crate::components::Components;
use crate::lists::Lists;

/// At a double root each step wins one bit, so this is more than an `f64` can use.
const MAX_STEPS: usize = 200;

impl Equations {
    /// The logarithm of each unknown's least value; infinity where its sum diverges.
    pub(crate) fn sums(&self) -> Vec<f64> {
        let terms = Lists::new(self.size, self.terms.iter().map(|term| (term.unknown, term)));
        let components = Components::new(self.size, |unknown| {
            terms.get(unknown).iter().flat_map(|term| self.factors(term)).copied()
        });
        let mut values = vec![LOG_ZERO; self.size];
        let mut places: Vec<Option<usize>> = vec![None; self.size];
        for component in components.iter() {
            let members = component.members;
            members
                .iter()
                .enumerate()
                .for_each(|(place, &member)| places[member as usize] = Some(place));
            for _ in 0..MAX_STEPS {
                let mut rows: Vec<Row> = Vec::with_capacity(members.len());
                let mut is_linear = true;
                for &member in members {
                    let mut row = Row::default();
                    let mut sum = LOG_ZERO;
                    for term in terms.get(member) {
                        sum = log_add(sum, self.evaluate(term, &values));
                        let factors = self.factors(term);
                        let inner = factors
                            .iter()
                            .enumerate()
                            .filter_map(|(at, &factor)| Some((at, places[factor as usize]?)));
                        for (seen, (at, place)) in inner.enumerate() {
                            is_linear &= seen == 0;
                            let others = factors[..at].iter().chain(&factors[at + 1..]);
                            let slope = others
                                .map(|&other| values[other as usize])
                                .fold(term.log_coefficient, log_multiply);
                            row.add(place, slope);
                        }
                    }
                    row.constant = shortfall(sum, values[member as usize]);
                    rows.push(row);
                }
                if rows.iter().all(|row| row.constant == LOG_ZERO) {
                    break;
                }
                for (&member, step) in members.iter().zip(linear::solve(rows)) {
                    values[member as usize] = log_add(values[member as usize], step);
                }
                if is_linear {
                    break;
                }
            }
            members.iter().for_each(|&member| places[member as usize] = None);
        }
        values
    }
}

/// The logarithm of `wanted - have`, taken as zero where that is only rounding.
fn shortfall(wanted: f64, have: f64) -> f64 {
    if have == LOG_ZERO {
        wanted
    } else if wanted - have > 4e-15 * (1.0 + have.abs()) {
        wanted + (-(have - wanted).exp_m1()).ln()
    } else {
        LOG_ZERO
    }
}
