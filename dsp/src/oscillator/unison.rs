//! The detuned copies of one oscillator: their pitches, places and starting phases.

use std::f64::consts::{LN_2, TAU};
use std::sync::LazyLock;

use nalgebra::Complex;

use super::motion::Phasor;
use crate::modulation::Ramp;

/// The most copies of one oscillator.
pub const MAX_UNISON: usize = 16;
/// Steps that copies take to fade in and out when their number changes.
const FADE_STEPS: u32 = 8;
const SCATTERS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    pub phasor: Phasor,
    /// For each layer, the piece that the last step ended on.
    pub last_pieces: [usize; 4],
    /// Mid and side, at the start of the step.
    pub gains: [f32; 2],
    targets: [f32; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Layout {
    pub count: usize,
    pub detune_cents: f32,
    pub spread: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Unison {
    layout: Layout,
    /// More than the layout's count while some fade out.
    sounding: usize,
    steps_to_settle: u32,
    scatter: usize,
    copies: [Member; MAX_UNISON],
}

impl Unison {
    pub const NEW: Self = Self {
        layout: Layout { count: 0, detune_cents: 0.0, spread: 0.0 },
        sounding: 0,
        steps_to_settle: 0,
        scatter: 0,
        copies: [Member {
            phasor: Phasor::ZERO,
            last_pieces: [0; 4],
            gains: [0.0; 2],
            targets: [0.0; 2],
        }; MAX_UNISON],
    };

    /// Drops all copies. The next arrangement starts them anew, in one of a few scatterings.
    pub fn stop(&mut self, scatter: usize) {
        (self.layout.count, self.sounding, self.steps_to_settle, self.scatter) = (0, 0, 0, scatter);
    }

    #[inline]
    pub fn copies(&mut self) -> &mut [Member] {
        &mut self.copies[..self.sounding.min(MAX_UNISON)]
    }

    #[inline]
    pub fn is_settled(&self) -> bool {
        self.steps_to_settle == 0
    }

    #[inline]
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// New copies take their phases from `centre`.
    pub fn arrange(&mut self, layout: Layout, centre: &Phasor) {
        let count = layout.count;
        // Copies drift apart, so their powers add.
        let share = (count as f32).sqrt().recip();
        for (index, copy) in self.copies.iter_mut().enumerate().take(count.max(self.sounding)) {
            if index >= self.sounding {
                let phase = (centre.phase + scatter(count, self.scatter)[index]).fract();
                (copy.phasor, copy.gains) = (Phasor { phase, ..*centre }, [0.0; 2]);
            }
            copy.targets = [0.0; 2];
            if index < count {
                let (detune, pan) = place(index, count);
                let x = f64::from(detune * layout.detune_cents) * (LN_2 / 1200.0);
                copy.phasor.ratio = 1.0 + x * (1.0 + x / 2.0 * (1.0 + x / 3.0 * (1.0 + x / 4.0)));
                let [left, right] = crate::pan_gains(pan * layout.spread);
                copy.targets = [share * (left + right) / 2.0, share * (left - right) / 2.0];
            }
            if self.sounding == 0 {
                copy.gains = copy.targets;
            }
        }
        if self.sounding > 0 && count != self.layout.count {
            self.steps_to_settle = FADE_STEPS;
        } else if self.sounding > 1 && layout.spread != self.layout.spread {
            self.steps_to_settle = self.steps_to_settle.max(1);
        }
        self.sounding = self.sounding.max(count);
        self.layout = layout;
    }

    /// How a copy's mid and side gains move during this step.
    #[inline]
    pub fn ramps(&self, index: usize) -> [Ramp; 2] {
        let Member { gains, targets, .. } = &self.copies[index];
        let remaining = 1.0 - 1.0 / self.steps_to_settle.max(1) as f32;
        [0, 1]
            .map(|c| Ramp { from: gains[c], to: targets[c] + (gains[c] - targets[c]) * remaining })
    }

    /// How the sums of all copies' mid and side gains move during this step.
    pub fn total_ramps(&self) -> [Ramp; 2] {
        let ramps = (0..self.sounding).map(|index| self.ramps(index));
        ramps.fold([Ramp::ZERO; 2], |sum, ramps| [sum[0] + ramps[0], sum[1] + ramps[1]])
    }

    /// Moves the gains on by a step.
    #[inline]
    pub fn settle(&mut self) {
        if self.is_settled() {
            return;
        }
        for index in 0..self.sounding {
            self.copies[index].gains = self.ramps(index).map(|ramp| ramp.to);
        }
        self.steps_to_settle -= 1;
        if self.is_settled() {
            self.sounding = self.layout.count;
        }
    }
}

/// A copy's detuning and pan, both from -1 to 1. Copies come in pairs, from the middle outwards.
fn place(index: usize, count: usize) -> (f32, f32) {
    let rank = index + 1 - count % 2;
    let (distance, is_sharp) = match count % 2 {
        1 => (rank.next_multiple_of(2), rank % 2 == 1),
        _ => ((rank - 1) | 1, rank % 2 == 1),
    };
    let reach = distance as f32 / (count - 1).max(1) as f32;
    let sign = if is_sharp { 1.0 } else { -1.0 };
    // Uneven gaps keep the copies from all meeting again at once, and each side gets both sharp
    // and flat ones.
    let side = if distance / 2 % 2 == 0 { sign } else { -sign };
    (sign * reach * (0.618 + 0.382 * reach), side * reach)
}

/// Starting phases for `count` copies, the first of them 0. The first call
/// takes a millisecond.
///
/// They are random, and picked so that the lowest harmonics start at their long-run loudness.
pub(super) fn scatter(count: usize, which: usize) -> &'static [f64; MAX_UNISON] {
    static TABLE: LazyLock<[[[f64; MAX_UNISON]; SCATTERS]; MAX_UNISON]> = LazyLock::new(|| {
        let mut random = fastrand::Rng::with_seed(1);
        std::array::from_fn(|others| {
            std::array::from_fn(|_| {
                let mut draw =
                    || std::array::from_fn(|index| if index == 0 { 0.0 } else { random.f64() });
                let draws =
                    (0..32).map(|_| draw()).map(|phases| (unevenness(&phases[..=others]), phases));
                draws.min_by(|a, b| a.0.total_cmp(&b.0)).map_or([0.0; MAX_UNISON], |best| best.1)
            })
        })
    });
    &TABLE[count - 1][which % SCATTERS]
}

fn unevenness(phases: &[f64]) -> f64 {
    let mut sums = [Complex::new(0.0, 0.0); 3];
    for phase in phases {
        let turn = Complex::from_polar(1.0, TAU * phase);
        sums = [sums[0] + turn, sums[1] + turn * turn, sums[2] + turn * turn * turn];
    }
    let excess = |(k, sum): (u32, Complex<f64>)| {
        (sum.norm_sqr() / phases.len() as f64 - 1.0).abs() / f64::from(k * k)
    };
    (1..).zip(sums).map(excess).sum()
}
