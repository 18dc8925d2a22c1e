//! Segue, the instrument.
//!
//! [`patch`] describes a sound and [`engine`] plays it. The plugin adapter and the command line are
//! two thin callers of that one engine.

pub mod cli;
pub mod editor;
pub mod engine;
pub mod files;
pub mod host;

pub mod patch;
