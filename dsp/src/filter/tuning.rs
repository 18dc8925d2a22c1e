//! From the controls to the filter's coefficients, for every sample.
//!
//! Each link of the long chain from a cutoff to a division has its own loop. The processor can then
//! work on many samples at once, and a link whose inputs rest is worked out only once.

use std::ops::{Index, IndexMut};

use fearless_simd::prelude::*;

use super::FilterControls;
use super::controls::{CONTROLS, Name};
use super::settings::{SECOND_DAMPING, TOP_CUTOFF};
use super::track::{Control, Samples, Track};
use super::vcvs::{Tangent, Taps, Update};
use crate::modulation::{ENVELOPE_TERMS, Smoother};
use crate::numerics::Cascade;
use crate::simd::{Lanes, exp2, limit, load_all, splat, store_all};

const SMOOTHING_SECONDS: f64 = 0.010;

/// The coefficients of one 12 dB stage.
#[derive(Clone, Debug, Default)]
pub(super) struct Stage {
    damping: Track,
    square: Track,
    linear: Track,
    taps: [Track; 3],
}

impl Stage {
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, sample: usize) -> (Update<S>, Taps<S>) {
        let Self { damping, square, linear, taps: [low, band, input] } = self;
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
            rate_octaves: sample_rate.log2() as f32,
            controls,
            sweep: Default::default(),
            cutoff: Track::default(),
            stages: Default::default(),
        }
    }

    /// Moves on through these samples, and works them out for this many stages.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, samples: &Samples, stages: usize) {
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
    fn find_cutoff<S: Simd>(&mut self, simd: S, samples: &Samples) {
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
    fn find_taps<S: Simd>(&mut self, simd: S, samples: &Samples, stage: usize) {
        use Name::{BandGain, Damping, KeepLevel, Morph, On, Steep};
        let ([morph, band_gain, damping, keep_level, on, steep], is_moving) =
            self.controls.tracks([Morph, BandGain, Damping, KeepLevel, On, Steep]);
        let Stage { damping: stage_damping, taps, .. } = &mut self.stages[stage];
        for sample in stage_damping.begin(damping.is_moving(), samples) {
            let second = splat(simd, SECOND_DAMPING as f32);
            let first = limit(damping.at(simd, sample), 0.01, 2.0);
            stage_damping.set(sample, if stage == 0 { first } else { second });
        }
        let [rows, ..] = taps.each_mut().map(|track| track.begin(is_moving, samples));
        for sample in rows {
            let (keep_level, wet) = match stage {
                0 => (keep_level.at(simd, sample), on.at(simd, sample)),
                _ => (splat(simd, 1.0), on.at(simd, sample) * steep.at(simd, sample)),
            };
            let Taps(mix) = Taps::new(
                limit(morph.at(simd, sample), 0.0, 1.0),
                band_gain.at(simd, sample).max(0.0),
                stage_damping.at(simd, sample),
                keep_level,
                wet,
            );
            for tap in 0..3 {
                taps[tap].set(sample, mix[tap]);
            }
        }
    }

    #[inline(always)]
    fn discretise<S: Simd>(&mut self, simd: S, samples: &Samples, stage: usize) {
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
