//! The whole plugin, through its CLAP entry, on the best instruction set.

use clack_host::prelude::{EventBuffer, PluginEntry};
use segue::patch::Patch;

use crate::harness::{Cue, EVENT_ROOM, Host, Song, load_linked};
use crate::patches::{chord, presets, two_saws};
use crate::timing::{SAMPLE_RATE, lowest, nanoseconds, per_frame, percentile};

const DEADLINE_FRAMES: usize = 64;
const ALL_SOUND_OFF: u8 = 120;

fn row(name: &str, figure: f64) {
    println!("{name:<56}{figure:>9.2}");
}

fn entry() -> PluginEntry {
    load_linked(&segue::host::clap_entry)
}

fn holding(patch: &Patch, notes: u8) -> Host {
    let mut host = Host::new(&entry());
    assert!(host.load_preset(&patch.to_json()));
    host.activate(SAMPLE_RATE);
    host.song = Some(Song { beats_per_minute: 120.0, beats: 0.0 });
    chord(notes).for_each(|message| host.cue(0, Cue::Midi(message)));
    host
}

pub fn report_readiness() {
    println!("An instance, from its creation to its first sound");
    let hosts_own =
        allocation_counter::measure(|| _ = [EVENT_ROOM; 2].map(EventBuffer::with_capacity));
    let mut hosts = Vec::with_capacity(2);
    for which in ["The first", "Another"] {
        let mut time = 0.0;
        let memory = allocation_counter::measure(|| {
            time = nanoseconds(|| {
                let host = hosts.push_mut(Host::new(&entry()));
                host.activate(SAMPLE_RATE);
                host.cue(0, Cue::Midi([0x90, 60, 100]));
                host.process(DEADLINE_FRAMES);
            });
        });
        row(&format!("{which}: ms"), time / 1e6);
        row(&format!("{which}: MB"), (memory.bytes_max - hosts_own.bytes_max) as f64 / 1e6);
    }
}

/// Nanoseconds a frame. If automated, the morph gets a new value in the middle of every block.
fn cost(notes: u8, frames: usize, is_automated: bool) -> f64 {
    let mut host = holding(&two_saws(1), notes);
    let (morph, mut done) = (host.param("Filter LP/BP/HP"), 0);
    per_frame(frames, || {
        if is_automated {
            host.cue(frames as u32 / 2, Cue::Value(morph, (done as f64 / SAMPLE_RATE).fract()));
            done += frames;
        }
        host.process(frames);
    })
}

/// The block at the 99.9th percentile, in percent of the time that it lasts.
fn worst(times: Vec<f64>) -> f64 {
    percentile(times, 99.9) * SAMPLE_RATE / DEADLINE_FRAMES as f64 / 1e7
}

fn time_block(host: &mut Host) -> f64 {
    nanoseconds(|| _ = host.process(DEADLINE_FRAMES))
}

/// Only the blocks in which the notes are struck count.
fn worst_strike(patch: &Patch) -> f64 {
    let mut host = holding(patch, 0);
    let strike = |_| {
        chord(64).for_each(|message| host.cue(7, Cue::Midi(message)));
        let time = time_block(&mut host);
        (0..4).for_each(|channel| host.cue(0, Cue::Midi([0xB0 + channel, ALL_SOUND_OFF, 0])));
        host.process(256);
        time
    };
    worst((0..4000).map(strike).collect())
}

/// Only the blocks of the 8 ms in which one sound gives way to the next count.
fn worst_preset_change() -> f64 {
    let (mut host, mut times) = (holding(&Patch::default(), 8), Vec::new());
    let texts: Vec<_> = presets().iter().map(Patch::to_json).collect();
    for text in texts.iter().cycle().take(1000) {
        assert!(host.load_preset(text));
        times.extend([(); 6].map(|()| time_block(&mut host)));
        host.idle();
    }
    worst(times)
}

pub fn report_blocks() {
    println!("The plugin, in a CLAP host");
    let sixteen = [(16, 512, false), (16, 32, false), (16, 512, true), (16, 32, true)];
    let cases = [&[(1, 512, false), (0, 512, false)], &sixteen[..]].concat();
    let costs = lowest(&cases, |&(notes, frames, is_automated)| cost(notes, frames, is_automated));
    row("One voice: ns a sample", costs[0]);
    row("Idle: ns a sample", costs[1]);
    let pairs = costs[2..].as_chunks().0;
    for (name, &[long, short]) in ["16 voices", "With the morph automated"].into_iter().zip(pairs) {
        row(&format!("{name}, 512 frames: ns a sample"), long);
        row(&format!("{name}, 32 frames: times that"), short / long);
    }
    println!("\nThe 99.9th percentile of 64-frame blocks: % of the deadline");
    row("64 notes struck at once", worst_strike(&two_saws(1)));
    row("The same at unison 7", worst_strike(&two_saws(7)));
    row("A change of preset under 8 notes", worst_preset_change());
}
