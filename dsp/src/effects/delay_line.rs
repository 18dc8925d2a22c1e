//! Delay lines that are written a step at a time, and taps that move along them without a click.

use super::ramp::{Fade, Ramp};
use super::{Block, snapped};
use crate::STEP;

pub struct DelayLine {
    /// A ring, followed by a copy of its first step so that a read never has to wrap.
    samples: Box<[f32]>,
    /// Where the next step will be written.
    head: usize,
    /// How many of the newest samples count. Older ones read as zero, which makes clearing free.
    filled: usize,
}

impl DelayLine {
    /// A line that remembers at least this many frames.
    pub fn new(frames: f64) -> Self {
        let mut samples = vec![0.0; (frames as usize + 1).next_multiple_of(STEP) + STEP];
        // Touch every page now, or the audio thread would be the one to wait for the system.
        std::hint::black_box(&mut samples).fill(0.0);
        Self { samples: samples.into(), head: 0, filled: 0 }
    }

    pub fn clear(&mut self) {
        self.filled = 0;
    }

    #[inline]
    pub fn write(&mut self, block: &Block) {
        let ring = self.samples.len() - STEP;
        for (stored, &sample) in self.samples[self.head..][..STEP].iter_mut().zip(block) {
            *stored = snapped(sample);
        }
        if self.head == 0 {
            self.samples.copy_within(..STEP, ring);
        }
        self.head = if self.head + STEP == ring { 0 } else { self.head + STEP };
        self.filled = ring.min(self.filled + STEP);
    }

    /// The step that will be written next, as it sounds `delay` frames late: a step at least.
    #[inline]
    pub fn read(&self, delay: usize, block: &mut Block) {
        let ring = self.samples.len() - STEP;
        let delay = delay.max(STEP).min(ring);
        let start = if delay > self.head { self.head + ring - delay } else { self.head - delay };
        block.copy_from_slice(&self.samples[start..][..STEP]);
        if delay > self.filled {
            block[..STEP.min(delay - self.filled)].fill(0.0);
        }
    }
}

/// A delay in whole frames, so with no loss. It changes by a crossfade, so with no bend in pitch.
pub struct Tap {
    from_frames: f32,
    to_frames: f32,
    fade: Fade,
    share_of_new: Ramp,
    rest_steps: usize,
    steps_rested: usize,
}

impl Tap {
    const FADE_SECONDS: f64 = 0.03;

    /// After each crossfade the tap stays where it is for `rest_seconds`.
    pub fn new(rest_seconds: f64, sample_rate: f64) -> Self {
        Self {
            from_frames: 0.0,
            to_frames: 0.0,
            fade: Fade::new(Self::FADE_SECONDS, sample_rate),
            share_of_new: Ramp::steady(1.0),
            rest_steps: (rest_seconds * sample_rate) as usize / STEP,
            steps_rested: 0,
        }
    }

    pub fn jump(&mut self, frames: f32) {
        (self.from_frames, self.to_frames) = (frames.round(), frames.round());
        self.fade.jump(true);
        self.share_of_new = Ramp::steady(1.0);
        self.steps_rested = self.rest_steps;
    }

    pub fn step(&mut self, frames: f32) {
        if self.share_of_new.to == 1.0 {
            self.from_frames = self.to_frames;
            if self.steps_rested < self.rest_steps {
                self.steps_rested += 1;
            } else if (frames - self.to_frames).abs() > 0.75 {
                // More than half a frame, so that a wavering tempo cannot keep it busy.
                self.to_frames = frames.round();
                self.fade.jump(false);
                self.steps_rested = 0;
            }
        }
        self.share_of_new = self.fade.step(true);
    }

    /// The delay as it is heard at the end of this step.
    pub fn frames(&self) -> f32 {
        self.from_frames + (self.to_frames - self.from_frames) * self.share_of_new.to
    }

    pub fn longest_frames(&self) -> usize {
        self.from_frames.max(self.to_frames) as usize
    }

    /// Reads a line at the delay that `place` makes of the tap's.
    #[inline]
    pub fn read(&self, line: &DelayLine, place: impl Fn(f32) -> f32, block: &mut Block) {
        line.read(place(self.to_frames) as u32 as usize, block);
        if self.from_frames != self.to_frames {
            let mut old = [0.0; STEP];
            line.read(place(self.from_frames) as u32 as usize, &mut old);
            for ((new, old), share) in block.iter_mut().zip(old).zip(self.share_of_new.block()) {
                *new = old + (*new - old) * share;
            }
        }
    }
}
