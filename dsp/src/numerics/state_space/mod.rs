//! Linear systems as four matrices, with any number of inputs and outputs.
//!
//! ```text
//! continuous: q′     = A q + B x        discrete: q[n+1] = A q[n] + B x[n]
//!             y      = C q + D x                  y[n]   = C q[n] + D x[n]
//! ```

mod bilinear;
mod blocks;
mod runner;
mod transfer;

use std::marker::PhantomData;

use nalgebra::{DMatrix, Schur};

pub use bilinear::{Bilinear, BilinearState};
pub use runner::{Q15, Runner, StateFormat};
pub use transfer::TransferFunction;

use super::Complex64;
use super::error::{Error, sized};

/// Marks a system in continuous time, whose transfer function is in s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum S {}

/// Marks a system in discrete time, whose transfer function is in z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Z {}

/// A system in continuous time.
pub type Continuous = StateSpace<S>;

/// A system in discrete time.
pub type Discrete = StateSpace<Z>;

/// The matrices A, B, C and D, finite and of matching sizes.
///
/// ```
/// use segue_dsp::numerics::{Continuous, nalgebra::dmatrix};
/// // 1/(s + 1)
/// let lag = Continuous::new(dmatrix![-1.0], dmatrix![1.0], dmatrix![1.0], dmatrix![0.0])?;
/// assert!((lag.frequency_response(1.0)?[0].norm_sqr() - 0.5).abs() < 1e-12);
/// assert!((lag.impulse_response(2.0)[0] - (-2f64).exp()).abs() < 1e-12);
/// # Ok::<(), segue_dsp::numerics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct StateSpace<Domain> {
    a: DMatrix<f64>,
    b: DMatrix<f64>,
    c: DMatrix<f64>,
    d: DMatrix<f64>,
    domain: PhantomData<Domain>,
}

impl<Domain> StateSpace<Domain> {
    /// Checks the matrices.
    ///
    /// # Errors
    /// If their sizes do not match, or an entry is not finite.
    pub fn new(
        a: DMatrix<f64>,
        b: DMatrix<f64>,
        c: DMatrix<f64>,
        d: DMatrix<f64>,
    ) -> Result<Self, Error> {
        sized("a row of A", a.ncols(), a.nrows())?;
        sized("a column of B", b.nrows(), a.nrows())?;
        sized("a row of C", c.ncols(), a.nrows())?;
        sized("a column of D", d.nrows(), c.nrows())?;
        sized("a row of D", d.ncols(), b.ncols())?;
        for (name, matrix) in [("A", &a), ("B", &b), ("C", &c), ("D", &d)] {
            if !matrix.iter().all(|entry| entry.is_finite()) {
                return Err(Error::NotFinite(name));
            }
        }
        Ok(Self { a, b, c, d, domain: PhantomData })
    }

    /// A, from state to state.
    pub fn a(&self) -> &DMatrix<f64> {
        &self.a
    }

    /// B, from input to state.
    pub fn b(&self) -> &DMatrix<f64> {
        &self.b
    }

    /// C, from state to output.
    pub fn c(&self) -> &DMatrix<f64> {
        &self.c
    }

    /// D, from input to output.
    pub fn d(&self) -> &DMatrix<f64> {
        &self.d
    }

    /// The number of states.
    pub fn order(&self) -> usize {
        self.a.nrows()
    }

    /// The eigenvalues of A.
    pub fn poles(&self) -> Vec<Complex64> {
        // The QR iteration can cycle for ever, as it does on a permutation.
        let schur = (self.order() > 0).then(|| Schur::try_new(self.a.clone(), f64::EPSILON, 2000));
        match schur.flatten() {
            Some(schur) => schur.complex_eigenvalues().data.into(),
            None => self.transfer_function().denominator.roots(),
        }
    }

    /// The transfer function C(xI − A)⁻¹B + D at a value of s or z: a row for each output.
    ///
    /// # Errors
    /// At a pole.
    pub fn evaluate(&self, x: Complex64) -> Result<DMatrix<Complex64>, Error> {
        let [a, b, c, d] = [&self.a, &self.b, &self.c, &self.d].map(|m| m.map(Complex64::from));
        let shifted = DMatrix::from_diagonal_element(self.order(), self.order(), x) - a;
        Ok(c * solve("the system at a pole", shifted, b)? + d)
    }

    /// The same system with the state W·q.
    ///
    /// ```
    /// use segue_dsp::numerics::{Vcvs, nalgebra::dmatrix};
    /// // In u = v₁ + 2v₂ and v = v₂, a circuit with Q = 1/d has A + Aᵀ = diag(0, −2d): no growth.
    /// let circuit = Vcvs::new(1.0, 4.0).system(&[Vcvs::LOW_PASS])?;
    /// let turned = circuit.change_coordinates(&dmatrix![1.0, 2.0; 0.0, 1.0])?;
    /// assert_eq!(turned.a(), &dmatrix![0.0, -1.0; 1.0, -0.25]);
    /// # Ok::<(), segue_dsp::numerics::Error>(())
    /// ```
    ///
    /// # Errors
    /// If W is of the wrong size, or singular.
    pub fn change_coordinates(&self, w: &DMatrix<f64>) -> Result<Self, Error> {
        sized("a row of W", w.ncols(), self.order())?;
        sized("a column of W", w.nrows(), self.order())?;
        let inverse = solve("W", w.clone(), self.identity())?;
        Self::new(w * &self.a * &inverse, w * &self.b, &self.c * inverse, self.d.clone())
    }

    fn identity(&self) -> DMatrix<f64> {
        DMatrix::identity(self.order(), self.order())
    }
}

impl Continuous {
    /// The response at a frequency in radians per unit of time.
    ///
    /// # Errors
    /// At a pole.
    pub fn frequency_response(&self, frequency: f64) -> Result<DMatrix<Complex64>, Error> {
        self.evaluate(Complex64::new(0.0, frequency))
    }

    /// C·exp(At)·B: the impulse response at a time from 0 on, without the impulse that D passes.
    pub fn impulse_response(&self, time: f64) -> DMatrix<f64> {
        let exponent = &self.a * time;
        &self.c * if exponent.is_empty() { exponent } else { exponent.exp() } * &self.b
    }
}

impl Discrete {
    /// The response at a frequency in radians per sample.
    ///
    /// # Errors
    /// At a pole.
    pub fn frequency_response(&self, frequency: f64) -> Result<DMatrix<Complex64>, Error> {
        self.evaluate(Complex64::cis(frequency))
    }

    /// D, CB, CAB, CA²B and so on, without end.
    pub fn impulse_response(&self) -> impl Iterator<Item = DMatrix<f64>> {
        let states = std::iter::successors(Some(self.b.clone()), |state| Some(&self.a * state));
        std::iter::once(self.d.clone()).chain(states.map(|state| &self.c * state))
    }
}

/// `matrix`⁻¹·`right`.
fn solve<T: nalgebra::ComplexField>(
    name: &'static str,
    matrix: DMatrix<T>,
    right: DMatrix<T>,
) -> Result<DMatrix<T>, Error> {
    let solution = if matrix.is_empty() { Some(right) } else { matrix.lu().solve(&right) };
    solution.filter(|found| found.iter().all(T::is_finite)).ok_or(Error::Singular(name))
}
