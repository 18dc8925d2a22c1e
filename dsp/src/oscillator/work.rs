//! What a step will cost, known before it is played.

use super::feed::TILES;
use super::motion::{Motion, STEP_END};
use super::player::Oscillator;
use super::{CycleWindow, Shape, Wave, straight};

/// What a piece of a higher degree, or under a window, costs against a cubic one.
const DEARER: f32 = 2.0;

/// About how many cubic pieces a step feeds, which is what its time depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Load {
    /// For one copy of each oscillator.
    pub least: f32,
    /// For the other copies, and for detail that is too high to hear before ring modulation.
    pub optional: f32,
}

impl Load {
    pub(super) fn add_copies(&mut self, oscillator: &Oscillator, wave: &Wave) {
        if !oscillator.is_audible {
            return;
        }
        let (motion, copies) = (&oscillator.motion, oscillator.settings.unison);
        let is_plain = wave.window == CycleWindow::Off;
        let is_lone = shapes(oscillator, wave).count() == 1;
        let cost = |shape: &Shape| {
            let weight =
                if is_plain && shape.is_cubic && !motion.is_crowded(shape) { 1.0 } else { DEARER };
            // A curve is fed anew in every tile, and a line is not.
            let is_line = is_plain && is_lone && straight::suits(shape, copies, motion);
            // A piece that lies within one sample takes a pass of its own, and so counts twice.
            // A crowded shape plays likenesses instead.
            let thin = match motion.is_crowded(shape) {
                true => 0.0,
                false => shape.share_narrower_than(motion.cycles_per_sample * motion.to.sync),
            };
            let pieces = fewest_pieces(shape, motion);
            weight * if is_line { pieces } else { pieces * (1.0 + thin) + TILES as f32 }
        };
        let copy: f32 = shapes(oscillator, wave).map(cost).sum();
        self.least += copy;
        self.optional += copy * (copies - 1) as f32;
    }

    /// Each layer meets each of the other's.
    pub(super) fn add_ring(&mut self, [(a, a_wave), (b, b_wave)]: [(&Oscillator, &Wave); 2]) {
        let (a_motion, b_motion) = (&a.centre_motion(), &b.centre_motion());
        for a_shape in shapes(a, a_wave) {
            for b_shape in shapes(b, b_wave) {
                let fewest = fewest_pieces(a_shape, a_motion) + fewest_pieces(b_shape, b_motion);
                let exact = (a_motion.density(a_shape) + b_motion.density(b_shape)) * STEP_END;
                self.least += 2.0 * DEARER * (fewest + TILES as f32);
                self.optional += 2.0 * DEARER * (exact as f32 - fewest).max(0.0);
            }
        }
    }
}

fn shapes<'a>(oscillator: &Oscillator, wave: &Wave<'a>) -> impl Iterator<Item = &'a Shape> {
    let morph = if wave.b.is_some() { oscillator.settings.morph } else { 0.0 };
    Some(wave.a).filter(|_| morph < 1.0).into_iter().chain(wave.b.filter(|_| morph > 0.0))
}

fn fewest_pieces(shape: &Shape, motion: &Motion) -> f32 {
    let mut density = motion.density(shape);
    if motion.is_crowded(shape) {
        // Likenesses come in powers of two, and the end of a synced cycle needs finer ones.
        let repeats = 2.0 * motion.to.sync + if motion.to.sync > 1.0 { 6.0 } else { 0.0 };
        density = density.min(1.5 * motion.likeness_density() + repeats * motion.cycles_per_sample);
    }
    (density * STEP_END) as f32
}
