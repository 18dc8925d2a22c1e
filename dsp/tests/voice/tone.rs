//! Plays oscillators, and describes them to the references.

use std::fmt;

use fastrand::Rng;
use segue_dsp::numerics::Complex;
use segue_dsp::oscillator::*;
use segue_dsp::{InstructionSet, STEP, StepAudio};

use crate::model::Model;
use crate::{between, log_between, note_hz};

/// One oscillator's wave and controls.
#[derive(Clone)]
pub struct Tone {
    pub shapes: Vec<(Shape, Model)>,
    pub window: CycleWindow,
    pub settings: OscillatorSettings,
    pub phase: f64,
}

impl Tone {
    pub fn new(shape: (Shape, Model), hz: f64, rate: f64) -> Self {
        let settings =
            OscillatorSettings { cycles_per_sample: hz / rate, level: 1.0, ..Default::default() };
        Self { shapes: vec![shape], window: CycleWindow::Off, settings, phase: 0.0 }
    }

    pub fn stock(stock: Stock, note: u8, rate: f64) -> Self {
        Self::new(Model::stock(stock), note_hz(note), rate)
    }

    /// Any shapes of up to `most` pieces, at any width, sync, window, morph and note.
    pub fn random(random: &mut Rng, most: usize, rate: f64) -> Self {
        let note = [36, 108, random.u8(36..=108), random.u8(36..=108)][random.usize(..4)];
        let mut tone = Self::new(Model::random(random, most), note_hz(note), rate);
        let widths = [0.5, 0.5, 0.01, 0.99, between(random, 0.01, 0.99), between(random, 0.2, 0.8)];
        let syncs = [1.0, 1.0, 16.0, random.u8(2..16).into(), log_between(random, 1.0, 16.0), 2.37];
        tone.settings.width = widths[random.usize(..6)] as f32;
        tone.settings.sync = syncs[random.usize(..6)] as f32;
        tone.window = CycleWindow::ALL[random.usize(..4) % 3];
        tone.phase = random.f64();
        if random.u8(..3) == 0 {
            tone.shapes.push(Model::random(random, most));
            tone.settings.morph = (1.2 * random.f32()).min(1.0);
        }
        tone
    }

    pub fn wave(&self) -> Wave<'_> {
        Wave { a: &self.shapes[0].0, b: self.shapes.get(1).map(|b| &b.0), window: self.window }
    }

    pub fn ideal(&self) -> Ideal {
        let OscillatorSettings { width, sync, morph, .. } = self.settings;
        let layer = |((_, model), weight): (&(Shape, Model), f32)| {
            (model.warped(width.into(), sync.into(), self.window), f64::from(weight))
        };
        let layers: Vec<_> = self.shapes.iter().zip([1.0 - morph, morph]).map(layer).collect();
        let mean = layers.iter().map(|(model, weight)| weight * model.mean()).sum();
        Ideal { layers, mean, phase: self.phase, speed: self.settings.cycles_per_sample }
    }

    /// The mid channel.
    pub fn play(&self, rate: f64, count: usize) -> Vec<f64> {
        Voice::new(&[self], rate).play(count)
    }
}

impl fmt::Display for Tone {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let OscillatorSettings { cycles_per_sample, width, sync, morph, .. } = self.settings;
        for (_, Model(pieces)) in &self.shapes {
            let degree = pieces.iter().map(|piece| piece.curve.degree()).max().unwrap_or(0);
            write!(formatter, "{} pieces of degree {degree}, ", pieces.len())?;
        }
        let (period, window) = (1.0 / cycles_per_sample, self.window);
        write!(
            formatter,
            "period {period:.2}, width {width}, sync {sync}, morph {morph}, {window:?}"
        )
    }
}

/// A tone before any filter, less its mean. Time is in samples.
pub struct Ideal {
    layers: Vec<(Model, f64)>,
    mean: f64,
    pub phase: f64,
    pub speed: f64,
}

impl Ideal {
    pub fn value(&self, time: f64) -> f64 {
        let phase = self.phase + time * self.speed;
        self.layers.iter().map(|(model, weight)| weight * model.value(phase)).sum::<f64>()
            - self.mean
    }

    pub fn edges(&self, count: usize) -> Vec<f64> {
        self.layers
            .iter()
            .flat_map(|(model, _)| model.edges(self.phase, self.speed, count))
            .collect()
    }

    /// The amplitudes of harmonics 1 to `count`.
    pub fn harmonics(&self, count: usize) -> Vec<f64> {
        let mut sums = vec![Complex::<f64>::ZERO; count + 1];
        for (model, weight) in &self.layers {
            sums.iter_mut().zip(model.series(count)).for_each(|(sum, term)| *sum += weight * term);
        }
        sums[1..].iter().map(|sum| 2.0 * sum.norm()).collect()
    }
}

/// A bank of oscillators on the first sample of a note.
pub struct Voice<'a> {
    pub bank: OscillatorBank,
    pub sources: Sources<'a>,
    /// The side channel of all that has been played.
    pub side: Vec<f64>,
    phases: [f64; OSCILLATORS],
}

impl<'a> Voice<'a> {
    pub fn new(tones: &[&'a Tone], rate: f64) -> Self {
        Self::on(InstructionSet::best(), tones, rate)
    }

    pub fn on(instructions: InstructionSet, tones: &[&'a Tone], rate: f64) -> Self {
        let mut bank = OscillatorBank::new(instructions, rate);
        let (mut waves, mut phases) = ([Shape::stock(Stock::Saw).into(); 3], [0.0; 3]);
        for (index, tone) in tones.iter().enumerate() {
            bank.set(index, tone.settings);
            (waves[index], phases[index]) = (tone.wave(), tone.phase);
        }
        bank.start(0, phases, 1);
        let sources = Sources::steady(waves, tables(AntiAliasKind::Elliptic, rate));
        Self { bank, sources, side: Vec::new(), phases }
    }

    pub fn restart(&mut self, sample: usize, seed: u64) {
        self.bank.start(sample, self.phases, seed);
    }

    pub fn play(&mut self, count: usize) -> Vec<f64> {
        self.perform(count, |_, _| {})
    }

    /// The mid channel. Before each step, `change` gets the time of that step's end.
    pub fn perform(&mut self, count: usize, mut change: impl FnMut(&mut Self, f64)) -> Vec<f64> {
        let (mut feed, mut audio, mut mid) = (Feed::default(), StepAudio::default(), Vec::new());
        while mid.len() < count {
            change(self, (mid.len() + STEP) as f64);
            self.bank.render(&self.sources, &mut feed, &mut audio);
            mid.extend(audio.mid().map(f64::from));
            self.side.extend(audio.side().map(f64::from));
        }
        mid.truncate(count);
        mid
    }
}

/// Each filter is designed once.
pub fn tables(kind: AntiAliasKind, rate: f64) -> &'static AntiAlias {
    type Entry = ((AntiAliasKind, f64), &'static AntiAlias);
    static MADE: std::sync::Mutex<Vec<Entry>> = std::sync::Mutex::new(Vec::new());
    let mut made = MADE.lock().unwrap();
    let known = made.iter().find(|entry| entry.0 == (kind, rate)).map(|entry| entry.1);
    known.unwrap_or_else(|| made.push_mut(((kind, rate), Box::leak(AntiAlias::new(kind, rate)))).1)
}
