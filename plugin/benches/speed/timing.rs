//! How time is taken.

use std::time::{Duration, Instant};

pub const SAMPLE_RATE: f64 = 48_000.0;
const RUNS: usize = 100;
/// Longer than most of the spells in which other work slows a shared machine down.
const PATIENCE: Duration = Duration::from_secs(30);
/// Short enough that most runs are not interrupted.
const RUN_FRAMES: usize = 512;

pub fn nanoseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e9
}

/// The nanoseconds a frame of `play_block`, which plays `block` frames: the median of many runs.
pub fn per_frame(block: usize, mut play_block: impl FnMut()) -> f64 {
    let mut run = || nanoseconds(|| (0..RUN_FRAMES / block).for_each(|_| play_block()));
    percentile((0..RUNS).map(|_| run()).collect(), 50.0) / RUN_FRAMES as f64
}

/// Measures the cases in turn, again and again, and keeps the lowest figure of each.
pub fn lowest<T>(cases: &[T], measure: impl Fn(&T) -> f64) -> Vec<f64> {
    let (start, mut figures) = (Instant::now(), vec![f64::INFINITY; cases.len()]);
    while start.elapsed() < PATIENCE {
        for (figure, case) in figures.iter_mut().zip(cases) {
            *figure = figure.min(measure(case));
        }
    }
    figures
}

pub fn percentile(mut times: Vec<f64>, percent: f64) -> f64 {
    times.sort_by(f64::total_cmp);
    times[((times.len() - 1) as f64 * percent / 100.0).round() as usize]
}
