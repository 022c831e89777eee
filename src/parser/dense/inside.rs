//! The inside pass: CYK in any semiring, a column at a time.

use pulp::Simd;

use super::Stop;
use super::chart::{Chart, Column};
use super::lookahead::insert;
use super::semiring::Semiring;
use super::tables::CellKind;
use super::task::{ColumnWork, Task, bits};
use super::weights::{LEAST_SAFE, Weighted, Weights};
use crate::equations::LOG_ZERO;
use crate::parser::Refusal;
use crate::parser::compile::Item;
use crate::watch;

/// What a chart is filled for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Inside,
    /// It leaves room for as many outside values.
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
    let (items, copies) = (tables.items, if purpose == Purpose::Inside { 1 } else { 2 });
    let (width, set_words) = (length.div_ceil(V::LANES), tables.phrasal_words);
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
    chart.column.items = tables.items;
    let column = &mut chart.column.vectors;
    column.resize(column.len().max(tables.items * width), V::ZEROS);

    let mut inside = Inside {
        task,
        weights,
        chart,
        most_vectors: room / size_of::<V>() / copies,
        work: ColumnWork::new(tables, weights),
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
    work: ColumnWork<'i, V>,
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
        let kinds = task.cell_kinds(end as u32);
        inside.work.select(task, end as u32);
        inside.scan(end);
        // From the shortest span to the longest, each cell is complete when it is reached.
        for (split, &kind) in kinds.iter().enumerate().rev() {
            let Some(kind) = kind else { continue };
            match task.mask.find(split as u32, end as u32) {
                Some(index) => inside.close_masked_cell(index),
                None => {
                    inside.work.closures[kind as usize].apply(&mut inside.chart.column.cell(split))
                }
            }
            // With a constant length, a short row needs no loop.
            match split.div_ceil(V::LANES) {
                0 => {}
                1 => inside.combine(simd, kind, split, 1),
                2 => inside.combine(simd, kind, split, 2),
                3 => inside.combine(simd, kind, split, 3),
                width => inside.combine(simd, kind, split, width),
            }
        }
        match end.div_ceil(V::LANES) {
            1 => inside.apply_deferred(simd, 1),
            2 => inside.apply_deferred(simd, 2),
            width => inside.apply_deferred(simd, width),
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
            let sum = &mut chart.column.cell(seed.start as usize)[seed.item as usize];
            *sum = V::plus(*sum, value);
            chart.column.has_row[seed.item as usize] = true;
        }
    }

    /// Applies all unit steps to a cell that has constraints, in all its layers.
    fn close_masked_cell(&mut self, index: usize) {
        let (tables, masked) = (self.task.tables, &self.task.mask.cells[index]);
        let (cell, mut values) =
            (self.chart.column.cell(masked.start as usize), vec![V::ZERO; masked.places()]);
        for item in (0..tables.items).filter(|&item| masked.is_built(item as Item, 0)) {
            values[item] = cell[item];
        }
        masked.closure(tables, self.weights).apply(&mut values);
        self.chart.layers[index] = values;
        self.show_top_layer(index);
    }

    fn show_top_layer(&mut self, index: usize) {
        let (masked, Chart { layers, column, .. }) =
            (&self.task.mask.cells[index], &mut self.chart);
        for (item, &value) in layers[index][masked.place(0, masked.needs)..].iter().enumerate() {
            column.cell(masked.start as usize)[item] = value;
            column.has_row[item] |= value > V::ZERO;
        }
    }

    /// The binary rule: from `[B, i, k]`, `[C, k, j]` and `A -> B C`, infer `[A, i, j]`.
    /// C has one value, while B and A have rows of `width` vectors, with a lane for each i.
    #[inline(always)]
    fn combine<S: Simd>(&mut self, simd: S, kind: CellKind, split: usize, width: usize) {
        let Chart { rows, items, vectors: stored, left_ready, column, .. } = &mut self.chart;
        let (rows, stored) = (&rows[split * *items..][..*items], &stored[..]);
        let (cell, left_ready) =
            (column.cell(split), &left_ready[split * self.task.tables.phrasal_words..]);
        let ready = self.work.gather(kind, (rows, left_ready), |item| cell[item]);
        let (items, has_row) = (column.items, &mut column.has_row[..column.items]);
        let column = &mut column.vectors[..width * items];
        for &(segment, right) in ready {
            let binaries = &self.weights.binaries[segment.word as usize];
            for bit in bits(segment.members) {
                let Weighted { parent, left, weight } = binaries[bit];
                let factor = V::times(weight, right);
                has_row[parent as usize] = true;
                for (index, left) in
                    stored[rows[left as usize] as usize..][..width].iter().enumerate()
                {
                    column[index * items + parent as usize].add_product(simd, factor, left);
                }
            }
        }
    }

    /// The unit rule, for every i at once: from `[B, i, j]` and `A -> B`, infer `[A, i, j]`.
    #[inline(always)]
    fn apply_deferred<S: Simd>(&mut self, simd: S, width: usize) {
        let Column { vectors: column, has_row, items } = &mut self.chart.column;
        let (column, has_row, items) =
            (&mut column[..width * *items], &mut has_row[..*items], *items);
        // The immediate steps did not note which rows they filled.
        for &parent in &self.task.tables.immediate_parents {
            let mut sum = V::ZEROS;
            for index in 0..width {
                sum.add_product(simd, V::ONE, &column[index * items + parent as usize]);
            }
            has_row[parent as usize] |=
                sum.lanes().iter().fold(false, |any, &value| any | (value != V::ZERO));
        }
        let wanted = self.work.wanted.deferred();
        for segment in &self.task.tables.deferred_segments {
            let members = segment.members & wanted[segment.word as usize];
            let members = if has_row[segment.child as usize] { members } else { 0 };
            let units = &self.weights.deferred[segment.word as usize];
            for bit in bits(members) {
                let Weighted { parent, weight, .. } = units[bit];
                has_row[parent as usize] = true;
                for index in 0..width {
                    let child = column[index * items + segment.child as usize];
                    column[index * items + parent as usize].add_product(simd, weight, &child);
                }
            }
        }
    }

    /// Moves the rows that hold anything into the chart, masked and scaled.
    #[inline(always)]
    fn store_column<S: Simd>(&mut self, simd: S, kinds: &[Option<CellKind>]) -> Result<(), Stop> {
        let (task, end, width) = (self.task, kinds.len(), kinds.len().div_ceil(V::LANES));
        let masked_here = (0..task.mask.cells.len()).filter(|&index| {
            let cell = &task.mask.cells[index];
            cell.end as usize == end && kinds[cell.start as usize].is_some()
        });
        // The deferred steps have gone over those cells too.
        masked_here.clone().for_each(|index| self.show_top_layer(index));
        let mut count = 0;
        for (item, has_row) in (0..).zip(&mut self.chart.column.has_row) {
            self.found[count] = item;
            count += usize::from(std::mem::take(has_row));
        }

        let scale = if V::ADDS { self.rescale(simd, count, kinds)? } else { V::ONE };
        let Chart { items, vectors, rows, left_ready, layers, has_tiny, column, .. } =
            &mut self.chart;
        let mut factors = vec![V::ZEROS; width];
        for start in (0..end).filter(|&start| kinds[start].is_some()) {
            factors[start / V::LANES].lanes_mut()[start % V::LANES] = scale;
        }
        let found = &self.found[..count];
        let needed = vectors.len() + found.len() * width;
        if needed > self.most_vectors {
            return Err(Stop::Refused(Refusal::ChartTooLarge { limit: task.max_memory }));
        } else if needed > vectors.capacity() {
            vectors.reserve_exact((2 * needed).min(self.most_vectors) - vectors.len());
        }

        // A value must be safe both as it was used in this column, and as it will be in later ones.
        let least = LEAST_SAFE / scale.into().min(1.0);
        let is_tiny = |value: V::Value| V::ADDS & (value > V::ZERO) & (value.into() < least);
        let mut any_tiny = false;
        let left_ready = &mut left_ready[end * task.tables.phrasal_words..];
        for &item in found {
            rows[end * *items + item as usize] = vectors.len() as u32;
            for (index, factors) in factors.iter().enumerate() {
                let mut scaled = std::mem::replace(column.vector(item, index), V::ZEROS);
                for (value, &factor) in scaled.lanes_mut().iter_mut().zip(factors.lanes()) {
                    any_tiny |= is_tiny(*value);
                    *value = V::times(*value, factor);
                }
                vectors.push(scaled);
            }
            for &number in task.tables.phrasal_by_left.get(item) {
                insert(left_ready, number);
            }
        }
        for index in masked_here {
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
        let mut sums = vec![V::ZEROS; kinds.len().div_ceil(V::LANES)];
        for (index, sum) in sums.iter_mut().enumerate() {
            for &item in &self.found[..count] {
                sum.add_product(simd, V::ONE, self.chart.column.vector(item, index));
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
