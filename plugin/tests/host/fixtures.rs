//! Format 1 presets and host states, and what they must sound like.
//!
//! Projects like these exist. Never save the files in `fixtures` again: add new ones. Each `.state`
//! is what a VST3 host keeps of the preset beside it, and a CLAP host keeps the same after its length.

use std::path::Path;

use crate::harness::{Cue, Host, Song};
use crate::support::*;

/// Plays key 60 for a second, from the preset and from the state, which must agree.
fn play(name: &str, frames: usize) -> Sound {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/host/fixtures");
    let read = |kind| std::fs::read_to_string(folder.join(name).with_extension(kind)).unwrap();
    let (mut from_preset, mut from_state, state) = (host(), host(), read("state"));
    assert!(from_preset.load_preset(&read("json")));
    assert!(from_state.load(&[&(state.len() as u64).to_le_bytes(), state.as_bytes()].concat()));
    let play = |host: &mut Host| {
        host.song = Some(Song { beats_per_minute: 120.0, beats: 0.0 });
        let score = [(0, Cue::Midi([0x90, 60, 127])), (RATE - 100, Cue::Midi([0x80, 60, 0]))];
        host.play(&score, frames, || 512)
    };
    let sound = play(&mut from_state);
    assert_same(&sound, &play(&mut from_preset));
    sound
}

#[track_caller]
fn assert_decibels(levels: impl Iterator<Item = f64>, expected: &[f64], tolerance: f64) {
    let found = Vec::from_iter(levels.take(expected.len()).map(|level| 20.0 * level.log10()));
    let is_close = |(found, expected): (&f64, &f64)| (found - expected).abs() <= tolerance;
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_close),
        "{found:.2?}"
    );
}

#[test]
fn tone_has_the_harmonics_of_its_waves_through_its_filter() {
    // The Fourier series of the mix at 240 Hz, times the filter's transfer function.
    let expected = [
        -27.37, -26.84, -37.86, -36.08, -34.7, -45.26, -54.3, -56.4, -59.08, -50.82, -60.56,
        -58.99, -60.66, -61.11, -61.97, -61.8,
    ];
    for channel in play("tone", RATE / 2) {
        let harmonics = (1..).map(|n| amplitude(&channel[RATE / 4..], 240.0 * f64::from(n)));
        assert_decibels(harmonics, &expected, 0.1);
    }
}

#[test]
fn motion_rises_and_falls_as_it_did_when_it_was_saved() {
    // The RMS level of each eighth of a second, left and then right.
    let expected = [
        [-21.9, -28.5, -37.8, -38.8, -30.7, -32.3, -35.5, -44.7, -39.6, -42.0, -51.1, -46.1],
        [-29.5, -35.3, -40.2, -33.9, -23.4, -34.9, -40.2, -35.4, -45.3, -46.7, -41.7, -51.0],
    ];
    for (channel, expected) in play("motion", 3 * RATE / 2).iter().zip(expected) {
        let rms = |part: &[f32]| {
            (part.iter().map(|&x| f64::from(x * x)).sum::<f64>() / part.len() as f64).sqrt()
        };
        assert_decibels(channel.chunks(RATE / 8).map(rms), &expected, 1.5);
    }
}
