//! Plays one lane of the voice filter.

use segue_dsp::filter::{EnvelopeRole, FilterControls, FilterLanes, VoiceControls};
use segue_dsp::modulation::ENVELOPE_TERMS;
use segue_dsp::numerics::Cascade;
use segue_dsp::{InstructionSet, STEP, StepAudio};

/// A voice that adds nothing to the shared controls.
pub fn plain_voice() -> VoiceControls {
    VoiceControls { sweep: 1.0, gains: [1.0; 2], ..Default::default() }
}

/// The paper's four controls, with nothing else on.
pub fn controls(morph: f64, band_gain: f64, cutoff_hz: f64, q: f64) -> FilterControls {
    let [morph, band_gain, octaves, damping] =
        [morph, band_gain, cutoff_hz.log2(), 1.0 / q].map(|control| control as f32);
    FilterControls { on: true, morph, band_gain, octaves, damping, ..Default::default() }
}

#[derive(Clone)]
pub struct Lane {
    pub lanes: FilterLanes,
    pub index: usize,
}

impl Lane {
    pub fn new(rate: f64, controls: FilterControls) -> Self {
        Self::on(InstructionSet::best(), 3, rate, controls)
    }

    pub fn on(set: InstructionSet, index: usize, rate: f64, controls: FilterControls) -> Self {
        let mut lane = Self { lanes: FilterLanes::new(set, rate, controls), index };
        lane.start(plain_voice());
        lane
    }

    pub fn start(&mut self, voice: VoiceControls) {
        self.lanes.start(self.index, voice);
        self.hold(EnvelopeRole::Loudness, 1.0);
    }

    /// Holds an envelope at a level from the next sample on.
    pub fn hold(&mut self, role: EnvelopeRole, level: f32) {
        let mut registers = [0.0; ENVELOPE_TERMS];
        registers[0] = level;
        self.lanes.load_envelope(self.index, role, Cascade::new(registers));
    }

    fn begin_step(&mut self, input: &[f64]) {
        self.lanes.begin_step();
        let samples = std::array::from_fn(|sample| input[sample] as f32);
        *self.lanes.audio(self.index) = StepAudio::mono(samples);
    }

    /// The left channel, for whole steps of input.
    pub fn play(&mut self, input: &[f64]) -> Vec<f64> {
        let mut output = Vec::with_capacity(input.len());
        for step in input.chunks(STEP) {
            let [mut left, mut right] = [[0.0; STEP]; 2];
            self.begin_step(step);
            self.lanes.render(0..STEP, &mut left, &mut right);
            output.extend(left.map(f64::from));
        }
        output
    }

    /// As [`Self::play`], but `change` is called before every sample.
    pub fn perform(&mut self, input: &[f64], mut change: impl FnMut(&mut Self, usize)) -> Vec<f64> {
        let mut output = Vec::with_capacity(input.len());
        for step in input.chunks(STEP) {
            let [mut left, mut right] = [[0.0; STEP]; 2];
            self.begin_step(step);
            for sample in 0..STEP {
                change(self, output.len() + sample);
                self.lanes.render(sample..sample + 1, &mut left, &mut right);
            }
            output.extend(left.map(f64::from));
        }
        output
    }
}
