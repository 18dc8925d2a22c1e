//! How an oscillator and its copies move. Time is in samples from the start of the grid step.

use super::Shape;
use super::warp::Warp;
use crate::STEP;

pub(super) const STEP_END: f64 = STEP as f64;

/// How an oscillator moves during one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Motion {
    /// When it begins: after 0 only in a note's first step.
    pub start: f64,
    pub cycles_per_sample: f64,
    /// Its inverse.
    pub period: f64,
    pub from: Warp,
    pub to: Warp,
    /// The edge of the audible band, in cycles a sample.
    pub edge: f64,
}

impl Motion {
    /// The cycles that pass in the step.
    #[inline(always)]
    pub fn travel(&self) -> f64 {
        self.cycles_per_sample * (STEP_END - self.start)
    }

    #[inline(always)]
    pub fn warp_at(&self, time: f64) -> Warp {
        if self.from == self.to {
            return self.to;
        }
        let mix = |from: f64, to: f64| from + (to - from) * time / STEP_END;
        Warp { width: mix(self.from.width, self.to.width), sync: mix(self.from.sync, self.to.sync) }
    }

    /// About how many of the shape's pieces pass in a sample.
    #[inline]
    pub fn density(&self, shape: &Shape) -> f64 {
        let pieces = shape.pieces().len() + usize::from(self.to.width != 0.5);
        self.cycles_per_sample * self.to.sync * pieces as f64
    }

    /// How many pieces of a likeness must pass in a sample for it to sound the same as the shape.
    #[inline]
    pub fn likeness_density(&self) -> f64 {
        2.4 * self.edge
    }

    /// Whether likenesses would be less work than the shape.
    #[inline]
    pub fn is_crowded(&self, shape: &Shape) -> bool {
        shape.levels.len() > 1 && self.density(shape) > 3.0 * self.likeness_density()
    }
}

/// Where one copy of an oscillator is in its cycle.
///
/// A cycle keeps the width and sync that it began with. So every cycle is a true shape, and a
/// sweep leaves no trace of the control grid in the wave.
#[derive(Clone, Copy, Debug)]
pub(super) struct Phasor {
    pub phase: f64,
    pub warp: Warp,
    /// Its frequency against the oscillator's.
    pub ratio: f64,
}

impl Phasor {
    pub const ZERO: Self = Self { phase: 0.0, warp: Warp::NONE, ratio: 1.0 };

    /// Moves on by this many of the oscillator's cycles, which end with the step.
    #[inline(always)]
    pub fn advance(&mut self, travel: f64, motion: &Motion) {
        self.phase += self.ratio * travel;
        if self.phase >= 1.0 {
            self.phase -= self.phase as i64 as f64;
            let age = self.phase / (self.ratio * motion.cycles_per_sample);
            self.warp = motion.warp_at(STEP_END - age);
        }
    }
}
