//! An attack, decay, sustain and release envelope. Each stage is one polynomial piece that takes
//! exactly its time. This type keeps the place, and an integrator cascade makes the samples.

use crate::numerics::{Cascade, initial_conditions};
use crate::{STEP, within};

/// Coefficients in a stage's polynomial.
pub const ENVELOPE_TERMS: usize = 5;

type Terms = [f64; ENVELOPE_TERMS];

/// How far, from 0 to 1, a stage has moved at a fraction `t` of its time.
///
/// A curve of 0 is straight. At 1 it starts fast, as 1 - (1 - t)⁴, and at -1 slowly, as t⁴.
pub fn stage_progress(t: f64, curve: f64) -> f64 {
    value(&progress_terms(curve), t)
}

fn progress_terms(curve: f64) -> Terms {
    let bend = within(curve.abs(), 0.0, 1.0);
    match curve > 0.0 {
        true => [0.0, 1.0 + 3.0 * bend, -6.0 * bend, 4.0 * bend, -bend],
        false => [0.0, 1.0 - bend, 0.0, 0.0, bend],
    }
}

#[inline]
fn value(terms: &Terms, t: f64) -> f64 {
    terms.iter().rev().fold(0.0, |sum, term| sum * t + term)
}

/// Times are in samples; a stage takes at least one. Curves are as in [`stage_progress`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct EnvelopeSettings {
    pub attack: u32,
    pub decay: u32,
    /// From 0 to 1.
    pub sustain: f32,
    pub release: u32,
    pub attack_curve: f32,
    pub decay_curve: f32,
    pub release_curve: f32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Stage {
    Attack,
    Decay,
    Sustain,
    Release,
    /// Over this many samples.
    Fade(u32),
    #[default]
    Ended,
}

/// An envelope's place in time.
///
/// ```
/// use segue_dsp::modulation::{Envelope, EnvelopeSettings};
/// let mut envelope = Envelope::new(EnvelopeSettings { attack: 4, ..Default::default() });
/// let mut cascade = envelope.cascade();
/// assert_eq!([(); 4].map(|()| cascade.step()), [0.25, 0.5, 0.75, 1.0]);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Envelope {
    stage: Stage,
    /// The level at the stage's start.
    from: f64,
    /// The level, in the fraction of the stage's time.
    terms: Terms,
    /// The fraction of the stage that has passed, and that one sample takes.
    time: f64,
    pace: f64,
    samples_left: u32,
    /// What a change of settings has left over. It is worked off within a step.
    gap: f64,
    settings: EnvelopeSettings,
}

impl Envelope {
    /// At the start of its attack.
    pub fn new(settings: EnvelopeSettings) -> Self {
        let mut envelope = Self { settings, ..Self::default() };
        envelope.attack();
        envelope
    }

    /// Changes the settings without a jump. The present stage keeps the fraction that has passed.
    pub fn set(&mut self, settings: EnvelopeSettings) {
        if settings != self.settings {
            let before = self.level();
            self.settings = settings;
            self.shape_stage();
            self.gap += before - self.level();
        }
    }

    /// Attacks from the present level.
    pub fn attack(&mut self) {
        self.interrupt(Stage::Attack);
    }

    /// Releases from the present level, unless it is ending already.
    pub fn release(&mut self) {
        if self.is_held() {
            self.interrupt(Stage::Release);
        }
    }

    /// Ends in this many samples, along a curve with no corners.
    pub fn fade(&mut self, samples: u32) {
        if !self.is_fading() {
            self.interrupt(Stage::Fade(samples));
        }
    }

    /// Whether it has not been released.
    #[inline]
    pub fn is_held(&self) -> bool {
        matches!(self.stage, Stage::Attack | Stage::Decay | Stage::Sustain)
    }

    /// Whether it is on its way to the peak.
    pub fn is_attacking(&self) -> bool {
        self.stage == Stage::Attack
    }

    /// Whether [`Self::fade`] is ending it.
    pub fn is_fading(&self) -> bool {
        matches!(self.stage, Stage::Fade(_))
    }

    /// Whether it has come to nothing, for good.
    #[inline]
    pub fn has_ended(&self) -> bool {
        self.stage == Stage::Ended
    }

    /// Whether its level stays as it is.
    #[inline]
    pub fn is_still(&self) -> bool {
        self.pace == 0.0 && self.gap == 0.0
    }

    /// Whether it is still working off a change of settings.
    #[inline]
    pub fn is_adjusting(&self) -> bool {
        self.gap != 0.0
    }

    /// The level of the last sample.
    #[inline]
    pub fn level(&self) -> f64 {
        value(&self.terms, self.time) + self.gap
    }

    /// For how many samples the present piece goes on.
    #[inline]
    pub fn samples_left(&self) -> u32 {
        self.samples_left
    }

    /// A generator of the next samples. It holds to the piece's end, or for one step while
    /// [`Self::is_adjusting`]. It drifts by up to 1e-6 in each step.
    #[inline]
    pub fn cascade(&self) -> Cascade<f32, ENVELOPE_TERMS> {
        // Re-centre the piece on the next sample, then count in samples.
        let (mut terms, next) = (self.terms, self.time + self.pace);
        for done in 0..ENVELOPE_TERMS - 1 {
            for power in (done..ENVELOPE_TERMS - 1).rev() {
                terms[power] += next * terms[power + 1];
            }
        }
        let mut scale = 1.0;
        for term in &mut terms {
            *term *= scale;
            scale *= self.pace;
        }
        terms[0] += self.gap * (1.0 - 1.0 / STEP as f64);
        terms[1] -= self.gap / STEP as f64;
        Cascade::new(initial_conditions(terms).map(|register| register as f32))
    }

    /// Moves on.
    #[inline]
    pub fn advance(&mut self, mut samples: u32) {
        if self.is_still() {
            return;
        }
        self.gap *= 1.0 - f64::from(samples.min(STEP as u32)) / STEP as f64;
        while self.pace != 0.0 {
            if samples < self.samples_left {
                self.samples_left -= samples;
                self.time += f64::from(samples) * self.pace;
                return;
            }
            samples -= self.samples_left;
            match self.stage {
                Stage::Attack => self.enter(Stage::Decay, 1.0),
                Stage::Decay => self.enter(Stage::Sustain, 0.0),
                _ => self.enter(Stage::Ended, 0.0),
            }
        }
    }

    fn interrupt(&mut self, stage: Stage) {
        let level = self.level();
        self.gap = 0.0;
        self.enter(stage, level);
    }

    fn enter(&mut self, stage: Stage, from: f64) {
        (self.stage, self.from, self.time) = (stage, from, 0.0);
        self.shape_stage();
    }

    fn shape_stage(&mut self) {
        let settings = &self.settings;
        let sustain = within(settings.sustain.into(), 0.0, 1.0);
        let (to, samples, progress) = match self.stage {
            Stage::Attack => (1.0, settings.attack, progress_terms(settings.attack_curve.into())),
            Stage::Decay => (sustain, settings.decay, progress_terms(settings.decay_curve.into())),
            Stage::Release => {
                (0.0, settings.release, progress_terms(settings.release_curve.into()))
            }
            Stage::Fade(samples) => (0.0, samples, [0.0, 0.0, 3.0, -2.0, 0.0]),
            Stage::Sustain | Stage::Ended => {
                self.terms = [if self.has_ended() { 0.0 } else { sustain }, 0.0, 0.0, 0.0, 0.0];
                (self.pace, self.samples_left) = (0.0, u32::MAX);
                return;
            }
        };
        self.terms = progress.map(|term| term * (to - self.from));
        self.terms[0] = self.from;
        self.samples_left = (((1.0 - self.time) * f64::from(samples) + 0.5) as u32).max(1);
        self.pace = (1.0 - self.time) / f64::from(self.samples_left);
    }
}
