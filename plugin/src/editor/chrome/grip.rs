//! The corner by which the window is resized, since some hosts give it no border.

use egui::{
    CursorIcon, Id, Rect, Role, Sense, Stroke, Ui, Vec2, ViewportCommand, WidgetInfo, vec2,
};

use crate::editor::widgets::control;
use crate::editor::{MAX_SIZE, MIN_SIZE, paint, theme};

const POINTS_PER_KEY: f32 = 20.0;

pub fn resize_grip(ui: &Ui, window: Rect) {
    let rect = Rect::from_min_max(window.max - Vec2::splat(14.0), window.max);
    let response = ui.interact(rect, Id::unique("grip"), Sense::drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Resize"));
    let [across, up] = control::arrow_steps(&response);
    let wanted = match response.interact_pointer_pos().filter(|_| response.dragged()) {
        Some(pointer) => pointer - window.min + rect.size() / 2.0,
        None => window.size() + POINTS_PER_KEY * vec2(across, -up),
    };
    let size = wanted.round().clamp(MIN_SIZE, MAX_SIZE);
    if wanted != window.size() && (size - window.size()).length() >= 1.0 {
        ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(size));
    }

    let ink = if response.hovered() || response.dragged() { theme::TEXT } else { theme::FAINT };
    let corner = window.max - Vec2::splat(2.0);
    for reach in [4.0, 8.0] {
        let ends = [corner - Vec2::X * reach, corner - Vec2::Y * reach];
        ui.painter().line_segment(ends, Stroke::new(1.0, ink));
    }
    paint::focus_ring(ui, &response);
    response.on_hover_cursor(CursorIcon::ResizeNwSe).on_hover_text("Drag to resize the window.");
}
