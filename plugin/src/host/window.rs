//! The editor in a window, for the plugin and the standalone program alike.

use egui::{Vec2, ViewportCommand};
use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview::{self, HandlerError, WindowSize};
use nice_plug_egui::{
    App, EguiWindow, EguiWindowSettings, Frame, Key, KeyCapture, RepaintNotifier,
};
use serde::{Deserialize, Serialize};

use super::{Core, Instrument};
use crate::editor::{DEFAULT_SIZE, Editor, MAX_SIZE, MIN_SIZE, ZOOM_RANGE};

pub const TITLE: &str = "Segue";

/// The editor's window, as a project remembers it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct View {
    /// In points, before zoom.
    pub size: [f32; 2],
    pub zoom: f32,
}

impl Default for View {
    fn default() -> Self {
        Self { size: DEFAULT_SIZE.into(), zoom: 1.0 }
    }
}

impl View {
    pub(super) fn limited(self) -> Self {
        Self {
            size: Vec2::from(self.size).clamp(MIN_SIZE, MAX_SIZE).into(),
            zoom: self.zoom.clamp(*ZOOM_RANGE.start(), *ZOOM_RANGE.end()),
        }
    }

    pub(super) fn unzoomed_size(self) -> LogicalSize<f32> {
        self.size.into()
    }

    /// The smallest window: the smallest layout at the lowest zoom.
    pub(super) fn smallest() -> LogicalSize<f32> {
        <[f32; 2]>::from(MIN_SIZE * *ZOOM_RANGE.start()).into()
    }
}

impl Core {
    pub(super) fn view(&self) -> View {
        self.0.document().view.limited()
    }

    pub(super) fn repaint_notifier(&self) -> RepaintNotifier {
        self.0.changes.repaint.clone()
    }
}

/// Lives as long as its window, so that a closed editor costs nothing.
pub struct Window {
    core: Core,
    editor: Editor,
    view: View,
    fit: Fit,
}

/// The steps of zooming out for a window that was made too small for the layout.
#[derive(Clone, Copy)]
enum Fit {
    Done,
    ZoomOut(View),
    /// A new zoom scales the window too, unless it is told its size in the same frame.
    KeepSize(View),
}

impl Window {
    pub fn new(core: &Core, instrument: Instrument) -> Self {
        Self {
            core: core.clone(),
            editor: Editor::new(instrument),
            view: core.view(),
            fit: Fit::Done,
        }
    }

    /// A top-level window, for the standalone program.
    pub fn open_on_its_own(self) -> Result<baseview::Window, baseview::Error> {
        let settings = EguiWindowSettings::new()
            .with_title(TITLE)
            .with_size(self.view.unzoomed_size())
            .with_min_size(Some(View::smallest()))
            .with_zoom_factor(self.view.zoom)
            .with_repaint_notifier(self.core.repaint_notifier());
        EguiWindow::create(settings, self)
    }

    pub(super) fn zoom(&self) -> f32 {
        self.view.zoom
    }

    #[cfg(target_os = "linux")]
    pub(super) fn wants_keys(&self) -> bool {
        self.editor.wants_keys()
    }

    fn remember_view(&self) {
        self.core.0.document().view = self.view;
    }

    fn fit(&mut self, context: &egui::Context) {
        self.fit = match self.fit {
            Fit::Done => return,
            Fit::ZoomOut(view) => {
                context.set_zoom_factor(view.zoom);
                context.request_repaint();
                Fit::KeepSize(view)
            }
            Fit::KeepSize(view) => {
                context.send_viewport_cmd(ViewportCommand::InnerSize(view.size.into()));
                self.view = view;
                Fit::Done
            }
        };
    }
}

impl App for Window {
    fn build(&mut self, context: egui::Context, _frame: &mut Frame) -> Result<(), HandlerError> {
        // If this fails, the window may still be shown in time to draw.
        #[cfg(target_os = "linux")]
        let _ = super::x11::start_frames(_frame.baseview_window());
        Editor::install(&context);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        self.editor.ui(ui);
        frame.set_key_capture(match self.editor.wants_keys() {
            true => KeyCapture::CaptureAll,
            // The space bar starts and stops the host.
            false => KeyCapture::IgnoreKeys(vec![Key::Character(" ".into())]),
        });
        self.fit(ui.ctx());
        self.remember_view();
    }

    fn resized(&mut self, size: WindowSize) {
        let size = Vec2::new(size.logical.width as f32, size.logical.height as f32);
        self.view.size = size.into();
        self.remember_view();
        // A point of slack, since sizes are rounded to whole pixels.
        let room = ((size + Vec2::splat(1.0)) / MIN_SIZE).min_elem();
        let zoom = (self.view.zoom * room).max(*ZOOM_RANGE.start());
        if zoom < self.view.zoom {
            self.fit = Fit::ZoomOut(View { size: (size * self.view.zoom / zoom).into(), zoom });
        }
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        self.view.zoom = zoom;
        self.remember_view();
    }
}
