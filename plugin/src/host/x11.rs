//! Keeps the editor from staying blank under X11.
//!
//! The window library asks the server to say when a frame is due, but listens only once the window
//! is mapped. If a frame is wanted before that, it misses the answer and waits for ever. So it is
//! told from the start that the window is mapped.

use std::error::Error;

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::xproto::{ConnectionExt, EventMask, MAP_NOTIFY_EVENT, MapNotifyEvent};
use x11rb::rust_connection::RustConnection;

/// For a new window, before its event loop starts.
pub fn start_frames(window: &impl HasWindowHandle) -> Result<(), Box<dyn Error>> {
    let window = match window.window_handle().map(|handle| handle.as_raw()) {
        Ok(RawWindowHandle::Xlib(handle)) => handle.window as u32,
        Ok(RawWindowHandle::Xcb(handle)) => handle.window.get(),
        _ => return Ok(()),
    };
    let mapped = MapNotifyEvent {
        response_type: MAP_NOTIFY_EVENT,
        sequence: 0,
        event: window,
        window,
        override_redirect: false,
    };
    let (server, _) = RustConnection::connect(None)?;
    // With no mask, only the window's maker gets the event.
    Ok(server.send_event(false, window, EventMask::NO_EVENT, mapped)?.check()?)
}
