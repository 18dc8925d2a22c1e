//! Mixes the dry sound with a wet one that is made a whole step at a time.
//!
//! An effect whose shortest delay is a step or more can make a step's wet sound from earlier input
//! alone. Its loops then have a fixed length and vectorise, however short the caller's blocks are.

use std::f32::consts::FRAC_PI_2;

use super::ramp::{Glide, Ramp};
use super::{SILENCE, Stereo, limited};

pub struct Blend {
    /// When a step begins, the input of the step before.
    pub input: Stereo,
    /// To be filled when a step begins.
    pub wet: Stereo,
    mix: Glide,
    dry_gain: Ramp,
    wet_gain: Ramp,
}

impl Blend {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            input: SILENCE,
            wet: SILENCE,
            mix: Glide::new(Glide::QUICK_SECONDS, sample_rate),
            dry_gain: Ramp::default(),
            wet_gain: Ramp::default(),
        }
    }

    pub fn restart(&mut self, mix: f32) {
        (self.input, self.wet) = (SILENCE, SILENCE);
        let mix = limited(mix, 0.0, 1.0);
        self.mix.jump(mix);
        [self.dry_gain, self.wet_gain] = equal_power(mix).map(Ramp::steady);
    }

    pub fn begin_step(&mut self, mix: f32) {
        let mix = self.mix.step(limited(mix, 0.0, 1.0));
        let present = [self.dry_gain.to, self.wet_gain.to];
        let [dry, wet] = if mix.is_moving() { equal_power(mix.to) } else { present };
        self.dry_gain.head_for(dry);
        self.wet_gain.head_for(wet);
    }

    pub fn process(&mut self, offset: usize, left: &mut [f32], right: &mut [f32]) {
        let (dry_gain, wet_gain) = (self.dry_gain.block(), self.wet_gain.block());
        for ((channel, input), wet) in [left, right].into_iter().zip(&mut self.input).zip(&self.wet)
        {
            input[offset..][..channel.len()].copy_from_slice(channel);
            let gains = dry_gain[offset..].iter().zip(&wet_gain[offset..]);
            for ((sample, wet), gain) in channel.iter_mut().zip(&wet[offset..]).zip(gains) {
                *sample = *sample * gain.0 + wet * gain.1;
            }
        }
    }
}

/// The dry and the wet gain.
fn equal_power(mix: f32) -> [f32; 2] {
    [1.0 - mix, mix].map(|share| (FRAC_PI_2 * share).sin())
}
