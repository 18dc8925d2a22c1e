//! All that sounds in one voice before its filter. The anti-alias filter is linear, so the
//! oscillators, their copies, the ring modulator and the noise share one.

use std::f64::consts::TAU;

use fearless_simd::{i32x16, prelude::*, u64x8};

use super::feed::{Feed, TILES, cell_starts};
use super::player::Oscillator;
use super::ring::Ring;
use super::{AntiAlias, Crossfade, Load, OscillatorSettings, Wave};
use crate::modulation::Ramp;
use crate::simd::{LANES, Lanes, Vector, dispatch, splat};
use crate::{InstructionSet, STEP, StepAudio};

/// Oscillators in a voice.
pub const OSCILLATORS: usize = 3;
const DC_BLOCKER_HZ: f64 = 5.0;

/// What all voices play during a step.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    /// By oscillator.
    pub waves: [Crossfade<Wave<'a>>; OSCILLATORS],
    /// During a crossfade the two must be of different kinds.
    pub antialias: Crossfade<&'a AntiAlias>,
    /// The share of the optional [`Load`] to play, from 0 to 1.
    pub keep: f32,
}

impl<'a> Sources<'a> {
    /// With no crossfade, and nothing given up.
    pub fn steady(waves: [Wave<'a>; OSCILLATORS], antialias: &'a AntiAlias) -> Self {
        Self { waves: waves.map(Crossfade::from), antialias: antialias.into(), keep: 1.0 }
    }
}

/// Three oscillators, ring modulation of the first two, and noise.
#[derive(Clone, Debug)]
pub struct OscillatorBank {
    instructions: InstructionSet,
    /// The band's edge in cycles a sample.
    edge: f64,
    /// The sample at which this step's sound begins.
    start: usize,
    is_new: bool,
    /// Stays set to the note's end, since the filters ring on.
    is_stereo: bool,
    ring: Ramp,
    noise: Ramp,
    random: fastrand::Rng,
    /// The DC that ring modulation has made, once it has been used.
    dc: Option<f32>,
    dc_rate: f32,
    /// By kind of filter, then mid and side.
    states: [[Lanes; 2]; 2],
    oscillators: [Oscillator; OSCILLATORS],
}

impl OscillatorBank {
    /// A silent bank.
    pub fn new(instructions: InstructionSet, sample_rate: f64) -> Self {
        Self {
            instructions,
            edge: AntiAlias::edge_hz(sample_rate) / sample_rate,
            start: 0,
            is_new: true,
            is_stereo: false,
            ring: Ramp::ZERO,
            noise: Ramp::ZERO,
            random: fastrand::Rng::with_seed(0),
            dc: None,
            dc_rate: (TAU * DC_BLOCKER_HZ / sample_rate) as f32,
            states: Default::default(),
            oscillators: Default::default(),
        }
    }

    /// Changes oscillator `index`, counted from 0.
    #[inline]
    pub fn set(&mut self, index: usize, settings: OscillatorSettings) {
        if let Some(oscillator) = self.oscillators.get_mut(index) {
            oscillator.set(settings, self.edge);
        }
    }

    /// The linear level of the product of the first two oscillators.
    pub fn set_ring(&mut self, level: f32) {
        self.ring.to = level;
    }

    /// The linear level of white noise. It is equally loud at every sample rate.
    pub fn set_noise(&mut self, level: f32) {
        self.noise.to = level * (20.0 / 48.0 / self.edge).sqrt() as f32;
    }

    /// Begins a note, at the present settings, on this sample of the next step to be rendered.
    /// The seed decides the noise and the phases of unison copies.
    pub fn start(&mut self, sample: usize, phases: [f64; OSCILLATORS], seed: u64) {
        self.start = sample.min(STEP - 1);
        // Neighbouring seeds would give related noise.
        self.random.seed(fastrand::Rng::with_seed(seed).u64(..));
        for (oscillator, phase) in self.oscillators.iter_mut().zip(phases) {
            oscillator.start(self.start, phase, self.random.u8(..).into());
        }
        (self.is_new, self.is_stereo, self.dc) = (true, false, None);
        (self.ring, self.noise) = (self.ring.settled(), self.noise.settled());
        self.states = Default::default();
    }

    /// The work that the present settings ask for.
    pub fn load(&self, waves: &[Crossfade<Wave>; OSCILLATORS]) -> Load {
        let mut load = Load::default();
        for (oscillator, wave) in self.oscillators.iter().zip(waves) {
            load.add_copies(oscillator, &wave.present);
        }
        if !self.ring.is_zero() {
            load.add_ring([0, 1].map(|index| (&self.oscillators[index], &waves[index].present)));
        }
        load
    }

    /// Renders the next step.
    pub fn render(&mut self, sources: &Sources, feed: &mut Feed, audio: &mut StepAudio) {
        dispatch!(self.instructions, simd => {
            self.feed(simd, sources, feed);
            self.filter(simd, &sources.antialias, feed, audio);
            feed.clear();
        });
        if let Some(dc) = &mut self.dc {
            for sample in audio.channels[0].iter_mut().flat_map(|tile| &mut tile.0).skip(self.start)
            {
                *sample -= *dc;
                *dc += self.dc_rate * *sample;
            }
            if !(1e-15..1e15).contains(&dc.abs()) {
                *dc = 0.0;
            }
        }
        (self.start, self.is_new) = (0, false);
    }

    #[inline(always)]
    fn feed<S: Simd>(&mut self, simd: S, sources: &Sources, feed: &mut Feed) {
        if !self.ring.is_zero() {
            simd.vectorize(
                #[inline(always)]
                || self.feed_ring(simd, sources, feed),
            );
        }
        if !self.noise.is_zero() {
            simd.vectorize(
                #[inline(always)]
                || self.feed_noise(simd, feed),
            );
        }
        for (oscillator, wave) in self.oscillators.iter_mut().zip(&sources.waves) {
            oscillator.play(simd, feed, wave, &sources.antialias, sources.keep);
            self.is_stereo |= oscillator.is_stereo;
        }
    }

    #[inline(always)]
    fn feed_ring<S: Simd>(&mut self, simd: S, sources: &Sources, feed: &mut Feed) {
        let ring = Ring([0, 1].map(|index| self.oscillators[index].factor(&sources.waves[index])));
        if self.dc.is_none() {
            // A blocker that began at 0 would thump.
            self.dc = Some(if self.is_new { self.ring.to * ring.mean() } else { 0.0 });
        }
        ring.feed(simd, feed, self.ring, sources.keep >= 1.0);
        self.ring = self.ring.settled();
    }

    /// One random impulse in the middle of each cell.
    #[inline(always)]
    fn feed_noise<S: Simd>(&mut self, simd: S, feed: &mut Feed) {
        for tile in 0..TILES {
            let mut draws = [0; LANES / 2];
            for draw in &mut draws {
                *draw = self.random.u64(..);
            }
            let halves: i32x16<S> = u64x8::load_array(simd, draws).bitcast();
            let impulses = halves.to_float::<Vector<S>>() * (-1.0 / i32::MIN as f32);
            let has_begun = cell_starts(simd, tile).simd_ge(self.start as f32);
            feed.add_impulses(tile, has_begun.select(impulses, splat(simd, 0.0)), self.noise);
        }
        self.noise = self.noise.settled();
    }

    #[inline(always)]
    fn filter<S: Simd>(
        &mut self,
        simd: S,
        antialias: &Crossfade<&AntiAlias>,
        feed: &Feed,
        audio: &mut StepAudio,
    ) {
        if audio.is_stereo && !self.is_stereo {
            audio.channels[1] = Default::default();
        }
        audio.is_stereo = self.is_stereo;
        for channel in 0..1 + usize::from(self.is_stereo) {
            let (input, present) = (&feed.channels[channel], antialias.present);
            let mut output =
                present.run(simd, input, &mut self.states[present.kind as usize][channel]);
            if let Some((past, share)) = antialias.past {
                let state = &mut self.states[past.kind as usize][channel];
                let old = simd.vectorize(
                    #[inline(always)]
                    || past.run(simd, input, state),
                );
                for tile in 0..TILES {
                    let share = (cell_starts(simd, tile) + 1.0).mul_add(share.slope(), share.from);
                    output[tile] = (old[tile] - output[tile]).mul_add(share, output[tile]);
                }
                if share.to == 0.0 {
                    // Or it would ring out when that filter is chosen again.
                    *state = Lanes::ZERO;
                }
            }
            crate::simd::store_all(output, &mut audio.channels[channel]);
        }
    }
}
