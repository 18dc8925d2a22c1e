//! What the numerics refuse, and why.

/// Why a design or a transformation is impossible.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages are the documentation")]
pub enum Error {
    #[error("the order is {0}, but must be from 1 to {max}", max = super::AnalogFilter::MAX_ORDER)]
    Order(usize),
    #[error("the {name} is {value}, but must be finite and above {floor}")]
    TooSmall { name: &'static str, value: f64, floor: f64 },
    #[error("the specification is beyond the precision of f64: lower the order or relax it")]
    Unresolvable,
    #[error("{name} has size {found}, but must have size {expected}")]
    Size { name: &'static str, found: usize, expected: usize },
    #[error("a vector has length {0}, but must have length 1")]
    NotUnit(f64),
    #[error("{0} holds a number that is not finite")]
    NotFinite(&'static str),
    #[error("{0} is singular")]
    Singular(&'static str),
    #[error("the denominator is zero, or of lower degree than the numerator")]
    Improper,
    #[error("the coupled form needs a pair of complex poles, and these are real")]
    RealPoles,
    #[error("two blocks share an eigenvalue, so no change of coordinates can separate them")]
    SharedEigenvalue,
    #[error("an earlier block feeds a later one, so the state matrix is not block triangular")]
    NotTriangular,
    #[error("the blocks feed each other, so they cannot be scaled separately")]
    NotDiagonal,
    #[error("the segment's {name} is {found}, but the tables end at {limit}")]
    BeyondTables { name: &'static str, found: usize, limit: usize },
    #[error("the ends of the pieces must rise from above 0 to exactly 1")]
    NotACycle,
}

/// Passes a finite `value` that is above `floor`.
pub(super) fn above(name: &'static str, value: f64, floor: f64) -> Result<(), Error> {
    let valid = value.is_finite() && value > floor;
    valid.then_some(()).ok_or(Error::TooSmall { name, value, floor })
}

/// Passes a size that is as expected.
pub(super) fn sized(name: &'static str, found: usize, expected: usize) -> Result<(), Error> {
    (found == expected).then_some(()).ok_or(Error::Size { name, found, expected })
}
