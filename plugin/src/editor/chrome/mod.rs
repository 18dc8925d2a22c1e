//! What stays in view on every page.

mod grip;
mod header;
mod keyboard;
mod notices;
mod sources;
mod status;
mod wheels;

pub use grip::resize_grip;
pub use header::header;
pub use keyboard::{Keyboard, is_black};
pub use notices::notices;
pub use sources::sources;
pub use status::{Meter, status};
pub use wheels::Wheels;
