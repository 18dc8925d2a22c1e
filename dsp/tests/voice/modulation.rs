//! Envelopes, smoothers and LFOs against their formulas.

use std::f64::consts::TAU;

use segue_dsp::filter::{EnvelopeRole, FilterControls};
use segue_dsp::modulation::{Envelope, EnvelopeSettings, Lfo, Smoother, stage_progress};
use segue_dsp::oscillator::{Shape, Stock};
use segue_dsp::{InstructionSet, STEP};

use crate::lane::Lane;
use crate::{Bar, between, db, difference, log_between, peak, seeds, slopes};

const SLOW: EnvelopeSettings = EnvelopeSettings {
    attack: 1000,
    decay: 2000,
    sustain: 0.5,
    release: 3000,
    attack_curve: 0.0,
    decay_curve: 0.0,
    release_curve: 0.0,
};

/// Reloads the cascade at every step and at the end of every stage.
fn play(envelope: &mut Envelope, count: usize) -> Vec<f64> {
    let mut samples = Vec::with_capacity(count);
    while samples.len() < count {
        let run = envelope.samples_left().min((count - samples.len()).min(STEP) as u32);
        let mut cascade = envelope.cascade();
        samples.extend((0..run).map(|_| f64::from(cascade.step())));
        envelope.advance(run);
    }
    samples
}

/// A mix of a line and a quartic, which reaches `to` on its last sample.
fn stage(from: f64, to: f64, samples: u32, curve: f32) -> impl Iterator<Item = f64> {
    let (samples, curve) = (samples.max(1), f64::from(curve));
    (1..=samples).map(move |n| {
        let t = f64::from(n) / f64::from(samples);
        let quartic = if curve > 0.0 { 1.0 - (1.0 - t).powi(4) } else { t.powi(4) };
        from + (to - from) * (t + curve.abs() * (quartic - t))
    })
}

#[test]
fn every_stage_takes_exactly_its_time_along_its_curve() {
    let mut bar = Bar::new("an envelope against its formula, dB", -110.0);
    for (seed, mut random) in seeds(200) {
        // The first is 20 s at 96 kHz.
        let (shortest, longest) = if seed == 0 { (1_920_000.0, 1_920_001.0) } else { (0.5, 2e4) };
        let [attack, decay, release] =
            [(); 3].map(|()| log_between(&mut random, shortest, longest) as u32);
        let [attack_curve, decay_curve, release_curve] =
            [(); 3].map(|()| between(&mut random, -1.3, 1.3).clamp(-1.0, 1.0) as f32);
        let sustain = random.f32();
        let settings = EnvelopeSettings {
            attack,
            decay,
            sustain,
            release,
            attack_curve,
            decay_curve,
            release_curve,
        };
        let held = stage(0.0, 1.0, attack, attack_curve)
            .chain(stage(1.0, sustain.into(), decay, decay_curve))
            .chain(std::iter::repeat(sustain.into()));
        let held_for = random.usize(1..=3 * (attack + decay + 2) as usize / 2);
        let mut expected: Vec<_> = held.take(held_for).collect();
        expected.extend(stage(expected[held_for - 1], 0.0, release, release_curve));

        let mut envelope = Envelope::new(settings);
        let mut found = play(&mut envelope, held_for);
        assert_eq!(envelope.is_attacking(), held_for < attack as usize);
        envelope.release();
        found.extend(play(&mut envelope, release.max(1) as usize - 1));
        assert!(!envelope.has_ended() && !envelope.is_held(), "{settings:?}");
        found.extend(play(&mut envelope, 1));
        assert!(envelope.has_ended() && play(&mut envelope, 40) == [0.0; 40], "{settings:?}");
        bar.hold(db(peak(&difference(&found, &expected))), format_args!("{settings:?}"));
    }
    assert_eq!([-1.0, 0.0, 1.0].map(|curve| stage_progress(0.5, curve)), [0.0625, 0.5, 0.9375]);
}

#[test]
fn a_new_attack_goes_on_from_the_present_level() {
    let mut envelope = Envelope::new(SLOW);
    play(&mut envelope, 2000);
    envelope.attack();
    let expected: Vec<_> = stage(0.75, 1.0, 1000, 0.0).collect();
    assert!(peak(&difference(&play(&mut envelope, 1000), &expected)) < 1e-5);
}

#[test]
fn a_fade_ends_in_time_with_no_corner() {
    let mut envelope = Envelope::new(SLOW);
    let mut samples = play(&mut envelope, 4000).split_off(3500);
    envelope.fade(200);
    samples.extend(play(&mut envelope, 200));
    assert!(envelope.has_ended());
    samples.extend(play(&mut envelope, 10));
    // A straight fade would have corners of 0.0025.
    assert!(peak(&slopes(&slopes(&samples))) < 1e-4);
}

#[test]
fn new_settings_make_no_jump_and_are_reached() {
    for (seed, mut random) in seeds(50) {
        let (mut envelope, mut samples, mut settings) = (Envelope::new(SLOW), vec![0.0], SLOW);
        for _ in 0..30 {
            [settings.attack, settings.decay] = [(); 2].map(|()| random.u32(1000..4000));
            [settings.attack_curve, settings.decay_curve] =
                [(); 2].map(|()| 2.0 * random.f32() - 1.0);
            settings.sustain = random.f32();
            envelope.set(settings);
            samples.extend(play(&mut envelope, random.usize(1..400)));
        }
        samples.extend(play(&mut envelope, 8000));
        assert!(peak(&slopes(&samples)) < 1.2 / STEP as f64, "seed {seed}");
        // A stage moves on while the jump is worked off, by at most 0.004 a sample.
        let slack = 0.004 * STEP as f64;
        assert!(samples.iter().all(|level| (-slack..1.0 + slack).contains(level)), "seed {seed}");
        assert!(envelope.is_still() && samples.last() == Some(&settings.sustain.into()));
    }
}

#[test]
fn every_instruction_set_plays_the_loudness_envelope() {
    let settings = EnvelopeSettings { attack: 70, decay: 301, decay_curve: 0.8, ..SLOW };
    let expected: Vec<_> =
        stage(0.0, 1.0, 70, 0.0).chain(stage(1.0, 0.5, 301, 0.8)).chain([0.5; 13]).collect();
    for set in InstructionSet::available() {
        let mut envelope = Envelope::new(settings);
        let mut lane = Lane::on(set, 15, 48_000.0, FilterControls::default());
        let found = lane.perform(&[1.0; 384], |lane, n| {
            if n % STEP == 0 || n == 70 || n == 371 {
                lane.lanes.load_envelope(15, EnvelopeRole::Loudness, envelope.cascade());
            }
            envelope.advance(1);
        });
        assert!(peak(&difference(&found, &expected)) < 2e-6, "{}", set.name());
    }
}

#[test]
fn a_smoother_is_an_exponential_that_arrives() {
    for rate in [1500.0, 48_000.0, 384_000.0] {
        let (mut smoother, retain) = (Smoother::new(3.0), Smoother::retain(0.010, rate));
        smoother.set(1.0);
        for n in 1..(0.2 * rate) as u32 {
            let expected = 1.0 + 2.0 * (-f64::from(n) / (0.010 * rate)).exp();
            assert!((f64::from(smoother.next(retain)) - expected).abs() < 2e-4);
        }
        assert!(!smoother.is_moving() && smoother.value() == 1.0);
    }
}

#[test]
fn an_lfo_reads_its_shape_and_rounds_a_jump() {
    for phase in [-3.3, 0.0, 0.1, 0.99, 7.6] {
        let found = Lfo::new(phase).read(Shape::stock(Stock::Sine), 0.25, 0.9);
        assert!((f64::from(found) - (TAU * phase).cos()).abs() < 1e-6);
    }
    let mut lfo = Lfo::new(0.0);
    let readings = [0.4, 0.6, 0.6].map(|offset| lfo.read(Shape::stock(Stock::Pulse), offset, 0.5));
    assert_eq!(readings, [1.0, 0.0, -0.5]);
}
