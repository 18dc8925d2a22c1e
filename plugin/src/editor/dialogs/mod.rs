//! Dialogs. They are drawn inside the window, so the host never waits for one. Folders are listed
//! and picked files are read on other threads.

mod import;
mod picker;
mod save;
mod settings;

use std::path::PathBuf;

use egui::{Align2, Color32, Context, Frame, Id, Modal, Rect, Ui, Vec2};

use super::job::Job;
use super::layout::Cut;
use super::paint;
use super::session::Session;
use super::shelf::Shelf;
use super::theme::{self, GAP, ROW};
use super::widgets::{Button, Icon};
use crate::files::FileError;
use crate::patch::Patch;
use import::Import;
pub use import::Purpose;
use picker::Picker;
use save::SaveForm;

/// The height of a dialog's fields and buttons.
const LINE: f32 = 26.0;

enum Dialog {
    Pick(Box<Picker>),
    Save(SaveForm),
    Settings,
}

#[derive(Default)]
pub struct Dialogs {
    open: Option<Dialog>,
    /// Where the last file was picked.
    folder: Option<PathBuf>,
    loading: Option<Job<Result<Import, FileError>>>,
}

impl Dialogs {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn pick(&mut self, ctx: &Context, purpose: Purpose, presets: Option<PathBuf>) {
        let picker = Picker::new(ctx, purpose, self.folder.clone(), presets);
        self.open = Some(Dialog::Pick(Box::new(picker)));
    }

    pub fn save(&mut self, patch: &Patch) {
        self.open = Some(Dialog::Save(SaveForm::new(patch)));
    }

    pub fn settings(&mut self) {
        self.open = Some(Dialog::Settings);
    }

    pub fn show(&mut self, ctx: &Context, session: &mut Session, shelf: &mut Shelf) {
        if let Some(loaded) = Job::finish(&mut self.loading) {
            match loaded {
                Ok(import) => import.apply(session),
                Err(error) => session.report(error),
            }
            ctx.request_repaint();
        }
        let is_done = match &mut self.open {
            None => false,
            Some(Dialog::Settings) => {
                modal(ctx, "Settings", settings::size(session), |ui, rect| {
                    settings::show(ui, session, rect);
                    false
                })
            }
            Some(Dialog::Save(form)) => modal(ctx, "Save as a preset", save::SIZE, |ui, rect| {
                form.show(ui, session, shelf, rect)
            }),
            Some(Dialog::Pick(picker)) => {
                modal(ctx, picker.purpose.title(), picker::SIZE, |ui, rect| {
                    let Some(file) = picker.show(ui, rect) else { return false };
                    let purpose = picker.purpose;
                    self.folder = file.parent().map(PathBuf::from);
                    self.loading = Some(Job::start(ctx, move || purpose.load(&file)));
                    true
                })
            }
        };
        if is_done {
            self.open = None;
            ctx.request_repaint();
        }
    }
}

/// Shows `body`, of this size, under a title. Returns whether it is done or the user has closed it.
fn modal(ctx: &Context, title: &str, size: Vec2, body: impl FnOnce(&mut Ui, Rect) -> bool) -> bool {
    let frame = Frame::popup(&ctx.global_style()).inner_margin(2.0 * GAP);
    let modal = Modal::new(Id::unique(("dialog", title))).frame(frame);
    let shown = modal.backdrop_color(Color32::from_black_alpha(150)).show(ctx, |ui| {
        let (_, mut rect) = ui.allocate_space(size + Vec2::Y * (ROW + 2.0 * GAP));
        let mut header = rect.cut_top(ROW);
        rect.min.y += GAP;
        let close = header.cut_right(ROW);
        paint::text(ui, header, Align2::LEFT_CENTER, title, theme::heading(), theme::TEXT);
        let is_done = body(ui, rect);
        is_done
            | Button::new("Close", "Closes this (Esc).").icon(Icon::Close).flat().clicked(ui, close)
    });
    shown.inner || shown.should_close()
}

/// Takes a line from the top and captions it. Returns the room beside the caption.
fn captioned_line(ui: &Ui, rect: &mut Rect, caption: &str) -> Rect {
    let mut line = rect.cut_top(LINE);
    paint::text(ui, line.cut_left(84.0), Align2::LEFT_CENTER, caption, theme::BODY, theme::DIM);
    line
}
