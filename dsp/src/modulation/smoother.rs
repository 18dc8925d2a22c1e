//! Two ways to move a control without a click.

use std::ops::{Add, Mul};

use crate::STEP;

/// A value that moves in a straight line during one grid step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ramp {
    /// At the step's start.
    pub from: f32,
    /// At its end.
    pub to: f32,
}

impl Ramp {
    /// Nothing, all the way.
    pub const ZERO: Self = Self::steady(0.0);

    /// A value that does not move.
    #[inline]
    pub const fn steady(value: f32) -> Self {
        Self { from: value, to: value }
    }

    #[inline]
    pub(crate) fn settled(self) -> Self {
        Self::steady(self.to)
    }

    #[inline]
    pub(crate) fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    /// The change from one sample to the next.
    #[inline]
    pub(crate) fn slope(self) -> f32 {
        (self.to - self.from) / STEP as f32
    }

    /// What is left of 1.
    #[inline]
    pub(crate) fn rest(self) -> Self {
        Self { from: 1.0 - self.from, to: 1.0 - self.to }
    }
}

impl Add for Ramp {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { from: self.from + other.from, to: self.to + other.to }
    }
}

/// Exact at both ends, and straight between them.
impl Mul for Ramp {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self { from: self.from * other.from, to: self.to * other.to }
    }
}

/// A one-pole smoother. It keeps the distance to its target, so it never stalls short of it.
///
/// ```
/// use segue_dsp::modulation::Smoother;
/// let mut level = Smoother::new(0.0);
/// level.set(1.0);
/// let retain = Smoother::retain(0.010, 1000.0);
/// let after_10_ms = (0..10).map(|_| level.next(retain)).last().unwrap();
/// assert!((after_10_ms - 0.632).abs() < 1e-3);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Smoother {
    target: f32,
    gap: f32,
}

impl Smoother {
    /// At rest.
    #[inline]
    pub const fn new(value: f32) -> Self {
        Self { target: value, gap: 0.0 }
    }

    /// The share of the gap that each update leaves, for a time constant and a rate of updates.
    pub fn retain(seconds: f64, updates_per_second: f64) -> f32 {
        (-1.0 / (seconds * updates_per_second)).exp() as f32
    }

    /// Heads for a new target from where it is.
    #[inline]
    pub fn set(&mut self, target: f32) {
        self.gap += self.target - target;
        self.target = target;
    }

    /// Updates it once, and returns its value.
    #[inline]
    pub fn next(&mut self, retain: f32) -> f32 {
        self.gap =
            if self.gap.abs() > 1e-6 * (0.1 + self.target.abs()) { self.gap * retain } else { 0.0 };
        self.value()
    }

    /// Where it is.
    #[inline]
    pub fn value(&self) -> f32 {
        self.target + self.gap
    }

    /// Where it is heading.
    #[inline]
    pub fn target(&self) -> f32 {
        self.target
    }

    /// Whether it has yet to arrive.
    #[inline]
    pub fn is_moving(&self) -> bool {
        self.gap != 0.0
    }
}
