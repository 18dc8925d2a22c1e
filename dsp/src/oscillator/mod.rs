//! Oscillators that feed polynomial pieces through a state-space low-pass, and so do not alias.

mod cycle;
mod drawing;
pub mod fit;
mod shape;

pub use cycle::{Cycle, CycleWindow};
pub use drawing::{Drawing, Segment, ShapeError};
pub use shape::{Shape, Stock};
