//! Sixteen `f32` lanes on every instruction set: one register in AVX-512, two in AVX2, four in SSE2
//! and NEON. The code is written once, and compiled for each.
//!
//! Whatever takes a `Simd` token or a `Vector` must be `#[inline(always)]`, closures too, or run
//! inside `Simd::vectorize`. Otherwise it is compiled for the baseline and is many times slower.

mod instructions;
mod width;

use std::f32::consts::LN_2;

use fearless_simd::{f32x16, prelude::*};

pub use instructions::InstructionSet;
pub(crate) use instructions::dispatch;
pub(crate) use width::{Floats, Only, Width};

/// Lanes in a vector.
pub const LANES: usize = 16;

pub(crate) type Vector<S> = f32x16<S>;

/// A vector at rest in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [f32; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);
    /// 0, 1, 2 and so on.
    pub const INDEX: Self =
        Self([0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.]);

    #[inline(always)]
    pub fn load<W: Width>(&self, simd: W) -> W::Vector {
        load_from(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<V: Floats>(&mut self, vector: V) {
        vector.store_slice(&mut self.0[..V::LEN]);
    }

    /// Adds `vector` times `scale`.
    #[inline(always)]
    pub fn add_scaled<S: Simd>(&mut self, vector: Vector<S>, scale: impl SimdInto<Vector<S>, S>) {
        self.store(vector.mul_add(scale, self.load(vector.simd)));
    }
}

#[inline(always)]
pub(crate) fn splat<W: Width>(simd: W, value: f32) -> W::Vector {
    W::Vector::splat(simd.token(), value)
}

/// The first of these values.
#[inline(always)]
pub(crate) fn load_from<W: Width>(simd: W, values: &[f32]) -> W::Vector {
    W::Vector::from_slice(simd.token(), &values[..W::Vector::LEN])
}

#[inline(always)]
pub(crate) fn load_all<W: Width, const N: usize>(simd: W, lanes: &[Lanes; N]) -> [W::Vector; N] {
    let mut vectors = [splat(simd, 0.0); N];
    for index in 0..N {
        vectors[index] = lanes[index].load(simd);
    }
    vectors
}

#[inline(always)]
pub(crate) fn store_all<V: Floats, const N: usize>(vectors: [V; N], lanes: &mut [Lanes; N]) {
    for index in 0..N {
        lanes[index].store(vectors[index]);
    }
}

/// The polynomial with these ascending coefficients.
#[inline(always)]
pub(crate) fn horner<V: Floats>(coefficients: &[f32], x: V) -> V {
    let last = coefficients.len() - 1;
    let mut sum = V::splat(x.token(), coefficients[last]);
    for index in (0..last).rev() {
        sum = sum.mul_add(x, coefficients[index]);
    }
    sum
}

#[inline(always)]
pub(crate) fn limit<V: Floats>(x: V, low: f32, high: f32) -> V {
    x.max(low).min(high)
}

/// 2ˣ within 2e-7, for |x| < 126.
#[inline(always)]
pub(crate) fn exp2<V: Floats>(x: V) -> V {
    // Adding this rounds to a whole number, and leaves that number in the lowest bits.
    const ROUND: f32 = 12_582_912.0;
    const TAYLOR: [f32; 7] = {
        let (mut terms, mut k) = ([1.0; 7], 1);
        while k < 7 {
            terms[k] = terms[k - 1] * LN_2 / k as f32;
            k += 1;
        }
        terms
    };
    let rounded = x + ROUND;
    let mantissa = horner(&TAYLOR, x - (rounded - ROUND));
    V::from_bits(mantissa.to_bits() + (rounded.to_bits() << 23))
}

/// Zeroes a state that is far too small to hear, before it decays into slow subnormal numbers, and
/// one that is not finite, so that a filter recovers by itself.
#[inline(always)]
pub(crate) fn flush<S: Simd>(x: Vector<S>) -> Vector<S> {
    (x.abs().simd_gt(1e-15) & x.abs().simd_lt(1e15)).select(x, splat(x.simd, 0.0))
}

/// Lane n is the sum of all the lanes of row n. There are as many rows as lanes.
#[inline(always)]
pub(crate) fn row_sums<V: Floats, const N: usize>(mut rows: [V; N]) -> V {
    for count in [8, 4, 2, 1] {
        for row in 0..if count < N { count } else { 0 } {
            let (even, odd) = rows[2 * row].deinterleave(rows[2 * row + 1]);
            rows[row] = even + odd;
        }
    }
    rows[0]
}

/// Swaps rows and columns. There are as many rows as lanes.
#[inline(always)]
pub(crate) fn transpose<V: Floats, const N: usize>(rows: [V; N]) -> [V; N] {
    let twice = shuffle(shuffle(rows));
    match N {
        4 => twice,
        8 => shuffle(twice),
        _ => shuffle(shuffle(twice)),
    }
}

/// A perfect shuffle of all the elements: it rotates each one's address by one bit.
#[inline(always)]
fn shuffle<V: Floats, const N: usize>(rows: [V; N]) -> [V; N] {
    let mut shuffled = rows;
    for row in 0..N / 2 {
        (shuffled[2 * row], shuffled[2 * row + 1]) = rows[row].interleave(rows[row + N / 2]);
    }
    shuffled
}
