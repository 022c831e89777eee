//! How often each rule is expected in a sentence's tree:
//!
//! ```text
//! count(A -> α) = Σ over spans: outside(A) × weight(A -> α) × inside(α)
//! ```

use super::Stop;
use super::semiring::{Semiring, SumProduct};
use super::sums::Sums;
use crate::equations::log_multiply;
use crate::parser::compile::NO_ITEM;
use crate::watch;

impl Sums<'_> {
    /// Rules with their expected counts. A rule may come several times, and so may no rule.
    pub(super) fn expected_counts(&mut self) -> Result<Vec<(u32, f64)>, Stop> {
        self.fill_outside(true)?;
        let (task, tables) = (self.task, self.task.tables);
        let binaries = tables.binaries.iter().map(|binary| binary.rule);
        let mut counts: Vec<(u32, f64)> =
            binaries.zip(self.outside.binary_counts.clone()).collect();

        for seed in (1..=task.length).flat_map(|end| task.seeds_by_end.get(end)) {
            let place = task.place(seed.item, seed.start, seed.end, 0);
            if self.inside_at(place) > 0.0 {
                let weight =
                    self.chart.scaled(task.context.log_weight(seed.rule), seed.start, seed.end);
                counts.push((seed.rule, weight * self.outside_at(place)));
            }
        }

        let mut as_siblings = vec![0.0; tables.items];
        let products = self.unit_products().into_iter().zip(&self.weights.unit_logs);
        for (unit, (product, log_weight)) in tables.units.iter().zip(products) {
            if product > 0.0 {
                let count = product * log_weight.exp();
                counts.push((unit.rule, count));
                if unit.sibling != NO_ITEM {
                    as_siblings[unit.sibling as usize] += count;
                }
            }
        }

        if as_siblings.iter().any(|&count| count > 0.0) {
            for (item, outside) in (0..).zip(self.empty_outside(as_siblings)?) {
                for production in task.compiled.empties_by_parent.get(item) {
                    let children =
                        production.children().map(|one| self.weights.empty_logs[one as usize]);
                    let log =
                        children.fold(task.compiled.log_weight(production.rule), log_multiply);
                    counts.push((production.rule, outside * log.exp()));
                }
            }
        }
        counts.retain(|&(_, count)| count != 0.0);
        if counts.iter().all(|one| one.1.is_finite()) { Ok(counts) } else { Err(Stop::Inexact) }
    }

    /// For each unit step, its parent's outside value times its child's inside value, over all spans.
    fn unit_products(&self) -> Vec<f64> {
        let (task, units) = (self.task, &self.task.tables.units);
        let mut products = vec![0.0; units.len()];
        for end in 1..=task.length as usize {
            watch::checkpoint();
            let (rows, width) = (self.chart.rows(end), end.div_ceil(SumProduct::LANES));
            for (unit, product) in units.iter().zip(&mut products) {
                let (parent, child) = (rows[unit.parent as usize], rows[unit.child as usize]);
                if parent != 0 && child != 0 {
                    let outside = &self.outside.vectors[parent as usize..][..width];
                    let mut sum = SumProduct::ZEROS;
                    for (outside, inside) in
                        outside.iter().zip(&self.chart.vectors[child as usize..])
                    {
                        sum.add_lanewise(pulp::Scalar::new(), outside, inside);
                    }
                    *product += sum.sum();
                }
            }
        }
        let layers = self.chart.layers.iter().zip(&self.outside.layers);
        for (cell, (inside, outside)) in task.mask.cells.iter().zip(layers) {
            for needs in (0..=cell.needs).filter(|_| !inside.is_empty()) {
                for (unit, product) in units.iter().zip(&mut products) {
                    if cell.is_built(unit.parent, needs) {
                        *product += outside[cell.place(unit.parent, needs)]
                            * inside[cell.place(unit.child, needs)];
                    }
                }
            }
        }
        products
    }
}
