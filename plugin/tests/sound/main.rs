//! The engine as a whole, measured by its sound.

mod clicks;
mod filter;
mod limits;
mod meter;
mod modulation;
mod rig;
mod timing;
mod tone;
