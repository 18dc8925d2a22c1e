//! Loading another patch while notes are held.

use segue::patch::{Macro, Patch};

use crate::notes::sine_roughness;
use crate::rig::{FULL, Rig, SILENCE, Sound, assert_near, samples, sine, with_id};

/// Like [`sine`], but different in enough unheard parameters to count as another sound.
fn another(settings: &str) -> Patch {
    let unheard = "osc2_pitch=1 osc2_fine=1 osc3_pitch=1 osc3_fine=1 env3_decay=1";
    let mut patch = sine(&format!("{unheard} {settings}"));
    (0..Macro::COUNT).for_each(|n| patch.values.set(Macro::Value.of(n), 1.0));
    patch
}

#[test]
fn another_sound_strikes_the_held_notes_again_without_a_click() {
    let pluck = "env1_attack=0.005 env1_decay=0.2 env1_sustain=25";
    let mut rig = Rig::sine(pluck);
    let mut sound = rig.on(0, 69).wait(0.3).play(0.0106);
    sound.append(rig.load(&another(pluck)).play(0.015));
    assert_near(sound.peak(), FULL, 0.02);
    assert!(sound.roughness() < 2.0 * sine_roughness(69));
}

#[test]
fn a_small_edit_leaves_the_notes_alone() {
    let pluck = "env1_decay=0.2 env1_sustain=25";
    let mut rig = Rig::sine(pluck);
    let sound = rig.on(0, 69).wait(0.3).load(&sine(&format!("{pluck} tune=1"))).play(0.05);
    assert_near(sound.peak(), FULL / 4.0, 0.001);
}

#[test]
fn the_way_between_two_sounds_is_no_louder_than_they_are() {
    // The filter would lift the fading sine by 30 dB.
    let peak = "osc1_level=2 filter_on=on filter_sync=on filter_ratio=1 filter_morph=0.5 \
                filter_bp_gain=36 filter_keep_level=off";
    let mut rig = Rig::sine("");
    let sound = rig.on(0, 69).wait(0.1).load(&another(peak)).play(0.2);
    assert!(sound.peak() < 1.2 * FULL, "{}", sound.peak());
}

#[test]
fn keys_pedals_and_note_ids_keep_their_meaning_across_a_load() {
    let mut rig = Rig::sine("");
    rig.host_on(0, 60, 1).host_on(0, 62, 2).cc(1, 64, 127).on(1, 67).off(1, 67).wait(0.02);
    rig.load(&another("")).wait(0.001).on(0, 72).off(0, 62);
    assert_eq!(rig.keys(), [60, 67, 72]);
    assert_eq!(rig.ended_ids(), [2]);
    rig.send(segue::engine::Event::NoteOff(with_id(1))).off(0, 72).cc(1, 64, 0);
    assert_eq!(rig.keys(), SILENCE);
    assert_eq!(rig.ended_ids(), [1]);
}

#[test]
fn the_notes_return_on_the_same_sample_at_any_block_size() {
    let play = |block: usize| {
        let mut rig = Rig::sine("");
        rig.chord(&[60, 67]).wait(0.0211).load(&another("osc1_wave=saw"));
        let mut sound = Sound::default();
        while sound.left.len() < samples(0.02) {
            sound.append(rig.render(block));
            assert!(!rig.engine.is_silent());
        }
        sound
    };
    assert!(play(1) == play(960));
}
