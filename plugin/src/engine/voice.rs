//! One voice's controls: once a step, from its note and the parameters to its oscillators and lane.

use segue_dsp::filter::{EnvelopeRole, FilterLanes, VoiceControls};
use segue_dsp::modulation::Envelope;
use segue_dsp::oscillator::{Load, OscillatorBank};
use segue_dsp::{InstructionSet, STEP, pan_gains};

use super::controls::Parts;
use super::lfos::Lfos;
use super::matrix::Modulated;
use super::settings::{self, VOICE_GAIN};
use super::shared::Shared;
use super::touch::Touch;
use super::{Clock, Strike};
use crate::patch::{Env, Filter, Lfo, Main, Osc, Source, Values};

const MIDDLE_C: f64 = 60.0;
/// Envelopes 1 and 2 run in the lanes, every sample. With each are the steps that it may run before
/// its drift is corrected: a correction of the loudness would be noise, and one of the cutoff is not.
const ROLES: [(EnvelopeRole, u32); 2] = [(EnvelopeRole::Loudness, 1), (EnvelopeRole::Sweep, 8)];

pub struct Voice {
    pub touch: Touch,
    pub envelopes: [Envelope; Env::COUNT],
    /// The sample of this step that the envelopes have reached.
    position: usize,
    /// Steps until each envelope in the lane has to be loaded again.
    steps_to_load: [u32; 2],
    /// Steps since the note was struck.
    age: u32,
    seed: u64,
    pub load: Load,
    pub lane: VoiceControls,
    lfos: Lfos,
    pub oscillators: OscillatorBank,
    pub modulated: Modulated,
}

impl Voice {
    pub fn new(instructions: InstructionSet, sample_rate: f64, values: &Values) -> Self {
        Self {
            touch: Touch::default(),
            envelopes: Default::default(),
            position: 0,
            steps_to_load: [0; 2],
            age: 0,
            seed: 0,
            load: Load::default(),
            lane: VoiceControls::default(),
            lfos: Lfos::new(sample_rate),
            oscillators: OscillatorBank::new(instructions, sample_rate),
            modulated: Modulated::new(values),
        }
    }

    /// Takes a note. It reads the parameters only in [`Self::begin_note`], so that whatever else
    /// arrives on the same sample counts.
    pub fn strike(&mut self, strike: Strike, position: usize, seed: u64) {
        self.touch.start(strike);
        self.envelopes = [Envelope::new(Default::default()); Env::COUNT];
        self.modulated.clear_offsets();
        (self.position, self.age, self.seed) = (position, 0, seed);
    }

    pub fn retrigger(&mut self) {
        self.envelopes.iter_mut().for_each(Envelope::attack);
        self.lfos.retrigger(&self.modulated.values);
        self.age = 0;
    }

    pub fn begin_note(&mut self, shared: &Shared) {
        // Forked, since neighbouring seeds would give related numbers.
        let mut random = fastrand::Rng::with_seed(self.seed).fork();
        let values = &shared.controls.values;
        self.modulated.values.clone_from(values);
        self.modulated.signals[Source::Random.index()] = 2.0 * random.f32() - 1.0;
        self.lfos.start(&shared.lfos, values);
        self.touch.advance(values, 0.0, shared.steps_per_second());
        self.read_envelopes(Parts::ALL, shared);
        if self.is_modulated(shared) {
            self.read_signals(shared, 1);
            // Again, for macros and amounts that are themselves modulated.
            for _ in 0..3 {
                self.modulated.modulate(&shared.matrix, &shared.controls, 0.0);
            }
        }
        self.read(Parts::ALL, shared);

        let values = &self.modulated.values;
        let phases = std::array::from_fn(|n| {
            f64::from(
                values.fraction(Osc::Phase.of(n))
                    + values.fraction(Osc::Random.of(n)) * random.f32(),
            )
        });
        self.oscillators.start(self.position, phases, random.u64(..));
    }

    /// Works out where the controls are at the end of the step that is beginning. Returns the parts
    /// that changed.
    #[inline]
    pub fn begin_step(&mut self, shared: &Shared, clock: &Clock) -> Parts {
        self.position = 0;
        self.age = self.age.saturating_add(1);
        self.steps_to_load = self.steps_to_load.map(|steps| steps.saturating_sub(1));
        self.modulated.follow(&shared.controls);
        let mut parts = shared.parts;
        parts |= self.touch.advance(
            &self.modulated.values,
            shared.touch_retain,
            shared.steps_per_second(),
        );
        if self.is_modulated(shared) {
            for n in (0..Lfo::COUNT).filter(|&n| shared.matrix.uses(Source::Lfo(n))) {
                self.lfos.advance(n, &self.modulated.values, clock);
            }
            self.read_signals(shared, STEP as u32);
            let moved =
                self.modulated.modulate(&shared.matrix, &shared.controls, shared.touch_retain);
            parts |= if moved.touches(Parts::SHARED) { moved | Parts::LANE } else { moved };
        }
        if parts != Parts::NONE && parts != Parts::SHARED {
            self.read(parts, shared);
        }
        parts
    }

    #[inline]
    fn is_modulated(&self, shared: &Shared) -> bool {
        !shared.matrix.is_empty() || self.modulated.has_offsets()
    }

    /// The sources' outputs this many samples from now.
    fn read_signals(&mut self, shared: &Shared, samples_ahead: u32) {
        let Modulated { signals, values, .. } = &mut self.modulated;
        self.touch.write_signals(signals);
        for n in (0..Env::COUNT).filter(|&n| shared.matrix.uses(Source::Env(n))) {
            let mut ahead = self.envelopes[n];
            ahead.advance(samples_ahead);
            signals[Source::Env(n).index()] = ahead.level() as f32;
        }
        let seconds = (f64::from(self.age) / shared.steps_per_second()) as f32;
        for n in (0..Lfo::COUNT).filter(|&n| shared.matrix.uses(Source::Lfo(n))) {
            let output = match Lfos::is_shared(values, n) {
                true => shared.lfo_outputs[n],
                false => self.lfos.read(n, values, &shared.waves),
            };
            let fade = values[Lfo::Fade.of(n)];
            signals[Source::Lfo(n).index()] =
                if seconds < fade { output * seconds / fade } else { output };
        }
    }

    fn read_envelopes(&mut self, parts: Parts, shared: &Shared) {
        for n in (0..Env::COUNT).filter(|&n| parts.touches(Parts::envelope(n))) {
            self.envelopes[n].set(settings::envelope(
                &self.modulated.values,
                n,
                shared.sample_rate,
            ));
            self.steps_to_load = [0; 2];
        }
    }

    fn read(&mut self, parts: Parts, shared: &Shared) {
        self.read_envelopes(parts, shared);
        let values = &self.modulated.values;
        let pitch = self.touch.pitch(values);
        for n in (0..Osc::COUNT).filter(|&n| parts.touches(Parts::oscillator(n))) {
            self.oscillators.set(n, settings::oscillator(values, n, pitch, shared.sample_rate));
        }
        if parts.touches(Parts::RING_AND_NOISE) {
            self.oscillators.set_ring(values.fraction(Main::Ring));
            self.oscillators.set_noise(values.fraction(Main::Noise));
        }
        if parts.touches(Parts::LANE) {
            self.lane = self.lane_controls(pitch, &shared.controls.values);
        }
    }

    /// The lanes smooth the knobs themselves, so a voice gives only its distance from them.
    fn lane_controls(&self, pitch: f64, knobs: &Values) -> VoiceControls {
        let values = &self.modulated.values;
        let distance = |param: Filter, scale: fn(f32) -> f32| {
            if values[param] == knobs[param] {
                0.0
            } else {
                scale(values[param]) - scale(knobs[param])
            }
        };
        let key_track =
            if knobs.is_on(Filter::Sync) { 0.0 } else { values.fraction(Filter::KeyTrack) };
        let decibels = values[Main::Gain] - knobs[Main::Gain];
        let gain = VOICE_GAIN
            * self.touch.gain(values)
            * if decibels == 0.0 { 1.0 } else { settings::gain(decibels) };
        VoiceControls {
            morph: distance(Filter::Morph, |morph| morph),
            band_gain: distance(Filter::BpGain, settings::band_gain),
            damping: distance(Filter::Q, f32::recip),
            octaves: distance(settings::cutoff_param(knobs), f32::log2)
                + key_track * (pitch - MIDDLE_C) as f32 / 12.0,
            pitch: settings::octaves(settings::oscillator_pitch(values, 0, pitch)) as f32,
            sweep: values[Filter::Env],
            gains: pan_gains(self.touch.pan(values)).map(|side| side * gain),
        }
    }

    /// After everything that moves it.
    pub fn cutoff_hz(&self, knobs: &Values) -> f32 {
        let VoiceControls { octaves, pitch, sweep, .. } = self.lane;
        let pitch = if knobs.is_on(Filter::Sync) { pitch } else { 0.0 };
        knobs[settings::cutoff_param(knobs)]
            * (octaves + pitch + sweep * self.envelopes[1].level() as f32).exp2()
    }

    /// Brings the envelopes to this sample of the step.
    #[inline]
    pub fn catch_up(&mut self, position: usize) {
        let samples = position.saturating_sub(std::mem::replace(&mut self.position, position));
        self.envelopes.iter_mut().for_each(|envelope| envelope.advance(samples as u32));
    }

    /// Says that an envelope has changed its course.
    pub fn stir(&mut self) {
        self.steps_to_load = [0; 2];
    }

    /// Hands the envelopes' next samples to the lane. Returns the sample of this step up to which
    /// they hold.
    #[inline]
    pub fn load_envelopes(&mut self, lanes: &mut FilterLanes, lane: usize) -> usize {
        let mut samples = STEP as u32;
        for (n, (role, most_steps)) in ROLES.into_iter().enumerate() {
            if self.steps_to_load[n] == 0 {
                let envelope = &self.envelopes[n];
                lanes.load_envelope(lane, role, envelope.cascade());
                samples = samples.min(envelope.samples_left());
                self.steps_to_load[n] = match envelope {
                    _ if envelope.is_still() => u32::MAX,
                    _ if envelope.is_adjusting() => 1,
                    _ => (envelope.samples_left().saturating_sub(1) / STEP as u32)
                        .clamp(1, most_steps),
                };
            }
        }
        self.position + samples as usize
    }
}
