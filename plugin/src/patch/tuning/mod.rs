//! Which pitch each key plays: Scala's scales and keyboard maps.

mod keymap;
mod lines;
mod scale;

pub use keymap::Keymap;
pub use lines::ScalaError;
pub use scale::Scale;

/// The most notes in a scale, and the most keys in a map's pattern.
pub const MAX_SCALE_SIZE: usize = 16_384;
/// The largest `.scl` or `.kbm` file.
pub const MAX_SCALA_BYTES: usize = 4 << 20;

/// For each MIDI key, its pitch in semitones, where 69 is 440 Hz. An unmapped key is silent.
pub type KeyPitches = [Option<f64>; 128];

/// A scale and a keyboard map. Any scale goes with any map.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tuning {
    /// Without one, 12-tone equal temperament.
    pub scale: Option<Scale>,
    /// Without one, successive keys play successive degrees, from middle C at its usual pitch.
    pub keymap: Option<Keymap>,
}

impl Tuning {
    pub fn name(&self) -> &str {
        match (&self.scale, &self.keymap) {
            (Some(scale), _) => scale.name(),
            (None, Some(_)) => "12-TET, remapped",
            (None, None) => "12-TET",
        }
    }

    pub fn pitches(&self) -> KeyPitches {
        /// From 0.03 Hz to 850 kHz. A scale of wide steps sends the outer keys far beyond.
        const PLAYABLE: std::ops::RangeInclusive<f64> = -100.0..=200.0;
        let (equal, linear) = (Scale::equal_temperament(), Keymap::linear());
        let scale = self.scale.as_ref().unwrap_or(&equal);
        let keymap = self.keymap.as_ref().unwrap_or(&linear);
        std::array::from_fn(|key| {
            keymap.pitch(key as i64, scale).filter(|pitch| PLAYABLE.contains(pitch))
        })
    }
}
