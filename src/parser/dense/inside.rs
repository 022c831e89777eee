//! The inside pass: CYK in any semiring, a column at a time.

use pulp::Simd;

use super::Stop;
use super::chart::{Chart, Column};
use super::lookahead::{Wanted, insert};
use super::semiring::Semiring;
use super::tables::{CellKind, Segment};
use super::task::{CellWork, Task, bits};
use super::weights::{LEAST_SAFE, Weighted, Weights};
use crate::equations::LOG_ZERO;
use crate::parser::Refusal;
use crate::parser::compile::Item;
use crate::watch;

/// What a chart is filled for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Inside,
    /// It keeps the pairs, and leaves room for as many outside values.
    InsideAndOutside,
}

/// Fills a chart, whose memory is used again.
pub(super) fn fill<V: Semiring>(
    task: &Task<'_>,
    weights: &Weights<V>,
    purpose: Purpose,
    mut chart: Chart<V>,
) -> Result<Chart<V>, Stop> {
    let (tables, length) = (task.tables, task.length as usize);
    let (items, copies) = match purpose {
        Purpose::Inside => (tables.own_items, 1),
        Purpose::InsideAndOutside => (tables.items, 2),
    };
    let (width, set_words) = (length.div_ceil(V::LANES), weights.binaries.len());
    let layers: usize = task.mask.cells.iter().map(|cell| cell.places()).sum();
    let certain_bytes = size_of::<V>() * tables.items * width
        + (size_of::<u32>() * items + size_of::<u64>() * set_words) * (length + 1)
        + size_of::<V::Value>() * layers * copies;
    let room = (task.max_memory.min(Chart::<V>::MOST_BYTES).checked_sub(certain_bytes))
        .ok_or(Stop::Refused(Refusal::ChartTooLarge { limit: task.max_memory }))?;

    fn reset<T: Clone>(vector: &mut Vec<T>, length: usize, value: T) {
        vector.clear();
        vector.resize(length, value);
    }
    (chart.items, chart.has_tiny) = (items, weights.has_tiny);
    reset(&mut chart.vectors, width, V::ZEROS);
    reset(&mut chart.rows, items * (length + 1), 0);
    reset(&mut chart.left_ready, set_words * (length + 1), 0);
    reset(&mut chart.log_scales, length + 1, 0.0);
    reset(&mut chart.layers, task.mask.cells.len(), Vec::new());
    reset(&mut chart.column.has_row, tables.items, false);
    let column = &mut chart.column.vectors;
    column.resize(column.len().max(tables.items * width), V::ZEROS);

    let mut inside = Inside {
        task,
        weights,
        chart,
        most_vectors: room / size_of::<V>() / copies,
        work: CellWork::both(),
        cell: vec![V::ZERO; tables.items],
        ready: vec![Segment::default(); tables.segments[CellKind::Word as usize].len()],
        found: vec![0; tables.items + 1],
    };
    for end in 1..=length {
        watch::progress("filling the chart", end - 1, length);
        task.backend.0.dispatch(FillColumn { inside: &mut inside, end })?;
    }
    Ok(inside.chart)
}

struct Inside<'i, V: Semiring> {
    task: &'i Task<'i>,
    weights: &'i Weights<V>,
    chart: Chart<V>,
    most_vectors: usize,
    work: [CellWork<V>; 2],
    /// By item, the values of the cell in hand, close together.
    cell: Vec<V::Value>,
    ready: Vec<Segment>,
    /// Room for the items that have a row in the column.
    found: Vec<Item>,
}

struct FillColumn<'c, 'i, V: Semiring> {
    inside: &'c mut Inside<'i, V>,
    end: usize,
}

impl<V: Semiring> pulp::WithSimd for FillColumn<'_, '_, V> {
    type Output = Result<(), Stop>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self { inside, end } = self;
        let task = inside.task;
        let (wanted, kinds) = (task.wanted(end as u32), task.cell_kinds(end as u32));
        CellWork::select(&mut inside.work, task.tables, inside.weights, &wanted);
        inside.chart.column.width = end.div_ceil(V::LANES);
        inside.scan(end);
        // From the shortest span to the longest, each cell is complete when it is reached.
        for (split, &kind) in kinds.iter().enumerate().rev() {
            let Some(kind) = kind else { continue };
            match task.mask.find(split as u32, end as u32) {
                Some(index) => inside.close_masked_cell(index),
                None => inside.close_cell(kind, split),
            }
            let left_ready = &inside.chart.left_ready[split * inside.weights.binaries.len()..];
            let count =
                inside.work[kind as usize].gather(&inside.cell, left_ready, &mut inside.ready);
            // With a constant length, a short row needs no loop.
            match split.div_ceil(V::LANES) {
                1 => inside.combine(simd, count, split, 1),
                2 => inside.combine(simd, count, split, 2),
                3 => inside.combine(simd, count, split, 3),
                vectors => inside.combine(simd, count, split, vectors),
            }
        }
        match inside.chart.column.width {
            1 => inside.apply_deferred(simd, &wanted, 1),
            2 => inside.apply_deferred(simd, &wanted, 2),
            width => inside.apply_deferred(simd, &wanted, width),
        }
        inside.store_column(simd, &kinds)
    }
}

impl<V: Semiring> Inside<'_, V> {
    /// The lexical rule: from `A -> w`, where w covers `i..j`, infer `[A, i, j]`.
    fn scan(&mut self, end: usize) {
        let (task, chart) = (self.task, &mut self.chart);
        let seeds = task.seeds_by_end.get(end as u32);
        if V::ADDS {
            // The likeliest word starts at 1, however small its weight.
            let logs = seeds
                .iter()
                .map(|seed| task.log_value::<V>(seed.rule) + chart.log_scales[seed.start as usize]);
            let greatest = logs.fold(LOG_ZERO, f64::max);
            chart.log_scales[end] =
                if greatest == LOG_ZERO { chart.log_scales[end - 1] } else { greatest };
        }
        for seed in seeds {
            let log_weight = task.log_value::<V>(seed.rule);
            let value = chart.scaled(log_weight, seed.start, seed.end);
            chart.has_tiny |= V::ADDS && log_weight > LOG_ZERO && value.into() < LEAST_SAFE;
            let sum = V::plus(*chart.column.at(seed.item, seed.start as usize), value);
            chart.column.set(seed.item, seed.start as usize, sum);
        }
    }

    /// Applies the immediate unit steps to a cell, and leaves its values in `self.cell`.
    #[inline(always)]
    fn close_cell(&mut self, kind: CellKind, start: usize) {
        let (work, cell) = (&self.work[kind as usize], &mut self.cell[..]);
        let Column { vectors, width, has_row } = &mut self.chart.column;
        let (vectors, width, has_row) =
            (&mut vectors[start / V::LANES..], *width, &mut has_row[..]);
        for &item in &work.items {
            cell[item as usize] = vectors[item as usize * width].lanes()[start % V::LANES];
        }
        work.closure.apply(cell);
        for &item in &work.items {
            let value = cell[item as usize];
            vectors[item as usize * width].lanes_mut()[start % V::LANES] = value;
            has_row[item as usize] |= value > V::ZERO;
        }
    }

    /// As [`Self::close_cell`], with all unit steps, in all layers.
    fn close_masked_cell(&mut self, index: usize) {
        let (tables, masked) = (self.task.tables, &self.task.mask.cells[index]);
        let mut values = vec![V::ZERO; masked.places()];
        for item in (0..tables.items as Item).filter(|&item| masked.is_built(item, 0)) {
            values[item as usize] = *self.chart.column.at(item, masked.start as usize);
        }
        masked.closure(tables, self.weights).apply(&mut values);
        self.cell.copy_from_slice(&values[masked.place(0, masked.needs)..]);
        self.chart.layers[index] = values;
    }

    /// The binary rule: from `[B, i, k]`, `[C, k, j]` and `A -> B C`, infer `[A, i, j]`.
    /// C has one value, while B and A have rows, with a lane for each i.
    #[inline(always)]
    fn combine<S: Simd>(&mut self, simd: S, count: usize, split: usize, vectors: usize) {
        let Chart { rows, items, vectors: stored, column, .. } = &mut self.chart;
        let (rows, stored) = (&rows[split * *items..][..*items], &stored[..]);
        let (width, has_row) = (column.width, &mut column.has_row[..]);
        let column = &mut column.vectors[..];
        for segment in &self.ready[..count] {
            let binaries = &self.weights.binaries[segment.word as usize];
            let right = self.cell[segment.child as usize];
            for bit in bits(segment.members) {
                let Weighted { parent, left, weight } = binaries[bit];
                let factor = V::times(weight, right);
                let lefts = &stored[rows[left as usize] as usize..][..vectors];
                let parents = &mut column[parent as usize * width..][..vectors];
                for (parent, left) in parents.iter_mut().zip(lefts) {
                    parent.add_product(simd, factor, left);
                }
                has_row[parent as usize] = true;
            }
        }
    }

    /// The unit rule, for every i at once: from `[B, i, j]` and `A -> B`, infer `[A, i, j]`.
    #[inline(always)]
    fn apply_deferred<S: Simd>(&mut self, simd: S, wanted: &Wanted, width: usize) {
        let Column { vectors: column, has_row, .. } = &mut self.chart.column;
        let (column, has_row, wanted) = (&mut column[..], &mut has_row[..], wanted.deferred());
        for segment in &self.task.tables.deferred_segments {
            let members = segment.members & wanted[segment.word as usize];
            let members = if has_row[segment.child as usize] { members } else { 0 };
            let units = &self.weights.deferred[segment.word as usize];
            for bit in bits(members) {
                let Weighted { parent, weight, .. } = units[bit];
                for index in 0..width {
                    let child = column[segment.child as usize * width + index];
                    column[parent as usize * width + index].add_product(simd, weight, &child);
                }
                has_row[parent as usize] = true;
            }
        }
    }

    /// Moves the rows that hold anything into the chart, masked and scaled.
    #[inline(always)]
    fn store_column<S: Simd>(&mut self, simd: S, kinds: &[Option<CellKind>]) -> Result<(), Stop> {
        let (task, end) = (self.task, kinds.len());
        let masked_here = || {
            task.mask.cells.iter().enumerate().filter(move |(_, cell)| {
                cell.end as usize == end && kinds[cell.start as usize].is_some()
            })
        };
        for (index, masked) in masked_here() {
            let top_layer = &self.chart.layers[index][masked.place(0, masked.needs)..];
            for (item, &value) in (0..).zip(top_layer) {
                self.chart.column.set(item, masked.start as usize, value);
            }
        }
        let mut count = 0;
        for (item, has_row) in (0..).zip(&mut self.chart.column.has_row) {
            self.found[count] = item;
            count += usize::from(std::mem::take(has_row));
        }

        let scale = if V::ADDS { self.rescale(simd, count, kinds)? } else { V::ONE };
        let Chart { items, vectors, rows, left_ready, layers, has_tiny, column, .. } =
            &mut self.chart;
        let mut factors = vec![V::ZEROS; column.width];
        for start in (0..end).filter(|&start| kinds[start].is_some()) {
            factors[start / V::LANES].lanes_mut()[start % V::LANES] = scale;
        }
        let found = &self.found[..count];
        let (kept, pairs) = found.split_at(found.partition_point(|&item| (item as usize) < *items));
        let needed = vectors.len() + kept.len() * column.width;
        if needed > self.most_vectors {
            return Err(Stop::Refused(Refusal::ChartTooLarge { limit: task.max_memory }));
        } else if needed > vectors.capacity() {
            vectors.reserve_exact((2 * needed).min(self.most_vectors) - vectors.len());
        }

        // A value must be safe both as it was used in this column, and as it will be in later ones.
        let least = LEAST_SAFE / scale.into().min(1.0);
        let is_tiny = |value: V::Value| V::ADDS & (value > V::ZERO) & (value.into() < least);
        let mut any_tiny = false;
        let left_ready = &mut left_ready[end * self.weights.binaries.len()..];
        for &item in kept {
            rows[end * *items + item as usize] = vectors.len() as u32;
            for (vector, factors) in column.row(item).iter_mut().zip(&factors) {
                let mut scaled = std::mem::replace(vector, V::ZEROS);
                for (value, &factor) in scaled.lanes_mut().iter_mut().zip(factors.lanes()) {
                    any_tiny |= is_tiny(*value);
                    *value = V::times(*value, factor);
                }
                vectors.push(scaled);
            }
            for &number in task.tables.binaries_by_left.get(item) {
                insert(left_ready, number);
            }
        }
        for &pair in pairs {
            column.row(pair).fill(V::ZEROS);
        }
        for (index, _) in masked_here() {
            for value in &mut layers[index] {
                any_tiny |= is_tiny(*value);
                *value = V::times(*value, scale);
            }
        }
        *has_tiny |= any_tiny;
        Ok(())
    }

    /// Chooses the factor that brings the column's longest span to 1. Sums then stay near 1 however
    /// long the sentence, since a span's weight is about that of its prefix over the one before it.
    #[inline(always)]
    fn rescale<S: Simd>(
        &mut self,
        simd: S,
        count: usize,
        kinds: &[Option<CellKind>],
    ) -> Result<V::Value, Stop> {
        let mut sums = vec![V::ZEROS; self.chart.column.width];
        for &item in &self.found[..count] {
            for (sum, vector) in sums.iter_mut().zip(self.chart.column.row(item)) {
                sum.add_product(simd, V::ONE, vector);
            }
        }
        let sums = sums.iter().flat_map(V::lanes).map(|&sum| sum.into());
        let longest = sums.clone().zip(kinds).find(|&(sum, kind)| sum > 0.0 && kind.is_some());
        let log_scale = longest.map_or(0.0, |(sum, _)| sum.max(LEAST_SAFE).ln());
        let greatest = (1.0f64).min(log_scale.exp()) / LEAST_SAFE;
        if !sums.into_iter().all(|sum| sum <= greatest) {
            return Err(Stop::Inexact);
        }
        self.chart.log_scales[kinds.len()] += log_scale;
        Ok(V::from_log(-log_scale))
    }
}
