//! Everything that makes a sound what it is: parameter values, drawn waves and the tuning.

mod options;
mod param;
mod spec;
mod table;

mod encoding;
mod format;
pub(crate) mod text;
mod tuning;

use segue_dsp::oscillator::Drawing;

pub use options::{Division, Source};
pub use param::{Param, Values};
pub use spec::{Curve, Kind, Spec, Unit};
pub use table::{Arp, Effect, Env, Filter, Lfo, Macro, Main, Mod, Osc};

pub use format::{FORMAT, FormatError, MAX_JSON_BYTES, shape_from_json, shape_to_json};
pub use text::{UnknownParam, ValueError};
pub use tuning::{KeyPitches, Keymap, MAX_SCALA_BYTES, MAX_SCALE_SIZE, ScalaError, Scale, Tuning};

/// A whole sound, as a preset file or a host's project holds it.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    pub name: String,
    pub category: String,
    /// What the sound is for, and how to play it.
    pub description: String,
    /// Empty where a macro has no name.
    pub macro_names: [String; Macro::COUNT],
    pub values: Values,
    /// By [`WaveSlot::index`].
    pub waves: [Drawing; WaveSlot::COUNT],
    pub tuning: Tuning,
}

/// The Init patch.
impl Default for Patch {
    fn default() -> Self {
        Self {
            name: "Init".into(),
            category: String::new(),
            description: String::new(),
            macro_names: Default::default(),
            values: Values::default(),
            waves: Default::default(),
            tuning: Tuning::default(),
        }
    }
}

/// A place for a drawn wave. Oscillators and LFOs count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WaveSlot {
    OscA(usize),
    OscB(usize),
    Lfo(usize),
}

impl WaveSlot {
    pub const COUNT: usize = 2 * Osc::COUNT + Lfo::COUNT;

    /// Every slot, in the order of [`Self::index`].
    pub fn all() -> impl Iterator<Item = Self> {
        let oscillators = (0..Osc::COUNT).flat_map(|n| [Self::OscA(n), Self::OscB(n)]);
        oscillators.chain((0..Lfo::COUNT).map(Self::Lfo))
    }

    pub const fn index(self) -> usize {
        match self {
            Self::OscA(n) => 2 * n,
            Self::OscB(n) => 2 * n + 1,
            Self::Lfo(n) => 2 * Osc::COUNT + n,
        }
    }
}
