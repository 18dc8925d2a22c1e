//! The worst that a patch can ask for.

use segue::engine::{Asset, Event};
use segue::patch::{Param, Patch, WaveSlot};
use segue_dsp::oscillator::Shape;

use crate::meter::{Spectrum, decibels, peak, rms};
use crate::rig::{RATE, Rig, note_hz, patch, scribble};

fn dense(settings: &str) -> Patch {
    let (mut patch, mut random) = (patch(settings), fastrand::Rng::with_seed(2));
    patch.waves = std::array::from_fn(|_| scribble(256, &mut random));
    patch
}

#[test]
fn past_the_budget_unison_thins_and_the_tone_stays_pure_and_as_loud() {
    let settings = "osc1_wave=drawn osc2_wave=drawn osc3_wave=drawn osc2_level=100 osc3_level=100 \
        osc1_sync=3.3 osc2_sync=3.3 osc3_sync=3.3 osc1_detune=0 osc2_detune=0 osc3_detune=0 \
        osc1_unison=16 osc2_unison=16 osc3_unison=16 filter_on=off";
    let mut rig = Rig::at(RATE, &dense(settings));
    let alone = rms(&rig.on(72).wait(0.01).play(0.05));
    // These cost as much as the first, and are not heard.
    for channel in 1..16 {
        rig.midi([0xB0 + channel, 7, 0]).midi([0x90 + channel, 72, 127]);
    }
    let [crowded, _] = rig.wait(0.1).frames(16_384);
    assert_eq!(rig.engine.voice_count(), 16);
    assert!((0.01..3.0).contains(&decibels(rms(&crowded) / alone).abs()));
    let worst = Spectrum::new(&crowded, RATE).worst_alias(note_hz(72.0));
    assert!(worst < -120.0, "{worst:.1} dB");
}

#[test]
fn where_single_copies_are_too_much_voices_give_way() {
    let settings = "voices=64 osc1_wave=drawn osc2_wave=drawn osc1_sync=16 osc2_sync=16 \
        osc1_morph=50 osc2_morph=50 osc2_level=100 ring=100";
    let mut rig = Rig::at(RATE, &dense(settings));
    (64..128).for_each(|key| _ = rig.on(key));
    assert!(peak(&rig.play(0.03)) > 0.0);
    assert!((1..64).contains(&rig.engine.voice_count()), "{}", rig.engine.voice_count());
}

/// Subnormal numbers are what makes a quiet filter slow.
#[test]
fn a_note_turned_down_to_nothing_comes_to_exact_zero() {
    let mut rig =
        Rig::new("ring=50 noise=20 osc1_unison=3 filter_q=8 filter_cutoff=300 filter_slope=24");
    let sound = rig.on(60).wait(0.1).set("osc1_level=0 ring=0 noise=0").play(2.0);
    assert!(sound.iter().all(|sample| !sample.is_subnormal()));
    assert_eq!(peak(&sound[72_000..]), 0.0);
}

#[test]
fn random_patches_stay_finite_and_never_allocate() {
    let mut random = fastrand::Rng::with_seed(3);
    let [mut left, mut right] = [[0.0; 300]; 2];
    for rate in [8e3, 48e3, 384e3] {
        let mut rig = Rig::at(rate, &Patch::default());
        for round in 0..60 {
            let slot = random.choice(WaveSlot::all().collect::<Vec<_>>()).unwrap();
            let shape = Shape::from(&scribble(random.u16(1..40), &mut random));
            let mut asset = Some(Asset::Wave(slot, Box::new(shape)));
            let counts = allocation_counter::measure(|| {
                asset = asset.take().map(|asset| rig.engine.replace(asset));
                for param in Param::all() {
                    let travel = [0.0, 1.0, random.f32(), random.f32()][random.usize(..4)];
                    rig.engine.set(param, param.spec().value_at(travel));
                }
                rig.engine.handle(Event::Midi([
                    0x80 + 0x10 * random.u8(..2),
                    random.u8(..128),
                    99,
                ]));
                rig.engine.render(&mut left, &mut right);
            });
            assert_eq!((counts.count_total, counts.count_current), (0, 0));
            assert!(peak(&left).max(peak(&right)) < 1e5, "{rate} Hz, round {round}");
        }
    }
}

#[test]
fn a_value_that_is_no_number_changes_nothing_for_good() {
    let mut rig = Rig::new("");
    let before = rms(&rig.on(57).wait(0.1).play(0.1));
    for param in Param::all() {
        rig.engine.set(param, f32::NAN);
    }
    assert!((rms(&rig.play(0.1)) / before - 1.0).abs() < 1e-3);
}
