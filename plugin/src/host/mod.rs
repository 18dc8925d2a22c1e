//! The CLAP and VST3 adapter.
