//! Figures of filters.

use std::f64::consts::TAU;

use segue_dsp::filter::FilterSettings;
use segue_dsp::numerics::{AnalogFilter, Mode, Q15};

use crate::analysis::spectrum;
use crate::experiment::{LENGTH, chained, diagonal, direct_form, impulse_response};
use crate::plot::*;
use crate::{Drawn, RATE, db};

/// One elliptic filter in forms that do and do not bear a short state.
pub fn precision() -> Drawn {
    let mut canvas = sheet(1);
    let exact = impulse_response::<f64>(chained(), LENGTH);
    let (time, level) =
        (Axis::linear("samples", 0.0, 8000.0, 2000.0), Axis::linear("dB", -240.0, 120.0, 60.0));
    let mut plot = Plot::new(&mut canvas, 0, "Impulse response with f32 state", time, level);
    let coupled = impulse_response::<f32>(chained(), LENGTH);
    let error = coupled.iter().zip(&exact).map(|(found, exact)| found - exact).collect();
    for (name, colour, samples) in [
        ("direct form II", ROSE, impulse_response::<f32>(direct_form(), LENGTH)),
        ("coupled form", TEAL, coupled),
        ("its error against f64", VIOLET, error),
    ] {
        let peak = |part: &[f64]| part.iter().fold(0.0, |peak, x| x.abs().max(peak));
        let peaks =
            samples.chunks(10).zip(0..).map(|(part, n)| [f64::from(10 * n), db(peak(part))]);
        plot.curve(name, colour, peaks);
    }

    let (hertz, level) = (Axis::log("Hz", 20.0, 3000.0), Axis::linear("dB", -110.0, 10.0, 20.0));
    let mut plot = Plot::new(&mut canvas, 1, "Frequency response with q15 state", hertz, level);
    // Under a falling half of a Hann window, so that the cut at the end does not show.
    let fade =
        |(x, n): (&f64, u32)| x * (0.5 + 0.5 * (TAU / 2.0 * f64::from(n) / LENGTH as f64).cos());
    for (name, colour, samples) in [
        ("chained", ROSE, impulse_response::<Q15>(chained(), LENGTH)),
        ("block-diagonal", TEAL, impulse_response::<Q15>(diagonal(&chained()), LENGTH)),
        ("f64", TEXT, exact),
    ] {
        const SIZE: usize = 1 << 16;
        let mut padded: Vec<_> = samples.iter().zip(0..).map(fade).collect();
        padded.resize(SIZE, 0.0);
        let bins = spectrum(&padded, &vec![1.0; SIZE]).into_iter().enumerate().skip(1);
        plot.curve(
            name,
            colour,
            bins.map(|(n, bin)| [n as f64 * RATE / SIZE as f64, db(bin * SIZE as f64 / 2.0)]),
        );
    }
    Ok(canvas)
}

/// The oscillators' two anti-alias filters. Time is in milliseconds.
pub fn low_passes() -> Drawn {
    let filters = [
        ("elliptic, 16th order", TEAL, AnalogFilter::elliptic(16, 0.02, 140.0, TAU * 20.0)?),
        ("Bessel, 4th order", AMBER, AnalogFilter::bessel(4, TAU * 14.0)?),
    ];
    let mut canvas = sheet(1);
    let (hertz, level) =
        (Axis::linear("kHz", 0.0, 60.0, 10.0), Axis::linear("dB", -170.0, 10.0, 20.0));
    let mut plot = Plot::new(&mut canvas, 0, "Frequency response", hertz, level);
    for (name, colour, filter) in &filters {
        plot.function(name, *colour, |khz| db(filter.response(TAU * khz).norm()));
    }
    let (time, value) = (Axis::linear("ms", 0.0, 0.8, 0.1), Axis::linear("", -0.05, 1.3, 0.25));
    let mut plot = Plot::new(&mut canvas, 1, "Step response", time, value);
    for (name, colour, filter) in &filters {
        let modes = filter.modal().modes;
        plot.function(name, *colour, |time| {
            let rise =
                |&Mode { pole, residue }| 2.0 * (residue * ((pole * time).exp() - 1.0) / pole).re;
            modes.iter().map(rise).sum()
        });
    }
    Ok(canvas)
}

/// The voice filter's response along its morph.
pub fn morph() -> Drawn {
    const COLOURS: [[u8; 3]; 5] = [TEAL, BLUE, VIOLET, ROSE, AMBER];
    let base = FilterSettings {
        morph: 0.5,
        band_gain: 10f64.powf(24.0 / 20.0),
        cutoff_hz: 1000.0,
        q: 2.0,
        keep_level: true,
        steep: false,
    };
    let morphs = [0.0, 0.1, 0.5, 0.9, 1.0]
        .map(|p| (format!("p = {p}"), FilterSettings { morph: p, ..base }));
    let gains = [0.0, 0.25, 1.0, 4.0, 16.0]
        .map(|g| (format!("g = {g}"), FilterSettings { band_gain: g, keep_level: false, ..base }));
    let mut canvas = sheet(1);
    for (panel, title, curves) in [
        (0, "The morph at Q = 2, BP Gain 24 dB, Keep Level on", morphs),
        (1, "Its middle, p = 0.5, with Keep Level off", gains),
    ] {
        let (hertz, level) =
            (Axis::log("Hz", 20.0, 20_000.0), Axis::linear("dB", -48.0, 24.0, 12.0));
        let mut plot = Plot::new(&mut canvas, panel, title, hertz, level);
        for ((name, settings), colour) in curves.into_iter().zip(COLOURS) {
            plot.function(&name, colour, |hz| db(settings.response(hz, RATE).norm()));
        }
    }
    Ok(canvas)
}
