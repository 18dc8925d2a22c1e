//! Saturation by y = m·x / √(1 + g²x²), at four times the sample rate.
//!
//! To cut aliasing further, each output is the curve's mean between two inputs a and b. With
//! F = √(1 + g²x²) that mean is m(a + b) / (F(a) + F(b)), which has none of the usual trouble at a = b.
//! The make-up gain m keeps [`UNCHANGED_LEVEL`] where it is. Aliasing still grows with gain and pitch.

use std::f32::consts::TAU;

use super::half_band::{Frame, HalfBand};
use super::ramp::{Glide, Ramp};
use super::{INAUDIBLE, Processor, snapped};
use crate::STEP;

/// The peak of one voice.
const UNCHANGED_LEVEL: f32 = 0.2;
/// 30 dB.
const MOST_GAIN: f32 = 31.6;
/// 20 kHz at 44.1 kHz, in cycles per sample.
const PASS_EDGE: f64 = 0.4535;
const DC_CUTOFF_HZ: f32 = 5.0;

/// The control of a [`Drive`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DriveSettings {
    /// From 0, which is off, to 1, which is 30 dB of gain into the curve.
    pub amount: f32,
}

impl DriveSettings {
    fn gain(&self) -> f32 {
        let amount = self.amount.clamp(0.0, 1.0);
        MOST_GAIN * amount * (0.4 + 0.6 * amount)
    }
}

/// Oversampled saturation, followed by a DC blocker.
pub struct Drive {
    up_to_double: HalfBand<4>,
    up_to_fourfold: HalfBand<2>,
    down_to_double: HalfBand<2>,
    down_to_single: HalfBand<4>,
    glide: Glide,
    gain_squared: Ramp,
    make_up: Ramp,
    last_oversampled: Frame,
    dc_coefficient: f32,
    dc: Frame,
}

impl Drive {
    /// `signal` holds four frames for each one from `offset` on.
    fn saturate(&mut self, offset: usize, signal: &mut [Frame]) {
        let gains = &self.gain_squared.block()[offset..];
        for (frames, gain_squared) in signal.as_chunks_mut::<4>().0.iter_mut().zip(gains) {
            let before = [self.last_oversampled, frames[0], frames[1], frames[2]];
            self.last_oversampled = frames[3];
            let root = |x: f32| (1.0 + gain_squared * x * x).sqrt();
            for (b, &a) in frames.as_flattened_mut().iter_mut().zip(before.as_flattened()) {
                *b = (a + *b) / (root(a) + root(*b));
            }
        }
    }
}

impl Processor for Drive {
    type Settings = DriveSettings;

    fn new(sample_rate: f64) -> Self {
        let outer = HalfBand::new(PASS_EDGE / 2.0);
        // It has to pass all that the outer filter does not stop.
        let inner = HalfBand::new((1.0 - PASS_EDGE) / 4.0);
        Self {
            up_to_double: outer.clone(),
            up_to_fourfold: inner.clone(),
            down_to_double: inner,
            down_to_single: outer,
            glide: Glide::new(Glide::QUICK_SECONDS, sample_rate),
            gain_squared: Ramp::default(),
            make_up: Ramp::default(),
            last_oversampled: [0.0; 2],
            dc_coefficient: TAU * DC_CUTOFF_HZ / sample_rate as f32,
            dc: [0.0; 2],
        }
    }

    fn is_on(settings: &DriveSettings) -> bool {
        settings.amount > 0.0
    }

    fn tail_seconds(_: &DriveSettings) -> f32 {
        -INAUDIBLE.ln() / (TAU * DC_CUTOFF_HZ)
    }

    fn longest_gap(&self) -> usize {
        STEP
    }

    fn restart(&mut self, settings: &DriveSettings) {
        self.up_to_double.clear();
        self.up_to_fourfold.clear();
        self.down_to_double.clear();
        self.down_to_single.clear();
        self.glide.jump(settings.gain());
        (self.last_oversampled, self.dc) = ([0.0; 2], [0.0; 2]);
    }

    fn begin_step(&mut self, settings: &DriveSettings) {
        self.gain_squared = self.glide.step(settings.gain()).map(|gain| gain * gain);
        self.make_up = self.gain_squared.map(|g2| (1.0 + g2 * UNCHANGED_LEVEL.powi(2)).sqrt());
        self.up_to_double.snap();
        self.up_to_fourfold.snap();
        self.down_to_double.snap();
        self.down_to_single.snap();
        self.dc = self.dc.map(snapped);
    }

    fn process(&mut self, offset: usize, left: &mut [f32], right: &mut [f32]) {
        let single = &mut [[0.0; 2]; STEP][..left.len()];
        let double = &mut [[0.0; 2]; 2 * STEP][..2 * left.len()];
        let fourfold = &mut [[0.0; 2]; 4 * STEP][..4 * left.len()];
        for (frame, (&left, &right)) in single.iter_mut().zip(left.iter().zip(&*right)) {
            *frame = [left, right];
        }

        self.up_to_double.double(single, double);
        self.up_to_fourfold.double(double, fourfold);
        self.saturate(offset, fourfold);
        self.down_to_double.halve(fourfold, double);
        self.down_to_single.halve(double, single);

        let mut dc = self.dc;
        let frames = single.iter().zip(left.iter_mut().zip(right));
        for ((frame, (left, right)), make_up) in frames.zip(&self.make_up.block()[offset..]) {
            let blocked = [0, 1].map(|side| make_up * frame[side] - dc[side]);
            dc = [0, 1].map(|side| dc[side] + self.dc_coefficient * blocked[side]);
            [*left, *right] = blocked;
        }
        self.dc = dc;
    }
}
