//! Steady tones against their Fourier series.

use std::f64::consts::PI;

use segue_dsp::oscillator::{CycleWindow, Segment, Stock};

use crate::meter::{Purity, power, yardstick};
use crate::model::{Model, power_and_swing};
use crate::tone::Tone;
use crate::{Bar, RATES, db, difference, note_hz, peak, seeds};

fn measure(tone: &Tone, rate: f64) -> Purity {
    Purity::of(&tone.play(rate, Purity::length(rate)), rate, tone.settings.cycles_per_sample * rate)
}

/// `ideal` gives the amplitude of harmonic k.
fn check_stock(stock: Stock, width: f32, note_step: usize, ideal: impl Fn(f64) -> f64) {
    let bar = |name, limit| Bar::new(format!("{stock:?} of width {width}, {name}"), limit);
    let (mut worst, mut total) = (bar("worst alias, dB", -130.0), bar("total, dB", -120.0));
    let (mut level, mut pitch) = (bar("harmonics' error, dB", 0.1), bar("pitch, cents", 0.05));
    let mut absent = bar("harmonics that it has not, dB", -100.0);
    for rate in RATES {
        for note in (36..=108).step_by(note_step) {
            let mut tone = Tone::stock(stock, note, rate);
            tone.settings.width = width;
            let (found, case) = (measure(&tone, rate), format!("note {note} at {rate} Hz"));
            worst.hold(db(found.stray / found.strongest), &case);
            total.hold(found.total_db, &case);
            pitch.hold(found.cents.abs(), &case);
            let (mut errors, mut extras) = (Vec::new(), Vec::new());
            for (amplitude, k) in found.harmonics.iter().zip((1..).map(f64::from)) {
                match ideal(k) > 1e-7 * ideal(1.0) {
                    true => errors.push(db(amplitude / ideal(k))),
                    false => extras.push(amplitude / ideal(1.0)),
                }
            }
            level.hold(peak(&errors), &case);
            absent.hold(db(peak(&extras)), &case);
        }
    }
}

#[test]
fn the_saw_is_pure() {
    check_stock(Stock::Saw, 0.5, 1, |k| 2.0 / (PI * k));
}

#[test]
fn the_pulse_is_pure() {
    for (width, note_step) in [(0.5, 1), (0.25, 8), (0.01, 8)] {
        let w = f64::from(width);
        check_stock(Stock::Pulse, width, note_step, |k| 4.0 * (PI * k * w).sin().abs() / (PI * k));
    }
}

#[test]
fn the_triangle_is_pure() {
    for (width, note_step) in [(0.5, 1), (0.25, 8), (0.99, 8)] {
        let w = f64::from(width);
        let ideal = |k: f64| 2.0 * (PI * k * w).sin().abs() / (PI * PI * k * k * w * (1.0 - w));
        check_stock(Stock::Triangle, width, note_step, ideal);
    }
}

#[test]
fn the_parabola_is_pure() {
    check_stock(Stock::Parabola, 0.5, 4, |k| 8.0 / (PI * k).powi(2));
}

#[test]
fn the_sine_is_pure() {
    check_stock(Stock::Sine, 0.5, 4, |k| f64::from(k == 1.0));
}

/// The bars that any shape is held to.
struct AnyShape {
    alias: Bar,
    harmonics: Bar,
}

impl AnyShape {
    fn new(name: &str) -> Self {
        Self {
            alias: Bar::new(format!("{name}, worst alias, dB"), -120.0),
            harmonics: Bar::new(format!("{name}, harmonics' error, dB"), -40.0),
        }
    }

    fn hold(&mut self, tone: &Tone, rate: f64, name: impl std::fmt::Display) {
        let (found, ideal) = (measure(tone, rate), tone.ideal());
        let exact = ideal.harmonics(found.harmonics.len());
        let (whole, swing) = power_and_swing(1.0 / ideal.speed, |time| ideal.value(time));
        let against = |strongest| yardstick(strongest, power(&exact) / 2.0, whole, swing);
        let case = format!("{name} at {rate} Hz: {tone}");
        self.alias.hold(db(found.stray / against(found.strongest)), &case);
        let error = peak(&difference(&found.harmonics, &exact));
        self.harmonics.hold(db(error / against(peak(&exact))), &case);
    }
}

#[test]
fn a_synced_saw_is_pure() {
    let mut bars = AnyShape::new("saw synced at 2.37");
    for (rate, note) in RATES.into_iter().flat_map(|r| (36..=108).step_by(12).map(move |n| (r, n)))
    {
        let mut tone = Tone::stock(Stock::Saw, note, rate);
        tone.settings.sync = 2.37;
        bars.hold(&tone, rate, format_args!("note {note}"));
    }
}

#[test]
fn random_shapes_are_pure_under_any_width_sync_window_and_morph() {
    let mut bars = AnyShape::new("random shapes");
    for (seed, mut random) in seeds(240) {
        let (rate, most) = (RATES[random.usize(..3)], if seed % 8 == 0 { 256 } else { 24 });
        bars.hold(&Tone::random(&mut random, most, rate), rate, format_args!("seed {seed}"));
    }
}

#[test]
fn the_most_awkward_shapes_are_pure() {
    let ends = |count: u32| (1..=count).map(move |n| f64::from(n) / f64::from(count));
    let mut random = fastrand::Rng::with_seed(1);
    let mut noise = |end| Segment { end, bezier: [(); 4].map(|()| 2.0 * random.f64() - 1.0) };
    let flat = |end, level| Segment::line(end, level, level);
    let shapes = [
        ("the most pieces", ends(1024).map(&mut noise).collect()),
        ("a few dozen pieces", ends(23).map(&mut noise).collect()),
        ("a comb", ends(256).map(|end| Segment::line(end, -1.0, 1.0)).collect()),
        ("a spike", vec![flat(0.3, -1.0), flat(0.301, 1.0), flat(1.0, -1.0)]),
        ("a steep ramp", vec![Segment::line(1e-300, 1.0, -1.0), Segment::line(1.0, -1.0, 1.0)]),
        ("a faint wave far from zero", vec![Segment { end: 1.0, bezier: [0.9, 1.0, 0.8, 0.95] }]),
        ("a faint slope far from zero", vec![Segment::line(1.0, 0.5, 0.502)]),
        (
            "a faint, steep corner",
            vec![Segment::line(0.19, 0.5, 0.9), Segment::line(1.0, 0.8, 0.74)],
        ),
    ];
    let mut bars = AnyShape::new("awkward shapes");
    for (name, segments) in shapes {
        let shape = Model::drawn(segments);
        for (note, width, sync, window) in [
            (36, 0.5, 1.0, CycleWindow::Off),
            (72, 0.3, 2.37, CycleWindow::Parabola),
            (108, 0.5, 1.0, CycleWindow::Off),
            (108, 0.5, 2.59, CycleWindow::Off),
            (108, 0.01, 15.7, CycleWindow::Smooth),
        ] {
            let mut tone = Tone::new(shape.clone(), note_hz(note), 44_100.0);
            (tone.settings.width, tone.settings.sync, tone.window) = (width, sync, window);
            bars.hold(&tone, 44_100.0, name);
        }
    }
}

#[test]
fn a_windowed_synced_sine_is_a_formant() {
    let mut tone = Tone::stock(Stock::Sine, 48, 48_000.0);
    (tone.settings.sync, tone.window) = (9.3, CycleWindow::Smooth);
    let harmonics = measure(&tone, 48_000.0).harmonics;
    assert_eq!(harmonics[8], peak(&harmonics));
    // Beyond the window's main lobe there are only its side lobes.
    assert!(db(peak(&harmonics[..6]).max(peak(&harmonics[11..])) / harmonics[8]) < -36.0);
}

#[test]
fn the_meter_finds_a_known_fault() {
    let sine = |hz: f64, n: usize| (2.0 * PI * hz * n as f64 / 48_000.0).sin();
    let sample = |n| sine(440.01, n) + 0.25 * sine(880.02, n) + 1e-7 * sine(3000.0, n);
    let samples: Vec<_> = (0..Purity::length(48_000.0)).map(sample).collect();
    let found = Purity::of(&samples, 48_000.0, 440.0);
    assert!((db(found.stray) + 140.0).abs() < 0.01 && (found.total_db + 140.26).abs() < 0.01);
    assert!((found.cents - 0.0393).abs() < 1e-3 && (found.harmonics[1] - 0.25).abs() < 1e-9);
}
