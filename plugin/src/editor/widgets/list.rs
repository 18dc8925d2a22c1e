//! A list that scrolls, and builds only the rows in view.

use egui::{Rect, ScrollArea, Ui, UiBuilder, vec2};

/// Calls `row` with the index and the place of each row. `name` tells the list from others.
pub fn scrolled_rows(
    ui: &mut Ui,
    rect: Rect,
    name: &str,
    pitch: f32,
    count: usize,
    mut row: impl FnMut(&Ui, usize, Rect),
) {
    let mut ui = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
    ScrollArea::vertical().auto_shrink(false).show_viewport(&mut ui, |ui, view| {
        let (_, all) = ui.allocate_space(vec2(ui.available_width(), pitch * count as f32));
        // Some beyond each end, for Tab to move on to.
        let first = ((view.top() / pitch) as usize).saturating_sub(2);
        for index in first..count.min((view.bottom() / pitch) as usize + 3) {
            let top = all.top() + pitch * index as f32;
            row(ui, index, Rect::from_x_y_ranges(all.x_range(), top..=top + pitch - 2.0));
        }
    });
}
