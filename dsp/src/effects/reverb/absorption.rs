//! What each line loses on a pass: a gain and a one-pole low-pass.
//!
//! A line of t seconds loses 60 t / decay dB at 500 Hz, so every path through the network decays at
//! the same rate. At full damping it loses eight times as much at 5 kHz.

use std::array::from_fn;
use std::f32::consts::{LN_10, PI};

use super::{Bank, LINES};
use crate::STEP;
use crate::effects::ramp::Ramp;
use crate::effects::snapped;

const MIDDLE_HZ: f32 = 500.0;
const TREBLE_HZ: f32 = 5000.0;
const MOST_EXTRA_TREBLE_LOSS: f32 = 7.0;
/// As a ratio of powers. Past it, making up the low-pass's loss at 500 Hz could make the bass grow.
const STEEPEST_TILT: f32 = 16.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Room {
    /// How many times a line of relative length 1 fits into the decay time.
    pub passes: f32,
    pub damping: f32,
}

/// Each line is y = feed · x + pole · y.
#[derive(Default)]
pub struct Absorption {
    sample_rate: f32,
    lengths: [f32; LINES],
    room: Room,
    feeds: [Ramp; LINES],
    poles: [Ramp; LINES],
    states: [f32; LINES],
}

impl Absorption {
    pub fn new(lengths: [f32; LINES], sample_rate: f64) -> Self {
        Self { sample_rate: sample_rate as f32, lengths, ..Self::default() }
    }

    pub fn restart(&mut self, room: Room) {
        (self.room, self.states) = (room, [0.0; LINES]);
        for line in 0..LINES {
            [self.feeds[line], self.poles[line]] = self.design(line).map(Ramp::steady);
        }
    }

    pub fn absorb(&mut self, room: Room, bank: &mut Bank) {
        let changed = std::mem::replace(&mut self.room, room) != room;
        for line in 0..LINES {
            let present = [self.feeds[line].to, self.poles[line].to];
            let [feed, pole] = if changed { self.design(line) } else { present };
            self.feeds[line].head_for(feed);
            self.poles[line].head_for(pole);
        }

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

    /// A line's feed and pole. The low-pass passes 1 / (1 + k sin²(πf / fs)) of the power.
    fn design(&self, line: usize) -> [f32; 2] {
        let log_power_loss = 6.0 * LN_10 * self.lengths[line] / self.room.passes;
        let extra = MOST_EXTRA_TREBLE_LOSS * self.room.damping * log_power_loss;
        let tilt = extra.exp().min(STEEPEST_TILT) - 1.0;
        let root = (1.0 + tilt * (self.sample_rate / (PI * TREBLE_HZ)).powi(2)).sqrt();
        let pole = (root - 1.0) / (root + 1.0);
        let make_up = 1.0 + tilt * (MIDDLE_HZ / TREBLE_HZ).powi(2);
        [(1.0 - pole) * (make_up * (-log_power_loss).exp()).sqrt(), pole]
    }
}
