//! Lays a shape's pieces out in time, which is counted in ticks from the start of the grid step.

use super::Shape;
use super::motion::{Motion, Phasor};
use super::shape::{Piece, locate};
use super::warp::{Run, Warp};
use crate::STEP;

/// Ticks in a sample. Times in `f32` would jitter at -115 dB.
pub(super) const CELL: i32 = 1 << 25;
const LAST_TICK: i32 = STEP as i32 * CELL;
/// The growth of s in a sample, beyond which a tick's rounding would take it far out of its piece.
const FASTEST_RATE: f32 = 1e7;

/// A piece, from where the step, the run or the piece begins, to where the first of them ends.
#[derive(Clone, Copy)]
pub(super) struct Span<'a> {
    pub piece: &'a Piece,
    pub start: i32,
    pub end: i32,
    /// The piece's variable at the start, and its growth in a sample.
    pub s: f32,
    pub rate: f32,
}

/// The spans of one copy, in order.
pub(super) struct Walk<'a> {
    pub span: Span<'a>,
    /// The place of the span's piece among its fellows.
    pub piece_index: usize,
    /// The sample at which the present cycle began.
    pub origin: f64,
    pub period: f64,
    pub frequency: f64,
    motion: &'a Motion,
    /// The likenesses that may be used, and the shape.
    levels: &'a [Vec<Piece>],
    level: usize,
    warp: Warp,
    run_index: u32,
    run: Run,
    /// In ticks: when the run would be at the shape's start, and how long the whole shape would take.
    zero: f64,
    length: f64,
    /// In shapes a sample.
    speed: f32,
}

impl<'a> Walk<'a> {
    /// A right `guess` at the piece's index saves a search.
    #[inline(always)]
    pub fn new(
        shape: &'a Shape,
        is_exact: bool,
        phasor: &Phasor,
        motion: &'a Motion,
        guess: usize,
    ) -> Self {
        let frequency = phasor.ratio * motion.cycles_per_sample;
        let period = 1.0 / frequency;
        let run_index = phasor.warp.run_at(phasor.phase);
        let start = motion.start as i32 * CELL;
        let mut walk = Self {
            span: Span { piece: &shape.pieces()[0], start, end: start, s: 0.0, rate: 0.0 },
            piece_index: 0,
            origin: motion.start - phasor.phase * period,
            period,
            frequency,
            motion,
            levels: &shape.levels[if is_exact { shape.levels.len() - 1 } else { 0 }..],
            level: 0,
            warp: phasor.warp,
            run_index,
            run: phasor.warp.run(run_index),
            zero: 0.0,
            length: 0.0,
            speed: 0.0,
        };
        walk.enter_run(walk.run.place(phasor.phase), guess);
        walk
    }

    /// Moves on to the next span.
    #[inline(always)]
    pub fn next(&mut self) {
        let place = self.span.piece.end;
        if place < self.run.to {
            self.piece_index += 1;
            return self.enter_piece(place);
        }
        self.run_index += 1;
        if self.run.ends_cycle {
            self.origin += self.period;
            self.warp = self.motion.warp_at(self.origin);
            self.run_index = 0;
        }
        self.run = self.warp.run(self.run_index);
        self.enter_run(self.run.from, 0);
    }

    /// Picks the coarsest likeness that sounds the same at this speed.
    #[inline(always)]
    fn enter_run(&mut self, place: f64, guess: usize) {
        let samples = self.run.stretch * self.period;
        self.length = samples * f64::from(CELL);
        self.zero = (self.origin + self.run.phase_at(0.0) * self.period) * f64::from(CELL);
        self.speed = (self.run.speed * self.frequency) as f32;

        let needed = samples * self.motion.likeness_density();
        let likenesses = &self.levels[..self.levels.len() - 1];
        self.level = likenesses.iter().take_while(|pieces| (pieces.len() as f64) < needed).count();
        let pieces = &self.levels[self.level];
        let is_right =
            pieces.get(guess).is_some_and(|piece| piece.start <= place && place < piece.end);
        self.piece_index = if is_right { guess } else { locate(pieces, place) };
        self.enter_piece(place);
        self.span.s = ((place - self.span.piece.start) * self.span.piece.rate - 1.0) as f32;
    }

    #[inline(always)]
    fn enter_piece(&mut self, place: f64) {
        let mut piece = &self.levels[self.level][self.piece_index];
        let mut s = -1.0;
        // A likeness holds only for whole pieces, so go finer where sync cuts one short.
        while self.level + 1 < self.levels.len() && piece.end > self.run.to {
            self.level += 1;
            self.piece_index = locate(&self.levels[self.level], place);
            piece = &self.levels[self.level][self.piece_index];
            s = ((place - piece.start) * piece.rate - 1.0) as f32;
        }
        let end = if piece.end < self.run.to { piece.end } else { self.run.to };
        let (start, rate) = (self.span.end, piece.rate as f32 * self.speed);
        self.span = Span {
            piece,
            start,
            end: round(self.zero + end * self.length).min(LAST_TICK.into()).max(start.into())
                as i32,
            s,
            rate: if rate < FASTEST_RATE { rate } else { FASTEST_RATE },
        };
    }
}

/// For |x| < 2⁵¹. A cast would also test for overflow and NaN, which takes four times as long.
#[inline(always)]
fn round(x: f64) -> i64 {
    const WHOLE_NUMBERS_ONLY: f64 = 1.5 * (1_u64 << 52) as f64;
    (x + WHOLE_NUMBERS_ONLY).to_bits().wrapping_sub(WHOLE_NUMBERS_ONLY.to_bits()) as i64
}
