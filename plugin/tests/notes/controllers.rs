//! Channel controllers, note expressions and per-note modulation.

use segue::engine::{Event, NoteExpression, Notes};
use segue::patch::Osc;

use crate::rig::{Rig, assert_near, peak, with_id};

/// A sine whose level shows a source: half at rest, and full at the source's top.
pub fn level_shows(source: &str) -> Rig {
    let route = "osc1_level=50 mod1_destination=osc1_level mod1_amount=50";
    Rig::sine(&format!("{route} mod1_source={source}"))
}

#[test]
fn bend_reaches_its_range_on_its_own_channel() {
    let mut rig = Rig::sine("bend_range=7");
    rig.on(0, 69).bend(1, 8191).assert_pitch(69.0);
    rig.bend(0, 8191).assert_pitch(76.0);
    rig.bend(0, -8192).assert_pitch(62.0);
    rig.off(0, 69).bend(0, -4096).on(0, 72).assert_pitch(68.5);
}

#[test]
fn the_later_of_rpn_and_parameter_sets_the_bend_range() {
    let mut rig = Rig::sine("");
    rig.on(0, 60).bend(0, 8191).rpn(0, 0, 36).assert_pitch(96.0);
    rig.rpn(0, 0, 0).cc(0, 38, 64).assert_pitch(60.64);
    rig.cc(0, 96, 0).assert_pitch(60.65);
    rig.set("bend_range=5").assert_pitch(65.0);
}

#[test]
fn data_entry_for_no_parameter_changes_nothing() {
    let mut rig = Rig::sine("");
    rig.on(0, 60).bend(0, 8191).cc(0, 6, 12).assert_pitch(62.0);
    rig.rpn(0, 0, 3).cc(0, 99, 0).cc(0, 98, 0).cc(0, 6, 12).assert_pitch(63.0);
    rig.cc(0, 101, 127).cc(0, 100, 127).cc(0, 6, 12).assert_pitch(63.0);
}

#[test]
fn volume_and_expression_follow_general_midi() {
    let gain = |value: f64| 10_f64.powf(40.0 * (value / 127.0).log10() / 20.0);
    let mut rig = Rig::sine("");
    rig.on(0, 69).cc(1, 7, 0).assert_level(69, 1.0);
    rig.cc(0, 7, 100).assert_level(69, gain(100.0));
    rig.cc(0, 11, 64).assert_level(69, gain(100.0) * gain(64.0));
    rig.cc(0, 43, 127).assert_level(69, gain(100.0) * gain(65.0));
}

#[test]
fn pan_goes_from_hard_left_through_the_centre_to_hard_right() {
    let mut rig = Rig::sine("");
    let left = rig.on(0, 69).cc(0, 10, 0).settled();
    let centre = rig.cc(0, 10, 64).settled();
    let right = rig.cc(0, 10, 127).settled();
    assert!(peak(&left.left) > 0.19 && peak(&left.right) < 1e-4);
    assert_near(peak(&centre.left), peak(&centre.right), 1e-4);
    assert!(peak(&right.right) > 0.19 && peak(&right.left) < 1e-4);
}

#[test]
fn a_jump_of_volume_or_pan_makes_no_click() {
    for number in [7, 10, 11] {
        let mut rig = Rig::sine("");
        let mut sound = rig.on(0, 69).wait(0.05).play(0.0106);
        let steady = sound.roughness();
        sound.append(rig.cc(0, number, 0).play(0.1));
        assert!(sound.roughness() < 2.0 * steady, "controller {number}");
    }
}

#[test]
fn wheel_pressure_and_slide_reach_the_matrix() {
    for (source, message) in
        [("wheel", [0xB0, 1, 127]), ("pressure", [0xD0, 127, 0]), ("slide", [0xB0, 74, 127])]
    {
        let mut rig = level_shows(source);
        rig.on(0, 60).on(1, 72).assert_level(60, 0.5);
        rig.send(Event::Midi(message)).assert_level(60, 1.0);
        rig.assert_level(72, 0.5);
        rig.on(0, 67).assert_level(67, 1.0);
    }
}

#[test]
fn key_pressure_moves_one_note_and_ends_with_it() {
    let mut rig = level_shows("pressure");
    rig.chord(&[60, 72]).send(Event::Midi([0xA0, 72, 127])).assert_level(72, 1.0);
    rig.assert_level(60, 0.5);
    rig.off(0, 72).on(0, 72).assert_level(72, 0.5);
}

#[test]
fn resetting_the_controllers_spares_volume_and_tuning() {
    let mut rig = level_shows("wheel");
    rig.on(0, 60).cc(0, 1, 127).cc(0, 11, 10).bend(0, 3000).cc(0, 7, 90).rpn(0, 2, 66);
    rig.cc(0, 121, 0).cc(0, 6, 70).assert_pitch(62.0);
    rig.assert_level(62, 0.5 * (90.0_f64 / 127.0).powi(2));
}

#[test]
fn note_expressions_move_their_own_note() {
    let cases = [
        ("none", NoteExpression::Volume(3.0), 1.5),
        ("none", NoteExpression::Expression(0.5), 0.125),
        ("none", NoteExpression::Pan(1.0), 0.0),
        ("none", NoteExpression::Volume(f32::NAN), 0.5),
        ("wheel", NoteExpression::Vibrato(1.0), 1.0),
        ("slide", NoteExpression::Brightness(0.5), 0.75),
        ("pressure", NoteExpression::Pressure(7.0), 1.0),
    ];
    for (source, expression, level) in cases {
        let mut rig = level_shows(source);
        rig.host_on(0, 60, 1).host_on(0, 72, 2).wait(0.02);
        rig.send(Event::Expression(with_id(2), expression)).assert_level(72, level);
        rig.assert_level(60, 0.5);
    }
}

#[test]
fn a_note_tuned_as_it_starts_is_in_tune_at_once() {
    let mut rig = Rig::sine("");
    rig.host_on(0, 72, 1).send(Event::Expression(with_id(1), NoteExpression::Tuning(7.25)));
    assert_near(rig.wait(0.003).play(0.01).pitch(), 79.25, 0.01);
}

fn transpose(notes: Notes, semitones: f32) -> Event<'static> {
    Event::Modulation { notes, param: Osc::Pitch.of(0), travel: semitones / 96.0 }
}

#[test]
fn modulation_moves_the_matching_notes_and_no_later_ones() {
    let mut rig = Rig::sine("");
    rig.host_on(0, 60, 1).host_on(1, 64, 2).host_on(1, 67, 3);
    assert_eq!(rig.send(transpose(with_id(1), 2.0)).keys(), [62, 64, 67]);
    let channel = Notes { channel: Some(1), ..Notes::default() };
    assert_eq!(rig.send(transpose(channel, 12.0)).keys(), [62, 76, 79]);
    rig.send(Event::NoteOff(Notes::default())).wait(0.1);
    assert_eq!(rig.host_on(1, 60, 1).keys(), [60]);
}

#[test]
fn modulation_stays_with_its_note_in_a_mono_line() {
    let mut rig = Rig::sine("play_mode=legato");
    assert_eq!(rig.host_on(0, 60, 1).send(transpose(with_id(1), 2.0)).keys(), [62]);
    assert_eq!(rig.host_on(0, 67, 2).keys(), [67]);
    assert_eq!(rig.send(Event::NoteOff(with_id(2))).keys(), [62]);
}
