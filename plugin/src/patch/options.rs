//! The meaning of the longer lists of options.

use super::{Env, Lfo, Macro};

/// A note length. `d` is dotted and `t` is a triplet.
pub struct Division;

impl Division {
    pub(super) const NAMES: [&str; 21] = [
        "8/1", "4/1", "2/1", "1/1d", "1/1", "1/2d", "1/1t", "1/2", "1/4d", "1/2t", "1/4", "1/8d",
        "1/4t", "1/8", "1/16d", "1/8t", "1/16", "1/16t", "1/32", "1/32t", "1/64",
    ];
    /// In 48ths of a quarter note.
    const TICKS: [u16; 21] =
        [1536, 768, 384, 288, 192, 144, 128, 96, 72, 64, 48, 36, 32, 24, 18, 16, 12, 8, 6, 4, 3];

    /// The length of an option in quarter notes.
    pub fn beats(option: usize) -> f64 {
        Self::TICKS.get(option).map_or(1.0, |&ticks| f64::from(ticks) / 48.0)
    }
}

/// What a slot of the matrix listens to. Numbers count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Env(usize),
    Lfo(usize),
    Macro(usize),
    Velocity,
    /// -1 at key 0, 0 at middle C, 1 at key 120.
    Key,
    /// From -1 to 1, drawn anew for each note.
    Random,
    Wheel,
    Pressure,
    Slide,
}

impl Source {
    pub const COUNT: usize = Self::NAMES.len() - 1;
    pub(super) const NAMES: [&str; 22] = [
        "none", "env1", "env2", "env3", "lfo1", "lfo2", "lfo3", "lfo4", "macro1", "macro2",
        "macro3", "macro4", "macro5", "macro6", "macro7", "macro8", "velocity", "key", "random",
        "wheel", "pressure", "slide",
    ];

    /// Every source, in the order of [`Self::index`].
    pub fn all() -> impl Iterator<Item = Self> {
        let played =
            [Self::Velocity, Self::Key, Self::Random, Self::Wheel, Self::Pressure, Self::Slide];
        (0..Env::COUNT)
            .map(Self::Env)
            .chain((0..Lfo::COUNT).map(Self::Lfo))
            .chain((0..Macro::COUNT).map(Self::Macro))
            .chain(played)
    }

    pub const fn index(self) -> usize {
        const PLAYED: usize = Env::COUNT + Lfo::COUNT + Macro::COUNT;
        match self {
            Self::Env(n) => n,
            Self::Lfo(n) => Env::COUNT + n,
            Self::Macro(n) => Env::COUNT + Lfo::COUNT + n,
            Self::Velocity => PLAYED,
            Self::Key => PLAYED + 1,
            Self::Random => PLAYED + 2,
            Self::Wheel => PLAYED + 3,
            Self::Pressure => PLAYED + 4,
            Self::Slide => PLAYED + 5,
        }
    }

    /// The source that a `modN_source` value stands for.
    pub fn from_value(value: f32) -> Option<Self> {
        Self::all().nth((value as usize).checked_sub(1)?)
    }

    /// The inverse of [`Self::from_value`].
    pub fn as_value(self) -> f32 {
        self.index() as f32 + 1.0
    }
}
