//! The effects, measured from outside. `-- --nocapture` prints the figures of docs/effects.md.

mod chorus;
mod delay;
mod drive;
mod every_effect;
mod measure;
mod reverb;
