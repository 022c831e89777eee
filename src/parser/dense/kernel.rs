//! The max-plus loops.
//!
//! They are written once, on arrays of a fixed size, and compiled for each instruction set. Every
//! backend does the same operations in the same order, so all give the same bits.
//!
//! A row's lanes past the sentence's end hold anything. They only ever feed other such lanes.

use super::plan::{LANE_STEP, MOST_LANES, Plan};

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

    pub(super) fn fill(self, plan: &Plan, scores: &mut [f32]) {
        self.0.dispatch(Kernel { plan, scores, pair_scores: Vec::new() });
    }
}

struct Kernel<'k> {
    plan: &'k Plan,
    scores: &'k mut [f32],
    /// For the lanes in hand, each pair's best split.
    pair_scores: Vec<f32>,
}

#[inline(always)]
fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
fn lanes<const N: usize>(scores: &[f32], place: usize) -> &[f32; N] {
    scores[place..place + N].try_into().expect("the slice has N scores")
}

/// The first part of a buffer that begins on a cache line.
fn aligned(buffer: &mut [f32]) -> &mut [f32] {
    let skipped = buffer.as_ptr().align_offset(64).min(16);
    &mut buffer[skipped..]
}

impl pulp::WithSimd for Kernel<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(mut self, _: S) {
        let sentence = self.plan.length as usize;
        self.pair_scores =
            vec![
                0.0;
                self.plan.pairs.len() * sentence.next_multiple_of(LANE_STEP).min(MOST_LANES) + 16
            ];
        for length in 1..=self.plan.length {
            let (mut first, width) =
                (0, (sentence + 1 - length as usize).next_multiple_of(LANE_STEP));
            while first < width {
                first += match width - first {
                    8 => self.fill::<8>(length, first),
                    16 => self.fill::<16>(length, first),
                    24 => self.fill::<24>(length, first),
                    32 | 56 => self.fill::<32>(length, first),
                    40 => self.fill::<40>(length, first),
                    48 | 72 | 80 => self.fill::<48>(length, first),
                    _ => self.fill::<MOST_LANES>(length, first),
                };
            }
        }
    }
}

impl Kernel<'_> {
    /// Scores every item over the spans of one length that start at `first..first + N`.
    #[inline(always)]
    fn fill<const N: usize>(&mut self, length: u32, first: usize) -> usize {
        let (plan, scores) = (self.plan, &mut *self.scores);
        let (pair_scores, _) = aligned(&mut self.pair_scores).as_chunks_mut::<N>();

        for ([left, right], result) in plan.pairs.iter().zip(pair_scores.iter_mut()) {
            let mut best = [f32::NEG_INFINITY; N];
            let splits = left.splits(right, length);
            for split in *splits.start()..*splits.end() + 1 {
                let left = lanes::<N>(scores, plan.place(left, split) + first);
                let right =
                    lanes::<N>(scores, plan.place(right, length - split) + first + split as usize);
                for lane in 0..N {
                    best[lane] = max(best[lane], left[lane] + right[lane]);
                }
            }
            *result = best;
        }

        for parent in plan.parents.iter().filter(|parent| parent.rows.has(length)) {
            let mut best = [f32::NEG_INFINITY; N];
            for term in &plan.terms[parent.terms.start as usize..parent.terms.end as usize] {
                let pair = &pair_scores[term.pair as usize];
                for lane in 0..N {
                    best[lane] = max(best[lane], pair[lane] + term.score);
                }
            }
            let place = plan.place(&parent.rows, length) + first;
            scores[place..place + N].copy_from_slice(&best);
        }

        let seeds = &plan.seeds[plan.seeds.partition_point(|seed| seed.length < length)..];
        for seed in seeds.iter().take_while(|seed| seed.length == length) {
            if (first..first + N).contains(&(seed.start as usize)) {
                let score = &mut scores[plan.place(&seed.rows, length) + seed.start as usize];
                *score = max(*score, seed.score);
            }
        }

        let mut run_start = 0;
        for &(run_end, is_cycle) in &plan.unit_runs {
            loop {
                let mut has_risen = false;
                for unit in plan.units[run_start..run_end]
                    .iter()
                    .filter(|unit| unit.child.has(length) & unit.parent.has(length))
                {
                    let place = plan.place(&unit.parent, length) + first;
                    let (old, child) = (
                        *lanes::<N>(scores, place),
                        *lanes::<N>(scores, plan.place(&unit.child, length) + first),
                    );
                    let mut new = old;
                    for lane in 0..N {
                        new[lane] = max(child[lane] + unit.score, old[lane]);
                    }
                    has_risen |= is_cycle && new != old;
                    scores[place..place + N].copy_from_slice(&new);
                }
                if !has_risen {
                    break;
                }
            }
            run_start = run_end;
        }
        N
    }
}
