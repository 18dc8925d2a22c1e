//! Playing the instrument: notes, controllers, tuning, the arpeggiator and the factory presets.

mod arpeggiator;
mod controllers;
mod glide;
mod loading;
mod model;
mod mpe;
mod notes;
mod presets;
mod rig;
mod tuning;
