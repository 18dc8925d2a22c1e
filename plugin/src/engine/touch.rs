//! What the player's hands do to one note: its gliding pitch, and its smoothed controllers.

use segue_dsp::modulation::Smoother;

use super::controls::Parts;
use super::matrix::Signals;
use super::{Expression, Glide, Strike};
use crate::patch::{Main, Source, Values};

#[derive(Clone, Default)]
pub struct Touch {
    /// In semitones.
    pitch: f64,
    target: f64,
    /// A glide that has yet to read its time.
    new_glide: Option<Glide>,
    semitones_per_step: f64,
    /// The fields of [`Expression`] in order, then the velocity.
    smoothers: [Smoother; 8],
    is_moving: bool,
}

impl Touch {
    pub fn start(&mut self, strike: Strike) {
        *self = Self { pitch: strike.pitch, ..Self::default() };
        self.restrike(strike, true);
    }

    pub fn restrike(&mut self, strike: Strike, takes_velocity: bool) {
        (self.target, self.new_glide) = (strike.pitch, Some(strike.glide));
        self.express(strike.expression);
        if takes_velocity {
            let [.., velocity] = &mut self.smoothers;
            velocity.set(strike.velocity);
        }
    }

    pub fn express(&mut self, expression: Expression) {
        let Expression { semitones, bend, gain, pan, wheel, pressure, slide } = expression;
        for (smoother, target) in
            self.smoothers.iter_mut().zip([semitones, bend, gain, pan, wheel, pressure, slide])
        {
            smoother.set(target);
        }
        self.is_moving = true;
    }

    /// Moves on by a step, and returns the parts that this concerns.
    #[inline]
    pub fn advance(&mut self, values: &Values, retain: f32, steps_per_second: f64) -> Parts {
        if !self.is_moving {
            return Parts::NONE;
        }
        if let Some(glide) = self.new_glide.take() {
            self.pitch = glide.from.unwrap_or(self.pitch);
            let steps = f64::from(glide.seconds.unwrap_or(values[Main::Glide])) * steps_per_second;
            self.semitones_per_step = (self.target - self.pitch).abs() / steps.max(1.0);
        }
        let distance = self.target - self.pitch;
        self.pitch = match distance.abs() > self.semitones_per_step {
            true => self.pitch + self.semitones_per_step.copysign(distance),
            false => self.target,
        };
        self.is_moving = self.pitch != self.target;
        for smoother in &mut self.smoothers {
            smoother.next(retain);
            self.is_moving |= smoother.is_moving();
        }
        Parts::PITCH
    }

    /// In semitones, with bend, transposition and tuning.
    pub fn pitch(&self, values: &Values) -> f64 {
        let [semitones, bend, ..] = self.values();
        let shifts = [
            semitones,
            bend * values[Main::BendRange],
            values[Main::Transpose],
            values.fraction(Main::Tune),
        ];
        self.pitch + shifts.into_iter().map(f64::from).sum::<f64>()
    }

    /// The note as it glides, without bend or transposition.
    pub fn key(&self) -> f32 {
        self.pitch as f32
    }

    pub fn gain(&self, values: &Values) -> f32 {
        let [_, _, gain, .., velocity] = self.values();
        gain * (1.0 - values.fraction(Main::Velocity) * (1.0 - velocity * velocity))
    }

    pub fn pan(&self, values: &Values) -> f32 {
        let [_, _, _, pan, ..] = self.values();
        pan + values.fraction(Main::Pan)
    }

    pub fn write_signals(&self, signals: &mut Signals) {
        let [.., wheel, pressure, slide, velocity] = self.values();
        signals[Source::Wheel.index()] = wheel;
        signals[Source::Pressure.index()] = pressure;
        signals[Source::Slide.index()] = slide;
        signals[Source::Velocity.index()] = velocity;
        signals[Source::Key.index()] = self.key() / 60.0 - 1.0;
    }

    fn values(&self) -> [f32; 8] {
        self.smoothers.map(|smoother| smoother.value())
    }
}
