//! Sixteen voices from their oscillators to the stereo mix, one voice in each lane: envelopes,
//! smoothers, filter, loudness and pan, all moving every sample.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};

use super::settings::{SECOND_DAMPING, TOP_CUTOFF};
use super::vcvs::{State, Tangent, Taps, Update};
use crate::modulation::{ENVELOPE_TERMS, Smoother};
use crate::numerics::Cascade;
use crate::simd::{Lanes, Vector, exp2, flush, limit, load_all, splat, store_all, transpose};
use crate::{InstructionSet, LANES, STEP, StepAudio};

const SMOOTHING_SECONDS: f64 = 0.010;
const CONTROLS: usize = 8;

/// The controls that all voices share. Each passes a 10 ms one-pole smoother.
///
/// Frequencies are in octaves from 1 Hz.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FilterControls {
    /// Off, the sound passes untouched.
    pub on: bool,
    /// As in [`super::FilterSettings`].
    pub morph: f32,
    /// Linear.
    pub band_gain: f32,
    /// 1/Q.
    pub damping: f32,
    /// The cutoff or, under sync, its distance from each voice's pitch.
    pub octaves: f32,
    /// Adds each voice's pitch to the cutoff.
    pub sync: bool,
    /// As in [`super::FilterSettings`].
    pub keep_level: bool,
    /// As in [`super::FilterSettings`].
    pub steep: bool,
}

impl FilterControls {
    fn to_array(self) -> [f32; CONTROLS] {
        let Self { on, morph, band_gain, damping, octaves, sync, keep_level, steep } = self;
        [
            morph,
            band_gain,
            damping,
            octaves,
            sync.into(),
            keep_level.into(),
            on.into(),
            steep.into(),
        ]
    }
}

/// What one voice adds. Each moves there in a straight line by the end of the step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct VoiceControls {
    /// Added to the shared control, like the next three.
    pub morph: f32,
    /// Linear.
    pub band_gain: f32,
    /// 1/Q.
    pub damping: f32,
    /// Of the cutoff.
    pub octaves: f32,
    /// What sync adds to the cutoff, in octaves from 1 Hz.
    pub pitch: f32,
    /// Octaves that the sweep envelope adds at its peak.
    pub sweep: f32,
    /// Left and right.
    pub gains: [f32; 2],
}

impl VoiceControls {
    fn to_array(self) -> [f32; CONTROLS] {
        let Self { morph, band_gain, damping, octaves, pitch, sweep, gains: [left, right] } = self;
        [morph, band_gain, damping, octaves, pitch, sweep, left, right]
    }
}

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
#[derive(Clone, Debug)]
pub struct FilterLanes {
    instructions: InstructionSet,
    retain: f32,
    /// The sample rate, in octaves from 1 Hz.
    rate_octaves: f32,
    shared: [f32; CONTROLS],
    /// How far each lane's smoothers are from the shared controls.
    gaps: [Lanes; CONTROLS],
    is_smoothing: bool,
    /// The voices' controls at the step's start and end.
    from: [Lanes; CONTROLS],
    to: [Lanes; CONTROLS],
    is_ramping: bool,
    envelopes: [[Lanes; ENVELOPE_TERMS]; 2],
    /// By mid and side, then by stage.
    states: [[[Lanes; 3]; 2]; 2],
    is_steep: bool,
    is_stereo: bool,
    audio: [StepAudio; LANES],
    /// The audio by channel, then by sample.
    columns: [[Lanes; STEP]; 2],
    has_new_audio: bool,
}

/// All that the controls decide about a sample.
#[derive(Clone, Copy)]
struct Setting<S: Simd> {
    octaves: Vector<S>,
    sweep: Vector<S>,
    damping: Vector<S>,
    taps: [Taps<S>; 2],
    gains: [Vector<S>; 2],
}

impl FilterLanes {
    /// With every lane silent.
    pub fn new(instructions: InstructionSet, sample_rate: f64, controls: FilterControls) -> Self {
        Self {
            instructions,
            retain: Smoother::retain(SMOOTHING_SECONDS, sample_rate),
            rate_octaves: sample_rate.log2() as f32,
            shared: controls.to_array(),
            gaps: Default::default(),
            is_smoothing: false,
            from: Default::default(),
            to: Default::default(),
            is_ramping: false,
            envelopes: Default::default(),
            states: Default::default(),
            is_steep: controls.steep,
            is_stereo: false,
            audio: Default::default(),
            columns: Default::default(),
            has_new_audio: false,
        }
    }

    /// Heads for these controls from the next sample on.
    pub fn set(&mut self, controls: FilterControls) {
        for ((target, new), gaps) in
            self.shared.iter_mut().zip(controls.to_array()).zip(&mut self.gaps)
        {
            let change = std::mem::replace(target, new) - new;
            if change != 0.0 {
                gaps.0.iter_mut().for_each(|gap| *gap += change);
                self.is_smoothing = true;
            }
        }
        self.is_steep |= controls.steep;
    }

    /// Empties a lane for a new voice, whose smoothers start on target.
    pub fn start(&mut self, lane: usize, controls: VoiceControls) {
        let lane = lane % LANES;
        let states = self.states.as_flattened_mut().as_flattened_mut();
        for lanes in
            states.iter_mut().chain(&mut self.gaps).chain(self.envelopes.as_flattened_mut())
        {
            lanes.0[lane] = 0.0;
        }
        for (index, value) in controls.to_array().into_iter().enumerate() {
            (self.from[index].0[lane], self.to[index].0[lane]) = (value, value);
        }
        *self.audio(lane) = StepAudio::default();
    }

    /// Sets where a voice's controls are at the end of this step.
    #[inline]
    pub fn steer(&mut self, lane: usize, controls: VoiceControls) {
        for (to, value) in self.to.iter_mut().zip(controls.to_array()) {
            self.is_ramping |= std::mem::replace(&mut to.0[lane % LANES], value) != value;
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
        for (lanes, register) in self.envelopes[role as usize].iter_mut().zip(cascade.registers) {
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
        if std::mem::take(&mut self.is_ramping) {
            self.from = self.to;
        }
        dispatch!(self.instructions.level, simd => self.settle(simd));
    }

    #[inline(always)]
    fn settle<S: Simd>(&mut self, simd: S) {
        if self.is_smoothing {
            self.is_smoothing = false;
            for gaps in &mut self.gaps {
                let is_open = gaps.load(simd).abs().simd_gt(1e-6);
                gaps.store(is_open.select(gaps.load(simd), splat(simd, 0.0)));
                self.is_smoothing |= is_open.any_true();
            }
        }
        let [.., steep] = self.shared;
        if self.is_steep && steep == 0.0 && !self.is_smoothing {
            self.is_steep = false;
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
        let samples = samples.start..samples.end.min(STEP);
        dispatch!(self.instructions.level, simd => {
            if std::mem::take(&mut self.has_new_audio) {
                self.turn_audio(simd);
            }
            match (self.is_stereo, self.is_steep) {
                (false, false) => self.run::<_, 1, 1>(simd, samples, left, right),
                (false, true) => self.run::<_, 1, 2>(simd, samples, left, right),
                (true, false) => self.run::<_, 2, 1>(simd, samples, left, right),
                (true, true) => self.run::<_, 2, 2>(simd, samples, left, right),
            }
        });
    }

    /// From time across the lanes to voices across the lanes.
    #[inline(always)]
    fn turn_audio<S: Simd>(&mut self, simd: S) {
        self.is_stereo = self.audio.iter().any(|audio| audio.is_stereo);
        for channel in 0..1 + usize::from(self.is_stereo) {
            for (tile, columns) in
                self.columns[channel].as_chunks_mut::<LANES>().0.iter_mut().enumerate()
            {
                let mut rows = [splat(simd, 0.0); LANES];
                for (row, audio) in rows.iter_mut().zip(&self.audio) {
                    *row = audio.channels[channel][tile].load(simd);
                }
                store_all(transpose(rows), columns);
            }
        }
    }

    #[inline(always)]
    fn run<S: Simd, const CHANNELS: usize, const STAGES: usize>(
        &mut self,
        simd: S,
        samples: Range<usize>,
        left: &mut [f32; STEP],
        right: &mut [f32; STEP],
    ) {
        let mut loudness =
            Cascade::new(load_all(simd, &self.envelopes[EnvelopeRole::Loudness as usize]));
        let mut sweep = Cascade::new(load_all(simd, &self.envelopes[EnvelopeRole::Sweep as usize]));
        let mut states = [[State::load(simd, &self.states[0][0]); STAGES]; CHANNELS];
        for channel in 0..CHANNELS {
            for stage in 0..STAGES {
                states[channel][stage] = State::load(simd, &self.states[channel][stage]);
            }
        }
        let (bottom, top) = (-self.rate_octaves, const { TOP_CUTOFF as f32 });
        let is_moving = self.is_smoothing || self.is_ramping;
        let mut setting = self.setting(simd, 0);

        for sample in samples.clone() {
            if is_moving {
                self.smooth(simd);
                setting = self.setting(simd, sample);
            }
            let octaves = sweep.step().mul_add(setting.sweep, setting.octaves);
            let tangent = Tangent::new(exp2(limit(octaves, bottom, 0.0)).min(top));
            let mut sound = [splat(simd, 0.0); 2];
            for channel in 0..CHANNELS {
                sound[channel] = self.columns[channel][sample].load(simd);
            }
            for stage in 0..STAGES {
                let damping =
                    if stage == 0 { setting.damping } else { splat(simd, SECOND_DAMPING as f32) };
                let update = Update::new(tangent, damping);
                for channel in 0..CHANNELS {
                    sound[channel] =
                        states[channel][stage].next(sound[channel], &update, &setting.taps[stage]);
                }
            }
            let level = loudness.step();
            let (mid, side) = (sound[0] * level, sound[1] * level);
            let sides = if CHANNELS == 2 { [mid + side, mid - side] } else { [mid, mid] };
            left[sample] += (sides[0] * setting.gains[0]).reduce_sum();
            right[sample] += (sides[1] * setting.gains[1]).reduce_sum();
        }

        store_all(loudness.registers, &mut self.envelopes[EnvelopeRole::Loudness as usize]);
        store_all(sweep.registers, &mut self.envelopes[EnvelopeRole::Sweep as usize]);
        for channel in 0..CHANNELS {
            for stage in 0..STAGES {
                states[channel][stage].store(&mut self.states[channel][stage]);
            }
        }
    }

    #[inline(always)]
    fn smooth<S: Simd>(&mut self, simd: S) {
        if self.is_smoothing {
            for gaps in &mut self.gaps {
                gaps.store(gaps.load(simd) * self.retain);
            }
        }
    }

    #[inline(always)]
    fn setting<S: Simd>(&self, simd: S, sample: usize) -> Setting<S> {
        let along = (sample + 1) as f32 / STEP as f32;
        let (mut shared, mut own) = (load_all(simd, &self.gaps), load_all(simd, &self.from));
        for index in 0..CONTROLS {
            shared[index] += self.shared[index];
            own[index] = (self.to[index].load(simd) - own[index]).mul_add(along, own[index]);
        }
        let [morph, band_gain, damping, octaves, sync, keep_level, on, steep] = shared;
        let [own_morph, own_band_gain, own_damping, own_octaves, pitch, sweep, left, right] = own;

        let morph = limit(morph + own_morph, 0.0, 1.0);
        let band_gain = (band_gain + own_band_gain).max(0.0);
        let damping = limit(damping + own_damping, 0.01, 2.0);
        let second_damping = splat(simd, SECOND_DAMPING as f32);
        Setting {
            octaves: sync.mul_add(pitch, (octaves - self.rate_octaves) + own_octaves),
            sweep,
            damping,
            taps: [
                Taps::new(morph, band_gain, damping, keep_level, on),
                Taps::new(morph, band_gain, second_damping, splat(simd, 1.0), on * steep),
            ],
            gains: [left, right],
        }
    }
}
