//! `x = Ax + b` by sparse Gaussian elimination. It never subtracts, so it works on logarithms.

use std::collections::BTreeMap;

use super::{LOG_ZERO, log_add, log_multiply};

/// One row of `A`, and its `b`.
pub(super) struct Row {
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
    pub(super) fn add(&mut self, column: usize, amount: f64) -> bool {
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

pub(super) fn solve(mut rows: Vec<Row>) -> Vec<f64> {
    let mut users: Vec<Vec<usize>> = vec![Vec::new(); rows.len()];
    for (index, row) in rows.iter().enumerate() {
        row.coefficients.keys().for_each(|&column| users[column].push(index));
    }
    for index in 0..rows.len() {
        let mut pivot = std::mem::take(&mut rows[index]);
        let repeats = geometric_series(pivot.coefficients.remove(&index).unwrap_or(LOG_ZERO));
        for value in pivot.coefficients.values_mut().chain([&mut pivot.constant]) {
            *value = log_multiply(*value, repeats);
        }
        for user in std::mem::take(&mut users[index]).into_iter().filter(|&user| user > index) {
            let row = &mut rows[user];
            let share = row.coefficients.remove(&index).unwrap_or(LOG_ZERO);
            row.constant = log_add(row.constant, log_multiply(share, pivot.constant));
            for (&column, &coefficient) in &pivot.coefficients {
                if row.add(column, log_multiply(share, coefficient)) {
                    users[column].push(user);
                }
            }
        }
        rows[index] = pivot;
    }
    let mut solution = vec![LOG_ZERO; rows.len()];
    for (index, row) in rows.iter().enumerate().rev() {
        let later =
            row.coefficients.iter().map(|(&column, &share)| log_multiply(share, solution[column]));
        solution[index] = later.fold(row.constant, log_add);
    }
    solution
}
