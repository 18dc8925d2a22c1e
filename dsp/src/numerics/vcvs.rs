//! The VCVS (Sallen-Key) circuit as a state-space system, with any outputs tapped from it.

use nalgebra::{DMatrix, dmatrix};

use super::{Complex64, Continuous, Error};

/// The circuit, whose states are its two capacitors' voltages.
///
/// An output is named by its numerator `[b0, b1, b2]`, and has the transfer function
/// (b₀ω² + b₁ωs + b₂s²) / (ω² + (2 − k)ωs + s²).
///
/// ```
/// use segue_dsp::numerics::Vcvs;
/// let circuit = Vcvs::new(1000.0, 4.0);
/// let system = circuit.system(&[Vcvs::LOW_PASS, circuit.band_pass(), Vcvs::BAND_STOP])?;
/// let at_resonance = system.frequency_response(1000.0)?.map(|gain| gain.norm());
/// assert!(at_resonance.iter().zip([4.0, 1.0, 0.0]).all(|(a, b)| (a - b).abs() < 1e-12));
/// # Ok::<(), segue_dsp::numerics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vcvs {
    /// ω, the natural frequency in radians per unit of time.
    pub omega: f64,
    /// The feedback, 2 − 1/Q.
    pub k: f64,
}

impl Vcvs {
    /// The numerator of the low-pass.
    pub const LOW_PASS: [f64; 3] = [1.0, 0.0, 0.0];
    /// The numerator of the high-pass.
    pub const HIGH_PASS: [f64; 3] = [0.0, 0.0, 1.0];
    /// The numerator of the band-stop.
    pub const BAND_STOP: [f64; 3] = [1.0, 0.0, 1.0];

    /// From the natural frequency and Q.
    pub fn new(omega: f64, q: f64) -> Self {
        Self { omega, k: 2.0 - 1.0 / q }
    }

    /// The numerator of the band-pass with a peak of 1.
    pub fn band_pass(&self) -> [f64; 3] {
        [0.0, 2.0 - self.k, 0.0]
    }

    /// The numerator that goes from low-pass at `p` = 0 to high-pass at 1. Half-way it is half
    /// the input, with the band about ω multiplied by `band_gain`.
    pub fn morph(&self, p: f64, band_gain: f64) -> [f64; 3] {
        [1.0 - p, 2.0 * p * (1.0 - p) * (2.0 - self.k) * band_gain, p]
    }

    /// One output's response at a frequency in the unit of ω. It does not allocate.
    pub fn response(&self, [b0, b1, b2]: [f64; 3], frequency: f64) -> Complex64 {
        let s = Complex64::new(0.0, frequency / self.omega);
        (b0 + s * (b1 + s * b2)) / (1.0 + s * (2.0 - self.k + s))
    }

    /// The circuit with one output for each numerator.
    ///
    /// # Errors
    /// If a number is not finite.
    pub fn system(&self, numerators: &[[f64; 3]]) -> Result<Continuous, Error> {
        let Self { omega, k } = *self;
        let c = DMatrix::from_fn(numerators.len(), 2, |output, capacitor| {
            let [b0, b1, b2] = numerators[output];
            let first = b1 - (2.0 - k) * b2;
            [first, b0 - b2 + k * first][capacitor]
        });
        let d = DMatrix::from_fn(numerators.len(), 1, |output, _| numerators[output][2]);
        Continuous::new(dmatrix![-2.0, -2.0 * k - 1.0; 1.0, k] * omega, dmatrix![omega; 0.0], c, d)
    }
}
