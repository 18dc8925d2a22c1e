use std::f64::consts::{PI, TAU};

use segue_dsp::effects::{Drive, DriveSettings};

use crate::measure::*;

fn driven(rate: f64, amount: f32, input: Sound) -> Vec<f32> {
    let [left, _] = render::<Drive>(rate, DriveSettings { amount }, input);
    left
}

/// The strongest line off a full-level saw's harmonics from 20 Hz to 20 kHz, against the strongest on.
fn worst_alias_db(rate: f64, note: f64) -> f64 {
    const SIZE: usize = 65_536;
    let hz = 440.0 * ((note - 69.0) / 12.0).exp2();
    let settling = rate as usize / 2;
    let saw = mono(settling + SIZE, |frame| {
        let partial = |n: i32| (TAU * f64::from(n) * hz * frame as f64 / rate).sin() / f64::from(n);
        -0.4 / PI * (1..=(20_000.0 / hz) as i32).map(partial).sum::<f64>()
    });
    let power = spectrum(&driven(rate, 1.0, saw)[settling..], kaiser);
    let bin_hz = rate / SIZE as f64;
    let is_alias = |bin: usize| {
        let at = bin as f64 * bin_hz;
        (20.0..20_000.0).contains(&at) && (at - (at / hz).round() * hz).abs() > 12.0 * bin_hz
    };
    let alias = (0..power.len()).filter(|&bin| is_alias(bin)).map(|bin| power[bin]);
    decibels(alias.fold(0.0, f64::max) / power.iter().copied().fold(0.0, f64::max))
}

#[test]
fn a_fully_driven_saw_aliases_below_100_db() {
    for rate in [44_100.0, 48_000.0, 96_000.0] {
        let aliases = [60.0, 84.0, 96.0].map(|note| worst_alias_db(rate, note));
        println!("drive at {rate} Hz, worst alias at notes 60, 84, 96: {aliases:.1?} dB");
        assert!(aliases.iter().all(|&alias| alias < -100.0));
    }
}

#[test]
fn follows_its_curve() {
    let (frames, hz) = (48_000, 500.0);
    let output = driven(RATE, 1.0, sine(frames, hz / RATE, 0.2));
    let curve = |x| DriveSettings { amount: 1.0 }.transfer(x);
    assert!((curve(0.2) - 0.2).abs() < 1e-6 && (curve(1e-5) / 1e-5 - 6.4).abs() < 0.01);
    let expected: Vec<f32> = sine(frames, hz / RATE, 0.2)[0].iter().map(|&x| curve(x)).collect();
    for harmonic in [1.0, 3.0, 5.0, 9.0] {
        let [found, wanted] =
            [&output, &expected].map(|sound| transform(&sound[24_000..], harmonic * hz / RATE));
        assert!(decibels(found.norm_sqr() / wanted.norm_sqr()).abs() < 0.05);
    }
}

#[test]
fn a_little_drive_is_flat_and_hardly_late() {
    let response = driven(RATE, 1e-5, click(48_000));
    for (hz, most_loss_db, most_frames) in
        [(30.0, 0.15, 50.0), (1e3, 0.01, 6.0), (10e3, 0.1, 7.0), (19e3, 0.2, 12.0)]
    {
        let [here, above] = [hz, hz + 1.0].map(|hz| transform(&response, hz / RATE));
        let (gain, frames) = (decibels(here.norm_sqr()), (here / above).arg() / TAU * RATE);
        println!("drive at {hz} Hz: {gain:.2} dB, group delay {frames:.1} frames");
        assert!(gain.abs() < most_loss_db && (0.0..most_frames).contains(&frames));
    }
}

#[test]
fn a_lopsided_wave_leaves_no_dc() {
    let pulse = mono(48_000, |frame| if frame % 100 < 10 { 0.36 } else { -0.04 });
    let output = driven(RATE, 1.0, pulse);
    assert!(transform(&output[24_000..], 0.0).norm() / 24_000.0 < 1e-5);
}

#[test]
fn keeps_the_channels_apart() {
    let [left, _] = noise(4800, 1);
    let [_, right] = render::<Drive>(RATE, DriveSettings { amount: 1.0 }, [left, vec![0.0; 4800]]);
    assert_eq!(peak(&right), 0.0);
}
