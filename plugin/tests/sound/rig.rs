//! An engine to play by hand.

use segue::engine::{Engine, Event};
use segue::patch::{Param, Patch};
use segue_dsp::oscillator::{Drawing, Segment};

pub const RATE: f64 = 48_000.0;

pub fn param(id: &str) -> Param {
    Param::from_id(id).expect(id)
}

fn settings(text: &str) -> impl Iterator<Item = (Param, f32)> {
    text.split_whitespace().map(|setting| {
        let (id, value) = setting.split_once('=').expect(setting);
        (param(id), param(id).spec().parse(value).expect(setting))
    })
}

/// Init, changed by settings such as "osc1_wave=sine filter_on=off".
pub fn patch(text: &str) -> Patch {
    let mut patch = Patch::default();
    settings(text).for_each(|(param, value)| patch.values.set(param, value));
    patch
}

pub fn note_hz(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

/// Equal pieces that do not meet.
pub fn scribble(pieces: u16, random: &mut fastrand::Rng) -> Drawing {
    let segment = |piece: u16| Segment {
        end: f64::from(piece) / f64::from(pieces),
        bezier: std::array::from_fn(|_| 2.0 * random.f64() - 1.0),
    };
    Drawing::new((1..=pieces).map(segment).collect()).unwrap()
}

pub struct Rig {
    pub engine: Engine,
    rate: f64,
}

impl Rig {
    pub fn new(settings: &str) -> Self {
        Self::at(RATE, &patch(settings))
    }

    pub fn at(rate: f64, patch: &Patch) -> Self {
        Self { engine: Engine::new(rate, patch), rate }
    }

    pub fn midi(&mut self, message: [u8; 3]) -> &mut Self {
        self.engine.handle(Event::Midi(message));
        self
    }

    pub fn on(&mut self, key: u8) -> &mut Self {
        self.midi([0x90, key, 127])
    }

    pub fn off(&mut self, key: u8) -> &mut Self {
        self.midi([0x80, key, 0])
    }

    pub fn set(&mut self, text: &str) -> &mut Self {
        settings(text).for_each(|(param, value)| self.engine.set(param, value));
        self
    }

    pub fn frames(&mut self, frames: usize) -> [Vec<f32>; 2] {
        let [mut left, mut right] = [vec![0.0; frames], vec![0.0; frames]];
        self.engine.render(&mut left, &mut right);
        [left, right]
    }

    /// The left channel of the next seconds.
    pub fn play(&mut self, seconds: f64) -> Vec<f32> {
        let [left, _] = self.frames((seconds * self.rate).round() as usize);
        left
    }

    pub fn wait(&mut self, seconds: f64) -> &mut Self {
        self.play(seconds);
        self
    }
}
