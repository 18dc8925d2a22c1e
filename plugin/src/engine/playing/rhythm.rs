//! When the arpeggiator's steps fall.

use super::Clock;

/// A step falls on the first sample at or after its time, as a host's notes do at the latest. So a
/// chord that ends on a step is not heard in it. This much of a sample allows for rounding.
const ROUNDING_SAMPLES: f64 = 0.01;
/// A step that was missed by less than this, and by less than a quarter of its length, still plays.
const GRACE_SECONDS: f64 = 0.05;

/// Step `n` starts `n` lengths after beat 0, and later if it is odd and swung.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub step_beats: f64,
    /// The delay of odd steps, as a fraction of a step.
    pub swing: f64,
}

impl Grid {
    fn start(self, step: i64) -> f64 {
        (step as f64 + if step & 1 == 1 { self.swing } else { 0.0 }) * self.step_beats
    }

    /// The first step that starts later than this.
    fn after(self, beats: f64) -> i64 {
        let step = (beats / self.step_beats).floor() as i64;
        if self.start(step) > beats { step } else { step + 1 }
    }
}

/// The steps of one arpeggio, from its first key to its last.
#[derive(Clone, Copy)]
pub(super) struct Rhythm {
    grace_samples: f64,
    next_step: i64,
    /// The clock's jumps and the step length for which `next_step` was found.
    found_for: Option<(u64, f64)>,
    last_step_sample: Option<u64>,
}

impl Rhythm {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            grace_samples: GRACE_SECONDS * sample_rate,
            next_step: 0,
            found_for: None,
            last_step_sample: None,
        }
    }

    /// If a step is due at the present sample, takes it and returns its length in samples.
    pub fn take_step(&mut self, grid: Grid, clock: &Clock) -> Option<f64> {
        let situation = Some((clock.jumps(), grid.step_beats));
        if std::mem::replace(&mut self.found_for, situation) != situation {
            self.find_place(grid, clock);
        }
        let now = Self::now(clock);
        if grid.start(self.next_step) > now {
            return None;
        }
        self.next_step = grid.after(now).max(self.next_step + 1);
        self.last_step_sample = Some(clock.samples());
        let beats = grid.start(self.next_step) - grid.start(self.next_step - 1);
        Some(beats * clock.samples_per_beat())
    }

    pub fn samples_to_next_step(&self, grid: Grid, clock: &Clock) -> usize {
        let beats = grid.start(self.next_step) - Self::now(clock);
        (beats * clock.samples_per_beat()).ceil().max(1.0) as usize
    }

    fn now(clock: &Clock) -> f64 {
        clock.beats() + ROUNDING_SAMPLES / clock.samples_per_beat()
    }

    fn find_place(&mut self, grid: Grid, clock: &Clock) {
        let grace = (self.grace_samples / clock.samples_per_beat()).min(grid.step_beats / 4.0);
        // A host that loops between blocks lets the step at the loop's end play, and then reports
        // a place just after the step at its start. Those two are one step.
        let since_last_step = self.last_step_sample.map_or(f64::INFINITY, |sample| {
            clock.samples().saturating_sub(sample) as f64 / clock.samples_per_beat()
        });
        self.next_step = grid.after(Self::now(clock) - grace.min(since_last_step - grace));
    }
}
