//! Stereo effects: [`Drive`], [`Chorus`], [`Delay`] and [`Reverb`].
//!
//! Each of them is a [`Processor`], which only makes its sound. [`Effect`] wraps one, and adds what
//! they all need: switching without a click, sleep, and recovery from bad samples.
//!
//! ```
//! use segue_dsp::effects::{Effect, Reverb, ReverbSettings};
//!
//! let mut reverb = Effect::<Reverb>::new(48_000.0);
//! reverb.set(ReverbSettings { mix: 0.3, decay_seconds: 2.0, size: 0.6, ..Default::default() });
//! let (mut left, mut right) = (vec![0.0; 9600], vec![0.0; 9600]);
//! left[0] = 1.0;
//! reverb.process(&mut left, &mut right);
//! assert!(right.iter().any(|&sample| sample != 0.0));
//! ```

mod blend;
mod chorus;
mod delay;
mod delay_line;
mod drive;
mod effect;
mod half_band;
mod ramp;
mod reverb;

pub use chorus::{Chorus, ChorusSettings};
pub use delay::{Delay, DelaySettings};
pub use drive::{Drive, DriveSettings};
pub use effect::{Effect, Processor};
pub use reverb::{Reverb, ReverbSettings};

use crate::STEP;

/// One step of one channel.
type Block = [f32; STEP];
/// One step of the left and the right channel.
type Stereo = [Block; 2];

const SILENCE: Stereo = [[0.0; STEP]; 2];

/// A tail has died when it stays below this: −120 dB.
const INAUDIBLE: f32 = 1e-6;

/// Like `clamp`, but a setting that is not a number gives `low`.
#[inline]
fn limited(value: f32, low: f32, high: f32) -> f32 {
    value.max(low).min(high)
}

/// Zero in place of anything below −200 dB, which would soon decay into slow denormal numbers.
#[inline]
fn snapped(value: f32) -> f32 {
    if value.abs() < 1e-10 { 0.0 } else { value }
}
