use std::f64::consts::TAU;
use std::path::Path;

use segue_dsp::numerics::Complex;
use segue_dsp::oscillator::Drawing;
use segue_dsp::oscillator::fit::{FitError, fit};

use crate::db;

fn sampled(count: usize, wave: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..count).map(|n| wave(n as f64 / count as f64)).collect()
}

fn amplitudes(samples: &[f64], harmonics: usize) -> Vec<f64> {
    let amplitude = |k: usize| {
        let (turn, count) = (Complex::cis(-TAU * k as f64 / samples.len() as f64), samples.len());
        samples.iter().rfold(Complex::from(0.0), |sum, x| sum * turn + x).norm() / count as f64
    };
    (1..=harmonics).map(amplitude).collect()
}

/// The error of the first 64 amplitudes in dB: as a norm, and the worst against the strongest.
fn errors(samples: &[f64], drawing: &Drawing) -> [f64; 2] {
    let harmonics = 64.min((samples.len() - 1) / 2);
    let wanted = amplitudes(samples, harmonics);
    let found = amplitudes(&sampled(1 << 17, |x| drawing.value(x)), harmonics);
    let misses: Vec<_> = wanted.iter().zip(found).map(|(a, b)| (a - b).abs()).collect();
    [f64::hypot, f64::max].map(|size| {
        let size = |values: &[f64]| values.iter().copied().fold(0.0, size);
        db(size(&misses) / size(&wanted))
    })
}

/// The place and height of every gap between pieces.
fn jumps(drawing: &Drawing) -> Vec<(f64, f64)> {
    let pairs = drawing.segments().iter().zip(drawing.segments().iter().cycle().skip(1));
    pairs.map(|(a, b)| (a.end, b.bezier[0] - a.bezier[3])).filter(|gap| gap.1 != 0.0).collect()
}

#[test]
fn public_single_cycles_keep_their_harmonics() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/files/wav");
    let Ok(entries) = folder.read_dir() else {
        return eprintln!("skipped: {} is absent", folder.display());
    };
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "wav"));
    paths.sort();
    assert!(!paths.is_empty());
    for path in paths {
        let mut reader = hound::WavReader::open(&path).unwrap();
        let channels = reader.spec().channels;
        let scale = 32768.0 * f64::from(channels);
        let raw: Vec<_> = reader.samples::<i16>().map(|x| f64::from(x.unwrap()) / scale).collect();
        let samples: Vec<f64> =
            raw.chunks(channels.into()).map(|frame| frame.iter().sum()).collect();
        let drawing = fit(&samples).unwrap();
        let ([norm, worst], pieces) = (errors(&samples, &drawing), drawing.segments().len());
        let (name, jumps) = (path.file_name().unwrap().display(), jumps(&drawing).len());
        println!("{name}: {pieces} pieces, {jumps} jumps, {norm:.1} dB, worst {worst:.1} dB");
        assert!(norm.max(worst) < -44.0 && pieces <= 64);
    }
}

#[test]
fn plain_waves_take_the_pieces_they_are_made_of() {
    for count in [16, 64, 601, 2048, 44_100] {
        let pieces = |wave: fn(f64) -> f64| fit(&sampled(count, wave)).unwrap().segments().len();
        assert_eq!(pieces(|x| 2.0 * x - 1.0), 1, "saw of {count}");
        assert_eq!(pieces(|x| if x < 0.5 { 1.0 } else { -1.0 }), 2, "square of {count}");
        assert!(count < 64 || pieces(|x| 4.0 * (x - 0.5).abs() - 1.0) == 2, "triangle of {count}");
    }
}

#[test]
fn a_sine_of_any_length_is_pure_and_has_no_jump() {
    for count in [3, 4, 5, 8, 9, 600, 30_011] {
        let drawing = fit(&sampled(count, |x| (TAU * x + 0.8).sin())).unwrap();
        let miss = sampled(1000, |x| (drawing.value(x) - (TAU * x + 0.8).sin()).abs());
        assert!(miss.into_iter().fold(0.0, f64::max) < 2e-3, "{count} samples");
        assert!(drawing.segments().len() <= 8 && jumps(&drawing).is_empty());
    }
}

#[test]
fn a_ringing_jump_becomes_a_sharp_one_between_the_samples() {
    for place in [0.3, 0.300_1, 0.300_25, 0.300_4] {
        let saw =
            |x: f64| (1..1024).map(f64::from).map(|k| (TAU * k * (x - place)).sin() / k).sum();
        let drawing = fit(&sampled(2048, saw)).unwrap();
        let [(position, height)] = jumps(&drawing)[..] else { panic!("{drawing:?}") };
        assert!((position - place).abs() < 0.2 / 2048.0, "{position} for {place}");
        assert!((height / (TAU / 2.0) - 1.0).abs() < 0.01 && drawing.segments().len() == 2);
    }
}

#[test]
fn ringing_leaves_no_spike_in_a_short_cycle() {
    let mut all_are_clean = true;
    for (count, place) in [128, 256, 600].into_iter().flat_map(|n| [0.3, 0.41, 0.5].map(|x| (n, x)))
    {
        let harmonic = |x: f64, k: usize| (TAU * k as f64 * (x - place)).sin() / k as f64;
        let samples = sampled(count, |x| (1..count / 2).map(|k| harmonic(x, k)).sum());
        let drawing = fit(&samples).unwrap();
        let top = sampled(10_000, |x| drawing.value(x).abs()).into_iter().fold(0.0, f64::max);
        let (pieces, [error, _]) = (drawing.segments().len(), errors(&samples, &drawing));
        println!("{count} samples, {place}: {pieces} pieces, peak {top:.3}, {error:.1} dB");
        // With its ringing, the wave would peak at 1.85.
        all_are_clean &= top < 1.05 * TAU / 4.0 && error < -40.0;
    }
    assert!(all_are_clean);
}

#[test]
fn rich_and_noisy_cycles_keep_their_harmonics() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut noise = |count| (0..count).map(|_| 2.0 * random.f64() - 1.0).collect::<Vec<_>>();
    let mut cycles = Vec::from([7, 32, 129, 600, 2048, 50_000].map(&mut noise));
    let hiss = noise(20_000).into_iter().zip(sampled(20_000, |x| (TAU * x).sin()));
    cycles.push(hiss.map(|(hiss, sine)| 0.05 * hiss + sine).collect());
    cycles.push(sampled(2048, |x| (TAU * 64.0 * x).sin()));
    cycles.push(sampled(2048, |x| (TAU * x + 9.0 * (TAU * 7.0 * x).sin()).sin()));
    cycles.push(sampled(2048, |x| (5.37 * x).fract()));
    cycles.push(sampled(2048, |x| f64::from(x < 0.005)));
    cycles.push(sampled(600, |x| f64::from(x == 0.5)));
    cycles.push(sampled(2048, |x| 1e-3 * (TAU * x).sin().powi(9) + 0.5));
    for (index, samples) in cycles.iter().enumerate() {
        let drawing = fit(samples).unwrap();
        let [norm, worst] = errors(samples, &drawing);
        println!(
            "cycle {index}: {} pieces, {norm:.1} dB, worst {worst:.1} dB",
            drawing.segments().len()
        );
        assert!(norm.max(worst) < -42.0);
    }
}

#[test]
fn harmonics_above_the_64th_are_not_thrown_away() {
    let samples = sampled(2048, |x| (TAU * x).sin() + 0.1 * (TAU * 150.0 * x).sin());
    let drawing = fit(&samples).unwrap();
    let found = amplitudes(&sampled(1 << 14, |x| drawing.value(x)), 150)[149];
    assert!(db(found / 0.05).abs() < 1.0, "{found}");
}

#[test]
fn a_flat_cycle_is_one_piece_and_bad_samples_are_named() {
    for level in [0.0, 0.25] {
        let drawing = fit(&[level; 100]).unwrap();
        assert!(drawing.segments().len() == 1 && (drawing.value(0.3) - level).abs() < 1e-9);
    }
    assert!((fit(&[1.0f32, -1.0]).unwrap().value(0.5) + 1.0).abs() < 1e-2);
    assert_eq!(fit(&[0.5f32]), Err(FitError::TooShort { count: 1 }));
    assert_eq!(fit(&[0.0, 5.0]), Err(FitError::OutOfRange { sample: 2, value: 5.0 }));
    assert!(matches!(fit(&[0.0, 0.0, f32::NAN]), Err(FitError::OutOfRange { sample: 3, .. })));
}
