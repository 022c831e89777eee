//! A rule's weights for every choice of classes, and the loops that use them.
//!
//! Inside values are kept multiplied by their class's prior, and outside values divided by it. A
//! word then starts as P(class | tag, word), and the root's outside values are all 1.

#![expect(clippy::needless_range_loop, reason = "indexed loops vectorize in every profile")]

use super::MAX_CLASSES;
use super::lanes::{
    HalfLane, Lane, NO_CLASSES, Rows, StoredLane, WIDTH, across, add_product, add_scaled, halved,
    scaled, sum,
};

/// The most lanes that [`Tensor::contract`] writes.
pub(super) const MAX_CONTRACTED: usize = MAX_CLASSES / WIDTH * MAX_CLASSES;

// How far a rule is smoothed towards ignoring its parent's class, and each child's: by a fixed
// share, and by so many made-up uses. Stored grammars depend on these.
const PARENT_SHARE: f32 = 0.02;
const PARENT_USES: f32 = 0.5;
const CHILD_SHARE: f32 = 0.005;
const CHILD_USES: f32 = 0.5;

/// A value for each class `a` of a rule's parent, `b` of its left child and `c` of its right.
#[derive(Clone, Debug)]
pub(super) struct Tensor<L = Lane> {
    sizes: [usize; 3],
    /// By eight parent classes, then by `b`, then by `c`.
    lanes: Vec<L>,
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

    /// In half the memory, since parsing mostly waits for the weights to arrive from there. A
    /// grammar's file rounds them far more.
    pub(super) fn halved(&self) -> Tensor<HalfLane> {
        Tensor { sizes: self.sizes, lanes: self.lanes.iter().map(halved).collect() }
    }
}

impl<L: StoredLane> Tensor<L> {
    /// How many lanes [`Self::contract`] writes.
    #[inline(always)]
    pub(super) fn contracted_lanes(&self) -> usize {
        self.sizes[0].div_ceil(WIDTH) * self.sizes[1]
    }

    /// Brings weights into the cache. These reads overlap, whereas [`Self::contract`] would wait
    /// for each in turn.
    pub(super) fn preload(tensors: &[&Self]) {
        let bits = |all: u32, lane: &L| all | lane.read()[0].to_bits();
        let firsts = tensors.iter().filter_map(|tensor| tensor.lanes.first());
        let cache_lines =
            tensors.iter().flat_map(|one| one.lanes.iter().step_by(64 / size_of::<L>()));
        std::hint::black_box(firsts.chain(cache_lines).fold(0, bits));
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
                add_scaled(&mut sums[0], right[c], &four[0][c].read());
                add_scaled(&mut sums[1], right[c], &four[1][c].read());
                add_scaled(&mut sums[2], right[c], &four[2][c].read());
                add_scaled(&mut sums[3], right[c], &four[3][c].read());
            }
            contracted[first..first + 4].copy_from_slice(&sums);
        }
        for index in rows / 4 * 4..rows {
            let (row, mut sum) = (row(index), [0.0; WIDTH]);
            for c in 0..rights {
                add_scaled(&mut sum, right[c], &row[c].read());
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
        (scratch, mut counts): (&mut Scratch, Option<&mut Tensor>),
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
                let (with_left, first) =
                    (scaled(left[b], parent[block]), (block * lefts + b) * rights);
                let weights = &self.lanes[first..][..rights];
                match &mut counts {
                    Some(counts) => {
                        let counts = &mut counts.lanes[first..][..rights];
                        for c in 0..rights {
                            add_product(&mut handed[c], &with_left, &weights[c].read());
                            add_scaled(&mut counts[c], right[c], &with_left);
                        }
                    }
                    None => {
                        for c in 0..rights {
                            add_product(&mut handed[c], &with_left, &weights[c].read());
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
