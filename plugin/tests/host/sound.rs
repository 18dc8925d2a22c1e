//! A host gets the samples that the command line gives, however it cuts time into blocks.

use std::process::Command;

use segue::engine::{Engine, Event, Transport};
use segue::files::Preset;
use segue::patch::{Arp, Filter, Patch};

use crate::harness::{Cue, Song};
use crate::support::*;

/// In ticks of 50 frames.
const SONG: [(u8, [u8; 3]); 11] = [
    (0, [0x90, 48, 100]),
    (13, [0x90, 64, 80]),
    (13, [0x91, 79, 127]),
    (90, [0xE0, 11, 90]),
    (20, [0xB0, 1, 99]),
    (20, [0xD0, 70, 0]),
    (5, [0xA0, 64, 33]),
    (20, [0xB0, 64, 127]),
    (100, [0x80, 48, 0]),
    (100, [0x91, 79, 0]),
    (120, [0xB0, 64, 0]),
];

fn score() -> Vec<(usize, Cue)> {
    let timed = SONG.iter().scan(0, |frame, &(ticks, bytes)| {
        *frame += 50 * usize::from(ticks);
        Some((*frame, Cue::Midi(bytes)))
    });
    timed.collect()
}

/// What `segue render` makes of the song, up to its last event.
fn rendered(arguments: &[&str]) -> Sound {
    let mut track = Vec::new();
    for (ticks, bytes) in SONG {
        track.push(ticks);
        track.extend(&bytes[..if bytes[0] == 0xD0 { 2 } else { 3 }]);
    }
    track.extend([0, 0xFF, 0x2F, 0]);
    let header = b"MThd\0\0\0\x06\0\0\0\x01\x01\xE0MTrk";
    let folder = tempfile::tempdir().unwrap();
    let (midi, wav) = (folder.path().join("song.mid"), folder.path().join("song.wav"));
    std::fs::write(&midi, [header, &(track.len() as u32).to_be_bytes()[..], &track].concat())
        .unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_segue"));
    command.env("SEGUE_HOME", folder.path()).arg("render").arg(midi).arg("-o").arg(&wav);
    let output = command.args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let samples = hound::WavReader::open(wav).unwrap().into_samples();
    let samples: Vec<f32> = samples.map(Result::unwrap).collect();
    let frames = score().last().unwrap().0;
    [0, 1].map(|side| samples.iter().skip(side).step_by(2).take(frames).copied().collect())
}

const START: Song = Song { beats_per_minute: 120.0, beats: 0.0 };

#[test]
fn init_gives_the_samples_of_segue_render() {
    let expected = rendered(&[]);
    assert_same(&host().play(&score(), expected[0].len(), || 512), &expected);
}

#[test]
fn presets_give_the_samples_of_segue_render() {
    for preset in Preset::factory().iter().step_by(5) {
        println!("{}", preset.name);
        let expected = rendered(&["--preset", &preset.name]);
        let mut host = host_with(&preset.load().unwrap());
        host.song = Some(START);
        assert_same(&host.play(&score(), expected[0].len(), || 441), &expected);
    }
}

#[test]
fn values_typed_into_the_host_give_the_samples_of_segue_render() {
    let typed = [
        ("filter_cutoff", "1.2kHz"),
        ("filter_q", "4"),
        ("filter_morph", "0.3"),
        ("gain", "-3 dB"),
        ("osc1_wave", "pulse"),
        ("osc2_level", "70"),
        ("osc2_pitch", "7"),
        ("osc2_unison", "3"),
        ("env1_attack", "30 ms"),
    ];
    let settings = typed.map(|(id, text)| format!("--set={id}={text}"));
    let expected = rendered(&settings.each_ref().map(String::as_str));
    let mut host = host();
    for (id, text) in typed {
        let id = host.param(&segue::patch::Param::from_id(id).unwrap().spec().name);
        let value = host.parse(id, text).unwrap();
        host.cue(0, Cue::Value(id, value));
    }
    assert_same(&host.play(&score(), expected[0].len(), || 512), &expected);
}

fn engine_plays(patch: &Patch, frames: usize, mut at: impl FnMut(usize, &mut Engine)) -> Sound {
    let mut engine = Engine::new(RATE as f64, patch);
    let [mut left, mut right] = [vec![0.0; frames], vec![0.0; frames]];
    for frame in 0..frames {
        at(frame, &mut engine);
        engine.render(&mut left[frame..=frame], &mut right[frame..=frame]);
    }
    [left, right]
}

#[test]
fn notes_and_automation_land_on_their_own_samples_at_any_block_size() {
    let expected = engine_plays(&Patch::default(), 6000, |frame, engine| match frame {
        1500 => engine.handle(Event::Midi([0x90, 60, 100])),
        1777 => engine.set(Filter::Morph.param(), 0.75),
        3001 => engine.set(Filter::Morph.param(), 0.25),
        _ => {}
    });
    assert!(peak(&expected[0][..1500]) == 0.0 && peak(&expected[0][1500..1510]) > 0.0);
    let mut random = fastrand::Rng::with_seed(1);
    for sizes in [2048..=2048, 1..=1, 0..=512] {
        let mut host = host();
        let morph = host.param("Filter LP/BP/HP");
        let score = [
            (1500, Cue::Midi([0x90, 60, 100])),
            (1777, Cue::Value(morph, 0.75)),
            (3001, Cue::Value(morph, 0.25)),
        ];
        assert_same(&host.play(&score, 6000, || random.usize(sizes.clone())), &expected);
    }
}

#[test]
fn jumps_of_the_morph_make_no_click() {
    let mut patch = sine();
    patch.values.set(Filter::On, 1.0);
    patch.values.set(Filter::Cutoff, 1000.0);
    let mut host = host_with(&patch);
    let morph = host.param("Filter LP/BP/HP");
    let jumps = (1..9).map(|n| (5003 * n, Cue::Value(morph, (n % 2) as f64)));
    let score = Vec::from_iter([(0, Cue::Midi([0x90, 45, 127]))].into_iter().chain(jumps));
    let [left, _] = host.play(&score, RATE, || 512);
    assert!(peak(&left[9000..10_000]) < 0.1 * peak(&left[4000..5000]), "the morph did nothing");
    // An unsmoothed jump is a step of up to 0.2. The sine itself moves 0.003 in a sample.
    let steps = Vec::from_iter(left[1000..].windows(2).map(|pair| pair[1] - pair[0]));
    assert!(peak(&steps) < 0.01, "a step of {}", peak(&steps));
}

#[test]
fn the_arpeggiator_follows_a_loop_and_a_new_tempo_in_the_middle_of_a_block() {
    let patch = patch_with(&[(Arp::On.param(), 1.0), (Arp::Octaves.param(), 3.0)]);
    let jumps = [(0, 100.0, 7.125), (9000, 100.0, 0.21875), (15_100, 150.0, 3.0)];
    let expected = engine_plays(&patch, RATE / 2, |frame, engine| {
        if let Some(&(_, beats_per_minute, beats)) = jumps.iter().find(|jump| jump.0 == frame) {
            engine.set_transport(Transport { beats_per_minute, position: Some(beats) });
        }
        if frame == 0 {
            engine.handle(Event::Midi([0x90, 60, 100]));
        }
    });
    let jumps = jumps.map(|(frame, beats_per_minute, beats)| {
        (frame, Cue::Transport(Song { beats_per_minute, beats }))
    });
    let score = [&[(0, Cue::Midi([0x90, 60, 100]))], &jumps[..]].concat();
    for block in [4096, 100] {
        assert_same(&host_with(&patch).play(&score, RATE / 2, || block), &expected);
    }
}
