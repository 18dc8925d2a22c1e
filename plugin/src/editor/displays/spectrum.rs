//! The spectrum of the output.

use std::f32::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex;
use realfft::{RealFftPlanner, RealToComplex};

pub const FLOOR_DB: f32 = -100.0;
const SIZE: usize = 4096;
const FALL_DB_PER_SECOND: f32 = 90.0;
/// With no samples for this long the sound has ended, or the host has stopped.
const STALE_SECONDS: f32 = 0.25;

pub struct Spectrum {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    /// The newest samples. New ones are appended from outside.
    pub samples: Vec<f32>,
    seconds_without_samples: f32,
    /// By bin, in dB against a full-scale sine.
    levels: Vec<f32>,
}

impl Default for Spectrum {
    fn default() -> Self {
        // Hann's window, scaled so that a sine's bin holds its amplitude.
        let window = |n| (1.0 - (TAU * n as f32 / SIZE as f32).cos()) * 2.0 / SIZE as f32;
        Self {
            fft: RealFftPlanner::new().plan_fft_forward(SIZE),
            window: (0..SIZE).map(window).collect(),
            samples: vec![0.0; SIZE],
            seconds_without_samples: STALE_SECONDS,
            levels: vec![FLOOR_DB; SIZE / 2 + 1],
        }
    }
}

impl Spectrum {
    /// Takes in the samples that were appended. The levels rise at once and fall slowly.
    pub fn update(&mut self, seconds: f32) {
        let fresh = self.samples.drain(..self.samples.len() - SIZE).len();
        self.seconds_without_samples =
            if fresh > 0 { 0.0 } else { self.seconds_without_samples + seconds };
        let fall = FALL_DB_PER_SECOND * seconds;
        self.levels.iter_mut().for_each(|level| *level = (*level - fall).max(FLOOR_DB));
        if self.seconds_without_samples >= STALE_SECONDS {
            return self.samples.fill(0.0);
        }
        let mut input: Vec<f32> =
            self.samples.iter().zip(&self.window).map(|(x, w)| x * w).collect();
        let mut bins = vec![Complex::ZERO; self.levels.len()];
        if self.fft.process(&mut input, &mut bins).is_ok() {
            for (level, bin) in self.levels.iter_mut().zip(bins) {
                *level = level.max(10.0 * bin.norm_sqr().min(1e6).log10());
            }
        }
    }

    pub fn is_visible(&self) -> bool {
        self.levels.iter().any(|&level| level > FLOOR_DB)
    }

    /// The highest level between two frequencies, which are in cycles per sample.
    pub fn level(&self, low: f32, high: f32) -> f32 {
        let at = |bin: usize| self.levels.get(bin).copied().unwrap_or(FLOOR_DB);
        let [low, high] = [low, high].map(|frequency| frequency * SIZE as f32);
        let between = egui::lerp(at(low as usize)..=at(low as usize + 1), low.fract());
        (low as usize + 1..=high as usize).map(at).fold(between, f32::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sine_stands_at_its_level_and_falls_away_in_silence() {
        let frequency = 100.0 / SIZE as f32;
        let mut spectrum = Spectrum::default();
        spectrum.samples.extend((0..SIZE).map(|n| 0.1 * (TAU * frequency * n as f32).sin()));
        spectrum.update(0.01);
        assert!((spectrum.level(0.99 * frequency, 1.01 * frequency) + 20.0).abs() < 0.01);
        assert_eq!(spectrum.level(2.0 * frequency, 0.5), FLOOR_DB);
        (0..20).for_each(|_| spectrum.update(0.1));
        assert!(!spectrum.is_visible());
    }
}
