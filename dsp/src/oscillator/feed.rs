//! One step of continuous-time input, in the forms that the anti-alias filter takes.
//!
//! Cell n is the time from n to n + 1, and output sample n is taken at its end. Within a cell, x
//! runs from -1 to 1, and the filter's responses are polynomials in x. So all that the filter needs
//! of any input is its weight against each power of x, cell by cell, and inputs simply add up.

use fearless_simd::prelude::*;

use crate::STEP;
use crate::modulation::Ramp;
use crate::simd::{LANES, Lanes, Vector, splat};

/// Powers of x. Nine leave an error near -150 dB.
pub(super) const POWERS: usize = 9;
/// Vectors in a step.
pub(super) const TILES: usize = STEP / LANES;

/// A step's outputs, then the filter's state after it.
pub(super) type Outcome<T> = [T; TILES + 1];

#[derive(Clone, Default)]
pub(super) struct Channel {
    /// A straight line from time 0 on: its value there, and its slope.
    pub line: [f32; 2],
    /// What the jumps and corners come to. They are filtered as they are found.
    pub edges: Outcome<Lanes>,
    /// How many of the powers have moments.
    pub powers: usize,
    /// The integrals of everything else against each power: by tile, then power, then cell.
    pub moments: [[Lanes; POWERS]; TILES],
}

/// Scratch space for a step's input, which all voices can share.
#[derive(Clone, Default)]
pub struct Feed {
    /// Mid and side. A voice with no stereo spread leaves the side empty, and never filters it.
    pub(super) channels: [Channel; 2],
}

impl Feed {
    /// Adds a line from time 0 on, given for mid and side.
    #[inline(always)]
    pub(super) fn add_line(&mut self, value: [f32; 2], slope: [f32; 2]) {
        for (index, channel) in self.channels.iter_mut().enumerate() {
            channel.line[0] += value[index];
            channel.line[1] += slope[index];
        }
    }

    /// Adds what an edge of size 1 comes to, times its size in mid and side.
    #[inline(always)]
    pub(super) fn add_edge<S: Simd>(&mut self, outcome: Outcome<Vector<S>>, sizes: [f32; 2]) {
        let [mid, side] = &mut self.channels;
        for (sum, part) in mid.edges.iter_mut().zip(outcome) {
            sum.add_scaled(part, sizes[0]);
        }
        if sizes[1] != 0.0 {
            for (sum, part) in side.edges.iter_mut().zip(outcome) {
                sum.add_scaled(part, sizes[1]);
            }
        }
    }

    /// Adds a tile's moments, times a gain for mid and side that moves in a straight line.
    #[inline(always)]
    pub(super) fn add_moments<S: Simd>(
        &mut self,
        tile: usize,
        moments: &[Vector<S>; POWERS],
        gains: [Ramp; 2],
    ) {
        let simd = moments[0].simd;
        for (channel, gain) in self.channels.iter_mut().zip(gains) {
            if gain.is_zero() {
                continue;
            }
            channel.powers = POWERS;
            if gain.slope() == 0.0 {
                for power in 0..POWERS {
                    channel.moments[tile][power].add_scaled(moments[power], gain.from);
                }
                continue;
            }
            let centre = at_centres(simd, tile, gain);
            for power in 0..POWERS {
                // The gain's own slope within the cell draws on the next power up.
                let higher = if power + 1 < POWERS { moments[power + 1] } else { splat(simd, 0.0) };
                let sum = &mut channel.moments[tile][power];
                sum.store(
                    moments[power]
                        .mul_add(centre, higher.mul_add(gain.slope() / 2.0, sum.load(simd))),
                );
            }
        }
    }

    /// Adds an impulse in the middle of each of a tile's cells, to the mid channel.
    #[inline(always)]
    pub(super) fn add_impulses<S: Simd>(&mut self, tile: usize, sizes: Vector<S>, gain: Ramp) {
        let mid = &mut self.channels[0];
        mid.powers = mid.powers.max(1);
        mid.moments[tile][0].add_scaled(sizes, at_centres(sizes.simd, tile, gain));
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        for channel in &mut self.channels {
            (channel.line, channel.edges) = Default::default();
            if std::mem::take(&mut channel.powers) > 0 {
                channel.moments = Default::default();
            }
        }
    }
}

/// A ramp in the middle of each cell of a tile.
#[inline(always)]
fn at_centres<S: Simd>(simd: S, tile: usize, ramp: Ramp) -> Vector<S> {
    (cell_starts(simd, tile) + 0.5).mul_add(ramp.slope(), ramp.from)
}

/// When each cell of a tile begins.
#[inline(always)]
pub(super) fn cell_starts<S: Simd>(simd: S, tile: usize) -> Vector<S> {
    Lanes::INDEX.load(simd) + (tile * LANES) as f32
}
