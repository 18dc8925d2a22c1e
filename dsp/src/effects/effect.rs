//! The life of an effect: off, asleep, fading in, sounding and fading out.
//!
//! With P the processor, the output is x + return · (P(send · x) − send · x). Both gains are 1 except
//! while the effect is switched. The send fades in so that no delay line records a sudden start.

use super::ramp::{Fade, Ramp};
use super::{INAUDIBLE, SILENCE, snapped};
use crate::STEP;

const FADE_SECONDS: f64 = 0.02;

/// The sound of one effect. Time comes in steps of [`STEP`] frames, and controls are read once a step.
pub trait Processor {
    /// The controls. The default is off.
    type Settings: Copy + Default;

    /// Allocates all that it will need.
    fn new(sample_rate: f64) -> Self;

    /// Whether these settings change the sound at all.
    fn is_on(settings: &Self::Settings) -> bool;

    /// How long a full-scale sound takes to fall by 120 dB after its input has ended.
    fn tail_seconds(settings: &Self::Settings) -> f32;

    /// For how many frames it can be quiet, and then sound again with no new input.
    fn longest_gap(&self) -> usize;

    /// Forgets all sound and jumps to these settings, at a cost that does not grow with its buffers.
    fn restart(&mut self, settings: &Self::Settings);

    /// Prepares the next step, moving towards these settings.
    fn begin_step(&mut self, settings: &Self::Settings);

    /// Processes the frames of the step from `offset` on, in place. They never pass the step's end.
    /// After a restart, the frames before the first offset are silence.
    fn process(&mut self, offset: usize, left: &mut [f32], right: &mut [f32]);
}

/// A [`Processor`] that is ready to play. Only [`Self::new`] allocates.
///
/// Off or asleep, it leaves the samples untouched. Its output does not depend on how time is cut into
/// calls, as long as settings change on the grid of [`STEP`] frames that starts at the last reset.
pub struct Effect<P: Processor> {
    processor: P,
    settings: P::Settings,
    send: Fade,
    back: Fade,
    state: State,
}

#[derive(Default)]
struct State {
    /// The next frame's place in its step.
    offset: usize,
    input_in_this_step: bool,
    input_in_last_step: bool,
    /// `None` while it is off or asleep.
    awake: Option<Awake>,
}

#[derive(Default)]
struct Awake {
    send: Ramp,
    back: Ramp,
    silencing: bool,
    output_in_this_step: bool,
    quiet_frames: usize,
}

impl<P: Processor> Effect<P> {
    /// An effect that is off.
    pub fn new(sample_rate: f64) -> Self {
        let fade = Fade::new(FADE_SECONDS, sample_rate);
        Self {
            processor: P::new(sample_rate),
            settings: Default::default(),
            send: fade.clone(),
            back: fade,
            state: State::default(),
        }
    }

    /// Forgets all sound at once, and keeps the settings.
    pub fn reset(&mut self) {
        self.state = State::default();
    }

    /// From the next step on the effect glides to these settings. While it is silent it jumps.
    pub fn set(&mut self, settings: P::Settings) {
        self.settings = settings;
    }

    /// Fades the tail out in 20 ms. Input that goes on after that starts a new one.
    pub fn silence(&mut self) {
        if let Some(awake) = &mut self.state.awake {
            awake.silencing = true;
        }
    }

    /// Whether there is neither input nor tail. Whole steps of silence may then be left out.
    pub fn is_silent(&self) -> bool {
        let State { awake, input_in_this_step, input_in_last_step, .. } = &self.state;
        awake.is_none() && !input_in_this_step && !input_in_last_step
    }

    /// How long sound can go on after the input has ended, at the present settings.
    pub fn tail_seconds(&self) -> f32 {
        if P::is_on(&self.settings) { P::tail_seconds(&self.settings) } else { 0.0 }
    }

    /// Processes any number of frames in place.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let frames = left.len().min(right.len());
        let mut start = 0;
        while start < frames {
            let end = frames.min(start + STEP - self.state.offset);
            self.process_within_step(&mut left[start..end], &mut right[start..end]);
            self.state.offset += end - start;
            if self.state.offset == STEP {
                self.end_step();
            }
            start = end;
        }
    }

    fn process_within_step(&mut self, left: &mut [f32], right: &mut [f32]) {
        let has_input = left.iter().chain(&*right).any(|&sample| snapped(sample) != 0.0);
        self.state.input_in_this_step |= has_input;
        if self.state.awake.is_none() && has_input && P::is_on(&self.settings) {
            self.wake();
            self.begin_step();
        } else if self.state.offset == 0 {
            self.begin_step();
        }
        self.add_effect([left, right]);
    }

    fn wake(&mut self) {
        self.processor.restart(&self.settings);
        let out_of_silence = !self.state.input_in_last_step;
        self.send.jump(out_of_silence);
        self.back.jump(out_of_silence);
        self.state.awake = Some(Awake::default());
    }

    fn begin_step(&mut self) {
        let Some(awake) = &mut self.state.awake else { return };
        awake.send = self.send.step(true);
        awake.back = self.back.step(P::is_on(&self.settings) && !awake.silencing);
        self.processor.begin_step(&self.settings);
    }

    fn add_effect(&mut self, mut channels: [&mut [f32]; 2]) {
        let Some(awake) = &mut self.state.awake else { return };
        let span = self.state.offset..self.state.offset + channels[0].len();
        let (send, back) = (&awake.send.block()[span.clone()], &awake.back.block()[span.clone()]);

        let mut sent = SILENCE;
        for (sent, channel) in sent.iter_mut().zip(&channels) {
            for ((sent, sample), send) in sent.iter_mut().zip(&**channel).zip(send) {
                *sent = snapped(sample * send);
            }
        }
        let mut processed = sent;
        let [left, right] = &mut processed;
        self.processor.process(span.start, &mut left[..span.len()], &mut right[..span.len()]);

        let samples = || processed.as_flattened().iter();
        awake.output_in_this_step |= samples().any(|sample| sample.abs() > INAUDIBLE);
        // A fold has no early exit, so it vectorises.
        if !samples().fold(true, |finite, sample| finite & sample.is_finite()) {
            self.state.awake = None;
            let bad = channels.into_iter().flatten().filter(|sample| !sample.is_finite());
            return bad.for_each(|sample| *sample = 0.0);
        }
        for ((channel, processed), sent) in channels.iter_mut().zip(&processed).zip(&sent) {
            let changes = processed.iter().zip(sent).map(|(processed, sent)| processed - sent);
            for ((sample, change), back) in channel.iter_mut().zip(changes).zip(back) {
                *sample += back * change;
            }
        }
    }

    fn end_step(&mut self) {
        let state = &mut self.state;
        state.offset = 0;
        state.input_in_last_step = std::mem::take(&mut state.input_in_this_step);
        let Some(awake) = &mut state.awake else { return };
        let stirred = std::mem::take(&mut awake.output_in_this_step) || state.input_in_last_step;
        awake.quiet_frames = if stirred { 0 } else { awake.quiet_frames + STEP };
        if awake.back.to == 0.0 || awake.quiet_frames > self.processor.longest_gap() + STEP {
            state.awake = None;
        }
    }
}
