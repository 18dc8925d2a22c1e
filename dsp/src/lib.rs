//! The signal processing of the Segue synthesiser. No files, threads or plugin framework.
//!
//! - [`numerics`]: polynomials, state-space systems, filter design and reflectors.
//! - [`oscillator`]: any wave of polynomial pieces, played without aliasing.
//! - [`filter`]: the VCVS filter and the loudness of sixteen voices at once.
//! - [`modulation`]: envelopes, LFOs and smoothers.
//! - [`effects`]: drive, chorus, delay and reverb.

#![warn(missing_docs)]
#![allow(
    clippy::needless_range_loop,
    reason = "vector code is only fast if nothing hides in a call"
)]

pub mod effects;
pub mod filter;
pub mod modulation;
pub mod numerics;
pub mod oscillator;
mod simd;

pub use simd::{InstructionSet, LANES};

/// Samples in one step of the control grid. Oscillators render a step at a time.
pub const STEP: usize = 32;

/// One voice's sound for one step, as mid and side: left is their sum, and right their difference.
#[derive(Clone, Debug, Default)]
pub struct StepAudio {
    channels: [[simd::Lanes; STEP / LANES]; 2],
    is_stereo: bool,
}

impl StepAudio {
    /// Sound with no side.
    pub fn mono(samples: [f32; STEP]) -> Self {
        let tile =
            |tile: usize| simd::Lanes(std::array::from_fn(|lane| samples[tile * LANES + lane]));
        Self { channels: [std::array::from_fn(tile), Default::default()], is_stereo: false }
    }

    /// The mid channel.
    pub fn mid(&self) -> [f32; STEP] {
        self.channel(0)
    }

    /// The side channel.
    pub fn side(&self) -> [f32; STEP] {
        self.channel(1)
    }

    fn channel(&self, index: usize) -> [f32; STEP] {
        std::array::from_fn(|sample| self.channels[index][sample / LANES].0[sample % LANES])
    }
}

/// Left and right gains of equal power for a pan from -1 to 1. Both are 1 in the middle.
#[inline]
pub fn pan_gains(pan: f32) -> [f32; 2] {
    let pan = within(pan.into(), -1.0, 1.0) as f32;
    [(1.0 - pan).sqrt(), (1.0 + pan).sqrt()]
}

/// Like `clamp`, but NaN gives `low` and nothing panics.
#[inline]
fn within(value: f64, low: f64, high: f64) -> f64 {
    match value {
        _ if value >= high => high,
        _ if value >= low => value,
        _ => low,
    }
}

/// The places of the bits that are set, the lowest first.
#[inline(always)]
fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}
