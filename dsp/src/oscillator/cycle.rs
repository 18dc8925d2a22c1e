//! A shape after width, sync and window.

use std::f64::consts::TAU;

use nalgebra::Complex;

use super::Shape;
use super::legendre::{FINE, nodes_over};
use super::shape::Moments;
use super::warp::{Run, Warp};
use crate::numerics::Window;

/// What multiplies each cycle. Windows peak at 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CycleWindow {
    /// Nothing.
    Off,
    /// One arch.
    Parabola,
    /// The 8th-order window, whose slope is also zero at its ends.
    Smooth,
}

impl CycleWindow {
    /// All of them, in the order of the window parameters' options.
    pub const ALL: [Self; 3] = [Self::Off, Self::Parabola, Self::Smooth];

    /// Ascending coefficients in w², where w runs from -1 to 1 over the cycle.
    pub(super) fn coefficients(self) -> &'static [f32; 5] {
        const fn even(ascending: &[f64]) -> [f32; 5] {
            let (mut even, mut power) = ([0.0; 5], 0);
            while power < ascending.len() {
                even[power / 2] = ascending[power] as f32;
                power += 2;
            }
            even
        }
        static TABLE: [[f32; 5]; 3] =
            [even(&[1.0]), even(&Window::PARABOLA), even(&Window::SMOOTH)];
        &TABLE[self as usize]
    }

    fn value(self, phase: f64) -> f64 {
        let square = (2.0 * phase - 1.0).powi(2);
        self.coefficients().iter().rev().fold(0.0, |sum, &c| sum * square + f64::from(c))
    }

    /// The window as a polynomial in the place within a run's shape.
    fn over(self, run: &Run) -> Moments {
        let (offset, scale) = (2.0 * run.phase_at(0.0) - 1.0, 2.0 * run.stretch);
        let square = [offset * offset, 2.0 * offset * scale, scale * scale];
        self.coefficients().iter().rev().fold(Moments::default(), |sum, &c| {
            let mut product: Moments =
                std::array::from_fn(|k| (0..=k.min(2)).map(|j| square[j] * sum[k - j]).sum());
            product[0] += f64::from(c);
            product
        })
    }
}

/// One cycle as an oscillator plays it.
///
/// ```
/// use segue_dsp::oscillator::{Cycle, CycleWindow, Shape, Stock};
/// let shape = Shape::stock(Stock::Pulse);
/// let pulse = Cycle { shape, width: 0.25, sync: 1.0, window: CycleWindow::Off };
/// assert!((pulse.mean() + 0.5).abs() < 1e-12);
/// assert!(pulse.harmonics(4)[3] < 1e-12);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Cycle<'a> {
    /// The wave.
    pub shape: &'a Shape,
    /// Where the shape's half-way point falls, from 0.01 to 0.99.
    pub width: f64,
    /// How many times the shape runs in the cycle, from 1 to 16.
    pub sync: f64,
    /// What multiplies the cycle.
    pub window: CycleWindow,
}

impl Cycle<'_> {
    /// The value at `x`, from 0 to 1, before the mean is removed.
    pub fn value(&self, x: f64) -> f64 {
        let warp = self.warp();
        let x = crate::within(x, 0.0, 1.0 - f64::EPSILON);
        self.shape.value(warp.run(warp.run_at(x)).place(x)) * self.window.value(x)
    }

    /// The exact mean, which the oscillator subtracts. Its cost does not grow with the pieces.
    pub fn mean(&self) -> f64 {
        let integral = |run: Run| {
            let (before, after) = (self.shape.moments_to(run.from), self.shape.moments_to(run.to));
            run.stretch
                * match self.window {
                    CycleWindow::Off => after[0] - before[0],
                    window => {
                        let terms = window.over(&run).into_iter().enumerate();
                        terms.map(|(k, c)| c * (after[k] - before[k])).sum()
                    }
                }
        };
        self.warp().runs().map(integral).sum()
    }

    /// The exact amplitudes of harmonics 1 to `count`.
    pub fn harmonics(&self, count: usize) -> Vec<f64> {
        let mut sums = vec![Complex::new(0.0, 0.0); count];
        for run in self.warp().runs() {
            for piece in self.shape.pieces() {
                let (from, to) = (piece.start.max(run.from), piece.end.min(run.to));
                // Quadrature is exact while the top harmonic turns at most twice within a part.
                let parts = ((to - from) * run.stretch * count as f64 / 2.0).ceil();
                let edge = |part: usize| from + (to - from) * part as f64 / parts;
                for (place, weight) in
                    (0..parts as usize).flat_map(|n| nodes_over(&FINE, edge(n), edge(n + 1)))
                {
                    let phase = run.phase_at(place);
                    let turn = Complex::from_polar(1.0, TAU * phase);
                    let mut term = turn
                        * (weight * run.stretch * piece.value(place) * self.window.value(phase));
                    for sum in &mut sums {
                        *sum += term;
                        term *= turn;
                    }
                }
            }
        }
        sums.iter().map(|sum| 2.0 * sum.norm()).collect()
    }

    fn warp(&self) -> Warp {
        Warp::new(self.width, self.sync)
    }
}
