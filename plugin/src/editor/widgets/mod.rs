//! The editor's own controls. Each is given its rectangle, and a parameter if it has one.

mod button;
mod choice;
pub mod control;
mod icon;
mod knob;
mod list;
mod typing;

pub use button::{Button, entered, menu, select_all, text_field};
pub use choice::{capitalised, dropdown, segments, toggle};
pub use icon::Icon;
pub use knob::Dial;
pub use list::Rows;
pub use typing::Typing;
