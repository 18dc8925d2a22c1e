//! One oscillator of one voice.

use fearless_simd::prelude::*;

use super::curved::feed_layer;
use super::feed::Feed;
use super::layer::{Layers, Mean, layers};
use super::motion::{Motion, Phasor, STEP_END};
use super::ring::Factor;
use super::straight::{Line, suits};
use super::unison::{Layout, MAX_UNISON, Unison};
use super::warp::Warp;
use super::{AntiAlias, Crossfade, CycleWindow, OscillatorSettings, Shape, Wave};
use crate::modulation::Ramp;
use crate::within;

/// One step moves to new settings, and the next finds that nothing moves any more.
const STEPS_TO_REST: u8 = 2;

/// What a step at rest reads comes first, and together.
#[derive(Clone, Debug)]
#[repr(C)]
pub(super) struct Oscillator {
    steps_to_rest: u8,
    pub is_audible: bool,
    pub is_stereo: bool,
    /// The share of the copies that they were arranged for.
    keep: f32,
    /// The morph and the level at the step's start.
    morph: f32,
    level: f32,
    /// The cycles that `centre` has fallen behind while at rest.
    centre_debt: f64,
    pub settings: OscillatorSettings,
    pub motion: Motion,
    /// An undetuned copy that runs even in silence. Ring modulation uses it, and unison starts from it.
    centre: Phasor,
    line: Line,
    means: [Mean; 4],
    unison: Unison,
}

impl Default for Oscillator {
    fn default() -> Self {
        let (settings, warp) = (OscillatorSettings::default(), Warp::NONE);
        Self {
            steps_to_rest: STEPS_TO_REST,
            is_audible: false,
            is_stereo: false,
            keep: 1.0,
            morph: 0.0,
            level: 0.0,
            centre_debt: 0.0,
            settings,
            motion: Motion {
                start: 0.0,
                cycles_per_sample: settings.cycles_per_sample,
                period: 1.0 / settings.cycles_per_sample,
                from: warp,
                to: warp,
                edge: 0.5,
            },
            centre: Phasor::ZERO,
            line: Line::NONE,
            means: [Mean::UNKNOWN; 4],
            unison: Unison::NEW,
        }
    }
}

impl Oscillator {
    /// `edge` is the band's edge in cycles a sample.
    pub fn set(&mut self, settings: OscillatorSettings, edge: f64) {
        self.catch_up();
        self.settings = OscillatorSettings {
            cycles_per_sample: within(settings.cycles_per_sample, 1e-7, 2.0),
            morph: within(settings.morph.into(), 0.0, 1.0) as f32,
            unison: settings.unison.clamp(1, MAX_UNISON),
            detune_cents: within(settings.detune_cents.into(), 0.0, 100.0) as f32,
            ..settings
        };
        self.motion.cycles_per_sample = self.settings.cycles_per_sample.min(1.4 * edge);
        self.motion.period = 1.0 / self.motion.cycles_per_sample;
        self.motion.to = Warp::new(settings.width.into(), settings.sync.into());
        self.motion.edge = edge;
        self.stir();
    }

    /// Begins a note at the present settings.
    pub fn start(&mut self, sample: usize, phase: f64, scatter: usize) {
        (self.level, self.morph) = (self.settings.level, self.settings.morph);
        (self.motion.start, self.motion.from) = (sample as f64, self.motion.to);
        let phase = within(phase, 0.0, 1e6).fract();
        (self.centre, self.centre_debt) = (Phasor { phase, warp: self.motion.to, ratio: 1.0 }, 0.0);
        self.means = [Mean::UNKNOWN; 4];
        self.line.lift(&mut []);
        self.unison.stop(scatter);
        self.stir();
    }

    #[inline]
    fn stir(&mut self) {
        self.steps_to_rest = STEPS_TO_REST;
        self.is_audible = self.level != 0.0 || self.settings.level != 0.0;
        self.is_stereo = self.is_audible && self.settings.unison > 1 && self.settings.spread != 0.0;
    }

    /// The copies' frequency is held near the band's edge, and the centre's is not.
    #[inline]
    pub fn centre_motion(&self) -> Motion {
        let cycles_per_sample = self.settings.cycles_per_sample;
        Motion { cycles_per_sample, period: 1.0 / cycles_per_sample, ..self.motion }
    }

    #[inline]
    fn catch_up(&mut self) {
        if self.centre_debt != 0.0 {
            self.centre.advance(std::mem::take(&mut self.centre_debt), &self.centre_motion());
        }
    }

    /// What the ring modulator gets during this step.
    pub fn factor<'a>(&mut self, wave: &Crossfade<Wave<'a>>) -> Factor<'a> {
        self.catch_up();
        Factor { layers: self.layers(wave), phasor: self.centre, motion: self.centre_motion() }
    }

    fn layers<'a>(&mut self, wave: &Crossfade<Wave<'a>>) -> Layers<'a> {
        let morph = Ramp { from: self.morph, to: self.settings.morph };
        layers(wave, morph, &self.motion, &mut self.means)
    }

    /// Feeds a step of the copies, of which only the first and the share `keep` of the rest play.
    #[inline(always)]
    pub fn play<S: Simd>(
        &mut self,
        simd: S,
        feed: &mut Feed,
        wave: &Crossfade<Wave>,
        filter: &Crossfade<&AntiAlias>,
        keep: f32,
    ) {
        let is_resting = self.steps_to_rest == 0;
        if self.is_audible {
            // A line's edges go to one filter only.
            let mut shape = self.lone_shape(wave).filter(|_| filter.past.is_none());
            let is_laid = shape.is_some_and(|shape| self.line.is_laid_for(shape));
            if !(is_resting && is_laid && keep == self.keep) {
                shape = self.prepare(shape, keep);
            }
            match shape {
                Some(shape) => self.line.feed(simd, feed, filter.present, shape, &self.motion),
                None => simd.vectorize(
                    #[inline(always)]
                    || self.feed_curves(simd, feed, wave),
                ),
            }
        }
        match is_resting {
            true => self.centre_debt += self.settings.cycles_per_sample * STEP_END,
            false => self.finish(),
        }
    }

    /// The shape, if this step is of just one, with no window.
    #[inline(always)]
    fn lone_shape<'a>(&self, wave: &Crossfade<Wave<'a>>) -> Option<&'a Shape> {
        if wave.past.is_some() || wave.present.window != CycleWindow::Off {
            return None;
        }
        match (wave.present.b, self.morph, self.settings.morph) {
            (None, ..) | (_, 0.0, 0.0) => Some(wave.present.a),
            (b, 1.0, 1.0) => b,
            _ => None,
        }
    }

    /// Arranges the copies. Returns the shape if it can be fed as a line, which is then laid.
    #[inline(never)]
    fn prepare<'a>(&mut self, lone_shape: Option<&'a Shape>, keep: f32) -> Option<&'a Shape> {
        let OscillatorSettings { unison, detune_cents, spread, level, .. } = self.settings;
        self.keep = keep;
        let count = 1 + ((unison - 1) as f32 * keep.min(1.0)) as usize;
        let layout = Layout { count, detune_cents, spread };
        if layout != self.unison.layout() {
            self.catch_up();
            self.line.lift(self.unison.copies());
            self.unison.arrange(layout, &self.centre);
        }

        let is_steady = self.level == level && self.unison.is_settled();
        let shape = lone_shape.filter(|shape| is_steady && suits(shape, count, &self.motion));
        if !shape.is_some_and(|shape| self.line.is_laid_for(shape)) {
            self.line.lift(self.unison.copies());
            self.line.lay(shape?, self.unison.copies(), level);
        }
        let layer = usize::from(self.morph == 1.0);
        let mean = self.means[layer].during(shape?, CycleWindow::Off, &self.motion);
        self.line.means = match mean.is_zero() {
            true => [Ramp::ZERO; 2],
            false => self.unison.total_ramps().map(|gain| gain * mean * Ramp::steady(level)),
        };
        shape
    }

    #[inline(always)]
    fn feed_curves<S: Simd>(&mut self, simd: S, feed: &mut Feed, wave: &Crossfade<Wave>) {
        let level = Ramp { from: self.level, to: self.settings.level };
        for layer in self.layers(wave).iter().flatten() {
            let level = level * layer.weight;
            feed_layer(simd, feed, layer, &mut self.unison, &self.motion, level);
            // The curves have lost the mean that they had at the step's start.
            if layer.mean.slope() != 0.0 {
                let slope = |gain: Ramp| -(gain * level).to * layer.mean.slope();
                feed.add_line([0.0; 2], self.unison.total_ramps().map(slope));
            }
        }
        for copy in self.unison.copies() {
            copy.phasor.advance(self.motion.travel(), &self.motion);
        }
        self.unison.settle();
    }

    /// Ends a step in which something moved.
    #[inline(never)]
    fn finish(&mut self) {
        if !self.is_audible {
            self.unison.stop(0);
        }
        self.centre.advance(self.centre_motion().travel(), &self.centre_motion());
        (self.level, self.morph) = (self.settings.level, self.settings.morph);
        (self.motion.start, self.motion.from) = (0.0, self.motion.to);
        self.is_audible = self.level != 0.0;
        let has_mean_moved = self.means.iter_mut().fold(false, |any, mean| mean.finish() | any);
        self.steps_to_rest = (self.steps_to_rest - 1).max(has_mean_moved.into());
    }
}
