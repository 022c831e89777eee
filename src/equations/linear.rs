//! `x = Ax + b` by sparse Gaussian elimination. It never subtracts, so it works on logarithms.

use std::collections::BTreeMap;

use super::{LOG_ZERO, log_add, log_multiply};
use crate::watch;

/// One row of `A`, and its `b`.
pub(crate) struct Row {
    coefficients: BTreeMap<usize, f64>,
    pub(super) constant: f64,
}

impl Default for Row {
    fn default() -> Self {
        Self { coefficients: BTreeMap::new(), constant: LOG_ZERO }
    }
}

impl Row {
    /// Adds to a coefficient, and says whether the row lacked it.
    pub(crate) fn add(&mut self, column: usize, amount: f64) -> bool {
        let before = self.coefficients.len();
        let coefficient = self.coefficients.entry(column).or_insert(LOG_ZERO);
        *coefficient = log_add(*coefficient, amount);
        self.coefficients.len() > before
    }
}

/// `1 + a + a² + ...`. A ratio that is 1 but for rounding diverges too.
fn geometric_series(ratio: f64) -> f64 {
    if ratio > -1e-12 { f64::INFINITY } else { -(-ratio.exp_m1()).ln() }
}

/// What elimination does to `b`.
#[derive(Clone, Copy)]
pub(crate) enum Operation {
    /// `b[row] *= factor`
    Scale { row: usize, factor: f64 },
    /// `b[row] += factor * b[source]`
    Add { row: usize, source: usize, factor: f64 },
}

/// Gives in order the operations that turn any `b` into its `x`.
pub(crate) fn eliminate(mut rows: Vec<Row>, mut apply: impl FnMut(Operation)) {
    let mut users: Vec<Vec<usize>> = vec![Vec::new(); rows.len()];
    for (index, row) in rows.iter().enumerate() {
        row.coefficients.keys().for_each(|&column| users[column].push(index));
    }
    for index in 0..rows.len() {
        let mut pivot = std::mem::take(&mut rows[index]);
        let repeats = geometric_series(pivot.coefficients.remove(&index).unwrap_or(LOG_ZERO));
        pivot.coefficients.values_mut().for_each(|value| *value = log_multiply(*value, repeats));
        apply(Operation::Scale { row: index, factor: repeats });
        for user in std::mem::take(&mut users[index]).into_iter().filter(|&user| user > index) {
            watch::checkpoint();
            let row = &mut rows[user];
            let share = row.coefficients.remove(&index).unwrap_or(LOG_ZERO);
            apply(Operation::Add { row: user, source: index, factor: share });
            for (&column, &coefficient) in &pivot.coefficients {
                if row.add(column, log_multiply(share, coefficient)) {
                    users[column].push(user);
                }
            }
        }
        rows[index] = pivot;
    }
    for (row, later) in rows.iter().enumerate().rev() {
        for (&source, &factor) in &later.coefficients {
            apply(Operation::Add { row, source, factor });
        }
    }
}

pub(super) fn solve(rows: Vec<Row>) -> Vec<f64> {
    let mut values: Vec<f64> = rows.iter().map(|row| row.constant).collect();
    eliminate(rows, |operation| match operation {
        Operation::Scale { row, factor } => values[row] = log_multiply(values[row], factor),
        Operation::Add { row, source, factor } => {
            values[row] = log_add(values[row], log_multiply(factor, values[source]));
        }
    });
    values
}
