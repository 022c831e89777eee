//! Arithmetic on short rows of numbers.
//!
//! Values lie in lanes of eight, which the compiler turns into vector instructions. Sums go in a
//! fixed order, so every instruction set gives the same bits.

#![allow(clippy::needless_range_loop, reason = "indexed loops vectorize in every profile")]

use super::MAX_CLASSES;

pub(crate) const WIDTH: usize = 8;
pub(crate) type Lane = [f32; WIDTH];
/// A value for each class of one symbol, then zeros.
pub(super) type Classes = [Lane; MAX_CLASSES / WIDTH];
pub(super) const NO_CLASSES: Classes = [[0.0; WIDTH]; MAX_CLASSES / WIDTH];

/// The upper 16 bits of each value, which are accurate to 0.4%.
pub(super) type HalfLane = [u16; WIDTH];

/// A lane as it lies in memory.
pub(super) trait StoredLane {
    fn read(&self) -> Lane;
}

impl StoredLane for Lane {
    #[inline(always)]
    fn read(&self) -> Lane {
        *self
    }
}

impl StoredLane for HalfLane {
    #[inline(always)]
    fn read(&self) -> Lane {
        let mut lane = [0.0; WIDTH];
        for index in 0..WIDTH {
            lane[index] = f32::from_bits(u32::from(self[index]) << 16);
        }
        lane
    }
}

/// Rounds to the nearest.
pub(super) fn halved(lane: &Lane) -> HalfLane {
    lane.map(|value| (value.to_bits().wrapping_add(1 << 15) >> 16) as u16)
}

/// Runs `work`, compiled for the widest vectors that this processor has. It must be inlined.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

#[inline(always)]
pub(crate) fn add_scaled(sum: &mut Lane, factor: f32, lane: &Lane) {
    add_product(sum, &[factor; WIDTH], lane);
}

#[inline(always)]
pub(crate) fn add_product(sum: &mut Lane, one: &Lane, other: &Lane) {
    // All is read before any is written, so the compiler need not fear that they overlap.
    let (s, x, y) = (*sum, *one, *other);
    *sum = [
        s[0] + x[0] * y[0],
        s[1] + x[1] * y[1],
        s[2] + x[2] * y[2],
        s[3] + x[3] * y[3],
        s[4] + x[4] * y[4],
        s[5] + x[5] * y[5],
        s[6] + x[6] * y[6],
        s[7] + x[7] * y[7],
    ];
}

#[inline(always)]
pub(crate) fn product(one: &Lane, other: &Lane) -> Lane {
    let (x, y) = (*one, *other);
    [
        x[0] * y[0],
        x[1] * y[1],
        x[2] * y[2],
        x[3] * y[3],
        x[4] * y[4],
        x[5] * y[5],
        x[6] * y[6],
        x[7] * y[7],
    ]
}

#[inline(always)]
pub(super) fn scaled(factor: f32, lane: Lane) -> Lane {
    product(&[factor; WIDTH], &lane)
}

#[inline(always)]
pub(super) fn across(lane: &Lane) -> f32 {
    ((lane[0] + lane[4]) + (lane[2] + lane[6])) + ((lane[1] + lane[5]) + (lane[3] + lane[7]))
}

#[inline(always)]
pub(super) fn sum(lanes: &[Lane]) -> f32 {
    let mut total = [0.0; WIDTH];
    for lane in lanes {
        add_scaled(&mut total, 1.0, lane);
    }
    across(&total)
}

#[inline(always)]
pub(super) fn dot(one: &[Lane], other: &[Lane]) -> f32 {
    let mut total = [0.0; WIDTH];
    for index in 0..one.len().min(other.len()) {
        add_product(&mut total, &one[index], &other[index]);
    }
    across(&total)
}

#[inline(always)]
pub(super) fn scale(lanes: &mut [Lane], factor: f32) {
    for lane in lanes {
        *lane = scaled(factor, *lane);
    }
}

/// `sums += factor × lanes`
#[inline(always)]
pub(super) fn add(sums: &mut [Lane], factor: f32, lanes: &[Lane]) {
    for index in 0..sums.len().min(lanes.len()) {
        add_scaled(&mut sums[index], factor, &lanes[index]);
    }
}

/// `sums += one × other`, class by class.
#[inline(always)]
pub(super) fn add_products(sums: &mut [Lane], one: &[Lane], other: &[Lane]) {
    for index in 0..sums.len() {
        add_product(&mut sums[index], &one[index], &other[index]);
    }
}

/// Rows of different lengths, each padded with zeros to whole lanes.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    lanes: Vec<Lane>,
    /// Each row's first lane, and its length.
    rows: Vec<(u32, u32)>,
}

impl Rows {
    pub(super) fn zeros(lengths: impl Iterator<Item = usize>) -> Self {
        let mut rows = Self::default();
        rows.reset(lengths);
        rows
    }

    /// As [`Self::zeros`], in the memory that it has.
    pub(super) fn reset(&mut self, lengths: impl Iterator<Item = usize>) {
        let mut end = 0;
        self.rows.clear();
        self.rows.extend(lengths.map(|length| {
            let first = end;
            end += length.div_ceil(WIDTH);
            (first as u32, length as u32)
        }));
        self.lanes.clear();
        self.lanes.resize(end, [0.0; WIDTH]);
    }

    pub(super) fn zeros_like(&mut self, other: &Self) {
        self.rows.clone_from(&other.rows);
        self.lanes.clear();
        self.lanes.resize(other.lanes.len(), [0.0; WIDTH]);
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn push(&mut self, length: usize) -> &mut [f32] {
        self.rows.push((self.lanes.len() as u32, length as u32));
        self.lanes.resize(self.lanes.len() + length.div_ceil(WIDTH), [0.0; WIDTH]);
        self.get_mut(self.rows.len() as u32 - 1)
    }

    #[inline(always)]
    fn place(&self, row: u32) -> (std::ops::Range<usize>, usize) {
        let (first, length) = self.rows[row as usize];
        let (first, length) = (first as usize, length as usize);
        (first..first + length.div_ceil(WIDTH), length)
    }

    #[inline(always)]
    pub(super) fn lanes(&self, row: u32) -> &[Lane] {
        &self.lanes[self.place(row).0]
    }

    #[inline(always)]
    pub(super) fn lanes_mut(&mut self, row: u32) -> &mut [Lane] {
        let lanes = self.place(row).0;
        &mut self.lanes[lanes]
    }

    #[inline(always)]
    pub(super) fn get(&self, row: u32) -> &[f32] {
        let (lanes, length) = self.place(row);
        &self.lanes[lanes].as_flattened()[..length]
    }

    #[inline(always)]
    pub(super) fn get_mut(&mut self, row: u32) -> &mut [f32] {
        let (lanes, length) = self.place(row);
        &mut self.lanes[lanes].as_flattened_mut()[..length]
    }
}
