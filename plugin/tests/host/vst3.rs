//! What is special to VST3. Every block here also fails on an allocation.

use segue::patch::{Env, Filter, Main, Mod, Osc, Param, Patch, Source};
use serde_json::json;

use crate::harness::{Cue, unframed};
use crate::support::*;
use crate::vst3_host::{Vst3Host, expression, note_off, note_on};

const VOLUME: u32 = 0;
const PAN: u32 = 1;
const TUNING: u32 = 2;
const BRIGHTNESS: u32 = 5;
const SUSTAIN: i16 = 64;
const BEND: i16 = 129;

fn state_of(preset: &str) -> Vec<u8> {
    json!({ "params": {}, "fields": { "patch": preset } }).to_string().into_bytes()
}

fn vst3_with(patch: &Patch) -> Vst3Host {
    let host = Vst3Host::new();
    assert!(host.load(&state_of(&patch.to_json())));
    host
}

/// The left channel, once the sound has settled.
fn settled(host: &Vst3Host) -> Vec<f32> {
    host.process(RATE / 4, &[], &[]);
    let [left, _] = host.process(RATE / 10, &[], &[]);
    left
}

#[test]
fn notes_controllers_and_a_jump_give_the_samples_that_clap_gives() {
    let mut clap = host();
    let morph = clap.param("Filter LP/BP/HP");
    let score = [
        (100, Cue::Midi([0x90, 60, 127])),
        (700, Cue::Midi([0x90, 67, 127])),
        (900, Cue::Midi([0xB0, 64, 127])),
        (1000, Cue::Midi([0x80, 60, 0])),
        (1777, Cue::Value(morph, 0.75)),
        (2500, Cue::Midi([0xE0, 127, 127])),
        (3000, Cue::Midi([0xB0, 64, 0])),
    ];
    let host = Vst3Host::new();
    let lanes = [
        (host.controller_param(0, BEND), &[(2500, 1.0)][..]),
        (host.param("Filter LP/BP/HP").id, &[(1776, 0.0), (1777, 0.75)]),
        (host.controller_param(0, SUSTAIN), &[(900, 1.0), (3000, 0.0)]),
    ];
    // A host need not list its events in order.
    let events = [note_off(1000, 60, 1), note_on(700, 67, 2, 0.0), note_on(100, 60, 1, 0.0)];
    assert_same(&host.process(4000, &lanes, &events), &clap.play(&score, 4000, || 512));
}

#[test]
fn automation_is_a_line_from_point_to_point() {
    let host = vst3_with(&sine());
    let fade = [(RATE as i32 - 1, 0.0)];
    let level = host.param("Osc 1 Level").id;
    let [left, _] = host.process(RATE, &[(level, &fade)], &[note_on(0, 81, 1, 0.0)]);
    for quarter in 1..4 {
        let found = amplitude(&left[quarter * RATE / 4..][..1000], 880.0) / FULL;
        assert!((found - (1.0 - quarter as f64 / 4.0)).abs() < 0.02, "{found} at {quarter}/4");
    }
    assert_eq!(host.value(level), 0.0);
}

#[test]
fn an_expression_moves_its_own_note_alone() {
    let mut patch = sine();
    patch.values.set(Mod::Source.of(0), Source::Slide.as_value());
    patch.values.set(Mod::Destination.of(0), Osc::Level.of(0).as_destination());
    patch.values.set(Mod::Amount.of(0), -100.0);
    let cases = [
        (VOLUME, 0.125, [(220.0, 0.5), (440.0, 0.0)]),
        (PAN, 1.0, [(220.0, 0.0), (440.0, 0.0)]),
        (TUNING, 0.55, [(220.0, 0.0), (440.0, 1.0)]),
        (BRIGHTNESS, 0.75, [(220.0, 0.25), (440.0, 0.0)]),
    ];
    for (kind, value, levels) in cases {
        let host = vst3_with(&patch);
        host.process(64, &[], &[note_on(0, 57, 1, 0.0), note_on(0, 81, 2, 0.0)]);
        // However many notes have been played since.
        for id in 10..50 {
            host.process(1000, &[], &[note_on(0, 30, id, 0.0), note_off(1, 30, id)]);
        }
        host.process(64, &[], &[expression(0, 1, kind, value)]);
        assert_levels(&settled(&host), &[levels[0], levels[1], (880.0, 1.0)]);
    }
}

#[test]
fn a_note_starts_with_its_own_tuning() {
    let host = vst3_with(&sine());
    host.process(64, &[], &[note_on(0, 57, -1, 1200.0), note_on(0, 81, -1, 0.0)]);
    assert_levels(&settled(&host), &[(220.0, 0.0), (440.0, 1.0), (880.0, 1.0)]);
}

#[test]
fn the_resting_values_of_expressions_and_controllers_change_nothing() {
    let host = vst3_with(&sine());
    let mut events = vec![note_on(0, 69, 1, 0.0)];
    events.extend(host.expressions().into_iter().map(|(kind, rest)| expression(0, 1, kind, rest)));
    assert_eq!(events.len(), 7);
    let rests = ["CC 1", "CC 7", "CC 10", "CC 11", "Pitch Bend"].map(|name| {
        let info = host.param(&format!("MIDI Ch. 1 {name}"));
        assert_eq!(host.value(info.id), info.defaultNormalizedValue);
        (info.id, [(0, info.defaultNormalizedValue)])
    });
    host.process(64, &rests.each_ref().map(|(id, points)| (*id, &points[..])), &events);
    assert_levels(&settled(&host), &[(440.0, 1.0)]);
}

#[test]
fn a_pedal_lifted_in_a_block_of_no_frames_is_not_lost() {
    let host = vst3_with(&sine());
    let pedal = host.controller_param(0, SUSTAIN);
    host.process(64, &[(pedal, &[(0, 1.0)])], &[note_on(0, 69, 1, 0.0), note_off(9, 69, 1)]);
    assert_levels(&settled(&host), &[(440.0, 1.0)]);
    host.process(0, &[(pedal, &[(0, 0.0)])], &[]);
    assert_eq!(peak(&settled(&host)), 0.0);
}

#[test]
fn each_option_has_an_equal_share_of_the_range() {
    let host = Vst3Host::new();
    let wave = host.param("Osc 1 Wave").id;
    for (value, option, name) in [(0.16, 0.0, "saw"), (0.17, 1.0, "pulse"), (0.84, 5.0, "drawn")] {
        host.process(1, &[(wave, &[(0, value)])], &[]);
        assert_eq!((5.0 * host.value(wave)).round(), option);
        assert_eq!(host.text(wave, value).to_lowercase(), name);
    }
}

#[test]
fn a_state_is_the_same_as_in_clap_and_a_later_one_is_refused() {
    let state = unframed(&host_with(&random_patch(&mut fastrand::Rng::with_seed(3))).save());
    let host = Vst3Host::new();
    assert!(host.load(state.to_string().as_bytes()));
    let saved = host.save();
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&saved).unwrap(), state);
    for refused in [&state_of(r#"{"format": 2}"#), &saved[..saved.len() / 2], &[]] {
        assert!(!host.load(refused) && host.save() == saved);
    }
    assert!(host.load(&saved));
}

#[test]
fn the_tail_is_known_before_the_first_block_and_follows_the_release() {
    assert!((RATE / 10..RATE).contains(&(Vst3Host::new().tail_frames() as usize)));
    let host = vst3_with(&patch_with(&[(Env::Release.of(0), 3.0)]));
    host.process(2048, &[], &[]);
    assert!((3 * RATE..4 * RATE).contains(&(host.tail_frames() as usize)));
}

#[test]
fn a_crowded_block_loses_nothing() {
    let host = vst3_with(&patch_with(&[(Main::Voices.param(), 2.0)]));
    let name = |param: Param| &param.spec().name;
    let sweep = Vec::from_iter((0..6000).map(|frame| (frame, f64::from(frame % 100) / 100.0)));
    let lanes =
        [Filter::Morph, Filter::Q].map(|knob| (host.param(name(knob.param())).id, &sweep[..]));
    let notes = (0..3000).flat_map(|n| [note_on(2 * n, 60, n, 0.0), note_off(2 * n + 1, 60, n)]);
    let [left, _] = host.process(6000, &lanes, &Vec::from_iter(notes));
    assert!(left.iter().all(|sample| sample.is_finite()));
    assert_eq!(host.value(lanes[1].0), f64::from(0.99f32));
    assert_eq!(peak(&settled(&host)), 0.0);
}
