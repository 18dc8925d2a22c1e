//! The four LFOs: one shared set that always runs, and one set in each voice.

use segue_dsp::STEP;
use segue_dsp::modulation::{self, Smoother};

use super::playing::Clock;
use super::waves::Waves;
use crate::patch::{Division, Lfo, Values};

/// Rounds off the jumps of a pulse or a saw, which would click.
const SLEW_SECONDS: f64 = 0.0015;

#[derive(Clone, Copy)]
pub struct Lfos {
    lfos: [modulation::Lfo; Lfo::COUNT],
    step_seconds: f64,
    retain: f32,
}

impl Lfos {
    pub fn new(sample_rate: f64) -> Self {
        let steps_per_second = sample_rate / STEP as f64;
        Self {
            lfos: Default::default(),
            step_seconds: 1.0 / steps_per_second,
            retain: Smoother::retain(SLEW_SECONDS, steps_per_second),
        }
    }

    pub fn is_shared(values: &Values, n: usize) -> bool {
        values.is_on(Lfo::Mode.of(n))
    }

    /// For a new voice: each starts anew, or where the shared one is.
    pub fn start(&mut self, shared: &Self, values: &Values) {
        for n in 0..Lfo::COUNT {
            let phase =
                if values.is_on(Lfo::Retrigger.of(n)) { 0.0 } else { shared.lfos[n].phase() };
            self.lfos[n] = modulation::Lfo::new(phase);
        }
    }

    /// Sends those that retrigger back to their start.
    pub fn retrigger(&mut self, values: &Values) {
        for n in (0..Lfo::COUNT).filter(|&n| values.is_on(Lfo::Retrigger.of(n))) {
            self.lfos[n].seek(0.0);
        }
    }

    /// Has the next readings jump to their values.
    pub fn settle(&mut self) {
        self.lfos = self.lfos.map(|lfo| modulation::Lfo::new(lfo.phase()));
    }

    /// Moves one on to the end of the step that is beginning.
    #[inline]
    pub fn advance(&mut self, n: usize, values: &Values, clock: &Clock) {
        let lfo = &mut self.lfos[n];
        if !values.is_on(Lfo::Sync.of(n)) {
            return lfo.seek(lfo.phase() + f64::from(values[Lfo::Rate.of(n)]) * self.step_seconds);
        }
        let cycle_beats = Division::beats(values.whole(Lfo::Division.of(n)));
        let step_beats = clock.beats_per_minute() / 60.0 * self.step_seconds;
        let phase = if values.is_on(Lfo::Retrigger.of(n)) {
            lfo.phase()
        } else {
            clock.beats() / cycle_beats
        };
        lfo.seek(phase + step_beats / cycle_beats);
    }

    /// One's output, before its fade-in. Read it once a step.
    pub fn read(&mut self, n: usize, values: &Values, waves: &Waves) -> f32 {
        let offset = values.fraction(Lfo::Phase.of(n)).into();
        let output = self.lfos[n].read(waves.lfo(n, values), offset, self.retain);
        if values.is_on(Lfo::Unipolar.of(n)) { (output + 1.0) / 2.0 } else { output }
    }
}
