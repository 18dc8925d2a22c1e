//! The analogue anti-alias filter, integrated by brute force in `f64`.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use segue_dsp::numerics::nalgebra::DMatrix;
use segue_dsp::numerics::{AnalogFilter, Complex};
use segue_dsp::oscillator::AntiAliasKind;

/// Gauss–Legendre places and weights on [0, 1], by Golub and Welsch's method.
static NODES: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
    let jacobi = DMatrix::from_fn(14, 14, |row, column| {
        let k = row.max(column) as f64;
        if row.abs_diff(column) == 1 { k / (4.0 * k * k - 1.0).sqrt() } else { 0.0 }
    });
    let eigen = jacobi.symmetric_eigen();
    (0..14)
        .map(|n| (0.5 + eigen.eigenvalues[n] / 2.0, eigen.eigenvectors[(0, n)].powi(2)))
        .collect()
});

/// The filter that the manual promises, with time in samples.
pub fn design(kind: AntiAliasKind, rate: f64) -> AnalogFilter {
    let edge = TAU * (20_000.0 / rate).min(0.4535);
    match kind {
        AntiAliasKind::Elliptic => AnalogFilter::elliptic(16, 0.02, 140.0, edge).unwrap(),
        AntiAliasKind::Bessel => AnalogFilter::bessel(4, 0.7 * edge).unwrap(),
    }
}

/// The filter's output at times 1, 2, … `count`, for an input that is smooth between its `edges`.
/// The player has no direct term, so neither has this.
pub fn filtered(
    filter: &AnalogFilter,
    count: usize,
    mut edges: Vec<f64>,
    input: impl Fn(f64) -> f64,
) -> Vec<f64> {
    let modes = filter.modal().modes;
    // Each mode's decay from a time in the sample to its end, as a power series about the middle.
    let series = |pole: Complex<f64>| {
        let next = |term: &mut Complex<f64>, k| Some(std::mem::replace(term, *term * -pole / k));
        (1..22).map(f64::from).scan((pole / 2.0).exp(), next).collect::<Vec<_>>()
    };
    let series: Vec<_> = modes.iter().map(|mode| series(mode.pole)).collect();
    let mut states = vec![Complex::<f64>::ZERO; modes.len()];
    edges.sort_by(f64::total_cmp);
    let (mut edges, mut now) = (edges.into_iter().peekable(), 0.0);
    let sample = |end: f64| {
        let mut moments = [0.0; 21];
        while now < end {
            let until = edges.next_if(|&edge| edge < end).unwrap_or(end).max(now);
            for (place, weight) in NODES.iter() {
                let time = now + (until - now) * place;
                let mut term = input(time) * weight * (until - now);
                for moment in &mut moments {
                    *moment += term;
                    term *= time - end + 0.5;
                }
            }
            now = until;
        }
        for ((state, mode), series) in states.iter_mut().zip(&modes).zip(&series) {
            let fed: Complex<f64> = series.iter().zip(moments).map(|(a, moment)| a * moment).sum();
            *state = *state * series[0] * series[0] + mode.residue * fed;
        }
        states.iter().map(|state| 2.0 * state.re).sum()
    };
    (1..=count).map(|n| n as f64).map(sample).collect()
}
