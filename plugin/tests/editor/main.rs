//! The editor, used as a musician uses it: through its labels, with the mouse and the keys.

mod controls;
mod displays;
mod drawing;
mod modulation;
mod pages;
mod playing;
mod presets;
mod support;
#[cfg(target_os = "linux")]
mod window;
