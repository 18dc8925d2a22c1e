//! The numerics against formulas, brute force and figures from SciPy.
//! Run with `--nocapture` to see the measured figures.

mod analysis;
mod design;
mod experiment;
mod feeding;
mod fit;
mod generators;
mod householder;
mod precision;
mod scipy;
mod systems;

fn db(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

/// The norm of the difference against the norm of what was expected.
fn error_db(found: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(found.len(), expected.len());
    let error = found.iter().zip(expected).map(|(a, b)| a - b).fold(0.0, f64::hypot);
    db(error / expected.iter().copied().fold(0.0, f64::hypot))
}
