//! The pictures: most show what the parameters do, and some can be dragged to change them.

pub mod cables;
pub mod canvas;
pub mod effects;
pub mod envelope;
pub mod filter;
pub mod playing;
pub mod spectrum;
pub mod wave;

use egui::{Painter, Rect, Role, Sense, Ui, WidgetInfo};

use super::paint;

/// The well of a display that is only looked at.
fn picture(ui: &Ui, rect: Rect, name: &str, tip: &str) -> Painter {
    let response = ui.interact(rect, ui.scope_id().with(name), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, name));
    response.on_hover_text(tip);
    paint::well(ui, rect)
}
