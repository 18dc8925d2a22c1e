//! A stereo echo. Each one is the one before it, through a one-pole low-pass, times the feedback.

use std::f32::consts::TAU;

use super::blend::Blend;
use super::delay_line::{DelayLine, Tap};
use super::ramp::Glide;
use super::{INAUDIBLE, Processor, SILENCE, limited, snapped};
use crate::STEP;

/// The controls of a [`Delay`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DelaySettings {
    /// From 0, which is off, to 1, which is echoes alone.
    pub mix: f32,
    /// The time between echoes, from one step to [`Delay::LONGEST_SECONDS`].
    pub seconds: f32,
    /// The level of each echo against the one before, from 0 to 0.99.
    pub feedback: f32,
    /// From 0, which leaves the echoes as they are, to 1, which is a low-pass at 1 kHz.
    pub damping: f32,
    /// Sends the mean of both channels left, then right, and so on.
    pub ping_pong: bool,
}

impl DelaySettings {
    fn limited_seconds(&self) -> f32 {
        limited(self.seconds, 0.0, Delay::LONGEST_SECONDS)
    }

    fn limited_feedback(&self) -> f32 {
        limited(self.feedback, 0.0, 0.99)
    }
}

/// A stereo echo with damping and ping-pong.
pub struct Delay {
    sample_rate: f32,
    blend: Blend,
    lines: [DelayLine; 2],
    tap: Tap,
    feedback: Glide,
    pole: Glide,
    crossing: Glide,
    damped: [f32; 2],
}

impl Delay {
    /// The longest time between echoes.
    pub const LONGEST_SECONDS: f32 = 4.0;
    const DARKEST_HZ: f32 = 1000.0;

    /// Where the tap, the feedback, the low-pass's pole and the crossing of the sides should stand.
    fn targets(&self, settings: &DelaySettings) -> [f32; 4] {
        let damping = limited(settings.damping, 0.0, 1.0);
        let cutoff_hz = Self::DARKEST_HZ / (damping * damping.sqrt());
        [
            settings.limited_seconds() * self.sample_rate,
            settings.limited_feedback(),
            snapped((-TAU * cutoff_hz / self.sample_rate).exp()),
            f32::from(settings.ping_pong),
        ]
    }
}

impl Processor for Delay {
    type Settings = DelaySettings;

    fn new(sample_rate: f64) -> Self {
        let glide = Glide::new(Glide::QUICK_SECONDS, sample_rate);
        let longest = f64::from(Self::LONGEST_SECONDS) * sample_rate;
        Self {
            sample_rate: sample_rate as f32,
            blend: Blend::new(sample_rate),
            lines: [DelayLine::new(longest), DelayLine::new(longest)],
            tap: Tap::new(0.0, sample_rate),
            feedback: glide.clone(),
            pole: glide.clone(),
            crossing: glide,
            damped: [0.0; 2],
        }
    }

    fn is_on(settings: &DelaySettings) -> bool {
        settings.mix > 0.0
    }

    fn tail_seconds(settings: &DelaySettings) -> f32 {
        let feedback = settings.limited_feedback();
        // A held note piles up to 1 / (1 − feedback), and the low-pass holds each echo back a little.
        let echoes = 2.0 + (INAUDIBLE * (1.0 - feedback)).ln() / feedback.ln();
        echoes * (settings.limited_seconds() + 1.0 / Self::DARKEST_HZ)
    }

    fn longest_gap(&self) -> usize {
        self.tap.longest_frames()
    }

    fn restart(&mut self, settings: &DelaySettings) {
        let [frames, feedback, pole, crossing] = self.targets(settings);
        self.blend.restart(settings.mix);
        self.lines.iter_mut().for_each(DelayLine::clear);
        self.tap.jump(frames);
        self.feedback.jump(feedback);
        self.pole.jump(pole);
        self.crossing.jump(crossing);
        self.damped = [0.0; 2];
    }

    fn begin_step(&mut self, settings: &DelaySettings) {
        let [frames, feedback, pole, crossing] = self.targets(settings);
        self.blend.begin_step(settings.mix);
        self.tap.step(frames);
        let feedback = self.feedback.step(feedback).block();
        let pole = self.pole.step(pole).block();
        let crossing = self.crossing.step(crossing).block();

        // The last step's input and echoes go into the lines.
        let Blend { input, wet, .. } = &mut self.blend;
        let mut fed = SILENCE;
        for frame in 0..STEP {
            let (left, right) = (input[0][frame], input[1][frame]);
            let echoes = [0, 1].map(|side| feedback[frame] * wet[side][frame]);
            let straight = [left + echoes[0], right + echoes[1]];
            let crossed = [0.5 * (left + right) + echoes[1], echoes[0]];
            for side in 0..2 {
                fed[side][frame] =
                    straight[side] + crossing[frame] * (crossed[side] - straight[side]);
            }
        }
        for ((line, fed), wet) in self.lines.iter_mut().zip(&fed).zip(&mut *wet) {
            line.write(fed);
            self.tap.read(line, |frames| frames, wet);
        }

        let mut damped = self.damped;
        for (frame, pole) in pole.into_iter().enumerate() {
            for (damped, wet) in damped.iter_mut().zip(&mut *wet) {
                *damped = (1.0 - pole) * wet[frame] + pole * *damped;
                wet[frame] = *damped;
            }
        }
        self.damped = damped.map(snapped);
    }

    fn process(&mut self, offset: usize, left: &mut [f32], right: &mut [f32]) {
        self.blend.process(offset, left, right);
    }
}
