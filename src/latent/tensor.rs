//! A rule's weights for every choice of classes, and the loops that use them.
//!
//! Values lie in lanes of eight, which the compiler turns into vector instructions. Sums go in a
//! fixed order, so every instruction set gives the same bits.
//!
//! Inside values are kept multiplied by their class's prior, and outside values divided by it. A
//! word then starts as P(class | tag, word), and the root's outside values are all 1.

use super::MAX_CLASSES;

const WIDTH: usize = 8;
pub(super) type Lane = [f32; WIDTH];
/// A value for each class of one symbol, then zeros.
pub(super) type Classes = [Lane; MAX_CLASSES / WIDTH];
pub(super) const NO_CLASSES: Classes = [[0.0; WIDTH]; MAX_CLASSES / WIDTH];

// How far a rule is smoothed towards ignoring its parent's class, and each child's: by a fixed
// share, and by so many made-up uses. Stored grammars depend on these.
const PARENT_SHARE: f32 = 0.02;
const PARENT_USES: f32 = 0.5;
const CHILD_SHARE: f32 = 0.005;
const CHILD_USES: f32 = 0.5;

/// Runs `work`, compiled for the widest vectors that this processor has. It must be inlined.
#[inline(always)]
pub(super) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

#[inline(always)]
fn add_scaled(sum: &mut Lane, factor: f32, lane: &Lane) {
    for index in 0..WIDTH {
        sum[index] += factor * lane[index];
    }
}

#[inline(always)]
fn add_product(sum: &mut Lane, one: &Lane, other: &Lane) {
    for index in 0..WIDTH {
        sum[index] += one[index] * other[index];
    }
}

#[inline(always)]
fn scaled(factor: f32, mut lane: Lane) -> Lane {
    for value in &mut lane {
        *value *= factor;
    }
    lane
}

#[inline(always)]
fn across(lane: &Lane) -> f32 {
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
    for (one, other) in one.iter().zip(other) {
        add_product(&mut total, one, other);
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
    for (sum, lane) in sums.iter_mut().zip(lanes) {
        add_scaled(sum, factor, lane);
    }
}

/// `sums += one × other`, class by class.
#[inline(always)]
pub(super) fn add_products(sums: &mut [Lane], one: &[Lane], other: &[Lane]) {
    for ((sum, one), other) in sums.iter_mut().zip(one).zip(other) {
        add_product(sum, one, other);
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

/// A value for each class `a` of a rule's parent, `b` of its left child and `c` of its right.
#[derive(Clone, Debug)]
pub(super) struct Tensor {
    sizes: [usize; 3],
    /// By eight parent classes, then by `b`, then by `c`.
    lanes: Vec<Lane>,
}

impl Tensor {
    pub(super) fn zeros(sizes: [usize; 3]) -> Self {
        let [parents, lefts, rights] = sizes;
        Self { sizes, lanes: vec![[0.0; WIDTH]; parents.div_ceil(WIDTH) * lefts * rights] }
    }

    fn lane(&self, [a, b, c]: [usize; 3]) -> usize {
        (a / WIDTH * self.sizes[1] + b) * self.sizes[2] + c
    }

    pub(super) fn at(&self, classes: [usize; 3]) -> f32 {
        self.lanes[self.lane(classes)][classes[0] % WIDTH]
    }

    pub(super) fn at_mut(&mut self, classes: [usize; 3]) -> &mut f32 {
        let lane = self.lane(classes);
        &mut self.lanes[lane][classes[0] % WIDTH]
    }

    fn nth_classes(&self, index: usize) -> [usize; 3] {
        let [_, lefts, rights] = self.sizes;
        [index / rights / lefts, index / rights % lefts, index % rights]
    }

    /// In the order of [`Self::values`].
    pub(super) fn nth_mut(&mut self, index: usize) -> &mut f32 {
        self.at_mut(self.nth_classes(index))
    }

    /// By `a`, then by `b`, then by `c`.
    pub(super) fn values(&self) -> Vec<f32> {
        let block = self.sizes[1] * self.sizes[2];
        let of_parent = |a: usize| {
            self.lanes[a / WIDTH * block..][..block].iter().map(move |lane| lane[a % WIDTH])
        };
        (0..self.sizes[0]).flat_map(of_parent).collect()
    }

    pub(super) fn clear(&mut self) {
        self.lanes.fill([0.0; WIDTH]);
    }

    #[inline(always)]
    pub(super) fn multiply(&mut self, other: &Self) {
        for (lane, other) in self.lanes.iter_mut().zip(&other.lanes) {
            for index in 0..WIDTH {
                lane[index] *= other[index];
            }
        }
    }

    /// From counts in any scale, for a rule that was seen `uses` times, to smoothed weights:
    ///
    /// ```text
    /// weight(a, b, c) = P(a, b, c | rule) / (prior(b) × prior(c))
    /// ```
    #[inline(always)]
    pub(super) fn counts_to_weights(&mut self, uses: f32, [parent, left, right]: [&[f32]; 3]) {
        let doubt = |share: f32, made_up: f32| share + (1.0 - share) * made_up / (made_up + uses);
        let of_parent = doubt(PARENT_SHARE, PARENT_USES);
        let of_child = doubt(CHILD_SHARE, CHILD_USES);
        let mut parents = NO_CLASSES;
        parents.as_flattened_mut()[..parent.len()].copy_from_slice(parent);
        let (rights, block) = (right.len(), left.len() * right.len());
        let share = sum(&self.lanes).recip();
        for pair in 0..block {
            let mut total = [0.0; WIDTH];
            for lanes in self.lanes.chunks_exact(block) {
                add_scaled(&mut total, share, &lanes[pair]);
            }
            let total = across(&total);
            for (lanes, priors) in self.lanes.chunks_exact_mut(block).zip(&parents) {
                lanes[pair] = scaled(share * (1.0 - of_parent), lanes[pair]);
                add_scaled(&mut lanes[pair], of_parent * total, priors);
            }
        }
        for lanes in self.lanes.chunks_exact_mut(block) {
            for b in 0..left.len() {
                smooth_child(&mut lanes[b * rights..], 1, right, of_child);
            }
            for c in 0..rights {
                smooth_child(&mut lanes[c..], rights, left, of_child);
            }
        }
    }

    /// `parent(a) += factor × Σ weight(a, b, c) × left(b) × right(c)`
    #[inline(always)]
    pub(super) fn inside(&self, left: &[f32], right: &[f32], factor: f32, parent: &mut [Lane]) {
        let mut rest = &self.lanes[..];
        for parent in &mut parent[..self.sizes[0].div_ceil(WIDTH)] {
            let mut total = [0.0; WIDTH];
            for &left in left {
                let (row, mut of_row);
                ((row, rest), of_row) = (rest.split_at(right.len()), [0.0; WIDTH]);
                for (weights, &right) in row.iter().zip(right) {
                    add_scaled(&mut of_row, right, weights);
                }
                add_scaled(&mut total, left, &of_row);
            }
            add_scaled(parent, factor, &total);
        }
    }

    /// Adds to the outside values of the children, which are the rows `children`:
    ///
    /// ```text
    /// outside(b) += factor × Σ parent(a) × weight(a, b, c) × inside(c),  and likewise for c
    /// ```
    ///
    /// Returns how often the rule is expected to be used here. `scratch` is all zeros, before and
    /// after.
    #[inline(always)]
    pub(super) fn outside(
        &self,
        (parent, factor): (&[Lane], f32),
        children: [u32; 2],
        (inside, outside): (&Rows, &mut Rows),
        scratch: &mut [Lane; MAX_CLASSES],
    ) -> f32 {
        let (left, right) = (inside.get(children[0]), inside.get(children[1]));
        let (to_left, to_right) = (outside.get_mut(children[0]), &mut scratch[..right.len()]);
        let (mut rest, mut expected) = (&self.lanes[..], 0.0);
        for &parent in &parent[..self.sizes[0].div_ceil(WIDTH)] {
            let parent = scaled(factor, parent);
            for (&left, to_left) in left.iter().zip(&mut *to_left) {
                let (row, mut of_row);
                ((row, rest), of_row) = (rest.split_at(right.len()), [0.0; WIDTH]);
                let with_left = scaled(left, parent);
                for ((&weights, &right), to_right) in row.iter().zip(right).zip(&mut *to_right) {
                    add_scaled(&mut of_row, right, &weights);
                    add_product(to_right, &with_left, &weights);
                }
                let handed = dot(&[of_row], &[parent]);
                *to_left += handed;
                expected += handed * left;
            }
        }
        for (outside, handed) in outside.get_mut(children[1]).iter_mut().zip(to_right) {
            *outside += across(&std::mem::take(handed));
        }
        expected
    }

    /// `self(a, b, c) += factor × parent(a) × left(b) × right(c)`
    #[inline(always)]
    pub(super) fn add_outer(&mut self, parent: &[Lane], factor: f32, left: &[f32], right: &[f32]) {
        let mut rest = &mut self.lanes[..];
        for &parent in &parent[..self.sizes[0].div_ceil(WIDTH)] {
            for &left in left {
                let row;
                (row, rest) = rest.split_at_mut(right.len());
                let with_left = scaled(factor * left, parent);
                for (sums, &right) in row.iter_mut().zip(right) {
                    add_scaled(sums, right, &with_left);
                }
            }
        }
    }
}

/// Smooths over the classes of one child, which lie `stride` apart, and divides by their priors.
#[inline(always)]
fn smooth_child(lanes: &mut [Lane], stride: usize, priors: &[f32], doubt: f32) {
    let mut total = [0.0; WIDTH];
    for class in 0..priors.len() {
        add_scaled(&mut total, doubt, &lanes[class * stride]);
    }
    for (class, prior) in priors.iter().enumerate() {
        let mut smoothed = total;
        add_scaled(&mut smoothed, (1.0 - doubt) / prior, &lanes[class * stride]);
        lanes[class * stride] = smoothed;
    }
}
