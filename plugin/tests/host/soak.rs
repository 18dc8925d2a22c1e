//! Everything at random, through the CLAP wrapper. The plugin is linked in, not loaded, so that its
//! allocations are counted.
//!
//! `SOAK_SECONDS` and `SOAK_SEED` give a longer run, or another.

use std::collections::HashSet;

use clack_extensions::params::ParamInfoFlags;
use clack_host::events::event_types::{NoteEndEvent, NoteExpressionType};
use clack_host::prelude::Pckn;
use fastrand::Rng;
use segue::files::Preset;
use segue::patch::Patch;

use crate::harness::{Cue, Host, MAX_BLOCK, ParamAbout, Song, load_linked};
use crate::support::{assert_no_allocation, random_patch};

const RATES: [f64; 8] = [8e3, 22_050.0, 44_100.0, 48e3, 48e3, 96e3, 192e3, 384e3];
/// Far above any sensible sound, since 64 voices at +12 dB may each ring at +70 dB. A filter that
/// has blown up passes it at once.
const BOUND: f32 = 1e6;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

struct Soak {
    host: Host,
    random: Rng,
    params: Vec<ParamAbout>,
    rate: f64,
    next_id: i32,
    /// The notes whose end the host has not heard of.
    sounding: HashSet<i32>,
    seconds: f64,
    blocks: u64,
    events: u64,
    states: u64,
    peak: f32,
}

#[test]
fn random_use_stays_finite_never_allocates_and_leaves_no_note_stuck() {
    let mut host = Host::new(&load_linked(&segue::host::clap_entry));
    let mut soak = Soak {
        params: host.params(),
        host,
        random: Rng::with_seed(setting("SOAK_SEED", 1)),
        rate: 0.0,
        next_id: 0,
        sounding: HashSet::new(),
        seconds: 0.0,
        blocks: 0,
        events: 0,
        states: 0,
        peak: 0.0,
    };
    let mut activations = 0;
    while soak.seconds < setting("SOAK_SECONDS", 12) as f64 {
        soak.rate = soak.random.choice(RATES).unwrap();
        soak.host.activate(soak.rate);
        activations += 1;
        let end = soak.seconds + 2.0 * soak.random.f64();
        while soak.seconds < end {
            soak.step();
        }
        soak.let_go();
    }
    let Soak { seconds, blocks, events, states, peak, .. } = soak;
    println!(
        "{seconds:.0} s, {blocks} blocks, {events} events, {states} states, \
         {activations} activations, peak {peak}"
    );
    assert!(peak > 0.1 && states > 0);
}

#[test]
fn a_crowded_block_does_not_allocate() {
    let mut host = Host::new(&load_linked(&segue::host::clap_entry));
    host.activate(48_000.0);
    let morph = host.param("Filter LP/BP/HP");
    for frame in 0..MAX_BLOCK as u32 {
        host.cue(frame, Cue::Midi([0xB0, 1, (frame % 128) as u8]));
        host.cue(frame, Cue::Modulation(morph, Pckn::from_raw(0, 0, 60, frame as i32), 0.5));
    }
    host.cue(MAX_BLOCK as u32 - 1, Cue::Value(morph, 0.25));
    assert_no_allocation(|| _ = host.process(MAX_BLOCK));
    assert_eq!(host.value(morph), 0.25);
}

impl Soak {
    fn step(&mut self) {
        match self.random.u32(..400) {
            0..3 => self.load(random_patch),
            3..9 => self.load(|random| random.choice(Preset::factory()).unwrap().load().unwrap()),
            9 => self.host.song = None,
            10 => {
                assert_no_allocation(|| self.host.reset());
                self.sounding.clear();
            }
            _ => {}
        }
        let longest = self.random.choice([0, 4, 64, 512, 512, MAX_BLOCK]).unwrap();
        let frames = self.random.usize(..=longest);
        let count = if self.random.u32(..100) == 0 { 300 } else { self.random.usize(..5) };
        let mut times = Vec::from_iter((0..count).map(|_| self.random.usize(..frames.max(1))));
        times.sort_unstable();
        for time in times {
            let cue = self.random_cue();
            self.host.cue(time as u32, cue);
            self.events += 1;
        }
        self.process(frames);
        self.seconds += frames as f64 / self.rate;
    }

    fn load(&mut self, patch: impl FnOnce(&mut Rng) -> Patch) {
        assert!(self.host.load_preset(&patch(&mut self.random).to_json()));
        self.states += 1;
    }

    fn random_cue(&mut self) -> Cue {
        let random = &mut self.random;
        let (channel, key, byte) = (random.u8(..16), random.u8(..128), random.u8(..128));
        let recent = Pckn::from_raw(-1, -1, -1, (self.next_id - random.i32(0..8)).max(0));
        let about = random.choice(&self.params).unwrap();
        let fraction = random.f64().mul_add(1.2, -0.1).clamp(0.0, 1.0);
        match random.u32(..100) {
            0..12 => {
                self.next_id += 1;
                self.sounding.insert(self.next_id);
                Cue::On(Pckn::from_raw(0, channel.into(), key.into(), self.next_id), fraction)
            }
            12..22 => Cue::Off(recent),
            22..24 => Cue::Choke(recent),
            24..28 => Cue::Off(Pckn::from_raw(0, channel.into(), -1, -1)),
            28..42 => Cue::Midi([random.u8(8..15) << 4 | channel, key, byte]),
            42..50 => {
                let controllers = [1, 5, 6, 7, 10, 11, 64, 65, 66, 74, 84, 100, 101];
                let value = if random.bool() { byte } else { byte % 7 };
                Cue::Midi([0xB0 | channel, random.choice(controllers).unwrap(), value])
            }
            50..58 => {
                use NoteExpressionType::*;
                let kind = random
                    .choice([Volume, Pan, Tuning, Vibrato, Expression, Brightness, Pressure])
                    .unwrap();
                let scale = if kind == Tuning { 240.0 } else { 1.0 };
                Cue::Expression(recent, kind, scale * fraction - (scale / 2.0).floor())
            }
            58..64 => {
                let is_per_note = |about: &&ParamAbout| {
                    about.flags.contains(ParamInfoFlags::IS_MODULATABLE_PER_NOTE_ID)
                };
                let per_note = Vec::from_iter(self.params.iter().filter(is_per_note));
                let notes = if random.u32(..8) == 0 { Pckn::match_all() } else { recent };
                Cue::Modulation(random.choice(per_note).unwrap().id, notes, 2.0 * fraction - 1.0)
            }
            64 => Cue::SysEx(&[0xF0, 0x7F, 0x7F, 8, 2, 0, 2, 60, 0, 0, 0, 61, 127, 99, 0, 0xF7]),
            65 => Cue::Transport(Song {
                beats_per_minute: 20.0 + 979.0 * fraction,
                beats: 1000.0 * random.f64() - 8.0,
            }),
            _ => Cue::Value(about.id, about.max * fraction),
        }
    }

    fn process(&mut self, frames: usize) -> f32 {
        let (mut peak, mut is_bounded) = (0f32, true);
        assert_no_allocation(|| {
            for sample in self.host.process(frames).into_iter().flatten() {
                is_bounded &= sample.abs() < BOUND;
                peak = peak.max(sample.abs());
            }
        });
        assert!(is_bounded, "not finite, or a peak of {peak}, after {} s", self.seconds);
        for end in self.host.sent.iter().filter_map(|event| event.as_event::<NoteEndEvent>()) {
            self.sounding.remove(&end.pckn().raw_note_id());
        }
        self.host.idle();
        self.peak = self.peak.max(peak);
        self.blocks += 1;
        peak
    }

    /// Lifts every key and pedal under a patch with a short release. All must then end by itself.
    fn let_go(&mut self) {
        self.load(|_| Patch::default());
        self.process(MAX_BLOCK);
        self.host.cue(0, Cue::Off(Pckn::match_all()));
        for status in 0xB0..=0xBF {
            self.host.cue(0, Cue::Midi([status, 64, 0]));
            self.host.cue(0, Cue::Midi([status, 66, 0]));
        }
        // A voice that was already in its release may keep the longest there is.
        let blocks = (21.0 * self.rate) as usize / MAX_BLOCK;
        let has_ended =
            (0..=blocks).any(|_| self.process(MAX_BLOCK) == 0.0 && self.sounding.is_empty());
        assert!(has_ended, "stuck after {} s, with {:?} not ended", self.seconds, self.sounding);
    }
}
