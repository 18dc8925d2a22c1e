//! The window.
//!
//! The `chrome` frames one of the `pages`, which lay out `widgets` and `displays`. All of them read
//! and change the sound through the `session`, which makes the host's gestures and the undo steps.

mod chrome;
mod dialogs;
mod displays;
mod history;
mod job;
mod layout;
mod pages;
mod paint;
mod routing;
mod session;
mod shelf;
mod sketch;
mod theme;
mod widgets;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use egui::{Context, Key, Modifiers, Rect, Ui, UiBuilder, Vec2, vec2};

use crate::files::user_folder;
use crate::host::Instrument;
use chrome::{Keyboard, Meter, Wheels};
use dialogs::Dialogs;
use displays::spectrum::Spectrum;
use layout::Cut;
use pages::{Page, Pages};
use session::{Intent, Session};
use shelf::Shelf;
use theme::GAP;
use widgets::Typing;

/// Sizes are in points, before zoom.
pub const DEFAULT_SIZE: Vec2 = vec2(1100.0, 700.0);
pub const MIN_SIZE: Vec2 = vec2(1000.0, 660.0);
pub const MAX_SIZE: Vec2 = vec2(1920.0, 1200.0);
pub const ZOOM_RANGE: RangeInclusive<f32> = 0.75..=2.0;

/// Everything that an open window holds. Dropping it ends its gestures and its notes.
pub struct Editor {
    session: Session,
    shelf: Shelf,
    pages: Pages,
    dialogs: Dialogs,
    keyboard: Keyboard,
    wheels: Wheels,
    meter: Meter,
    spectrum: Spectrum,
    is_standalone: bool,
    wants_keys: bool,
    last_frame_time: f64,
}

impl Editor {
    pub fn new(instrument: Instrument) -> Self {
        Self::with_home(instrument, user_folder())
    }

    /// Keeps the user's presets and favourites in this folder.
    pub fn with_home(instrument: Instrument, home: Option<PathBuf>) -> Self {
        Self {
            session: Session::new(instrument),
            shelf: Shelf::new(home),
            pages: Pages::default(),
            dialogs: Dialogs::default(),
            keyboard: Keyboard::default(),
            wheels: Wheels::default(),
            meter: Meter::default(),
            spectrum: Spectrum::default(),
            is_standalone: false,
            wants_keys: false,
            last_frame_time: 0.0,
        }
    }

    /// Sets the fonts and the style. Call it once, before the first frame.
    pub fn install(ctx: &Context) {
        theme::install(ctx);
    }

    /// Whether a text field has the keyboard. If none has, the space bar is the host's.
    pub fn wants_keys(&self) -> bool {
        self.wants_keys
    }

    /// Builds one frame, over the whole window.
    pub fn ui(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        let window = ctx.content_rect();
        let mut ui = ui.new_child(UiBuilder::new().id_salt("editor").max_rect(window));
        ui.set_clip_rect(window);
        ui.painter().rect_filled(window, 0.0, theme::WINDOW);

        self.is_standalone = self.session.instrument.devices().is_some();
        self.session.begin_frame(&ctx);
        self.listen(&ctx);
        if !self.wants_keys {
            self.take_shortcuts(&ctx);
        }
        self.lay_out(&mut ui, Rect::from_min_size(window.min, window.size().max(MIN_SIZE)));
        chrome::resize_grip(&ui, window);
        Typing::show(&ui, &mut self.session);
        self.dialogs.show(&ctx, &mut self.session, &mut self.shelf);
        self.follow_intent(&ctx);
        self.session.end_frame(&ctx);
        self.wants_keys = ctx.text_edit_focused();
    }

    fn lay_out(&mut self, ui: &mut Ui, window: Rect) {
        let session = &mut self.session;
        let mut page = window.shrink(GAP);
        let header = page.cut_top(32.0);
        let mut footer = page.cut_bottom((0.075 * window.height()).clamp(56.0, 84.0));
        let sources = page.cut_bottom(60.0);

        chrome::header(ui, session, &mut self.shelf, header, self.pages.current());
        self.pages.show(ui, session, &mut self.shelf, &self.spectrum, page);
        chrome::sources(ui, session, sources);
        self.wheels.show(ui, &session.instrument, footer.cut_left(48.0));
        let status = footer.cut_right(300.0);
        let typed = self.is_standalone && !self.wants_keys && !self.dialogs.is_open();
        self.keyboard.show(ui, &session.instrument, footer, typed);
        chrome::status(ui, session, &mut self.meter, status);
        chrome::notices(ui, session, page);
    }

    /// The audio thread asks for frames while it sounds. After that the displays fall to rest.
    fn listen(&mut self, ctx: &Context) {
        let seconds = (ctx.time() - self.last_frame_time).clamp(0.0, 0.2) as f32;
        self.last_frame_time = ctx.time();
        self.session.instrument.take_samples(&mut self.spectrum.samples);
        self.spectrum.update(seconds);
        self.meter.update(self.session.instrument.take_peaks(), seconds);
        if self.spectrum.is_visible() || self.meter.is_moving() {
            ctx.request_repaint();
        }
    }

    fn take_shortcuts(&mut self, ctx: &Context) {
        let pressed = |modifiers, key| ctx.input_mut(|input| input.consume_key(modifiers, key));
        if !self.is_standalone {
            // It starts the host, and must not also press whatever has the focus.
            pressed(Modifiers::NONE, Key::Space);
        }
        let command = Modifiers::COMMAND;
        if pressed(command, Key::Num0) {
            ctx.set_zoom_factor(1.0);
        }
        if self.dialogs.is_open() {
            return;
        }
        if pressed(command, Key::Y) || pressed(command | Modifiers::SHIFT, Key::Z) {
            self.session.redo();
        } else if pressed(command, Key::Z) {
            self.session.undo();
        } else if pressed(command, Key::S) {
            self.session.intent = Some(Intent::Save);
        } else if pressed(command, Key::O) {
            self.session.intent = Some(Intent::Pick(dialogs::Purpose::Preset));
        }
    }

    fn follow_intent(&mut self, ctx: &Context) {
        let Some(intent) = self.session.intent.take() else { return };
        match intent {
            Intent::Show(page) => {
                if page == Page::Presets {
                    self.shelf.refresh();
                }
                self.pages.turn_to(page);
            }
            Intent::Draw(slot) => self.pages.turn_to_wave(slot),
            Intent::Pick(purpose) => self.dialogs.pick(ctx, purpose, self.shelf.preset_folder()),
            Intent::Save => self.dialogs.save(self.session.patch()),
            Intent::Settings => self.dialogs.settings(),
            Intent::Panic => {
                self.keyboard.release(&self.session.instrument);
                self.session.instrument.panic();
            }
        }
        ctx.request_repaint();
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.keyboard.release(&self.session.instrument);
        self.wheels.release(&self.session.instrument);
    }
}
