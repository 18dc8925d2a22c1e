//! A slow oscillator, read once a grid step.

use crate::oscillator::Shape;

/// Plays any [`Shape`] as it is drawn, mean included, and rounds its jumps off.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lfo {
    phase: f64,
    output: Option<f32>,
}

impl Lfo {
    /// At this phase, with no past to smooth from.
    pub fn new(phase: f64) -> Self {
        let mut lfo = Self::default();
        lfo.seek(phase);
        lfo
    }

    /// From 0 to 1.
    #[inline]
    pub fn phase(&self) -> f64 {
        self.phase
    }

    /// Moves to a phase, in cycles. Whole cycles are dropped.
    #[inline]
    pub fn seek(&mut self, phase: f64) {
        self.phase = if (0.0..1.0).contains(&phase) {
            phase
        } else {
            crate::within(phase - phase.floor(), 0.0, 1.0)
        };
    }

    /// The shape at the present phase plus `offset`, after a one-pole smoother that keeps the share
    /// `retain` of the distance from the last reading.
    pub fn read(&mut self, shape: &Shape, offset: f64, retain: f32) -> f32 {
        let value = shape.value(Self::new(self.phase + offset).phase) as f32;
        let gap = self.output.map_or(0.0, |last| (last - value) * retain);
        *self.output.insert(if gap.abs() > 1e-7 { value + gap } else { value })
    }
}
