//! The continuous-time low-pass that every piece is fed through, sampled a step at a time.
//!
//! Block-diagonalised, the filter is a few complex modes: dq/dt = p·q + r·input, and the output is
//! the sum of 2 Re q. Being linear, its 32 outputs and its next state are a weighted sum of table
//! rows: one for each part of the present state, and one for each power in the feed. No recurrence
//! runs from sample to sample, so time lies across the lanes.

use std::f64::consts::TAU;

use fearless_simd::prelude::*;
use nalgebra::Complex;

use super::feed::{Channel, Outcome, POWERS, TILES};
use super::legendre::project;
use super::{Shape, Stock, unison};
use crate::STEP;
use crate::numerics::AnalogFilter;
use crate::simd::{LANES, Lanes, Vector, flush, load_all, splat};

/// The state is one vector: the modes' real parts, then their imaginary parts.
const MODES: usize = LANES / 2;

type Modes = [Complex<f64>; MODES];

/// Which low-pass keeps the aliases out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AntiAliasKind {
    /// 16th order: flat within 0.02 dB up to the band's edge, and 140 dB down beyond it.
    Elliptic,
    /// 4th order, 3 dB down at 0.7 of the edge. It hardly rings, and aliases far more.
    Bessel,
}

/// The response to one kind of input within a cell, by power of x.
pub(super) struct Response {
    /// A step of zeros, then a step of outputs: a window into it delays them to any cell.
    outputs: [[f32; 2 * STEP]; POWERS],
    /// By cell, then power.
    states: [[Lanes; POWERS]; STEP],
}

/// An anti-alias filter's tables for one sample rate. Any number of voices can share it.
pub struct AntiAlias {
    pub(super) kind: AntiAliasKind,
    /// The outputs that each part of the state rings out as.
    ringing: [[Lanes; TILES]; LANES],
    /// The state's decay over a step: what multiplies it, and what multiplies its halves swapped.
    decay: [Lanes; 2],
    /// The outcome of a line's value and of its slope.
    line: [Outcome<Lanes>; 2],
    impulse: Response,
    pub(super) jump: Response,
    /// A change of slope.
    pub(super) corner: Response,
}

impl AntiAlias {
    /// The edge of the band that is kept: 20 kHz, or less at low sample rates.
    pub fn edge_hz(sample_rate: f64) -> f64 {
        (0.4535 * sample_rate).min(20_000.0)
    }

    /// Designs the filter. This also builds all else that oscillators share, so that playing never
    /// allocates.
    pub fn new(kind: AntiAliasKind, sample_rate: f64) -> Box<Self> {
        let _ = (Shape::stock(Stock::Saw), unison::scatter(1, 0));
        let sample_rate = crate::within(sample_rate, 1.0, 1e7);
        let edge = Self::edge_hz(sample_rate) / sample_rate;
        let (poles, residues) = design(kind, TAU * edge);
        let each = |value: &dyn Fn(usize) -> Complex<f64>| -> Modes { std::array::from_fn(value) };
        let decays: [Modes; STEP + 1] =
            std::array::from_fn(|n| each(&|m| (poles[m] * n as f64).exp()));

        // From x to the cell's end is (1 - x)/2 samples.
        let within_cell: [[Complex<f64>; POWERS]; MODES] = poles.map(|pole| {
            let decay = |x: f64| (pole * (1.0 - x) / 2.0).exp();
            let (re, im) = (project::<POWERS>(|x| decay(x).re), project::<POWERS>(|x| decay(x).im));
            std::array::from_fn(|power| Complex::new(re[power], im[power]))
        });
        // The modes, a time t after an impulse, jump or corner, given e^pt, 1 and t.
        let after = |integrals: usize, m: usize, decay: Complex<f64>, one: f64, time: f64| {
            let pole = poles[m];
            residues[m]
                * match integrals {
                    0 => decay,
                    1 => (decay - one) / pole,
                    _ => ((decay - one) / pole - time) / pole,
                }
        };
        let response = |integrals: usize| {
            Response::new(|later, power| {
                let (one, time) =
                    [(1.0, later as f64 + 0.5), (0.0, -0.5), (0.0, 0.0)][power.min(2)];
                each(&|m| after(integrals, m, decays[later][m] * within_cell[m][power], one, time))
            })
        };
        let line = |integrals: usize| {
            let at = |n: usize| each(&|m| after(integrals, m, decays[n][m], 1.0, n as f64));
            let [first, second] = tiles(|n| output(&at(n + 1)));
            [first, second, state(&at(STEP))]
        };
        let ringing = |part: usize| {
            let unit = if part < MODES { Complex::new(1.0, 0.0) } else { Complex::i() };
            tiles(|n| (unit * decays[n + 1][part % MODES]).re as f32)
        };
        Box::new(Self {
            kind,
            ringing: std::array::from_fn(ringing),
            decay: [
                state(&decays[STEP].map(|decay| Complex::new(decay.re, decay.re))),
                state(&decays[STEP].map(|decay| Complex::new(-decay.im, decay.im))),
            ],
            line: [line(1), line(2)],
            impulse: response(0),
            jump: response(1),
            corner: response(2),
        })
    }

    /// Filters one step.
    #[inline(always)]
    pub(super) fn run<S: Simd>(
        &self,
        simd: S,
        input: &Channel,
        state: &mut Lanes,
    ) -> [Vector<S>; TILES] {
        let before = state.load(simd);
        let mut sum = [splat(simd, 0.0); TILES + 1];
        let mut other_sum = sum;
        let swapped = before.rotate_elements_left::<MODES>();
        sum[TILES] = before.mul_add(self.decay[0].load(simd), swapped * self.decay[1].load(simd));
        // Two sums, so that the additions need not wait for one another.
        for part in 0..MODES {
            add_row(&mut sum, &self.ringing[part], state.0[part]);
            add_row(&mut other_sum, &self.ringing[part + MODES], state.0[part + MODES]);
        }
        add_row(&mut sum, &self.line[0], input.line[0]);
        add_row(&mut other_sum, &self.line[1], input.line[1]);
        add(&mut sum, other_sum);

        add(&mut sum, load_all(simd, &input.edges));
        match input.powers {
            0 => {}
            1 => self.impulse.add_moments::<S, 1>(&mut sum, input),
            _ => self.impulse.add_moments::<S, POWERS>(&mut sum, input),
        }
        state.store(flush(sum[TILES]));
        [sum[0], sum[1]]
    }
}

impl Response {
    /// From the modes a whole number of samples after the cell's end, for each power.
    fn new(modes: impl Fn(usize, usize) -> Modes) -> Self {
        let mut response = Self { outputs: [[0.0; 2 * STEP]; POWERS], states: Default::default() };
        for later in 0..STEP {
            for power in 0..POWERS {
                let modes = modes(later, power);
                response.outputs[power][STEP + later] = output(&modes);
                response.states[STEP - 1 - later][power] = state(&modes);
            }
        }
        response
    }

    #[inline(always)]
    fn row<S: Simd>(&self, simd: S, cell: usize, power: usize) -> Outcome<Vector<S>> {
        let mut row = [self.states[cell][power].load(simd); TILES + 1];
        for tile in 0..TILES {
            let (mut delayed, first) = (Lanes::ZERO, STEP - cell + tile * LANES);
            delayed.0.copy_from_slice(&self.outputs[power][first..first + LANES]);
            row[tile] = delayed.load(simd);
        }
        row
    }

    /// What an input of size 1 at this time of the step comes to.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, time: f64) -> Outcome<Vector<S>> {
        let cell = (time as u32).min(STEP as u32 - 1);
        let (x, cell) = (splat(simd, (2.0 * (time - f64::from(cell)) - 1.0) as f32), cell as usize);
        let mut sum = self.row(simd, cell, POWERS - 1);
        for power in (0..POWERS - 1).rev() {
            let row = self.row(simd, cell, power);
            for index in 0..=TILES {
                sum[index] = sum[index].mul_add(x, row[index]);
            }
        }
        sum
    }

    /// Adds what the input's moments of the first `N` powers come to.
    #[inline(always)]
    fn add_moments<S: Simd, const N: usize>(&self, sum: &mut Outcome<Vector<S>>, input: &Channel) {
        let [first, second] = &input.moments;
        self.add_tile::<S, N, 0>(sum, first);
        self.add_tile::<S, N, 1>(sum, second);
    }

    /// A tile has no effect on the outputs before it.
    #[inline(always)]
    fn add_tile<S: Simd, const N: usize, const TILE: usize>(
        &self,
        sum: &mut Outcome<Vector<S>>,
        moments: &[Lanes; POWERS],
    ) {
        let simd = sum[0].simd;
        for lane in 0..LANES {
            let mut part = [splat(simd, 0.0); TILES + 1];
            // The small terms first, so that rounding loses least.
            for power in (0..N).rev() {
                let row = self.row(simd, TILE * LANES + lane, power);
                for index in TILE..=TILES {
                    part[index] = row[index].mul_add(moments[power].0[lane], part[index]);
                }
            }
            for index in TILE..=TILES {
                sum[index] += part[index];
            }
        }
    }
}

#[inline(always)]
fn add<S: Simd>(sum: &mut Outcome<Vector<S>>, part: Outcome<Vector<S>>) {
    for index in 0..=TILES {
        sum[index] += part[index];
    }
}

#[inline(always)]
fn add_row<S: Simd, const N: usize>(sum: &mut Outcome<Vector<S>>, row: &[Lanes; N], weight: f32) {
    for index in 0..N {
        sum[index] = row[index].load(sum[0].simd).mul_add(weight, sum[index]);
    }
}

/// The poles, and the residues doubled for their conjugates. Unused modes have no residue.
///
/// The elliptic's direct term of -140 dB is dropped: it would pass every alias at that level.
fn design(kind: AntiAliasKind, edge_radians: f64) -> (Modes, Modes) {
    let filter = match kind {
        AntiAliasKind::Elliptic => AnalogFilter::elliptic(2 * MODES, 0.02, 140.0, edge_radians),
        AntiAliasKind::Bessel => AnalogFilter::bessel(4, 0.7 * edge_radians),
    };
    let modal = filter.expect("the specification is fixed and the edge positive").modal();
    let (mut poles, mut residues) = ([Complex::new(-1.0, 0.0); MODES], Modes::default());
    for (index, mode) in modal.modes.iter().enumerate() {
        (poles[index], residues[index]) = (mode.pole, 2.0 * mode.residue);
    }
    (poles, residues)
}

fn output(modes: &Modes) -> f32 {
    narrow(modes.iter().map(|mode| mode.re).sum())
}

fn state(modes: &Modes) -> Lanes {
    Lanes(std::array::from_fn(|part| {
        narrow(if part < MODES { modes[part].re } else { modes[part - MODES].im })
    }))
}

fn tiles(sample: impl Fn(usize) -> f32) -> [Lanes; TILES] {
    std::array::from_fn(|tile| {
        Lanes(std::array::from_fn(|lane| narrow(sample(tile * LANES + lane).into())))
    })
}

/// Drops entries so small that their products would be slow subnormal numbers.
fn narrow(value: f64) -> f32 {
    if value.abs() < 1e-13 { 0.0 } else { value as f32 }
}
