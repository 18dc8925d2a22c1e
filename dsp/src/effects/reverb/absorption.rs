//! What each line loses on a pass: a gain and a one-pole low-pass.
//!
//! A line of t seconds loses 60 t / decay dB at 500 Hz, so every path through the network decays at
//! the same rate. Damping adds a loss that grows with t and with the square of the frequency, as air's does.

use std::array::from_fn;
use std::f32::consts::{LN_10, PI};

use super::stage::Lengths;
use super::{Bank, DIFFUSER_SPANS, LINES};
use crate::STEP;
use crate::effects::ramp::Ramp;
use crate::effects::snapped;

const MIDDLE_HZ: f32 = 500.0;
const TREBLE_HZ: f32 = 5000.0;
/// Making up the low-pass's loss at 500 Hz lifts the bass, by at most this percentage of a line's loss.
const STEEPEST_TILT: f32 = 12.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Room {
    pub frames: f32,
    /// One over the decay time.
    pub decay_rate: f32,
    pub damping: f32,
}

/// Each line is y = feed · x + pole · y.
#[derive(Default)]
pub struct Absorption {
    /// Makes up for what a pass loses, so that the reverb has the power of its input.
    pub input_gain: Ramp,
    /// Brings the diffuser's short burst down to the level of the tail, which spreads it over its lines.
    pub early_gain: Ramp,
    sample_rate: f32,
    lengths: Lengths,
    room: Room,
    feeds: [Ramp; LINES],
    poles: [Ramp; LINES],
    states: [f32; LINES],
}

impl Absorption {
    pub fn new(lengths: Lengths, sample_rate: f64) -> Self {
        Self { sample_rate: sample_rate as f32, lengths, ..Self::default() }
    }

    pub fn restart(&mut self, room: Room) {
        self.states = [0.0; LINES];
        self.design(room);
    }

    pub fn begin_step(&mut self, room: Room) {
        let ramps = self
            .feeds
            .iter_mut()
            .chain(&mut self.poles)
            .chain([&mut self.input_gain, &mut self.early_gain]);
        ramps.for_each(|ramp| ramp.from = ramp.to);
        if room != self.room {
            self.design(room);
        }
    }

    pub fn absorb(&mut self, bank: &mut Bank) {
        for (block, feed) in bank.iter_mut().zip(self.feeds) {
            block.iter_mut().zip(feed.block()).for_each(|(sample, feed)| *sample *= feed);
        }
        // Four lines at a time, because each one's recursion has to wait for itself.
        for first in (0..LINES).step_by(4) {
            let poles: [_; 4] = from_fn(|lane| self.poles[first + lane].block());
            let mut states: [f32; 4] = from_fn(|lane| self.states[first + lane]);
            for frame in 0..STEP {
                states =
                    from_fn(|lane| bank[first + lane][frame] + poles[lane][frame] * states[lane]);
                for (block, state) in bank[first..].iter_mut().zip(states) {
                    block[frame] = state;
                }
            }
            self.states[first..][..4].copy_from_slice(&states.map(snapped));
        }
    }

    /// Sets where the ramps end. A low-pass passes 1 / (1 + k sin²(πf / fs)) of the power.
    fn design(&mut self, room: Room) {
        self.room = room;
        let (mut mean_kept, mut mean_frames) = (0.0, 0.0);
        for line in 0..LINES {
            let frames = self.lengths.frames(line, room.frames);
            let log_power_loss = 6.0 * LN_10 * room.decay_rate * frames / self.sample_rate;
            let kept = (-log_power_loss).exp();
            let tilt = STEEPEST_TILT * room.damping.powi(2) * log_power_loss;
            let root = (1.0 + tilt * (self.sample_rate / (PI * TREBLE_HZ)).powi(2)).sqrt();
            let pole = (root - 1.0) / (root + 1.0);
            let make_up = 1.0 + tilt * (MIDDLE_HZ / TREBLE_HZ).powi(2);
            self.poles[line].to = pole;
            self.feeds[line].to = (1.0 - pole) * (make_up * kept).sqrt();
            mean_kept += kept / LINES as f32;
            mean_frames += frames / LINES as f32;
        }
        let early_power = DIFFUSER_SPANS[2] * room.frames / mean_frames;
        let late_power = mean_kept / (1.0 - mean_kept);
        self.early_gain.to = early_power.sqrt();
        self.input_gain.to = (early_power + late_power).sqrt().recip();
    }
}
