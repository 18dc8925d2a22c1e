//! Feeds pieces of any degree and any width, by integrating them over each cell that they touch.
//!
//! A tile takes two passes, however many pieces it holds: one for the piece that each cell begins in,
//! and one for the piece that it ends in. Only a piece that lies within one cell needs its own.

use fearless_simd::{i32x16, prelude::*};

use super::feed::{Feed, POWERS, TILES};
use super::layer::Layer;
use super::motion::Motion;
use super::quadrature::{FEW_NODES, MANY_NODES, Moments, Parts, Spans, Window, cell_ticks, window};
use super::unison::Unison;
use super::walk::{CELL, Walk};
use super::{CycleWindow, Shape};
use crate::modulation::Ramp;
use crate::simd::{LANES, splat};

pub(super) const CUBIC: usize = 4;
pub(super) const ANY_DEGREE: usize = Shape::MAX_DEGREE + 1;

/// Feeds every copy of a layer, less the mean that it has at the step's start.
#[inline(always)]
pub(super) fn feed_layer<S: Simd>(
    simd: S,
    feed: &mut Feed,
    layer: &Layer,
    unison: &mut Unison,
    motion: &Motion,
    level: Ramp,
) {
    if layer.shape.is_cubic && layer.window == CycleWindow::Off && !motion.is_crowded(layer.shape) {
        feed_copies::<S, CUBIC>(simd, feed, layer, unison, motion, level);
    } else {
        feed_copies::<S, ANY_DEGREE>(simd, feed, layer, unison, motion, level);
    }
}

#[inline(always)]
fn feed_copies<S: Simd, const TERMS: usize>(
    simd: S,
    feed: &mut Feed,
    layer: &Layer,
    unison: &mut Unison,
    motion: &Motion,
    level: Ramp,
) {
    let is_exact = TERMS == CUBIC || !motion.is_crowded(layer.shape);
    for index in 0..unison.copies().len() {
        let [mid, side] = unison.ramps(index);
        let copy = &mut unison.copies()[index];
        let last_piece = &mut copy.last_pieces[layer.index];
        let walk = Walk::new(layer.shape, is_exact, &copy.phasor, motion, *last_piece);
        let window = if TERMS == CUBIC { None } else { window(layer.window, &walk) };
        let mut curve = Curve::<TERMS> { walk, window, mean: layer.mean.from };
        for tile in 0..TILES {
            curve.feed_tile(simd, feed, tile, [mid * level, side * level]);
        }
        *last_piece = curve.walk.piece_index;
    }
}

/// One copy on its way through the step.
struct Curve<'a, const TERMS: usize> {
    walk: Walk<'a>,
    window: Window,
    mean: f32,
}

impl<const TERMS: usize> Curve<'_, TERMS> {
    #[inline(always)]
    fn feed_tile<S: Simd>(&mut self, simd: S, feed: &mut Feed, tile: usize, gains: [Ramp; 2]) {
        let (cells, tile_end) = (cell_ticks(simd, tile), ((tile + 1) * LANES) as i32 * CELL);
        let passes = if self.walk.span.end < tile_end { 2 } else { 1 };
        let mut spans = Spans::of(simd, &self.walk);
        while self.walk.span.end < tile_end {
            if self.walk.span.end <= (self.walk.span.start + CELL - 1) & -CELL {
                let (thin, mut moments) = (Spans::of(simd, &self.walk), [splat(simd, 0.0); POWERS]);
                self.integrate(&mut moments, &thin, cells, thin.end);
                feed.add_moments(tile, &moments, gains);
            }
            self.walk.next();
            let next = Spans::of(simd, &self.walk);
            spans.overlay(cells.simd_ge(next.start), &next);
        }
        let (mut moments, mut end) = ([splat(simd, 0.0); POWERS], spans.end);
        for _ in 0..passes {
            self.integrate(&mut moments, &spans, cells, end);
            spans.slide(&Spans::of(simd, &self.walk));
            // A cell that ends in the piece that it began in is done.
            end = spans.start.simd_gt(cells).select(spans.end, spans.start);
        }
        feed.add_moments(tile, &moments, gains);
    }

    #[inline(always)]
    fn integrate<S: Simd>(
        &self,
        moments: &mut Moments<S>,
        spans: &Spans<S, TERMS>,
        cells: i32x16<S>,
        end: i32x16<S>,
    ) {
        let parts = Parts::new(cells, spans.start, end);
        let (mut spans, mut nodes) = (*spans, FEW_NODES);
        let mean_left = spans.take_off(self.mean, self.window);
        if TERMS != CUBIC && (self.walk.period < 32.0 || spans.rate.simd_gt(0.25).any_true()) {
            // Anything slower is nearly a cubic within one cell.
            nodes = MANY_NODES;
        }
        parts.integrate(
            moments,
            nodes,
            #[inline(always)]
            |at| match spans.value(TERMS, self.window, &parts, at) {
                value if TERMS == CUBIC => value,
                value => value - mean_left,
            },
        );
    }
}
