//! Musical time, counted in whole samples so that it never depends on the block size.

use crate::engine::Transport;

/// A reported position this close to the clock's own is the same one, rounded another way.
const AGREEMENT_SAMPLES: f64 = 0.5;
/// A smaller disagreement is drift, as under a tempo ramp. A larger one is a loop or a seek.
const JUMP_SECONDS: f64 = 0.01;
const TEMPO_RANGE: (f64, f64) = (1.0, 2000.0);
/// Beyond this a position is nonsense, and too coarse to tell samples apart.
const MAX_BEATS: f64 = 1e8;

/// Follows the song while it plays, and runs on freely while it is stopped.
#[derive(Clone, Debug)]
pub struct Clock {
    sample_rate: f64,
    beats_per_minute: f64,
    playing: bool,
    samples: u64,
    anchor_samples: u64,
    anchor_beats: f64,
    jumps: u64,
}

impl Clock {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            beats_per_minute: Transport::default().beats_per_minute,
            playing: false,
            samples: 0,
            anchor_samples: 0,
            anchor_beats: 0.0,
            jumps: 0,
        }
    }

    /// Takes the host's word for the present sample. A tempo that is not a positive number is
    /// ignored, and a position that is not a number counts as a stopped song.
    pub fn set(&mut self, transport: Transport) {
        let tempo = match transport.beats_per_minute {
            tempo if tempo.is_finite() && tempo > 0.0 => tempo.clamp(TEMPO_RANGE.0, TEMPO_RANGE.1),
            _ => self.beats_per_minute,
        };
        let position = transport.position.filter(|beats| beats.abs() < MAX_BEATS);
        let beats = position.unwrap_or(self.beats());
        let error_samples = (beats - self.beats()).abs() * self.samples_per_beat();

        let started = position.is_some() && !self.playing;
        if started || error_samples > JUMP_SECONDS * self.sample_rate {
            self.jumps += 1;
        }
        self.playing = position.is_some();
        let tempo_moved = (tempo / self.beats_per_minute - 1.0).abs() > 1e-9;
        if tempo_moved || error_samples > AGREEMENT_SAMPLES {
            self.beats_per_minute = tempo;
            self.anchor_beats = beats;
            self.anchor_samples = self.samples;
        }
    }

    /// With no song to follow, makes the present sample beat 0. An arpeggio can then start at once,
    /// and still agree with the LFOs that follow the beats.
    pub(super) fn rewind_if_stopped(&mut self) {
        if !self.playing {
            (self.anchor_beats, self.anchor_samples) = (0.0, self.samples);
        }
    }

    pub fn advance(&mut self, samples: usize) {
        self.samples += samples as u64;
    }

    /// Quarter notes since the song began.
    pub fn beats(&self) -> f64 {
        self.anchor_beats + (self.samples - self.anchor_samples) as f64 / self.samples_per_beat()
    }

    pub fn beats_per_minute(&self) -> f64 {
        self.beats_per_minute
    }

    pub fn is_playing(&self) -> bool {
        self.playing
    }

    pub fn samples_per_beat(&self) -> f64 {
        self.sample_rate * 60.0 / self.beats_per_minute
    }

    /// Samples since the clock was made. Unlike the beats, they never jump.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// How often the song has started, looped or been moved.
    pub fn jumps(&self) -> u64 {
        self.jumps
    }
}
