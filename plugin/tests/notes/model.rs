//! Random playing, sane and not, against voices that only keep account of what they are told.

use fastrand::Rng;
use segue::engine::playing::{Clock, Player};
use segue::engine::{
    Event, Expression, Note, NoteExpression, Notes, Strike, Transport, VOICE_SLOTS, VoiceControl,
};
use segue::patch::{Arp, Main, Param, Tuning, Values};

use crate::rig::RATE;

#[derive(Clone, Copy, PartialEq)]
enum Voice {
    Silent,
    Held { pitch: f64 },
    Released,
    Fading,
}

struct Voices([Voice; VOICE_SLOTS]);

impl Voices {
    fn change(&mut self, slot: usize, voice: Voice) {
        assert!(!matches!(self.0[slot], Voice::Silent | Voice::Fading));
        self.0[slot] = voice;
    }

    fn held_pitches(&self) -> Vec<u8> {
        let pitch = |voice: &Voice| match voice {
            Voice::Held { pitch } => Some(*pitch as u8),
            _ => None,
        };
        let mut pitches: Vec<u8> = self.0.iter().filter_map(pitch).collect();
        pitches.sort_unstable();
        pitches
    }

    fn playing(&self) -> usize {
        self.0.iter().filter(|voice| matches!(voice, Voice::Held { .. } | Voice::Released)).count()
    }
}

impl VoiceControl for Voices {
    fn start(&mut self, strike: Strike) -> usize {
        let find = |wanted| self.0.iter().position(|&voice| voice == wanted);
        let slot = find(Voice::Silent).or(find(Voice::Fading)).unwrap();
        self.0[slot] = Voice::Released;
        self.restrike(slot, strike, true);
        slot
    }

    fn restrike(&mut self, slot: usize, strike: Strike, retrigger: bool) {
        assert!(strike.pitch.is_finite() && (0.0..=1.0).contains(&strike.velocity));
        assert!(retrigger || self.0[slot] != Voice::Released);
        self.express(slot, strike.expression);
        self.change(slot, Voice::Held { pitch: strike.pitch });
    }

    fn release(&mut self, slot: usize) {
        self.change(slot, Voice::Released);
    }

    fn fade(&mut self, slot: usize) {
        self.change(slot, Voice::Fading);
    }

    fn express(&mut self, _: usize, expression: Expression) {
        let Expression { semitones, bend, gain, pan, wheel, pressure, slide } = expression;
        assert!(semitones.is_finite() && bend.abs() <= 1.0 && pan.abs() <= 1.0);
        assert!([gain / 4.0, wheel, pressure, slide].iter().all(|x| (0.0..=1.0).contains(x)));
    }

    fn modulate(&mut self, _: usize, _: Param, travel: f32) {
        assert!(travel.abs() <= 1.0);
    }

    fn loudness(&self, slot: usize) -> Option<f32> {
        (self.0[slot] != Voice::Silent).then_some(slot as f32 * 0.37 % 1.0)
    }
}

struct Bench {
    player: Player,
    values: Values,
    voices: Voices,
    clock: Clock,
}

impl Bench {
    fn new() -> Self {
        Self {
            player: Player::new(RATE, Tuning::default().pitches()),
            values: Values::default(),
            voices: Voices([Voice::Silent; VOICE_SLOTS]),
            clock: Clock::new(RATE),
        }
    }

    fn send(&mut self, event: Event) {
        self.player.handle(event, &self.values, &mut self.voices);
    }

    fn set(&mut self, param: Param, value: f32) {
        self.values.set(param, value);
        self.player.param_changed(param, &self.values, &mut self.voices);
    }

    fn pass(&mut self, samples: usize) {
        let wait = self.player.tick(&mut self.clock, &self.values, &mut self.voices);
        assert!(wait > 0);
        self.clock.advance(wait.min(samples));
    }

    fn end_tails(&mut self) {
        for slot in 0..VOICE_SLOTS {
            if matches!(self.voices.0[slot], Voice::Released | Voice::Fading) {
                self.voices.0[slot] = Voice::Silent;
                self.player.voice_ended(slot);
            }
        }
    }

    /// Does anything but start a host's note.
    fn misbehave(&mut self, random: &mut Rng) {
        let wild = [f32::NAN, f32::INFINITY, -1e30, random.f32(), 200.0 * random.f32()];
        let wild = wild[random.usize(..wild.len())];
        let channel = [0, 1, 15, random.u8(..16)][random.usize(..4)];
        let notes = Notes {
            channel: random.bool().then_some(channel),
            key: (random.u8(..20) > 0).then(|| random.u8(50..70)),
            id: (random.u8(..4) == 0).then(|| random.i32(..)),
        };
        let controllers = [5, 6, 6, 38, 64, 65, 66, 84, 96, 97, 100, 101, random.u8(..128)];
        let controller = controllers[random.usize(..controllers.len())];
        let value = [0, 0, 1, 2, 6, random.u8(..128)][random.usize(..6)];
        match random.u8(..14) {
            0 => self.send(Event::NoteOff(notes)),
            1 => self.send(Event::Choke(notes)),
            2 => {
                use NoteExpression::*;
                let kinds = [Volume, Pan, Tuning, Vibrato, Expression, Brightness, Pressure];
                self.send(Event::Expression(notes, kinds[random.usize(..kinds.len())](wild)));
            }
            3 => self.send(Event::Modulation { notes, param: Main::Pan.param(), travel: wild }),
            4 => self.send(Event::Midi([random.u8(..), random.u8(..), random.u8(..)])),
            5..=8 => self.send(Event::Midi([0xB0 | channel, controller, value])),
            9 => {
                let mut message = [0; 420];
                message.fill_with(|| random.u8(..128));
                let (urgency, family) = (random.u8(0x7E..=0x7F), [4, 8, 8, 9][random.usize(..4)]);
                message[..5].copy_from_slice(&[0xF0, urgency, 0, family, random.u8(..10)]);
                let end = [7, random.usize(..50), random.usize(400..420)][random.usize(..3)];
                message[end] = 0xF7;
                self.send(Event::SysEx(&message[..=end]));
            }
            10 => {
                let param = match random.bool() {
                    true => Main::ALL[random.usize(..Main::ALL.len())].param(),
                    false => Arp::ALL[random.usize(..Arp::ALL.len())].param(),
                };
                self.set(param, param.spec().value_at(random.f32()));
            }
            11 => {
                let position = random.bool().then_some(f64::from(wild));
                self.clock.set(Transport { beats_per_minute: f64::from(wild), position });
            }
            12 => self.end_tails(),
            13 if random.u8(..20) == 0 => self.player.restart(&mut self.voices),
            _ => self.pass(random.usize(1..10_000)),
        }
    }
}

#[test]
fn nothing_hangs_allocates_or_is_lost_whatever_is_sent() {
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let mut bench = Bench::new();
        let mut reports = [0; 1000];
        let allocations = allocation_counter::measure(|| {
            for id in 0..reports.len() as i32 {
                let key = if seed % 2 == 0 { random.u8(50..70) } else { random.u8(..) };
                let note = Note { channel: random.u8(..17), key, id: Some(id) };
                let velocity = [0.5, f32::NAN, -3.0, 9.0][random.usize(..4)];
                bench.send(Event::NoteOn { note, velocity });
                for _ in 0..random.u64(..=seed % 12) {
                    bench.misbehave(&mut random);
                    assert!(bench.voices.playing() <= bench.values.whole(Main::Voices));
                }
            }
            bench.set(Arp::Latch.param(), 0.0);
            bench.pass(1);
            bench.send(Event::NoteOff(Notes::default()));
            for channel in 0..16 {
                bench.send(Event::Midi([0xB0 | channel, 64, 0]));
                bench.send(Event::Midi([0xB0 | channel, 66, 0]));
            }
            bench.end_tails();
            while let Some(note) = bench.player.take_ended_note() {
                reports[note.id.unwrap() as usize] += 1;
            }
        });
        assert_eq!(allocations.count_total, 0, "seed {seed}");
        assert!(bench.voices.playing() == 0 && bench.player.is_idle(), "seed {seed}");
        assert!(reports.iter().all(|&count| count == 1), "seed {seed}");
    }
}

#[test]
fn floods_of_notes_and_unread_reports_stay_within_their_room() {
    let mut bench = Bench::new();
    bench.set(Arp::On.param(), 1.0);
    let allocations = allocation_counter::measure(|| {
        for id in 0..5000 {
            let note = Note { channel: 0, key: 60, id: Some(id) };
            bench.send(Event::NoteOn { note, velocity: 1.0 });
            bench.pass(6000);
        }
        for &param in &Param::destinations()[..10] {
            bench.send(Event::Modulation { notes: Notes::default(), param, travel: 0.1 });
        }
        bench.send(Event::Panic);
        bench.end_tails();
        bench.player.reset();
    });
    assert_eq!(allocations.count_total, 0);
}

#[test]
fn the_held_voices_are_those_of_a_plain_list_of_keys() {
    let mut random = Rng::with_seed(7);
    let mut bench = Bench::new();
    // In the order of striking, with whether each is still down.
    let mut keys: Vec<(u8, bool)> = Vec::new();
    let (mut pedal, mut mode) = (false, 0);
    for _ in 0..20_000 {
        let key = random.u8(60..68);
        match random.u8(..10) {
            0..=2 => {
                keys.retain(|old| old.0 != key);
                keys.push((key, true));
                bench.send(Event::Midi([0x90, key, 100]));
            }
            3..=6 => {
                keys.iter_mut().for_each(|old| old.1 &= old.0 != key);
                bench.send(Event::Midi([0x80, key, 0]));
            }
            7 => {
                pedal = !pedal;
                bench.send(Event::Midi([0xB0, 64, 127 * u8::from(pedal)]));
            }
            8 => {
                mode = random.u8(..3);
                bench.set(Main::PlayMode.param(), f32::from(mode));
            }
            _ => bench.end_tails(),
        }
        bench.pass(1);
        keys.retain(|&(_, down)| down || pedal);
        let newest_first = keys.iter().rev().map(|&(key, _)| key);
        let mut expected: Vec<u8> = newest_first.take(if mode == 0 { 8 } else { 1 }).collect();
        expected.sort_unstable();
        assert_eq!(bench.voices.held_pitches(), expected);
    }
}
