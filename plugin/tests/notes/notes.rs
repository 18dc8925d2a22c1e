//! Keys, pedals, play modes and the voice limit.

use std::f64::consts::TAU;

use segue::engine::{Event, Notes};

use crate::rig::{FULL, RATE, Rig, SILENCE, assert_near, hertz, peak, with_id};

/// What [`crate::rig::Sound::roughness`] gives for one steady note.
pub fn sine_roughness(key: u8) -> f64 {
    FULL * (TAU * hertz(key) / RATE).powi(2)
}

#[test]
fn a_key_struck_again_under_the_pedal_sounds_until_its_own_note_off() {
    for channel in 0..16 {
        let mut rig = Rig::sine("");
        rig.cc(channel, 64, 127).on(channel, 60).wait(0.02).off(channel, 60).assert_level(60, 1.0);
        rig.on(channel, 60).wait(0.02).cc(channel, 64, 0).assert_level(60, 1.0);
        assert_eq!(rig.off(channel, 60).settled().peak(), 0.0);
    }
}

#[test]
fn a_pedal_holds_only_its_own_channel() {
    let mut rig = Rig::sine("");
    rig.cc(0, 64, 64).on(0, 60).on(1, 64).wait(0.02).off(0, 60).off(1, 64);
    assert_eq!(rig.keys(), [60]);
    assert_eq!(rig.cc(0, 64, 63).keys(), SILENCE);
}

#[test]
fn sostenuto_holds_only_the_keys_that_were_down() {
    let mut rig = Rig::sine("");
    rig.on(0, 60).cc(0, 66, 100).on(0, 64).cc(0, 66, 127).wait(0.02).off(0, 60).off(0, 64);
    assert_eq!(rig.keys(), [60]);
    assert_eq!(rig.cc(0, 64, 127).cc(0, 64, 0).keys(), [60]);
    assert_eq!(rig.on(0, 60).wait(0.02).off(0, 60).keys(), [60]);
    assert_eq!(rig.cc(0, 66, 0).keys(), SILENCE);
}

#[test]
fn a_key_struck_twice_needs_one_note_off() {
    let mut rig = Rig::sine("");
    rig.on(0, 60).wait(0.02).on(0, 60).assert_level(60, 1.0);
    assert_eq!(rig.send(Event::Midi([0x90, 60, 0])).keys(), SILENCE);
}

#[test]
fn a_repeated_note_survives_a_note_off_that_comes_just_after_its_note_on() {
    let mut rig = Rig::sine("");
    assert_eq!(rig.on(0, 60).wait(0.02).on(0, 60).off(0, 60).keys(), [60]);
    assert_eq!(rig.off(0, 60).keys(), SILENCE);
    assert_eq!(rig.on(0, 60).off(0, 60).keys(), SILENCE);
}

#[test]
fn mono_returns_to_the_key_still_held() {
    for mode in ["play_mode=mono", "play_mode=legato"] {
        let mut rig = Rig::sine(mode);
        assert_eq!(rig.on(0, 60).wait(0.02).on(0, 64).wait(0.02).on(0, 67).keys(), [67]);
        assert_eq!(rig.off(0, 64).keys(), [67]);
        assert_eq!(rig.off(0, 67).keys(), [60]);
        assert_eq!(rig.engine.voice_count(), 1);
        assert_eq!(rig.off(0, 60).keys(), SILENCE);
    }
}

#[test]
fn mono_stays_on_the_last_key_until_the_pedal_lifts() {
    let mut rig = Rig::sine("play_mode=mono");
    rig.on(0, 60).wait(0.02).cc(0, 64, 127).off(0, 60).wait(0.02).on(0, 64).wait(0.02).off(0, 64);
    assert_eq!(rig.keys(), [64]);
    assert_eq!(rig.cc(0, 64, 0).keys(), SILENCE);
}

#[test]
fn a_mono_attack_goes_on_from_the_present_level() {
    let mut rig = Rig::sine("play_mode=mono env1_attack=1");
    let mut sound = rig.on(0, 60).wait(0.49).play(0.01);
    let before = sound.peak();
    assert_near(before, FULL / 2.0, 0.005);
    let after = rig.on(0, 62).play(0.01);
    assert_near(after.peak(), before, 0.005);
    sound.append(after);
    // A sine that changes pitch has a corner of up to its change in slope.
    let corner = before * TAU * (hertz(62) - hertz(60)) / RATE;
    assert!(sound.roughness() < corner + sine_roughness(62));
    rig.wait(1.0).assert_level(62, 1.0);
}

#[test]
fn legato_strikes_again_only_after_a_gap() {
    for (mode, tied_peak) in [("mono", 1.0), ("legato", 0.25)] {
        let mut rig = Rig::sine("env1_decay=0.2 env1_sustain=25 env1_release=1");
        rig.set(&format!("play_mode={mode}")).on(0, 81).wait(0.3);
        assert_near(rig.on(0, 84).play(0.1).peak() / FULL, tied_peak, 0.03);
        rig.wait(0.3).off(0, 81).off(0, 84).wait(0.02);
        assert_near(rig.on(0, 83).play(0.1).peak() / FULL, 1.0, 0.03);
        rig.wait(1.5).assert_level(83, 0.25);
    }
}

#[test]
fn all_notes_off_and_the_mode_messages_release_their_channel() {
    for number in 123..=127 {
        let mut rig = Rig::sine("env1_release=0.5");
        rig.on(0, 60).on(1, 67).wait(0.02).cc(0, number, 0);
        assert!(rig.play(0.1).level(60) > 0.3, "controller {number} cut the release");
        assert_eq!(rig.wait(0.4).keys(), [67]);
    }
}

#[test]
fn all_notes_off_leaves_the_pedal_in_charge() {
    let mut rig = Rig::sine("");
    assert_eq!(rig.on(0, 60).cc(0, 64, 127).cc(0, 123, 0).keys(), [60]);
    assert_eq!(rig.cc(0, 121, 0).keys(), SILENCE);
}

#[test]
fn all_sound_off_and_panic_overrule_pedal_and_release() {
    for (event, pedal_stays) in [(Event::Midi([0xB0, 120, 0]), true), (Event::Panic, false)] {
        let mut rig = Rig::sine("env1_release=10");
        rig.on(0, 60).on(0, 62).wait(0.02).off(0, 62).cc(0, 64, 127).wait(0.02);
        assert_eq!(rig.send(event).wait(0.02).play(0.1).peak(), 0.0);
        rig.set("env1_release=0.01").on(0, 64).wait(0.02).off(0, 64);
        assert_eq!(rig.keys() == [64], pedal_stays);
    }
}

#[test]
fn mono_and_poly_messages_switch_their_channel() {
    let mut rig = Rig::sine("");
    rig.cc(0, 126, 1).chord(&[60, 64]).on(1, 67).on(1, 71);
    assert_eq!(rig.keys(), [64, 67, 71]);
    assert_eq!(rig.cc(0, 127, 0).chord(&[60, 62]).keys(), [60, 62, 67, 71]);
    assert_eq!(rig.set("play_mode=mono").keys(), [62]);
}

#[test]
fn held_keys_survive_changes_of_mode() {
    let mut rig = Rig::sine("");
    assert_eq!(rig.chord(&[60, 64, 67]).wait(0.02).set("play_mode=legato").keys(), [67]);
    assert_eq!(rig.set("play_mode=poly").keys(), [60, 64, 67]);
    assert_eq!(rig.set("arp_on=on").wait(0.3).set("arp_on=off").keys(), [60, 64, 67]);
    assert_eq!(rig.set("mpe=on").keys(), [60, 64, 67]);
    assert_eq!(rig.set("voices=2").keys(), [64, 67]);
    assert_eq!(rig.off(0, 64).off(0, 67).keys(), SILENCE);
}

#[test]
fn when_held_keys_outnumber_the_voices_the_newest_sound() {
    let mut rig = Rig::sine("play_mode=mono voices=2");
    assert_eq!(rig.chord(&[60, 62, 64, 65]).wait(0.02).set("play_mode=poly").keys(), [64, 65]);
}

#[test]
fn stolen_voices_fade_in_a_few_milliseconds_without_a_click() {
    let mut rig = Rig::sine("voices=2 env1_release=10 env1_attack=0.01");
    let mut sound = rig.play(0.01);
    for key in [60, 62, 64, 65, 67, 69, 71, 72] {
        sound.append(rig.on(0, key).play(0.01));
        assert!(rig.engine.voice_count() <= 2);
        sound.append(rig.play(0.037));
        sound.append(rig.off(0, key).play(0.01));
    }
    assert!(sound.roughness() < 3.0 * sine_roughness(72), "{}", sound.roughness());
    assert_eq!(rig.keys(), [71, 72]);
}

#[test]
fn stealing_takes_released_then_pedalled_then_old_notes_and_spares_the_bass() {
    let mut rig = Rig::sine("voices=4 env1_release=20");
    rig.chord(&[55, 64, 67, 71]).wait(0.02).off(0, 71).cc(0, 64, 127).off(0, 67).wait(0.02);
    assert_eq!(rig.on(0, 72).keys(), [55, 64, 67, 72]);
    assert_eq!(rig.on(0, 74).keys(), [55, 64, 72, 74]);
    assert_eq!(rig.on(0, 76).keys(), [55, 72, 74, 76]);
}

#[test]
fn stealing_takes_the_quietest_release() {
    let mut rig = Rig::sine("voices=2 env1_release=10");
    rig.chord(&[60, 64]).wait(0.02).off(0, 64).wait(1.0).off(0, 60);
    assert_eq!(rig.on(0, 67).keys(), [60, 67]);
}

#[test]
fn all_sixty_four_voices_play() {
    let mut rig = Rig::sine("voices=64");
    rig.chord(&(20..100).collect::<Vec<u8>>()).wait(0.05);
    assert_eq!(rig.engine.voice_count(), 64);
}

#[test]
fn a_note_starts_on_its_own_sample() {
    let mut rig = Rig::sine("osc1_wave=saw env1_attack=0");
    let mut block = rig.render(1500);
    block.append(rig.on(0, 60).render(548));
    assert_eq!(peak(&block.left[..1500]), 0.0);
    assert!(peak(&block.left[1500..1502]) > 0.0);
    assert!(peak(&block.left[1500..1600]) > 0.05);
}

#[test]
fn wildcards_end_every_matching_voice() {
    let any = Notes::default();
    let cases: [(Notes, &[u8]); 5] = [
        (Notes { channel: Some(0), ..any }, &[67, 72]),
        (Notes { key: Some(67), ..any }, &[60, 72]),
        (Notes { channel: Some(1), key: Some(72), id: None }, &[60, 67]),
        (with_id(1), &[67, 72]),
        (any, &[]),
    ];
    for (notes, left) in cases {
        for event in [Event::NoteOff(notes), Event::Choke(notes)] {
            let mut rig = Rig::sine("");
            rig.host_on(0, 60, 1).host_on(0, 67, 2).host_on(1, 67, 3).host_on(1, 72, 4).wait(0.02);
            assert_eq!(rig.send(event).keys(), left, "{event:?}");
        }
    }
}

#[test]
fn the_host_hears_of_each_note_when_its_sound_ends() {
    let mut rig = Rig::sine("voices=2 env1_release=0.2");
    rig.host_on(0, 60, 1).host_on(0, 60, 2).wait(0.05).assert_level(60, 2.0);
    assert_eq!(rig.host_on(0, 200, 3).ended_ids(), [3]);
    assert_eq!(rig.host_on(0, 64, 4).wait(0.05).ended_ids(), [1]);
    assert!(rig.send(Event::NoteOff(with_id(2))).wait(0.1).ended_ids().is_empty());
    assert_eq!(rig.wait(0.15).ended_ids(), [2]);
    assert_eq!(rig.send(Event::Choke(with_id(4))).wait(0.02).ended_ids(), [4]);
}
