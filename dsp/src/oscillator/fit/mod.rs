//! Fits cubic pieces to a sampled cycle.
//!
//! Jumps are found first, to a fraction of a sample. Then the best places for 1, 2, 3, … pieces
//! are tried until the harmonics match. Pieces meet exactly, except at the jumps.
//! `docs/fitting.md` has the method.

mod cubic;
mod jumps;
mod knots;
mod spectrum;
mod target;

use super::{Drawing, ShapeError};
use knots::Partitions;
use target::Target;

/// The [mismatch](spectrum::Spectrum::mismatch) that will do: −45 dB.
const TOLERANCE: f64 = 0.0056;
/// A wave with no jump has no buzz to hide errors, so past the tolerance it still gets any piece
/// that cuts the mismatch by 4 dB. That keeps a sine pure.
const BARGAIN: f64 = 0.63;
/// No piece is added to better −70 dB.
const PERFECT: f64 = 0.0003;
/// Only noise needs this many.
const MAX_PIECES: usize = 256;
/// Leaves room below [`Drawing::MAX_ORDINATE`] for the control points.
const MAX_SAMPLE: f64 = 4.0;

/// Why samples cannot be fitted. Samples are numbered from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages are the documentation")]
pub enum FitError {
    #[error("a cycle needs at least 2 samples, and this has {count}")]
    TooShort { count: usize },
    #[error("sample {sample} is {value}, but must be a number within ±{MAX_SAMPLE}")]
    OutOfRange { sample: usize, value: f64 },
    #[error("the fitted wave is not valid: {0}")]
    Shape(#[from] ShapeError),
}

/// The fewest cubic pieces that sound like one sampled cycle. Its level and mean are kept.
///
/// Sample n lies at n/length, except that a jump next to the start is moved onto it.
///
/// ```
/// let saw: Vec<f32> = (0..256).map(|n| n as f32 / 128.0 - 1.0).collect();
/// assert_eq!(segue_dsp::oscillator::fit::fit(&saw)?.segments().len(), 1);
/// # Ok::<(), segue_dsp::oscillator::fit::FitError>(())
/// ```
///
/// # Errors
/// If there are fewer than 2 samples, or one is not a number within ±4.
pub fn fit<T: Copy + Into<f64>>(cycle: &[T]) -> Result<Drawing, FitError> {
    fit_samples(&cycle.iter().map(|&sample| sample.into()).collect::<Vec<_>>())
}

fn fit_samples(samples: &[f64]) -> Result<Drawing, FitError> {
    if samples.len() < 2 {
        return Err(FitError::TooShort { count: samples.len() });
    }
    if let Some(index) = samples.iter().position(|x| x.is_nan() || x.abs() > MAX_SAMPLE) {
        return Err(FitError::OutOfRange { sample: index + 1, value: samples[index] });
    }
    let target = Target::new(samples);
    let mut attempts = Partitions::new(&target).map(|knots| {
        let segments = cubic::join(&target, &knots);
        (target.spectrum.mismatch(&segments), segments)
    });
    let (mut mismatch, mut segments) = attempts.next().ok_or(ShapeError::Empty)?;
    let smooth = target.borders.iter().all(|border| border.level.is_some());
    let goal = if smooth { PERFECT } else { TOLERANCE };
    while mismatch > goal && segments.len() < MAX_PIECES {
        match attempts.next() {
            Some(next) if mismatch > TOLERANCE || next.0 < BARGAIN * mismatch => {
                (mismatch, segments) = next;
            }
            _ => break,
        }
    }
    Ok(Drawing::new(segments)?)
}
