//! Oscillators that feed polynomial pieces through a state-space low-pass, and so do not alias.
//!
//! ```
//! use segue_dsp::oscillator::*;
//! use segue_dsp::{InstructionSet, StepAudio};
//!
//! let filter = AntiAlias::new(AntiAliasKind::Elliptic, 48_000.0);
//! let mut bank = OscillatorBank::new(InstructionSet::best(), 48_000.0);
//! let cycles_per_sample = 440.0 / 48_000.0;
//! bank.set(0, OscillatorSettings { cycles_per_sample, level: 1.0, sync: 2.37, ..Default::default() });
//! bank.start(0, [0.0; 3], 1);
//!
//! let saw = Wave::from(Shape::stock(Stock::Saw));
//! let (mut feed, mut audio) = (Feed::default(), StepAudio::default());
//! bank.render(&Sources::steady([saw; 3], &filter), &mut feed, &mut audio);
//! assert!(audio.mid()[31] > 0.0);
//! ```

mod antialias;
mod bank;
mod curved;
mod cycle;
mod drawing;
mod feed;
pub mod fit;
mod layer;
mod legendre;
mod motion;
mod player;
mod quadrature;
mod ring;
mod settings;
mod shape;
mod stock;
mod straight;
mod unison;
mod walk;
mod warp;
mod work;

pub use antialias::{AntiAlias, AntiAliasKind};
pub use bank::{OSCILLATORS, OscillatorBank, Sources};
pub use cycle::{Cycle, CycleWindow};
pub use drawing::{Drawing, Segment, ShapeError};
pub use feed::Feed;
pub use settings::{Crossfade, OscillatorSettings, Wave};
pub use shape::Shape;
pub use stock::Stock;
pub use unison::MAX_UNISON;
pub use work::Load;
