//! Ring modulation: the product of two oscillators' pieces, taken before the anti-alias filter.

use fearless_simd::prelude::*;

use super::Cycle;
use super::curved::{ANY_DEGREE, CUBIC};
use super::feed::{Feed, POWERS, TILES, cell_starts};
use super::layer::{Layer, Layers};
use super::motion::{Motion, Phasor};
use super::quadrature::{MANY_NODES, MOST_NODES, Parts, Spans, Window, cell_ticks, window};
use super::walk::{CELL, Walk};
use crate::modulation::Ramp;
use crate::simd::{LANES, Vector, splat};

/// Where the two pieces' variables together grow by more than this in a sample, the highest powers
/// of their product count.
const FAST_RATE: f32 = 1.0;

/// One oscillator, as the ring modulator gets it.
pub(super) struct Factor<'a> {
    pub layers: Layers<'a>,
    pub phasor: Phasor,
    pub motion: Motion,
}

pub(super) struct Ring<'a>(pub [Factor<'a>; 2]);

impl Ring<'_> {
    /// Feeds a step. With `is_exact` it uses no likenesses: detail that is too high to hear in each
    /// factor can still beat down into the band.
    #[inline(always)]
    pub fn feed<S: Simd>(&self, simd: S, feed: &mut Feed, level: Ramp, is_exact: bool) {
        let [first, second] = &self.0;
        for a in first.layers.iter().flatten() {
            for b in second.layers.iter().flatten() {
                let terms = [Term::new(first, a, is_exact), Term::new(second, b, is_exact)];
                feed_product(simd, feed, terms, level * a.weight * b.weight);
            }
        }
    }

    /// The mean of the product over the next cycle, if one frequency is nearly a multiple of the
    /// other. At other intervals there is no lasting DC.
    pub fn mean(&self) -> f32 {
        const POINTS: u32 = 61;
        let [first, second] = &self.0;
        let (a, b) = (first.motion.cycles_per_sample, second.motion.cycles_per_sample);
        let ratio = a.max(b) / a.min(b);
        if (ratio - ratio.round()).abs() > 0.02 {
            return 0.0;
        }
        let time = |point: u32| (f64::from(point) + 0.5) / f64::from(POINTS) / a.min(b);
        let products = (0..POINTS).map(time).map(|time| first.value(time) * second.value(time));
        products.sum::<f32>() / POINTS as f32
    }
}

impl Factor<'_> {
    fn value(&self, time: f64) -> f32 {
        let Phasor { phase, warp, .. } = self.phasor;
        let phase = (phase + time * self.motion.cycles_per_sample).fract();
        let of = |&Layer { shape, window, weight, mean, .. }: &Layer| {
            let cycle = Cycle { shape, width: warp.width, sync: warp.sync, window };
            (cycle.value(phase) as f32 - mean.to) * weight.to
        };
        self.layers.iter().flatten().map(of).sum()
    }
}

/// One layer of a factor on its way through the step.
struct Term<'a> {
    walk: Walk<'a>,
    is_cubic: bool,
    window: Window,
    mean: Ramp,
    mean_residue: f32,
}

impl<'a> Term<'a> {
    #[inline(always)]
    fn new(factor: &'a Factor, layer: &Layer<'a>, is_exact: bool) -> Self {
        let is_exact = is_exact || !factor.motion.is_crowded(layer.shape);
        let walk = Walk::new(layer.shape, is_exact, &factor.phasor, &factor.motion, 0);
        let (is_cubic, window) = (is_exact && layer.shape.is_cubic, window(layer.window, &walk));
        Self { walk, is_cubic, window, mean: layer.mean, mean_residue: layer.mean_residue }
    }

    /// The present span in every lane, and how much of the mean is still to be taken off it.
    #[inline(always)]
    fn spans<S: Simd>(&self, simd: S) -> (Spans<S, ANY_DEGREE>, f32) {
        let mut spans = Spans::of(simd, &self.walk);
        let mean_left = spans.take_off(self.mean.from, self.window);
        (spans, mean_left)
    }

    /// At a node, which falls at the time `now`.
    #[inline(always)]
    fn value<S: Simd>(
        &self,
        (spans, mean_left): &(Spans<S, ANY_DEGREE>, f32),
        parts: &Parts<S>,
        at: f32,
        now: Vector<S>,
    ) -> Vector<S> {
        let value = match self.is_cubic {
            true => spans.value(CUBIC, self.window, parts, at),
            false => spans.value(ANY_DEGREE, self.window, parts, at),
        };
        value - now.mul_add(self.mean.slope(), *mean_left) - self.mean_residue
    }
}

#[inline(always)]
fn feed_product<S: Simd>(simd: S, feed: &mut Feed, mut terms: [Term; 2], gain: Ramp) {
    for tile in 0..TILES {
        let tile_end = ((tile + 1) * LANES) as i32 * CELL;
        let mut moments = [splat(simd, 0.0); POWERS];
        loop {
            let [first, second] = &terms;
            let spans = [first.spans(simd), second.spans(simd)];
            let [(a, _), (b, _)] = &spans;
            let parts = Parts::new(cell_ticks(simd, tile), a.start.max(b.start), a.end.min(b.end));
            let is_fast = (a.rate + b.rate).simd_gt(FAST_RATE).any_true();
            parts.integrate(
                &mut moments,
                if is_fast { MOST_NODES } else { MANY_NODES },
                #[inline(always)]
                |at| {
                    let now = parts.width.mul_add(at, cell_starts(simd, tile) + parts.from);
                    first.value(&spans[0], &parts, at, now)
                        * second.value(&spans[1], &parts, at, now)
                },
            );
            let walk = &mut terms[usize::from(second.walk.span.end < first.walk.span.end)].walk;
            if walk.span.end >= tile_end {
                break;
            }
            walk.next();
        }
        feed.add_moments(tile, &moments, [gain, Ramp::ZERO]);
    }
}
