//! Analogue low-pass filters, as poles and zeros and as a sum of modes.

use nalgebra::{DMatrix, RealField, dmatrix};

use super::error::{Error, above};
use super::{Complex64, Continuous, Section, bessel, elliptic};

/// A low-pass H(s) = gain · Π(s − zero) / Π(s − pole) with distinct poles.
///
/// Frequencies are in radians per unit of time, which may be the second or the sample.
///
/// ```
/// use segue_dsp::numerics::AnalogFilter;
/// let filter = AnalogFilter::elliptic(5, 1.0, 60.0, 2.0)?;
/// let db = |frequency| 20.0 * filter.response(frequency).norm().log10();
/// assert!((db(2.0) + 1.0).abs() < 1e-9 && db(4.0) <= -60.0);
/// assert!(AnalogFilter::elliptic(5, 60.0, 1.0, 2.0).is_err());
/// # Ok::<(), segue_dsp::numerics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct AnalogFilter {
    /// One of each conjugate pair, the sharpest resonance first, and then any real pole.
    pub(super) poles: Vec<Complex64>,
    /// One of each conjugate pair, in the order of the poles that they lie nearest.
    pub(super) zeros: Vec<Complex64>,
    pub(super) dc_gain: f64,
}

impl AnalogFilter {
    /// The highest order that can be designed.
    pub const MAX_ORDER: usize = 24;

    /// The elliptic low-pass that stays between 0 and −`ripple_db` up to `edge`, and then falls
    /// to −`attenuation_db` as fast as its order allows.
    ///
    /// # Errors
    /// If the order is out of range, a number is not positive, the attenuation does not exceed
    /// the ripple, or the transition band would be too narrow for `f64`.
    pub fn elliptic(
        order: usize,
        ripple_db: f64,
        attenuation_db: f64,
        edge: f64,
    ) -> Result<Self, Error> {
        check(order, edge)?;
        Ok(elliptic::prototype(order, ripple_db, attenuation_db)?.scaled(edge))
    }

    /// The lowest order of elliptic filter that reaches its attenuation by `stop_edge`.
    ///
    /// ```
    /// use segue_dsp::numerics::AnalogFilter;
    /// let order = AnalogFilter::elliptic_order(1.0, 60.0, 20_000.0, 24_000.0)?;
    /// let filter = AnalogFilter::elliptic(order, 1.0, 60.0, 20_000.0)?;
    /// assert!(order == 7 && filter.response(24_000.0).norm() <= 1e-3);
    /// # Ok::<(), segue_dsp::numerics::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::elliptic`], or if the edges are out of order, or the order would be too high.
    pub fn elliptic_order(
        ripple_db: f64,
        attenuation_db: f64,
        edge: f64,
        stop_edge: f64,
    ) -> Result<usize, Error> {
        above("edge", edge, 0.0)?;
        above("stopband edge", stop_edge, edge)?;
        let order = elliptic::order(ripple_db, attenuation_db, edge / stop_edge)?;
        check(order, edge).map(|()| order)
    }

    /// The Bessel low-pass, whose delay is maximally flat, with half the power at `edge`.
    ///
    /// # Errors
    /// If the order is out of range, or the edge is not positive.
    pub fn bessel(order: usize, edge: f64) -> Result<Self, Error> {
        check(order, edge)?;
        Ok(bessel::prototype(order)?.scaled(edge))
    }

    pub(super) fn scaled(mut self, factor: f64) -> Self {
        self.poles.iter_mut().chain(&mut self.zeros).for_each(|root| *root *= factor);
        self
    }

    /// All the poles.
    pub fn poles(&self) -> Vec<Complex64> {
        with_conjugates(&self.poles).collect()
    }

    /// All the finite zeros.
    pub fn zeros(&self) -> Vec<Complex64> {
        with_conjugates(&self.zeros).collect()
    }

    /// The factor before the products.
    pub fn gain(&self) -> f64 {
        let size = |roots| with_conjugates(roots).map(Complex64::norm).product::<f64>();
        self.dc_gain * size(&self.poles) / size(&self.zeros)
    }

    /// H(i·`frequency`).
    pub fn response(&self, frequency: f64) -> Complex64 {
        self.value_without(Complex64::new(0.0, frequency), None)
    }

    /// The partial fractions.
    pub fn modal(&self) -> Modal {
        let mode = |&pole: &Complex64| {
            let share = if pole.im == 0.0 { 0.5 } else { 1.0 };
            Mode { pole, residue: -pole * share * self.value_without(pole, Some(pole)) }
        };
        let direct = if self.zeros.len() == self.poles.len() { self.gain() } else { 0.0 };
        Modal { direct, modes: self.poles.iter().map(mode).collect() }
    }

    /// Digital sections to run one after another, under s = `alpha`(z − 1)/(z + 1).
    /// The gentlest comes first, and each pair of poles has the zeros nearest to it.
    ///
    /// ```
    /// use segue_dsp::numerics::AnalogFilter;
    /// // With the edge at 1, this puts it at 1 kHz of 48 kHz.
    /// let alpha = 1.0 / (std::f64::consts::PI / 48.0).tan();
    /// let mut chain = AnalogFilter::bessel(5, 1.0)?.sections::<f32>(alpha);
    /// let mut filter = |x| chain.iter_mut().fold(x, |x, section| section.process(x));
    /// assert!(((0..500).fold(0.0, |_, _| filter(1.0)) - 1.0).abs() < 1e-5);
    /// # Ok::<(), segue_dsp::numerics::Error>(())
    /// ```
    pub fn sections<T: RealField + Copy>(&self, alpha: f64) -> Vec<Section<T>> {
        let section = |index: usize| {
            let zeros = self.zeros.get(index).into_iter().copied().collect();
            let dc_gain = if index == 0 { self.dc_gain } else { 1.0 };
            let Modal { direct, modes } =
                Self { poles: vec![self.poles[index]], zeros, dc_gain }.modal();
            Section::from_mode(modes[0], direct, alpha)
        };
        (0..self.poles.len()).rev().map(section).collect()
    }

    /// H(s) as factors of 1 − s/root, which overflow at no scale, less those of one pole.
    fn value_without(&self, s: Complex64, pole: Option<Complex64>) -> Complex64 {
        let factor = |root: Complex64| (root - s) / root;
        let zeros: Complex64 = with_conjugates(&self.zeros).map(factor).product();
        let kept = with_conjugates(&self.poles).filter(|&other| Some(other) != pole);
        self.dc_gain * zeros / kept.map(factor).product::<Complex64>()
    }
}

fn check(order: usize, edge: f64) -> Result<(), Error> {
    if !(1..=AnalogFilter::MAX_ORDER).contains(&order) {
        return Err(Error::Order(order));
    }
    above("edge", edge, 0.0)
}

fn with_conjugates(roots: &[Complex64]) -> impl Iterator<Item = Complex64> {
    roots
        .iter()
        .flat_map(|&root| [root, root.conj()].into_iter().take(1 + usize::from(root.im != 0.0)))
}

/// One term r/(s − p) of a [`Modal`] filter, standing for itself and its conjugate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mode {
    /// p, on or above the real axis.
    pub pole: Complex64,
    /// r. A real pole is its own conjugate, and so has half its residue here.
    pub residue: Complex64,
}

/// H(s) = `direct` + Σ (r/(s − p) + r̄/(s − p̄)): independent complex one-pole filters.
///
/// ```
/// use segue_dsp::numerics::AnalogFilter;
/// let filter = AnalogFilter::elliptic(16, 0.02, 140.0, 2.6)?;
/// let modal = filter.modal();
/// assert_eq!(modal.modes.len(), 8);
/// assert!((modal.response(1.0) - filter.response(1.0)).norm() < 1e-12);
/// # Ok::<(), segue_dsp::numerics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Modal {
    /// The response at infinite frequency.
    pub direct: f64,
    /// The modes, the sharpest resonance first.
    pub modes: Vec<Mode>,
}

impl Modal {
    /// H(i·`frequency`).
    pub fn response(&self, frequency: f64) -> Complex64 {
        let s = Complex64::new(0.0, frequency);
        let pair =
            |&Mode { pole, residue }| residue / (s - pole) + residue.conj() / (s - pole.conj());
        self.direct + self.modes.iter().map(pair).sum::<Complex64>()
    }

    /// The block-diagonal system whose states are each mode's real and imaginary parts.
    ///
    /// # Errors
    /// If a number is not finite.
    pub fn state_space(&self) -> Result<Continuous, Error> {
        let order = 2 * self.modes.len();
        let (mut a, mut b) = (DMatrix::zeros(order, order), DMatrix::zeros(order, 1));
        for (at, Mode { pole, residue }) in (0..).step_by(2).zip(&self.modes) {
            a.view_mut((at, at), (2, 2)).copy_from(&dmatrix![pole.re, -pole.im; pole.im, pole.re]);
            b.rows_mut(at, 2).copy_from_slice(&[residue.re, residue.im]);
        }
        let c = DMatrix::from_fn(1, order, |_, state| [2.0, 0.0][state % 2]);
        Continuous::new(a, b, c, dmatrix![self.direct])
    }
}
