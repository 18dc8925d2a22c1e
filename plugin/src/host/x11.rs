//! What the window library leaves undone under X11.

use std::error::Error;

use egui::{Event, Key, Modifiers};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ConnectionExt, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyButMask, KeyPressEvent,
    MAP_NOTIFY_EVENT, MapNotifyEvent,
};
use x11rb::rust_connection::RustConnection;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// For a new window, before its event loop starts. Keeps it from staying blank.
///
/// The library asks the server to say when a frame is due, but listens only once the window is
/// mapped. If a frame is wanted before that, it misses the answer and waits for ever. So it is told
/// from the start that the window is mapped.
pub fn start_frames(window: &impl HasWindowHandle) -> Outcome {
    let (server, window) = connect(window)?;
    let mapped = MapNotifyEvent {
        response_type: MAP_NOTIFY_EVENT,
        sequence: 0,
        event: window,
        window,
        override_redirect: false,
    };
    // With no mask, only the window's maker gets the event.
    Ok(server.send_event(false, window, EventMask::NO_EVENT, mapped)?.check()?)
}

/// Sends what the space bar has done on to the host's window. The library keeps every key, even one
/// that it is told to ignore.
pub fn pass_on_space_bar(window: &impl HasWindowHandle, events: &[Event]) -> Outcome {
    for event in events {
        if let Event::Key { key: Key::Space, pressed, modifiers, .. } = *event {
            send_space_bar(window, pressed, modifiers)?;
        }
    }
    Ok(())
}

fn send_space_bar(window: &impl HasWindowHandle, is_down: bool, held: Modifiers) -> Outcome {
    let (server, window) = connect(window)?;
    let tree = server.query_tree(window)?.reply()?;
    let (response_type, mask) = match is_down {
        true => (KEY_PRESS_EVENT, EventMask::KEY_PRESS),
        false => (KEY_RELEASE_EVENT, EventMask::KEY_RELEASE),
    };
    let flag = |is_held: bool, flag: KeyButMask| if is_held { flag } else { KeyButMask::default() };
    let event = KeyPressEvent {
        response_type,
        detail: space_bar(&server)?,
        root: tree.root,
        event: tree.parent,
        state: flag(held.shift, KeyButMask::SHIFT)
            | flag(held.ctrl, KeyButMask::CONTROL)
            | flag(held.alt, KeyButMask::MOD1),
        same_screen: true,
        ..Default::default()
    };
    // It rises to the first window that listens for keys.
    Ok(server.send_event(true, tree.parent, mask, event)?.check()?)
}

/// The code of that key.
fn space_bar(server: &RustConnection) -> Outcome<u8> {
    let (first, last) = (server.setup().min_keycode, server.setup().max_keycode);
    let map = server.get_keyboard_mapping(first, last - first + 1)?.reply()?;
    let plain_symbols = map.keysyms.iter().step_by(usize::from(map.keysyms_per_keycode).max(1));
    let found = (first..=last).zip(plain_symbols).find(|&(_, &symbol)| symbol == u32::from(b' '));
    Ok(found.ok_or("the keyboard has no space bar")?.0)
}

fn connect(window: &impl HasWindowHandle) -> Outcome<(RustConnection, u32)> {
    let window = match window.window_handle().map(|handle| handle.as_raw()) {
        Ok(RawWindowHandle::Xlib(handle)) => handle.window as u32,
        Ok(RawWindowHandle::Xcb(handle)) => handle.window.get(),
        _ => return Err("it is not an X11 window".into()),
    };
    Ok((RustConnection::connect(None)?.0, window))
}
