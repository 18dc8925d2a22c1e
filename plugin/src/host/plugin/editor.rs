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
    App, EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp,
    create_egui_editor,
};

use super::{Link, Segue};
use crate::host::parameters::Control;
use crate::host::window::{TITLE, Window};
use crate::host::{Core, Request, View};
use crate::patch::{Mod, Param};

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
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<EguiEditorHandle>, Box<dyn Error>> {
        let (executor, to_host) = (self.executor.clone(), context.clone());
        // Under X11 the window has a thread of its own, and hosts take edits on the main one.
        let instrument = self.core.instrument(move |request| {
            let to_host = to_host.clone();
            executor.execute_gui(Box::new(move |link| tell_host(link, &to_host, &request)));
        });
        let window = Window::new(&self.core, instrument);
        let view = self.core.view();
        let editor = create_egui_editor(
            EguiEditorState::from_size(view.unzoomed_size(), view.zoom),
            self.core.repaint_notifier(),
            EguiNiceSettings::new().with_tile(TITLE).with_resize_hint(self.resize_hint()),
            Embedded { window, screen_scale: Arc::clone(&self.screen_scale) },
        );
        editor.ok_or("no editor")?.spawn(parent, wait_for_parent, fallback_scale, context, host)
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

fn tell_host(link: &Link, context: &GuiContext, request: &Request) {
    let setter = context.param_setter();
    let parameters = &link.core.0.parameters;
    let tell = |param: Param, step: &Request| match parameters.control(param) {
        Control::Smooth(control) => gesture(&setter, control, param, step),
        Control::Stepped(control) => gesture(&setter, control, param, step),
    };
    match (request, link.mark_dirty.get()) {
        (&(Request::Begin(param) | Request::Set(param, _) | Request::End(param)), _) => {
            tell(param, request);
        }
        (Request::ProjectChanged, Some(mark_dirty)) => mark_dirty(),
        // The framework cannot mark a VST3 project as changed, but an edit does. This one changes
        // nothing, and cannot be recorded as automation.
        (Request::ProjectChanged, None) => {
            let param = Mod::Destination.of(Mod::COUNT - 1);
            let set = Request::Set(param, parameters.value(param));
            for step in [Request::Begin(param), set, Request::End(param)] {
                tell(param, &step);
            }
        }
        (Request::ChooseDevice(..), _) => {}
    }
}

fn gesture(
    setter: &nice_plug::prelude::ParamSetter,
    control: &impl nice_plug::prelude::Param,
    param: Param,
    step: &Request,
) {
    match *step {
        Request::Begin(_) => setter.begin_set_parameter(control),
        Request::Set(_, value) => {
            setter.set_parameter_normalized(control, param.spec().travel(value))
        }
        _ => setter.end_set_parameter(control),
    }
}

struct Embedded {
    window: Window,
    screen_scale: Arc<AtomicF64>,
}

impl NiceEguiApp for Embedded {
    fn build(
        &mut self,
        context: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.screen_scale.store(frame.baseview_window().scale_factor(), Relaxed);
        self.window.build(context, frame)
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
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
