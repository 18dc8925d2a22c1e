//! Lays a shape's pieces out in time. Time is in samples from the start of the grid step.

use super::Shape;
use super::shape::{Piece, locate};
use super::warp::{Run, Warp};
use crate::STEP;

pub(super) const STEP_END: f64 = STEP as f64;

/// How an oscillator moves during one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Motion {
    /// When it begins: after 0 only in a note's first step.
    pub start: f64,
    pub cycles_per_sample: f64,
    pub from: Warp,
    pub to: Warp,
    /// The longest piece of a likeness, in samples, that sounds the same as the shape.
    pub grain: f64,
}

impl Motion {
    #[inline]
    fn warp_at(&self, time: f64) -> Warp {
        let mix = |from: f64, to: f64| from + (to - from) * time / STEP_END;
        Warp { width: mix(self.from.width, self.to.width), sync: mix(self.from.sync, self.to.sync) }
    }
}

/// Where one copy of an oscillator is in its cycle.
///
/// A cycle keeps the width and sync that it began with. So every cycle is a true shape, and a
/// sweep leaves no trace of the control grid in the wave.
#[derive(Clone, Copy, Debug)]
pub(super) struct Phasor {
    pub phase: f64,
    pub warp: Warp,
    /// Its frequency against the oscillator's.
    pub ratio: f64,
}

impl Phasor {
    #[inline]
    pub fn phase_after(&self, motion: &Motion) -> f64 {
        self.phase + self.ratio * motion.cycles_per_sample * (STEP_END - motion.start)
    }

    #[inline]
    pub fn advance(&mut self, motion: &Motion) {
        self.phase = self.phase_after(motion);
        if self.phase >= 1.0 {
            self.phase -= f64::from(self.phase as i32);
            self.warp = match motion.from == motion.to {
                true => motion.to,
                false => {
                    motion.warp_at(STEP_END - self.phase / (self.ratio * motion.cycles_per_sample))
                }
            };
        }
    }
}

/// A piece in time.
#[derive(Clone, Copy)]
pub(super) struct Span<'a> {
    pub piece: &'a Piece,
    pub end: f64,
    /// When the piece's variable s is 0, and how fast it grows.
    pub centre: f64,
    pub rate: f64,
}

/// The spans of one copy, in order and without end.
pub(super) struct Walk<'a> {
    pub span: Span<'a>,
    /// When the present cycle began.
    pub origin: f64,
    pub period: f64,
    shape: &'a Shape,
    motion: &'a Motion,
    warp: Warp,
    run_index: u32,
    run: Run,
    /// The run's speed through the shape, in shapes a sample.
    speed: f64,
    level: usize,
    piece_index: usize,
}

impl<'a> Walk<'a> {
    #[inline(always)]
    pub fn new(shape: &'a Shape, phasor: &Phasor, motion: &'a Motion) -> Self {
        let period = 1.0 / (phasor.ratio * motion.cycles_per_sample);
        let run_index = phasor.warp.run_at(phasor.phase);
        let run = phasor.warp.run(run_index);
        let mut walk = Self {
            span: Span { piece: &shape.pieces()[0], end: 0.0, centre: 0.0, rate: 0.0 },
            origin: motion.start - phasor.phase * period,
            period,
            shape,
            motion,
            warp: phasor.warp,
            run_index,
            run,
            speed: 0.0,
            level: 0,
            piece_index: 0,
        };
        walk.enter_run(run.place(phasor.phase));
        walk
    }

    /// Moves on to the next span.
    #[inline(always)]
    pub fn next(&mut self) {
        let place = self.span.piece.end;
        if place < self.run.to && place < 1.0 {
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
        self.enter_run(self.run.from);
    }

    /// Picks the coarsest likeness that sounds the same at this speed.
    #[inline(always)]
    fn enter_run(&mut self, place: f64) {
        self.speed = 1.0 / (self.run.stretch * self.period);
        let levels = &self.shape.levels;
        let fine_enough =
            |pieces: &Vec<Piece>| pieces.len() as f64 * self.speed * self.motion.grain >= 1.0;
        self.level = levels.iter().position(fine_enough).unwrap_or(levels.len() - 1);
        self.piece_index = locate(&levels[self.level], place);
        self.enter_piece(place);
    }

    #[inline(always)]
    fn enter_piece(&mut self, place: f64) {
        let levels = &self.shape.levels;
        let mut piece = &levels[self.level][self.piece_index];
        // A likeness holds only for whole pieces, so go finer where sync cuts one short.
        while piece.end > self.run.to && self.level + 1 < levels.len() {
            self.level += 1;
            self.piece_index = locate(&levels[self.level], place);
            piece = &levels[self.level][self.piece_index];
        }
        let time = |place: f64| self.origin + self.run.phase_at(place) * self.period;
        self.span = Span {
            piece,
            end: time(piece.end.min(self.run.to)),
            centre: time((piece.start + piece.end) / 2.0),
            rate: piece.rate * self.speed,
        };
    }
}
