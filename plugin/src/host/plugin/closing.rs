//! Makes closing the editor wait for its window's thread, which there is under X11.
//!
//! The window library often lets that thread run on. It could then outlive the plugin's code, or
//! take its leave of the audio thread after the next editor has said hello.

use std::cell::Cell;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, ThreadId};
use std::time::Duration;

use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle, SpawnedEditor};
use nice_plug_egui::{EguiEditorHandle, baseview};

/// After this, a window that hangs is left to itself.
const PATIENCE: Duration = Duration::from_secs(5);

thread_local! {
    static UNTIL_THREAD_ENDS: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

/// Goes to the window.
pub struct Lifeline {
    main_thread: ThreadId,
    sender: Option<Sender<()>>,
}

/// Waits, when it is dropped, until its lifeline has gone.
pub struct Vigil(Receiver<()>);

pub fn lifeline() -> (Lifeline, Vigil) {
    let (sender, receiver) = mpsc::channel();
    (Lifeline { main_thread: thread::current().id(), sender: Some(sender) }, Vigil(receiver))
}

impl Lifeline {
    /// Lasts from now on as long as the calling thread, unless that is the main one.
    pub fn tie_to_thread(&mut self) {
        let sender = self.sender.take();
        if thread::current().id() != self.main_thread {
            UNTIL_THREAD_ENDS.set(sender);
        }
    }
}

impl Drop for Vigil {
    fn drop(&mut self) {
        let _ = self.0.recv_timeout(PATIENCE);
    }
}

pub struct Handle(EguiEditorHandle);

/// The fields are dropped in this order.
pub struct Window {
    window: baseview::Window,
    _vigil: Vigil,
}

pub fn watched(editor: SpawnedEditor<EguiEditorHandle>, vigil: Vigil) -> SpawnedEditor<Handle> {
    // Being answered shows that the window's loop has begun. Before that, it would miss being told
    // to stop, and closing would hang.
    #[cfg(all(unix, not(target_os = "macos")))]
    let _ = editor.window.hide();
    let window = Window { window: editor.window, _vigil: vigil };
    SpawnedEditor { handle: Handle(editor.handle), window }
}

type Outcome = Result<(), baseview::Error>;

impl EditorHandle for Handle {
    type Window = Window;
    type Error = baseview::Error;

    fn run_until_closed(own: Window) -> Outcome {
        own.window.run_until_closed()
    }

    fn set_parent(&self, parent: ParentWindowHandle, own: &Window) -> Outcome {
        self.0.set_parent(parent, &own.window)
    }

    fn show(&self, own: &Window) -> Outcome {
        self.0.show(&own.window)
    }

    fn hide(&self, own: &Window) -> Outcome {
        self.0.hide(&own.window)
    }

    fn set_size(&self, size: NativeSize<u32>, own: &Window) -> Outcome {
        self.0.set_size(size, &own.window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, own: &Window) -> Option<NativeSize<u32>> {
        self.0.adjust_size(size, &own.window)
    }

    fn set_fallback_scale_factor(&self, scale: f64, own: &Window) -> Outcome {
        self.0.set_fallback_scale_factor(scale, &own.window)
    }

    fn host_main_thread_callback(&self, own: &Window) {
        self.0.host_main_thread_callback(&own.window);
    }

    // The core itself wakes the editor.
    fn param_value_changed(&self, _: &str, _: f32) {}
    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
