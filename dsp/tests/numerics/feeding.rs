//! Segment feeding at a finite M, on a tone of 600π Hz at 48 kHz.

use std::f64::consts::{PI, TAU};

use segue_dsp::numerics::{AnalogFilter, Discrete, Error, Polynomial, Runner, SegmentFeeder};

use crate::analysis::{kaiser, spectrum};
use crate::{db, error_db};

const TONE: f64 = 600.0 * PI / 48_000.0;
const EDGE: f64 = TAU * 20_000.0 / 48_000.0;
const SIZE: usize = 1 << 15;
const SETTLE: usize = 1000;

fn elliptic() -> AnalogFilter {
    let order = AnalogFilter::elliptic_order(1.0, 60.0, EDGE, PI).unwrap();
    AnalogFilter::elliptic(order, 1.0, 60.0, EDGE).unwrap()
}

fn bessel() -> AnalogFilter {
    AnalogFilter::bessel(4, 0.7 * EDGE).unwrap()
}

fn fast(filter: &AnalogFilter, ticks: usize) -> Discrete {
    filter.modal().state_space().unwrap().bilinear(2.0 * ticks as f64).unwrap().discrete()
}

fn saw(filter: &AnalogFilter, ticks: usize) -> Vec<f64> {
    let mut feeder = SegmentFeeder::new(fast(filter, ticks), ticks, 1).unwrap();
    feeder.play(&[(1.0, Polynomial::new([-1.0, 2.0]))], TONE, SETTLE + SIZE).unwrap()
}

/// The strongest line below 20 kHz that is no harmonic, against the saw's fundamental.
fn worst_alias(samples: &[f64]) -> f64 {
    let (bins, spacing) = (spectrum(&samples[SETTLE..], &kaiser(SIZE, 24.0)), TONE * SIZE as f64);
    let stray = |bin: &usize| (*bin as f64 + 12.0) % spacing > 24.0;
    db((0..SIZE * 20 / 48).filter(stray).map(|bin| bins[bin]).fold(0.0, f64::max) * PI / 2.0)
}

/// The worst alias that a perfect analogue `filter` would let fold to below 20 kHz.
fn leak(filter: &AnalogFilter) -> f64 {
    let folds = |k: &f64| k * TONE > 0.5 && (k * TONE - (k * TONE).round()).abs() < 20.0 / 48.0;
    let levels =
        (1..500).map(f64::from).filter(folds).map(|k| filter.response(TAU * k * TONE).norm() / k);
    db(levels.fold(0.0, f64::max))
}

#[test]
fn the_tables_equal_filtering_every_tick() {
    let pieces = [
        (0.3, Polynomial::new([1.0, -4.0, 0.0, 9.0])),
        (0.300_01, Polynomial::new([5.0])),
        (0.31, Polynomial::default()),
        (1.0, Polynomial::from_roots(&[0.2, 0.5, 0.9, 1.4])),
    ];
    for (ticks, frequency) in [(1, TONE), (37, TONE), (64, 1.7 * PI)] {
        let filter = fast(&elliptic(), ticks);
        let mut runner = Runner::<f64>::new(filter.clone());
        let tick = |n: usize| {
            let x = (n as f64 * frequency / ticks as f64).fract();
            runner.step(&[pieces.iter().find(|piece| x < piece.0).unwrap().1.value(x)])[0]
        };
        let every: Vec<_> = (0..400 * ticks).map(tick).collect();
        let decimated: Vec<_> = every.into_iter().step_by(ticks).collect();
        let fed =
            SegmentFeeder::new(filter, ticks, 4).unwrap().play(&pieces, frequency, 400).unwrap();
        assert!(error_db(&fed, &decimated) < -200.0);
    }
}

#[test]
fn aliasing_falls_as_one_over_m_down_to_the_filters_leak() {
    let naive: Vec<_> = (0..SETTLE + SIZE).map(|n| 2.0 * (n as f64 * TONE).fract() - 1.0).collect();
    println!("naive: {:.1} dB", worst_alias(&naive));
    assert!((worst_alias(&naive) - db(1.0 / 15.0)).abs() < 0.5);
    for (name, filter) in [("elliptic", elliptic()), ("Bessel", bessel())] {
        for ticks in [16, 256, 4096] {
            let expected = leak(&filter).max(db(TONE / ticks as f64));
            let found = worst_alias(&saw(&filter, ticks));
            println!("{name}, M = {ticks}: {found:.1} dB, predicted {expected:.1} dB");
            assert!((found - expected).abs() < 1.0);
        }
    }
    assert!(leak(&elliptic()) < -60.0 + db(1.0 / 15.0));
}

#[test]
fn the_wave_is_the_filtered_fourier_series() {
    for filter in [elliptic(), bessel()] {
        let gains: Vec<_> = (1..2000).map(|k| filter.response(TAU * f64::from(k) * TONE)).collect();
        let series = |n: usize| -> f64 {
            let turn = |k: f64| segue_dsp::numerics::Complex::cis(TAU * k * TONE * n as f64);
            let terms = gains.iter().zip((1..).map(f64::from));
            terms.map(|(gain, k)| -2.0 / (PI * k) * (gain * turn(k)).im).sum()
        };
        let expected: Vec<_> = (SETTLE..SETTLE + 200).map(series).collect();
        assert!(error_db(&saw(&filter, 4096)[SETTLE..SETTLE + 200], &expected) < -70.0);
    }
}

#[test]
fn bessel_keeps_a_squares_shape_and_elliptic_rings() {
    let square = [(0.5, Polynomial::new([1.0])), (1.0, Polynomial::new([-1.0]))];
    let [bessel, elliptic] = [bessel(), elliptic()].map(|filter| {
        let samples =
            SegmentFeeder::new(fast(&filter, 256), 256, 0).unwrap().play(&square, TONE, 4000);
        samples.unwrap().into_iter().fold(0.0, f64::max) / filter.response(0.0).re - 1.0
    });
    println!("overshoot: Bessel {:.2} %, elliptic {:.1} %", 100.0 * bessel, 100.0 * elliptic);
    assert!((0.0..0.02).contains(&bessel) && elliptic > 0.2);
}

#[test]
fn what_the_tables_cannot_play_is_refused() {
    assert!(SegmentFeeder::new(fast(&bessel(), 8), 0, 1).is_err());
    let mut feeder = SegmentFeeder::new(fast(&bessel(), 8), 8, 0).unwrap();
    let (flat, line) = (Polynomial::new([1.0]), Polynomial::new([0.0, 1.0]));
    assert!(matches!(feeder.feed(&flat, 9), Err(Error::BeyondTables { name: "length", .. })));
    assert!(matches!(feeder.feed(&line, 8), Err(Error::BeyondTables { name: "degree", .. })));
    assert_eq!(feeder.play(&[(0.5, flat.clone())], TONE, 1), Err(Error::NotACycle));
    assert_eq!(feeder.play(&[], TONE, 1), Err(Error::NotACycle));
    for frequency in [0.0, f64::NAN, 1e30] {
        assert!(feeder.play(&[(1.0, flat.clone())], frequency, 1).is_err());
    }
}
