//! Between a system and its transfer function.

use nalgebra::DMatrix;

use super::StateSpace;
use crate::numerics::{Error, Polynomial};

/// Ratios of polynomials in s or in z (not z⁻¹) that share a denominator.
///
/// The coefficients fix clustered poles poorly, so keep a high order as sections or modes.
///
/// ```
/// use segue_dsp::numerics::{Discrete, Polynomial, TransferFunction};
/// // z/(z − 0.5)
/// let decay = TransferFunction::new(Polynomial::new([0.0, 1.0]), Polynomial::from_roots(&[0.5]));
/// let system = Discrete::realise(&decay)?;
/// assert!(system.impulse_response().map(|y| y[0]).take(3).eq([1.0, 0.5, 0.25]));
/// assert_eq!(system.transfer_function(), decay);
/// # Ok::<(), segue_dsp::numerics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct TransferFunction {
    /// A row for each output, and a column for each input.
    pub numerators: DMatrix<Polynomial>,
    /// What each is divided by.
    pub denominator: Polynomial,
}

impl TransferFunction {
    /// With one input and one output.
    pub fn new(numerator: Polynomial, denominator: Polynomial) -> Self {
        Self { numerators: DMatrix::from_element(1, 1, numerator), denominator }
    }
}

impl<Domain> StateSpace<Domain> {
    /// The controllable canonical form, with one set of states for each input.
    /// In discrete time this is direct form II.
    ///
    /// # Errors
    /// If the denominator is zero or of lower degree than a numerator, or a number is not finite.
    pub fn realise(
        TransferFunction { numerators, denominator }: &TransferFunction,
    ) -> Result<Self, Error> {
        let order = denominator.degree();
        let leading = denominator.coefficient(order);
        if leading == 0.0 || numerators.iter().any(|numerator| numerator.degree() > order) {
            return Err(Error::Improper);
        }
        let feedback = |power| denominator.coefficient(power) / leading;
        let companion = DMatrix::from_fn(order, order, |row, column| {
            if row + 1 == order { -feedback(column) } else { f64::from(column == row + 1) }
        });
        let entry = DMatrix::from_fn(order, 1, |row, _| f64::from(row + 1 == order));
        let (outputs, inputs) = numerators.shape();
        let d = numerators.map(|numerator| numerator.coefficient(order) / leading);
        let c = DMatrix::from_fn(outputs, inputs * order, |output, state| {
            let (path, power) = ((output, state / order), state % order);
            numerators[path].coefficient(power) / leading - d[path] * feedback(power)
        });
        let each_input = DMatrix::identity(inputs, inputs);
        Self::new(each_input.kronecker(&companion), each_input.kronecker(&entry), c, d)
    }

    /// (C·adj(xI − A)·B + D·det(xI − A)) / det(xI − A), with nothing cancelled.
    pub fn transfer_function(&self) -> TransferFunction {
        // Faddeev and LeVerrier's recurrence gives both, from the highest power down.
        let order = self.order();
        let (mut determinant, mut terms) = (vec![1.0; order + 1], vec![self.d.clone(); order + 1]);
        let mut adjugate = self.identity();
        for power in (0..order).rev() {
            let product = &self.a * &adjugate;
            determinant[power] = -product.trace() / (order - power) as f64;
            terms[power] = &self.c * adjugate * &self.b + &self.d * determinant[power];
            adjugate = product + self.identity() * determinant[power];
        }
        let numerators = self.d.map_with_location(|output, input, _| {
            Polynomial::new(terms.iter().map(|term| term[(output, input)]).collect::<Vec<_>>())
        });
        TransferFunction { numerators, denominator: Polynomial::new(determinant) }
    }
}
