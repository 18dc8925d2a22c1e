//! What an oscillator is told to play.

use super::{CycleWindow, Shape};
use crate::modulation::Ramp;

/// An oscillator's controls. Each is reached by the end of the next step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OscillatorSettings {
    /// The frequency. A little above the band's edge it is silent, and held there. Ring modulation,
    /// which can beat it down into the band, follows it up to 2.
    pub cycles_per_sample: f64,
    /// Linear.
    pub level: f32,
    /// As in [`super::Cycle`].
    pub width: f32,
    /// As in [`super::Cycle`].
    pub sync: f32,
    /// From shape A, at 0, to shape B, at 1.
    pub morph: f32,
    /// Copies, from 1 to [`super::MAX_UNISON`].
    pub unison: usize,
    /// Of the outermost copy, up to 100.
    pub detune_cents: f32,
    /// How much of the stereo field the copies fill, from 0 to 1.
    pub spread: f32,
}

/// Silent, and otherwise plain.
impl Default for OscillatorSettings {
    fn default() -> Self {
        Self {
            cycles_per_sample: 0.01,
            level: 0.0,
            width: 0.5,
            sync: 1.0,
            morph: 0.0,
            unison: 1,
            detune_cents: 0.0,
            spread: 0.0,
        }
    }
}

/// What an oscillator plays.
#[derive(Clone, Copy, Debug)]
pub struct Wave<'a> {
    /// The shape at a morph of 0.
    pub a: &'a Shape,
    /// The shape at a morph of 1, if there is another.
    pub b: Option<&'a Shape>,
    /// What multiplies each cycle.
    pub window: CycleWindow,
}

impl<'a> From<&'a Shape> for Wave<'a> {
    fn from(a: &'a Shape) -> Self {
        Self { a, b: None, window: CycleWindow::Off }
    }
}

/// Something in use, and what it is taking over from.
#[derive(Clone, Copy, Debug)]
pub struct Crossfade<T> {
    /// The new one.
    pub present: T,
    /// The old one, and its share of the sound during this step.
    pub past: Option<(T, Ramp)>,
}

impl<T> From<T> for Crossfade<T> {
    fn from(present: T) -> Self {
        Self { present, past: None }
    }
}
