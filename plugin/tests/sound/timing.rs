//! The same sound at any block size, sample rate and instruction set.

use segue::engine::{Engine, Event};
use segue::patch::{Param, Patch, WaveSlot};
use segue_dsp::InstructionSet;

use crate::meter::{decibels, frequency, peak, rms};
use crate::rig::{RATE, Rig, patch, scribble};

const FRAMES: usize = 36_000;

fn busy_patch() -> Patch {
    let mut patch = patch(
        "osc1_unison=4 osc1_random=100 osc2_level=60 osc2_wave=drawn osc2_morph=40 osc2_sync=1.7 \
         osc3_level=40 osc3_wave=sine osc3_window=smooth ring=30 noise=10 filter_env=2 voices=20 \
         env1_release=0.02 env2_decay=0.01 mod1_source=lfo1 mod1_destination=osc1_width mod1_amount=30 \
         mod2_source=env3 mod2_destination=reverb_mix mod2_amount=20 \
         drive=20 chorus_mix=20 delay_mix=20 delay_division=1/32 reverb_mix=20",
    );
    patch.waves[WaveSlot::OscB(1).index()] = scribble(20, &mut fastrand::Rng::with_seed(1));
    patch
}

/// Plays seeded notes and automation, with gaps of silence, in blocks of the sizes given.
fn perform(engine: &mut Engine, seed: u64, mut block: impl FnMut() -> usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    let [mut left, mut right] = [vec![0.0; FRAMES], vec![0.0; FRAMES]];
    let (mut done, mut next_event) = (0, 0);
    while done < FRAMES {
        while next_event == done {
            let key = random.u8(48..72);
            next_event += random.usize(..120);
            match random.u8(..100) {
                0..35 => engine.handle(Event::Midi([0x90, key, random.u8(1..128)])),
                35..60 => engine.handle(Event::Midi([0x80, key, 0])),
                60..70 => engine.handle(Event::Midi([0xE0, 0, random.u8(..128)])),
                70 => {
                    engine.handle(Event::Midi([0xB0, 123, 0]));
                    next_event += 3000;
                }
                _ => {
                    let param = random.choice(Param::all().take(90)).unwrap();
                    engine.set(param, param.spec().value_at(random.f32()));
                }
            }
        }
        let end = (done + block()).min(next_event).min(FRAMES);
        engine.render(&mut left[done..end], &mut right[done..end]);
        done = end;
    }
    [left, right].concat()
}

fn assert_same(sound: &[f32], expected: &[f32], case: &str) {
    assert!(peak(expected) > 1e-3, "{case} is silent");
    let first_difference = sound.iter().zip(expected).position(|(a, b)| a != b);
    assert_eq!(first_difference, None, "{case}");
}

#[test]
fn the_samples_do_not_depend_on_the_blocks() {
    for (seed, patch) in (0..6).zip([busy_patch(), Patch::default()].iter().cycle()) {
        let play =
            |block: &mut dyn FnMut() -> usize| perform(&mut Engine::new(RATE, patch), seed, block);
        let (expected, mut random) = (play(&mut || 512), fastrand::Rng::with_seed(seed));
        assert_same(&play(&mut || random.usize(..=512)), &expected, &format!("seed {seed}"));
        assert_same(&play(&mut || 1), &expected, &format!("seed {seed}, single frames"));
    }
}

#[test]
fn a_reset_engine_plays_as_a_new_one() {
    let patch = busy_patch();
    let mut used = Engine::new(RATE, &patch);
    perform(&mut used, 1, || 100);
    Param::all().for_each(|param| used.set(param, patch.values[param]));
    used.reset();
    let expected = perform(&mut Engine::new(RATE, &patch), 2, || 100);
    assert_same(&perform(&mut used, 2, || 100), &expected, "after the reset");
}

#[test]
fn every_instruction_set_gives_the_same_sound() {
    let play = |set| perform(&mut Engine::with_instructions(set, RATE, &busy_patch()), 3, || 512);
    let expected = play(InstructionSet::best());
    for set in InstructionSet::available() {
        let errors: Vec<_> = play(set).iter().zip(&expected).map(|(a, b)| a - b).collect();
        let error = decibels(rms(&errors) / rms(&expected));
        assert!(error < -90.0, "{}: {error:.1} dB", set.name());
    }
}

#[test]
fn pitch_and_envelope_times_hold_at_every_rate() {
    let patch = patch(
        "osc1_wave=sine filter_on=off env1_attack=0.1 env1_decay=0.2 env1_sustain=50 \
         env1_release=0.1 env1_decay_curve=0 env1_release_curve=0",
    );
    for rate in [8e3, 11_025.0, 22_050.0, 44_100.0, 48e3, 88_200.0, 96e3, 192e3, 384e3] {
        let mut rig = Rig::at(rate, &patch);
        let mut sound = rig.on(69).play(0.8);
        let cents = 1200.0 * (frequency(&sound[(0.3 * rate) as usize..], rate) / 440.0).log2();
        assert!(cents.abs() < 0.05, "{rate} Hz: {cents} cents");

        sound.extend(rig.off(69).play(0.2));
        for (seconds, expected) in [(0.05, 0.5), (0.2, 0.75), (0.5, 0.5), (0.85, 0.25)] {
            let [from, to] = [-1.0, 1.0].map(|side| ((seconds + side / 220.0) * rate) as usize);
            let level = rms(&sound[from..to]) * 2_f64.sqrt() / 0.2;
            assert!((level - expected).abs() < 0.01, "{rate} Hz, {seconds} s: {level}");
        }
        let last = sound.iter().rposition(|&sample| sample != 0.0).unwrap();
        assert!((last as f64 / rate - 0.9).abs() < 0.001, "{rate} Hz ends at frame {last}");
        assert!(rig.engine.is_silent());
    }
}
