//! Controls that are worked out once a step, and move in a straight line within it.

use super::Block;
use crate::STEP;

/// A control's course through one step.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ramp {
    pub from: f32,
    pub to: f32,
}

impl Ramp {
    pub fn steady(value: f32) -> Self {
        Self { from: value, to: value }
    }

    /// Goes on to the next step, which ends at `value`.
    pub fn head_for(&mut self, value: f32) {
        *self = Self { from: self.to, to: value };
    }

    pub fn map(self, function: impl Fn(f32) -> f32) -> Self {
        Self { from: function(self.from), to: function(self.to) }
    }

    pub fn is_moving(self) -> bool {
        self.from != self.to
    }

    #[inline]
    pub fn at(self, frame: usize) -> f32 {
        self.from + (self.to - self.from) * (frame as i32 as f32 / STEP as f32)
    }

    #[inline]
    pub fn block(self) -> Block {
        std::array::from_fn(|frame| self.at(frame))
    }
}

/// Follows a target through two one-pole filters, so that not even its slope jumps.
#[derive(Clone, Debug)]
pub struct Glide {
    coefficient: f32,
    halfway: f32,
    ramp: Ramp,
}

impl Glide {
    /// The time constant of each pole for an ordinary control.
    pub const QUICK_SECONDS: f64 = 0.008;

    pub fn new(seconds: f64, sample_rate: f64) -> Self {
        let coefficient = -(-(STEP as f64) / (seconds * sample_rate)).exp_m1() as f32;
        Self { coefficient, halfway: 0.0, ramp: Ramp::default() }
    }

    pub fn jump(&mut self, value: f32) {
        self.halfway = value;
        self.ramp = Ramp::steady(value);
    }

    pub fn step(&mut self, target: f32) -> Ramp {
        // It lands exactly once it is very near, or once rounding has stopped it.
        let approach = |value: f32, target: f32| {
            let next = value + self.coefficient * (target - value);
            if next == value || (target - next).abs() < 1e-9 { target } else { next }
        };
        self.halfway = approach(self.halfway, target);
        self.ramp.head_for(approach(self.ramp.to, self.halfway));
        self.ramp
    }
}

/// An S-shaped curve between 0 and 1 that takes a fixed time.
#[derive(Clone, Debug)]
pub struct Fade {
    per_step: f32,
    progress: f32,
}

impl Fade {
    pub fn new(seconds: f64, sample_rate: f64) -> Self {
        Self { per_step: (STEP as f64 / (seconds * sample_rate)) as f32, progress: 0.0 }
    }

    pub fn jump(&mut self, up: bool) {
        self.progress = if up { 1.0 } else { 0.0 };
    }

    pub fn step(&mut self, up: bool) -> Ramp {
        let from = self.progress;
        self.progress = (from + if up { self.per_step } else { -self.per_step }).clamp(0.0, 1.0);
        Ramp { from, to: self.progress }.map(|x| x * x * (3.0 - 2.0 * x))
    }
}
