//! The voice filter: a VCVS circuit whose capacitor voltages are its state, discretised anew for
//! every sample. With no input its energy never grows, however the controls move.

mod lanes;
mod settings;
mod vcvs;

pub use lanes::{EnvelopeRole, FilterControls, FilterLanes, VoiceControls};
pub use settings::FilterSettings;
