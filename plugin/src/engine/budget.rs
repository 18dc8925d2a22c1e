//! The ceiling on the oscillators' work. Detail that is too high to hear is always left out; past the
//! ceiling, unison copies go next, and whole voices last. What does play stays as pure as ever.

use segue_dsp::oscillator::Load;
use segue_dsp::{InstructionSet, STEP};

/// In cubic pieces. The benchmark shows what it comes to.
const PIECES_PER_SECOND: f64 = 12e6;
/// A processor that has nothing better than SSE2 would fall behind at that.
const PIECES_PER_SECOND_ON_SSE2: f64 = 5e6;

pub struct Budget {
    pieces_per_step: f32,
    keep: f32,
}

impl Budget {
    pub fn new(instructions: InstructionSet, sample_rate: f64) -> Self {
        let pieces_per_second = match instructions.name() {
            "SSE2" => PIECES_PER_SECOND_ON_SSE2,
            _ => PIECES_PER_SECOND,
        };
        Self { pieces_per_step: (pieces_per_second * STEP as f64 / sample_rate) as f32, keep: 1.0 }
    }

    /// The share of the optional load that plays.
    pub fn keep(&self) -> f32 {
        self.keep
    }

    /// Decides the share for this load. Returns whether the least of it fits.
    pub fn fit(&mut self, load: Load) -> bool {
        let room = self.pieces_per_step - load.least;
        let affordable = room.max(0.0) / load.optional.max(1e-3);
        // Copies come back only with room to spare, or vibrato would switch them on and off.
        self.keep = self.keep.min(affordable).max(affordable / 1.15).min(1.0);
        room >= 0.0
    }
}
