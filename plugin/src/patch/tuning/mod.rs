//! Which pitch each key plays.

/// For each MIDI key, its pitch in semitones, where 69 is 440 Hz. An unmapped key is silent.
pub type KeyPitches = [Option<f64>; 128];

/// A scale and a keyboard map. The default is 12-tone equal temperament.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tuning {}

impl Tuning {
    pub fn name(&self) -> &str {
        "12-TET"
    }

    pub fn pitches(&self) -> KeyPitches {
        std::array::from_fn(|key| Some(key as f64))
    }
}
