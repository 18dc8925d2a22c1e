//! The waves that need no drawing.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use super::legendre::project;
use super::{Drawing, Segment, Shape};

/// The waves that need no drawing. Each swings from -1 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stock {
    /// 2x - 1.
    Saw,
    /// High, then low.
    Pulse,
    /// Rises for the first half, so that width turns it into a saw.
    Triangle,
    /// sin 2πx within 1e-7, in four pieces of degree 7.
    Sine,
    /// One arch, with all harmonics, falling as their square.
    Parabola,
}

impl Stock {
    /// All of them, in the order of the wave parameters' options.
    pub const ALL: [Self; 5] = [Self::Saw, Self::Pulse, Self::Triangle, Self::Sine, Self::Parabola];

    /// The wave in a few cubic pieces, to start a drawing from. Only the sine is not exact.
    pub fn drawing(self) -> Drawing {
        let line = Segment::line;
        Drawing(match self {
            Self::Saw => vec![line(1.0, -1.0, 1.0)],
            Self::Pulse => vec![line(0.5, 1.0, 1.0), line(1.0, -1.0, -1.0)],
            Self::Triangle => vec![line(0.5, -1.0, 1.0), line(1.0, 1.0, -1.0)],
            Self::Parabola => {
                vec![Segment { end: 1.0, bezier: [-1.0, 5.0 / 3.0, 5.0 / 3.0, -1.0] }]
            }
            Self::Sine => {
                // Flat at the peak, and through sin 45° in the middle.
                let shoulder = (8.0 * 0.5_f64.sqrt() - 4.0) / 3.0;
                let (rise, fall) = ([0.0, shoulder, 1.0, 1.0], [1.0, 1.0, shoulder, 0.0]);
                let quarters = [rise, fall, rise.map(|y| -y), fall.map(|y| -y)];
                (1..)
                    .zip(quarters)
                    .map(|(n, bezier)| Segment { end: f64::from(n) / 4.0, bezier })
                    .collect()
            }
        })
    }

    fn build(self) -> Shape {
        if self != Self::Sine {
            return Shape::from(&self.drawing());
        }
        let quarter = |end: f64| (end, project::<8>(|s| (TAU * (end + (s - 1.0) / 8.0)).sin()));
        Shape::from_valid([0.25, 0.5, 0.75, 1.0].into_iter().map(quarter))
    }
}

impl Shape {
    /// A stock wave, shared by the whole process. The first call allocates them all.
    pub fn stock(stock: Stock) -> &'static Self {
        static SHAPES: LazyLock<[Shape; 5]> = LazyLock::new(|| Stock::ALL.map(Stock::build));
        &SHAPES[stock as usize]
    }
}
