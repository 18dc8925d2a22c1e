//! One step of continuous-time input, in the forms that the anti-alias filter takes.
//!
//! Cell n is the time from n to n + 1, and output sample n is taken at its end. Within a cell, x
//! runs from -1 to 1, and the filter's responses are polynomials in x. So all that the filter needs
//! of any input is its weight against each power of x, cell by cell, and inputs simply add up.

use fearless_simd::{i32x16, mask32x16, prelude::*};

use crate::STEP;
use crate::simd::{LANES, Lanes, Vector, splat};

/// Powers of x. Nine leave an error near -150 dB.
pub(super) const POWERS: usize = 9;
/// Vectors in a step.
pub(super) const TILES: usize = STEP / LANES;

/// Sudden changes of one kind.
#[derive(Clone, Default)]
pub(super) struct Edges {
    /// Bit n is set if cell n has any.
    pub cells: u32,
    /// By cell, then by power.
    pub weights: [Lanes; STEP],
}

impl Edges {
    #[inline(always)]
    fn add<S: Simd>(&mut self, cell: usize, powers: Vector<S>, size: f32) {
        if size != 0.0 {
            // What an earlier step left here counts for nothing, so no loop has to clear it.
            let kept = -((self.cells >> cell & 1) as i32);
            let weights = &mut self.weights[cell];
            let before = weights.load(powers.simd).bitcast::<i32x16<S>>() & kept;
            weights.store(powers.mul_add(size, before.bitcast::<Vector<S>>()));
            self.cells |= 1 << cell;
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Channel {
    /// A straight line from time 0 on: its value there, and its slope.
    pub line: [f32; 2],
    pub jumps: Edges,
    /// Changes of slope.
    pub corners: Edges,
    pub has_moments: bool,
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
    /// Adds a line that begins at `time`, given for mid and side.
    #[inline(always)]
    pub(super) fn add_line<S: Simd>(
        &mut self,
        simd: S,
        time: f64,
        value: [f32; 2],
        slope: [f32; 2],
    ) {
        if time > 0.0 {
            return self.add_edge(simd, time, value, slope);
        }
        for (index, channel) in self.channels.iter_mut().enumerate() {
            channel.line[0] += value[index];
            channel.line[1] += slope[index];
        }
    }

    #[inline(always)]
    pub(super) fn add_edge<S: Simd>(
        &mut self,
        simd: S,
        time: f64,
        jump: [f32; 2],
        corner: [f32; 2],
    ) {
        let cell = (time as i32).clamp(0, STEP as i32 - 1);
        let powers = powers(simd, (2.0 * (time - f64::from(cell)) - 1.0) as f32);
        for (index, channel) in self.channels.iter_mut().enumerate() {
            channel.jumps.add(cell as usize, powers, jump[index]);
            channel.corners.add(cell as usize, powers, corner[index]);
        }
    }

    /// Adds a tile's moments, times a gain for mid and side that moves in a straight line.
    #[inline(always)]
    pub(super) fn add_moments<S: Simd>(
        &mut self,
        tile: usize,
        moments: &[Vector<S>; POWERS],
        gains: [crate::modulation::Ramp; 2],
    ) {
        let simd = moments[0].simd;
        for (channel, gain) in self.channels.iter_mut().zip(gains) {
            if gain.is_zero() {
                continue;
            }
            channel.has_moments = true;
            if gain.slope() == 0.0 {
                for power in 0..POWERS {
                    channel.moments[tile][power].add_scaled(moments[power], gain.from);
                }
                continue;
            }
            let centre = (cell_starts(simd, tile) + 0.5).mul_add(gain.slope(), gain.from);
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

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        for channel in &mut self.channels {
            (channel.line, channel.jumps.cells, channel.corners.cells) = ([0.0; 2], 0, 0);
            if std::mem::take(&mut channel.has_moments) {
                channel.moments = Default::default();
            }
        }
    }
}

/// When each cell of a tile begins.
#[inline(always)]
pub(super) fn cell_starts<S: Simd>(simd: S, tile: usize) -> Vector<S> {
    Lanes::INDEX.load(simd) + (tile * LANES) as f32
}

/// xᵏ in lane k, from the binary digits of k.
#[inline(always)]
fn powers<S: Simd>(simd: S, x: f32) -> Vector<S> {
    let (mut factors, mut power) = ([splat(simd, 1.0); 4], x);
    for (factor, digit) in factors.iter_mut().zip([0xAAAA, 0xCCCC, 0xF0F0, 0xFF00]) {
        *factor = mask32x16::from_bitmask(simd, digit).select(splat(simd, power), *factor);
        power *= power;
    }
    factors[0] * factors[1] * factors[2] * factors[3]
}
