//! A rule's weights for every choice of classes, and the loops that use them.
//!
//! Values lie in lanes of eight, which the compiler turns into vector instructions. Sums go in a
//! fixed order, so every instruction set gives the same bits.
//!
//! Inside values are kept multiplied by their class's prior, and outside values divided by it. A
//! word then starts as P(class | tag, word), and the root's outside values are all 1.

#![expect(clippy::needless_range_loop, reason = "indexed loops vectorize in every profile")]

use super::MAX_CLASSES;

const WIDTH: usize = 8;
pub(super) type Lane = [f32; WIDTH];
/// A value for each class of one symbol, then zeros.
pub(super) type Classes = [Lane; MAX_CLASSES / WIDTH];
pub(super) const NO_CLASSES: Classes = [[0.0; WIDTH]; MAX_CLASSES / WIDTH];
/// The most lanes that [`Tensor::contract`] writes.
pub(super) const MAX_CONTRACTED: usize = MAX_CLASSES / WIDTH * MAX_CLASSES;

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
    add_product(sum, &[factor; WIDTH], lane);
}

#[inline(always)]
fn add_product(sum: &mut Lane, one: &Lane, other: &Lane) {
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
        let (values, others) = (self.lanes.as_flattened_mut(), other.lanes.as_flattened());
        for index in 0..values.len().min(others.len()) {
            values[index] *= others[index];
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
        let blocks = parent.len().div_ceil(WIDTH);
        for pair in 0..block {
            let mut total = [0.0; WIDTH];
            for index in 0..blocks {
                add_scaled(&mut total, share, &self.lanes[index * block + pair]);
            }
            let total = across(&total);
            for index in 0..blocks {
                let lane = &mut self.lanes[index * block + pair];
                *lane = scaled(share * (1.0 - of_parent), *lane);
                add_scaled(lane, of_parent * total, &parents[index]);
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

    /// How many lanes [`Self::contract`] writes.
    #[inline(always)]
    pub(super) fn contracted_lanes(&self) -> usize {
        self.sizes[0].div_ceil(WIDTH) * self.sizes[1]
    }

    /// `contracted(a, b) = Σ weight(a, b, c) × right(c)`. Most of all the time is spent here.
    #[inline(always)]
    pub(super) fn contract(&self, right: &[f32], contracted: &mut [Lane]) {
        let (rights, rows) = (right.len(), self.contracted_lanes());
        let row = |index: usize| &self.lanes[index * rights..][..rights];
        // Four sums at once, so that no addition waits for the one before.
        for first in (0..rows / 4).map(|four| 4 * four) {
            let four = [row(first), row(first + 1), row(first + 2), row(first + 3)];
            let mut sums = [[0.0; WIDTH]; 4];
            for c in 0..rights {
                add_scaled(&mut sums[0], right[c], &four[0][c]);
                add_scaled(&mut sums[1], right[c], &four[1][c]);
                add_scaled(&mut sums[2], right[c], &four[2][c]);
                add_scaled(&mut sums[3], right[c], &four[3][c]);
            }
            contracted[first..first + 4].copy_from_slice(&sums);
        }
        for index in rows / 4 * 4..rows {
            let (row, mut sum) = (row(index), [0.0; WIDTH]);
            for c in 0..rights {
                add_scaled(&mut sum, right[c], &row[c]);
            }
            contracted[index] = sum;
        }
    }

    /// Adds to the outside values of the children, which are the rows `children`:
    ///
    /// ```text
    /// outside(b) += Σ parent(a) × weight(a, b, c) × inside(c),  and likewise for c
    /// counts(a, b, c) += parent(a) × inside(b) × inside(c)
    /// ```
    ///
    /// A left class less probable than `least` is passed over, but for its own outside value.
    /// Returns how often the rule is expected to be used here.
    #[inline(always)]
    pub(super) fn outside(
        &self,
        (parent, contracted): (&[Lane], &[Lane]),
        (children, least): ([u32; 2], f32),
        (inside, outside): (&Rows, &mut Rows),
        (scratch, mut counts): (&mut Scratch, Option<&mut Self>),
    ) -> f32 {
        let (left, right) = (inside.get(children[0]), inside.get(children[1]));
        let (lefts, rights) = (left.len(), right.len());
        let to_left = &mut outside.get_mut(children[0])[..lefts];
        let (mut expected, mut likely) = (0.0, 0);
        for b in 0..lefts {
            let mut handed = [0.0; WIDTH];
            for block in 0..parent.len() {
                add_product(&mut handed, &parent[block], &contracted[block * lefts + b]);
            }
            let handed = across(&handed);
            to_left[b] += handed;
            expected += handed * left[b];
            scratch.likely[likely] = b;
            likely += usize::from(handed * left[b] >= least);
        }
        let handed = &mut scratch.handed[..rights];
        for &b in &scratch.likely[..likely] {
            for block in 0..parent.len() {
                let (with_left, first) = (scaled(left[b], parent[block]), (block * lefts + b) * rights);
                let weights = &self.lanes[first..][..rights];
                match &mut counts {
                    Some(counts) => {
                        let counts = &mut counts.lanes[first..][..rights];
                        for c in 0..rights {
                            add_product(&mut handed[c], &with_left, &weights[c]);
                            add_scaled(&mut counts[c], right[c], &with_left);
                        }
                    }
                    None => {
                        for c in 0..rights {
                            add_product(&mut handed[c], &with_left, &weights[c]);
                        }
                    }
                }
            }
        }
        let to_right = &mut outside.get_mut(children[1])[..rights];
        for c in 0..rights {
            to_right[c] += across(&std::mem::take(&mut handed[c]));
        }
        expected
    }
}

/// Room for [`Tensor::outside`] to work in.
pub(super) struct Scratch {
    likely: [usize; MAX_CLASSES],
    /// All zeros between calls.
    handed: [Lane; MAX_CLASSES],
}

impl Scratch {
    pub(super) fn new() -> Self {
        Self { likely: [0; MAX_CLASSES], handed: [[0.0; WIDTH]; MAX_CLASSES] }
    }
}

/// `parent(a) += factor × Σ contracted(a, b) × left(b)`
#[inline(always)]
pub(super) fn add_inside(parent: &mut [Lane], factor: f32, contracted: &[Lane], left: &[f32]) {
    for block in 0..parent.len() {
        let (row, mut sum) = (&contracted[block * left.len()..][..left.len()], [0.0; WIDTH]);
        for b in 0..left.len() {
            add_scaled(&mut sum, left[b], &row[b]);
        }
        add_scaled(&mut parent[block], factor, &sum);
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
