//! A chain of integrators that plays a polynomial with one addition per degree.
//!
//! Register k holds the k-th forward difference at the present sample. Rounding in register k
//! grows as nᵏ, so a long run must be reloaded from the polynomial: see `docs/generators.md`.

use std::ops::Add;

use super::Polynomial;

/// Generates P(0), P(1), P(2), … for a polynomial of degree below `N`.
///
/// `T` is anything that adds: a float, a vector of floats, or an integer, which never drifts.
///
/// ```
/// use segue_dsp::numerics::{Cascade, initial_conditions};
/// let mut cubes = Cascade::new(initial_conditions([0.0, 0.0, 0.0, 1.0]));
/// assert_eq!([(); 5].map(|()| cubes.step()), [0.0, 1.0, 8.0, 27.0, 64.0]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cascade<T, const N: usize> {
    /// The next output, then its first, second and further forward differences.
    pub registers: [T; N],
}

impl<T: Copy + Add<Output = T>, const N: usize> Cascade<T, N> {
    /// Loads the registers, usually with [`initial_conditions`].
    #[inline(always)]
    pub const fn new(registers: [T; N]) -> Self {
        const { assert!(N > 0, "a cascade needs a register for its output") };
        Self { registers }
    }

    /// Returns the present value and moves on one sample.
    #[inline(always)]
    pub fn step(&mut self) -> T {
        let value = self.registers[0];
        for k in 1..N {
            self.registers[k - 1] = self.registers[k - 1] + self.registers[k];
        }
        value
    }
}

impl<const N: usize> Cascade<f64, N> {
    /// The generator of a polynomial in the sample number, if its degree is below `N`.
    ///
    /// ```
    /// use segue_dsp::numerics::{Cascade, Polynomial};
    /// let mut dip = Cascade::<f64, 3>::of(&Polynomial::from_roots(&[1.0, 3.0])).unwrap();
    /// assert_eq!([(); 4].map(|()| dip.step()), [3.0, 0.0, -1.0, 0.0]);
    /// ```
    pub fn of(polynomial: &Polynomial) -> Option<Self> {
        polynomial.to_array().map(|coefficients| Self::new(initial_conditions(coefficients)))
    }
}

/// The registers that start a [`Cascade`] on a₀ + a₁n + a₂n² + … at n = 0.
#[inline(always)]
pub fn initial_conditions<const N: usize>(coefficients: [f64; N]) -> [f64; N] {
    let table = &const { surjections::<N>() };
    let mut registers = coefficients;
    for k in 1..N {
        registers[k] *= table[k][k];
        for power in k + 1..N {
            registers[k] += table[power][k] * coefficients[power];
        }
    }
    registers
}

/// OEIS A019538: entry `[p][k]` is the k-th forward difference of nᵖ at 0.
const fn surjections<const N: usize>() -> [[f64; N]; N] {
    let mut table = [[0.0; N]; N];
    table[0][0] = 1.0;
    let mut power = 1;
    while power < N {
        let mut k = 1;
        while k <= power {
            table[power][k] = k as f64 * (table[power - 1][k] + table[power - 1][k - 1]);
            k += 1;
        }
        power += 1;
    }
    table
}
