use std::f64::consts::PI;

use segue_dsp::effects::{Reverb, ReverbSettings};

use crate::measure::*;

const HALL: ReverbSettings =
    ReverbSettings { mix: 1.0, decay_seconds: 2.0, size: 0.6, damping: 0.0, predelay_seconds: 0.0 };

fn response(rate: f64, settings: ReverbSettings) -> Sound {
    let seconds = 0.2 + f64::from(settings.decay_seconds);
    render::<Reverb>(rate, settings, click((seconds * rate) as usize))
}

/// T30 in an octave band: a line fitted to the backward-integrated energy from −5 to −35 dB.
fn decay_seconds(sound: &Sound, rate: f64, hz: f64) -> f64 {
    let [left, right] = sound.each_ref().map(|channel| band(channel, hz / rate, 1.0));
    let total = energy(&left) + energy(&right);
    let mut remaining = total;
    let mut levels = Vec::new();
    for (&left, &right) in left.iter().zip(&right) {
        remaining -= energy(&[left, right]);
        levels.extend(Some(decibels(remaining / total)).filter(|db| (-35.0..-5.0).contains(db)));
    }
    let count = levels.len() as f64;
    let moment: f64 =
        levels.iter().enumerate().map(|(n, db)| (n as f64 - (count - 1.0) / 2.0) * db).sum();
    -60.0 / (moment * 12.0 / (count * (count * count - 1.0)) * rate)
}

#[test]
fn decays_in_the_time_asked() {
    let mut cases = RATES.map(|rate| (rate, ReverbSettings { damping: 0.4, ..HALL })).to_vec();
    for decay_seconds in [0.2, 0.5, 2.0, 8.0, 30.0] {
        for (size, damping) in [(0.0, 0.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0)] {
            cases.push((RATE, ReverbSettings { decay_seconds, size, damping, ..HALL }));
        }
    }
    let errors = cases.into_iter().map(|(rate, settings)| {
        let found = decay_seconds(&response(rate, settings), rate, 500.0);
        let error = 100.0 * (found / f64::from(settings.decay_seconds) - 1.0);
        assert!(error.abs() < 15.0, "{rate} Hz, {settings:?}: {found} s");
        error
    });
    println!("reverb decay errors, %: {:.0?}", errors.collect::<Vec<_>>());
}

#[test]
fn damping_shortens_the_treble() {
    let [bright, usual, dark] = [0.0, 0.4, 1.0].map(|damping| {
        let sound = response(RATE, ReverbSettings { damping, ..HALL });
        // Narrowed first, or the lower and longer part of the band would decide.
        decay_seconds(&sound.map(|channel| band(&channel, 5000.0 / RATE, 20.0)), RATE, 5000.0)
    });
    println!("decay at 5 kHz with damping 0, 0.4, 1: {bright:.2}, {usual:.2}, {dark:.2} s");
    assert!((bright / 2.0 - 1.0).abs() < 0.1 && usual < 0.6 * bright && dark < 0.35 * bright);
}

#[test]
fn even_loud_bass_ends_within_the_reported_tail() {
    for (decay_seconds, size) in [(0.2, 0.0), (0.2, 1.0), (1.0, 0.0), (1.0, 1.0), (8.0, 0.0)] {
        let settings = ReverbSettings { decay_seconds, size, damping: 1.0, ..HALL };
        let mut reverb = effect::<Reverb>(RATE, settings);
        play(&mut reverb, sine(48_000, 80.0 / RATE, 1.0));
        let tail = (f64::from(reverb.tail_seconds()) * RATE) as usize;
        let [left, _] = play(&mut reverb, mono(tail + 9600, |_| 0.0));
        assert!(peak(&left[tail / 2..]) > 1e-6 && peak(&left[tail..]) < 1e-6, "{settings:?}");
    }
}

#[test]
fn begins_after_the_predelay() {
    let onset = |predelay_seconds| {
        let [left, _] = response(RATE, ReverbSettings { predelay_seconds, ..HALL });
        left.iter().position(|&sample| sample != 0.0).unwrap()
    };
    assert!((480..480 + 240).contains(&onset(0.01)));
    assert_eq!(onset(0.25) - onset(0.01), 11_520);
}

/// Abel and Huang's measure: the share of samples beyond one standard deviation, against noise's.
fn echo_density(samples: &[f32]) -> f64 {
    let deviation = (energy(samples) / samples.len() as f64).sqrt() as f32;
    let beyond = samples.iter().filter(|sample| sample.abs() > deviation).count();
    beyond as f64 / samples.len() as f64 / 0.3173
}

#[test]
fn the_tail_is_dense_and_wide_and_as_loud_as_the_input() {
    // It must be like noise before the first reflections are over.
    for (size, dense_by_ms) in [(0.0, 35), (0.6, 93), (1.0, 180)] {
        let sound = response(RATE, ReverbSettings { size, ..HALL });
        let densities: Vec<f64> = sound[0].chunks(960).take(75).map(echo_density).collect();
        let dense_ms = 20
            * densities
                .iter()
                .rposition(|density| (density - 1.0).abs() > 0.15)
                .map_or(0, |n| n + 1);
        let late = densities[25..].iter().sum::<f64>() / 50.0;
        let (alike, level) = (correlation(&sound), decibels(energy(&sound[0])));
        println!(
            "size {size}: dense from {dense_ms} ms, density {late:.2}, correlation {alike:.3}, {level:.1} dB"
        );
        assert!(dense_ms <= dense_by_ms && (late - 1.0).abs() < 0.03);
        assert!(alike.abs() < 0.1 && level.abs() < 1.0);
    }
}

/// Of one second from 200 Hz to 10 kHz: the geometric against the arithmetic mean of the power, and
/// the highest bin against the mean in dB. Noise has 0.56 and about 10 dB; a ringing mode stands out.
fn flatness_and_peak(samples: &[f32], decay_seconds: f64) -> (f64, f64) {
    let undo_decay = |place: f64| (PI * place).sin().powi(2) * 1e3_f64.powf(place / decay_seconds);
    let power = &spectrum(&samples[..48_000], undo_decay)[200..10_000];
    let mean = power.iter().sum::<f64>() / power.len() as f64;
    let log_mean = power.iter().map(|power| power.ln()).sum::<f64>() / power.len() as f64;
    (log_mean.exp() / mean, decibels(power.iter().copied().fold(0.0, f64::max) / mean))
}

#[test]
fn the_tail_is_nearly_as_flat_as_noise() {
    let (flatness, peak) = flatness_and_peak(&noise(48_000, 1)[0], f64::INFINITY);
    println!("noise: flatness {flatness:.2}, peak {peak:.1} dB");
    for (size, decay_seconds) in [(0.0, 2.0), (0.0, 30.0), (0.6, 2.0), (1.0, 2.0), (1.0, 30.0)] {
        let [left, _] = response(RATE, ReverbSettings { size, decay_seconds, ..HALL });
        let (flatness, peak) = flatness_and_peak(&left[left.len() / 4..], decay_seconds.into());
        println!("size {size}, {decay_seconds} s: flatness {flatness:.2}, peak {peak:.1} dB");
        assert!(flatness > 0.45 && peak < 13.0);
    }
}

#[test]
fn a_moving_size_leaves_most_of_the_tail() {
    let mut reverb = effect::<Reverb>(RATE, HALL);
    let mut sound = then_silence(noise(4800, 1), 96_000);
    let [left, right] = &mut sound;
    for (n, (left, right)) in left.chunks_mut(480).zip(right.chunks_mut(480)).enumerate() {
        reverb.set(ReverbSettings { size: 0.6 + 0.2 * (n as f32 * 0.05).sin(), ..HALL });
        reverb.process(left, right);
    }
    let found = decay_seconds(&sound, RATE, 500.0);
    assert!((1.7..2.1).contains(&found), "{found} s");
}
