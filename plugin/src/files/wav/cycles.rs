//! Telling a single cycle from a wavetable, and both from a recording.
//!
//! Length alone cannot: 4096 samples may be any of the three.

use std::f64::consts::TAU;

use super::{MAX_CYCLE, Recording, TABLE_FRAME, WavError};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cycles<'a> {
    Single(&'a [f32]),
    Table { first: &'a [f32], last: &'a [f32] },
}

impl Recording {
    pub fn cycles(&self) -> Result<Cycles<'_>, WavError> {
        let (samples, length) = (&self.samples[..], self.samples.len());
        let level = *samples.first().ok_or(WavError::NoSamples)?;
        if samples.iter().all(|&sample| sample == level) {
            return Err(WavError::Silent);
        }
        let frame = match self.frame_size {
            Some(frame) if frame > 1 && length.is_multiple_of(frame) => frame,
            _ if length <= TABLE_FRAME => length,
            _ if length.is_multiple_of(TABLE_FRAME) && is_table(samples) => TABLE_FRAME,
            _ if is_one_cycle(samples) => length,
            _ => {
                let seconds = length as f64 / f64::from(self.sample_rate.max(1));
                return Err(WavError::NotACycle { seconds });
            }
        };
        match frame {
            _ if frame > MAX_CYCLE => Err(WavError::CycleTooLong(frame)),
            _ if frame == length => Ok(Cycles::Single(samples)),
            _ => Ok(Cycles::Table { first: &samples[..frame], last: &samples[length - frame..] }),
        }
    }
}

/// One long wave, cut into frames, gives itself away in one of two ways. Its frames lie at quite
/// different levels; or each runs smoothly into the next, and not round into its own start.
fn is_table(samples: &[f32]) -> bool {
    let frames = samples.as_chunks::<TABLE_FRAME>().0;
    let levels: Vec<_> = frames.iter().map(|frame| mean(frame) as f32).collect();
    let share = |joins: fn(&[[f32; TABLE_FRAME]]) -> bool| {
        frames.windows(2).filter(|pair| joins(pair)).count() as f64 / (frames.len() - 1) as f64
    };
    let runs_on = share(|pair| joins_smoothly(&pair[0], &pair[1]));
    let loops = share(|pair| joins_smoothly(&pair[0], &pair[0]));
    variance(&levels) < 0.5 * variance(samples) && runs_on - loops < 0.5
}

/// Whether the wave bends no more sharply at the join than it does on either side.
fn joins_smoothly(before: &[f32], after: &[f32]) -> bool {
    const SIDE: usize = 32;
    let sharpest = |samples: &[f32]| {
        samples.windows(3).map(|x| (x[0] - 2.0 * x[1] + x[2]).abs()).fold(0.0, f32::max)
    };
    let (before, after) = (&before[before.len() - SIDE..], &after[..SIDE]);
    sharpest(&[before, after].concat()) <= 2.0 * sharpest(before).max(sharpest(after)) + 1e-6
}

/// Taken as one cycle, a recording of many has next to nothing in its lowest harmonics. A short, low
/// one, such as a kick drum, has little in the first, and dies away or does not loop.
fn is_one_cycle(samples: &[f32]) -> bool {
    const LEAST_SHARE: f64 = 0.1;
    let powers = low_harmonic_powers(samples);
    let first_leads = powers.iter().all(|&power| power <= 2.0 * powers[0]);
    let quarter = samples.len() / 4;
    let dies_away = variance(&samples[3 * quarter..]) < 0.01 * variance(&samples[..quarter]);
    let loops = samples.len().is_power_of_two() || joins_smoothly(samples, samples);
    powers.iter().sum::<f64>() >= LEAST_SHARE * variance(samples)
        && (first_leads || (loops && !dies_away))
}

fn low_harmonic_powers(cycle: &[f32]) -> [f64; 8] {
    const POINTS: usize = 256;
    let bound = |point: usize| (point as u64 * cycle.len() as u64 / POINTS as u64) as usize;
    let outline: Vec<_> = (0..POINTS).map(|n| mean(&cycle[bound(n)..bound(n + 1)])).collect();
    std::array::from_fn(|index| {
        let angle = |n: usize| TAU * ((index + 1) * n) as f64 / POINTS as f64;
        let part = |wave: fn(f64) -> f64| {
            outline.iter().enumerate().map(|(n, y)| y * wave(angle(n))).sum::<f64>() / POINTS as f64
        };
        2.0 * (part(f64::sin).powi(2) + part(f64::cos).powi(2))
    })
}

fn mean(samples: &[f32]) -> f64 {
    samples.iter().copied().map(f64::from).sum::<f64>() / samples.len() as f64
}

fn variance(samples: &[f32]) -> f64 {
    let mean = mean(samples);
    samples.iter().map(|&x| (f64::from(x) - mean).powi(2)).sum::<f64>() / samples.len() as f64
}
