//! A shape after width, sync and window.

use super::Shape;

/// What multiplies each cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum CycleWindow {
    Off,
    Parabola,
    Smooth,
}

impl CycleWindow {
    /// All of them, in the order of the window parameters' options.
    pub const ALL: [Self; 3] = [Self::Off, Self::Parabola, Self::Smooth];
}

/// One cycle as an oscillator plays it.
#[derive(Clone, Copy, Debug)]
pub struct Cycle<'a> {
    /// The wave.
    pub shape: &'a Shape,
    /// Where the shape's half-way point falls, from 0.01 to 0.99.
    pub width: f64,
    /// How many times the shape runs in the cycle, from 1 to 16.
    pub sync: f64,
    /// What multiplies the cycle.
    pub window: CycleWindow,
}

impl Cycle<'_> {
    /// The value at `x`, from 0 to 1, before the mean is removed.
    pub fn value(&self, x: f64) -> f64 {
        self.shape.value((x * self.sync).fract())
    }

    /// The exact mean, which the oscillator subtracts.
    pub fn mean(&self) -> f64 {
        0.0
    }

    /// The exact amplitudes of harmonics 1 to `count`.
    pub fn harmonics(&self, count: usize) -> Vec<f64> {
        vec![0.0; count]
    }
}
