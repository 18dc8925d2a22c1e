//! The instrument as a host, the standalone program and the editor see it.
//!
//! A [`Core`] holds the sound. It hands out a [`Player`] for the audio thread and an [`Instrument`]
//! for the editor. The CLAP and VST3 plugin is a thin layer over the three.

mod changes;
mod devices;
mod instrument;
mod learn;
mod parameters;
mod player;
mod plugin;
mod shared;
mod state;
mod telemetry;
mod window;
#[cfg(target_os = "linux")]
mod x11;

pub use devices::{DeviceKind, DeviceList, Devices};
pub use instrument::{Instrument, Request};
pub use player::Player;
pub use plugin::{GetPluginFactory, clap_entry};
pub use shared::Core;
pub use state::State;
pub use window::{View, Window};
