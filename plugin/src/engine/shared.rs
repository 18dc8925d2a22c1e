//! All that the voices have in common, moved on once a step.

use segue_dsp::STEP;
use segue_dsp::modulation::Smoother;

use super::controls::{Controls, Parts};
use super::lfos::Lfos;
use super::matrix::{Matrix, Modulated, Signals};
use super::waves::Waves;
use super::{Clock, Expression};
use crate::patch::{Env, Lfo, Param, Patch, Source};

/// For bend, pressure and the other controllers.
const TOUCH_SECONDS: f64 = 0.005;

pub struct Shared {
    pub sample_rate: f64,
    pub touch_retain: f32,
    pub controls: Controls,
    pub matrix: Matrix,
    pub waves: Waves,
    pub lfos: Lfos,
    pub lfo_outputs: [f32; Lfo::COUNT],
    /// What the effects, the arpeggiator and the shared LFOs read. It follows the newest voice.
    pub modulated: Modulated,
    /// What every voice has to read again in this step.
    pub parts: Parts,
}

impl Shared {
    pub fn new(sample_rate: f64, patch: &Patch) -> Self {
        let mut shared = Self {
            sample_rate,
            touch_retain: Smoother::retain(TOUCH_SECONDS, sample_rate / STEP as f64),
            controls: Controls::new(sample_rate, &patch.values),
            matrix: Matrix::new(sample_rate),
            waves: Waves::new(sample_rate, patch),
            lfos: Lfos::new(sample_rate),
            lfo_outputs: [0.0; Lfo::COUNT],
            modulated: Modulated::new(&patch.values),
            parts: Parts::NONE,
        };
        shared.reset();
        shared
    }

    pub fn reset(&mut self) {
        self.settle();
        (self.lfos, self.lfo_outputs) = (Lfos::new(self.sample_rate), [0.0; Lfo::COUNT]);
        self.modulated.values.clone_from(&self.controls.values);
        self.modulated.signals.fill(0.0);
    }

    pub fn steps_per_second(&self) -> f64 {
        self.sample_rate / STEP as f64
    }

    /// Returns whether the value is a new one.
    pub fn set(&mut self, param: Param, value: f32) -> bool {
        let is_new = self.controls.set(param, value);
        if is_new {
            self.modulated.values.copy(param, &self.controls.values);
        }
        is_new
    }

    /// Ends all smoothing and fading. With no voice sounding, there is nothing to click.
    pub fn settle(&mut self) {
        self.controls.settle();
        self.matrix.reroute(&self.controls.values);
        self.matrix.advance(&mut self.controls, true);
        self.waves.touch();
        self.waves.advance(&self.controls.values, true);
    }

    pub fn begin_step(&mut self, clock: &Clock) {
        self.parts = self.controls.advance();
        self.modulated.follow(&self.controls);
        if self.parts.touches(Parts::ROUTES) {
            self.matrix.reroute(&self.controls.values);
        }
        self.matrix.advance(&mut self.controls, false);
        if self.parts.touches(Parts::WAVES) {
            self.waves.touch();
        }
        if self.waves.advance(&self.controls.values, false) {
            self.parts |= Parts::WAVES;
        }
        for n in 0..Lfo::COUNT {
            self.lfos.advance(n, &self.modulated.values, clock);
        }
    }

    /// For a note that is struck with no other held. After quiet there is nothing to glide from.
    pub fn begin_phrase(&mut self, was_quiet: bool) {
        self.lfos.retrigger(&self.modulated.values);
        if was_quiet {
            self.lfos.settle();
            self.read_lfos();
        }
    }

    pub fn read_lfos(&mut self) {
        for n in (0..Lfo::COUNT).filter(|&n| self.matrix.uses(Source::Lfo(n))) {
            self.lfo_outputs[n] = self.lfos.read(n, &self.modulated.values, &self.waves);
        }
    }

    /// Applies the matrix, from the newest voice's signals or, with no voice, from the controllers.
    /// Returns the parts that this concerns.
    pub fn modulate(&mut self, newest: Option<&Signals>, controllers: Expression) -> Parts {
        let signals = &mut self.modulated.signals;
        if let Some(newest) = newest {
            *signals = *newest;
        } else {
            (0..Env::COUNT).for_each(|n| signals[Source::Env(n).index()] = 0.0);
            (0..Lfo::COUNT).for_each(|n| signals[Source::Lfo(n).index()] = self.lfo_outputs[n]);
            signals[Source::Wheel.index()] = controllers.wheel;
            signals[Source::Pressure.index()] = controllers.pressure;
            signals[Source::Slide.index()] = controllers.slide;
        }
        self.modulated.modulate(&self.matrix, &self.controls, 0.0)
    }
}
