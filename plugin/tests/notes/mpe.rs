//! MIDI Polyphonic Expression. Channels count from 0 here, so the managers are 0 and 15.

use segue::engine::Event;

use crate::controllers::level_shows;
use crate::rig::{Rig, SILENCE};

/// An octave down, at the members' range of 48 semitones.
const OCTAVE_DOWN: i16 = -2048;

#[test]
fn a_member_bends_its_own_note_and_the_manager_bends_all() {
    let mut by_message = Rig::sine("");
    by_message.rpn(0, 6, 15);
    for mut rig in [Rig::sine("mpe=on"), by_message] {
        assert_eq!(rig.bend(1, OCTAVE_DOWN).on(1, 72).on(15, 67).keys(), [60, 67]);
        assert_eq!(rig.bend(0, 8191).keys(), [62, 69]);
        rig.off(15, 67).bend(1, 8191).assert_pitch(122.0);
    }
}

#[test]
fn pressure_and_slide_belong_to_each_note() {
    for (source, status, data) in [("pressure", 0xD0, [127, 0]), ("slide", 0xB0, [74, 127])] {
        let on_channel = |channel: u8| Event::Midi([status | channel, data[0], data[1]]);
        let mut rig = level_shows(source);
        rig.set("mpe=on").send(on_channel(1)).on(1, 60).on(2, 72).assert_level(60, 1.0);
        rig.assert_level(72, 0.5);
        rig.send(on_channel(0)).assert_level(72, 1.0);
    }
}

#[test]
fn a_released_note_ignores_its_channel_but_not_the_manager() {
    let mut rig = Rig::sine("mpe=on env1_release=20");
    rig.bend(1, OCTAVE_DOWN).on(1, 72).wait(0.02).off(1, 72);
    assert_eq!(rig.bend(1, 0).on(1, 67).keys(), [60, 67]);
    assert_eq!(rig.bend(0, -8192).keys(), [58, 65]);
}

#[test]
fn only_the_managers_pedal_holds_the_zone() {
    let mut rig = Rig::sine("mpe=on");
    rig.cc(0, 64, 127).on(3, 60).wait(0.02).off(3, 60).bend(3, OCTAVE_DOWN).on(3, 76);
    assert_eq!(rig.keys(), [60, 64]);
    assert_eq!(rig.cc(3, 64, 127).off(3, 76).cc(0, 64, 0).keys(), SILENCE);
    assert_eq!(rig.on(4, 60).on(5, 62).cc(0, 123, 0).keys(), SILENCE);
}

#[test]
fn switching_mpe_under_a_pedal_leaves_no_note_stuck() {
    for pedal in [64, 66] {
        let mut rig = Rig::sine("mpe=on");
        assert_eq!(rig.on(3, 60).cc(0, pedal, 127).off(3, 60).keys(), [60]);
        assert_eq!(rig.set("mpe=off").cc(0, pedal, 0).keys(), SILENCE);

        rig.on(3, 60).cc(3, pedal, 127).set("mpe=on").cc(3, pedal, 0).set("mpe=off");
        assert_eq!(rig.off(3, 60).keys(), SILENCE);
    }
}

#[test]
fn legato_across_members_leaves_no_voice() {
    let mut rig = Rig::sine("mpe=on play_mode=legato");
    assert_eq!(rig.on(1, 60).wait(0.02).on(2, 62).bend(1, OCTAVE_DOWN).keys(), [62]);
    assert_eq!(rig.off(1, 60).wait(0.02).off(2, 62).settled().peak(), 0.0);
    assert_eq!(rig.engine.voice_count(), 0);
}

#[test]
fn a_bend_range_sent_to_one_member_holds_for_all_until_the_next_configuration() {
    let mut rig = Rig::sine("bend_range=12");
    rig.rpn(0, 6, 7).rpn(1, 0, 24).on(5, 72).bend(5, OCTAVE_DOWN).assert_pitch(66.0);
    rig.bend(0, 8191).assert_pitch(68.0);
    rig.rpn(0, 0, 5).assert_pitch(71.0);
    rig.rpn(0, 6, 7).assert_pitch(62.0);
}

#[test]
fn two_zones_and_the_channels_between_them_keep_apart() {
    let mut rig = Rig::sine("");
    rig.rpn(0, 6, 3).rpn(15, 6, 3).on(3, 60).on(7, 67).on(12, 72);
    assert_eq!(rig.bend(15, 8191).keys(), [60, 67, 74]);
    assert_eq!(rig.bend(0, -8192).keys(), [58, 67, 74]);
    assert_eq!(rig.bend(7, 8191).keys(), [58, 69, 74]);
}

#[test]
fn a_new_zone_takes_its_channels_and_stops_their_notes() {
    let mut rig = Rig::sine("mpe=on");
    assert_eq!(rig.on(1, 60).bend(12, OCTAVE_DOWN).on(12, 76).rpn(15, 6, 4).keys(), [60]);
    assert_eq!(rig.on(12, 76).bend(0, 8191).keys(), [62, 76]);
    assert_eq!(rig.rpn(15, 6, 14).keys(), [76]);
}

#[test]
fn a_zone_of_no_members_is_off_and_other_channels_cannot_make_one() {
    let mut rig = Rig::sine("mpe=on");
    rig.rpn(0, 6, 0).rpn(4, 6, 8).on(5, 60).bend(5, 8191).assert_pitch(62.0);
}
