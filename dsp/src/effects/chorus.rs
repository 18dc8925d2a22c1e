//! A chorus of two voices a side: four delays that one sine sweeps, a quarter of a cycle apart.
//!
//! A sweep of ±A seconds at f Hz detunes by up to 2πfA. A narrows as f rises past 1 Hz, so that a fast
//! chorus shimmers and does not warble: the detuning stays within 56 cents.

use std::f32::consts::FRAC_1_SQRT_2;
use std::f64::consts::TAU;

use super::blend::Blend;
use super::delay_line::DelayLine;
use super::ramp::Glide;
use super::{Block, Processor, SILENCE, limited};
use crate::STEP;

/// The middle of each voice's sweep. The shortest leaves room for two steps at 8 kHz.
const CENTRE_SECONDS: [[f32; 2]; 2] = [[0.0133, 0.0197], [0.0151, 0.0223]];
const WIDEST_SWEEP_SECONDS: f32 = 0.005;
const LONGEST_SECONDS: f32 = 0.028;
/// A change of depth bends the pitch, so it is slow.
const GLIDE_SECONDS: f64 = 0.06;

/// The controls of a [`Chorus`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ChorusSettings {
    /// From 0, which is off, to 1, which is the detuned voices alone.
    pub mix: f32,
    /// Sweeps a second, up to 10.
    pub rate_hz: f32,
    /// How far the voices detune, from 0 to 1.
    pub depth: f32,
}

impl ChorusSettings {
    /// How far above its pitch a voice swings.
    pub fn detune_cents(&self) -> f32 {
        let (rate_hz, sweep_seconds) = self.sweep();
        1200.0 * (1.0 + TAU as f32 * rate_hz * sweep_seconds).log2()
    }

    /// The rate, and the sweep in seconds.
    fn sweep(&self) -> (f32, f32) {
        let rate_hz = limited(self.rate_hz, 0.0, 10.0);
        let widest = WIDEST_SWEEP_SECONDS / (1.0 + rate_hz * rate_hz).sqrt();
        (rate_hz, limited(self.depth, 0.0, 1.0) * widest)
    }
}

/// A stereo chorus.
pub struct Chorus {
    sample_rate: f32,
    blend: Blend,
    lines: [DelayLine; 2],
    rate_hz: Glide,
    sweep_seconds: Glide,
    radians: f64,
}

impl Chorus {
    /// The sine and the cosine through the next step, from their Taylor series at its start.
    fn sweeps(&mut self, rate_hz: f32) -> [Block; 2] {
        let per_frame = TAU as f32 * rate_hz / self.sample_rate;
        let (sin, cos) = (self.radians as f32).sin_cos();
        self.radians = (self.radians + f64::from(per_frame) * STEP as f64) % TAU;
        [(sin, cos), (cos, -sin)].map(|(value, slope)| {
            std::array::from_fn(|frame| {
                let turn = per_frame * frame as f32;
                value + turn * (slope - turn * (value / 2.0 + turn * (slope / 6.0)))
            })
        })
    }
}

/// Adds a voice whose delay, in frames, changes by less than half a step within the step.
fn add_voice(line: &DelayLine, delays: &Block, wet: &mut Block) {
    let oldest = delays[0] as usize + STEP / 2;
    let mut window = [[0.0; STEP]; 2];
    line.read(oldest, &mut window[0]);
    line.read(oldest.saturating_sub(STEP), &mut window[1]);
    let window = window.as_flattened();

    // Fetching the samples is a loop of its own, so that the arithmetic vectorises.
    let mut fractions = [0.0; STEP];
    let mut neighbours = [[0.0; STEP]; 4];
    for frame in 0..STEP {
        let place = (oldest + frame) as i32 as f32 - delays[frame];
        let whole = place as i32;
        fractions[frame] = place - whole as f32;
        let first = (whole.clamp(1, 2 * STEP as i32 - 3) - 1) as usize;
        for (neighbour, &sample) in neighbours.iter_mut().zip(&window[first..first + 4]) {
            neighbour[frame] = sample;
        }
    }
    for (frame, (wet, t)) in wet.iter_mut().zip(fractions).enumerate() {
        // The Catmull-Rom cubic from b to c.
        let [a, b, c, d] = [0, 1, 2, 3].map(|neighbour| neighbours[neighbour][frame]);
        let cubic = d - a + 3.0 * (b - c);
        let quadratic = a + c - 2.0 * b - cubic;
        *wet += FRAC_1_SQRT_2 * (b + 0.5 * t * (c - a + t * (quadratic + t * cubic)));
    }
}

impl Processor for Chorus {
    type Settings = ChorusSettings;

    fn new(sample_rate: f64) -> Self {
        let longest = f64::from(LONGEST_SECONDS) * sample_rate + STEP as f64;
        Self {
            sample_rate: sample_rate as f32,
            blend: Blend::new(sample_rate),
            lines: [DelayLine::new(longest), DelayLine::new(longest)],
            rate_hz: Glide::new(GLIDE_SECONDS, sample_rate),
            sweep_seconds: Glide::new(GLIDE_SECONDS, sample_rate),
            radians: 0.0,
        }
    }

    fn is_on(settings: &ChorusSettings) -> bool {
        settings.mix > 0.0
    }

    fn tail_seconds(_: &ChorusSettings) -> f32 {
        LONGEST_SECONDS
    }

    fn longest_gap(&self) -> usize {
        (LONGEST_SECONDS * self.sample_rate) as usize
    }

    fn restart(&mut self, settings: &ChorusSettings) {
        let (rate_hz, sweep_seconds) = settings.sweep();
        self.blend.restart(settings.mix);
        self.lines.iter_mut().for_each(DelayLine::clear);
        self.rate_hz.jump(rate_hz);
        self.sweep_seconds.jump(sweep_seconds);
        self.radians = 0.0;
    }

    fn begin_step(&mut self, settings: &ChorusSettings) {
        let (rate_hz, sweep_seconds) = settings.sweep();
        self.blend.begin_step(settings.mix);
        let rate_hz = self.rate_hz.step(rate_hz).to;
        let sweep_seconds = self.sweep_seconds.step(sweep_seconds).block();
        let sweeps = self.sweeps(rate_hz);

        self.blend.wet = SILENCE;
        for (side, line) in self.lines.iter_mut().enumerate() {
            line.write(&self.blend.input[side]);
            for (centre, direction) in CENTRE_SECONDS[side].into_iter().zip([1.0, -1.0]) {
                let delays = std::array::from_fn(|frame| {
                    let seconds = centre + direction * sweep_seconds[frame] * sweeps[side][frame];
                    seconds * self.sample_rate
                });
                add_voice(line, &delays, &mut self.blend.wet[side]);
            }
        }
    }

    fn process(&mut self, offset: usize, left: &mut [f32], right: &mut [f32]) {
        self.blend.process(offset, left, right);
    }
}
