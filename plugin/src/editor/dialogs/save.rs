//! Saving the sound among the user's presets. Replacing one takes a button of its own.

use egui::{Rect, Ui, Vec2, vec2};

use super::{LINE, captioned_line};
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::shelf::Shelf;
use crate::editor::widgets::{Button, capitalised, entered, select_all, text_field};
use crate::editor::{paint, theme};
use crate::files::{Overwrite, SaveError};
use crate::patch::Patch;

pub const SIZE: Vec2 = vec2(460.0, 172.0);

pub struct SaveForm {
    name: String,
    category: String,
    description: String,
    refusal: Option<SaveError>,
    has_had_focus: bool,
}

impl SaveForm {
    pub fn new(patch: &Patch) -> Self {
        let is_nameless = patch.name == Patch::default().name;
        Self {
            name: if is_nameless { String::new() } else { patch.name.clone() },
            category: patch.category.clone(),
            description: patch.description.clone(),
            refusal: None,
            has_had_focus: false,
        }
    }

    /// Returns whether it is done.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        shelf: &mut Shelf,
        mut rect: Rect,
    ) -> bool {
        let fields = [
            ("Name", "What the preset is called", &mut self.name),
            ("Category", "Bass, lead, pad, or one of your own", &mut self.category),
            ("Description", "What it is for, and how to play it", &mut self.description),
        ];
        let fields = fields.map(|(name, tip, text)| {
            let line = captioned_line(ui, &mut rect, name);
            text_field(ui, line, name, tip, text)
        });
        self.has_had_focus |= fields[0].has_focus();
        if !self.has_had_focus {
            select_all(&fields[0], &self.name);
        }
        if fields[0].changed() {
            self.refusal = None;
        }

        let mut buttons = rect.cut_bottom(LINE);
        if let Some(refusal) = &self.refusal {
            let text = format!("{}.", capitalised(&refusal.to_string()));
            paint::label(ui, rect, "Problem", &text).on_hover_text(&text);
            paint::paragraph(ui, rect, &text, theme::ALARM);
        }
        // Replace is not where Save was, so a double click cannot reach it.
        let [replace, cancel, save] = buttons.cut_right(256.0).columns(theme::GAP);
        let is_taken = matches!(self.refusal, Some(SaveError::Exists(_)));
        let button = Button::new("Replace", "Overwrites your preset of this name.");
        if is_taken && button.lit(true, theme::ALARM).clicked(ui, replace) {
            return self.save(session, shelf, Overwrite::Yes);
        }
        let is_cancelled = Button::new("Cancel", "Saves nothing.").clicked(ui, cancel);
        let button = Button::new("Save", "Saves it in your own folder.").lit(true, theme::FILTER);
        if button.clicked(ui, save) || fields.iter().any(entered) {
            ui.ctx().request_repaint();
            return self.save(session, shelf, Overwrite::No);
        }
        is_cancelled
    }

    fn save(&mut self, session: &mut Session, shelf: &mut Shelf, overwrite: Overwrite) -> bool {
        let [name, category, description] =
            [&self.name, &self.category, &self.description].map(|text| text.trim().to_owned());
        let patch = Patch { name, category, description, ..session.patch().clone() };
        self.refusal = match shelf.library().save(&patch, overwrite) {
            Ok(preset) => {
                session.note_saved(&patch);
                shelf.point_at(preset, session);
                None
            }
            Err(refusal) => Some(refusal),
        };
        self.refusal.is_none()
    }
}
