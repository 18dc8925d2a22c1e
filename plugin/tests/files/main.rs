//! Everything that is read, written or typed.

mod command_line;
mod fuzz;
mod library;
mod midi;
mod parameters;
mod presets;
mod render;
mod sound;
mod support;
mod text;
mod tuning;
mod wav;
