//! Sixteen `f32` lanes on every instruction set: one register in AVX-512, two in AVX2, four in SSE2
//! and NEON. The code is written once, and compiled for each.
//!
//! Whatever takes a `Simd` token or a `Vector` must be `#[inline(always)]`, closures too, or run
//! inside `Simd::vectorize`. Otherwise it is compiled for the baseline and is many times slower.

use std::f32::consts::LN_2;

use fearless_simd::{Level, f32x16, prelude::*, u32x16};

/// Lanes in a vector.
pub const LANES: usize = 16;

pub(crate) type Vector<S> = f32x16<S>;

/// A vector instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet {
    name: &'static str,
    pub(crate) level: Level,
}

impl InstructionSet {
    /// The fastest.
    pub fn best() -> Self {
        Self::available()[0]
    }

    /// All of them, the fastest first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(target_arch = "x86_64")]
        let levels = [
            ("AVX-512", best.as_avx512().map(Level::Avx512)),
            ("AVX2", best.as_avx2().map(Level::Avx2)),
            ("SSE2", best.as_sse2().map(Level::Sse2)),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let levels =
            [(if cfg!(target_arch = "aarch64") { "NEON" } else { "portable" }, Some(best))];
        levels.into_iter().filter_map(|(name, level)| Some(Self { name, level: level? })).collect()
    }

    /// Its usual name, such as "AVX2".
    pub fn name(self) -> &'static str {
        self.name
    }
}

/// Runs the work, compiled for an [`InstructionSet`]. It leaves out SSE4.2, which would gain little
/// and add a third to the time of a build.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($set:expr, $simd:ident => $work:expr) => {
        let level = $set.level;
        if let Some($simd) = level.as_avx512() {
            $simd.vectorize(
                #[inline(always)]
                || $work,
            );
        } else if let Some($simd) = level.as_avx2() {
            $simd.vectorize(
                #[inline(always)]
                || $work,
            );
        } else if let Some($simd) = level.as_sse2() {
            $simd.vectorize(
                #[inline(always)]
                || $work,
            );
        }
    };
}

#[cfg(not(target_arch = "x86_64"))]
macro_rules! dispatch {
    ($set:expr, $simd:ident => $work:expr) => {
        fearless_simd::dispatch!($set.level, $simd => $work)
    };
}

pub(crate) use dispatch;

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
    pub fn load<S: Simd>(&self, simd: S) -> Vector<S> {
        Vector::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, vector: Vector<S>) {
        vector.store_array(&mut self.0);
    }

    /// Adds `vector` times `scale`.
    #[inline(always)]
    pub fn add_scaled<S: Simd>(&mut self, vector: Vector<S>, scale: impl SimdInto<Vector<S>, S>) {
        self.store(vector.mul_add(scale, self.load(vector.simd)));
    }
}

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f32) -> Vector<S> {
    Vector::splat(simd, value)
}

#[inline(always)]
pub(crate) fn load_all<S: Simd, const N: usize>(simd: S, lanes: &[Lanes; N]) -> [Vector<S>; N] {
    let mut vectors = [splat(simd, 0.0); N];
    for index in 0..N {
        vectors[index] = lanes[index].load(simd);
    }
    vectors
}

#[inline(always)]
pub(crate) fn store_all<S: Simd, const N: usize>(vectors: [Vector<S>; N], lanes: &mut [Lanes; N]) {
    for index in 0..N {
        lanes[index].store(vectors[index]);
    }
}

/// The polynomial with these ascending coefficients.
#[inline(always)]
pub(crate) fn horner<S: Simd>(coefficients: &[f32], x: Vector<S>) -> Vector<S> {
    let last = coefficients.len() - 1;
    let mut sum = splat(x.simd, coefficients[last]);
    for index in (0..last).rev() {
        sum = sum.mul_add(x, coefficients[index]);
    }
    sum
}

#[inline(always)]
pub(crate) fn limit<S: Simd>(x: Vector<S>, low: f32, high: f32) -> Vector<S> {
    x.max(low).min(high)
}

/// 2ˣ within 2e-7, for |x| < 126.
#[inline(always)]
pub(crate) fn exp2<S: Simd>(x: Vector<S>) -> Vector<S> {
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
    let mantissa: u32x16<S> = horner(&TAYLOR, x - (rounded - ROUND)).bitcast();
    (mantissa + (rounded.bitcast::<u32x16<S>>() << 23)).bitcast()
}

/// Zeroes a state that is far too small to hear, before it decays into slow subnormal numbers, and
/// one that is not finite, so that a filter recovers by itself.
#[inline(always)]
pub(crate) fn flush<S: Simd>(x: Vector<S>) -> Vector<S> {
    (x.abs().simd_gt(1e-15) & x.abs().simd_lt(1e15)).select(x, splat(x.simd, 0.0))
}

/// Lane n is the sum of all the lanes of row n.
#[inline(always)]
pub(crate) fn row_sums<S: Simd>(mut rows: [Vector<S>; LANES]) -> Vector<S> {
    for count in [8, 4, 2, 1] {
        for row in 0..count {
            let (even, odd) = rows[2 * row].deinterleave(rows[2 * row + 1]);
            rows[row] = even + odd;
        }
    }
    rows[0]
}

/// Swaps rows and columns.
#[inline(always)]
pub(crate) fn transpose<S: Simd>(rows: [Vector<S>; LANES]) -> [Vector<S>; LANES] {
    shuffle(shuffle(shuffle(shuffle(rows))))
}

/// A perfect shuffle of all 256 elements: it rotates each one's 8-bit address by one bit.
#[inline(always)]
fn shuffle<S: Simd>(rows: [Vector<S>; LANES]) -> [Vector<S>; LANES] {
    let mut shuffled = rows;
    for row in 0..LANES / 2 {
        (shuffled[2 * row], shuffled[2 * row + 1]) = rows[row].interleave(rows[row + LANES / 2]);
    }
    shuffled
}
