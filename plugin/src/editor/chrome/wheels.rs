//! The pitch wheel, which springs back, and the mod wheel, which stays.

use egui::{CursorIcon, Id, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, vec2};

use crate::editor::layout::Cut;
use crate::editor::widgets::control;
use crate::editor::{paint, theme};
use crate::host::Instrument;

const STEP: f32 = 0.05;

#[derive(Default)]
pub struct Wheels {
    /// They follow the hand at once, and the engine only when it has news.
    positions: [f32; 2],
    heard: [f32; 2],
    is_bending: bool,
}

impl Wheels {
    pub fn show(&mut self, ui: &Ui, instrument: &Instrument, rect: Rect) {
        let [left, right] = rect.columns(4.0);
        let bend = interact(ui, left, "Pitch wheel", "Bends the pitch, and springs back.");
        let wheel = interact(ui, right, "Mod wheel", "The source called Wheel.");
        for (index, heard) in instrument.wheels().into_iter().enumerate() {
            let is_news = std::mem::replace(&mut self.heard[index], heard) != heard;
            if is_news && ![&bend, &wheel][index].dragged() {
                self.positions[index] = heard;
            }
        }

        let step = 2.0 * movement(&bend);
        if step != 0.0 {
            self.positions[0] = (self.positions[0] + step).clamp(-1.0, 1.0);
            self.is_bending = true;
            instrument.bend(self.positions[0]);
        }
        let is_key_down = bend.has_focus() && ui.input(|input| !input.keys_down.is_empty());
        if !bend.dragged() && !is_key_down {
            self.release(instrument);
        }
        let step = movement(&wheel) + STEP * control::wheel_steps(&wheel);
        if step != 0.0 {
            self.positions[1] = (self.positions[1] + step).clamp(0.0, 1.0);
            instrument.mod_wheel(self.positions[1]);
        }

        paint_wheel(ui, &bend, 0.5, 0.5 + 0.5 * self.positions[0]);
        paint_wheel(ui, &wheel, 0.0, self.positions[1]);
    }

    pub fn release(&mut self, instrument: &Instrument) {
        if std::mem::take(&mut self.is_bending) {
            self.positions[0] = 0.0;
            instrument.bend(0.0);
        }
    }
}

fn interact(ui: &Ui, rect: Rect, name: &str, tip: &str) -> Response {
    let response = ui.interact(rect, Id::unique(name), Sense::drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, name));
    response.on_hover_cursor(CursorIcon::ResizeVertical).on_hover_text(format!("{name}\n{tip}"))
}

/// In lengths of the wheel.
fn movement(response: &Response) -> f32 {
    STEP * control::key_steps(response) - control::drag_step(response).y / response.rect.height()
}

fn paint_wheel(ui: &Ui, response: &Response, rest: f32, travel: f32) {
    let rect = response.rect;
    ui.painter().rect_filled(rect, theme::RADIUS, theme::CARD);
    let track = rect.shrink2(vec2(4.0, 7.0));
    let [rest, y] = [rest, travel].map(|at| egui::lerp(track.bottom()..=track.top(), at));
    ui.painter().rect_filled(rect.shrink(4.0), 3.0, theme::WELL);
    let moved = Rect::from_x_y_ranges(track.x_range(), rest.min(y)..=rest.max(y));
    ui.painter().rect_filled(moved, 0.0, theme::PLAY.gamma_multiply(0.35));
    let thumb = Rect::from_x_y_ranges(rect.shrink(2.0).x_range(), y - 5.0..=y + 5.0);
    let is_hot = response.hovered() || response.dragged();
    ui.painter().rect_filled(thumb, 3.0, if is_hot { theme::FAINT } else { theme::HOVER });
    ui.painter().hline(track.shrink(1.0).x_range(), y, Stroke::new(2.0, theme::PLAY));
    paint::focus_ring(ui, response);
}
