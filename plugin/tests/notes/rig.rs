//! An engine to play, and measurements of what comes out.

use std::f64::consts::TAU;

use segue::engine::{Asset, Engine, Event, Note, Notes};
use segue::patch::{Param, Patch, WaveSlot};

pub const RATE: f64 = 48_000.0;
/// The peak of one note of [`Rig::sine`].
pub const FULL: f64 = 0.2;
pub const SILENCE: [u8; 0] = [];

pub struct Rig {
    pub engine: Engine,
}

impl Rig {
    pub fn new(patch: &Patch) -> Self {
        Self { engine: Engine::new(RATE, patch) }
    }

    pub fn sine(settings: &str) -> Self {
        Self::new(&sine(settings))
    }

    pub fn set(&mut self, settings: &str) -> &mut Self {
        parse(settings).for_each(|(param, value)| self.engine.set(param, value));
        self
    }

    /// Changes to another patch while playing, as choosing a preset does.
    pub fn load(&mut self, patch: &Patch) -> &mut Self {
        self.engine
            .load(&Param::all().map(|param| (param, patch.values[param])).collect::<Vec<_>>());
        for (slot, drawing) in WaveSlot::all().zip(&patch.waves) {
            drop(self.engine.replace(Asset::Wave(slot, Box::new(drawing.into()))));
        }
        drop(self.engine.replace(Asset::Tuning(Box::new(patch.tuning.pitches()))));
        self
    }

    pub fn send(&mut self, event: Event) -> &mut Self {
        self.engine.handle(event);
        self
    }

    pub fn on(&mut self, channel: u8, key: u8) -> &mut Self {
        self.send(Event::Midi([0x90 | channel, key, 127]))
    }

    pub fn chord(&mut self, keys: &[u8]) -> &mut Self {
        keys.iter().fold(self, |rig, &key| rig.on(0, key))
    }

    pub fn off(&mut self, channel: u8, key: u8) -> &mut Self {
        self.send(Event::Midi([0x80 | channel, key, 0]))
    }

    pub fn cc(&mut self, channel: u8, number: u8, value: u8) -> &mut Self {
        self.send(Event::Midi([0xB0 | channel, number, value]))
    }

    pub fn rpn(&mut self, channel: u8, number: u8, value: u8) -> &mut Self {
        self.cc(channel, 101, 0).cc(channel, 100, number).cc(channel, 6, value)
    }

    /// From -8192 to 8191.
    pub fn bend(&mut self, channel: u8, amount: i16) -> &mut Self {
        let value = amount + 8192;
        self.send(Event::Midi([0xE0 | channel, (value & 127) as u8, (value >> 7) as u8]))
    }

    pub fn host_on(&mut self, channel: u8, key: u8, id: i32) -> &mut Self {
        self.send(Event::NoteOn { note: Note { channel, key, id: Some(id) }, velocity: 1.0 })
    }

    pub fn render(&mut self, samples: usize) -> Sound {
        let mut sound = Sound { left: vec![0.0; samples], right: vec![0.0; samples] };
        self.engine.render(&mut sound.left, &mut sound.right);
        sound
    }

    pub fn play(&mut self, seconds: f64) -> Sound {
        self.render(samples(seconds))
    }

    pub fn wait(&mut self, seconds: f64) -> &mut Self {
        self.play(seconds);
        self
    }

    /// A stretch of sound after releases and smoothing have run their course.
    pub fn settled(&mut self) -> Sound {
        self.wait(0.15).play(0.2)
    }

    pub fn keys(&mut self) -> Vec<u8> {
        self.settled().keys()
    }

    pub fn ended_ids(&mut self) -> Vec<i32> {
        std::iter::from_fn(|| self.engine.take_ended_note()).filter_map(|note| note.id).collect()
    }

    /// To a tenth of a cent.
    #[track_caller]
    pub fn assert_pitch(&mut self, semitones: f64) {
        assert_near(self.settled().pitch(), semitones, 0.001);
    }

    /// As a fraction of [`FULL`].
    #[track_caller]
    pub fn assert_level(&mut self, key: u8, level: f64) {
        assert_near(self.settled().level(key), level, 0.005);
    }
}

#[derive(Default, PartialEq)]
pub struct Sound {
    pub left: Vec<f32>,
    pub right: Vec<f32>,
}

impl Sound {
    pub fn append(&mut self, more: Self) {
        self.left.extend(more.left);
        self.right.extend(more.right);
    }

    /// The pitch of a lone sine in semitones, from its first and last rising zero crossings.
    pub fn pitch(&self) -> f64 {
        let rising = |(index, pair): (usize, &[f32])| {
            (pair[0] < 0.0 && pair[1] >= 0.0)
                .then(|| index as f64 + f64::from(pair[0] / (pair[0] - pair[1])))
        };
        let crossings: Vec<f64> = self.left.windows(2).enumerate().filter_map(rising).collect();
        assert!(crossings.len() > 1, "there is no tone to measure");
        let period = (crossings[crossings.len() - 1] - crossings[0]) / (crossings.len() - 1) as f64;
        69.0 + 12.0 * (RATE / period / 440.0).log2()
    }

    /// The left channel's amplitude at a key's equal-tempered pitch, as a fraction of [`FULL`].
    pub fn level(&self, key: u8) -> f64 {
        let length = self.left.len() as f64;
        let (mut real, mut imaginary) = (0.0, 0.0);
        for (index, &sample) in self.left.iter().enumerate() {
            let windowed = f64::from(sample) * (1.0 - (TAU * index as f64 / length).cos());
            let (sin, cos) = (TAU * hertz(key) / RATE * index as f64).sin_cos();
            real += windowed * cos;
            imaginary += windowed * sin;
        }
        2.0 * real.hypot(imaginary) / length / FULL
    }

    /// The keys around middle C whose sines are present.
    pub fn keys(&self) -> Vec<u8> {
        (55..=84).filter(|&key| self.level(key) > 0.05).collect()
    }

    pub fn peak(&self) -> f64 {
        peak(&self.left).max(peak(&self.right))
    }

    /// The RMS of both channels over the loudest 400 ms, in decibels from full scale.
    pub fn loudness(&self) -> f64 {
        let energy = |side: &[f32]| side.iter().map(|&x| f64::from(x * x)).sum::<f64>();
        let slices = self.left.chunks(samples(0.01)).zip(self.right.chunks(samples(0.01)));
        let slices: Vec<f64> = slices.map(|(left, right)| energy(left) + energy(right)).collect();
        let most = slices.windows(40).map(|window| window.iter().sum()).fold(0.0, f64::max);
        10.0 * (most / (2.0 * 0.4 * RATE)).log10()
    }

    /// The largest second difference. For a sine it is amplitude × (2π f / rate)², and a step or a
    /// corner stands far above that.
    pub fn roughness(&self) -> f64 {
        let bends: Vec<f32> = self.left.windows(3).map(|x| x[0] - 2.0 * x[1] + x[2]).collect();
        peak(&bends)
    }

    /// The samples at which sound begins after at least 5 ms of silence.
    pub fn onsets(&self) -> Vec<usize> {
        let mut last_heard = None;
        let heard = (0..self.left.len()).filter(|&index| self.left[index] != 0.0);
        heard
            .filter(|&index| last_heard.replace(index).is_none_or(|last| index - last > 240))
            .collect()
    }
}

/// A bare sine with a short release, changed by settings such as `"glide=0.2 mpe=on"`.
pub fn sine(settings: &str) -> Patch {
    let mut patch = Patch::default();
    let bare = "osc1_wave=sine filter_on=off velocity=0 env1_release=0.01";
    for (param, value) in parse(bare).chain(parse(settings)) {
        patch.values.set(param, value);
    }
    patch
}

pub fn peak(samples: &[f32]) -> f64 {
    assert!(samples.iter().all(|sample| sample.is_finite()));
    samples.iter().fold(0.0, |peak, &sample| peak.max(f64::from(sample.abs())))
}

pub fn hertz(key: u8) -> f64 {
    440.0 * ((f64::from(key) - 69.0) / 12.0).exp2()
}

pub fn samples(seconds: f64) -> usize {
    (seconds * RATE).round() as usize
}

pub fn with_id(id: i32) -> Notes {
    Notes { id: Some(id), ..Notes::default() }
}

#[track_caller]
pub fn assert_near(measured: f64, expected: f64, tolerance: f64) {
    assert!((measured - expected).abs() <= tolerance, "{measured} is not {expected} ± {tolerance}");
}

fn parse(settings: &str) -> impl Iterator<Item = (Param, f32)> {
    settings.split_whitespace().map(|setting| {
        let (id, text) = setting.split_once('=').unwrap();
        let param = Param::from_id(id).unwrap();
        (param, param.spec().parse(text).unwrap())
    })
}
