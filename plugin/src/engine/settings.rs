//! From parameters, in the musician's units, to the settings of the signal processing.

use segue_dsp::filter::{FilterControls, FilterSettings};
use segue_dsp::modulation::EnvelopeSettings;
use segue_dsp::oscillator::OscillatorSettings;

use crate::patch::{Env, Filter, Osc, Param, Values};

/// A full wave at full velocity. It leaves headroom for a chord.
pub const VOICE_GAIN: f32 = 0.2;

pub fn gain(decibels: f32) -> f32 {
    (decibels * (std::f32::consts::LOG2_10 / 20.0)).exp2()
}

/// The bottom of its range stands for none at all, which makes a true notch.
pub fn band_gain(decibels: f32) -> f32 {
    if decibels > Filter::BpGain.param().spec().range().0 { gain(decibels) } else { 0.0 }
}

/// In octaves from 1 Hz, for a pitch in semitones.
pub fn octaves(pitch: f64) -> f64 {
    /// log₂ 440.
    const A4: f64 = 8.781_359_713_524_66;
    A4 + (pitch - 69.0) * (1.0 / 12.0)
}

/// The filter at these values and this cutoff, for drawing its response.
pub fn filter_settings(value: impl Fn(Param) -> f32, cutoff_hz: f32) -> FilterSettings {
    FilterSettings {
        morph: value(Filter::Morph.param()).into(),
        band_gain: band_gain(value(Filter::BpGain.param())).into(),
        cutoff_hz: cutoff_hz.into(),
        q: value(Filter::Q.param()).into(),
        keep_level: value(Filter::KeepLevel.param()) != 0.0,
        steep: value(Filter::Slope.param()) != 0.0,
    }
}

/// Which of the cutoff and the ratio is in use.
pub fn cutoff_param(values: &Values) -> Filter {
    if values.is_on(Filter::Sync) { Filter::Ratio } else { Filter::Cutoff }
}

pub fn filter_controls(values: &Values) -> FilterControls {
    FilterControls {
        on: values.is_on(Filter::On),
        morph: values[Filter::Morph],
        band_gain: band_gain(values[Filter::BpGain]),
        damping: 1.0 / values[Filter::Q],
        octaves: values[cutoff_param(values)].log2(),
        sync: values.is_on(Filter::Sync),
        keep_level: values.is_on(Filter::KeepLevel),
        steep: values.is_on(Filter::Slope),
    }
}

/// Oscillator `n`'s pitch, in semitones, when the voice's is `pitch`.
pub fn oscillator_pitch(values: &Values, n: usize, pitch: f64) -> f64 {
    pitch + f64::from(values[Osc::Pitch.of(n)]) + f64::from(values[Osc::Fine.of(n)]) * 0.01
}

pub fn oscillator(values: &Values, n: usize, pitch: f64, sample_rate: f64) -> OscillatorSettings {
    OscillatorSettings {
        cycles_per_sample: octaves(oscillator_pitch(values, n, pitch)).exp2() / sample_rate,
        level: values.fraction(Osc::Level.of(n)),
        width: values.fraction(Osc::Width.of(n)),
        sync: values[Osc::Sync.of(n)],
        morph: values.fraction(Osc::Morph.of(n)),
        unison: values.whole(Osc::Unison.of(n)),
        detune_cents: values[Osc::Detune.of(n)],
        spread: values.fraction(Osc::Spread.of(n)),
    }
}

pub fn envelope(values: &Values, n: usize, sample_rate: f64) -> EnvelopeSettings {
    let samples = |time: Env| (f64::from(values[time.of(n)]) * sample_rate + 0.5) as u32;
    EnvelopeSettings {
        attack: samples(Env::Attack),
        decay: samples(Env::Decay),
        sustain: values.fraction(Env::Sustain.of(n)),
        release: samples(Env::Release),
        attack_curve: values.fraction(Env::AttackCurve.of(n)),
        decay_curve: values.fraction(Env::DecayCurve.of(n)),
        release_curve: values.fraction(Env::ReleaseCurve.of(n)),
    }
}
