//! One sample of the filter, in every lane.
//!
//! The state is u = v₁ + 2v₂ and v = v₂, from the capacitor voltages. With w = tan(π f/fs) and
//! d = 1/Q, the bilinear transform that keeps their meaning gives
//!
//! ```text
//! a = x[n] + x[n-1] - 2v        Δv = (w²·a + 2w·b) / (1 + wd + w²)
//! b = u - d·v                   Δu = ((w + w²d)·a - 2w²·b) / (1 + wd + w²)
//! ```
//!
//! Then v is the low-pass, b the band-pass, and x - v - d·b the high-pass.

use crate::simd::{Floats, Lanes, Width, horner, load_all, store_all};

/// tan(πx)·(¼ - x²)/x in powers of x²: its Chebyshev interpolant on [0, ¼], within 1.6e-6.
const TANGENT: [f32; 4] = [0.785_399, -0.557_846_5, -0.132_605_64, -0.065_843_694];

/// w as a fraction, which shares its division with the filter's own.
#[derive(Clone, Copy)]
pub(super) struct Tangent<V: Floats> {
    numerator: V,
    denominator: V,
}

impl<V: Floats> Tangent<V> {
    /// For a cutoff below half a cycle a sample.
    #[inline(always)]
    pub fn new(cutoff: V) -> Self {
        Self {
            numerator: cutoff * horner(&TANGENT, cutoff * cutoff),
            denominator: (cutoff + 0.5) * (V::splat(cutoff.token(), 0.5) - cutoff),
        }
    }
}

/// The state update for one cutoff and damping.
#[derive(Clone, Copy)]
pub(super) struct Update<V: Floats> {
    pub damping: V,
    /// w² and w, each over 1 + wd + w².
    pub square: V,
    pub linear: V,
}

impl<V: Floats> Update<V> {
    #[inline(always)]
    pub fn new(w: Tangent<V>, damping: V) -> Self {
        let (square, linear) = (w.numerator * w.numerator, w.numerator * w.denominator);
        let scale = V::splat(damping.token(), 1.0)
            / linear.mul_add(damping, w.denominator.mul_add(w.denominator, square));
        Self { damping, square: square * scale, linear: linear * scale }
    }
}

/// The output as a mix of v, b and x.
#[derive(Clone, Copy)]
pub(super) struct Taps<V: Floats>(pub [V; 3]);

/// The gains of v, d·b and x. `keep_level` and `wet` run from 0 to 1, so that their switches can fade.
#[inline(always)]
pub(super) fn mixture<V: Floats>(morph: V, band_gain: V, keep_level: V, wet: V) -> [V; 3] {
    let one = V::splat(morph.token(), 1.0);
    let band = (morph + morph) * (one - morph) * band_gain;
    let level = wet * (keep_level / band.max(one) + (one - keep_level));
    [morph.mul_add(-2.0, one) * level, (band - morph) * level, morph.mul_add(level, one - wet)]
}

/// u, v and the last input.
#[derive(Clone, Copy)]
pub(super) struct State<V: Floats>([V; 3]);

impl<V: Floats> State<V> {
    #[inline(always)]
    pub fn load(simd: impl Width<Vector = V>, lanes: &[Lanes; 3]) -> Self {
        Self(load_all(simd, lanes))
    }

    #[inline(always)]
    pub fn store(self, lanes: &mut [Lanes; 3]) {
        store_all(self.0, lanes);
    }

    #[inline(always)]
    pub fn next(&mut self, x: V, update: &Update<V>, Taps(taps): &Taps<V>) -> V {
        let Update { damping, square, linear } = *update;
        let [u, v, last_x] = self.0;
        let a = v.mul_add(-2.0, x + last_x);
        let b = v.mul_add(-damping, u);
        let u = u + a.mul_sub(square.mul_add(damping, linear), b * (square + square));
        let v = v + a.mul_add(square, b * (linear + linear));
        self.0 = [u, v, x];
        v.mul_add(-damping, u).mul_add(taps[1], v.mul_add(taps[0], x * taps[2]))
    }
}
