//! Feeds a wave of straight pieces as one line and its edges. Copies share the line, so the cost
//! follows the number of edges.

use fearless_simd::prelude::*;

use super::Shape;
use super::feed::Feed;
use super::unison::Member;
use super::walk::{Motion, STEP_END, Span, Walk};

/// The steepest slope, a sample, that may be fed this way. The line runs on to the step's end and
/// the edges cancel it, which loses precision in proportion.
pub(super) const STEEPEST: f64 = 0.2;

/// The piece that a copy is on, as a line in its phase.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    /// The phase at which it ends.
    until: f64,
    at_zero: f64,
    slope: f64,
}

impl Line {
    pub const UNKNOWN: Self = Self { until: 0.0, at_zero: 0.0, slope: 0.0 };
}

/// Feeds every copy at a steady `level`, and advances it.
#[inline(always)]
pub(super) fn feed_copies<S: Simd>(
    simd: S,
    feed: &mut Feed,
    shape: &Shape,
    copies: &mut [Member],
    motion: &Motion,
    level: f32,
) {
    // A likeness is curved, so never choose one.
    let motion = &Motion { grain: 0.0, ..*motion };
    let (mut values, mut slopes) = ([0.0; 2], [0.0; 2]);
    for copy in copies {
        let gains = copy.gains.map(f64::from);
        let phase_after = copy.phasor.phase_after(motion);
        let (value, slope);
        if phase_after < copy.line.until {
            value = copy.line.at_zero + copy.line.slope * copy.phasor.phase;
            slope = copy.line.slope * copy.phasor.ratio * motion.cycles_per_sample;
            copy.phasor.phase = phase_after;
        } else {
            let mut walk = Walk::new(shape, &copy.phasor, motion);
            (value, slope) = line_at(&walk.span, motion.start);
            feed_edges(simd, feed, &mut walk, copy.gains.map(|gain| gain * level));
            copy.phasor.advance(motion);
            let (last_value, last_slope) = line_at(&walk.span, STEP_END);
            let slope = last_slope * walk.period;
            let until = copy.phasor.phase
                + (walk.span.end - STEP_END) * copy.phasor.ratio * motion.cycles_per_sample;
            copy.line = Line {
                until: until.min(1.0),
                at_zero: last_value - slope * copy.phasor.phase,
                slope,
            };
        }
        for channel in 0..2 {
            values[channel] += gains[channel] * value;
            slopes[channel] += gains[channel] * slope;
        }
    }
    let scaled = |sums: [f64; 2]| sums.map(|sum| sum as f32 * level);
    feed.add_line(simd, motion.start, scaled(values), scaled(slopes));
}

#[inline(always)]
fn feed_edges<S: Simd>(simd: S, feed: &mut Feed, walk: &mut Walk, gains: [f32; 2]) {
    while walk.span.end < STEP_END {
        let time = walk.span.end;
        let before = line_at(&walk.span, time);
        walk.next();
        let after = line_at(&walk.span, time);
        // Where pieces meet, rounding must not cost an edge.
        let sized = |change: f64| {
            gains.map(|gain| if change.abs() < 1e-11 { 0.0 } else { gain * change as f32 })
        };
        feed.add_edge(simd, time, sized(after.0 - before.0), sized(after.1 - before.1));
    }
}

/// A straight span's value at a time, and its slope.
#[inline(always)]
fn line_at(span: &Span, time: f64) -> (f64, f64) {
    let slope = f64::from(span.piece.coefficients[1]) * span.rate;
    (f64::from(span.piece.coefficients[0]) + slope * (time - span.centre), slope)
}
