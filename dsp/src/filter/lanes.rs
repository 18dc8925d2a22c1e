//! Sixteen voices from their oscillators to the stereo mix, one voice in each lane: envelopes,
//! smoothers, filter, loudness and pan, all moving every sample.

use std::ops::Range;

use fearless_simd::{f32x4, f32x8, mask32x16, prelude::*};

use super::controls::Name;
use super::track::Samples;
use super::tuning::Tuning;
use super::vcvs::State;
use super::{FilterControls, VoiceControls};
use crate::modulation::ENVELOPE_TERMS;
use crate::numerics::Cascade;
use crate::simd::{
    Lanes, Only, Width, dispatch, flush, load_all, load_from, row_sums, splat, store_all, transpose,
};
use crate::{InstructionSet, LANES, STEP, StepAudio};

/// What an envelope moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EnvelopeRole {
    /// The voice's gain.
    Loudness,
    /// Its cutoff.
    Sweep,
}

/// The filters and amplifiers of [`LANES`] voices. Lanes count from 0, and wrap round.
///
/// For each step: call [`Self::begin_step`], give each voice its audio, controls and envelopes, then
/// [`Self::render`] the step in as many parts as you like. The samples do not depend on the parts.
///
/// It costs less while only the first four or eight lanes play.
#[derive(Clone, Debug)]
pub struct FilterLanes {
    instructions: InstructionSet,
    /// A bit for each lane that has been started and not stopped.
    playing: u16,
    is_steep: bool,
    is_stereo: bool,
    has_new_audio: bool,
    /// The registers of that envelope.
    loudness: [Lanes; ENVELOPE_TERMS],
    /// By mid and side, then by stage.
    states: [[[Lanes; 3]; 2]; 2],
    audio: [StepAudio; LANES],
    /// By mid and side, then by sample.
    inputs: [[Lanes; STEP]; 2],
    /// By left and right, or one for both, then by sample.
    outputs: [[Lanes; STEP]; 2],
    tuning: Tuning,
}

impl FilterLanes {
    /// With every lane silent.
    pub fn new(instructions: InstructionSet, sample_rate: f64, controls: FilterControls) -> Self {
        Self {
            instructions,
            playing: 0,
            is_steep: controls.steep,
            is_stereo: false,
            has_new_audio: false,
            loudness: Default::default(),
            states: Default::default(),
            audio: Default::default(),
            inputs: Default::default(),
            outputs: Default::default(),
            tuning: Tuning::new(sample_rate, controls),
        }
    }

    /// Heads for these controls from the next sample on.
    pub fn set(&mut self, controls: FilterControls) {
        for (name, value) in controls.by_name() {
            self.tuning.controls[name].set(value);
        }
        self.is_steep |= controls.steep;
    }

    /// Empties a lane for a new voice, whose smoothers start on target.
    pub fn start(&mut self, lane: usize, controls: VoiceControls) {
        let states = self.states.as_flattened_mut().as_flattened_mut();
        for lanes in states.iter_mut().chain(&mut self.loudness) {
            lanes.0[lane % LANES] = 0.0;
        }
        self.tuning.start(lane, controls);
        *self.audio(lane) = StepAudio::default();
        self.playing |= 1 << (lane % LANES);
    }

    /// Silences a lane at once, until it is started again.
    pub fn stop(&mut self, lane: usize) {
        self.start(lane, VoiceControls::default());
        self.playing &= !(1 << (lane % LANES));
    }

    /// Sets where a voice's controls are at the end of this step.
    #[inline]
    pub fn steer(&mut self, lane: usize, controls: VoiceControls) {
        for (name, value) in controls.by_name() {
            self.tuning.controls[name].steer(lane, value);
        }
    }

    /// Sets the generator of one of a voice's envelopes, from the next sample on.
    #[inline]
    pub fn load_envelope(
        &mut self,
        lane: usize,
        role: EnvelopeRole,
        cascade: Cascade<f32, ENVELOPE_TERMS>,
    ) {
        let registers = match role {
            EnvelopeRole::Loudness => &mut self.loudness,
            EnvelopeRole::Sweep => &mut self.tuning.sweep,
        };
        for (lanes, register) in registers.iter_mut().zip(cascade.registers) {
            lanes.0[lane % LANES] = register;
        }
    }

    /// Where a voice's oscillators put this step's sound.
    #[inline]
    pub fn audio(&mut self, lane: usize) -> &mut StepAudio {
        self.has_new_audio = true;
        &mut self.audio[lane % LANES]
    }

    /// Ends the last step, and begins the next.
    pub fn begin_step(&mut self) {
        dispatch!(self.instructions, simd => self.settle(simd));
    }

    #[inline(always)]
    fn settle<S: Simd>(&mut self, simd: S) {
        self.tuning.begin_step(simd, mask32x16::from_bitmask(simd, self.playing.into()));
        if self.is_steep && self.tuning.controls[Name::Steep].is_off() {
            (self.is_steep, self.tuning.stages[1].has_played) = (false, Lanes::ZERO);
            self.states.iter_mut().for_each(|stages| stages[1] = Default::default());
        }
        for stages in &mut self.states[..1 + usize::from(self.is_stereo)] {
            for state in stages[..1 + usize::from(self.is_steep)].as_flattened_mut() {
                state.store(flush(state.load(simd)));
            }
        }
    }

    /// Adds this part of the step to the same part of `left` and `right`.
    pub fn render(
        &mut self,
        samples: Range<usize>,
        left: &mut [f32; STEP],
        right: &mut [f32; STEP],
    ) {
        let samples = &(samples.start..samples.end.min(STEP));
        if samples.is_empty() {
            return;
        }
        dispatch!(self.instructions, simd => match self.playing {
            0..0x10 => self.play::<_, 4>(Only::<f32x4<_>>(simd), samples, [left, right]),
            0x10..0x100 => self.play::<_, 8>(Only::<f32x8<_>>(simd), samples, [left, right]),
            _ => self.play::<_, LANES>(simd, samples, [left, right]),
        });
    }

    /// Plays the first `N` lanes, which are those of the width.
    #[inline(always)]
    fn play<W: Width, const N: usize>(
        &mut self,
        simd: W,
        samples: &Samples,
        mix: [&mut [f32; STEP]; 2],
    ) {
        if std::mem::take(&mut self.has_new_audio) {
            self.turn_audio::<W, N>(simd);
        }
        self.tuning.run(simd, samples, 1 + usize::from(self.is_steep));
        match (self.is_stereo, self.is_steep) {
            (false, false) => self.filter::<W, 1, 1>(simd, samples),
            (false, true) => self.filter::<W, 1, 2>(simd, samples),
            (true, false) => self.filter::<W, 2, 1>(simd, samples),
            (true, true) => self.filter::<W, 2, 2>(simd, samples),
        }
        self.mix::<W, N>(simd, samples, mix);
    }

    /// From time across the lanes to voices across the lanes.
    #[inline(always)]
    fn turn_audio<W: Width, const N: usize>(&mut self, simd: W) {
        self.is_stereo = self.audio[..N].iter().any(|audio| audio.is_stereo);
        for channel in 0..1 + usize::from(self.is_stereo) {
            for (tile, columns) in
                self.inputs[channel].as_chunks_mut::<N>().0.iter_mut().enumerate()
            {
                let (mut rows, first) = ([splat(simd, 0.0); N], tile * N);
                for (row, audio) in rows.iter_mut().zip(&self.audio) {
                    *row =
                        load_from(simd, &audio.channels[channel][first / LANES].0[first % LANES..]);
                }
                store_all(transpose(rows), columns);
            }
        }
    }

    #[inline(always)]
    fn filter<W: Width, const CHANNELS: usize, const STAGES: usize>(
        &mut self,
        simd: W,
        samples: &Samples,
    ) {
        let mut loudness = Cascade::new(load_all(simd, &self.loudness));
        let mut states = [[State::load(simd, &self.states[0][0]); STAGES]; CHANNELS];
        for channel in 0..CHANNELS {
            for stage in 0..STAGES {
                states[channel][stage] = State::load(simd, &self.states[channel][stage]);
            }
        }
        for sample in samples.clone() {
            let mut sound = [splat(simd, 0.0); 2];
            for channel in 0..CHANNELS {
                sound[channel] = self.inputs[channel][sample % STEP].load(simd);
            }
            for stage in 0..STAGES {
                let (update, taps) = self.tuning.stages[stage].at(simd, sample);
                for channel in 0..CHANNELS {
                    sound[channel] = states[channel][stage].next(sound[channel], &update, &taps);
                }
            }
            let level = loudness.step();
            let (mid, side) = (sound[0] * level, sound[1] * level);
            if CHANNELS == 1 {
                self.outputs[0][sample % STEP].store(mid);
            } else {
                self.outputs[0][sample % STEP].store(mid + side);
                self.outputs[1][sample % STEP].store(mid - side);
            }
        }
        store_all(loudness.registers, &mut self.loudness);
        for channel in 0..CHANNELS {
            for stage in 0..STAGES {
                states[channel][stage].store(&mut self.states[channel][stage]);
            }
        }
    }

    /// Back to time across the lanes, adding the voices up on the way.
    #[inline(always)]
    fn mix<W: Width, const N: usize>(
        &self,
        simd: W,
        samples: &Samples,
        [left, right]: [&mut [f32; STEP]; 2],
    ) {
        let gains = [Name::Left, Name::Right].map(|name| &self.tuning.controls[name].track);
        let are_sides_alike = !(self.is_stereo || gains[0].is_moving() || gains[1].is_moving())
            && gains[0].at(simd, 0).simd_eq(gains[1].at(simd, 0)).all_true();
        for first in (samples.start / N * N..samples.end).step_by(N) {
            let times = Lanes::INDEX.load(simd) + first as f32;
            let is_due = times.simd_ge(samples.start as f32) & times.simd_lt(samples.end as f32);
            let mut sums = splat(simd, 0.0);
            for (side, mix) in [&mut *left, &mut *right].into_iter().enumerate() {
                if side == 0 || !are_sides_alike {
                    let outputs = &self.outputs[if self.is_stereo { side } else { 0 }];
                    let mut rows = [sums; N];
                    for row in 0..N {
                        let sample = (first + row) % STEP;
                        rows[row] = outputs[sample].load(simd) * gains[side].at(simd, sample);
                    }
                    sums = is_due.select(row_sums(rows), splat(simd, 0.0));
                }
                let mix = &mut mix[first..][..N];
                (load_from(simd, mix) + sums).store_slice(mix);
            }
        }
    }
}
