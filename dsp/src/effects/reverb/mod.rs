//! A reverb: pre-delay, low cut, a diffuser, and a feedback delay network of 16 lines.
//!
//! The diffuser's three stages each delay and mix 16 lines, so one click enters the network as 4096.
//! Every matrix is orthogonal, so the decay is set by [`Absorption`] alone. A room is never so large
//! that its longest line fits into the decay fewer than five times: that would be heard as echoes.

mod absorption;
mod mixing;

use std::array::from_fn;
use std::f32::consts::LN_10;
use std::f64::consts::FRAC_1_SQRT_2;

use super::blend::Blend;
use super::delay_line::{DelayLine, Tap};
use super::ramp::{Glide, Ramp};
use super::{Block, Processor, Stereo};
use crate::STEP;
use crate::numerics::Section;
use absorption::{Absorption, Room};
use mixing::{Rotors, spread};

const LINES: usize = 16;
/// One step of every line.
type Bank = [Block; LINES];

/// The longest line in the smallest and in the largest room. All other lengths are relative to it.
const ROOM_SECONDS: [f32; 2] = [0.035, 0.18];
const SHORTEST_LINE: f32 = 0.4;
const DIFFUSER_SPANS: [f32; 3] = [0.11, 0.26, 0.63];
const FEWEST_PASSES: f32 = 5.0;
const LONGEST_PREDELAY_SECONDS: f32 = 0.25;
const LOW_CUT_HZ: f64 = 50.0;
/// A crossfade between two sizes loses energy. Resting between them saves the tail from a moving knob.
const SIZE_REST_SECONDS: f64 = 0.15;

/// The controls of a [`Reverb`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ReverbSettings {
    /// From 0, which is off, to 1, which is reverb alone.
    pub mix: f32,
    /// The time to fall 60 dB at 500 Hz, from 0.2 to 30.
    pub decay_seconds: f32,
    /// From 0, a small room, to 1, a hall.
    pub size: f32,
    /// From 0, where all frequencies last as long, to 1, where 5 kHz dies eight times sooner.
    pub damping: f32,
    /// The time before the reverb begins, up to 0.25.
    pub predelay_seconds: f32,
}

impl ReverbSettings {
    fn limited(&self) -> Self {
        Self {
            mix: self.mix,
            decay_seconds: self.decay_seconds.clamp(0.2, 30.0),
            size: self.size.clamp(0.0, 1.0),
            damping: self.damping.clamp(0.0, 1.0),
            predelay_seconds: self.predelay_seconds.clamp(0.0, LONGEST_PREDELAY_SECONDS),
        }
    }

    fn room_seconds(&self) -> f32 {
        let [small, large] = ROOM_SECONDS;
        (small * (large / small).powf(self.size)).min(self.decay_seconds / FEWEST_PASSES)
    }
}

/// Sixteen delay lines, whose lengths follow the room's.
struct Stage {
    lengths: [f32; LINES],
    lines: [DelayLine; LINES],
}

impl Stage {
    /// `length` maps 0 to 1 onto relative lengths. Each sixteenth of that range gets one line.
    fn new(number: usize, sample_rate: f64, length: impl Fn(f32) -> f32) -> Self {
        let lengths = from_fn(|line| {
            let rank = (line * (2 * number + 5) + number) % LINES;
            length((rank as f32 + scatter((number + 2) * LINES + line)) / LINES as f32)
        });
        let frames = |length| f64::from(length * ROOM_SECONDS[1]) * sample_rate + (STEP + 1) as f64;
        Self { lengths, lines: lengths.map(|length| DelayLine::new(frames(length))) }
    }

    fn write(&mut self, bank: &Bank) {
        self.lines.iter_mut().zip(bank).for_each(|(line, block)| line.write(block));
    }

    /// Reads `steps_back` steps before the step that will be written next.
    fn read(&self, room: &Tap, steps_back: usize, bank: &mut Bank) {
        for ((block, line), length) in bank.iter_mut().zip(&self.lines).zip(self.lengths) {
            *block = room.read(line, |frames| frames * length + (steps_back * STEP) as f32);
        }
    }
}

/// A fixed, irregular number from 0 to 1.
fn scatter(index: usize) -> f32 {
    (((index + 1) * (index + 1)) as f64 * FRAC_1_SQRT_2).fract() as f32
}

/// A stereo reverb whose level does not depend on its decay.
pub struct Reverb {
    sample_rate: f32,
    blend: Blend,
    low_cuts: [Section<f32>; 2],
    predelay_lines: [DelayLine; 2],
    predelay: Tap,
    room: Tap,
    decay_rate: Glide,
    damping: Glide,
    input_gain: Ramp,
    diffuser: [Stage; 3],
    network: Stage,
    absorption: Absorption,
    rotors: Rotors,
}

impl Reverb {
    fn step_controls(&mut self, settings: &ReverbSettings) -> Room {
        self.predelay.step(settings.predelay_seconds * self.sample_rate);
        self.room.step(settings.room_seconds() * self.sample_rate);
        let decay_rate = self.decay_rate.step(settings.decay_seconds.recip()).to;
        let passes = self.sample_rate / (decay_rate * self.room.frames());
        // The input makes up for what a pass of the mean length loses, so the output has its power.
        let mean_length = self.network.lengths.iter().sum::<f32>() / LINES as f32;
        self.input_gain.head_for((1.0 - (-6.0 * LN_10 * mean_length / passes).exp()).sqrt());
        Room { passes, damping: self.damping.step(settings.damping).to }
    }

    /// The coming step's input, after the low cut and the pre-delay.
    fn delayed_input(&mut self) -> Stereo {
        let mut low_cuts = self.low_cuts;
        let input = &mut self.blend.input;
        for (frame, gain) in self.input_gain.block().into_iter().enumerate() {
            for (low_cut, input) in low_cuts.iter_mut().zip(&mut *input) {
                input[frame] = gain * low_cut.process(input[frame]);
            }
        }
        low_cuts.iter_mut().for_each(Section::snap_to_zero);
        self.low_cuts = low_cuts;
        from_fn(|side| {
            self.predelay_lines[side].write(&input[side]);
            self.predelay.read(&self.predelay_lines[side], |frames| frames)
        })
    }

    fn diffuse(&mut self, input: &Stereo) -> Bank {
        let mut bank: Bank = from_fn(|line| input[line % 2]);
        // Irregular signs, a bit for each line, keep the bass from gathering in a few of them.
        for (stage, signs) in self.diffuser.iter_mut().zip([0x4d1e_u16, 0x93a6, 0x2e75]) {
            stage.write(&bank);
            stage.read(&self.room, 1, &mut bank);
            for (_, block) in bank.iter_mut().enumerate().filter(|(line, _)| signs >> line & 1 == 1)
            {
                block.iter_mut().for_each(|sample| *sample = -*sample);
            }
            spread(&mut bank);
        }
        bank
    }
}

impl Processor for Reverb {
    type Settings = ReverbSettings;

    fn new(sample_rate: f64) -> Self {
        let glide = Glide::new(Glide::QUICK_SECONDS, sample_rate);
        let longest_predelay = f64::from(LONGEST_PREDELAY_SECONDS) * sample_rate;
        let network = Stage::new(3, sample_rate, |place| SHORTEST_LINE.powf(place));
        Self {
            sample_rate: sample_rate as f32,
            blend: Blend::new(sample_rate),
            low_cuts: [Section::high_pass(LOW_CUT_HZ / sample_rate, FRAC_1_SQRT_2); 2],
            predelay_lines: from_fn(|_| DelayLine::new(longest_predelay)),
            predelay: Tap::new(0.0, sample_rate),
            room: Tap::new(SIZE_REST_SECONDS, sample_rate),
            decay_rate: glide.clone(),
            damping: glide,
            input_gain: Ramp::default(),
            diffuser: from_fn(|n| Stage::new(n, sample_rate, |place| place * DIFFUSER_SPANS[n])),
            absorption: Absorption::new(network.lengths, sample_rate),
            network,
            rotors: Rotors::new(sample_rate),
        }
    }

    fn is_on(settings: &ReverbSettings) -> bool {
        settings.mix > 0.0
    }

    fn tail_seconds(settings: &ReverbSettings) -> f32 {
        let settings = settings.limited();
        // With damping, the bass outlasts 500 Hz by up to a fifth.
        let ringing = 2.0 * settings.decay_seconds * (1.0 + 0.2 * settings.damping);
        settings.predelay_seconds + 2.0 * settings.room_seconds() + ringing
    }

    fn longest_gap(&self) -> usize {
        self.predelay.longest_frames() + self.room.longest_frames()
    }

    fn restart(&mut self, settings: &ReverbSettings) {
        let settings = settings.limited();
        self.blend.restart(settings.mix);
        self.low_cuts.iter_mut().for_each(Section::reset);
        let stages = self.diffuser.iter_mut().chain([&mut self.network]);
        let lines = stages.flat_map(|stage| &mut stage.lines).chain(&mut self.predelay_lines);
        lines.for_each(DelayLine::clear);
        self.predelay.jump(settings.predelay_seconds * self.sample_rate);
        self.room.jump(settings.room_seconds() * self.sample_rate);
        self.decay_rate.jump(settings.decay_seconds.recip());
        self.damping.jump(settings.damping);
        let room = self.step_controls(&settings);
        self.absorption.restart(room);
        self.rotors.restart();
    }

    fn begin_step(&mut self, settings: &ReverbSettings) {
        self.blend.begin_step(settings.mix);
        let room = self.step_controls(&settings.limited());
        let input = self.delayed_input();
        let diffused = self.diffuse(&input);

        let mut bank = [[0.0; STEP]; LINES];
        self.network.read(&self.room, 0, &mut bank);
        self.absorption.absorb(room, &mut bank);
        self.rotors.rotate(&mut bank);
        spread(&mut bank);
        for (sample, new) in bank.as_flattened_mut().iter_mut().zip(diffused.as_flattened()) {
            *sample += new;
        }
        self.network.write(&bank);
        // Each line now holds an equal share of all, and any two are uncorrelated.
        self.blend.wet = [bank[0], bank[5]];
    }

    fn process(&mut self, offset: usize, left: &mut [f32], right: &mut [f32]) {
        self.blend.process(offset, left, right);
    }
}
