//! What holds for all four effects.

use fastrand::Rng;
use segue_dsp::STEP;
use segue_dsp::effects::*;

use crate::measure::*;

/// Makes settings from knobs that run from 0 to 1. The first is the amount or the mix.
trait Knobs: Processor {
    fn settings(knobs: [f32; 5]) -> Self::Settings;
}

impl Knobs for Drive {
    fn settings(knobs: [f32; 5]) -> DriveSettings {
        DriveSettings { amount: knobs[0] }
    }
}

impl Knobs for Chorus {
    fn settings([mix, rate, depth, ..]: [f32; 5]) -> ChorusSettings {
        ChorusSettings { mix, rate_hz: 0.05 + 8.0 * rate, depth }
    }
}

impl Knobs for Delay {
    fn settings([mix, time, feedback, damping, ping_pong]: [f32; 5]) -> DelaySettings {
        let (seconds, feedback) = (0.005 + 0.1 * time, 0.95 * feedback);
        DelaySettings { mix, seconds, feedback, damping, ping_pong: ping_pong > 0.5 }
    }
}

impl Knobs for Reverb {
    fn settings([mix, decay, size, damping, predelay]: [f32; 5]) -> ReverbSettings {
        let decay_seconds = 0.2 * 150_f32.powf(decay);
        ReverbSettings { mix, decay_seconds, size, damping, predelay_seconds: 0.25 * predelay }
    }
}

const USUAL: [f32; 5] = [0.5, 0.3, 0.5, 0.5, 0.1];

fn usual<P: Knobs>(rate: f64) -> Effect<P> {
    effect(rate, P::settings(USUAL))
}

fn knob_at(knob: usize, value: f32) -> [f32; 5] {
    std::array::from_fn(|index| if index == knob { value } else { USUAL[index] })
}

/// Random knobs, which are often at an end.
fn random_knobs(random: &mut Rng) -> [f32; 5] {
    [(); 5].map(|()| (1.4 * random.f32() - 0.2).clamp(0.0, 1.0))
}

/// Plays a sound, and calls `control` before each step.
fn automate<P: Knobs>(
    mut effect: Effect<P>,
    [mut left, mut right]: Sound,
    mut control: impl FnMut(&mut Effect<P>, usize),
) -> Sound {
    for (step, (left, right)) in left.chunks_mut(STEP).zip(right.chunks_mut(STEP)).enumerate() {
        control(&mut effect, step);
        effect.process(left, right);
    }
    [left, right]
}

/// The peak of the sixth difference, scaled so that a jump reads as its own height. A low tone and
/// its first harmonics read as next to nothing.
fn sharpest_edge(sound: &Sound) -> f32 {
    let weights = [0.1, -0.6, 1.5, -2.0, 1.5, -0.6, 0.1];
    let edge = |run: &[f32]| run.iter().zip(weights).map(|(x, weight)| x * weight).sum();
    let edges = sound.iter().flat_map(|channel| channel[24_000..].windows(7)).map(edge);
    peak(&edges.collect::<Vec<f32>>())
}

fn is_untouched_at_zero<P: Knobs>() {
    let mut effect = effect::<P>(RATE, P::settings(knob_at(0, 0.0)));
    assert_eq!(play(&mut effect, noise(4800, 1)), noise(4800, 1));
    effect.set(P::settings(USUAL));
    assert_ne!(play(&mut effect, noise(4800, 1)), noise(4800, 1));
    effect.set(P::settings(knob_at(0, 0.0)));
    play(&mut effect, noise(1024, 1));
    assert_eq!(play(&mut effect, noise(4800, 1)), noise(4800, 1));
    assert_eq!(effect.tail_seconds(), 0.0);
}

fn starts_on_the_notes_own_sample<P: Knobs>() {
    let [left, _] = play(&mut usual::<P>(RATE), mono(2048, |frame| f64::from(frame >= 1500)));
    assert_eq!(left.iter().position(|&sample| sample != 0.0), Some(1500));
}

fn ignores_block_size_and_skipped_silence<P: Knobs>() {
    let mut input = noise(3 * 48_000, 2);
    for channel in &mut input {
        channel[..1007].fill(0.0);
        channel[20_011..120_013].fill(0.0);
    }
    let mut random = Rng::with_seed(3);
    let knobs: Vec<_> =
        (0..input[0].len() / STEP / 100).map(|_| random_knobs(&mut random)).collect();
    let control = |effect: &mut Effect<P>, step: usize| effect.set(P::settings(knobs[step / 100]));
    let expected = automate(usual::<P>(RATE), input.clone(), control);

    let (mut effect, mut skipped) = (usual::<P>(RATE), 0);
    let [left, right] = &mut input;
    for (step, (left, right)) in left.chunks_mut(STEP).zip(right.chunks_mut(STEP)).enumerate() {
        control(&mut effect, step);
        if effect.is_silent() && peak(left) == 0.0 {
            skipped += 1;
            continue;
        }
        let size = random.usize(1..=STEP);
        left.chunks_mut(size).zip(right.chunks_mut(size)).for_each(|(l, r)| effect.process(l, r));
    }
    assert!(skipped > 100 && input == expected);
}

fn sleeps_within_its_tail_at_every_rate<P: Knobs>() {
    for (rate, knobs) in
        RATES.into_iter().zip([[1.0; 5], USUAL, [1.0, 0.0, 1.0, 1.0, 1.0], USUAL, USUAL])
    {
        let mut effect = effect::<P>(rate, P::settings(knobs));
        play(&mut effect, mono(rate as usize / 4, |n| 0.5 + 0.5 * (n as f64 * 500.0 / rate).sin()));
        assert!(!effect.is_silent());
        let tail = (f64::from(effect.tail_seconds()) * rate) as usize;
        let [left, _] = play(&mut effect, mono(tail + rate as usize / 2, |_| 0.0));
        assert!(peak(&left) > 1e-3 && peak(&left[tail..]) < 2e-6, "{rate} Hz");
        assert!(effect.is_silent() && !left.iter().any(|sample| sample.is_subnormal()));
    }
}

fn is_like_new_after_reset_panic_or_bad_samples<P: Knobs>() {
    let expected = play(&mut usual::<P>(RATE), noise(24_000, 4));
    let mut effect = effect::<P>(RATE, P::settings([1.0; 5]));
    play(&mut effect, noise(24_001, 5));
    effect.reset();
    effect.set(P::settings(USUAL));
    assert!(play(&mut effect, noise(24_000, 4)) == expected);

    effect.silence();
    play(&mut effect, mono(1024, |_| 0.0));
    assert!(effect.is_silent());
    assert!(play(&mut effect, noise(24_000, 4)) == expected);

    for bad in [f64::NAN, f64::INFINITY] {
        let [left, _] = play(&mut effect, mono(96, |frame| if frame == 7 { bad } else { 0.0 }));
        assert!(peak(&left) < 1.0 && effect.is_silent());
        assert!(play(&mut effect, noise(24_000, 4)) == expected);
    }
}

fn makes_no_click_when_switched_or_moved<P: Knobs>() {
    let tone = sine(48_000, 110.0 / RATE, 0.2);
    let mut worst = 0.0_f32;
    let mut check = |what: &str, effect, control: &dyn Fn(&mut Effect<P>, usize)| {
        let edge = sharpest_edge(&automate(effect, tone.clone(), control));
        assert!(edge < 1e-4, "{what}: an edge of {edge}");
        worst = worst.max(edge);
    };
    for knob in 0..5 {
        for (from, to) in [(0.0, 1.0), (1.0, 0.0)] {
            let at = |value| P::settings(knob_at(knob, value));
            // The tone's own start is not the effect's click, so the effect comes in after it.
            check(&format!("knob {knob} to {to}"), Effect::new(RATE), &|effect, step| match step {
                10 => effect.set(at(from)),
                803 => effect.set(at(to)),
                _ => (),
            });
        }
        check(&format!("knob {knob} swept"), Effect::new(RATE), &|effect, step| {
            let value = 0.5 + 0.5 * (step as f32 * 0.02).sin();
            if step >= 10 {
                effect.set(P::settings(knob_at(knob, value)));
            }
        });
    }
    check("panic", usual(RATE), &|effect, step| {
        if step % 403 == 0 {
            effect.silence();
        }
    });
    let name = std::any::type_name::<P>();
    println!("{name}: sharpest edge {:.0} dB below the tone", -20.0 * (worst / 0.2).log10());
}

fn stays_bounded_under_wild_automation<P: Knobs>() {
    let mut random = Rng::with_seed(6);
    for (rate, steps_between) in RATES.into_iter().zip([1, 7, 50, 1, 300]) {
        let output = automate(usual::<P>(rate), noise(200_000, 7), |effect, step| {
            if step % steps_between == 0 {
                effect.set(P::settings(random_knobs(&mut random)));
            }
        });
        assert!(output.iter().all(|channel| (0.1..1.5).contains(&peak(channel))), "{rate} Hz");
    }
}

fn recovers_from_wild_settings<P: Knobs>() {
    for wild in [f32::NAN, f32::INFINITY, -1e30, 1e30] {
        for knob in 0..5 {
            let mut effect = usual::<P>(RATE);
            for knobs in [USUAL, knob_at(knob, wild), USUAL] {
                effect.set(P::settings(knobs));
                let [left, _] = play(&mut effect, noise(4800, 1));
                assert!((0.05..2.0).contains(&peak(&left)), "knob {knob} at {wild}");
            }
            assert!(play(&mut effect, noise(4800, 1)) != noise(4800, 1));
        }
    }
}

macro_rules! for_every_effect {
    ($($check:ident),+) => {$(
        #[test]
        fn $check() {
            super::$check::<Drive>();
            super::$check::<Chorus>();
            super::$check::<Delay>();
            super::$check::<Reverb>();
        }
    )+};
}

mod each {
    use segue_dsp::effects::{Chorus, Delay, Drive, Reverb};

    for_every_effect!(
        is_untouched_at_zero,
        starts_on_the_notes_own_sample,
        ignores_block_size_and_skipped_silence,
        sleeps_within_its_tail_at_every_rate,
        is_like_new_after_reset_panic_or_bad_samples,
        makes_no_click_when_switched_or_moved,
        stays_bounded_under_wild_automation,
        recovers_from_wild_settings
    );
}
