//! The editor's handle and the player, without a host or a window.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, channel};

use segue::engine::Event;
use segue::host::{Core, Instrument, Player, Request, View};
use segue::patch::{Filter, Main, Osc, Param, Patch, WaveSlot};

use crate::support::*;

const CUTOFF: Param = Filter::Cutoff.param();

fn open(core: &Core) -> (Instrument, Receiver<Request>) {
    let (sender, requests) = channel();
    (core.instrument(move |request| sender.send(request).unwrap_or(())), requests)
}

fn listen(player: &mut Player, frames: usize) -> Sound {
    let [mut left, mut right] = [vec![0.0; frames], vec![0.0; frames]];
    player.catch_up();
    player.render(&mut left, &mut right);
    [left, right]
}

fn note_of(player: &mut Player) -> Sound {
    player.reset();
    player.handle(Event::Midi([0x90, 60, 100]));
    listen(player, 2000)
}

#[test]
fn the_dragged_value_wins_until_the_gesture_ends() {
    let core = Core::default();
    let (instrument, requests) = open(&core);
    instrument.begin(CUTOFF);
    instrument.set(CUTOFF, 1234.567);
    core.automate(CUTOFF, 50.0);
    assert_eq!(instrument.value(CUTOFF), 1234.567);
    instrument.set(CUTOFF, 1e9);
    drop(instrument);
    let sets = [1234.567, 22_000.0].map(|value| Request::Set(CUTOFF, value));
    let expected = [&[Request::Begin(CUTOFF)], &sets[..], &[Request::End(CUTOFF)]].concat();
    assert_eq!(Vec::from_iter(requests), expected);
    assert_eq!(open(&core).0.value(CUTOFF), 22_000.0);
}

#[test]
fn edits_made_while_nothing_plays_all_arrive_without_an_allocation() {
    let mut random = fastrand::Rng::with_seed(1);
    let core = Core::default();
    let ((instrument, _), mut player) = (open(&core), core.player(RATE as f32));
    for _ in 0..20 {
        instrument.load(&random_patch(&mut random));
        for _ in 0..100 {
            instrument.set_wave(WaveSlot::OscA(0), random_drawing(&mut random));
        }
        instrument.note_on(60, 1.0);
        let counted = allocation_counter::measure(|| {
            player.catch_up();
            player.render(&mut [0.0; 500], &mut [0.0; 500]);
        });
        assert_eq!((counted.count_total, counted.count_current), (0, 0));
    }
    assert_same(&note_of(&mut player), &note_of(&mut core.player(RATE as f32)));
}

#[test]
fn the_audio_thread_never_hears_half_a_patch() {
    // Each is silent. A mix of the two is a loud saw from the first or the last oscillator.
    let mut flat = Patch::default();
    let line = segue_dsp::oscillator::Segment::line(1.0, 0.0, 0.0);
    flat.waves[0] = segue_dsp::oscillator::Drawing::new(vec![line]).unwrap();
    flat.values.set(Osc::Wave.of(0), 5.0);
    let muted = patch_with(&[(Osc::Level.of(0), 0.0)]);

    let core = Core::default();
    let ((instrument, _), mut player) = (open(&core), core.player(RATE as f32));
    instrument.load(&muted);
    let is_done = AtomicBool::new(false);
    let loudest = std::thread::scope(|scope| {
        scope.spawn(|| {
            [&flat, &muted].iter().cycle().take(10_000).for_each(|patch| instrument.load(patch));
            is_done.store(true, Ordering::Relaxed);
        });
        let mut loudest = 0f32;
        while !is_done.load(Ordering::Relaxed) {
            player.reset();
            player.handle(Event::Midi([0x90, 60, 100]));
            let (mut left, mut right) = ([0.0; 64], [0.0; 64]);
            player.render(&mut left, &mut right);
            loudest = loudest.max(peak(&left));
        }
        loudest
    });
    assert_eq!(loudest, 0.0);
}

#[test]
fn a_learnt_controller_works_with_the_editor_closed_and_is_saved() {
    let core = Core::default();
    let ((instrument, _), mut player) = (open(&core), core.player(RATE as f32));
    instrument.learn(Some(Main::Pan.param()));
    player.handle(Event::Midi([0xB0, 64, 127]));
    assert_eq!(instrument.learning(), Some(Main::Pan.param()), "a pedal is no knob");
    player.handle(Event::Midi([0xB0, 21, 127]));
    assert_eq!((instrument.learning(), instrument.controller(Main::Pan.param())), (None, Some(21)));
    drop(instrument);

    let other = Core::default();
    other.restore(&core.save()).unwrap();
    let mut player = other.player(RATE as f32);
    for (position, pan) in [(0, -100.0), (64, 0.0), (127, 100.0)] {
        player.handle(Event::Midi([0xB5, 21, position]));
        assert_eq!(open(&other).0.value(Main::Pan.param()), pan);
    }
    let [left, right] = note_of(&mut player);
    assert!(peak(&left) < 1e-6 && peak(&right) > 0.1);
}

#[test]
fn the_name_and_the_edited_mark_outlive_the_editor_and_the_host_hears_of_each_unsaved_change() {
    let core = Core::default();
    let (instrument, requests) = open(&core);
    instrument.load(&Patch { name: "Glass".into(), ..Patch::default() });
    assert!(!instrument.is_edited());
    let draw =
        || instrument.set_wave(WaveSlot::Lfo(1), random_drawing(&mut fastrand::Rng::with_seed(1)));
    draw();
    assert_eq!(Vec::from_iter(requests.try_iter()), [Request::ProjectChanged]);
    let state = core.save();
    draw();
    assert_eq!(Vec::from_iter(requests.try_iter()), [Request::ProjectChanged]);

    let other = Core::default();
    other.restore(&state).unwrap();
    let (reopened, _) = open(&other);
    assert!(reopened.is_edited() && reopened.patch() == instrument.patch());
    assert_eq!(reopened.patch().name, "Glass");
}

#[test]
fn a_refused_state_shows_its_reason_and_an_impossible_window_is_limited() {
    let core = Core::default();
    let mut state = core.save();
    state.editor = r#"{"view": {"size": [-1, 1e30], "zoom": 0}}"#.into();
    core.restore(&state).unwrap();
    let (instrument, _) = open(&core);
    let View { size: [width, height], zoom } = instrument.view();
    assert!(width > 500.0 && height < 5000.0 && zoom == 0.75);

    state.patch = r#"{"format": 2}"#.into();
    assert!(core.restore(&state).is_err());
    assert!(instrument.take_refusal().unwrap().contains("format 2"));
}

#[test]
fn the_editor_sees_what_sounds_and_is_left_alone_in_silence() {
    let core = Core::default();
    let mut player = core.player(RATE as f32);
    player.handle(Event::Midi([0x90, 72, 127]));
    listen(&mut player, 1000);
    let (instrument, _) = open(&core);
    assert_eq!(instrument.take_peaks(), [0.0; 2], "it reported to a closed editor");

    let [left, right] = listen(&mut player, 1000);
    let mut samples = Vec::new();
    instrument.take_samples(&mut samples);
    assert_eq!((&samples, instrument.take_peaks()), (&left, [peak(&left), peak(&right)]));
    assert!(instrument.is_key_held(72) && !instrument.is_key_held(8));
    assert_eq!(instrument.voice_count(), 1);
    assert!((instrument.live_cutoff_hz().unwrap() - 6000.0).abs() < 1.0);

    instrument.note_off(72);
    listen(&mut player, RATE);
    assert!(instrument.voice_count() == 0 && !instrument.is_key_held(72));
    let still = instrument.revision();
    listen(&mut player, RATE);
    assert_eq!(instrument.revision(), still);
    core.automate(CUTOFF, 100.0);
    assert_ne!(instrument.revision(), still);
}

#[test]
fn keys_played_while_the_host_is_stopped_do_not_stick() {
    let core = Core::default();
    let ((instrument, _), mut player) = (open(&core), core.player(RATE as f32));
    instrument.note_on(60, 1.0);
    (0..5000).for_each(|_| instrument.mod_wheel(0.5));
    instrument.note_off(60);
    assert_eq!(peak(&listen(&mut player, RATE)[0][RATE / 2..]), 0.0);
}
