//! The voice filter: a VCVS circuit whose capacitor voltages are its state, discretised anew for
//! every sample. With no input its energy never grows, however the controls move.

mod controls;
mod lanes;
mod settings;
mod track;
mod tuning;
mod vcvs;

pub use controls::{FilterControls, VoiceControls};
pub use lanes::{EnvelopeRole, FilterLanes};
pub use settings::FilterSettings;
