//! Runs a discrete system with its state stored in a chosen number format.

use nalgebra::DVector;

use super::Discrete;

/// A format that a state can be stored in.
pub trait StateFormat: Copy {
    /// The nearest value in this format.
    fn store(value: f64) -> Self;
    /// The exact value.
    fn load(self) -> f64;
}

impl StateFormat for f64 {
    fn store(value: f64) -> Self {
        value
    }

    fn load(self) -> f64 {
        self
    }
}

impl StateFormat for f32 {
    fn store(value: f64) -> Self {
        value as f32
    }

    fn load(self) -> f64 {
        self.into()
    }
}

/// A 16-bit fraction from −1 to just under 1. It saturates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Q15(pub i16);

impl StateFormat for Q15 {
    fn store(value: f64) -> Self {
        Self((value * 32768.0).round() as i16)
    }

    fn load(self) -> f64 {
        f64::from(self.0) / 32768.0
    }
}

/// A [`Discrete`] system and its state. Sums are formed in `f64`, as in a wide accumulator, and
/// only the state is rounded. Stepping does not allocate.
///
/// ```
/// use segue_dsp::numerics::{Q15, Runner, Section};
/// let mut filter = Runner::<Q15>::new(Section::low_pass(0.05, 0.707).state_space());
/// let settled = (0..200).fold(0.0, |_, _| filter.step(&[0.5])[0]);
/// assert!((settled - 0.5).abs() < 1e-3);
/// ```
#[derive(Clone, Debug)]
pub struct Runner<Format> {
    system: Discrete,
    state: Vec<Format>,
    next: DVector<f64>,
    output: DVector<f64>,
}

impl<Format: StateFormat> Runner<Format> {
    /// At rest.
    pub fn new(system: Discrete) -> Self {
        let (next, output) = (DVector::zeros(system.order()), DVector::zeros(system.c.nrows()));
        Self { state: vec![Format::store(0.0); system.order()], system, next, output }
    }

    /// The state.
    pub fn state(&self) -> &[Format] {
        &self.state
    }

    /// Takes one sample of each input, and returns one of each output.
    ///
    /// # Panics
    /// If the number of inputs is not the system's.
    pub fn step(&mut self, input: &[f64]) -> &[f64] {
        let Discrete { a, b, c, d, .. } = &self.system;
        assert_eq!(input.len(), b.ncols(), "the number of inputs");
        for (sums, from_state, from_input) in [(&mut self.next, a, b), (&mut self.output, c, d)] {
            let values = self.state.iter().map(|q| q.load()).chain(input.iter().copied());
            sums.fill(0.0);
            for (column, value) in
                from_state.column_iter().chain(from_input.column_iter()).zip(values)
            {
                sums.axpy(value, &column, 1.0);
            }
        }
        self.state.iter_mut().zip(&self.next).for_each(|(q, &next)| *q = Format::store(next));
        self.output.as_slice()
    }
}
