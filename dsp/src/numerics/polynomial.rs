//! Real polynomials in one variable.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Sub};

use super::Complex64;

/// a₀ + a₁x + a₂x² + …, stored in that order and with no leading zeros.
///
/// ```
/// use segue_dsp::numerics::Polynomial;
/// let arch = &Polynomial::from_roots(&[-1.0, 1.0]) * -1.0;
/// assert_eq!(arch.coefficients(), [1.0, 0.0, -1.0]);
/// assert_eq!(arch.derivative().value(0.5), -1.0);
/// // The same arch over 0 to 1.
/// assert_eq!(arch.compose_linear(2.0, -1.0).coefficients(), [0.0, 4.0, -4.0]);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial(Vec<f64>);

impl Polynomial {
    /// From coefficients, the constant first.
    pub fn new(coefficients: impl Into<Vec<f64>>) -> Self {
        let mut coefficients = coefficients.into();
        while coefficients.pop_if(|last| *last == 0.0).is_some() {}
        Self(coefficients)
    }

    /// The product of x − r over the roots r.
    pub fn from_roots(roots: &[f64]) -> Self {
        roots.iter().fold(Self::new([1.0]), |product, root| &product * &Self::new([-root, 1.0]))
    }

    /// The product of (x − r)(x − r̄): each root brings its conjugate, so the result is real.
    pub fn from_conjugate_roots(roots: &[Complex64]) -> Self {
        roots.iter().fold(Self::new([1.0]), |product, root| {
            &product * &Self::new([root.norm_sqr(), -2.0 * root.re, 1.0])
        })
    }

    /// The coefficients, the constant first. The zero polynomial has none.
    pub fn coefficients(&self) -> &[f64] {
        &self.0
    }

    /// The coefficient of a power, which is zero beyond the degree.
    pub fn coefficient(&self, power: usize) -> f64 {
        self.0.get(power).copied().unwrap_or(0.0)
    }

    /// The coefficients padded with zeros to `N`, if there are no more than that.
    pub fn to_array<const N: usize>(&self) -> Option<[f64; N]> {
        (self.0.len() <= N).then(|| std::array::from_fn(|power| self.coefficient(power)))
    }

    /// The highest power, or 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// The value at `x`.
    pub fn value(&self, x: f64) -> f64 {
        self.0.iter().rev().fold(0.0, |sum, a| sum * x + a)
    }

    /// The value at a complex `z`.
    pub fn complex_value(&self, z: Complex64) -> Complex64 {
        self.0.iter().rev().fold(Complex64::ZERO, |sum, a| sum * z + a)
    }

    /// The first derivative.
    pub fn derivative(&self) -> Self {
        Self(self.0.iter().enumerate().skip(1).map(|(power, a)| a * power as f64).collect())
    }

    /// The integral from 0 to x.
    pub fn integral(&self) -> Self {
        let raised = self.0.iter().zip(1..).map(|(a, power)| a / f64::from(power));
        Self::new(std::iter::once(0.0).chain(raised).collect::<Vec<_>>())
    }

    /// The polynomial whose value at x is this one's at `scale`·x + `offset`.
    pub fn compose_linear(&self, scale: f64, offset: f64) -> Self {
        let line = Self::new([offset, scale]);
        self.0.iter().rev().fold(Self::default(), |sum, &a| &(&sum * &line) + &Self::new([a]))
    }

    /// All the roots, in no particular order, by Aberth's iteration.
    ///
    /// They are as good as the coefficients allow: a root of multiplicity m keeps about 16/m digits.
    pub fn roots(&self) -> Vec<Complex64> {
        const MAX_ROUNDS: usize = 200;
        let at_origin = self.0.iter().take_while(|a| **a == 0.0).count();
        let rest = Self::new(&self.0[at_origin..]);
        let (slope, count) = (rest.derivative(), rest.degree());
        let radius = (rest.coefficient(0) / rest.coefficient(count)).abs().powf(1.0 / count as f64);
        // The start is turned off the real axis, which the iteration could not otherwise leave.
        let start = |index| Complex64::from_polar(radius, 0.4 + TAU * index as f64 / count as f64);
        let mut roots: Vec<_> = (0..count).map(start).collect();
        for _ in 0..MAX_ROUNDS {
            let mut settled = true;
            for index in 0..count {
                let root = roots[index];
                let value = rest.complex_value(root);
                let step = value / (slope.complex_value(root) - value * repulsion(&roots, index));
                if step.is_finite() {
                    roots[index] -= step;
                    settled &= step.norm() <= 1e-14 * root.norm();
                }
            }
            if settled {
                break;
            }
        }
        roots.resize(count + at_origin, Complex64::ZERO);
        roots
    }
}

/// The sum of 1/(r − s) from one root r to each other root s.
pub(super) fn repulsion(roots: &[Complex64], index: usize) -> Complex64 {
    let others = roots[..index].iter().chain(&roots[index + 1..]);
    others.map(|other| (roots[index] - other).inv()).sum()
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        let powers = 0..self.0.len().max(other.0.len());
        let sums = powers.map(|power| self.coefficient(power) + other.coefficient(power));
        Polynomial::new(sums.collect::<Vec<_>>())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self + &(other * -1.0)
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product = vec![0.0; self.0.len() + other.0.len()];
        for (power, a) in self.0.iter().enumerate() {
            for (sum, b) in product[power..].iter_mut().zip(&other.0) {
                *sum += a * b;
            }
        }
        Polynomial::new(product)
    }
}

impl Mul<f64> for &Polynomial {
    type Output = Polynomial;

    fn mul(self, factor: f64) -> Polynomial {
        Polynomial::new(self.0.iter().map(|a| a * factor).collect::<Vec<_>>())
    }
}
