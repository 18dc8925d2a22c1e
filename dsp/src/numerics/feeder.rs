//! Filters polynomial segments at M times the sample rate, without visiting the fast samples.
//!
//! Feeding x\[m\] = Σ a_c mᶜ for n ticks of the fast clock takes the filter's state q to
//!
//! ```text
//! Aⁿ q + Σ a_c S_c[n]        S_c[n] = Σ_{m<n} Aⁿ⁻¹⁻ᵐ B mᶜ
//! ```
//!
//! and both Aⁿ and S_c\[n\] are tables. Edges fall on ticks, so aliasing is about 1/M of a naive
//! oscillator's. The instrument's player is the limit of this for infinite M.

use nalgebra::{DMatrix, DVector};

use super::error::{Error, above, sized};
use super::{Discrete, Polynomial};

/// A low-pass at the fast rate, its tables and its state. This is a reference: it allocates.
///
/// ```
/// use segue_dsp::numerics::{AnalogFilter, Polynomial, SegmentFeeder};
/// let ticks = 256;
/// let filter = AnalogFilter::bessel(4, 1.8)?.modal().state_space()?; // time in samples
/// let fast = filter.bilinear(2.0 * ticks as f64)?.discrete();
/// let saw = [(1.0, Polynomial::new([-1.0, 2.0]))];
/// let samples = SegmentFeeder::new(fast, ticks, 1)?.play(&saw, 0.01, 100)?;
/// assert!((samples[51] - samples[50] - 0.02).abs() < 1e-9);
/// # Ok::<(), segue_dsp::numerics::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SegmentFeeder {
    filter: Discrete,
    /// Aⁿ for n from 0 to M.
    powers: Vec<DMatrix<f64>>,
    /// For n from 0 to M, S_c\[n\] in column c.
    sums: Vec<DMatrix<f64>>,
    state: DVector<f64>,
}

impl SegmentFeeder {
    /// Builds the tables of a `filter` that runs at `ticks` (M) times the sample rate.
    ///
    /// # Errors
    /// If `ticks` is 0, or the filter has not one input and one output.
    pub fn new(filter: Discrete, ticks: usize, max_degree: usize) -> Result<Self, Error> {
        above("number of ticks", ticks as f64, 0.0)?;
        sized("the filter's D", filter.d().len(), 1)?;
        let order = filter.order();
        let mut powers = vec![DMatrix::identity(order, order)];
        let mut sums = vec![DMatrix::zeros(order, max_degree + 1)];
        for n in 0..ticks {
            let inputs = DMatrix::from_fn(1, max_degree + 1, |_, c| (n as f64).powi(c as i32));
            powers.push(filter.a() * &powers[n]);
            sums.push(filter.a() * &sums[n] + filter.b() * inputs);
        }
        Ok(Self { filter, powers, sums, state: DVector::zeros(order) })
    }

    /// The output on the next tick, if the input there is `input`.
    pub fn output(&self, input: f64) -> f64 {
        self.filter.c().tr_dot(&self.state) + self.filter.d()[0] * input
    }

    /// Feeds the values of `segment` at 0, 1, … `ticks` − 1.
    ///
    /// # Errors
    /// If its degree or `ticks` is beyond the tables.
    pub fn feed(&mut self, segment: &Polynomial, ticks: usize) -> Result<(), Error> {
        let beyond = |name, found, limit| Error::BeyondTables { name, found, limit };
        let sums = self.sums.get(ticks).ok_or(beyond("length", ticks, self.sums.len() - 1))?;
        if segment.degree() >= sums.ncols() {
            return Err(beyond("degree", segment.degree(), sums.ncols() - 1));
        }
        self.state = &self.powers[ticks] * &self.state;
        for (sum, &coefficient) in sums.column_iter().zip(segment.coefficients()) {
            self.state.axpy(coefficient, &sum, 1.0);
        }
        Ok(())
    }

    /// `count` samples of a wave from the start of its cycle, at `frequency` cycles per sample.
    ///
    /// Each piece is its end, rising to 1, and a polynomial in the place in the whole cycle.
    ///
    /// # Errors
    /// If the ends do not rise to 1, the frequency is not between 0 and the fast rate, or a degree
    /// is beyond the tables.
    pub fn play(
        &mut self,
        pieces: &[(f64, Polynomial)],
        frequency: f64,
        count: usize,
    ) -> Result<Vec<f64>, Error> {
        let ticks = self.powers.len() - 1;
        let per_tick = frequency / ticks as f64;
        above("frequency", frequency, 0.0)?;
        above("number of ticks in a cycle", 1.0 / per_tick, 1.0)?;
        let rising = |start, (end, _): &(f64, _)| (*end > start).then_some(*end);
        if pieces.iter().try_fold(0.0, rising) != Some(1.0) {
            return Err(Error::NotACycle);
        }

        let (mut samples, mut now) = (Vec::with_capacity(count), 0);
        for (index, (end, polynomial)) in pieces.iter().cycle().enumerate() {
            let cycle = (index / pieces.len()) as f64;
            let stop = (((cycle + end) / per_tick).ceil() as usize).min(count * ticks);
            while now < stop {
                let segment = polynomial.compose_linear(per_tick, now as f64 * per_tick - cycle);
                if now % ticks == 0 {
                    samples.push(self.output(segment.coefficient(0)));
                }
                let run = (ticks - now % ticks).min(stop - now);
                self.feed(&segment, run)?;
                now += run;
            }
            if now == count * ticks {
                break;
            }
        }
        Ok(samples)
    }
}
