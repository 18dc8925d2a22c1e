//! The saved form of a patch, which preset files and hosts' projects share.

mod json;
mod read;
mod shape;
mod write;

use segue_dsp::oscillator::{Drawing, ShapeError};

use super::{Macro, ScalaError, UnknownParam, ValueError, WaveSlot};
pub use shape::{shape_from_json, shape_to_json};

/// The format that is written, and the latest that is read.
pub const FORMAT: u32 = 1;
/// The largest preset or shape. Ten waves of the most pieces take about 1.3 MB.
pub const MAX_JSON_BYTES: usize = 16 << 20;
/// The most JSON values in a file. Ten waves of the most pieces are 72,000.
const MAX_VALUES: usize = 250_000;
/// The most characters in a name, a category or a description.
const MAX_LABEL_CHARS: usize = 2000;

/// Why JSON is not a preset or a shape.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FormatError {
    #[error("it is empty")]
    Empty,
    #[error("it is larger than the limit of {} MiB", MAX_JSON_BYTES >> 20)]
    TooLarge,
    #[error("it is nested deeper than the limit of 127 levels")]
    TooDeep,
    #[error(
        "it holds more than the limit of {MAX_VALUES} values (a shape may have {} pieces)",
        Drawing::MAX_PIECES
    )]
    TooManyValues,
    #[error("it is not valid JSON: {0}")]
    Syntax(String),
    #[error("it is not a Segue preset: it has no \"format\": {FORMAT}")]
    NotAPreset,
    #[error("it is in format {0}, and this version of Segue reads format {FORMAT}: update Segue")]
    LaterFormat(f64),
    #[error("expected {expected}, found {found}")]
    Expected { expected: &'static str, found: String },
    #[error("{0:?} is missing")]
    Missing(&'static str),
    #[error("{0:?} is given twice")]
    Repeated(String),
    #[error("{key:?} is unknown; the nearest is {nearest:?}")]
    UnknownKey { key: String, nearest: String },
    #[error("it is longer than the limit of {MAX_LABEL_CHARS} characters")]
    LabelTooLong,
    #[error("there are {0} names, and only {count} macros", count = Macro::COUNT)]
    TooManyMacros(usize),
    #[error(transparent)]
    UnknownParam(#[from] UnknownParam),
    #[error(transparent)]
    Value(#[from] ValueError),
    #[error(transparent)]
    Shape(#[from] ShapeError),
    #[error(transparent)]
    Scala(#[from] ScalaError),
    #[error("{place}: {cause}")]
    Within { place: String, cause: Box<FormatError> },
}

impl FormatError {
    fn within(self, place: &str) -> Self {
        Self::Within { place: place.into(), cause: Box::new(self) }
    }
}

impl WaveSlot {
    /// Its key in a preset's `waves`.
    fn key(self) -> String {
        match self {
            Self::OscA(n) => format!("osc{}_a", n + 1),
            Self::OscB(n) => format!("osc{}_b", n + 1),
            Self::Lfo(n) => format!("lfo{}", n + 1),
        }
    }
}
