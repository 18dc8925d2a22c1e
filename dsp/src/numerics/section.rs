//! A second-order filter in coupled form.
//!
//! The state is one complex number, and each sample turns and shrinks it by the pole P:
//!
//! ```text
//! y = Re(c·q) + d·x        q ← q + (P − 1)(q − x)
//! ```
//!
//! Rounding errors therefore only decay. Storing P − 1 keeps a very low pole precise in `f32`, and
//! a steady input leaves q = x at any tuning, so retuning makes no thump.

use std::f64::consts::PI;

use nalgebra::{Complex, RealField, convert, dmatrix};

use super::{Complex64, Discrete, Error, Mode};

/// A conjugate pair of poles with any two zeros. Nothing here allocates.
///
/// ```
/// use segue_dsp::numerics::Section;
/// let mut filter = Section::<f32>::low_pass(20.0 / 48_000.0, 0.707);
/// let settled = (0..48_000).fold(0.0, |_, _| filter.process(1.0));
/// assert!((settled - 1.0).abs() < 1e-4);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section<T = f32> {
    pole_less_one: Complex<T>,
    tap: Complex<T>,
    direct: T,
    state: Complex<T>,
}

impl<T: RealField + Copy> Section<T> {
    /// The bilinear transform of (b₀ + b₁s + b₂s²)/(1 + s/q + s²), with s = i at `frequency`.
    ///
    /// `frequency` is in cycles per sample, and is kept from 10⁻⁷ to 0.499. `q` is kept above
    /// 0.501, because at 0.5 the poles become real.
    pub fn resonant(frequency: f64, q: f64, [b0, b1, b2]: [f64; 3]) -> Self {
        let damping = 0.5 / q.max(0.501);
        let pole = Complex64::new(-damping, (1.0 - damping * damping).sqrt());
        let residue = (b0 + pole * (b1 + pole * b2)) / (pole - pole.conj());
        let alpha = 1.0 / (PI * frequency.clamp(1e-7, 0.499)).tan();
        Self::from_mode(Mode { pole, residue }, b2, alpha)
    }

    /// A [resonant](Self::resonant) low-pass.
    pub fn low_pass(frequency: f64, q: f64) -> Self {
        Self::resonant(frequency, q, [1.0, 0.0, 0.0])
    }

    /// A [resonant](Self::resonant) high-pass.
    pub fn high_pass(frequency: f64, q: f64) -> Self {
        Self::resonant(frequency, q, [0.0, 0.0, 1.0])
    }

    /// An analogue mode plus `direct`, under s = `alpha`(z − 1)/(z + 1).
    pub fn from_mode(Mode { pole, residue }: Mode, direct: f64, alpha: f64) -> Self {
        let through = residue / (alpha - pole);
        let pole_less_one = 2.0 * pole / (alpha - pole);
        Self::new(pole_less_one, through * (2.0 + pole_less_one), direct + 2.0 * through.re)
    }

    /// (b₀ + b₁z⁻¹ + b₂z⁻²)/(1 + a₁z⁻¹ + a₂z⁻²).
    ///
    /// ```
    /// use segue_dsp::numerics::Section;
    /// let mut ringing = Section::<f64>::from_biquad([1.0, 0.0, 0.0], [0.0, 0.25])?;
    /// let response = [1.0, 0.0, 0.0].map(|x| ringing.process(x));
    /// assert!(response.iter().zip([1.0, 0.0, -0.25]).all(|(a, b)| (a - b).abs() < 1e-12));
    /// # Ok::<(), segue_dsp::numerics::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the poles are real, or a coefficient is not finite.
    pub fn from_biquad([b0, b1, b2]: [f64; 3], [a1, a2]: [f64; 2]) -> Result<Self, Error> {
        if ![b0, b1, b2, a1, a2].into_iter().all(f64::is_finite) {
            return Err(Error::NotFinite("the biquad"));
        }
        if 4.0 * a2 <= a1 * a1 {
            return Err(Error::RealPoles);
        }
        let pole = Complex64::new(-a1, (4.0 * a2 - a1 * a1).sqrt()) / 2.0;
        Ok(Self::new(pole - 1.0, (b2 + pole * (b1 + pole * b0)) / (pole - pole.conj()), b0))
    }

    /// `direct` + `residue`/(z − P) + its conjugate.
    fn new(pole_less_one: Complex64, residue: Complex64, direct: f64) -> Self {
        let narrow = |z: Complex64| Complex::new(convert(z.re), convert(z.im));
        Self {
            pole_less_one: narrow(pole_less_one),
            tap: narrow(-2.0 * residue / pole_less_one),
            direct: convert(direct),
            state: narrow(Complex64::ZERO),
        }
    }

    /// Filters one sample.
    #[inline]
    pub fn process(&mut self, input: T) -> T {
        let output = (self.tap * self.state).re + self.direct * input;
        self.state += self.pole_less_one * (self.state - input);
        output
    }

    /// Takes another section's response, and keeps its own state.
    pub fn retune(&mut self, to: Self) {
        *self = Self { state: self.state, ..to };
    }

    /// Forgets all past input.
    pub fn reset(&mut self) {
        self.state = T::zero().into();
    }

    /// Zeroes a state below −300 dB. Call it regularly, so that a tail never turns denormal.
    #[inline]
    pub fn snap_to_zero(&mut self) {
        if self.state.re.abs() + self.state.im.abs() < convert(1e-15) {
            self.reset();
        }
    }
}

impl Section<f64> {
    /// The section as matrices, scaled so that the output is the first state: C = (1 0).
    ///
    /// # Panics
    /// If the section was made from numbers that are not finite.
    pub fn state_space(&self) -> Discrete {
        let (pole, input) = (self.pole_less_one + 1.0, -self.pole_less_one * self.tap);
        let (a, b) = (dmatrix![pole.re, -pole.im; pole.im, pole.re], dmatrix![input.re; input.im]);
        Discrete::new(a, b, dmatrix![1.0, 0.0], dmatrix![self.direct]).expect("a finite section")
    }
}
