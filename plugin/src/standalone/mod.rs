//! The synth as a program of its own.
