//! A list that scrolls, and builds only the rows in view.

use egui::{Rect, ScrollArea, Ui, UiBuilder, vec2};

#[must_use]
pub struct Rows<'a> {
    name: &'a str,
    pitch: f32,
    count: usize,
    revealed: Option<usize>,
}

impl<'a> Rows<'a> {
    /// The name tells the list from others.
    pub fn new(name: &'a str, pitch: f32, count: usize) -> Self {
        Self { name, pitch, count, revealed: None }
    }

    /// Scrolls until this row is in view.
    pub fn reveal(self, revealed: Option<usize>) -> Self {
        Self { revealed, ..self }
    }

    /// Calls `row` with the index and the place of each row.
    pub fn show(self, ui: &mut Ui, rect: Rect, mut row: impl FnMut(&Ui, usize, Rect)) {
        let Self { name, pitch, count, revealed } = self;
        let mut ui = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
        ScrollArea::vertical().auto_shrink(false).show_viewport(&mut ui, |ui, view| {
            let (_, all) = ui.allocate_space(vec2(ui.available_width(), pitch * count as f32));
            let place = |index: usize| {
                let top = all.top() + pitch * index as f32;
                Rect::from_x_y_ranges(all.x_range(), top..=top + pitch - 2.0)
            };
            if let Some(index) = revealed {
                ui.scroll_to_rect(place(index), None);
            }
            // Some beyond each end, for Tab to move on to.
            let first = ((view.top() / pitch) as usize).saturating_sub(2);
            for index in first..count.min((view.bottom() / pitch) as usize + 3) {
                row(ui, index, place(index));
            }
        });
    }
}
