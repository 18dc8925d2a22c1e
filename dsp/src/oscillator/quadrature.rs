//! Integrates pieces over the cells of a tile, one cell in each lane.
//!
//! A piece is only ever evaluated within its own span, so nothing cancels, however thin or steep
//! it is.

use fearless_simd::{i32x16, mask32x16, prelude::*};

use super::CycleWindow;
use super::feed::POWERS;
use super::legendre::gauss;
use super::walk::{CELL, Walk};
use crate::simd::{LANES, Vector, horner, splat};

/// Position on [0, 1], and weight.
pub(super) type Nodes = [(f32, f32)];
pub(super) type Moments<S> = [Vector<S>; POWERS];

/// Exact for a cubic times the highest power of x.
pub(super) const FEW_NODES: &Nodes = &unit_nodes::<6>();
pub(super) const MANY_NODES: &Nodes = &unit_nodes::<8>();
pub(super) const MOST_NODES: &Nodes = &unit_nodes::<12>();

const fn unit_nodes<const N: usize>() -> [(f32, f32); N] {
    let (wide, mut nodes, mut index) = (gauss::<N>(), [(0.0, 0.0); N], 0);
    while index < N {
        nodes[index] = ((wide[index].at / 2.0 + 0.5) as f32, (wide[index].weight / 2.0) as f32);
        index += 1;
    }
    nodes
}

/// When each cell of a tile begins.
#[inline(always)]
pub(super) fn cell_ticks<S: Simd>(simd: S, tile: usize) -> i32x16<S> {
    let first_tile = i32x16::load_array(simd, std::array::from_fn(|cell| cell as i32 * CELL));
    first_tile + (tile * LANES) as i32 * CELL
}

/// The part of each cell that is to be integrated, in samples. It may be empty.
#[derive(Clone, Copy)]
pub(super) struct Parts<S: Simd> {
    /// Where it begins, from the cell's start.
    pub from: Vector<S>,
    pub width: Vector<S>,
    /// The tick at which it begins. An empty part's is not far outside its span, where the piece
    /// could be infinite.
    tick: i32x16<S>,
}

impl<S: Simd> Parts<S> {
    #[inline(always)]
    pub fn new(cells: i32x16<S>, start: i32x16<S>, end: i32x16<S>) -> Self {
        let tick = start.max(cells);
        let from = tick.min(cells + CELL);
        let to = end.min(cells + CELL).max(from);
        Self { from: samples(from - cells), width: samples(to - from), tick: tick.min(end) }
    }

    /// Adds the integrals of the integrand times each power of x.
    #[inline(always)]
    pub fn integrate(
        &self,
        moments: &mut Moments<S>,
        nodes: &Nodes,
        integrand: impl Fn(f32) -> Vector<S>,
    ) {
        let (x_from, x_growth) = (self.from.mul_add(2.0, -1.0), self.width + self.width);
        for &(at, weight) in nodes {
            let x = x_growth.mul_add(at, x_from);
            let square = x * x;
            let cube = square * x;
            let mut term = integrand(at) * (self.width * weight);
            for group in 0..POWERS / 3 {
                let power = 3 * group;
                moments[power] += term;
                moments[power + 1] = term.mul_add(x, moments[power + 1]);
                moments[power + 2] = term.mul_add(square, moments[power + 2]);
                term *= cube;
            }
        }
    }
}

#[inline(always)]
fn samples<S: Simd>(ticks: i32x16<S>) -> Vector<S> {
    ticks.to_float::<Vector<S>>() * (1.0 / CELL as f32)
}

/// A window's coefficients, and the growth of its variable w in a sample.
pub(super) type Window = Option<(&'static [f32; 5], f32)>;

#[inline(always)]
pub(super) fn window(window: CycleWindow, walk: &Walk) -> Window {
    (window != CycleWindow::Off).then_some((window.coefficients(), 2.0 * walk.frequency as f32))
}

/// A span of a wave in each lane.
#[derive(Clone, Copy)]
pub(super) struct Spans<S: Simd, const TERMS: usize> {
    pub start: i32x16<S>,
    pub end: i32x16<S>,
    /// The piece's variable at the start, and its growth in a sample.
    s: Vector<S>,
    pub rate: Vector<S>,
    /// The window's variable at the start.
    w: Vector<S>,
    pub coefficients: [Vector<S>; TERMS],
}

impl<S: Simd, const TERMS: usize> Spans<S, TERMS> {
    /// The walk's present span in every lane.
    #[inline(always)]
    pub fn of(simd: S, walk: &Walk) -> Self {
        let span = &walk.span;
        let mut coefficients = [splat(simd, 0.0); TERMS];
        for (lanes, &coefficient) in coefficients.iter_mut().zip(&span.piece.coefficients) {
            *lanes = splat(simd, coefficient);
        }
        let phase = (f64::from(span.start) / f64::from(CELL) - walk.origin) * walk.frequency;
        Self {
            start: i32x16::splat(simd, span.start),
            end: i32x16::splat(simd, span.end),
            s: splat(simd, span.s),
            rate: splat(simd, span.rate),
            w: splat(simd, (2.0 * phase - 1.0) as f32),
            coefficients,
        }
    }

    /// Takes these lanes from the other.
    #[inline(always)]
    pub fn overlay(&mut self, lanes: mask32x16<S>, other: &Self) {
        self.start = lanes.select(other.start, self.start);
        self.end = lanes.select(other.end, self.end);
        self.s = lanes.select(other.s, self.s);
        self.rate = lanes.select(other.rate, self.rate);
        self.w = lanes.select(other.w, self.w);
        for (own, other) in self.coefficients.iter_mut().zip(other.coefficients) {
            *own = lanes.select(other, *own);
        }
    }

    /// Gives each lane the next one's span, and the last lane the other's.
    #[inline(always)]
    pub fn slide(&mut self, other: &Self) {
        self.start = self.start.slide::<1>(other.start);
        self.end = self.end.slide::<1>(other.end);
        self.s = self.s.slide::<1>(other.s);
        self.rate = self.rate.slide::<1>(other.rate);
        self.w = self.w.slide::<1>(other.w);
        for (own, other) in self.coefficients.iter_mut().zip(other.coefficients) {
            *own = own.slide::<1>(other);
        }
    }

    /// Takes the mean off the pieces, unless a window stands between. Returns what is still to be
    /// taken off their values, by when a faint wave far from zero would have drowned in rounding.
    #[inline(always)]
    pub fn take_off(&mut self, mean: f32, window: Window) -> f32 {
        if window.is_some() {
            return mean;
        }
        self.coefficients[0] -= mean;
        0.0
    }

    /// The windowed wave at a node of each part, from its first so many terms.
    #[inline(always)]
    pub fn value(&self, terms: usize, window: Window, parts: &Parts<S>, at: f32) -> Vector<S> {
        let age = samples(parts.tick - self.start);
        let s = (self.rate * parts.width).mul_add(at, self.rate.mul_add(age, self.s));
        let mut value = self.coefficients[terms - 1];
        for power in (0..terms - 1).rev() {
            value = value.mul_add(s, self.coefficients[power]);
        }
        let Some((coefficients, rate)) = window else { return value };
        let w = (parts.width * rate).mul_add(at, age.mul_add(rate, self.w));
        value * horner(coefficients, w * w)
    }
}
