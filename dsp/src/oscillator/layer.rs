//! One shape's part in an oscillator's sound. A morph or a change of wave is a sum of layers.

use super::motion::{Motion, STEP_END};
use super::warp::Warp;
use super::{Crossfade, Cycle, CycleWindow, Shape, Wave};
use crate::modulation::Ramp;

#[derive(Clone, Copy)]
pub(super) struct Layer<'a> {
    /// Its place in [`Layers`].
    pub index: usize,
    pub shape: &'a Shape,
    pub window: CycleWindow,
    pub weight: Ramp,
    pub mean: Ramp,
    /// What rounding has taken from the mean. In a product, it would let the other factor through.
    pub mean_residue: f32,
}

/// Shapes A and B of the present wave, then of the past one.
pub(super) type Layers<'a> = [Option<Layer<'a>>; 4];

/// What sounds during a step, at this morph. Each layer has its place in `means`.
pub(super) fn layers<'a>(
    wave: &Crossfade<Wave<'a>>,
    morph: Ramp,
    motion: &Motion,
    means: &mut [Mean; 4],
) -> Layers<'a> {
    let mut layers = [None; 4];
    let mut add_wave = |first: usize, wave: &Wave<'a>, share: Ramp| {
        let morph = if wave.b.is_some() { morph } else { Ramp::ZERO };
        let shapes = [(Some(wave.a), share * morph.rest()), (wave.b, share * morph)];
        for (index, (shape, weight)) in (first..).zip(shapes) {
            if let Some(shape) = shape.filter(|_| !weight.is_zero()) {
                let mean = means[index].during(shape, wave.window, motion);
                let (window, mean_residue) = (wave.window, means[index].residue);
                layers[index] = Some(Layer { index, shape, window, weight, mean, mean_residue });
            }
        }
    };
    add_wave(0, &wave.present, wave.past.map_or(Ramp::ZERO, |(_, share)| share).rest());
    if let Some((past, share)) = &wave.past {
        add_wave(2, past, *share);
    }
    layers
}

/// A layer's mean. It is exact while width and sync rest. When they move it follows with a lag of half
/// a cycle, as the wave does, and of 5 ms at least: any faster, and it would be a sound of its own.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mean {
    /// The shape's ID and the window, unless the layer is out of use.
    subject: Option<(u64, CycleWindow)>,
    warp: Warp,
    exact: f32,
    residue: f32,
    value: f32,
    /// The value at the step's end, if this step has asked for it.
    next: Option<f32>,
}

impl Mean {
    pub const UNKNOWN: Self =
        Self { subject: None, warp: Warp::NONE, exact: 0.0, residue: 0.0, value: 0.0, next: None };

    #[inline]
    pub fn during(&mut self, shape: &Shape, window: CycleWindow, motion: &Motion) -> Ramp {
        let is_new = self.subject.replace((shape.id, window)) != Some((shape.id, window));
        if std::mem::replace(&mut self.warp, motion.to) != motion.to || is_new {
            let exact =
                Cycle { shape, width: self.warp.width, sync: self.warp.sync, window }.mean();
            self.exact = if exact.abs() < 1e-9 { 0.0 } else { exact as f32 };
            self.residue = (exact - f64::from(self.exact)) as f32;
        }
        if is_new {
            self.value = self.exact;
        }
        let pace =
            crate::within(2.0 * motion.cycles_per_sample, motion.edge / 500.0, motion.edge / 100.0);
        let gap = (self.value - self.exact) * (1.0 - pace * STEP_END) as f32;
        let to = if gap.abs() > 1e-5 { self.exact + gap } else { self.exact };
        Ramp { from: self.value, to: *self.next.insert(to) }
    }

    /// Ends the step, and returns whether it moved.
    #[inline]
    pub fn finish(&mut self) -> bool {
        let Some(next) = self.next.take() else {
            self.subject = None;
            return false;
        };
        std::mem::replace(&mut self.value, next) != next
    }
}
