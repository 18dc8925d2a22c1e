//! Segue on its own: the editor in a window, with audio out and MIDI in.
//!
//! The window has the main thread. A second thread owns the devices, follows the user's choices
//! and whatever is plugged in or out, and saves the settings at the end.

mod audio;
mod message;
mod midi;
mod rig;
mod settings;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use nice_plug_egui::baseview;
use signal_hook::consts::{SIGINT, SIGTERM};

use rig::Rig;
use segue::host::{Core, DeviceKind, Request, Window};
use settings::Settings;

const POLL: Duration = Duration::from_millis(100);

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(
        "there is no display to open the window on (DISPLAY is not set); \
         `segue render SONG.mid -o OUT.wav` works without one"
    )]
    NoDisplay,
    #[error("the window could not be opened; Segue needs a display with OpenGL: {0}")]
    Window(String),
    #[error("Ctrl-C could not be set up: {0}")]
    Signals(#[from] std::io::Error),
}

enum Command {
    Choose(DeviceKind, Option<String>),
    Quit,
}

/// Opens the window, and plays until it is closed.
pub fn run() -> Result<(), Error> {
    let uses_x11 = cfg!(all(unix, not(target_os = "macos")));
    if uses_x11 && std::env::var_os("DISPLAY").is_none_or(|display| display.is_empty()) {
        return Err(Error::NoDisplay);
    }
    let core = Core::default();
    let settings = Settings::load(&core);
    let (commands, inbox) = mpsc::channel();
    let window = open_window(&core, commands.clone())?;
    let interrupted = catch_interrupts()?;
    std::thread::scope(|scope| {
        scope.spawn(move || run_devices(&core, settings, &inbox, &interrupted));
        // Also after a panic in the window, or the scope would wait for ever.
        let _quit = QuitOnDrop(commands);
        window.run_until_closed().map_err(|error| Error::Window(error.to_string()))
    })
}

struct QuitOnDrop(mpsc::Sender<Command>);

impl Drop for QuitOnDrop {
    fn drop(&mut self) {
        let _ = self.0.send(Command::Quit);
    }
}

fn open_window(core: &Core, commands: mpsc::Sender<Command>) -> Result<baseview::Window, Error> {
    // SAFETY: this is a program, not a plugin, and it has no other windowing library.
    #[allow(unsafe_code)]
    unsafe {
        baseview::assume_standalone_in_process();
    }
    let instrument = core.instrument(move |request| {
        if let Request::ChooseDevice(kind, name) = request {
            let _ = commands.send(Command::Choose(kind, name));
        }
    });
    Window::new(core, instrument)
        .open_on_its_own()
        .map_err(|error| Error::Window(error.to_string()))
}

/// The first signal sets the flag, so that the sound can be saved. A second ends the program at once.
fn catch_interrupts() -> std::io::Result<Arc<AtomicBool>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, Arc::clone(&interrupted))?;
        signal_hook::flag::register(signal, Arc::clone(&interrupted))?;
    }
    Ok(interrupted)
}

fn run_devices(
    core: &Core,
    settings: Settings,
    inbox: &Receiver<Command>,
    interrupted: &AtomicBool,
) {
    // Left alone, ALSA prints a page of its own about each device that is missing.
    #[cfg(target_os = "linux")]
    let _alsa_messages = alsa::Output::local_error_handler();

    let mut rig = Rig::new(core.clone(), settings);
    while !interrupted.load(Relaxed) {
        rig.tend();
        match inbox.recv_timeout(POLL) {
            Ok(Command::Choose(kind, name)) => rig.choose(kind, name),
            Ok(Command::Quit) | Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
    rig.settings.save(core);
    drop(rig);
    if interrupted.load(Relaxed) {
        let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
    }
}
