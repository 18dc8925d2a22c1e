//! The harmonics of a cycle, and how far pieces miss them.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;

use super::jumps::Jump;
use crate::numerics::Complex;
use crate::oscillator::Segment;

/// Harmonics above this are left to the jumps and corners.
const HIGHEST: usize = 512;
/// The harmonics that are held to the full tolerance.
const STRICT: usize = 64;
/// Points in a [`Table`]: enough for straight lines between them.
const TABLE_SIZE: usize = 1 << 15;

/// How much an error in a harmonic matters: about 1 to the 64th, then falling 12 dB an octave.
pub(super) fn weight(harmonic: usize) -> f64 {
    1.0 / (harmonic as f64 / 96.0).powi(2).hypot(1.0)
}

/// The Fourier coefficients from the mean to [`HIGHEST`].
pub(super) struct Spectrum(Vec<Complex<f64>>);

impl Spectrum {
    /// Of the band-limited wave through the samples, begun at `origin` cycles.
    pub fn of_samples(mut samples: Vec<f64>, origin: f64) -> Self {
        let count = samples.len();
        let transform = RealFftPlanner::new().plan_fft_forward(count);
        let mut bins = transform.make_output_vec();
        transform.process(&mut samples, &mut bins).expect("the buffers are the plan's size");
        bins.resize(HIGHEST + 1, Complex::ZERO);
        for (k, bin) in bins.iter_mut().enumerate() {
            let share = if 2 * k == count { 0.5 } else { 1.0 };
            *bin *= Complex::from_polar(share / count as f64, TAU * k as f64 * origin);
        }
        Self(bins)
    }

    /// Takes out each ringing jump's saw, in the harmonics that `count` samples can hold.
    pub fn without_ringing(mut self, jumps: &[Jump], count: usize) -> Self {
        let beyond = self.0.split_off(count.div_ceil(2).min(HIGHEST + 1));
        for jump in jumps.iter().filter(|jump| jump.rings) {
            self.add_edge(jump.position, [-jump.height, 0.0, 0.0, 0.0]);
        }
        self.0.extend(beyond);
        self
    }

    /// Adds each jump's saw.
    pub fn with_jumps(mut self, jumps: &[Jump]) -> Self {
        jumps.iter().for_each(|jump| self.add_edge(jump.position, [jump.height, 0.0, 0.0, 0.0]));
        self
    }

    /// Adds the harmonics that come of steps, at one place, in a wave and its first 3 derivatives.
    fn add_edge(&mut self, position: f64, steps: [f64; 4]) {
        let (turn, mut phase) = (Complex::cis(-TAU * position), Complex::from(1.0));
        for (k, bin) in self.0.iter_mut().enumerate().skip(1) {
            let integrate = Complex::new(0.0, -1.0 / (TAU * k as f64));
            phase *= turn;
            *bin += phase
                * steps.iter().rfold(Complex::from(0.0), |sum, step| (sum + step) * integrate);
        }
    }

    /// The wave, with each harmonic scaled by `gain`.
    pub fn table(&self, gain: impl Fn(usize) -> f64) -> Table {
        let transform = RealFftPlanner::new().plan_fft_inverse(TABLE_SIZE);
        let (mut bins, mut values) = (transform.make_input_vec(), transform.make_output_vec());
        self.0.iter().enumerate().for_each(|(k, bin)| bins[k] = bin * gain(k));
        transform.process(&mut bins, &mut values).expect("the sizes fit, and the mean is real");
        Table(values)
    }

    /// The relative error of the pieces' harmonics, phase included: the weighted norm against
    /// the norm of the [`STRICT`] ones, or the worst against their strongest if that is more.
    pub fn mismatch(&self, segments: &[Segment]) -> f64 {
        let mut error = Self(self.0.clone());
        let mut start = 0.0;
        for &Segment { end, bezier: [a, b, c, d] } in segments {
            let width = end - start;
            let third = 6.0 * (d - a + 3.0 * (b - c)) / width.powi(3);
            let derivatives = |value, slope: f64, bend: f64| {
                [value, 3.0 * slope / width, 6.0 * bend / (width * width), third]
            };
            error.add_edge(start, derivatives(a, b - a, a - 2.0 * b + c).map(|x| -x));
            error.add_edge(end, derivatives(d, d - c, b - 2.0 * c + d));
            start = end;
        }
        let (miss, worst) = error.sizes(HIGHEST);
        let (norm, strongest) = self.sizes(STRICT);
        // A wave may have nothing in its low harmonics, or nothing at all.
        let floor = (0.1 * self.sizes(HIGHEST).0).max(1e-6);
        (miss / norm.max(floor)).max(worst / strongest.max(floor))
    }

    /// The weighted norm and maximum of the harmonics up to `highest`.
    fn sizes(&self, highest: usize) -> (f64, f64) {
        let powers = (1..=highest).map(|k| (self.0[k] * weight(k)).norm_sqr());
        let (sum, max) = powers.fold((0.0, 0.0), |(sum, max), x| (sum + x, x.max(max)));
        (f64::sqrt(sum), f64::sqrt(max))
    }
}

/// One finely sampled cycle.
pub(super) struct Table(Vec<f64>);

impl Table {
    /// The value at `x`, from 0 to 1.
    pub fn value(&self, x: f64) -> f64 {
        let place = x * TABLE_SIZE as f64;
        let [a, b] = [0, 1].map(|next| self.0[(place as usize + next) % TABLE_SIZE]);
        a + (b - a) * place.fract()
    }
}
