//! The ceiling on the oscillators' work. Detail that is too high to hear is always left out; past the
//! ceiling, unison copies go next, and whole voices last. What does play stays as pure as ever.

use segue_dsp::STEP;
use segue_dsp::oscillator::Load;

/// In cubic pieces. The benchmark shows what it comes to.
pub const PIECES_PER_SECOND: f64 = 12e6;

pub struct Budget {
    pieces_per_step: f32,
    keep: f32,
}

impl Budget {
    pub fn new(sample_rate: f64) -> Self {
        Self { pieces_per_step: (PIECES_PER_SECOND * STEP as f64 / sample_rate) as f32, keep: 1.0 }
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
