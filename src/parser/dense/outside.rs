//! The outside pass (Baker 1979): the inside pass run backwards, last column first.
//!
//! Outside values are divided by the sentence's probability. So an item's inside value times its
//! outside value is how often it is expected in the sentence's tree.

use pulp::Simd;

use super::chart::Chart;
use super::lookahead::Wanted;
use super::semiring::{Semiring, SumProduct};
use super::tables::{CellKind, Segment};
use super::task::{CellWork, Task, bits};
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
            work: CellWork::both(),
            cell_inside: vec![0.0; tables.items],
            cell: vec![0.0; tables.items],
            ready: vec![Segment::default(); tables.segments[CellKind::Word as usize].len()],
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
    work: [CellWork<SumProduct>; 2],
    /// By item, the inside and the outside values of the cell in hand.
    cell_inside: Vec<f64>,
    cell: Vec<f64>,
    ready: Vec<Segment>,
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
        let (wanted, kinds) = (task.wanted(end as u32), task.cell_kinds(end as u32));
        CellWork::select(&mut pass.work, task.tables, pass.weights, &wanted);
        pass.chart.column.width = end.div_ceil(LANES);
        let rows = pass.load_column(&kinds);
        match pass.chart.column.width {
            1 => pass.apply_deferred(simd, &wanted, end, 1),
            2 => pass.apply_deferred(simd, &wanted, end, 2),
            width => pass.apply_deferred(simd, &wanted, end, width),
        }
        // From the longest span to the shortest, each cell's parents are complete when it is reached.
        for (split, &kind) in kinds.iter().enumerate() {
            let Some(kind) = kind else { continue };
            let work = &pass.work[kind as usize];
            for &item in &work.items {
                pass.cell_inside[item as usize] = pass.chart.get(item, split as u32, end as u32);
                pass.cell[item as usize] = *pass.chart.column.at(item, split);
            }
            let left_ready = &pass.chart.left_ready[split * pass.weights.binaries.len()..];
            let count = work.gather(&pass.cell_inside, left_ready, &mut pass.ready);
            match split.div_ceil(LANES) {
                1 => pass.divide(simd, count, split, 1),
                2 => pass.divide(simd, count, split, 2),
                3 => pass.divide(simd, count, split, 3),
                vectors => pass.divide(simd, count, split, vectors),
            }
            match task.mask.find(split as u32, end as u32) {
                Some(index) => pass.close_masked_cell(index, kind),
                None => pass.close_cell(kind, split),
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
        let mut is_plain = vec![SumProduct::ZEROS; self.chart.column.width];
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
            let stored = &self.outside.vectors[self.chart.place(item, 0, end as u32)..];
            let row = self.chart.column.row(item).iter_mut().zip(stored).zip(&is_plain);
            for ((vector, stored), is_plain) in row {
                for lane in 0..LANES {
                    vector.lanes_mut()[lane] = stored.lanes()[lane] * is_plain.lanes()[lane];
                }
            }
        }
        count
    }

    /// For a deferred `A -> B`, and every i at once: `outside(B, i, j) += weight × outside(A, i, j)`.
    #[inline(always)]
    fn apply_deferred<S: Simd>(&mut self, simd: S, wanted: &Wanted, end: usize, width: usize) {
        let Chart { rows, items, column, .. } = &mut *self.chart;
        let (rows, column) = (&rows[end * *items..][..*items], &mut column.vectors[..]);
        for segment in self.task.tables.deferred_segments.iter().rev() {
            let members = segment.members & wanted.deferred()[segment.word as usize];
            if members == 0 || rows[segment.child as usize] == 0 {
                continue;
            }
            let units = &self.weights.deferred[segment.word as usize];
            for index in 0..width {
                let mut sum = column[segment.child as usize * width + index];
                for bit in bits(members) {
                    let Weighted { parent, weight, .. } = units[bit];
                    sum.add_product(simd, weight, &column[parent as usize * width + index]);
                }
                column[segment.child as usize * width + index] = sum;
            }
        }
    }

    /// For `A -> B C` at the split k:
    ///
    /// `outside(B, i, k) += weight × outside(A, i, j) × inside(C, k, j)`, for every i at once;
    ///
    /// `outside(C, k, j) += weight × outside(A, i, j) × inside(B, i, k)`, summed over i.
    #[inline(always)]
    fn divide<S: Simd>(&mut self, simd: S, count: usize, split: usize, vectors: usize) {
        let (rows, inside) = (self.chart.rows(split), &self.chart.vectors[..]);
        let (column, width) = (&self.chart.column.vectors[..], self.chart.column.width);
        let outside = &mut self.outside.vectors[..inside.len()];
        let counts = &mut self.outside.binary_counts[..];
        for segment in &self.ready[..count] {
            let binaries = &self.weights.binaries[segment.word as usize];
            let right = self.cell_inside[segment.child as usize];
            let mut right_outside = SumProduct::ZEROS;
            for bit in bits(segment.members) {
                let Weighted { parent, left, weight } = binaries[bit];
                let row = rows[left as usize] as usize;
                let lefts = inside[row..][..vectors].iter().zip(&mut outside[row..][..vectors]);
                let mut products = SumProduct::ZEROS;
                for (parent, (inside, outside)) in
                    column[parent as usize * width..][..vectors].iter().zip(lefts)
                {
                    products.add_lanewise(simd, parent, inside);
                    outside.add_product(simd, weight * right, parent);
                }
                right_outside.add_product(simd, weight, &products);
                if let Some(count) = counts.get_mut(64 * segment.word as usize + bit) {
                    *count += weight * right * products.sum();
                }
            }
            self.cell[segment.child as usize] += right_outside.sum();
        }
    }

    #[inline(always)]
    fn close_cell(&mut self, kind: CellKind, start: usize) {
        let work = &self.work[kind as usize];
        work.closure.apply_backwards(&mut self.cell);
        for &item in &work.items {
            let exists = self.cell_inside[item as usize] > 0.0;
            *self.chart.column.at(item, start) =
                if exists { self.cell[item as usize] } else { 0.0 };
        }
    }

    fn close_masked_cell(&mut self, index: usize, kind: CellKind) {
        let (tables, masked) = (self.task.tables, &self.task.mask.cells[index]);
        let (inside, values) = (&self.chart.layers[index], &mut self.outside.layers[index]);
        for &item in &self.work[kind as usize].items {
            values[masked.place(item, masked.needs)] += self.cell[item as usize];
        }
        masked.closure(tables, self.weights).apply_backwards(values);
        for item in (0..tables.items as Item).filter(|&item| inside[item as usize] > 0.0) {
            self.chart.column.set(item, masked.start as usize, values[item as usize]);
        }
    }

    /// Moves the column back, and leaves zeros in its place.
    #[inline(always)]
    fn store_column(&mut self, rows: usize, end: usize) {
        let column = &mut self.chart.column;
        for masked in self.task.mask.cells.iter().filter(|cell| cell.end as usize == end) {
            for item in 0..self.task.tables.items as Item {
                *column.at(item, masked.start as usize) = 0.0;
            }
        }
        for &item in &self.found[..rows] {
            let stored = &mut self.outside.vectors[self.chart.place(item, 0, end as u32)..];
            for (vector, stored) in self.chart.column.row(item).iter_mut().zip(stored) {
                *stored = std::mem::replace(vector, SumProduct::ZEROS);
            }
        }
    }
}
