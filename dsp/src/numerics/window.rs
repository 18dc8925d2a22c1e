//! Polynomial windows on [−1, 1], and their exact Fourier transforms.
//!
//! A window of half-width d has the transform d·W(dk), where W is [`Window::transform`].

use super::{Cascade, Complex64, Polynomial};

/// A polynomial on [−1, 1], and zero outside.
///
/// ```
/// use segue_dsp::numerics::Window;
/// let parabola = Window::parabola();
/// assert_eq!(parabola.value(0.5), 0.75);
/// assert!((parabola.transform(0.0).re - 4.0 / 3.0).abs() < 1e-12);
/// assert!(parabola.transform(4.4934).norm() < 1e-4); // the first null
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Window(Polynomial);

impl Window {
    /// The coefficients of 1 − x², the constant first.
    pub const PARABOLA: [f64; 3] = [1.0, 0.0, -1.0];

    /// The coefficients of (1 − x²)²(1 − (x/1.2)²)², the constant first.
    pub const SMOOTH: [f64; 9] = {
        // The square of 1 + ax² + bx⁴.
        let b = 1.0 / (1.2 * 1.2);
        let a = -1.0 - b;
        [1.0, 0.0, 2.0 * a, 0.0, a * a + 2.0 * b, 0.0, 2.0 * a * b, 0.0, b * b]
    };

    /// Any polynomial, as it is.
    pub fn new(polynomial: Polynomial) -> Self {
        Self(polynomial)
    }

    /// The constant 1.
    pub fn rectangle() -> Self {
        Self(Polynomial::new([1.0]))
    }

    /// [`Self::PARABOLA`]. Its highest side lobe is at −21.3 dB.
    pub fn parabola() -> Self {
        Self(Polynomial::new(Self::PARABOLA))
    }

    /// [`Self::SMOOTH`], the 8th-order window. Its highest side lobe is at −37.5 dB.
    pub fn smooth() -> Self {
        Self(Polynomial::new(Self::SMOOTH))
    }

    /// x(1 − x²), scaled to a peak of 1. It is odd, so it has no DC and is a band-pass.
    pub fn band_pass() -> Self {
        Self(&Polynomial::from_roots(&[-1.0, 0.0, 1.0]) * (-1.5 * 3f64.sqrt()))
    }

    /// The polynomial, in x from −1 to 1.
    pub fn polynomial(&self) -> &Polynomial {
        &self.0
    }

    /// The value at `x`.
    pub fn value(&self, x: f64) -> f64 {
        if x.abs() <= 1.0 { self.0.value(x) } else { 0.0 }
    }

    /// A generator that goes from x = −1 to x = 1 in `steps` steps, if the degree is below `N`.
    ///
    /// ```
    /// let mut arch = segue_dsp::numerics::Window::parabola().cascade::<3>(4).unwrap();
    /// assert_eq!([(); 5].map(|()| arch.step()), [0.0, 0.75, 1.0, 0.75, 0.0]);
    /// ```
    pub fn cascade<const N: usize>(&self, steps: usize) -> Option<Cascade<f64, N>> {
        Cascade::of(&self.0.compose_linear(2.0 / steps as f64, -1.0))
    }

    /// W(k) = ∫ w(x) e^(−ikx) dx.
    pub fn transform(&self, k: f64) -> Complex64 {
        // Integration by parts cancels where k is small, and the power series where it is large.
        if k.abs() < 1.0 + 0.5 * self.0.degree() as f64 { self.series(k) } else { self.by_parts(k) }
    }

    /// The transform of the burst w(x) cos(`carrier`·x): the window's, moved to ±`carrier`.
    ///
    /// ```
    /// let window = segue_dsp::numerics::Window::smooth();
    /// let level = |k| window.burst_transform(40.0, k).norm() / window.transform(0.0).norm();
    /// assert!((level(40.0) - 0.5).abs() < 1e-3 && level(20.0) < 0.005);
    /// ```
    pub fn burst_transform(&self, carrier: f64, k: f64) -> Complex64 {
        (self.transform(k - carrier) + self.transform(k + carrier)) / 2.0
    }

    /// Σ (−ik)ʲ/j! ∫ xʲ w(x) dx.
    fn series(&self, k: f64) -> Complex64 {
        let (mut sum, mut factor) = (Complex64::ZERO, Complex64::ONE);
        for j in 0..30 + 2 * self.0.degree() {
            let terms = self.0.coefficients().iter().zip(j..).filter(|(_, power)| power % 2 == 0);
            sum += factor * terms.map(|(a, power)| 2.0 * a / (power + 1) as f64).sum::<f64>();
            factor *= Complex64::new(0.0, -k / (j + 1) as f64);
        }
        sum
    }

    /// Σ (w⁽ʲ⁾(−1) e^(ik) − w⁽ʲ⁾(1) e^(−ik)) / (ik)ʲ⁺¹.
    fn by_parts(&self, k: f64) -> Complex64 {
        let (turn, ik) = (Complex64::cis(k), Complex64::new(0.0, k));
        let (mut sum, mut divisor, mut derivative) = (Complex64::ZERO, ik, self.0.clone());
        for _ in 0..=self.0.degree() {
            sum += (turn * derivative.value(-1.0) - turn.conj() * derivative.value(1.0)) / divisor;
            divisor *= ik;
            derivative = derivative.derivative();
        }
        sum
    }
}
