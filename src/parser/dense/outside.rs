//! The outside pass (Baker 1979): the inside pass run backwards, last column first.
//!
//! Outside values are divided by the sentence's probability. So an item's inside value times its
//! outside value is how often it is expected in the sentence's tree.

use pulp::Simd;

use super::chart::Chart;
use super::semiring::{Semiring, SumProduct};
use super::tables::CellKind;
use super::task::{ColumnWork, Task, bits};
use super::weights::{Weighted, Weights};
use crate::parser::compile::Item;
use crate::watch;

/// The outside values of a chart.
#[derive(Debug, Default)]
pub(super) struct Outside {
    /// As [`Chart::vectors`], with zeros for the masked cells.
    pub(super) vectors: Vec<SumProduct>,
    /// As [`Chart::layers`].
    pub(super) layers: Vec<Vec<f64>>,
    /// If it is not empty: how often each binary production is expected.
    pub(super) binary_counts: Vec<f64>,
}

impl Outside {
    /// `total` is the sentence's sum as the chart has it. With `counts`, binaries are counted too.
    pub(super) fn fill(
        &mut self,
        task: &Task<'_>,
        weights: &Weights<SumProduct>,
        chart: &mut Chart<SumProduct>,
        total: f64,
        counts: bool,
    ) {
        let tables = task.tables;
        self.vectors.clear();
        self.vectors.reserve_exact(chart.vectors.len());
        self.vectors.resize(chart.vectors.len(), SumProduct::ZEROS);
        self.layers = task.mask.cells.iter().map(|cell| vec![0.0; cell.places()]).collect();
        self.binary_counts = vec![0.0; if counts { 64 * weights.binaries.len() } else { 0 }];
        for start in task.starts().filter(|&start| chart.get(start, 0, task.length) > 0.0) {
            self.vectors[chart.place(start, 0, task.length)].lanes_mut()[0] = 1.0 / total;
        }
        let mut pass = Pass {
            task,
            weights,
            chart,
            outside: self,
            work: ColumnWork::new(tables, weights),
            found: vec![0; tables.items + 1],
        };
        let length = task.length as usize;
        for end in (1..=length).rev() {
            watch::progress("the outside pass", length - end, length);
            task.backend.0.dispatch(FillColumn { pass: &mut pass, end });
        }
    }
}

struct Pass<'p> {
    task: &'p Task<'p>,
    weights: &'p Weights<SumProduct>,
    /// Its column in hand holds outside values.
    chart: &'p mut Chart<SumProduct>,
    outside: &'p mut Outside,
    work: ColumnWork<'p, SumProduct>,
    /// Room for the items that have a row in the column.
    found: Vec<Item>,
}

struct FillColumn<'c, 'p> {
    pass: &'c mut Pass<'p>,
    end: usize,
}

const LANES: usize = SumProduct::LANES;

impl pulp::WithSimd for FillColumn<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { pass, end } = self;
        let task = pass.task;
        let kinds = task.cell_kinds(end as u32);
        pass.work.select(task, end as u32);
        let rows = pass.load_column(&kinds);
        match end.div_ceil(LANES) {
            1 => pass.apply_deferred(simd, end, 1),
            2 => pass.apply_deferred(simd, end, 2),
            width => pass.apply_deferred(simd, end, width),
        }
        // From the longest span to the shortest, each cell's parents are complete when it is reached.
        for (split, &kind) in kinds.iter().enumerate() {
            let Some(kind) = kind else { continue };
            match split.div_ceil(LANES) {
                0 => {}
                1 => pass.divide(simd, kind, (split, end), 1),
                2 => pass.divide(simd, kind, (split, end), 2),
                3 => pass.divide(simd, kind, (split, end), 3),
                width => pass.divide(simd, kind, (split, end), width),
            }
            match task.mask.find(split as u32, end as u32) {
                Some(index) => pass.close_masked_cell(index),
                None => pass.work.closures[kind as usize]
                    .apply_backwards(&mut pass.chart.column.cell(split)),
            }
        }
        pass.store_column(rows, end);
    }
}

impl Pass<'_> {
    /// Takes in hand what the column's items have got as left children. Says how many have rows.
    #[inline(always)]
    fn load_column(&mut self, kinds: &[Option<CellKind>]) -> usize {
        let (mask, end) = (&self.task.mask, kinds.len());
        let mut count = 0;
        for (item, &row) in (0..).zip(self.chart.rows(end)) {
            self.found[count] = item;
            count += usize::from(row != 0);
        }
        let mut is_plain = vec![SumProduct::ZEROS; end.div_ceil(LANES)];
        for start in (0..end).filter(|&start| kinds[start].is_some()) {
            let Some(index) = mask.find(start as u32, end as u32) else {
                is_plain[start / LANES].lanes_mut()[start % LANES] = 1.0;
                continue;
            };
            let masked = &mask.cells[index];
            for &item in &self.found[..count] {
                let vector =
                    &self.outside.vectors[self.chart.place(item, masked.start, masked.end)];
                self.outside.layers[index][masked.place(item, masked.needs)] =
                    vector.lanes()[start % LANES];
            }
        }
        for &item in &self.found[..count] {
            let row = self.chart.place(item, 0, end as u32);
            for (index, is_plain) in is_plain.iter().enumerate() {
                let mut vector = self.outside.vectors[row + index];
                for (value, is_plain) in vector.lanes_mut().iter_mut().zip(is_plain.lanes()) {
                    *value *= is_plain;
                }
                *self.chart.column.vector(item, index) = vector;
            }
        }
        count
    }

    /// For a deferred `A -> B`, and every i at once: `outside(B, i, j) += weight × outside(A, i, j)`.
    #[inline(always)]
    fn apply_deferred<S: Simd>(&mut self, simd: S, end: usize, width: usize) {
        let Chart { rows, items, column, .. } = &mut *self.chart;
        let (rows, wanted) = (&rows[end * *items..][..*items], self.work.wanted.deferred());
        for segment in self.task.tables.deferred_segments.iter().rev() {
            let members = segment.members & wanted[segment.word as usize];
            if members == 0 || rows[segment.child as usize] == 0 {
                continue;
            }
            let units = &self.weights.deferred[segment.word as usize];
            for index in 0..width {
                let mut sum = *column.vector(segment.child, index);
                for bit in bits(members) {
                    sum.add_product(
                        simd,
                        units[bit].weight,
                        column.vector(units[bit].parent, index),
                    );
                }
                *column.vector(segment.child, index) = sum;
            }
        }
    }

    /// For `A -> B C` at the split k:
    ///
    /// `outside(B, i, k) += weight × outside(A, i, j) × inside(C, k, j)`, for every i at once;
    ///
    /// `outside(C, k, j) += weight × outside(A, i, j) × inside(B, i, k)`, summed over i.
    #[inline(always)]
    fn divide<S: Simd>(
        &mut self,
        simd: S,
        kind: CellKind,
        (split, end): (usize, usize),
        width: usize,
    ) {
        let Chart { rows, items, vectors: inside, left_ready, column, .. } = &mut *self.chart;
        let [rows, right_rows] = [split, end].map(|end| &rows[end * *items..][..*items]);
        let left_ready = &left_ready[split * self.task.tables.phrasal_words..];
        let right =
            |item: usize| inside[right_rows[item] as usize + split / LANES].lanes()[split % LANES];
        let ready = self.work.gather(kind, (rows, left_ready), right);
        let (inside, outside) = (&inside[..], &mut self.outside.vectors[..inside.len()]);
        let counts = &mut self.outside.binary_counts[..];
        for &(segment, right) in ready {
            let binaries = &self.weights.binaries[segment.word as usize];
            let mut right_outside = SumProduct::ZEROS;
            for bit in bits(segment.members) {
                let Weighted { parent, left, weight } = binaries[bit];
                let row = rows[left as usize] as usize;
                let (inside, outside) = (&inside[row..][..width], &mut outside[row..][..width]);
                let mut products = SumProduct::ZEROS;
                for index in 0..width {
                    let parent = *column.vector(parent, index);
                    products.add_lanewise(simd, &parent, &inside[index]);
                    outside[index].add_product(simd, weight * right, &parent);
                }
                right_outside.add_product(simd, weight, &products);
                if let Some(count) = counts.get_mut(64 * segment.word as usize + bit) {
                    *count += weight * right * products.sum();
                }
            }
            column.cell(split)[segment.child as usize] += right_outside.sum();
        }
    }

    fn close_masked_cell(&mut self, index: usize) {
        let (tables, masked) = (self.task.tables, &self.task.mask.cells[index]);
        let (inside, values) = (&self.chart.layers[index], &mut self.outside.layers[index]);
        let mut cell = self.chart.column.cell(masked.start as usize);
        for item in 0..tables.items {
            values[masked.place(item as Item, masked.needs)] += cell[item];
        }
        masked.closure(tables, self.weights).apply_backwards(values);
        for item in 0..tables.items {
            cell[item] = if inside[item] > 0.0 { values[item] } else { 0.0 };
        }
    }

    /// Moves the column back, and leaves zeros in its place.
    #[inline(always)]
    fn store_column(&mut self, rows: usize, end: usize) {
        let tables = self.task.tables;
        for masked in self.task.mask.cells.iter().filter(|cell| cell.end as usize == end) {
            let mut cell = self.chart.column.cell(masked.start as usize);
            (0..tables.items).for_each(|item| cell[item] = 0.0);
        }
        for index in 0..end.div_ceil(LANES) {
            for &item in &self.found[..rows] {
                let vector =
                    std::mem::replace(self.chart.column.vector(item, index), SumProduct::ZEROS);
                self.outside.vectors[self.chart.place(item, 0, end as u32) + index] = vector;
            }
            // Unit steps also reach children that have no row.
            for &item in &tables.immediate[CellKind::Word as usize] {
                *self.chart.column.vector(item, index) = SumProduct::ZEROS;
            }
        }
    }
}
