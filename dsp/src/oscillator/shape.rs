//! One cycle of polynomial pieces, with what the player needs to know about it in advance.

use std::sync::atomic::{AtomicU64, Ordering};

use super::drawing::check_pieces;
use super::legendre::{FOR_PIECES, add_moments, from_moments, nodes_over, project};
use super::{Drawing, ShapeError};

/// Enough moments to integrate against the window of the highest degree.
pub(super) type Moments = [f64; 9];

/// A polynomial in s, which runs from -1 at `start` to 1 at `end`.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub start: f64,
    pub end: f64,
    /// The growth of s over a whole cycle.
    pub rate: f64,
    pub coefficients: [f32; Shape::MAX_DEGREE + 1],
    pub degree: usize,
}

impl Piece {
    fn new(start: f64, end: f64, ascending: &[f64]) -> Self {
        // Rounding leaves a trace of a curve in a straight Bézier piece, and straight is cheaper.
        let degree = ascending.iter().rposition(|c| c.abs() > 1e-9).unwrap_or(0);
        let mut coefficients = [0.0; Shape::MAX_DEGREE + 1];
        for (narrow, &wide) in coefficients.iter_mut().zip(ascending).take(degree + 1) {
            *narrow = wide as f32;
        }
        Self { start, end, rate: (2.0 / (end - start)).min(1e15), coefficients, degree }
    }

    /// If it is straight, its value at `x`, and its slope per cycle.
    #[inline(always)]
    pub fn line(&self, x: f64) -> (f64, f64) {
        let [middle, half_rise] = [0, 1].map(|power| f64::from(self.coefficients[power]));
        let slope = half_rise * self.rate;
        (middle - half_rise + slope * (x - self.start), slope)
    }

    pub fn value(&self, x: f64) -> f64 {
        let s = ((x - self.start) * self.rate - 1.0).clamp(-1.0, 1.0);
        self.coefficients[..=self.degree].iter().rev().fold(0.0, |sum, &c| sum * s + f64::from(c))
    }
}

/// The index of the piece that holds `x`.
#[inline]
pub(super) fn locate(pieces: &[Piece], x: f64) -> usize {
    pieces[..pieces.len() - 1].partition_point(|piece| piece.end <= x)
}

/// One cycle of polynomial pieces, ready to play.
///
/// ```
/// use segue_dsp::oscillator::Shape;
/// // A ramp from -1 to 1, then an arch.
/// let shape = Shape::new(&[(0.5, &[0.0, 1.0]), (1.0, &[1.0, 0.0, -1.0])])?;
/// assert_eq!([shape.value(0.125), shape.value(0.75)], [-0.5, 1.0]);
/// # Ok::<(), segue_dsp::oscillator::ShapeError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shape {
    /// Lets a player tell that what it has cached is for another shape. Never 0.
    pub(super) id: u64,
    /// Likenesses in 2, 4, 8… pieces, and last the shape itself.
    pub(super) levels: Vec<Vec<Piece>>,
    /// The steepest slope, per cycle, were the wave as loud as the saw. Infinite if any piece is curved.
    pub(super) steepest: f64,
    /// Whether no piece is of a higher degree than 3.
    pub(super) is_cubic: bool,
    /// The pieces' widths, the least first.
    widths: Vec<f64>,
    /// The moments from 0 to each piece's start.
    moments_before: Vec<Moments>,
    moments_to_half: Moments,
    moments_to_end: Moments,
}

impl Shape {
    /// The highest degree of a piece. Windows and ring modulation multiply it further.
    pub const MAX_DEGREE: usize = 7;

    /// From each piece's end, rising to 1, and its ascending coefficients in a variable that runs
    /// from -1 to 1 over the piece.
    pub fn new(pieces: &[(f64, &[f64])]) -> Result<Self, ShapeError> {
        check_pieces(pieces.iter().copied())?;
        for (piece, (_, coefficients)) in (1..).zip(pieces) {
            if coefficients.len() > Self::MAX_DEGREE + 1 {
                return Err(ShapeError::DegreeTooHigh { piece, degree: coefficients.len() - 1 });
            }
            if coefficients.iter().any(|c| c.abs() > Drawing::MAX_ORDINATE) {
                return Err(ShapeError::TooTall { piece });
            }
        }
        Ok(Self::from_valid(pieces.iter().copied()))
    }

    pub(super) fn from_valid(pieces: impl Iterator<Item = (f64, impl AsRef<[f64]>)>) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let mut start = 0.0;
        let exact: Vec<_> = pieces
            .map(|(end, c)| Piece::new(std::mem::replace(&mut start, end), end, c.as_ref()))
            .collect();

        let mut moments = Moments::default();
        let mut moments_before = Vec::with_capacity(exact.len());
        for piece in &exact {
            moments_before.push(moments);
            moments = with_piece(moments, piece, piece.end);
        }
        let steepest = steepest(&exact, moments[0]);

        let counts = (1..).map(|power| 1 << power).take_while(|count| 2 * count < exact.len());
        // A handful of pieces is cheap enough as it is.
        let counts = counts.filter(|_| exact.len() > 4);
        let mut levels: Vec<_> = counts.map(|count| likeness(&exact, count)).collect();
        let is_cubic = exact.iter().all(|piece| piece.degree <= 3);
        let mut widths: Vec<_> = exact.iter().map(|piece| piece.end - piece.start).collect();
        widths.sort_by(f64::total_cmp);
        let half = locate(&exact, 0.5);
        let moments_to_half = with_piece(moments_before[half], &exact[half], 0.5);
        levels.push(exact);
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        Self {
            id,
            levels,
            steepest,
            is_cubic,
            widths,
            moments_before,
            moments_to_half,
            moments_to_end: moments,
        }
    }

    /// What an oscillator plays at this morph, from `a` at 0 to `b` at 1.
    ///
    /// ```
    /// use segue_dsp::oscillator::{Shape, Stock};
    /// let blend = Shape::morphed(Shape::stock(Stock::Saw), Shape::stock(Stock::Pulse), 0.25);
    /// assert!((blend.value(0.25) - (0.75 * -0.5 + 0.25)).abs() < 1e-6);
    /// ```
    pub fn morphed(a: &Self, b: &Self, amount: f64) -> Self {
        let amount = crate::within(amount, 0.0, 1.0);
        let mut ends: Vec<_> = a.pieces().iter().chain(b.pieces()).map(|piece| piece.end).collect();
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        let mut last_end = 0.0;
        Self::from_valid(ends.into_iter().map(|end| {
            let start = std::mem::replace(&mut last_end, end);
            let [a, b] = [a, b].map(|shape| &shape.pieces()[locate(shape.pieces(), start)]);
            let blend = |x: f64| a.value(x) * (1.0 - amount) + b.value(x) * amount;
            (
                end,
                project::<{ Self::MAX_DEGREE + 1 }>(|s| {
                    blend(start + (end - start) * (s + 1.0) / 2.0)
                }),
            )
        }))
    }

    /// The value at `x`, from 0 to 1.
    pub fn value(&self, x: f64) -> f64 {
        let pieces = self.pieces();
        pieces[locate(pieces, x)].value(x)
    }

    #[inline]
    pub(super) fn pieces(&self) -> &[Piece] {
        &self.levels[self.levels.len() - 1]
    }

    /// The share of the pieces that are narrower than this part of the cycle.
    pub(super) fn share_narrower_than(&self, width: f64) -> f32 {
        self.widths.partition_point(|&own| own < width) as f32 / self.widths.len() as f32
    }

    /// The integrals of the shape times 1, x, x²… from 0 to `x`.
    pub(super) fn moments_to(&self, x: f64) -> Moments {
        match x {
            0.0 => Moments::default(),
            0.5 => self.moments_to_half,
            1.0 => self.moments_to_end,
            _ => {
                let index = locate(self.pieces(), x);
                with_piece(self.moments_before[index], &self.pieces()[index], x)
            }
        }
    }
}

fn steepest(pieces: &[Piece], mean: f64) -> f64 {
    if pieces.iter().any(|piece| piece.degree > 1) {
        return f64::INFINITY;
    }
    let (mut slope, mut power_against_saw) = (0.0_f64, 0.0);
    for piece in pieces {
        let [middle, half_rise] = [0, 1].map(|power| f64::from(piece.coefficients[power]));
        slope = slope.max(half_rise.abs() * piece.rate);
        power_against_saw +=
            (piece.end - piece.start) * (3.0 * (middle - mean).powi(2) + half_rise.powi(2));
    }
    slope / power_against_saw.sqrt().max(f64::MIN_POSITIVE)
}

fn with_piece(mut moments: Moments, piece: &Piece, until: f64) -> Moments {
    for (x, weight) in nodes_over(&FOR_PIECES, piece.start, until) {
        add_moments(&mut moments, x, weight * piece.value(x));
    }
    moments
}

/// `count` equal pieces of degree 7, each with the same first eight moments as the part it stands for.
/// They differ from the shape only in harmonics that turn more than once or so within a piece.
fn likeness(exact: &[Piece], count: usize) -> Vec<Piece> {
    let scale = 2.0 * count as f64;
    let part = |index: usize| {
        let [start, end] = [index, index + 1].map(|edge| edge as f64 / count as f64);
        let mut moments = [0.0; Shape::MAX_DEGREE + 1];
        for piece in exact[locate(exact, start)..].iter().take_while(|piece| piece.start < end) {
            for (x, weight) in nodes_over(&FOR_PIECES, piece.start.max(start), piece.end.min(end)) {
                add_moments(
                    &mut moments,
                    (x - start) * scale - 1.0,
                    weight * scale * piece.value(x),
                );
            }
        }
        Piece::new(start, end, &from_moments(moments))
    };
    (0..count).map(part).collect()
}

impl From<&Drawing> for Shape {
    fn from(drawing: &Drawing) -> Self {
        Self::from_valid(drawing.segments().iter().map(|segment| {
            let [a, b, c, d] = segment.bezier.map(|ordinate| ordinate / 8.0);
            let ascending = [
                a + 3.0 * (b + c) + d,
                3.0 * (d + c - b - a),
                3.0 * (a - b - c + d),
                d - a + 3.0 * (b - c),
            ];
            (segment.end, ascending)
        }))
    }
}
