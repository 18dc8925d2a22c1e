//! The bilinear transform that leaves the states their meaning.

use nalgebra::{DMatrix, DVector};

use super::{Continuous, Discrete, solve};
use crate::numerics::error::{Error, above};

/// q\[n\] = A<sub>d</sub> q\[n−1\] + B<sub>d</sub>(x\[n\] + x\[n−1\]), with the continuous C and D.
///
/// The state is the continuous system's, such as its capacitors' voltages. It is kept apart, in a
/// [`BilinearState`], so that the system can be replaced on every sample.
///
/// ```
/// use segue_dsp::numerics::{BilinearState, Vcvs, nalgebra::dvector};
/// let mut state = BilinearState::new(2, 1);
/// for n in 0..400 {
///     let circuit = Vcvs::new(if n % 2 == 0 { 0.1 } else { 0.3 }, 0.707);
///     circuit.system(&[Vcvs::LOW_PASS])?.bilinear(2.0)?.step(&mut state, dvector![1.0]);
/// }
/// assert!((state.state[1] - 1.0).abs() < 1e-9); // the second capacitor has charged to the input
/// # Ok::<(), segue_dsp::numerics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Bilinear {
    a: DMatrix<f64>,
    b: DMatrix<f64>,
    c: DMatrix<f64>,
    d: DMatrix<f64>,
}

/// What a [`Bilinear`] system remembers between samples.
#[derive(Clone, Debug, PartialEq)]
pub struct BilinearState {
    /// q\[n−1\].
    pub state: DVector<f64>,
    /// x\[n−1\].
    pub input: DVector<f64>,
}

impl BilinearState {
    /// At rest.
    pub fn new(order: usize, inputs: usize) -> Self {
        Self { state: DVector::zeros(order), input: DVector::zeros(inputs) }
    }
}

impl Continuous {
    /// Substitutes s = `alpha`(z − 1)/(z + 1).
    ///
    /// `alpha` is twice the sample rate, or ω/tan(ω/2fs) to be exact at the frequency ω.
    ///
    /// # Errors
    /// If `alpha` is not positive, or is a pole.
    pub fn bilinear(&self, alpha: f64) -> Result<Bilinear, Error> {
        above("bilinear constant", alpha, 0.0)?;
        let diagonal = self.identity() * alpha;
        let divide = |right| solve("αI − A", &diagonal - &self.a, right);
        let (a, b) = (divide(&diagonal + &self.a)?, divide(self.b.clone())?);
        Ok(Bilinear { a, b, c: self.c.clone(), d: self.d.clone() })
    }
}

impl Bilinear {
    /// Takes one sample of each input, and returns one of each output.
    ///
    /// # Panics
    /// If the state or the input is not of the system's size.
    pub fn step(&self, memory: &mut BilinearState, input: DVector<f64>) -> DVector<f64> {
        memory.state = &self.a * &memory.state + &self.b * (&input + &memory.input);
        memory.input = input;
        &self.c * &memory.state + &self.d * &memory.input
    }

    /// The same response in the standard form, whose state is q\[n\] − B<sub>d</sub> x\[n\].
    pub fn discrete(&self) -> Discrete {
        let Self { a, b, c, d } = self;
        Discrete {
            a: a.clone(),
            b: a * b + b,
            c: c.clone(),
            d: d + c * b,
            domain: Default::default(),
        }
    }
}
