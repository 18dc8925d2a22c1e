//! Envelopes, LFOs and smoothers.

mod envelope;
mod lfo;
mod smoother;

pub use envelope::{ENVELOPE_TERMS, Envelope, EnvelopeSettings, stage_progress};
pub use lfo::Lfo;
pub use smoother::{Ramp, Smoother};
