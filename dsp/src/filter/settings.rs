//! The filter at rest, and its frequency response.

use std::f64::consts::{PI, SQRT_2};

use nalgebra::Complex;

use crate::numerics::Vcvs;

/// The highest cutoff, in cycles a sample.
pub(super) const TOP_CUTOFF: f64 = 0.499;
/// 1/Q of the second stage. It is fixed, so that the steep slope does not square the resonance.
pub(super) const SECOND_DAMPING: f64 = SQRT_2;

/// One position of the filter's controls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FilterSettings {
    /// From low-pass at 0, through band-pass or notch at 0.5, to high-pass at 1.
    pub morph: f64,
    /// The band's linear gain against the rest, in the middle of the morph.
    pub band_gain: f64,
    /// It is held just below half the sample rate.
    pub cutoff_hz: f64,
    /// From 0.5 up.
    pub q: f64,
    /// Lowers the output so that the band's gain is at most 1.
    pub keep_level: bool,
    /// Adds a second stage, which always keeps its level, for 24 dB an octave.
    pub steep: bool,
}

impl FilterSettings {
    /// The transfer function at a frequency below half the sample rate.
    ///
    /// ```
    /// use segue_dsp::filter::FilterSettings;
    /// let low_pass = FilterSettings {
    ///     morph: 0.0, band_gain: 1.0, cutoff_hz: 1000.0, q: 4.0, keep_level: true, steep: false,
    /// };
    /// assert!((low_pass.response(1000.0, 48_000.0).norm() - 4.0).abs() < 1e-9);
    /// ```
    pub fn response(&self, hz: f64, sample_rate: f64) -> Complex<f64> {
        let warped = |hz: f64, top: f64| (PI * (hz / sample_rate).min(top)).tan();
        let band = 2.0 * self.morph * (1.0 - self.morph) * self.band_gain;
        let stage = |damping: f64, keep_level: bool| {
            let circuit = Vcvs { omega: warped(self.cutoff_hz, TOP_CUTOFF), k: 2.0 - damping };
            let numerator = circuit.morph(self.morph, self.band_gain);
            let response = circuit.response(numerator, warped(hz, 0.5));
            if keep_level { response / band.max(1.0) } else { response }
        };
        let first = stage(1.0 / self.q, self.keep_level);
        if self.steep { first * stage(SECOND_DAMPING, true) } else { first }
    }
}
