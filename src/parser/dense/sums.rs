//! A sentence's inside and outside sums, with a check that no underflow has changed them.

use std::cell::Cell;

use super::chart::Chart;
use super::closure::Closure;
use super::inside::{self, Purpose};
use super::outside::Outside;
use super::semiring::{Semiring, SumProduct};
use super::task::Task;
use super::unfold::Place;
use super::weights::Weights;
use super::{MOST_BYTES_KEPT, Stop};
use crate::equations::LOG_ZERO;

/// How far apart the logarithms of a lower and an upper bound may lie, to count as one.
const ROUNDING: f64 = 1e-9;

thread_local! {
    static SPARE: Cell<(Chart<SumProduct>, Outside)> = Cell::default();
}

pub(super) struct Sums<'t> {
    pub(super) task: &'t Task<'t>,
    pub(super) weights: &'t Weights<SumProduct>,
    pub(super) chart: Chart<SumProduct>,
    pub(super) outside: Outside,
    /// The logarithm of the sentence's probability.
    pub(super) log_total: f64,
}

impl Drop for Sums<'_> {
    fn drop(&mut self) {
        // Work that was stopped may have left values in the column.
        let bytes = self.chart.bytes() + size_of_val(&self.outside.vectors[..]);
        if bytes <= MOST_BYTES_KEPT && !std::thread::panicking() {
            SPARE.set((std::mem::take(&mut self.chart), std::mem::take(&mut self.outside)));
        }
    }
}

impl<'t> Sums<'t> {
    /// Runs the inside pass.
    pub(super) fn new(task: &'t Task<'t>, purpose: Purpose) -> Result<Self, Stop> {
        let weights = task.dense.sums(task.compiled).ok_or(Stop::Inexact)?;
        let (spare, outside) = SPARE.take();
        let mut chart = inside::fill(task, weights, purpose, spare)?;
        let log_total = log_total(task, &chart);
        // What underflowed is nearly always of no account. Then rounding it up changes nothing.
        if chart.has_tiny {
            // Two charts together might pass the limit on memory.
            let is_crowded_out = chart.bytes() > task.max_memory / 2;
            chart.vectors = if is_crowded_out { Vec::new() } else { chart.vectors };
            let bounds = task.dense.upper_bounds(task.compiled).ok_or(Stop::Inexact)?;
            let bound = self::log_total(
                task,
                &inside::fill(task, bounds, Purpose::Inside, Chart::default())?,
            );
            if bound > LOG_ZERO && bound - log_total > ROUNDING {
                return Err(Stop::Inexact);
            }
            if is_crowded_out && purpose != Purpose::Inside {
                chart = inside::fill(task, weights, purpose, chart)?;
            }
        }
        Ok(Self { task, weights, chart, outside, log_total })
    }

    /// Runs the outside pass, for a total above 0. With `counts`, it counts the binary productions.
    pub(super) fn fill_outside(&mut self, counts: bool) -> Result<(), Stop> {
        let total = self.task.total(&self.chart);
        self.outside.fill(self.task, self.weights, &mut self.chart, total, counts);
        // An overflow anywhere reaches the words.
        let seeds = (1..=self.task.length).flat_map(|end| self.task.seeds_by_end.get(end));
        let mut places = seeds.map(|seed| self.task.place(seed.item, seed.start, seed.end, 0));
        if places.all(|place| self.outside_at(place).is_finite()) {
            Ok(())
        } else {
            Err(Stop::Inexact)
        }
    }

    pub(super) fn inside_at(&self, place: Place) -> f64 {
        self.task.inside(&self.chart, place)
    }

    /// Divided by the sentence's probability.
    pub(super) fn outside_at(&self, place: Place) -> f64 {
        self.task.read(&self.chart, (&self.outside.vectors, &self.outside.layers), place)
    }

    /// The outside values of the items over an empty span, from how often each is expected there
    /// as the empty child of a longer span. Within an empty span, every child is as a unit's.
    pub(super) fn empty_outside(&self, mut expected: Vec<f64>) -> Result<Vec<f64>, Stop> {
        let (tables, weights) = (self.task.tables, self.weights);
        for (value, &log) in expected.iter_mut().zip(&weights.empty_logs).filter(|one| *one.0 > 0.0)
        {
            *value /= log.exp();
        }
        let closure = weights.all_units.get_or_init(|| {
            let mut closure = Closure::default();
            closure.append(tables, &weights.unit_logs, 0, |unit| {
                weights.empty_logs[unit.child as usize] > LOG_ZERO
            });
            closure
        });
        closure.apply_backwards(&mut expected);
        if expected.iter().all(|value| value.is_finite()) {
            Ok(expected)
        } else {
            Err(Stop::Inexact)
        }
    }
}

fn log_total<V: Semiring<Value = f64>>(task: &Task<'_>, chart: &Chart<V>) -> f64 {
    task.total(chart).ln() + chart.log_scales[task.length as usize]
}
