//! CLAP's notes, expressions and modulation, and what the plugin tells the host.

use std::sync::atomic::Ordering::Relaxed;

use clack_extensions::note_ports::{NoteDialects, NotePortInfoBuffer, PluginNotePorts};
use clack_extensions::voice_info::PluginVoiceInfo;
use clack_host::events::event_types::{NoteEndEvent, NoteExpressionType, ParamValueEvent};
use clack_host::events::{Event, EventFlags};
use clack_host::prelude::Pckn;
use segue::patch::Effect;

use crate::harness::{Cue, Host, framed, unframed};
use crate::support::*;

/// Starts 220 Hz with ID 1 and 880 Hz with ID 2, plays the cues, and waits for the sound to settle.
fn two_notes_after(host: &mut Host, cues: &[Cue]) -> Sound {
    let notes = [Cue::On(note(57, 1), 1.0), Cue::On(note(81, 2), 1.0)];
    let score = notes.iter().map(|&cue| (0, cue)).chain(cues.iter().map(|&cue| (1000, cue)));
    host.play(&Vec::from_iter(score), RATE / 4, || 512);
    host.play(&[], RATE / 10, || 512)
}

#[test]
fn a_note_off_or_a_choke_ends_every_note_that_it_matches() {
    let cases = [
        (Pckn::match_all(), [0.0, 0.0]),
        (Pckn::from_raw(0, 0, -1, -1), [0.0, 0.0]),
        (Pckn::from_raw(0, 5, -1, -1), [1.0, 1.0]),
        (Pckn::from_raw(-1, -1, 57, -1), [0.0, 1.0]),
        (Pckn::from_raw(-1, -1, -1, 2), [1.0, 0.0]),
    ];
    for (notes, [low, high]) in cases {
        for cue in [Cue::Off(notes), Cue::Choke(notes)] {
            let [left, _] = two_notes_after(&mut host_with(&sine()), &[cue]);
            assert_levels(&left, &[(220.0, low), (880.0, high)]);
        }
    }
}

#[test]
fn a_note_off_in_a_block_of_no_frames_is_not_lost() {
    let mut host = host_with(&sine());
    two_notes_after(&mut host, &[]);
    host.cue(0, Cue::Off(note(57, 1)));
    host.process(0);
    let [left, _] = host.play(&[], RATE / 2, || 512);
    assert_levels(&left[RATE / 4..], &[(220.0, 0.0), (880.0, 1.0)]);
}

#[test]
fn an_expression_moves_its_own_note_alone() {
    let after = |kind, value| {
        two_notes_after(&mut host_with(&sine()), &[Cue::Expression(note(57, 1), kind, value)])
    };
    let [left, _] = after(NoteExpressionType::Tuning, 12.0);
    assert_levels(&left, &[(220.0, 0.0), (440.0, 1.0), (880.0, 1.0)]);
    let [left, _] = after(NoteExpressionType::Volume, 0.5);
    assert_levels(&left, &[(220.0, 0.5), (880.0, 1.0)]);
    let [left, _] = after(NoteExpressionType::Pan, 1.0);
    assert_levels(&left, &[(220.0, 0.0), (880.0, 1.0)]);
    let [left, _] = after(NoteExpressionType::Volume, f64::NAN);
    assert_levels(&left, &[(220.0, 1.0), (880.0, 1.0)]);
}

#[test]
fn modulation_moves_one_note_or_all_and_is_not_saved() {
    let mut host = host_with(&sine());
    let (level, saved) = (host.param("Osc 1 Level"), host.save());
    let [left, _] = two_notes_after(&mut host, &[Cue::Modulation(level, note(81, 2), -0.75)]);
    assert_levels(&left, &[(220.0, 1.0), (880.0, 0.25)]);

    host.reset();
    let [left, _] = two_notes_after(&mut host, &[Cue::Modulation(level, Pckn::match_all(), -0.5)]);
    assert_levels(&left, &[(220.0, 0.5), (880.0, 0.5)]);
    assert!(host.save() == saved && host.value(level) == 1.0);
}

#[test]
fn a_notes_own_modulation_takes_the_place_of_the_one_for_all() {
    let level = host().param("Osc 1 Level");
    let own = Cue::Modulation(level, note(81, 2), -0.75);
    let shared = Cue::Modulation(level, Pckn::match_all(), -0.5);
    for cues in [[own, shared], [shared, own]] {
        let [left, _] = two_notes_after(&mut host_with(&sine()), &cues);
        assert_levels(&left, &[(220.0, 0.5), (880.0, 0.25)]);
    }
}

#[test]
fn automation_counts_while_modulation_holds_a_control_at_its_end() {
    let mut host = host_with(&sine());
    let level = host.param("Osc 1 Level");
    let modulate = |by| Cue::Modulation(level, Pckn::match_all(), by);
    let cues = [modulate(0.9), Cue::Value(level, 0.25), modulate(0.25)];
    assert_levels(&two_notes_after(&mut host, &cues)[0], &[(220.0, 0.5)]);
}

#[test]
fn the_host_hears_what_a_learnt_controller_moves_and_is_asked_not_to_record_it() {
    let mut host = host();
    let mut state = unframed(&host.save());
    state["fields"]["editor"] = r#"{"controllers": {"21": "filter_morph"}}"#.into();
    assert!(host.load(&framed(&state)));
    host.cue(7, Cue::Midi([0xB0, 21, 64]));
    host.process(32);
    let morph = host.param("Filter LP/BP/HP");
    let moved: &ParamValueEvent = host.sent.get(0).unwrap().as_event().unwrap();
    assert_eq!((moved.time(), moved.param_id(), moved.value()), (7, Some(morph), 0.5));
    assert!(moved.flags().contains(EventFlags::DONT_RECORD));
}

#[test]
fn the_host_is_told_how_many_voices_the_patch_has() {
    let mut host = host();
    let (voices, mode) = (host.extension::<PluginVoiceInfo>(), host.param("Play Mode"));
    let count = |host: &mut Host| {
        let count = voices.get(&host.instance.plugin_handle()).unwrap().voice_count;
        (count, host.calls().voice_changes.load(Relaxed))
    };
    assert_eq!(count(&mut host), (32, 0));
    host.play(&[(0, Cue::Value(mode, 1.0))], 1024, || 512);
    assert_eq!(count(&mut host), (1, 1));
}

#[test]
fn a_key_struck_again_without_ids_ends_once_at_the_very_end() {
    let (mut host, key) = (host(), note(60, -1));
    let mut ends_after = |cues: &[Cue]| {
        cues.iter().zip(0..).for_each(|(&cue, n)| host.cue(100 * n, cue));
        let ends = (0..5).map(|_| {
            host.process(4096);
            host.sent.len()
        });
        ends.sum::<u32>()
    };
    assert_eq!(ends_after(&[Cue::On(key, 1.0), Cue::Off(key), Cue::On(key, 1.0)]), 0);
    assert_eq!(ends_after(&[Cue::Off(key)]), 1);
}

#[test]
fn a_tuning_message_retunes_a_key() {
    // Key 57 to the pitch of key 69.
    let retune = Cue::SysEx(&[0xF0, 0x7F, 0x7F, 8, 2, 0, 1, 57, 69, 0, 0, 0xF7]);
    let mut host = host_with(&sine());
    host.cue(0, retune);
    let [left, _] = two_notes_after(&mut host, &[]);
    assert_levels(&left, &[(220.0, 0.0), (440.0, 1.0), (880.0, 1.0)]);
}

#[test]
fn the_host_hears_once_of_each_note_that_has_died_away() {
    let mut host = host_with(&sine());
    two_notes_after(&mut host, &[]);
    host.cue(0, Cue::Off(note(81, 2)));
    let mut ended = Vec::new();
    for block in 0..100 {
        host.process(480);
        let ends = host.sent.iter().filter_map(|event| event.as_event::<NoteEndEvent>());
        ended.extend(ends.map(|end| (block, end.pckn())));
    }
    // The release takes ten blocks.
    assert!(matches!(ended[..], [(9..=12, which)] if which == note(81, 2)), "{ended:?}");
}

#[test]
fn the_tail_covers_the_reverb_and_the_host_is_told_when_it_grows() {
    let mut host = host_with(&patch_with(&[(Effect::ReverbDecay.param(), 1.0)]));
    host.process(64);
    let (dry, told) = (host.tail_frames() as usize, host.calls().tail_changes.load(Relaxed));
    assert!((RATE / 10..RATE).contains(&dry), "{dry}");

    let mix = host.param("Reverb Mix");
    host.play(&[(0, Cue::Value(mix, 0.5)), (0, Cue::Midi([0x90, 60, 127]))], 5000, || 512);
    let wet = host.tail_frames() as usize;
    assert!(wet > RATE && host.calls().tail_changes.load(Relaxed) > told);
    let [left, _] = host.play(&[(0, Cue::Midi([0x80, 60, 0]))], wet + 5000, || 512);
    assert!(peak(&left[dry..]) > 1e-3 && peak(&left[wet..]) < 1e-4);
}

#[test]
fn the_note_port_takes_clap_notes_midi_and_mpe() {
    let mut host = host();
    let (ports, mut buffer) = (host.extension::<PluginNotePorts>(), NotePortInfoBuffer::new());
    let port = ports.get(&host.instance.plugin_handle(), 0, true, &mut buffer).unwrap();
    let expected = NoteDialects::CLAP | NoteDialects::MIDI | NoteDialects::MIDI_MPE;
    assert_eq!(port.supported_dialects, expected);
}
