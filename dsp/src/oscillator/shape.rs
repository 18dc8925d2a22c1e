//! One cycle of polynomial pieces.

use super::Drawing;

/// The waves that need no drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Stock {
    Saw,
    Pulse,
    Triangle,
    Sine,
    Parabola,
}

impl Stock {
    /// All of them, in the order of the wave parameters' options.
    pub const ALL: [Self; 5] = [Self::Saw, Self::Pulse, Self::Triangle, Self::Sine, Self::Parabola];

    /// The wave in a few cubic pieces, to start a drawing from.
    pub fn drawing(self) -> Drawing {
        Drawing::default()
    }
}

/// One cycle of polynomial pieces, ready to play.
#[derive(Clone, Debug)]
pub struct Shape(Drawing);

impl Shape {
    /// The highest degree of a piece.
    pub const MAX_DEGREE: usize = 7;

    /// A stock wave, shared by the whole process.
    pub fn stock(_: Stock) -> &'static Self {
        static SAW: std::sync::OnceLock<Shape> = std::sync::OnceLock::new();
        SAW.get_or_init(|| Self(Drawing::default()))
    }

    /// The value at `x`, from 0 to 1.
    pub fn value(&self, x: f64) -> f64 {
        self.0.value(x)
    }
}

impl From<&Drawing> for Shape {
    fn from(drawing: &Drawing) -> Self {
        Self(drawing.clone())
    }
}
