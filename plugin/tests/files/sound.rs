//! What imported waves, Scala files and saved presets sound like when the program plays them.

use std::f64::consts::{PI, TAU};

use realfft::num_complex::Complex64;

use crate::support::{Desk, SINE, frequency, note, peak, public_files, rows, song, wav_file};

const HARMONICS: usize = 64;
/// What an ordinate of 1 comes out as.
const SWING: f64 = 0.2;

/// The amplitudes of the first harmonics of exactly one cycle.
fn harmonics(cycle: &[f64]) -> Vec<f64> {
    let length = cycle.len() as f64;
    let amplitude = |harmonic: usize| {
        let turn = |(n, &x)| Complex64::from_polar(x, TAU * (harmonic * n) as f64 / length);
        2.0 * cycle.iter().enumerate().map(turn).sum::<Complex64>().norm() / length
    };
    (1..=HARMONICS).map(amplitude).collect()
}

/// Those of a note of 100 Hz, once it has settled.
fn played_harmonics(desk: &Desk, key: u8, patch: &str) -> Vec<f64> {
    desk.write("s.mid", song(&note(key, 25)));
    let (left, _) = desk.render(&format!("s.mid {patch}"));
    harmonics(&left[9600..][..480].iter().map(|&x| f64::from(x) / SWING).collect::<Vec<_>>())
}

fn imported_harmonics(desk: &Desk, morph: u8) -> Vec<f64> {
    desk.write("k.kbm", "0\n0\n127\n60\n60\n100\n0\n");
    let patch = format!("--wave 1=w.wav --keymap k.kbm --set filter_on=off osc1_morph={morph}");
    played_harmonics(desk, 60, &patch)
}

fn error_db(found: &[f64], wanted: &[f64]) -> f64 {
    let error: f64 = found.iter().zip(wanted).map(|(a, b)| (a - b).powi(2)).sum();
    10.0 * (error / wanted.iter().map(|a| a * a).sum::<f64>()).log10()
}

#[test]
fn every_public_wave_plays_with_its_own_harmonics() {
    let Some(folder) = public_files("wav") else { return };
    let (desk, rows) = (Desk::new(), rows(&folder.join("INDEX.tsv")));
    assert!(rows.len() > 20);
    for row in rows {
        let wav = hound::WavReader::open(folder.join(&row[0])).unwrap();
        let channels = usize::from(wav.spec().channels);
        let samples: Vec<_> =
            wav.into_samples::<i16>().map(|x| f64::from(x.unwrap()) / 32768.0).collect();
        let average = |frame: &[f64]| frame.iter().sum::<f64>() / channels as f64;
        let cycle: Vec<_> = samples.chunks(channels).map(average).collect();
        desk.fetch("w.wav", &folder.join(&row[0]));
        let error = error_db(&imported_harmonics(&desk, 0), &harmonics(&cycle));
        println!("{}: {error:.1} dB", row[0]);
        assert!(error < -40.0);
    }
}

#[test]
fn a_wavetable_morphs_from_its_first_frame_to_its_last() {
    let frame = |harmonic: usize| -> Vec<f64> {
        (0..2048).map(|n| 0.8 * (TAU * (harmonic * n) as f64 / 2048.0).sin()).collect()
    };
    let desk = Desk::new();
    desk.write("w.wav", wav_file((1..=5).flat_map(frame)));
    for (morph, harmonic) in [(0, 1), (100, 5)] {
        assert!(error_db(&imported_harmonics(&desk, morph), &harmonics(&frame(harmonic))) < -40.0);
    }
}

#[test]
fn every_expected_scala_pitch_is_played_within_a_tenth_of_a_cent() {
    const TICK: usize = 960;
    let Some(folder) = public_files("scala") else { return };
    let (desk, rows) = (Desk::new(), rows(&folder.join("EXPECTED.tsv")));
    let mut worst = 0.0_f64;
    for case in rows.chunk_by(|a, b| a[..2] == b[..2]) {
        // Time to settle, and then at least two cycles.
        let ticks = |row: &[String]| 10 + row[3].parse().map_or(0, |hz: f64| (250.0 / hz) as u16);
        let notes = case.iter().flat_map(|row| note(row[2].parse().unwrap(), ticks(row)));
        desk.write("s.mid", song(&notes.collect::<Vec<_>>()));
        desk.fetch("s.scl", &folder.join(&case[0][0]));
        // The Bessel filter lets the rows above 20 kHz through.
        let mut arguments = format!("s.mid --rate 96k --scale s.scl {SINE} antialias=bessel");
        if case[0][1] != "-" {
            desk.fetch("k.kbm", &folder.join(&case[0][1]));
            arguments += " --keymap k.kbm";
        }
        let left = desk.render(&arguments).0;
        let mut rest = &left[..];
        for row in case {
            let tone = &rest.split_off(..usize::from(ticks(row)) * TICK).unwrap()[2 * TICK..];
            let Ok(hz) = row[3].parse::<f64>() else {
                assert_eq!(peak(tone), 0.0, "{row:?}");
                continue;
            };
            let cents = 1200.0 * (frequency(tone) * 96e3 / hz).log2();
            assert!(cents.abs() < 0.1, "{row:?} is off by {cents} cents");
            worst = worst.max(cents.abs());
        }
    }
    println!("worst of {} rows: {worst:.4} cents", rows.len());
}

/// The sound is worked out from what the documentation says of each part of the file.
#[test]
fn a_format_1_preset_sounds_as_it_says() {
    let desk = Desk::new();
    desk.write("p.json", include_str!("format-1-sound.json"));
    // The macro morphs a quarter of the way from an arch to a square, and an octave above that
    // a saw plays at half level.
    let wave = |x: f64| {
        let (arch, square) = (3.0 * x * (1.0 - x), if x < 0.5 { 1.0 } else { -1.0 });
        0.75 * arch + 0.25 * square + 0.5 * (2.0 * (2.0 * x).fract() - 1.0)
    };
    let cycle: Vec<_> = (0..8192).map(|n| wave((f64::from(n) + 0.5) / 8192.0)).collect();
    let low_pass = |harmonic: f64| {
        let ratio = (PI * 100.0 * harmonic / 48e3).tan() / (PI * 800.0 / 48e3).tan();
        1.0 / (1.0 - ratio * ratio).hypot(ratio / 3.0)
    };
    let level = 0.8 * 10_f64.powf(-6.0 / 20.0);
    let wanted: Vec<_> =
        (1..).zip(harmonics(&cycle)).map(|(n, a)| level * a * low_pass(n.into())).collect();
    // Key 61 plays 5/4 above 80 Hz.
    let error = error_db(&played_harmonics(&desk, 61, "--preset p.json"), &wanted);
    assert!(error < -50.0, "{error} dB");
}
