//! One oscillator of one voice.

use fearless_simd::prelude::*;

use super::curved::{Factor, feed_product, feed_wave};
use super::feed::{Feed, TILES};
use super::straight::{Line, STEEPEST, feed_copies};
use super::unison::{Layout, MAX_UNISON, Unison};
use super::walk::{Motion, Phasor, STEP_END, Walk};
use super::warp::Warp;
use super::{Cycle, CycleWindow, Shape};
use crate::modulation::Ramp;
use crate::within;

/// An oscillator's controls. Each is reached by the end of the next step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OscillatorSettings {
    /// The frequency. It is held a little above the band's edge at most, where it is silent.
    pub cycles_per_sample: f64,
    /// Linear.
    pub level: f32,
    /// As in [`Cycle`].
    pub width: f32,
    /// As in [`Cycle`].
    pub sync: f32,
    /// From shape A, at 0, to shape B, at 1.
    pub morph: f32,
    /// Copies, from 1 to [`MAX_UNISON`].
    pub unison: usize,
    /// Of the outermost copy, up to 100.
    pub detune_cents: f32,
    /// How much of the stereo field the copies fill, from 0 to 1.
    pub spread: f32,
}

/// Silent, and otherwise plain.
impl Default for OscillatorSettings {
    fn default() -> Self {
        Self {
            cycles_per_sample: 0.01,
            level: 0.0,
            width: 0.5,
            sync: 1.0,
            morph: 0.0,
            unison: 1,
            detune_cents: 0.0,
            spread: 0.0,
        }
    }
}

/// What an oscillator plays.
#[derive(Clone, Copy, Debug)]
pub struct Wave<'a> {
    /// The shape at a morph of 0.
    pub a: &'a Shape,
    /// The shape at a morph of 1, if there is another.
    pub b: Option<&'a Shape>,
    /// What multiplies each cycle.
    pub window: CycleWindow,
}

impl<'a> From<&'a Shape> for Wave<'a> {
    fn from(a: &'a Shape) -> Self {
        Self { a, b: None, window: CycleWindow::Off }
    }
}

/// Something in use, and what it is taking over from.
#[derive(Clone, Copy, Debug)]
pub struct Crossfade<T> {
    /// The new one.
    pub present: T,
    /// The old one, and its share of the sound during this step.
    pub past: Option<(T, Ramp)>,
}

impl<T> From<T> for Crossfade<T> {
    fn from(present: T) -> Self {
        Self { present, past: None }
    }
}

/// One shape's part in the sound. A morph or a change of wave is a sum of layers.
#[derive(Clone, Copy)]
pub(super) struct Layer<'a> {
    shape: &'a Shape,
    window: CycleWindow,
    weight: Ramp,
    mean: Ramp,
}

/// Shapes A and B of the present wave, then of the past one.
pub(super) type Layers<'a> = [Option<Layer<'a>>; 4];

/// About how many pieces are fed in a step.
pub(super) struct Work {
    pub pieces: f32,
    /// Without likenesses.
    pub exact_pieces: f32,
    pub layers: f32,
}

#[derive(Clone, Copy, Debug)]
struct KnownMean {
    shape_id: u64,
    window: CycleWindow,
    warp: Warp,
    mean: f32,
}

impl KnownMean {
    #[inline(always)]
    fn of(&mut self, shape: &Shape, window: CycleWindow, warp: Warp) -> f32 {
        if (self.shape_id, self.window, self.warp) != (shape.id, window, warp) {
            let mean = Cycle { shape, width: warp.width, sync: warp.sync, window }.mean();
            let mean = if mean.abs() < 1e-9 { 0.0 } else { mean as f32 };
            *self = Self { shape_id: shape.id, window, warp, mean };
        }
        self.mean
    }
}

#[derive(Clone, Debug)]
pub(super) struct Oscillator {
    pub settings: OscillatorSettings,
    level: f32,
    morph: f32,
    motion: Motion,
    /// Of the shape's faster half, in shapes a sample.
    top_speed: f64,
    /// An undetuned copy that runs even in silence. Ring modulation uses it, and unison starts from it.
    centre: Phasor,
    /// The shape that the copies' lines are for.
    lines_of: u64,
    means: [KnownMean; 4],
    unison: Unison,
}

impl Default for Oscillator {
    fn default() -> Self {
        let warp = Warp::NONE;
        Self {
            settings: OscillatorSettings::default(),
            level: 0.0,
            morph: 0.0,
            motion: Motion {
                start: 0.0,
                cycles_per_sample: 0.01,
                from: warp,
                to: warp,
                grain: 0.0,
            },
            top_speed: 0.01,
            centre: Phasor { phase: 0.0, warp, ratio: 1.0 },
            lines_of: 0,
            means: [KnownMean { shape_id: 0, window: CycleWindow::Off, warp, mean: 0.0 }; 4],
            unison: Unison::NEW,
        }
    }
}

impl Oscillator {
    /// `edge` is the band's edge in cycles a sample.
    pub fn set(&mut self, settings: OscillatorSettings, edge: f64) {
        self.settings = OscillatorSettings {
            morph: within(settings.morph.into(), 0.0, 1.0) as f32,
            unison: settings.unison.clamp(1, MAX_UNISON),
            detune_cents: within(settings.detune_cents.into(), 0.0, 100.0) as f32,
            ..settings
        };
        self.motion.cycles_per_sample = within(settings.cycles_per_sample, 1e-8, 1.4 * edge);
        self.motion.to = Warp::new(settings.width.into(), settings.sync.into());
        self.motion.grain = 0.625 / edge;
        self.top_speed = self.motion.cycles_per_sample * self.motion.to.top_speed();
    }

    /// Begins a note at the present settings.
    pub fn start(&mut self, sample: usize, phase: f64, scatter: usize) {
        (self.level, self.morph) = (self.settings.level, self.settings.morph);
        (self.motion.start, self.motion.from) = (sample as f64, self.motion.to);
        self.centre =
            Phasor { phase: within(phase, 0.0, 1e6).fract(), warp: self.motion.to, ratio: 1.0 };
        self.unison.stop(scatter);
    }

    #[inline]
    pub fn is_audible(&self) -> bool {
        self.level != 0.0 || self.settings.level != 0.0
    }

    #[inline]
    pub fn is_stereo(&self) -> bool {
        self.is_audible() && self.settings.unison > 1 && self.settings.spread != 0.0
    }

    /// The work of one copy.
    pub fn work(&self, wave: &Wave) -> Work {
        let Motion { cycles_per_sample, to, grain, .. } = self.motion;
        let repeats = cycles_per_sample * to.sync;
        let of = |shape: &Shape| {
            let exact = repeats * (shape.pieces().len() + usize::from(to.width != 0.5)) as f64;
            let likeness =
                if shape.levels.len() > 1 { 2.0 * (repeats + 1.0 / grain) } else { exact };
            // A curve is fed anew in every tile, and a line hardly costs anything.
            let is_line = shape.steepest.is_finite() && wave.window == CycleWindow::Off;
            let pieces = |per_sample: f64| {
                (per_sample * STEP_END) as f32 + if is_line { 0.2 } else { TILES as f32 }
            };
            Work { pieces: pieces(exact.min(likeness)), exact_pieces: pieces(exact), layers: 1.0 }
        };
        match (wave.b, self.settings.morph) {
            (None, _) | (_, 0.0) => of(wave.a),
            (Some(b), 1.0) => of(b),
            (Some(b), _) => {
                let (a, b) = (of(wave.a), of(b));
                Work {
                    pieces: a.pieces + b.pieces,
                    exact_pieces: a.exact_pieces + b.exact_pieces,
                    layers: 2.0,
                }
            }
        }
    }

    /// What sounds in this step.
    pub fn layers<'a>(&mut self, wave: &Crossfade<Wave<'a>>) -> Layers<'a> {
        let mut layers = [None; 4];
        let past_share = wave.past.map_or(Ramp::ZERO, |(_, share)| share);
        [layers[0], layers[1]] = self.morphed(0, &wave.present, past_share.rest());
        if let Some((past, share)) = &wave.past {
            [layers[2], layers[3]] = self.morphed(2, past, *share);
        }
        layers
    }

    fn morphed<'a>(
        &mut self,
        index: usize,
        wave: &Wave<'a>,
        share: Ramp,
    ) -> [Option<Layer<'a>>; 2] {
        let Some(b) = wave.b else { return [self.layer(index, wave.a, wave.window, share), None] };
        let morph = Ramp { from: self.morph, to: self.settings.morph };
        [
            self.layer(index, wave.a, wave.window, share * morph.rest()),
            self.layer(index + 1, b, wave.window, share * morph),
        ]
    }

    fn layer<'a>(
        &mut self,
        index: usize,
        shape: &'a Shape,
        window: CycleWindow,
        weight: Ramp,
    ) -> Option<Layer<'a>> {
        (!weight.is_zero()).then(|| Layer {
            shape,
            window,
            weight,
            mean: self.mean(index, shape, window),
        })
    }

    /// How the mean of layer `index` moves during this step.
    #[inline(always)]
    fn mean(&mut self, index: usize, shape: &Shape, window: CycleWindow) -> Ramp {
        let known = &mut self.means[index];
        Ramp {
            from: known.of(shape, window, self.motion.from),
            to: known.of(shape, window, self.motion.to),
        }
    }

    /// Feeds the copies, of which only the first and the share `keep` of the rest play.
    #[inline(always)]
    pub fn feed<S: Simd>(&mut self, simd: S, feed: &mut Feed, wave: &Crossfade<Wave>, keep: f32) {
        let OscillatorSettings { unison, detune_cents, spread, .. } = self.settings;
        let count = if keep >= 1.0 { unison } else { 1 + ((unison - 1) as f32 * keep) as usize };
        self.unison.arrange(Layout { count, detune_cents, spread }, &self.centre);

        let Some(shape) = self.straight_shape(wave) else {
            self.lines_of = 0;
            return simd.vectorize(
                #[inline(always)]
                || self.feed_curves(simd, feed, wave),
            );
        };
        if std::mem::replace(&mut self.lines_of, shape.id) != shape.id {
            self.unison.copies().iter_mut().for_each(|copy| copy.line = Line::UNKNOWN);
        }
        let mean = self.mean(0, shape, CycleWindow::Off);
        if !mean.is_zero() {
            self.remove_mean(simd, feed, mean * Ramp::steady(self.level));
        }
        feed_copies(simd, feed, shape, self.unison.copies(), &self.motion, self.level);
    }

    /// The shape, if this step is one wave of straight pieces at steady gains.
    #[inline(always)]
    fn straight_shape<'a>(&self, wave: &Crossfade<Wave<'a>>) -> Option<&'a Shape> {
        let shape = match (wave.present.b, self.morph, self.settings.morph) {
            (None, ..) | (_, 0.0, 0.0) => wave.present.a,
            (Some(b), 1.0, 1.0) => b,
            _ => return None,
        };
        let is_plain = wave.past.is_none() && wave.present.window == CycleWindow::Off;
        let is_steady = self.level == self.settings.level && self.unison.is_settled();
        let is_sparse =
            || shape.levels.len() == 1 || shape.pieces().len() as f64 * self.top_speed <= 1.0;
        (is_plain && is_steady && shape.steepest * self.top_speed <= STEEPEST && is_sparse())
            .then_some(shape)
    }

    #[inline(always)]
    fn feed_curves<S: Simd>(&mut self, simd: S, feed: &mut Feed, wave: &Crossfade<Wave>) {
        let level = Ramp { from: self.level, to: self.settings.level };
        let layers = self.layers(wave);
        for layer in layers.iter().flatten().filter(|layer| !layer.mean.is_zero()) {
            self.remove_mean(simd, feed, layer.mean * layer.weight * level);
        }
        for index in 0..self.unison.copies().len() {
            let ramps = self.unison.ramps(index);
            let phasor = &mut self.unison.copies()[index].phasor;
            for layer in layers.iter().flatten() {
                let gains = [ramps[0] * layer.weight * level, ramps[1] * layer.weight * level];
                feed_wave(simd, feed, layer.factor(phasor, &self.motion), self.motion.start, gains);
            }
            phasor.advance(&self.motion);
        }
        self.unison.settle();
    }

    #[inline(always)]
    fn remove_mean<S: Simd>(&mut self, simd: S, feed: &mut Feed, mean: Ramp) {
        let mut gains = [Ramp::ZERO; 2];
        for index in 0..self.unison.copies().len() {
            let ramps = self.unison.ramps(index);
            gains = [gains[0] + ramps[0], gains[1] + ramps[1]];
        }
        let offsets = gains.map(|gain| gain * mean);
        feed.add_line(
            simd,
            self.motion.start,
            offsets.map(|o| -o.from),
            offsets.map(|o| -o.slope()),
        );
    }

    /// Ends the step.
    #[inline(always)]
    pub fn finish(&mut self) {
        if !self.is_audible() {
            self.unison.stop(0);
        }
        self.centre.advance(&self.motion);
        (self.level, self.morph) = (self.settings.level, self.settings.morph);
        (self.motion.start, self.motion.from) = (0.0, self.motion.to);
    }
}

impl<'a> Layer<'a> {
    #[inline(always)]
    fn factor(&self, phasor: &Phasor, motion: &'a Motion) -> Factor<'a> {
        Factor { walk: Walk::new(self.shape, phasor, motion), window: self.window }
    }
}

/// Feeds the product of two oscillators. With `exact` it uses no likenesses: detail that is too
/// high to hear in each factor can still beat down into the band.
#[inline(always)]
pub(super) fn feed_ring<S: Simd>(
    simd: S,
    feed: &mut Feed,
    oscillators: [&Oscillator; 2],
    layers: [&Layers; 2],
    level: Ramp,
    exact: bool,
) {
    let motions =
        oscillators.map(|o| Motion { grain: if exact { 0.0 } else { o.motion.grain }, ..o.motion });
    for a in layers[0].iter().flatten() {
        for b in layers[1].iter().flatten() {
            let factors = [
                a.factor(&oscillators[0].centre, &motions[0]),
                b.factor(&oscillators[1].centre, &motions[1]),
            ];
            feed_product(
                simd,
                feed,
                factors,
                [a.mean, b.mean],
                motions[0].start,
                level * a.weight * b.weight,
            );
        }
    }
}

/// The mean of the product over the next cycle, if one frequency is nearly a multiple of the other.
/// At other intervals there is no lasting DC.
pub(super) fn ring_mean(oscillators: [&Oscillator; 2], layers: [&Layers; 2]) -> f32 {
    const POINTS: u32 = 61;
    let [a, b] = oscillators.map(|oscillator| oscillator.motion.cycles_per_sample);
    let ratio = a.max(b) / a.min(b);
    if (ratio - ratio.round()).abs() > 0.02 {
        return 0.0;
    }
    let value = |which: usize, time: f64| -> f32 {
        let Oscillator { centre, motion, .. } = oscillators[which];
        let phase = (centre.phase + time * motion.cycles_per_sample).fract();
        let of = |layer: &Layer| {
            let cycle = Cycle {
                shape: layer.shape,
                width: centre.warp.width,
                sync: centre.warp.sync,
                window: layer.window,
            };
            (cycle.value(phase) as f32 - layer.mean.to) * layer.weight.to
        };
        layers[which].iter().flatten().map(of).sum()
    };
    let times = (0..POINTS).map(|point| (f64::from(point) + 0.5) / f64::from(POINTS) / a.min(b));
    times.map(|time| value(0, time) * value(1, time)).sum::<f32>() / POINTS as f32
}
