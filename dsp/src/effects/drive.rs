//! Saturation by y = m·x / √(1 + g²x²), at eight times the sample rate.
//!
//! To cut aliasing further, each output is the curve's mean between two inputs a and b. With
//! F = √(1 + g²x²) that mean is m(a + b) / (F(a) + F(b)), which has none of the usual trouble at a = b.
//! The make-up gain m keeps [`UNCHANGED_LEVEL`] where it is. Aliasing still grows with gain and pitch.

use std::array::from_fn;
use std::f32::consts::TAU;

use super::half_band::{Frame, HalfBand};
use super::ramp::{Glide, Ramp};
use super::{INAUDIBLE, Processor, limited, snapped};
use crate::STEP;

/// The peak of one voice.
const UNCHANGED_LEVEL: f32 = 0.2;
/// 30 dB.
const MOST_GAIN: f32 = 31.6;
/// 20 kHz at 44.1 kHz, in cycles per sample.
const PASS_EDGE: f64 = 0.4535;
const OVERSAMPLING: usize = 8;
const DC_CUTOFF_HZ: f32 = 5.0;

/// The control of a [`Drive`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DriveSettings {
    /// From 0, which is off, to 1, which is 30 dB of gain into the curve.
    pub amount: f32,
}

impl DriveSettings {
    /// The curve: what a slowly changing input becomes, before the DC blocker.
    pub fn transfer(&self, input: f32) -> f32 {
        let gain = self.gain();
        make_up(gain * gain) * input / (gain * input).hypot(1.0)
    }

    fn gain(&self) -> f32 {
        let amount = limited(self.amount, 0.0, 1.0);
        MOST_GAIN * amount * (0.4 + 0.6 * amount)
    }
}

fn make_up(gain_squared: f32) -> f32 {
    (1.0 + gain_squared * UNCHANGED_LEVEL * UNCHANGED_LEVEL).sqrt()
}

/// The filters between the sample rate and 2, 4 and 8 times that.
#[derive(Clone)]
struct Cascade(HalfBand<4>, HalfBand<2>, HalfBand<2>);

impl Cascade {
    fn new() -> Self {
        // The inner filters have to pass all that the outer one does not stop.
        let stop_edge = 1.0 - PASS_EDGE;
        Self(
            HalfBand::new(PASS_EDGE / 2.0),
            HalfBand::new(stop_edge / 4.0),
            HalfBand::new(stop_edge / 8.0),
        )
    }

    fn map_states(&mut self, function: impl Fn(f32) -> f32 + Copy) {
        self.0.map_states(function);
        self.1.map_states(function);
        self.2.map_states(function);
    }
}

/// Oversampled saturation, followed by a DC blocker.
pub struct Drive {
    up: Cascade,
    down: Cascade,
    glide: Glide,
    gain_squared: Ramp,
    make_up: Ramp,
    last_oversampled: Frame,
    dc_coefficient: f32,
    dc: Frame,
}

impl Drive {
    /// `signal` holds [`OVERSAMPLING`] frames for each one from `offset` on.
    fn saturate(&mut self, offset: usize, signal: &mut [Frame]) {
        const SAMPLES: usize = 2 * OVERSAMPLING;
        let gains = &self.gain_squared.block()[offset..];
        let runs = signal.as_flattened_mut().as_chunks_mut::<SAMPLES>().0;
        for (run, gain_squared) in runs.iter_mut().zip(gains) {
            let mut inputs = [0.0; 2 + SAMPLES];
            inputs[..2].copy_from_slice(&self.last_oversampled);
            inputs[2..].copy_from_slice(run);
            self.last_oversampled.copy_from_slice(&inputs[SAMPLES..]);
            let roots = inputs.map(|x| (1.0 + gain_squared * x * x).sqrt());
            *run = from_fn(|at| (inputs[at] + inputs[at + 2]) / (roots[at] + roots[at + 2]));
        }
    }
}

impl Processor for Drive {
    type Settings = DriveSettings;

    fn new(sample_rate: f64) -> Self {
        Self {
            up: Cascade::new(),
            down: Cascade::new(),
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
        self.up.map_states(|_| 0.0);
        self.down.map_states(|_| 0.0);
        self.glide.jump(settings.gain());
        (self.last_oversampled, self.dc) = ([0.0; 2], [0.0; 2]);
    }

    fn begin_step(&mut self, settings: &DriveSettings) {
        self.gain_squared = self.glide.step(settings.gain()).map(|gain| gain * gain);
        self.make_up = self.gain_squared.map(make_up);
        self.up.map_states(snapped);
        self.down.map_states(snapped);
        self.dc = self.dc.map(snapped);
    }

    fn process(&mut self, offset: usize, left: &mut [f32], right: &mut [f32]) {
        let single = &mut [[0.0; 2]; STEP][..left.len()];
        let double = &mut [[0.0; 2]; 2 * STEP][..2 * left.len()];
        let fourfold = &mut [[0.0; 2]; 4 * STEP][..4 * left.len()];
        let eightfold = &mut [[0.0; 2]; OVERSAMPLING * STEP][..OVERSAMPLING * left.len()];
        for (frame, (&left, &right)) in single.iter_mut().zip(left.iter().zip(&*right)) {
            *frame = [left, right];
        }

        self.up.0.double(single, double);
        self.up.1.double(double, fourfold);
        self.up.2.double(fourfold, eightfold);
        self.saturate(offset, eightfold);
        self.down.2.halve(eightfold, fourfold);
        self.down.1.halve(fourfold, double);
        self.down.0.halve(double, single);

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
