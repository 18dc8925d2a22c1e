//! How time is taken.

use std::time::Instant;

pub const SAMPLE_RATE: f64 = 48_000.0;
const RUNS: usize = 300;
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

pub fn percentile(mut times: Vec<f64>, percent: f64) -> f64 {
    times.sort_by(f64::total_cmp);
    times[((times.len() - 1) as f64 * percent / 100.0).round() as usize]
}

/// In percent, for the nanoseconds that a frame takes.
pub fn share_of_core(nanoseconds: f64) -> f64 {
    nanoseconds * SAMPLE_RATE / 1e7
}
