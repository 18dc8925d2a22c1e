//! Measures of a sound.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;

pub fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

pub fn peak(sound: &[f32]) -> f64 {
    assert!(sound.iter().all(|sample| sample.is_finite()));
    sound.iter().fold(0.0, |peak, sample| f64::from(sample.abs()).max(peak))
}

pub fn rms(sound: &[f32]) -> f64 {
    (sound.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / sound.len() as f64).sqrt()
}

/// The largest fourth difference, against that of a step of 1. Low tones hardly show in it.
pub fn sharpness(sound: &[f32]) -> f64 {
    let fourth = |x: &[f32]| (x[0] - 4.0 * x[1] + 6.0 * x[2] - 4.0 * x[3] + x[4]) / 3.0;
    peak(&sound.windows(5).map(fourth).collect::<Vec<_>>())
}

/// The frequency of a tone that rises through zero once a cycle.
pub fn frequency(sound: &[f32], rate: f64) -> f64 {
    let crossing = |(n, x): (usize, &[f32])| {
        (x[0] < 0.0 && x[1] >= 0.0).then(|| n as f64 + f64::from(x[0] / (x[0] - x[1])))
    };
    let crossings: Vec<_> = sound.windows(2).enumerate().filter_map(crossing).collect();
    (crossings.len() - 1) as f64 * rate / (crossings[crossings.len() - 1] - crossings[0])
}

/// A Kaiser window of β = 24, whose side lobes lie below -180 dB. It adds up to 1.
fn window(size: usize) -> Vec<f64> {
    let bessel = |x: f64| (1..48).rev().fold(1.0, |sum, k| 1.0 + sum * x / f64::from(4 * k * k));
    let height = |n: usize| bessel(576.0 * (1.0 - (2.0 * n as f64 / size as f64 - 1.0).powi(2)));
    let heights: Vec<_> = (0..size).map(height).collect();
    let sum: f64 = heights.iter().sum();
    heights.iter().map(|height| height / sum).collect()
}

pub struct Spectrum {
    windowed: Vec<f64>,
    rate: f64,
}

impl Spectrum {
    pub fn new(sound: &[f32], rate: f64) -> Self {
        let weigh = |(weight, &sample): (f64, &f32)| weight * f64::from(sample);
        Self { windowed: window(sound.len()).into_iter().zip(sound).map(weigh).collect(), rate }
    }

    pub fn dc(&self) -> f64 {
        self.windowed.iter().sum()
    }

    pub fn amplitude(&self, hz: f64) -> f64 {
        let (mut re, mut im) = (0.0, 0.0);
        for (n, sample) in self.windowed.iter().enumerate() {
            let (sin, cos) = (TAU * hz / self.rate * n as f64).sin_cos();
            (re, im) = (re + sample * cos, im + sample * sin);
        }
        2.0 * f64::hypot(re, im)
    }

    /// The strongest line from 20 Hz to 20 kHz that is not wanted, in decibels against the strongest
    /// of all.
    pub fn worst_stray(&self, is_wanted: impl Fn(f64) -> bool) -> f64 {
        let fft = RealFftPlanner::new().plan_fft_forward(self.windowed.len());
        let mut bins = fft.make_output_vec();
        fft.process(&mut self.windowed.clone(), &mut bins).unwrap();
        let (mut strongest, mut stray) = (0.0, 0.0);
        for (number, bin) in bins.iter().enumerate() {
            let hz = number as f64 * self.bin_hz();
            strongest = bin.norm().max(strongest);
            if (20.0..=20_000.0).contains(&hz) && !is_wanted(hz) {
                stray = bin.norm().max(stray);
            }
        }
        decibels(stray / strongest)
    }

    /// The strongest line more than 12 bins from every harmonic.
    pub fn worst_alias(&self, fundamental: f64) -> f64 {
        let distance = |hz: f64| (hz - (hz / fundamental).round() * fundamental).abs();
        self.worst_stray(|hz| distance(hz) <= 12.0 * self.bin_hz())
    }

    fn bin_hz(&self) -> f64 {
        self.rate / self.windowed.len() as f64
    }
}
