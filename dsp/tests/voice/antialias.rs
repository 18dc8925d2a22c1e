//! The player, sample by sample, against slower ways to the same sound.

use segue_dsp::modulation::Ramp;
use segue_dsp::numerics::{Polynomial, SegmentFeeder};
use segue_dsp::oscillator::{AntiAliasKind, Crossfade, OscillatorSettings, Stock};
use segue_dsp::{InstructionSet, STEP};

use crate::meter::Purity;
use crate::reference::{design, filtered};
use crate::tone::{Tone, Voice, tables};
use crate::{Bar, RATES, db, difference, peak, rms, seeds, slopes};

const KINDS: [AntiAliasKind; 2] = [AntiAliasKind::Elliptic, AntiAliasKind::Bessel];
const RATE: f64 = 48_000.0;

#[test]
fn oversampling_by_brute_force_converges_on_the_output() {
    const COUNT: usize = 600;
    let mut tone = Tone::stock(Stock::Saw, 91, RATE);
    (tone.settings.sync, tone.settings.width) = (2.37, 0.3);
    let (ideal, found) = (tone.ideal(), tone.play(RATE, COUNT));
    let error_db = |ticks: usize| {
        let mut chain = design(AntiAliasKind::Elliptic, RATE).sections::<f64>(2.0 * ticks as f64);
        let fast = (0..=COUNT * ticks).map(|tick| ideal.value(tick as f64 / ticks as f64));
        let smooth = fast.map(|x| chain.iter_mut().fold(x, |x, section| section.process(x)));
        let decimated: Vec<_> = smooth.collect::<Vec<_>>().into_iter().step_by(ticks).collect();
        db(rms(&difference(&decimated[1..], &found)) / rms(&found))
    };
    let errors = [4, 40, 400, 4000].map(error_db);
    println!("brute force at M = 4, 40, 400 and 4000: {errors:.1?} dB");
    // Its edges fall on ticks, so its own error goes as 1/M.
    assert!(slopes(&errors).iter().all(|&gain| gain < -17.0) && errors[3] < -75.0);
}

#[test]
fn the_finite_tables_converge_on_the_output() {
    let tone = Tone::stock(Stock::Parabola, 100, RATE);
    let arch = [(1.0, Polynomial::new([-4.0 / 3.0, 8.0, -8.0]))];
    for kind in KINDS {
        let mut voice = Voice::new(&[&tone], RATE);
        voice.sources.antialias = tables(kind, RATE).into();
        let (found, analogue) =
            (voice.play(2000), design(kind, RATE).modal().state_space().unwrap());
        let errors = [16, 128, 2048].map(|ticks| {
            let fast = analogue.bilinear(2.0 * ticks as f64).unwrap().discrete();
            let mut feeder = SegmentFeeder::new(fast, ticks, 2).unwrap();
            let fed = feeder.play(&arch, tone.settings.cycles_per_sample, 2001).unwrap();
            db(rms(&difference(&fed[1001..], &found[1000..])) / rms(&found))
        });
        println!("{kind:?} tables at M = 16, 128 and 2048: {errors:.1?} dB");
        assert!(errors[1] < errors[0] - 30.0 && errors[2] < -120.0);
    }
}

/// From the note's first sample on, so a wrong start, phase, sign or mean shows too.
#[test]
fn every_instruction_set_matches_the_f64_reference() {
    const COUNT: usize = 800;
    let sets = InstructionSet::available();
    let bar = |set: &InstructionSet| Bar::new(format!("{}, RMS error, dB", set.name()), -120.0);
    let mut bars: Vec<_> = sets.iter().map(bar).collect();
    for (seed, mut random) in seeds(100) {
        let (rate, kind) = (RATES[random.usize(..3)], KINDS[random.usize(..3) % 2]);
        let (tone, start) = (Tone::random(&mut random, 4, rate), random.usize(..STEP));
        let ideal = tone.ideal();
        let expected = filtered(&design(kind, rate), COUNT, ideal.edges(COUNT), |t| ideal.value(t));
        for (&set, bar) in sets.iter().zip(&mut bars) {
            let mut voice = Voice::on(set, &[&tone], rate);
            voice.sources.antialias = tables(kind, rate).into();
            voice.restart(start, 1);
            let found = voice.play(start + COUNT);
            assert_eq!(peak(&found[..start]), 0.0, "seed {seed} sounds before its start");
            let error = rms(&difference(&found[start..], &expected));
            bar.hold(db(error), format_args!("seed {seed}, {kind:?} at {rate} Hz: {tone}"));
        }
    }
}

#[test]
fn three_oscillators_add_up_at_their_levels() {
    let mut tones = [(Stock::Saw, 50), (Stock::Sine, 71), (Stock::Pulse, 98)]
        .map(|(stock, note)| Tone::stock(stock, note, RATE));
    let (levels, mut sum) = ([0.5, 0.25, 0.75], vec![0.0; 2000]);
    for (tone, level) in tones.iter_mut().zip(levels) {
        sum.iter_mut().zip(tone.play(RATE, 2000)).for_each(|(sum, x)| *sum += f64::from(level) * x);
        tone.settings.level = level;
    }
    assert!(peak(&difference(&Voice::new(&tones.each_ref(), RATE).play(2000), &sum)) < 1e-5);
}

#[test]
fn a_tone_has_its_pitch_and_purity_at_every_rate() {
    for rate in [8000.0, 22_050.0, 192_000.0, 384_000.0] {
        let samples = Tone::stock(Stock::Saw, 69, rate).play(rate, Purity::length(rate));
        let found = Purity::of(&samples, rate, 440.0);
        println!("saw at {rate} Hz: {:.1} dB", db(found.stray / found.strongest));
        assert!(found.cents.abs() < 0.05 && db(found.stray / found.strongest) < -130.0);
    }
}

#[test]
fn bessel_overshoots_a_square_by_under_two_percent() {
    let mut overshoot = Bar::new("Bessel's overshoot, %", 2.0);
    for (rate, note) in RATES.into_iter().flat_map(|rate| [36, 61, 84, 108].map(|n| (rate, n))) {
        let tone = Tone::stock(Stock::Pulse, note, rate);
        let mut voice = Voice::new(&[&tone], rate);
        voice.sources.antialias = tables(AntiAliasKind::Bessel, rate).into();
        let top = peak(&voice.play(20_000));
        assert!(top > 0.99);
        overshoot.hold(100.0 * (top - 1.0), format_args!("note {note} at {rate} Hz"));
    }
}

/// Fades to the other filter over 8 ms as the instrument does, and plays on.
fn switch_to(voice: &mut Voice, kind: usize) -> Vec<f64> {
    let share = |time: f64| 1.0 - time as f32 / (12 * STEP) as f32;
    voice.perform(2048, |voice, end| {
        let share = Ramp { from: share(end - STEP as f64), to: share(end) };
        let past = (share.to >= 0.0).then(|| (tables(KINDS[1 - kind], RATE), share));
        voice.sources.antialias = Crossfade { present: tables(KINDS[kind], RATE), past };
    })
}

#[test]
fn switching_filters_makes_no_burst() {
    let mut burst = Bar::new("peak while switching filters, against the steady one", 1.03);
    let mut click = Bar::new("a sine's bend while switching filters, dB", -40.0);
    for (stock, note) in Stock::ALL.into_iter().flat_map(|s| [40, 73, 104].map(|note| (s, note))) {
        let tone = Tone::stock(stock, note, RATE);
        let mut voice = Voice::new(&[&tone], RATE);
        let steady = peak(&voice.play(1 << 15)[2048..]);
        let samples: Vec<_> = (1..=20).flat_map(|turn| switch_to(&mut voice, turn % 2)).collect();
        burst.hold(peak(&samples) / steady, format_args!("{stock:?}, note {note}"));
        if (stock, note) == (Stock::Sine, 40) {
            click.hold(db(peak(&slopes(&slopes(&samples)))), note);
        }
    }
}

#[test]
fn switching_filters_in_silence_is_silent() {
    let tone = Tone::stock(Stock::Saw, 100, RATE);
    let mut voice = Voice::new(&[&tone], RATE);
    voice.play(2048);
    switch_to(&mut voice, 1);
    voice.bank.set(0, OscillatorSettings { level: 0.0, ..tone.settings });
    assert_eq!(peak(&voice.play(8192)[8000..]), 0.0);
    assert_eq!(peak(&switch_to(&mut voice, 0)), 0.0);
}
