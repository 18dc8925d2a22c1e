//! The oscillators, the filter and the envelopes, through their public interface, against formulas
//! and slow `f64` references. Run with `--nocapture` to see the measured figures.
//!
//! `SEGUE_CASES=20` makes the seeded tests try 20 times as many cases.

#[path = "../numerics/analysis.rs"]
mod analysis;
mod antialias;
mod changes;
mod filter;
mod lane;
mod meter;
mod mixtures;
mod model;
mod modulation;
mod purity;
mod reference;
mod shapes;
mod tone;

use fastrand::Rng;

const RATES: [f64; 3] = [44_100.0, 48_000.0, 96_000.0];

fn db(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

fn note_hz(note: u8) -> f64 {
    440.0 * ((f64::from(note) - 69.0) / 12.0).exp2()
}

/// The largest size. One NaN makes it infinite.
fn peak(samples: &[f64]) -> f64 {
    samples.iter().map(|x| if x.is_nan() { f64::INFINITY } else { x.abs() }).fold(0.0, f64::max)
}

fn rms(samples: &[f64]) -> f64 {
    (samples.iter().map(|x| x * x).sum::<f64>() / samples.len() as f64).sqrt()
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The change from each sample to the next.
fn slopes(samples: &[f64]) -> Vec<f64> {
    difference(&samples[1..], &samples[..samples.len() - 1])
}

fn seeds(count: u64) -> impl Iterator<Item = (u64, Rng)> {
    let times = std::env::var("SEGUE_CASES").map_or(1, |times| times.parse().unwrap());
    (0..count * times).map(|seed| (seed, Rng::with_seed(seed)))
}

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

fn log_between(random: &mut Rng, low: f64, high: f64) -> f64 {
    between(random, low.ln(), high.ln()).exp()
}

/// An upper limit. When dropped it prints the worst case, and fails with those that are over.
struct Bar {
    name: String,
    limit: f64,
    cases: Vec<(f64, String)>,
}

impl Bar {
    fn new(name: impl Into<String>, limit: f64) -> Self {
        Self { name: name.into(), limit, cases: Vec::new() }
    }

    fn hold(&mut self, found: f64, case: impl ToString) {
        self.cases.push((if found.is_nan() { f64::INFINITY } else { found }, case.to_string()));
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        let Self { name, limit, cases } = self;
        cases.sort_by(|a, b| b.0.total_cmp(&a.0));
        let over = cases.partition_point(|case| case.0 > *limit);
        println!("{name}: {over} of {} cases are over {limit}", cases.len());
        for (found, case) in cases.iter().take(over.clamp(1, 8)) {
            println!("    {found:.4}: {case}");
        }
        assert!(std::thread::panicking() || (over == 0 && !cases.is_empty()), "{name}");
    }
}
