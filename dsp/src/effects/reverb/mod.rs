//! A reverb: pre-delay, low cut, a diffuser, and a feedback delay network of 16 lines.
//!
//! The diffuser's three stages each delay and mix 16 lines, so one click enters the network as 4096.
//! Every matrix is orthogonal, so the decay is set by [`Absorption`] alone.
//!
//! The room's size sets the diffuser's length and the network's shortest line. The longest line stays
//! long: the network has a resonance per hertz for each second of its lines, and too few would ring.

mod absorption;
mod mixing;
mod stage;

use std::array::from_fn;
use std::f64::consts::FRAC_1_SQRT_2;

use super::blend::Blend;
use super::delay_line::{DelayLine, Tap};
use super::ramp::Glide;
use super::{Block, Processor, SILENCE, Stereo, limited};
use crate::STEP;
use crate::numerics::Section;
use absorption::{Absorption, Room};
use mixing::{Rotors, spread};
use stage::{Lengths, Stage};

const LINES: usize = 16;
/// One step of every line.
type Bank = [Block; LINES];

/// The length of the diffuser in the smallest and in the largest room.
const ROOM_SECONDS: [f32; 2] = [0.035, 0.18];
/// Against the room's length.
const SHORTEST_LINE: f32 = 0.4;
const LONGEST_LINE_SECONDS: f32 = 0.24;
const DIFFUSER_SPANS: [f32; 3] = [0.11, 0.26, 0.63];
/// A room that fitted into the decay fewer times would still be filling while it should be dying.
const FEWEST_PASSES: f32 = 5.0;
/// Left and right. Paths through the same lines in another order arrive together, so some pairs are
/// alike; these two hardly are.
const OUTPUT_LINES: [usize; 2] = [2, 9];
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
    /// From 0, where all frequencies last as long, to 1, where 5 kHz dies several times sooner.
    pub damping: f32,
    /// The time before the reverb begins, up to 0.25.
    pub predelay_seconds: f32,
}

impl ReverbSettings {
    fn limited(&self) -> Self {
        Self {
            mix: self.mix,
            decay_seconds: limited(self.decay_seconds, 0.2, 30.0),
            size: limited(self.size, 0.0, 1.0),
            damping: limited(self.damping, 0.0, 1.0),
            predelay_seconds: limited(self.predelay_seconds, 0.0, LONGEST_PREDELAY_SECONDS),
        }
    }

    fn room_seconds(&self) -> f32 {
        let [small, large] = ROOM_SECONDS;
        (small * (large / small).powf(self.size)).min(self.decay_seconds / FEWEST_PASSES)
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
    diffuser: [Stage; 3],
    network: Stage,
    absorption: Absorption,
    rotors: Rotors,
}

impl Reverb {
    fn step_controls(&mut self, settings: &ReverbSettings) -> Room {
        self.predelay.step(settings.predelay_seconds * self.sample_rate);
        self.room.step(settings.room_seconds() * self.sample_rate);
        Room {
            frames: self.room.frames(),
            decay_rate: self.decay_rate.step(settings.decay_seconds.recip()).to,
            damping: self.damping.step(settings.damping).to,
        }
    }

    /// The coming step's input, after the low cut and the pre-delay.
    fn delayed_input(&mut self) -> Stereo {
        let mut low_cuts = self.low_cuts;
        let input = &mut self.blend.input;
        for (frame, gain) in self.absorption.input_gain.block().into_iter().enumerate() {
            for (low_cut, input) in low_cuts.iter_mut().zip(&mut *input) {
                input[frame] = gain * low_cut.process(input[frame]);
            }
        }
        low_cuts.iter_mut().for_each(Section::snap_to_zero);
        self.low_cuts = low_cuts;
        let mut delayed = SILENCE;
        for ((line, input), delayed) in
            self.predelay_lines.iter_mut().zip(&*input).zip(&mut delayed)
        {
            line.write(input);
            self.predelay.read(line, |frames| frames, delayed);
        }
        delayed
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
        let network = Lengths::new(3, sample_rate, |room, place| {
            let shortest = SHORTEST_LINE * room / LONGEST_LINE_SECONDS;
            // More of the lines are long than short, which gives more resonances.
            LONGEST_LINE_SECONDS * shortest.powf(place * place.sqrt())
        });
        let diffuser = from_fn(|n| {
            Lengths::new(n, sample_rate, |room, place| room * place * DIFFUSER_SPANS[n])
        });
        Self {
            sample_rate: sample_rate as f32,
            blend: Blend::new(sample_rate),
            low_cuts: [Section::high_pass(LOW_CUT_HZ / sample_rate, FRAC_1_SQRT_2); 2],
            predelay_lines: from_fn(|_| DelayLine::new(longest_predelay)),
            predelay: Tap::new(0.0, sample_rate),
            room: Tap::new(SIZE_REST_SECONDS, sample_rate),
            decay_rate: glide.clone(),
            damping: glide,
            diffuser: diffuser.map(|lengths| Stage::new(lengths, sample_rate)),
            absorption: Absorption::new(network, sample_rate),
            network: Stage::new(network, sample_rate),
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
        self.predelay_lines.iter_mut().for_each(DelayLine::clear);
        self.diffuser.iter_mut().for_each(Stage::clear);
        self.network.clear();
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
        self.absorption.begin_step(room);
        let input = self.delayed_input();
        let diffused = self.diffuse(&input);

        let mut bank = [[0.0; STEP]; LINES];
        self.network.read(&self.room, 0, &mut bank);
        self.absorption.absorb(&mut bank);
        self.rotors.rotate(&mut bank);
        spread(&mut bank);
        let early_gain = self.absorption.early_gain.block();
        for (wet, line) in self.blend.wet.iter_mut().zip(OUTPUT_LINES) {
            *wet = from_fn(|frame| bank[line][frame] + early_gain[frame] * diffused[line][frame]);
        }
        for (sample, new) in bank.as_flattened_mut().iter_mut().zip(diffused.as_flattened()) {
            *sample += new;
        }
        self.network.write(&bank);
    }

    fn process(&mut self, offset: usize, left: &mut [f32], right: &mut [f32]) {
        self.blend.process(offset, left, right);
    }
}
