//! What is not periodic: unison, ring modulation and noise.

use std::f64::consts::TAU;

use segue_dsp::InstructionSet;
use segue_dsp::numerics::Complex;
use segue_dsp::oscillator::{AntiAliasKind::Elliptic, MAX_UNISON, OscillatorSettings, Stock};

use crate::analysis::spectrum;
use crate::meter::{MASK, SIZE, WINDOW, centroid, power, strongest_line, yardstick};
use crate::model::{Model, power_and_swing};
use crate::reference::{design, filtered};
use crate::tone::{Tone, Voice};
use crate::{Bar, RATES, between, db, difference, peak, rms, seeds};

const RATE: f64 = 48_000.0;
const COUNT: usize = 4096;

fn in_unison(mut tone: Tone, unison: usize, detune_cents: f32, spread: f32) -> Tone {
    tone.settings = OscillatorSettings { unison, detune_cents, spread, ..tone.settings };
    tone
}

#[derive(Debug)]
struct Member {
    ratio: f64,
    phase: f64,
    /// Mid and side.
    gains: [f64; 2],
}

/// Finds each copy's pitch, phase and gains in the spectrum of a sine that is detuned by 100 cents,
/// against a lone sine of that pitch.
fn members(count: usize, spread: f32, keep: f32) -> Vec<Member> {
    const SETTLE: usize = 2048;
    let sine = in_unison(Tone::stock(Stock::Sine, 108, RATE), count, 100.0, spread);
    let mut voice = Voice::new(&[&sine], RATE);
    voice.sources.keep = keep;
    let mid = voice.play(SETTLE + SIZE);
    let bins = spectrum(&mid[SETTLE..], &WINDOW);
    let is_line =
        |&bin: &usize| bins[bin] > 0.01 && bins[bin] == peak(&bins[bin - MASK..bin + MASK]);
    let member = |bin: usize| {
        let speed = centroid(&bins, bin) / SIZE as f64;
        let line = |channel: &Vec<f64>| {
            let (turn, terms) =
                (Complex::cis(-TAU * speed), channel[SETTLE..].iter().zip(&*WINDOW));
            terms.rfold(Complex::<f64>::ZERO, |sum, (x, w)| sum * turn + x * w)
        };
        let alone = Tone::new(Model::stock(Stock::Sine), speed * RATE, RATE).play(RATE, mid.len());
        let [mid, side] = [&mid, &voice.side].map(|channel| line(channel) / line(&alone));
        Member {
            ratio: speed / sine.settings.cycles_per_sample,
            phase: (mid.arg() / TAU).rem_euclid(1.0),
            gains: [mid.norm(), (side / mid).re * mid.norm()],
        }
    };
    (MASK..SIZE / 4).filter(is_line).map(member).collect()
}

/// The worst line of the error.
fn error_db(found: &[f64], expected: &[f64], rate: f64, (whole, swing): (f64, f64)) -> f64 {
    let strongest = strongest_line(expected, rate);
    let against = yardstick(strongest, rms(&expected[expected.len() / 2..]).powi(2), whole, swing);
    db(strongest_line(&difference(found, expected), rate) / against)
}

#[test]
fn copies_span_the_detune_and_the_stereo_field() {
    for count in [2, 3, 8, MAX_UNISON] {
        let found = members(count, 1.0, 1.0);
        assert_eq!(found.len(), count);
        let cents = |member: &Member| 1200.0 * member.ratio.log2();
        assert!((cents(&found[0]) + 100.0).abs() + (cents(&found[count - 1]) - 100.0).abs() < 0.05);
        let [left, right] = [1.0, -1.0]
            .map(|sign| found.iter().map(|m| m.gains[0] + sign * m.gains[1]).collect::<Vec<_>>());
        for side in [left, right] {
            assert!((power(&side) - 1.0).abs() < 1e-4, "{found:?}");
            assert!(side.iter().any(|gain| gain.abs() < 1e-3), "{found:?}");
        }
    }
    assert!(members(5, 0.0, 1.0).iter().all(|member| member.gains[1] == 0.0));
}

#[test]
fn unison_is_the_sum_of_its_copies() {
    let mut bar = Bar::new("unison against the reference, dB", -120.0);
    let sets = InstructionSet::available();
    // The last two are over budget, and must give up copies and nothing else.
    let layouts = [(2, 1.0), (3, 1.0), (7, 1.0), (16, 1.0), (16, 0.3), (16, 0.0)]
        .map(|(count, keep)| (count, keep, members(count, 0.7, keep)));
    assert!(layouts[4].2.len() < 8 && layouts[5].2.len() == 1);
    for (seed, mut random) in seeds(30) {
        let (count, keep, members) = &layouts[seed as usize % layouts.len()];
        let (rate, set) = (RATES[random.usize(..3)], sets[random.usize(..sets.len())]);
        let most = if *keep < 1.0 { 4 } else { 96 / count };
        let mut tone = in_unison(Tone::random(&mut random, most, rate), *count, 100.0, 0.7);
        if seed < 6 {
            tone.shapes[0] = Model::stock(Stock::Saw);
            tone.window = segue_dsp::oscillator::CycleWindow::Off;
        }
        let (mut ideal, mut left) = (tone.ideal(), vec![0.0; COUNT]);
        for Member { ratio, phase, gains: [mid, side] } in members {
            (ideal.phase, ideal.speed) =
                (tone.phase + phase, tone.settings.cycles_per_sample * ratio);
            let copy =
                filtered(&design(Elliptic, rate), COUNT, ideal.edges(COUNT), |t| ideal.value(t));
            left.iter_mut().zip(copy).for_each(|(sum, x)| *sum += (mid + side) * x);
        }
        let mut voice = Voice::on(set, &[&tone], rate);
        voice.sources.keep = *keep;
        let found: Vec<_> = voice.play(COUNT).iter().zip(&voice.side).map(|(m, s)| m + s).collect();
        let size = power_and_swing(COUNT as f64, |time| ideal.value(time));
        let case = format!("seed {seed}, {} copies at {rate} Hz: {tone}", members.len());
        bar.hold(error_db(&found, &left, rate, size), case);
    }
}

#[test]
fn unison_is_as_loud_as_one_copy_from_its_attack_on() {
    let mut steady = Bar::new("unison's loudness against one copy's, dB", 1.0);
    let mut attack = Bar::new("unison's first 20 ms against one copy's, dB", 3.0);
    let saw = Tone::stock(Stock::Saw, 60, RATE);
    let single = rms(&saw.play(RATE, 48_000));
    for count in 2..=MAX_UNISON {
        let tone = in_unison(saw.clone(), count, 15.0, 0.0);
        let mut voice = Voice::new(&[&tone], RATE);
        steady.hold(db(rms(&voice.play(200_000)) / single).abs(), format_args!("{count} copies"));
        for seed in 0..12 {
            voice.restart(0, seed);
            let case = format!("{count} copies, seed {seed}");
            attack.hold(db(rms(&voice.play(960)) / single).abs(), case);
        }
    }
}

#[test]
fn ring_modulation_is_the_exact_product() {
    let mut bar = Bar::new("ring modulation against the reference, dB", -120.0);
    let sets = InstructionSet::available();
    // A faint wave far from zero, and a piece of degree 7 that passes in about a sample.
    let rare = [3355, 2736].map(|seed| (seed, fastrand::Rng::with_seed(seed)));
    for (seed, mut random) in seeds(48).chain(rare) {
        let (rate, set) = (RATES[random.usize(..3)], sets[random.usize(..sets.len())]);
        let mut tones = [(); 2].map(|()| Tone::random(&mut random, 10, rate));
        // Up to four octaves either way, which can put the second far above the band.
        let interval = between(&mut random, -4.0, 4.0).exp2();
        tones[1].settings.cycles_per_sample = tones[0].settings.cycles_per_sample * interval;
        tones.iter_mut().for_each(|tone| tone.settings.level = 0.0);
        let mut voice = Voice::on(set, &tones.each_ref(), rate);
        voice.bank.set_ring(1.0);
        voice.restart(0, 1);
        let slower = tones[0].settings.cycles_per_sample * interval.min(1.0);
        let count = ((8.0 / slower) as usize).next_power_of_two().clamp(COUNT, SIZE);
        let found = voice.play(count);

        let [a, b] = tones.each_ref().map(Tone::ideal);
        let (edges, product) = ([a.edges(count), b.edges(count)], |t| a.value(t) * b.value(t));
        let mut expected = filtered(&design(Elliptic, rate), count, edges.concat(), product);
        // The 5 Hz DC blocker may start anywhere.
        let mut dc = expected[0] - found[0];
        for sample in &mut expected {
            *sample -= dc;
            dc += TAU * 5.0 / rate * *sample;
        }
        let case = format!("seed {seed} at {rate} Hz: {} times {}", tones[0], tones[1]);
        bar.hold(error_db(&found, &expected, rate, power_and_swing(count as f64, product)), case);
    }
}

#[test]
fn ring_modulation_in_tune_has_no_dc_and_no_thump() {
    let mut bar = Bar::new("the mean of ring modulation's first cycles", 0.03);
    for stock in Stock::ALL {
        let mut tone = Tone::new(Model::stock(stock), 240.0, RATE);
        tone.settings.level = 0.0;
        let mut voice = Voice::new(&[&tone, &tone], RATE);
        voice.bank.set_ring(1.0);
        voice.restart(0, 1);
        let samples = voice.play(24_000);
        let mean = |part: &[f64]| (part.iter().sum::<f64>() / part.len() as f64).abs();
        bar.hold(mean(&samples[200..1000]), format_args!("{stock:?}"));
        assert!(mean(&samples[22_000..]) < 1e-4, "{stock:?}");
    }
}

fn noise(rate: f64, seed: u64) -> Vec<f64> {
    let mut voice = Voice::new(&[], rate);
    voice.bank.set_noise(1.0);
    voice.restart(0, seed);
    voice.play(4 * SIZE)
}

#[test]
fn noise_follows_its_seed() {
    let (first, other) = (noise(RATE, 1), noise(RATE, 2));
    assert!(first == noise(RATE, 1));
    // Powers add only if the two are unrelated.
    let correlation = 1.0 - power(&difference(&first, &other)) / (2.0 * power(&first));
    assert!(correlation.abs() < 0.015, "{correlation}");
}

#[test]
fn noise_is_white_and_equally_loud_at_every_rate() {
    let mut loudness = Bar::new("noise's loudness against that at 48 kHz, dB", 0.1);
    let mut flatness = Bar::new("noise's bands of 4 kHz against an equal share, dB", 0.5);
    let usual = rms(&noise(RATE, 1));
    assert!((0.3..0.7).contains(&usual));
    for rate in [8000.0, 22_050.0, 44_100.0, 96_000.0, 192_000.0] {
        let samples = noise(rate, 3);
        loudness.hold(db(rms(&samples) / usual).abs(), rate);
        let bins = spectrum(&samples, &vec![1.0; samples.len()]);
        let bands = bins.chunks((4000.0 / rate * samples.len() as f64) as usize).take(5);
        for band in bands.filter(|_| rate > 44_000.0) {
            flatness.hold(db((5.0 * power(band) / power(&bins)).sqrt()).abs(), rate);
        }
    }
}
