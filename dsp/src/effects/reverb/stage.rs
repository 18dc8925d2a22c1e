//! Sixteen delay lines whose lengths follow the room's.

use std::array::from_fn;

use super::{Bank, LINES, ROOM_SECONDS, scatter};
use crate::STEP;
use crate::effects::delay_line::{DelayLine, Tap};

/// Each line's length in frames, as a linear function of the room's.
#[derive(Clone, Copy, Default)]
pub struct Lengths([[f32; 2]; LINES]);

impl Lengths {
    /// `seconds` maps a room's seconds and a place from 0 to 1 onto a line's. It is followed exactly in
    /// the smallest and the largest room. Each sixteenth of the places gets one line.
    pub fn new(stage: usize, sample_rate: f64, seconds: impl Fn(f32, f32) -> f32) -> Self {
        Self(from_fn(|line| {
            let rank = (line * (2 * stage + 5) + stage) % LINES;
            let place = (rank as f32 + scatter((stage + 2) * LINES + line)) / LINES as f32;
            let [shortest, longest] = ROOM_SECONDS.map(|room| seconds(room, place));
            let slope = (longest - shortest) / (ROOM_SECONDS[1] - ROOM_SECONDS[0]);
            [(shortest - slope * ROOM_SECONDS[0]) * sample_rate as f32, slope]
        }))
    }

    #[inline]
    pub fn frames(&self, line: usize, room_frames: f32) -> f32 {
        let [offset, slope] = self.0[line];
        offset + slope * room_frames
    }
}

pub struct Stage {
    lengths: Lengths,
    lines: [DelayLine; LINES],
}

impl Stage {
    pub fn new(lengths: Lengths, sample_rate: f64) -> Self {
        let largest = (ROOM_SECONDS[1] * sample_rate as f32).ceil();
        let frames = |line| f64::from(lengths.frames(line, largest)) + (STEP + 1) as f64;
        Self { lengths, lines: from_fn(|line| DelayLine::new(frames(line))) }
    }

    pub fn clear(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::clear);
    }

    pub fn write(&mut self, bank: &Bank) {
        self.lines.iter_mut().zip(bank).for_each(|(line, block)| line.write(block));
    }

    /// Reads `steps_back` steps before the step that will be written next.
    pub fn read(&self, room: &Tap, steps_back: usize, bank: &mut Bank) {
        let extra = (steps_back * STEP) as f32;
        for (number, (line, block)) in self.lines.iter().zip(bank).enumerate() {
            room.read(line, |frames| self.lengths.frames(number, frames) + extra, block);
        }
    }
}
