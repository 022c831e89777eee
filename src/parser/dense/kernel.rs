//! The max-plus loops.
//!
//! They are written once, and compiled for each instruction set. Every
//! backend does the same operations in the same order, so all give the same bits.

use pulp::Simd;

use super::scores::{LANES, Scores, Vector};
use super::tables::{CellWork, Segment, Tables, insert};
use crate::parser::compile::{Compiled, Item};

/// The instruction set for the kernel.
#[derive(Clone, Copy, Debug)]
pub(in crate::parser) struct Backend(pulp::Arch);

impl Backend {
    /// The widest that this processor has: AVX-512, AVX2, or else the portable code.
    pub(in crate::parser) fn detect() -> Self {
        Self(pulp::Arch::new())
    }

    /// All that this processor has, the portable one first.
    #[cfg(test)]
    pub(in crate::parser) fn all() -> Vec<Self> {
        let mut all = vec![pulp::Arch::Scalar];
        #[cfg(target_arch = "x86_64")]
        all.extend(pulp::x86::V3::try_new().map(pulp::Arch::V3));
        all.push(pulp::Arch::new());
        all.into_iter().map(Self).collect()
    }

    /// Scores every span that ends at `end`. The columns before it must be done.
    pub(super) fn fill_column(self, kernel: &mut Kernel<'_>, end: usize) {
        self.0.dispatch(Column { kernel, end });
    }
}

/// A word under one of its items, in the direction in which the sentence is read.
#[derive(Clone, Copy)]
pub(super) struct Seed {
    pub(super) item: Item,
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) score: f32,
}

/// Kept from one sentence to the next, so that its pages are touched once.
#[derive(Default)]
pub(super) struct Buffers {
    pub(super) scores: Scores,
    /// The column in hand, a row for every item. Between columns it is all impossible.
    column: Vec<Vector>,
    has_row: Vec<bool>,
    /// By column, the set of the productions whose far child has a row there.
    far_ready: Vec<u64>,
}

pub(super) struct Kernel<'k> {
    compiled: &'k Compiled,
    tables: &'k Tables,
    seeds: Vec<Seed>,
    length: usize,
    pub(super) buffers: Buffers,
    /// The segments of the cell in hand that have work to do, with their near child's score.
    ready: Vec<(Segment, f32)>,
}

impl<'k> Kernel<'k> {
    pub(super) fn new(
        compiled: &'k Compiled,
        tables: &'k Tables,
        seeds: Vec<Seed>,
        length: usize,
        mut buffers: Buffers,
    ) -> Self {
        let (items, width) = (compiled.kinds.len(), length.div_ceil(LANES));
        let Buffers { scores, column, has_row, far_ready } = &mut buffers;
        scores.items = items;
        scores.vectors.clear();
        scores.vectors.resize(width, Vector::IMPOSSIBLE);
        scores.rows.clear();
        scores.rows.resize(items, 0);
        column.resize(column.len().max(items * width), Vector::IMPOSSIBLE);
        has_row.resize(items, false);
        far_ready.clear();
        far_ready.resize(tables.wanted_at_end.len(), 0);
        let ready = vec![(Segment::default(), 0.0); tables.word_cell.segments.len()];
        Self { compiled, tables, seeds, length, buffers, ready }
    }

    /// The productions whose parent is of use if it ends here, as far as the next word tells.
    #[inline(always)]
    fn wanted(&self, end: usize) -> Vec<u64> {
        let mut wanted = self.tables.wanted_at_end.clone();
        if end < self.length {
            wanted.fill(0);
        }
        for seed in self.seeds.iter().filter(|seed| seed.start == end) {
            let more = self.tables.wanted_before(self.compiled, seed.item);
            wanted.iter_mut().zip(more).for_each(|(word, more)| *word |= more);
        }
        wanted
    }

    /// Applies the unit steps to the cell that starts at `start`.
    #[inline(always)]
    fn close_cell(&mut self, work: &CellWork, width: usize, start: usize) {
        let (column, has_row) =
            (&mut self.buffers.column[start / LANES..], &mut self.buffers.has_row[..]);
        let mut run_start = 0;
        for &(run_end, is_cycle) in &work.unit_runs {
            loop {
                let mut has_risen = false;
                for unit in &work.units[run_start..run_end] {
                    let score = column[unit.child as usize * width].0[start % LANES] + unit.score;
                    let parent = &mut column[unit.parent as usize * width].0[start % LANES];
                    has_risen |= score > *parent;
                    has_row[unit.parent as usize] |= score > *parent;
                    *parent = max(*parent, score);
                }
                if !(has_risen && is_cycle) {
                    break;
                }
            }
            run_start = run_end;
        }
    }

    /// Gathers the segments whose children meet at `split`, without a branch on any score.
    #[inline(always)]
    fn gather(&mut self, segments: &[Segment], width: usize, split: usize) -> usize {
        let far_ready = &self.buffers.far_ready[split * self.tables.wanted_at_end.len()..];
        let (column, ready) = (&self.buffers.column[split / LANES..], &mut self.ready[..]);
        let mut count = 0;
        for segment in segments {
            let near = column[segment.near as usize * width].0[split % LANES];
            let members = segment.members & far_ready[segment.word as usize];
            ready[count] = (Segment { members, ..*segment }, near);
            count += usize::from((members != 0) & (near > f32::NEG_INFINITY));
        }
        count
    }

    /// The inner loop: a near child's one score and a far child's row go into the parent's row.
    /// `vectors` is a constant at the first calls, so that short rows need no loop.
    #[inline(always)]
    fn combine<S: Simd>(
        &mut self,
        simd: S,
        count: usize,
        width: usize,
        split: usize,
        vectors: usize,
    ) {
        let Buffers { scores, column, has_row, .. } = &mut self.buffers;
        let (rows, stored) =
            (&scores.rows[split * scores.items..][..scores.items], &scores.vectors[..]);
        let (column, has_row) = (&mut column[..], &mut has_row[..]);
        for &(Segment { word, mut members, .. }, near) in &self.ready[..count] {
            let binaries = &self.tables.binaries[word as usize * 64..];
            while members != 0 {
                let binary = binaries[members.trailing_zeros() as usize];
                members &= members - 1;
                let added = simd.splat_f32s(near + binary.score);
                let far = &stored[rows[binary.far as usize] as usize..][..vectors];
                let parent = &mut column[binary.parent as usize * width..][..vectors];
                for (parent, far) in parent.iter_mut().zip(far) {
                    let (parent, far) =
                        (S::as_mut_simd_f32s(&mut parent.0).0, S::as_simd_f32s(&far.0).0);
                    for (best, &far) in parent.iter_mut().zip(far) {
                        *best = simd.max_f32s(simd.add_f32s(far, added), *best);
                    }
                }
                has_row[binary.parent as usize] = true;
            }
        }
    }

    /// Moves the rows that hold anything into the chart.
    #[inline(always)]
    fn store_column(&mut self, width: usize) {
        let Buffers { scores, column, has_row, far_ready } = &mut self.buffers;
        let (first_row, first_word) = (scores.rows.len(), far_ready.len());
        scores.rows.resize(first_row + scores.items, 0);
        far_ready.resize(first_word + self.tables.wanted_at_end.len(), 0);
        for (group, flags) in has_row.chunks_mut(64).enumerate() {
            let mut members = (0..)
                .zip(&*flags)
                .fold(0u64, |members, (bit, &flag)| members | u64::from(flag) << bit);
            flags.fill(false);
            while members != 0 {
                let item = group * 64 + members.trailing_zeros() as usize;
                members &= members - 1;
                scores.rows[first_row + item] = scores.vectors.len() as u32;
                for vector in &mut column[item * width..][..width] {
                    scores.vectors.push(std::mem::replace(vector, Vector::IMPOSSIBLE));
                }
                self.tables
                    .by_far
                    .get(item as Item)
                    .iter()
                    .for_each(|&number| insert(&mut far_ready[first_word..], number));
            }
        }
    }
}

/// The wanted part of each segment that has one.
#[inline(always)]
fn wanted_segments(segments: &[Segment], wanted: &[u64]) -> Vec<Segment> {
    let (mut kept, mut count) = (segments.to_vec(), 0);
    for segment in segments {
        let members = segment.members & wanted[segment.word as usize];
        kept[count] = Segment { members, ..*segment };
        count += usize::from(members != 0);
    }
    kept.truncate(count);
    kept
}

/// As the vector instruction does it. No score is NaN.
#[inline(always)]
fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

struct Column<'c, 'k> {
    kernel: &'c mut Kernel<'k>,
    end: usize,
}

impl pulp::WithSimd for Column<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { kernel, end } = self;
        let (tables, width, wanted) = (kernel.tables, end.div_ceil(LANES), kernel.wanted(end));
        let [word_segments, phrase_segments] = [&tables.word_cell, &tables.phrase_cell]
            .map(|work| wanted_segments(&work.segments, &wanted));
        let mut word_starts = Vec::new();
        for seed in kernel.seeds.iter().filter(|seed| seed.end == end) {
            let score = &mut kernel.buffers.column[seed.item as usize * width + seed.start / LANES]
                .0[seed.start % LANES];
            *score = max(*score, seed.score);
            kernel.buffers.has_row[seed.item as usize] = true;
            word_starts.push(seed.start);
        }
        for split in (0..end).rev() {
            let (work, segments) = if word_starts.contains(&split) {
                (&tables.word_cell, &word_segments)
            } else {
                (&tables.phrase_cell, &phrase_segments)
            };
            kernel.close_cell(work, width, split);
            let count = kernel.gather(segments, width, split);
            match split.div_ceil(LANES) {
                1 => kernel.combine(simd, count, width, split, 1),
                2 => kernel.combine(simd, count, width, split, 2),
                3 => kernel.combine(simd, count, width, split, 3),
                vectors => kernel.combine(simd, count, width, split, vectors),
            }
        }
        kernel.store_column(width);
    }
}
