//! The editor in a host's window.

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, SpawnedEditor};
use nice_plug::prelude::{AsyncExecutor, Editor, ParentWindowHandle, ResizeHint};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    App, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, create_egui_editor,
};

use super::Segue;
use super::closing::{self, Handle, Lifeline};
use crate::host::window::{TITLE, Window};
use crate::host::{Core, View};

/// Makes a new editor for each window. The framework would keep one for ever, at the size that it
/// had before the project was loaded, and never tell it that its window has closed.
pub struct PluginEditor {
    core: Core,
    executor: AsyncExecutor<Segue>,
    /// Pixels to a point on the screen, as last seen.
    screen_scale: Arc<AtomicF64>,
}

impl PluginEditor {
    pub(super) fn new(core: Core, executor: AsyncExecutor<Segue>) -> Self {
        Self { core, executor, screen_scale: Arc::new(AtomicF64::new(1.0)) }
    }
}

impl Editor for PluginEditor {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let executor = self.executor.clone();
        // Under X11 the window has a thread of its own, and hosts take edits on the main one.
        let instrument = self.core.instrument(move |request| executor.execute_gui(request));
        let window = Window::new(&self.core, instrument);
        let view = self.core.view();
        let (lifeline, vigil) = closing::lifeline();
        let editor = create_egui_editor(
            EguiEditorState::from_size(view.unzoomed_size(), view.zoom),
            self.core.repaint_notifier(),
            EguiNiceSettings::new().with_tile(TITLE).with_resize_hint(self.resize_hint()),
            Embedded { window, lifeline, screen_scale: Arc::clone(&self.screen_scale) },
        );
        let spawned = editor.ok_or("no editor")?.spawn(
            parent,
            wait_for_parent,
            fallback_scale,
            context,
            host,
        )?;
        Ok(closing::watched(spawned, vigil))
    }

    fn size(&self) -> NativeSize<u32> {
        let View { size, zoom } = self.core.0.document().view;
        let size = LogicalSize::<f32>::from(size.map(|length| length * zoom));
        NativeSize::from_size(size.into(), self.screen_scale.load(Relaxed))
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(View::smallest())
    }
}

struct Embedded {
    window: Window,
    lifeline: Lifeline,
    screen_scale: Arc<AtomicF64>,
}

impl NiceEguiApp for Embedded {
    fn build(
        &mut self,
        context: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.lifeline.tie_to_thread();
        self.screen_scale.store(frame.baseview_window().scale_factor(), Relaxed);
        self.window.build(context, frame)
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        #[cfg(target_os = "linux")]
        if !self.window.wants_keys() {
            let window = frame.baseview_window();
            // If this fails, the host only misses a key.
            let _ = ui.input(|input| crate::host::x11::pass_on_space_bar(window, &input.events));
        }
        self.window.ui(ui, frame);
    }

    fn resized(&mut self, size: WindowSize) {
        self.screen_scale.store(size.scale_factor / f64::from(self.window.zoom()), Relaxed);
        self.window.resized(size);
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        self.window.zoom_factor_changed(zoom);
    }
}
