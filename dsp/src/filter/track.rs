//! Quantities that can differ in every lane and every sample, and that cost nothing while they rest.

use std::ops::Range;

use fearless_simd::{mask32x16, prelude::*};

use crate::STEP;
use crate::simd::{Floats, LANES, Lanes, Width, splat};

/// The samples of a step that are being rendered.
pub(super) type Samples = Range<usize>;

/// A vector for each sample of a step or, while it is still, one for all.
#[derive(Clone, Debug, Default)]
pub(super) struct Track {
    /// Turns a sample into its row.
    mask: usize,
    rows: [Lanes; STEP],
}

impl Track {
    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.mask != 0
    }

    /// Returns the samples that have to be [`Self::set`].
    #[inline(always)]
    pub fn begin(&mut self, is_moving: bool, samples: &Samples) -> Samples {
        self.mask = if is_moving { STEP - 1 } else { 0 };
        if is_moving { samples.clone() } else { 0..1 }
    }

    #[inline(always)]
    pub fn set(&mut self, sample: usize, value: impl Floats) {
        self.rows[sample % STEP].store(value);
    }

    #[inline(always)]
    pub fn at<W: Width>(&self, simd: W, sample: usize) -> W::Vector {
        self.rows[sample & self.mask & (STEP - 1)].load(simd)
    }
}

/// The sum of a shared value, which passes a one-pole smoother, and of each voice's own, which moves
/// in a straight line through the step.
#[derive(Clone, Debug, Default)]
pub(super) struct Control {
    shared: f32,
    is_smoothing: bool,
    is_ramping: bool,
    /// How far each lane's smoother is from the shared value.
    gap: Lanes,
    from: Lanes,
    to: Lanes,
    pub track: Track,
}

impl Control {
    pub fn new(shared: f32) -> Self {
        Self { shared, ..Self::default() }
    }

    /// Whether the shared value has come to rest at 0.
    pub fn is_off(&self) -> bool {
        self.shared == 0.0 && !self.is_smoothing
    }

    #[inline]
    pub fn set(&mut self, shared: f32) {
        let change = std::mem::replace(&mut self.shared, shared) - shared;
        if change != 0.0 {
            self.gap.0.iter_mut().for_each(|gap| *gap += change);
            self.is_smoothing = true;
        }
    }

    pub fn start(&mut self, lane: usize, own: f32) {
        let lane = lane % LANES;
        (self.gap.0[lane], self.from.0[lane], self.to.0[lane]) = (0.0, own, own);
    }

    #[inline]
    pub fn steer(&mut self, lane: usize, own: f32) {
        self.is_ramping |= std::mem::replace(&mut self.to.0[lane % LANES], own) != own;
    }

    /// The smoothers of lanes that are not playing arrive at once.
    #[inline(always)]
    pub fn begin_step<S: Simd>(&mut self, simd: S, playing: mask32x16<S>) {
        if std::mem::take(&mut self.is_ramping) {
            self.from = self.to;
        }
        if self.is_smoothing {
            let is_open = self.gap.load(simd).abs().simd_gt(1e-6) & playing;
            self.gap.store(is_open.select(self.gap.load(simd), splat(simd, 0.0)));
            self.is_smoothing = is_open.any_true();
        }
    }

    /// Moves on through these samples, and writes them to the track.
    #[inline(always)]
    pub fn run<W: Width>(&mut self, simd: W, samples: &Samples, retain: f32) {
        let mut gap = self.gap.load(simd);
        let start = self.from.load(simd) + self.shared;
        let slope = (self.to.load(simd) - self.from.load(simd)) * (1.0 / STEP as f32);
        for sample in self.track.begin(self.is_smoothing || self.is_ramping, samples) {
            gap *= retain;
            self.track.set(sample, slope.mul_add((sample as i32 + 1) as f32, start) + gap);
        }
        self.gap.store(gap);
    }
}
