//! Doubles and halves the sample rate of a stereo signal, with an elliptic half-band low-pass.
//!
//! Such a filter is the mean of two chains of all-pass sections, H(z) = (A₀(z²) + z⁻¹A₁(z²)) / 2, and
//! each chain runs at the lower rate. It has minimum phase: an impulse answers on its own sample.

use std::array::from_fn;
use std::f64::consts::PI;

/// A left and a right sample.
pub type Frame = [f32; 2];
/// Both channels of A₀, then both of A₁: one vector.
type Lanes = [f32; 4];

/// A filter of order 4 · `SECTIONS` + 1, for one direction.
#[derive(Clone)]
pub struct HalfBand<const SECTIONS: usize> {
    coefficients: [Lanes; SECTIONS],
    states: [Lanes; SECTIONS],
}

impl<const SECTIONS: usize> HalfBand<SECTIONS> {
    /// `pass_edge` is in cycles per sample at the higher rate, below 1/4. The stop band starts as far
    /// above 1/4.
    pub fn new(pass_edge: f64) -> Self {
        let coefficient = |index| all_pass_coefficient(index, 4 * SECTIONS + 1, pass_edge) as f32;
        Self {
            coefficients: from_fn(|section| from_fn(|lane| coefficient(2 * section + lane / 2))),
            states: [[0.0; 4]; SECTIONS],
        }
    }

    pub fn map_states(&mut self, function: impl Fn(f32) -> f32) {
        self.states.as_flattened_mut().iter_mut().for_each(|state| *state = function(*state));
    }

    /// Fills `high` with two frames for each one of `low`.
    pub fn double(&mut self, low: &[Frame], high: &mut [Frame]) {
        let mut filter = self.clone();
        for (&[left, right], pair) in low.iter().zip(high.as_flattened_mut().as_chunks_mut().0) {
            *pair = filter.all_pass([left, right, left, right]);
        }
        self.states = filter.states;
    }

    /// Fills `low` with one frame for each two of `high`.
    pub fn halve(&mut self, high: &[Frame], low: &mut [Frame]) {
        let mut filter = self.clone();
        for (&[[a, b], [c, d]], low) in high.as_chunks().0.iter().zip(low) {
            let lanes = filter.all_pass([c, d, a, b]);
            *low = [0.5 * (lanes[0] + lanes[2]), 0.5 * (lanes[1] + lanes[3])];
        }
        self.states = filter.states;
    }

    /// Each section is (c + z⁻¹) / (1 + c z⁻¹). Callers run it on a copy, which stays in registers.
    #[inline(always)]
    fn all_pass(&mut self, mut x: Lanes) -> Lanes {
        for (c, state) in self.coefficients.iter().zip(&mut self.states) {
            let y: Lanes = from_fn(|lane| c[lane] * x[lane] + state[lane]);
            // This is x − c·y, without the wait for y.
            *state = from_fn(|lane| (1.0 - c[lane] * c[lane]) * x[lane] - c[lane] * state[lane]);
            x = y;
        }
        x
    }
}

/// The poles of an elliptic half-band filter lie at ±i√c. This is the c of one pair, the smallest
/// first, from the theta series of Jacobi's sn.
fn all_pass_coefficient(index: usize, order: usize, pass_edge: f64) -> f64 {
    let modulus = (PI * pass_edge).tan().powi(2);
    let root = (1.0 - modulus * modulus).powf(0.25);
    let e = 0.5 * (1.0 - root) / (1.0 + root);
    let nome = e + 2.0 * e.powi(5) + 15.0 * e.powi(9) + 150.0 * e.powi(13);

    let angle = PI * (index + 1) as f64 / order as f64;
    let (mut theta_1, mut theta_4) = (0.0, 0.0);
    for m in -6..=6 {
        let (sign, m) = ((-1.0_f64).powi(m), f64::from(m));
        theta_1 += sign * nome.powf((m + 0.5).powi(2)) * ((2.0 * m + 1.0) * angle).sin();
        theta_4 += sign * nome.powf(m * m) * (2.0 * m * angle).cos();
    }
    let square = (theta_1 / theta_4).powi(2);
    let damping = ((1.0 - square * modulus) * (1.0 - square / modulus)).sqrt() / (1.0 + square);
    (1.0 - damping) / (1.0 + damping)
}
