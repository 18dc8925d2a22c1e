//! A spectrum analyser. The figures are drawn with it too.

use std::cell::RefCell;

use realfft::RealFftPlanner;

thread_local! {
    static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::default();
}

/// The amplitude in each bin under a window.
pub fn spectrum(samples: &[f64], window: &[f64]) -> Vec<f64> {
    let mut windowed: Vec<_> = samples.iter().zip(window).map(|(x, w)| x * w).collect();
    let transform = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(window.len()));
    let mut bins = transform.make_output_vec();
    transform.process(&mut windowed, &mut bins).unwrap();
    let scale = 2.0 / window.iter().sum::<f64>();
    bins.iter().map(|bin| bin.norm_sqr().sqrt() * scale).collect()
}

/// A Kaiser window. A `beta` of 24 has side lobes below −180 dB.
pub fn kaiser(length: usize, beta: f64) -> Vec<f64> {
    let bessel = |x: f64| (1..50).rfold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2));
    let place = |n| 2.0 * n as f64 / length as f64 - 1.0;
    (0..length).map(|n| bessel(beta * (1.0 - place(n) * place(n)).sqrt())).collect()
}
