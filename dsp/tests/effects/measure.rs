//! Test signals and meters.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use segue_dsp::effects::{Effect, Processor};

pub const RATE: f64 = 48_000.0;
pub const RATES: [f64; 5] = [8000.0, 44_100.0, 48_000.0, 96_000.0, 384_000.0];

pub type Sound = [Vec<f32>; 2];

pub fn effect<P: Processor>(rate: f64, settings: P::Settings) -> Effect<P> {
    let mut effect = Effect::new(rate);
    effect.set(settings);
    effect
}

pub fn play<P: Processor>(effect: &mut Effect<P>, [mut left, mut right]: Sound) -> Sound {
    effect.process(&mut left, &mut right);
    [left, right]
}

pub fn render<P: Processor>(rate: f64, settings: P::Settings, input: Sound) -> Sound {
    play(&mut effect::<P>(rate, settings), input)
}

pub fn mono(frames: usize, sample: impl FnMut(usize) -> f64) -> Sound {
    let channel: Vec<f32> = (0..frames).map(sample).map(|sample| sample as f32).collect();
    [channel.clone(), channel]
}

pub fn click(frames: usize) -> Sound {
    mono(frames, |frame| f64::from(frame == 0))
}

pub fn sine(frames: usize, cycles_per_sample: f64, level: f64) -> Sound {
    mono(frames, |frame| level * (TAU * cycles_per_sample * frame as f64).sin())
}

pub fn noise(frames: usize, seed: u64) -> Sound {
    let mut random = fastrand::Rng::with_seed(seed);
    [(); 2].map(|()| (0..frames).map(|_| 0.4 * random.f32() - 0.2).collect())
}

pub fn then_silence(sound: Sound, frames: usize) -> Sound {
    sound.map(|channel| [channel, vec![0.0; frames]].concat())
}

pub fn peak(samples: &[f32]) -> f32 {
    assert!(samples.iter().all(|sample| sample.is_finite()));
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

pub fn energy(samples: &[f32]) -> f64 {
    samples.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

pub fn decibels(power_ratio: f64) -> f64 {
    10.0 * power_ratio.log10()
}

pub fn correlation([left, right]: &Sound) -> f64 {
    let product: f64 = left.iter().zip(right).map(|(&l, &r)| f64::from(l * r)).sum();
    product / (energy(left) * energy(right)).sqrt()
}

/// The Fourier transform at one frequency.
pub fn transform(samples: &[f32], cycles_per_sample: f64) -> Complex64 {
    let term = |(n, &x): (usize, &f32)| {
        Complex64::from_polar(x.into(), -TAU * cycles_per_sample * n as f64)
    };
    samples.iter().enumerate().map(term).sum()
}

/// The power in each bin, under a window that is a function of 0 to 1.
pub fn spectrum(samples: &[f32], window: impl Fn(f64) -> f64) -> Vec<f64> {
    let size = samples.len() as f64;
    let mut windowed: Vec<f64> =
        samples.iter().enumerate().map(|(n, &x)| f64::from(x) * window(n as f64 / size)).collect();
    let fft = RealFftPlanner::new().plan_fft_forward(samples.len());
    let mut bins = fft.make_output_vec();
    fft.process(&mut windowed, &mut bins).unwrap();
    bins.iter().map(Complex64::norm_sqr).collect()
}

/// A Kaiser window with β = 24, whose side lobes are below −180 dB.
pub fn kaiser(place: f64) -> f64 {
    let half = 24.0 * (place * (1.0 - place)).sqrt();
    (1..60).rev().fold(1.0, |sum, k| 1.0 + sum * (half / f64::from(k)).powi(2))
}

/// A band-pass biquad, run twice.
pub fn band(samples: &[f32], cycles_per_sample: f64, q: f64) -> Vec<f32> {
    let (sin, cos) = (TAU * cycles_per_sample).sin_cos();
    let alpha = sin / (2.0 * q);
    let mut states = [[0.0; 2]; 2];
    let filter = |x: f64, [s1, s2]: &mut [f64; 2]| {
        let w = (x + 2.0 * cos * *s1 - (1.0 - alpha) * *s2) / (1.0 + alpha);
        let y = alpha * (w - *s2);
        (*s1, *s2) = (w, *s1);
        y
    };
    samples.iter().map(|&x| states.iter_mut().fold(x.into(), filter) as f32).collect()
}
