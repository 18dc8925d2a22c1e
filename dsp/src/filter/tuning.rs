//! From the controls to the filter's coefficients, for every sample.
//!
//! Each link of the long chain from a cutoff to a division has its own loop. The processor can then
//! work on many samples at once, and a link whose inputs rest is worked out only once.

use std::ops::{Index, IndexMut};

use fearless_simd::{mask32x16, prelude::*};

use super::controls::{CONTROLS, Name};
use super::settings::{SECOND_DAMPING, TOP_CUTOFF};
use super::track::{Control, Samples, Track};
use super::vcvs::{self, Tangent, Taps, Update};
use super::{FilterControls, VoiceControls};
use crate::modulation::{ENVELOPE_TERMS, Smoother};
use crate::numerics::Cascade;
use crate::simd::{LANES, Lanes, Width, exp2, limit, load_all, splat, store_all};

const SMOOTHING_SECONDS: f64 = 0.010;
/// Keep Level squeezes the whole way from low-pass to band-pass into the morph's first few percent,
/// which a jump crosses in a third of a millisecond. So the gains that it gives are smoothed again.
const LEVEL_SECONDS: f64 = 0.002;

/// The coefficients of one 12 dB stage.
#[derive(Clone, Debug, Default)]
pub(super) struct Stage {
    damping: Track,
    square: Track,
    linear: Track,
    taps: [Track; 3],
    /// As it was at the last sample.
    mixture: [Lanes; 3],
    /// 0 in a lane that has no last sample to smooth from, and otherwise 1.
    pub has_played: Lanes,
}

impl Stage {
    #[inline(always)]
    pub fn at<W: Width>(&self, simd: W, sample: usize) -> (Update<W::Vector>, Taps<W::Vector>) {
        let Self { damping, square, linear, taps: [low, band, input], .. } = self;
        let update = Update {
            damping: damping.at(simd, sample),
            square: square.at(simd, sample),
            linear: linear.at(simd, sample),
        };
        (update, Taps([low.at(simd, sample), band.at(simd, sample), input.at(simd, sample)]))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Controls(pub [Control; CONTROLS]);

impl Index<Name> for Controls {
    type Output = Control;

    #[inline(always)]
    fn index(&self, name: Name) -> &Control {
        &self.0[name as usize]
    }
}

impl IndexMut<Name> for Controls {
    #[inline(always)]
    fn index_mut(&mut self, name: Name) -> &mut Control {
        &mut self.0[name as usize]
    }
}

impl Controls {
    #[inline(always)]
    fn tracks<const N: usize>(&self, names: [Name; N]) -> ([&Track; N], bool) {
        let tracks = names.map(|name| &self[name].track);
        (tracks, tracks.iter().any(|track| track.is_moving()))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Tuning {
    retain: f32,
    level_retain: f32,
    /// How long the mixture takes to arrive after its controls have, and how much of that is left.
    settling_samples: usize,
    samples_to_settle: usize,
    /// The sample rate, in octaves from 1 Hz.
    rate_octaves: f32,
    pub controls: Controls,
    /// The registers of the envelope that sweeps the cutoff.
    pub sweep: [Lanes; ENVELOPE_TERMS],
    /// In cycles a sample.
    cutoff: Track,
    pub stages: [Stage; 2],
}

impl Tuning {
    pub fn new(sample_rate: f64, shared: FilterControls) -> Self {
        let mut controls = Controls(Default::default());
        shared.by_name().into_iter().for_each(|(name, value)| controls[name] = Control::new(value));
        Self {
            retain: Smoother::retain(SMOOTHING_SECONDS, sample_rate),
            level_retain: Smoother::retain(LEVEL_SECONDS, sample_rate),
            settling_samples: (16.0 * LEVEL_SECONDS * sample_rate) as usize,
            samples_to_settle: 0,
            rate_octaves: sample_rate.log2() as f32,
            controls,
            sweep: Default::default(),
            cutoff: Track::default(),
            stages: Default::default(),
        }
    }

    #[inline(always)]
    pub fn begin_step<S: Simd>(&mut self, simd: S, playing: mask32x16<S>) {
        for control in &mut self.controls.0 {
            control.begin_step(simd, playing);
        }
        self.samples_to_settle = self.samples_to_settle.saturating_sub(crate::STEP);
    }

    /// Puts a lane on target, with its sweep envelope at 0.
    pub fn start(&mut self, lane: usize, own: VoiceControls) {
        let stages = self.stages.iter_mut().map(|stage| &mut stage.has_played);
        stages.chain(&mut self.sweep).for_each(|lanes| lanes.0[lane % LANES] = 0.0);
        self.controls.0.iter_mut().for_each(|control| control.start(lane, 0.0));
        for (name, value) in own.by_name() {
            self.controls[name].start(lane, value);
        }
    }

    /// Moves on through these samples, and works them out for this many stages.
    #[inline(always)]
    pub fn run<W: Width>(&mut self, simd: W, samples: &Samples, stages: usize) {
        for control in &mut self.controls.0 {
            control.run(simd, samples, self.retain);
        }
        self.find_cutoff(simd, samples);
        for stage in 0..stages {
            self.find_taps(simd, samples, stage);
            self.discretise(simd, samples, stage);
        }
    }

    #[inline(always)]
    fn find_cutoff<W: Width>(&mut self, simd: W, samples: &Samples) {
        let ([octaves, sync, pitch, depth], is_moving) =
            self.controls.tracks([Name::Octaves, Name::Sync, Name::Pitch, Name::Sweep]);
        let mut sweep = Cascade::new(load_all(simd, &self.sweep));
        let mut sweep_speed = splat(simd, 0.0);
        for register in &sweep.registers[1..] {
            sweep_speed += register.abs();
        }
        let is_sweeping = sweep_speed.simd_gt(0.0) & depth.at(simd, 0).simd_ne(0.0);
        for sample in self.cutoff.begin(is_moving || is_sweeping.any_true(), samples) {
            let rest = octaves.at(simd, sample) - self.rate_octaves;
            let rest = sync.at(simd, sample).mul_add(pitch.at(simd, sample), rest);
            let octaves = sweep.step().mul_add(depth.at(simd, sample), rest);
            let top = const { TOP_CUTOFF as f32 };
            self.cutoff.set(sample, exp2(limit(octaves, -self.rate_octaves, 0.0)).min(top));
        }
        if !self.cutoff.is_moving() && sweep_speed.simd_gt(0.0).any_true() {
            for _ in 1..samples.len() {
                sweep.step();
            }
        }
        store_all(sweep.registers, &mut self.sweep);
    }

    #[inline(always)]
    fn find_taps<W: Width>(&mut self, simd: W, samples: &Samples, stage: usize) {
        use Name::{BandGain, Damping, KeepLevel, Morph, On, Steep};
        let ([morph, band_gain, keep_level, on, steep], is_moving) =
            self.controls.tracks([Morph, BandGain, KeepLevel, On, Steep]);
        let (first_damping, is_first) = (&self.controls[Damping].track, stage == 0);
        let Stage { damping, taps, mixture, has_played, .. } = &mut self.stages[stage];
        for sample in damping.begin(first_damping.is_moving(), samples) {
            let first = limit(first_damping.at(simd, sample), 0.01, 2.0);
            damping.set(sample, if is_first { first } else { splat(simd, SECOND_DAMPING as f32) });
        }

        if is_moving {
            self.samples_to_settle = self.settling_samples;
        }
        let is_settling = self.samples_to_settle > 0;
        let retain = if is_settling { self.level_retain } else { 0.0 };
        let (mut gains, mut lane_retain) =
            (load_all(simd, mixture), has_played.load(simd) * retain);
        let [rows, ..] =
            taps.each_mut().map(|tap| tap.begin(is_settling || damping.is_moving(), samples));
        for sample in rows {
            let (keep_level, wet) = match is_first {
                true => (keep_level.at(simd, sample), on.at(simd, sample)),
                false => (splat(simd, 1.0), on.at(simd, sample) * steep.at(simd, sample)),
            };
            let morph = limit(morph.at(simd, sample), 0.0, 1.0);
            let targets =
                vcvs::mixture(morph, band_gain.at(simd, sample).max(0.0), keep_level, wet);
            for tap in 0..3 {
                gains[tap] =
                    (gains[tap] - targets[tap]).mul_add(lane_retain * keep_level, targets[tap]);
            }
            lane_retain = splat(simd, retain);
            taps[0].set(sample, gains[0]);
            taps[1].set(sample, gains[1] * damping.at(simd, sample));
            taps[2].set(sample, gains[2]);
        }
        store_all(gains, mixture);
        has_played.store(splat(simd, 1.0));
    }

    #[inline(always)]
    fn discretise<W: Width>(&mut self, simd: W, samples: &Samples, stage: usize) {
        let Stage { damping, square, linear, .. } = &mut self.stages[stage];
        let is_moving = self.cutoff.is_moving() || damping.is_moving();
        square.begin(is_moving, samples);
        for sample in linear.begin(is_moving, samples) {
            let tangent = Tangent::new(self.cutoff.at(simd, sample));
            let update = Update::new(tangent, damping.at(simd, sample));
            square.set(sample, update.square);
            linear.set(sample, update.linear);
        }
    }
}
