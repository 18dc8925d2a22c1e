//! The plugin in CLAP and VST3 hosts, the editor's handle, and the standalone program.
//! `test_vst3.py` adds a VST3 host that is not our own.

mod events;
mod fixtures;
mod handle;
mod harness;
mod parameters;
mod soak;
mod sound;
mod state;
mod support;
mod vst3;
mod vst3_host;
#[cfg(target_os = "linux")]
mod windows;
