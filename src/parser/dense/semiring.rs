//! The arithmetic of the dense chart (Goodman 1999), on vectors that fill a cache line.
//!
//! Every instruction set does the same operations in the same order, and none fuses a
//! multiplication with an addition, so all give the same bits.

use std::fmt::Debug;

use pulp::Simd;

/// The instruction set for the loops, which are written once and compiled for each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Backend(pub(super) pulp::Arch);

impl Backend {
    /// The widest that this processor has: AVX-512, AVX2, or else the portable code.
    pub(super) fn detect() -> Self {
        Self(pulp::Arch::new())
    }

    /// All that this processor has, the portable one first.
    #[cfg(test)]
    pub(super) fn all() -> Vec<Self> {
        let mut all = vec![pulp::Arch::Scalar];
        #[cfg(target_arch = "x86_64")]
        {
            all.extend(pulp::x86::V3::try_new().map(pulp::Arch::V3));
            all.extend(pulp::x86::V4::try_new().map(pulp::Arch::V4));
        }
        #[cfg(not(target_arch = "x86_64"))]
        all.push(pulp::Arch::new());
        all.into_iter().map(Self).collect()
    }
}

/// A vector of values, one in each *lane*, with the sum ⊕ and the product ⊗ of those values.
pub(super) trait Semiring: Copy + Debug {
    type Value: Copy + Debug + PartialOrd + Into<f64>;

    const LANES: usize;
    /// The value of what has no tree. It is below all others.
    const ZERO: Self::Value;
    const ONE: Self::Value;
    const ZEROS: Self;
    /// Whether ⊕ adds, so that values need scaling and a cycle has a series. Otherwise it picks.
    const ADDS: bool;

    fn lanes(&self) -> &[Self::Value];

    fn lanes_mut(&mut self) -> &mut [Self::Value];

    fn from_log(log: f64) -> Self::Value;

    fn plus(a: Self::Value, b: Self::Value) -> Self::Value;

    fn times(a: Self::Value, b: Self::Value) -> Self::Value;

    /// `self ⊕= factor ⊗ other`, in every lane.
    fn add_product<S: Simd>(&mut self, simd: S, factor: Self::Value, other: &Self);
}

/// Logarithms of weights, where ⊕ is the maximum and ⊗ is addition: the Viterbi semiring.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct MaxPlus([f32; 16]);

impl Semiring for MaxPlus {
    type Value = f32;

    const LANES: usize = 16;
    const ZERO: f32 = f32::NEG_INFINITY;
    const ONE: f32 = 0.0;
    const ZEROS: Self = Self([Self::ZERO; 16]);
    const ADDS: bool = false;

    #[inline(always)]
    fn lanes(&self) -> &[f32] {
        &self.0
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f32] {
        &mut self.0
    }

    fn from_log(log: f64) -> f32 {
        log as f32
    }

    /// As the vector instruction does it. No value is NaN.
    #[inline(always)]
    fn plus(a: f32, b: f32) -> f32 {
        if a > b { a } else { b }
    }

    #[inline(always)]
    fn times(a: f32, b: f32) -> f32 {
        a + b
    }

    #[inline(always)]
    fn add_product<S: Simd>(&mut self, simd: S, factor: f32, other: &Self) {
        let factor = simd.splat_f32s(factor);
        let (sums, others) = (S::as_mut_simd_f32s(&mut self.0).0, S::as_simd_f32s(&other.0).0);
        for (sum, &other) in sums.iter_mut().zip(others) {
            *sum = simd.max_f32s(simd.add_f32s(other, factor), *sum);
        }
    }
}

/// Weights themselves, with ordinary sums and products.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Reals<const ROUNDS_UP: bool>([f64; 8]);

/// A product that underflows becomes 0, so the result is at worst a lower bound.
pub(super) type SumProduct = Reals<false>;
/// A product that would underflow becomes [`LEAST_PRODUCT`], so the result is an upper bound.
pub(super) type UpperBound = Reals<true>;

const LEAST_PRODUCT: f64 = 1e-300;

impl<const ROUNDS_UP: bool> Semiring for Reals<ROUNDS_UP> {
    type Value = f64;

    const LANES: usize = 8;
    const ZERO: f64 = 0.0;
    const ONE: f64 = 1.0;
    const ZEROS: Self = Self([0.0; 8]);
    const ADDS: bool = true;

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        &self.0
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }

    fn from_log(log: f64) -> f64 {
        if ROUNDS_UP && log > f64::NEG_INFINITY { log.exp().max(LEAST_PRODUCT) } else { log.exp() }
    }

    #[inline(always)]
    fn plus(a: f64, b: f64) -> f64 {
        a + b
    }

    #[inline(always)]
    fn times(a: f64, b: f64) -> f64 {
        let product = a * b;
        let underflows = (product < LEAST_PRODUCT) & (a > 0.0) & (b > 0.0);
        if ROUNDS_UP && underflows { LEAST_PRODUCT } else { product }
    }

    #[inline(always)]
    fn add_product<S: Simd>(&mut self, simd: S, factor: f64, other: &Self) {
        if ROUNDS_UP {
            for (sum, &other) in self.0.iter_mut().zip(&other.0) {
                *sum += Self::times(factor, other);
            }
            return;
        }
        let factor = simd.splat_f64s(factor);
        let (sums, others) = (S::as_mut_simd_f64s(&mut self.0).0, S::as_simd_f64s(&other.0).0);
        for (sum, &other) in sums.iter_mut().zip(others) {
            *sum = simd.add_f64s(simd.mul_f64s(other, factor), *sum);
        }
    }
}

impl SumProduct {
    /// `self += a × b`, lane by lane.
    #[inline(always)]
    pub(super) fn add_lanewise<S: Simd>(&mut self, simd: S, a: &Self, b: &Self) {
        let products = S::as_simd_f64s(&a.0).0.iter().zip(S::as_simd_f64s(&b.0).0);
        for (sum, (&a, &b)) in S::as_mut_simd_f64s(&mut self.0).0.iter_mut().zip(products) {
            *sum = simd.add_f64s(simd.mul_f64s(a, b), *sum);
        }
    }

    /// The sum of the lanes, in an order that does not depend on the instruction set.
    #[inline(always)]
    pub(super) fn sum(&self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}
