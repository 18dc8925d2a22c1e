//! The signal processing of the Segue synthesiser. No files, threads or plugin framework.

#![warn(missing_docs)]

pub mod effects;
pub mod numerics;

pub mod oscillator;

/// Samples in one step of the control grid. Oscillators render a step at a time.
pub const STEP: usize = 32;
