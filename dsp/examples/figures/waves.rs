//! Figures of waves and their spectra.

use std::f64::consts::{PI, TAU};

use segue_dsp::numerics::{AnalogFilter, Polynomial, SegmentFeeder, Window};
use segue_dsp::oscillator::fit::fit;
use segue_dsp::oscillator::*;
use segue_dsp::{InstructionSet, STEP, StepAudio};

use crate::analysis::{kaiser, spectrum};
use crate::canvas::{Canvas, Colour};
use crate::plot::*;
use crate::{Drawn, RATE, db};

const SIZE: usize = 1 << 16;
const SETTLE: usize = 2048;

/// A saw from the instrument's player. `sync` is a function of the time in samples.
fn segue_saw(hz: f64, count: usize, sync: impl Fn(f64) -> f64) -> Vec<f64> {
    let filter = AntiAlias::new(AntiAliasKind::Elliptic, RATE);
    let sources = Sources::steady([Shape::stock(Stock::Saw).into(); OSCILLATORS], &filter);
    let settings = |time: usize| OscillatorSettings {
        cycles_per_sample: hz / RATE,
        level: 1.0,
        sync: sync(time as f64) as f32,
        ..Default::default()
    };
    let mut bank = OscillatorBank::new(InstructionSet::best(), RATE);
    bank.set(0, settings(0));
    bank.start(0, [0.0; OSCILLATORS], 0);
    let (mut feed, mut audio, mut samples) = (Feed::default(), StepAudio::default(), Vec::new());
    while samples.len() < count {
        bank.set(0, settings(samples.len() + STEP));
        bank.render(&sources, &mut feed, &mut audio);
        samples.extend(audio.mid().map(f64::from));
    }
    samples
}

/// The same saw, simply sampled.
fn naive_saw(hz: f64, count: usize, sync: impl Fn(f64) -> f64) -> Vec<f64> {
    let sample = |time: f64| 2.0 * ((time * hz / RATE).fract() * sync(time)).fract() - 1.0;
    (0..count).map(|n| sample(n as f64)).collect()
}

fn draw_spectrum(canvas: &mut Canvas, panel: usize, title: &str, colour: Colour, samples: &[f64]) {
    let (hertz, level) =
        (Axis::linear("kHz", 0.0, 20.0, 4.0), Axis::linear("dB", -180.0, 0.0, 30.0));
    let bins = spectrum(&samples[SETTLE..], &kaiser(SIZE, 24.0));
    let strongest = bins[20..].iter().copied().fold(0.0, f64::max);
    let point = |(n, bin)| [n as f64 * RATE / 1000.0 / SIZE as f64, db(bin / strongest)];
    Plot::new(canvas, panel, title, hertz, level).curve(
        "",
        colour,
        bins.into_iter().enumerate().map(point),
    );
}

/// A plain and a synced saw on C7, with and without the anti-alias filter.
pub fn spectra() -> Drawn {
    let (mut canvas, hz) = (sheet(2), 440.0 * (27.0f64 / 12.0).exp2());
    for (panel, wave, sync) in [(0, "saw, note 96", 1.0), (2, "saw synced at 2.37", 2.37)] {
        let naive = naive_saw(hz, SETTLE + SIZE, |_| sync);
        draw_spectrum(&mut canvas, panel, &format!("Naive {wave}"), ROSE, &naive);
        let segue = segue_saw(hz, SETTLE + SIZE, |_| sync);
        draw_spectrum(&mut canvas, panel + 1, &format!("Segue {wave}"), TEAL, &segue);
    }
    Ok(canvas)
}

/// A saw of 600π Hz from the tables of a finite M.
pub fn feeding() -> Drawn {
    let (mut canvas, hz, edge) = (sheet(2), 600.0 * PI, TAU * 20_000.0 / RATE);
    draw_spectrum(
        &mut canvas,
        0,
        "Naive saw of 600π Hz",
        ROSE,
        &naive_saw(hz, SETTLE + SIZE, |_| 1.0),
    );
    let order = AnalogFilter::elliptic_order(1.0, 60.0, edge, PI)?;
    let elliptic = AnalogFilter::elliptic(order, 1.0, 60.0, edge)?;
    for (panel, name, colour, filter, ticks) in [
        (1, "Bessel, 4th order", AMBER, &AnalogFilter::bessel(4, 0.7 * edge)?, 4096),
        (2, "Elliptic, 1 dB and 60 dB", TEAL, &elliptic, 16),
        (3, "Elliptic, 1 dB and 60 dB", TEAL, &elliptic, 4096),
    ] {
        let fast = filter.modal().state_space()?.bilinear(2.0 * ticks as f64)?.discrete();
        let saw = [(1.0, Polynomial::new([-1.0, 2.0]))];
        let samples = SegmentFeeder::new(fast, ticks, 1)?.play(&saw, hz / RATE, SETTLE + SIZE)?;
        draw_spectrum(&mut canvas, panel, &format!("{name}, M = {ticks}"), colour, &samples);
    }
    Ok(canvas)
}

/// Spectrograms of a saw whose sync ratio rises.
pub fn sweep() -> Drawn {
    const FRAME: usize = 4096;
    const LENGTH: usize = 6 * RATE as usize;
    const RANGE_DB: f64 = 100.0;
    let (hz, count) = (440.0 * (15.0f64 / 12.0).exp2(), SETTLE + LENGTH + FRAME);
    let sync =
        |time: f64| 1.0 + 7.0 * (time - (SETTLE + FRAME / 2) as f64).max(0.0) / LENGTH as f64;
    let (mut canvas, window) = (sheet(1), kaiser(FRAME, 16.0));
    for (panel, title, samples) in [
        (0, "Naive saw: aliases fill the gaps", naive_saw(hz, count, sync)),
        (1, "Segue: the harmonics alone", segue_saw(hz, count, sync)),
    ] {
        let ratio = Axis::linear("sync ratio, swept in 6 s on note 84", 1.0, 8.0, 1.0);
        let mut plot =
            Plot::new(&mut canvas, panel, title, ratio, Axis::linear("kHz", 0.0, 20.0, 4.0));
        plot.heat_key("−100 dB", "0 dB");
        plot.heat_map(|along| {
            let bins = spectrum(&samples[SETTLE + (along * LENGTH as f64) as usize..], &window);
            bins[..FRAME * 20 / 48].iter().map(|&bin| 1.0 + db(bin) / RANGE_DB).collect()
        });
    }
    Ok(canvas)
}

/// The windows, a band-pass window and a windowed carrier, each beside its transform.
pub fn windows() -> Drawn {
    const CARRIER: f64 = 20.0;
    let time = || Axis::linear("x", -1.1, 1.1, 0.5);
    let (k, level) = (Axis::linear("k", 0.0, 40.0, 5.0), Axis::linear("dB", -90.0, 5.0, 20.0));
    let (flat, parabola, smooth) = (Window::rectangle(), Window::parabola(), Window::smooth());
    let polynomials =
        [("rectangle", DIM, &flat), ("parabola", AMBER, &parabola), ("8th order", TEAL, &smooth)];
    let mut canvas = sheet(2);

    let mut plot =
        Plot::new(&mut canvas, 0, "Windows", time(), Axis::linear("", -0.05, 1.05, 0.25));
    plot.function("Hann", VIOLET, |x| flat.value(x) * (0.5 + 0.5 * (PI * x).cos()));
    for (name, colour, window) in polynomials {
        plot.function(name, colour, |x| window.value(x));
    }
    let mut plot =
        Plot::new(&mut canvas, 1, "Their transforms, against DC", k.clone(), level.clone());
    plot.function("Hann", VIOLET, |k| {
        db((flat.transform(k) + flat.burst_transform(PI, k)).re / 2.0)
    });
    for (name, colour, window) in polynomials {
        plot.function(name, colour, |k| db(window.transform(k).re / window.transform(0.0).re));
    }

    let odd = Window::band_pass();
    let mut plot =
        Plot::new(&mut canvas, 2, "Band-pass bursts", time(), Axis::linear("", -1.05, 1.05, 0.5));
    plot.function("odd cubic", ROSE, |x| odd.value(x));
    plot.function("8th order × cos 20x", TEAL, |x| smooth.value(x) * (CARRIER * x).cos());
    let mut plot = Plot::new(&mut canvas, 3, "Their transforms", k, level);
    plot.function("odd cubic", ROSE, |k| db(odd.transform(k).norm()));
    plot.function("8th order × cos 20x", TEAL, |k| db(smooth.burst_transform(CARRIER, k).norm()));
    Ok(canvas)
}

/// Pieces fitted to a sampled cycle with one ringing jump.
pub fn fitting() -> Drawn {
    const COUNT: usize = 256;
    let wave = |x: f64| {
        let saw: f64 = (1..COUNT / 2).map(|k| (TAU * k as f64 * (x - 0.3)).sin() / k as f64).sum();
        0.35 * saw + 0.4 * (TAU * x + 2.5 * (TAU * x).sin()).sin()
    };
    let samples: Vec<_> = (0..COUNT).map(|n| wave(n as f64 / COUNT as f64)).collect();
    let drawing = fit(&samples)?;
    let mut canvas = sheet(1);

    let title = format!("{COUNT} samples as {} pieces", drawing.segments().len());
    let (cycle, value) = (Axis::linear("cycle", 0.0, 1.0, 0.25), Axis::linear("", -1.1, 1.1, 0.5));
    let mut plot = Plot::new(&mut canvas, 0, &title, cycle, value);
    plot.function("pieces", TEAL, |x| drawing.value(x));
    plot.legend("their ends", TEXT);
    plot.legend("samples", AMBER);
    for (n, &sample) in samples.iter().enumerate() {
        plot.dot([n as f64 / COUNT as f64, sample], AMBER, 2.5);
    }
    for segment in drawing.segments() {
        plot.dot([segment.end, segment.value(1.0)], TEXT, 9.0);
    }

    let (number, level) =
        (Axis::linear("harmonic", 0.0, 64.0, 8.0), Axis::linear("dB", -110.0, 0.0, 20.0));
    let mut plot = Plot::new(&mut canvas, 1, "Harmonics", number, level);
    let shape = Shape::from(&drawing);
    let found =
        Cycle { shape: &shape, width: 0.5, sync: 1.0, window: CycleWindow::Off }.harmonics(64);
    let wanted = &spectrum(&samples, &[1.0; COUNT])[1..=64];
    let numbered = |values: Vec<f64>| (1..).zip(values).map(|(k, value)| [f64::from(k), db(value)]);
    plot.curve("pieces", TEAL, numbered(found.clone()));
    plot.curve(
        "difference",
        ROSE,
        numbered(found.iter().zip(wanted).map(|(a, b)| a - b).collect()),
    );
    plot.legend("samples", AMBER);
    numbered(wanted.to_vec()).for_each(|point| plot.dot(point, AMBER, 5.0));
    Ok(canvas)
}
