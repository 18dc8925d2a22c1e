//! The patch's tuning, and MIDI's ways of changing it.

use segue::engine::{Asset, Event};

use crate::rig::{Rig, SILENCE};

const REAL_TIME: u8 = 0x7F;
const NON_REAL_TIME: u8 = 0x7E;
const NAME: [u8; 16] = *b"sixteen letters.";

impl Rig {
    fn universal(&mut self, urgency: u8, body: &[&[u8]]) -> &mut Self {
        self.send(Event::SysEx(&[&[0xF0, urgency, 0x7F], &body.concat()[..], &[0xF7]].concat()))
    }

    /// Steps of a quarter-tone around key 60, with key 61 unmapped.
    fn quarter_tones(&mut self) -> &mut Self {
        let pitches = std::array::from_fn(|key| (key != 61).then_some(30.0 + key as f64 / 2.0));
        let _ = self.engine.replace(Asset::Tuning(Box::new(pitches)));
        self
    }
}

#[test]
fn a_new_tuning_moves_held_notes_and_ends_the_unmapped() {
    let mut rig = Rig::sine("");
    rig.chord(&[61, 71]).wait(0.02).quarter_tones().assert_pitch(65.5);
    rig.off(0, 71).on(0, 73).assert_pitch(66.5);
}

#[test]
fn an_unmapped_key_is_silent_and_disturbs_nothing() {
    for settings in ["voices=1", "play_mode=mono"] {
        let mut rig = Rig::sine(settings);
        assert_eq!(rig.quarter_tones().on(0, 61).settled().peak(), 0.0);
        assert_eq!(rig.on(0, 64).wait(0.02).host_on(0, 61, 9).keys(), [62]);
        assert_eq!(rig.ended_ids(), [9]);
    }
}

#[test]
fn channel_and_master_tunings_add_up() {
    let mut rig = Rig::sine("");
    rig.on(0, 60).rpn(0, 1, 0x60).assert_pitch(60.5);
    rig.cc(0, 38, 0x40).assert_pitch(60.5 + 1.0 / 128.0);
    rig.rpn(0, 1, 0x20).rpn(0, 2, 0x47).assert_pitch(66.5);
    rig.universal(REAL_TIME, &[&[4, 3, 0, 0x50]]).assert_pitch(66.75);
    rig.universal(REAL_TIME, &[&[4, 4, 0, 0x3E]]).assert_pitch(64.75);
    rig.off(0, 60).on(1, 60).assert_pitch(58.25);
}

#[test]
fn master_volume_scales_every_channel() {
    let mut rig = Rig::sine("");
    rig.on(9, 69).universal(REAL_TIME, &[&[4, 1, 0, 64]]).assert_level(69, 0.254);
}

#[test]
fn only_real_time_changes_move_a_sounding_note() {
    let mut rig = Rig::sine("");
    let changes = [2, 59, 127, 127, 127, 60, 62, 0x20, 0];
    rig.on(0, 60).wait(0.02).universal(REAL_TIME, &[&[8, 2, 0], &changes]).assert_pitch(62.25);
    rig.universal(NON_REAL_TIME, &[&[8, 7, 0, 0, 1, 60, 70, 0x40, 0]]).assert_pitch(62.25);
    rig.on(0, 60).assert_pitch(70.5);
    rig.off(0, 60).on(0, 59).assert_pitch(59.0);
}

#[test]
fn a_bulk_dump_tunes_every_key() {
    let reversed: Vec<u8> = (0..128).flat_map(|key| [127 - key, 0x10, 0]).collect();
    for header in [&[8, 1, 0][..], &[8, 4, 0, 0]] {
        let mut rig = Rig::sine("");
        rig.universal(NON_REAL_TIME, &[header, &NAME, &reversed, &[0]]);
        rig.on(0, 60).assert_pitch(67.125);
        rig.off(0, 60).on(0, 0).bend(0, -8192).set("transpose=-48").assert_pitch(77.125);
    }
}

#[test]
fn octave_tunings_reach_the_channels_that_they_name() {
    let cents: Vec<u8> = (0..12).map(|class| 64 + 5 * class).collect();
    let pairs: Vec<u8> = (0..12).flat_map(|class| [64 - 4 * class, 0]).collect();
    for (form, offsets, pitch) in [(8, &cents, 64.2), (9, &pairs, 63.75)] {
        let mut rig = Rig::sine("");
        rig.universal(REAL_TIME, &[&[8, form, 0b10, 0b1, 0b100], offsets]);
        for channel in 0..16 {
            let named = [2, 7, 15].contains(&channel);
            rig.on(channel, 64).assert_pitch(if named { pitch } else { 64.0 });
            rig.off(channel, 64);
        }
        rig.universal(NON_REAL_TIME, &[&[8, form - 3, 0, 0], &NAME, offsets, &[0]]);
        rig.on(0, 76).assert_pitch(pitch + 12.0);
    }
}

#[test]
fn the_latest_tuning_of_a_key_replaces_the_others() {
    let ten_cents_up: &[&[u8]] = &[&[8, 8, 3, 127, 127], &[74; 12]];
    let mut rig = Rig::sine("");
    rig.quarter_tones().on(0, 64).universal(REAL_TIME, ten_cents_up).assert_pitch(64.1);
    rig.universal(REAL_TIME, &[&[8, 2, 0, 1, 64, 70, 0, 0]]).assert_pitch(70.0);
    rig.universal(REAL_TIME, ten_cents_up).assert_pitch(64.1);
    // As a change of preset does: the patch's tuning is the same, so MIDI's stays.
    rig.quarter_tones().assert_pitch(64.1);
}

#[test]
fn an_octave_tuning_for_a_manager_holds_for_its_zone() {
    let mut rig = Rig::sine("mpe=on");
    rig.universal(REAL_TIME, &[&[8, 8, 0, 0, 1], &[74; 12]]).on(5, 64).assert_pitch(64.1);
}

#[test]
fn a_message_cut_short_changes_nothing() {
    let mut rig = Rig::sine("");
    rig.on(0, 60).universal(REAL_TIME, &[&[8, 2, 0, 2, 60, 70, 0, 0, 61]]);
    rig.universal(REAL_TIME, &[&[8, 8, 3, 127, 127], &[0; 11]]).assert_pitch(60.0);
}

#[test]
fn general_midi_on_returns_to_the_patch() {
    let mut rig = Rig::sine("");
    rig.quarter_tones().universal(REAL_TIME, &[&[8, 2, 0, 1, 64, 70, 0, 0]]);
    rig.universal(REAL_TIME, &[&[4, 4, 0, 70]]).rpn(0, 2, 60).cc(0, 7, 10).on(1, 64);
    assert_eq!(rig.universal(NON_REAL_TIME, &[&[9, 1]]).keys(), SILENCE);
    rig.on(0, 64).assert_level(62, 1.0);
}
