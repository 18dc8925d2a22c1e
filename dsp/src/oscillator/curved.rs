//! Feeds pieces of any degree and any width, by integrating them over each cell that they touch.
//!
//! A piece is only ever evaluated within its own span, so nothing cancels, however thin or steep
//! it is. Windows, ring modulation and moving gains are just further factors of the integrand.

use fearless_simd::prelude::*;

use super::CycleWindow;
use super::feed::{Feed, POWERS, TILES, cell_starts};
use super::legendre::gauss;
use super::walk::Walk;
use crate::modulation::Ramp;
use crate::simd::{LANES, Vector, horner, limit, splat};

/// Quadrature nodes on [0, 1], as position and weight.
const fn unit_nodes<const N: usize>() -> [(f32, f32); N] {
    let (wide, mut nodes, mut index) = (gauss::<N>(), [(0.0, 0.0); N], 0);
    while index < N {
        nodes[index] = ((wide[index].at / 2.0 + 0.5) as f32, (wide[index].weight / 2.0) as f32);
        index += 1;
    }
    nodes
}

/// Exact for a cubic times the highest power of x.
const FEW_NODES: [(f32, f32); 6] = unit_nodes();
const MANY_NODES: [(f32, f32); 8] = unit_nodes();

/// A windowed wave on its way through the step.
pub(super) struct Factor<'a> {
    pub walk: Walk<'a>,
    pub window: CycleWindow,
}

/// The part of each cell of a tile that a span covers, from 0 to 1. It is empty in most.
#[derive(Clone, Copy)]
struct Cells<S: Simd> {
    starts: Vector<S>,
    from: Vector<S>,
    width: Vector<S>,
}

/// A factor within the cells. Its variables are given as their values at `from`, and their growth.
struct Integrand<'a, S: Simd> {
    coefficients: &'a [f32; 8],
    is_cubic: bool,
    s: [Vector<S>; 2],
    window: Option<&'static [f32; 5]>,
    w: [Vector<S>; 2],
}

/// Feeds one wave.
#[inline(always)]
pub(super) fn feed_wave<S: Simd>(
    simd: S,
    feed: &mut Feed,
    mut wave: Factor,
    start: f64,
    gains: [Ramp; 2],
) {
    let mut time = start;
    for tile in 0..TILES {
        let tile_end = ((tile + 1) * LANES) as f64;
        let mut moments = [splat(simd, 0.0); POWERS];
        while time < tile_end {
            let end = wave.walk.span.end.min(tile_end).max(time);
            let cells = Cells::new(simd, tile, time, end);
            let integrand = wave.within(cells);
            let is_cubic = integrand.is_cubic && integrand.window.is_none();
            if is_cubic {
                cells.integrate(
                    &mut moments,
                    &FEW_NODES,
                    #[inline(always)]
                    |at| integrand.cubic(at),
                );
            } else {
                let nodes: &[_] = if wave.is_gentle() { &FEW_NODES } else { &MANY_NODES };
                cells.integrate(
                    &mut moments,
                    nodes,
                    #[inline(always)]
                    |at| integrand.value(at),
                );
            }
            time = end;
            wave.pass(time);
        }
        feed.add_moments(tile, &moments, gains);
    }
}

/// Feeds the product of two waves, each less its mean.
#[inline(always)]
pub(super) fn feed_product<S: Simd>(
    simd: S,
    feed: &mut Feed,
    [mut first, mut second]: [Factor; 2],
    means: [Ramp; 2],
    start: f64,
    gain: Ramp,
) {
    let mut time = start;
    for tile in 0..TILES {
        let tile_end = ((tile + 1) * LANES) as f64;
        let mut moments = [splat(simd, 0.0); POWERS];
        while time < tile_end {
            let end = first.walk.span.end.min(second.walk.span.end).min(tile_end).max(time);
            let cells = Cells::new(simd, tile, time, end);
            let (a, b) = (first.within(cells), second.within(cells));
            cells.integrate(
                &mut moments,
                &MANY_NODES,
                #[inline(always)]
                |at| {
                    let now = cells.width.mul_add(at, cells.starts + cells.from);
                    (a.value(at) - now.mul_add(means[0].slope(), means[0].from))
                        * (b.value(at) - now.mul_add(means[1].slope(), means[1].from))
                },
            );
            time = end;
            first.pass(time);
            second.pass(time);
        }
        feed.add_moments(tile, &moments, [gain, Ramp::ZERO]);
    }
}

impl<'a> Factor<'a> {
    #[inline(always)]
    fn pass(&mut self, time: f64) {
        if self.walk.span.end <= time {
            self.walk.next();
        }
    }

    /// Whether it changes so slowly that it is nearly a cubic within any one cell.
    #[inline(always)]
    fn is_gentle(&self) -> bool {
        self.walk.span.rate < 0.25 && self.walk.period > 32.0
    }

    #[inline(always)]
    fn within<S: Simd>(&self, cells: Cells<S>) -> Integrand<'a, S> {
        let span = self.walk.span;
        let offset = cells.from - cells.until(span.centre);
        // Rounding can put a hair-thin piece's ends far outside it.
        let s_from = limit(offset * span.rate as f32, -1.0, 1.0);
        let s_to = limit((offset + cells.width) * span.rate as f32, -1.0, 1.0);
        let mut integrand = Integrand {
            coefficients: &span.piece.coefficients,
            is_cubic: span.piece.degree <= 3,
            s: [s_from, s_to - s_from],
            window: None,
            w: [s_from; 2],
        };
        if self.window != CycleWindow::Off {
            let rate = 2.0 / self.walk.period as f32;
            let middle = self.walk.origin + self.walk.period / 2.0;
            integrand.window = Some(self.window.coefficients());
            integrand.w = [(cells.from - cells.until(middle)) * rate, cells.width * rate];
        }
        integrand
    }
}

impl<S: Simd> Integrand<'_, S> {
    #[inline(always)]
    fn cubic(&self, at: f32) -> Vector<S> {
        horner(&self.coefficients[..4], self.s[1].mul_add(at, self.s[0]))
    }

    #[inline(always)]
    fn value(&self, at: f32) -> Vector<S> {
        let value = match self.is_cubic {
            true => self.cubic(at),
            false => horner(self.coefficients, self.s[1].mul_add(at, self.s[0])),
        };
        let Some(window) = self.window else { return value };
        let w = self.w[1].mul_add(at, self.w[0]);
        value * horner(window, w * w)
    }
}

impl<S: Simd> Cells<S> {
    #[inline(always)]
    fn new(simd: S, tile: usize, start: f64, end: f64) -> Self {
        let starts = cell_starts(simd, tile);
        let mut cells = Self { starts, from: starts, width: starts };
        cells.from = limit(cells.until(start), 0.0, 1.0);
        cells.width = limit(cells.until(end), 0.0, 1.0) - cells.from;
        cells
    }

    /// The time from each cell's start. In two parts, since one `f32` would jitter at -115 dB.
    #[inline(always)]
    fn until(&self, time: f64) -> Vector<S> {
        let coarse = time as f32;
        (splat(self.starts.simd, coarse) - self.starts) + (time - f64::from(coarse)) as f32
    }

    /// Adds the integrals of the integrand times each power of x.
    #[inline(always)]
    fn integrate(
        &self,
        moments: &mut [Vector<S>; POWERS],
        nodes: &[(f32, f32)],
        integrand: impl Fn(f32) -> Vector<S>,
    ) {
        let (x_from, x_growth) = (self.from.mul_add(2.0, -1.0), self.width * 2.0);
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
