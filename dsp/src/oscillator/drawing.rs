//! A wave as it is drawn and saved: one cycle of cubic Bézier pieces.

/// One cubic piece. It begins where the piece before it ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    /// Where in the cycle, from 0 to 1, the piece ends.
    pub end: f64,
    /// The Bézier ordinates, evenly spaced over the piece's own width.
    pub bezier: [f64; 4],
}

impl Segment {
    /// A straight piece.
    pub fn line(end: f64, from: f64, to: f64) -> Self {
        let third = (to - from) / 3.0;
        Self { end, bezier: [from, from + third, to - third, to] }
    }

    /// The value at a fraction `t` of the piece's width.
    pub fn value(&self, t: f64) -> f64 {
        let [a, b, c, d] = self.bezier;
        let r = 1.0 - t;
        r * r * (a * r + 3.0 * b * t) + t * t * (3.0 * c * r + d * t)
    }
}

/// Why pieces do not make a wave. Pieces are numbered from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages are the documentation")]
pub enum ShapeError {
    #[error("a shape needs at least one piece")]
    Empty,
    #[error("piece {} is one too many: the shape has {count}, and the limit is {}",
        Drawing::MAX_PIECES + 1, Drawing::MAX_PIECES)]
    TooManyPieces { count: usize },
    #[error("piece {piece} holds a number that is not finite")]
    NotFinite { piece: usize },
    #[error("piece {piece} ends at {end}, but must end after {start} and no later than 1")]
    OutOfOrder { piece: usize, start: f64, end: f64 },
    #[error("piece {piece} is the last and must end at 1, not at {end}")]
    Unfinished { piece: usize, end: f64 },
    #[error("piece {piece} has an ordinate beyond ±{}", Drawing::MAX_ORDINATE)]
    TooTall { piece: usize },
    #[error("piece {piece} has degree {degree}, and the limit is {}", super::Shape::MAX_DEGREE)]
    DegreeTooHigh { piece: usize, degree: usize },
}

/// One valid cycle of cubic pieces. They need not meet: a gap is a jump.
///
/// ```
/// use segue_dsp::oscillator::{Drawing, Segment};
/// let ramp = Drawing::new(vec![Segment::line(1.0, 0.0, 1.0)])?;
/// assert!((ramp.value(0.25) - 0.25).abs() < 1e-12);
/// # Ok::<(), segue_dsp::oscillator::ShapeError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Drawing(pub(super) Vec<Segment>);

impl Drawing {
    /// The most pieces in a cycle.
    pub const MAX_PIECES: usize = 1024;
    /// The largest ordinate. A wave within ±1 can need control points well outside that.
    pub const MAX_ORDINATE: f64 = 16.0;

    /// Checks the pieces.
    pub fn new(segments: Vec<Segment>) -> Result<Self, ShapeError> {
        check_pieces(segments.iter().map(|segment| (segment.end, &segment.bezier[..])))?;
        let too_tall =
            |segment: &Segment| segment.bezier.iter().any(|y| y.abs() > Self::MAX_ORDINATE);
        match segments.iter().position(too_tall) {
            Some(index) => Err(ShapeError::TooTall { piece: index + 1 }),
            None => Ok(Self(segments)),
        }
    }

    /// The pieces, in order.
    pub fn segments(&self) -> &[Segment] {
        &self.0
    }

    /// The value at `x`, from 0 to 1.
    pub fn value(&self, x: f64) -> f64 {
        let index = self.0.partition_point(|segment| segment.end <= x).min(self.0.len() - 1);
        let start = index.checked_sub(1).map_or(0.0, |before| self.0[before].end);
        self.0[index].value((x - start) / (self.0[index].end - start))
    }
}

/// A saw.
impl Default for Drawing {
    fn default() -> Self {
        super::Stock::Saw.drawing()
    }
}

/// Checks each piece's end and numbers, and that together they fill one cycle.
pub(super) fn check_pieces<'a>(
    pieces: impl ExactSizeIterator<Item = (f64, &'a [f64])>,
) -> Result<(), ShapeError> {
    let count = pieces.len();
    if count > Drawing::MAX_PIECES {
        return Err(ShapeError::TooManyPieces { count });
    }
    let mut start = 0.0;
    for (piece, (end, numbers)) in (1..).zip(pieces) {
        if !end.is_finite() || numbers.iter().any(|number| !number.is_finite()) {
            return Err(ShapeError::NotFinite { piece });
        }
        if end <= start || end > 1.0 {
            return Err(ShapeError::OutOfOrder { piece, start, end });
        }
        start = end;
    }
    match count {
        0 => Err(ShapeError::Empty),
        _ if start < 1.0 => Err(ShapeError::Unfinished { piece: count, end: start }),
        _ => Ok(()),
    }
}
