//! Feeds a wave of straight pieces as one line and its edges. All copies share the line, so the cost
//! follows the number of edges.
//!
//! Time is counted here in the oscillator's cycles, as its travel, so a change of pitch moves nothing.

use fearless_simd::prelude::*;

use super::feed::Feed;
use super::motion::{Motion, Phasor};
use super::shape::{Piece, locate};
use super::unison::{MAX_UNISON, Member};
use super::warp::Run;
use super::{AntiAlias, Shape};
use crate::modulation::Ramp;
use crate::simd::Lanes;

/// The steepest slope, a sample, that may be fed this way. The line runs on to the step's end and
/// the edges cancel it, which loses precision in proportion.
const STEEPEST: f64 = 0.22;
/// The travel after which the line is laid anew, before rounding can add up in it.
const LONGEST_TRAVEL: f64 = 256.0;

/// Whether this many copies of the shape can be fed this way with no loss.
pub(super) fn suits(shape: &Shape, copies: usize, motion: &Motion) -> bool {
    let top_speed = motion.cycles_per_sample * motion.from.top_speed().max(motion.to.top_speed());
    let slope = shape.steepest * top_speed * (copies as f64).sqrt();
    // The two edges of a pulse cancel too, if it is thinner than a sample.
    slope <= STEEPEST && shape.pieces().len() as f64 * top_speed <= 1.0
}

/// One copy, and the piece that it is on.
#[derive(Clone, Copy, Debug)]
struct Cursor {
    /// The phase is that at the start of the travel, so it falls by 1 with each cycle.
    phasor: Phasor,
    period: f64,
    gains: [f64; 2],
    run_index: u32,
    run: Run,
    piece_index: usize,
    /// The travel at which the piece ends, and the value there.
    due: f64,
    last_value: f64,
    slope: f64,
}

impl Cursor {
    const NONE: Self = Self {
        phasor: Phasor::ZERO,
        period: 1.0,
        gains: [0.0; 2],
        run_index: 0,
        run: Run::WHOLE,
        piece_index: 0,
        due: 0.0,
        last_value: 0.0,
        slope: 0.0,
    };

    /// Returns the value at this place of the present piece.
    #[inline(always)]
    fn enter(&mut self, pieces: &[Piece], place: f64) -> f64 {
        let piece = &pieces[self.piece_index];
        let end = if piece.end < self.run.to { piece.end } else { self.run.to };
        let (value, slope) = piece.line(place);
        self.due = (self.run.phase_at(end) - self.phasor.phase) * self.period;
        self.last_value = value + slope * (end - place);
        self.slope = slope * self.run.speed * self.phasor.ratio;
        value
    }

    /// Moves on to the next piece, at this time of the step. Returns the jump and the change of slope.
    #[inline(always)]
    fn pass_edge(&mut self, pieces: &[Piece], motion: &Motion, time: f64) -> (f64, f64) {
        let (value_before, slope_before) = (self.last_value, self.slope);
        let mut place = pieces[self.piece_index].end;
        self.piece_index += 1;
        if place >= self.run.to {
            self.run_index += 1;
            if self.run.ends_cycle {
                self.phasor.phase -= 1.0;
                (self.phasor.warp, self.run_index) = (motion.warp_at(time), 0);
            }
            self.run = self.phasor.warp.run(self.run_index);
            place = self.run.from;
            self.piece_index = if place == 0.0 { 0 } else { locate(pieces, place) };
        }
        (self.enter(pieces, place) - value_before, self.slope - slope_before)
    }
}

/// The sum of an oscillator's copies. While it is laid, it keeps their phases for them.
#[derive(Clone, Debug)]
#[repr(C)]
pub(super) struct Line {
    /// When each copy's next edge is due, roughly: one comparison finds all those of a step.
    dues: Lanes,
    /// 0 while it is not laid.
    shape_id: u64,
    travel: f64,
    /// For mid and side: the value, were it run back to the start of the travel, and the slope.
    at_zero: [f64; 2],
    slope: [f64; 2],
    /// What is to be taken off mid and side.
    pub means: [Ramp; 2],
    cursors: [Cursor; MAX_UNISON],
}

impl Line {
    pub const NONE: Self = Self {
        dues: Lanes([f32::INFINITY; MAX_UNISON]),
        shape_id: 0,
        travel: 0.0,
        at_zero: [0.0; 2],
        slope: [0.0; 2],
        means: [Ramp::ZERO; 2],
        cursors: [Cursor::NONE; MAX_UNISON],
    };

    #[inline(always)]
    pub fn is_laid_for(&self, shape: &Shape) -> bool {
        self.shape_id == shape.id && self.travel < LONGEST_TRAVEL
    }

    /// Takes over the copies, at this level.
    pub fn lay(&mut self, shape: &Shape, copies: &[Member], level: f32) {
        (self.shape_id, self.travel, self.dues) = (shape.id, 0.0, Self::NONE.dues);
        (self.at_zero, self.slope) = Default::default();
        for ((cursor, due), copy) in self.cursors.iter_mut().zip(&mut self.dues.0).zip(copies) {
            let Phasor { phase, warp, ratio } = copy.phasor;
            let run_index = warp.run_at(phase);
            let run = warp.run(run_index);
            *cursor = Cursor {
                phasor: copy.phasor,
                period: 1.0 / ratio,
                gains: copy.gains.map(|gain| f64::from(gain * level)),
                run_index,
                run,
                piece_index: locate(shape.pieces(), run.place(phase)),
                ..Cursor::NONE
            };
            let value = cursor.enter(shape.pieces(), run.place(phase));
            for channel in 0..2 {
                self.at_zero[channel] += cursor.gains[channel] * value;
                self.slope[channel] += cursor.gains[channel] * cursor.slope;
            }
            *due = cursor.due as f32;
        }
    }

    /// Gives the copies their phases back, if it has them.
    #[inline]
    pub fn lift(&mut self, copies: &mut [Member]) {
        if std::mem::take(&mut self.shape_id) != 0 {
            for (copy, Cursor { phasor, .. }) in copies.iter_mut().zip(&self.cursors) {
                let phase = phasor.phase + phasor.ratio * self.travel;
                copy.phasor = Phasor { phase: crate::within(phase, 0.0, 1.0 - 1e-15), ..*phasor };
            }
        }
    }

    /// Feeds one step of the shape that it is laid for.
    #[inline(always)]
    pub fn feed<S: Simd>(
        &mut self,
        simd: S,
        feed: &mut Feed,
        filter: &AntiAlias,
        shape: &Shape,
        motion: &Motion,
    ) {
        let (from, to) = (self.travel, self.travel + motion.travel());
        let (mut values, mut slopes) = ([0.0; 2], [0.0; 2]);
        for channel in 0..2 {
            let (slope, mean) = (self.slope[channel], self.means[channel]);
            // Rounded only without its mean, or a faint wave far from zero would drown.
            values[channel] = (self.at_zero[channel] + slope * from - f64::from(mean.from)) as f32;
            slopes[channel] = (slope * motion.cycles_per_sample) as f32 - mean.slope();
        }
        match motion.start > 0.0 {
            true => simd.vectorize(
                #[inline(always)]
                || {
                    feed.add_edge(filter.jump.at(simd, motion.start), values);
                    feed.add_edge(filter.corner.at(simd, motion.start), slopes);
                },
            ),
            false => feed.add_line(values, slopes),
        }
        self.travel = to;

        let are_due = self.dues.load(simd).simd_le(to as f32).to_bitmask();
        for index in crate::set_bits(are_due as u32) {
            let cursor = &mut self.cursors[index % MAX_UNISON];
            while cursor.due < to {
                let (due, time) = (cursor.due, motion.start + (cursor.due - from) * motion.period);
                let (jump, corner) = cursor.pass_edge(shape.pieces(), motion, time);
                let [mid, side] = cursor.gains;
                // Where pieces meet, rounding must not cost an edge.
                if jump.abs() > 1e-11 {
                    let sizes = [mid * jump, side * jump];
                    self.at_zero = [self.at_zero[0] + sizes[0], self.at_zero[1] + sizes[1]];
                    feed.add_edge(filter.jump.at(simd, time), [sizes[0] as f32, sizes[1] as f32]);
                }
                if corner != 0.0 {
                    let mut sizes = [0.0; 2];
                    for (channel, change) in [mid * corner, side * corner].into_iter().enumerate() {
                        self.at_zero[channel] -= change * due;
                        self.slope[channel] += change;
                        sizes[channel] = (change * motion.cycles_per_sample) as f32;
                    }
                    feed.add_edge(filter.corner.at(simd, time), sizes);
                }
            }
            self.dues.0[index % MAX_UNISON] = cursor.due as f32;
        }
    }
}
