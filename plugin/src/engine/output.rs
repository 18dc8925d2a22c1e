//! From the sum of the voices to the caller's buffers: the effects, then the gain.

use segue_dsp::modulation::Smoother;

use super::controls::SMOOTHING_SECONDS;
use super::rack::Rack;
use super::{Transport, settings};
use crate::patch::{Main, Values};

/// Far above any real sound. A sample beyond it, or one that is not a number, is dropped.
const LOUDEST: f32 = 1e6;

pub struct Output {
    pub rack: Rack,
    beats_per_minute: f64,
    gain: Smoother,
    retain: f32,
}

impl Output {
    pub fn new(sample_rate: f64, values: &Values) -> Self {
        let mut output = Self {
            rack: Rack::new(sample_rate),
            beats_per_minute: 0.0,
            gain: Smoother::default(),
            retain: Smoother::retain(SMOOTHING_SECONDS, sample_rate),
        };
        output.take_up(values);
        output
    }

    pub fn reset(&mut self, values: &Values) {
        self.rack.reset();
        self.take_up(values);
    }

    fn take_up(&mut self, values: &Values) {
        self.begin_step(values, Transport::default().beats_per_minute, true);
        self.set_gain(values);
        self.settle();
    }

    pub fn set_gain(&mut self, values: &Values) {
        self.gain.set(settings::gain(values[Main::Gain]));
    }

    /// With no voice sounding, the gain can jump unless there is a tail.
    pub fn settle(&mut self) {
        if self.rack.is_silent() {
            self.gain = Smoother::new(self.gain.target());
        }
    }

    #[inline]
    pub fn begin_step(
        &mut self,
        values: &Values,
        beats_per_minute: f64,
        have_values_changed: bool,
    ) {
        if have_values_changed || beats_per_minute != self.beats_per_minute {
            self.beats_per_minute = beats_per_minute;
            self.rack.configure(values, beats_per_minute);
        }
    }

    /// Whether a whole step of silence would change nothing.
    pub fn is_at_rest(&self) -> bool {
        self.rack.is_silent() && !self.gain.is_moving()
    }

    pub fn render(&mut self, mix: [&[f32]; 2], left: &mut [f32], right: &mut [f32]) {
        for (output, input) in [&mut *left, &mut *right].into_iter().zip(mix) {
            for (output, &input) in output.iter_mut().zip(input) {
                *output = if input.abs() < LOUDEST { input } else { 0.0 };
            }
        }
        self.rack.process(left, right);
        if self.gain.is_moving() {
            for (left, right) in left.iter_mut().zip(right) {
                let gain = self.gain.next(self.retain);
                (*left, *right) = (*left * gain, *right * gain);
            }
        } else if self.gain.value() != 1.0 {
            for channel in [left, right] {
                channel.iter_mut().for_each(|sample| *sample *= self.gain.value());
            }
        }
    }
}
