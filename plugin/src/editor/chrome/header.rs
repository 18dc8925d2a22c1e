//! The top line: the pages, the preset's name, undo and the settings.

use std::f32::consts::TAU;

use egui::{Align2, DragAndDrop, Id, Rect, Role, Sense, Stroke, Ui, WidgetInfo, vec2};

use crate::editor::layout::Cut;
use crate::editor::pages::Page;
use crate::editor::paint;
use crate::editor::session::{Intent, Session};
use crate::editor::shelf::Shelf;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, Icon, capitalised};

const WIDEST_PRESET_BOX: f32 = 560.0;

pub fn header(ui: &Ui, session: &mut Session, shelf: &mut Shelf, mut rect: Rect, current: Page) {
    logo(ui, rect.cut_left(116.0));
    let padding = (0.03 * rect.width() - 14.0).min(28.0);
    for page in Page::ALL {
        let title =
            ui.painter().layout_no_wrap(page.name().to_uppercase(), theme::title(), theme::TEXT);
        tab(ui, session, rect.cut_left(title.size().x + padding), page, page == current);
    }

    let mut rect = rect.middle(28.0);
    let [undo, redo, settings] = rect.cut_right(88.0).columns(2.0);
    rect.min.x = rect.left().max(rect.right() - WIDEST_PRESET_BOX);
    let save = rect.cut_right(52.0);
    preset_box(ui, session, shelf, rect, current);
    let tip = "Saves the sound among your presets (Ctrl+S).";
    if Button::new("Save preset", tip).text("Save").clicked(ui, save) {
        session.intent = Some(Intent::Save);
    }
    let tool = |name, tip, icon| Button::new(name, tip).icon(icon).flat();
    if tool("Undo", "Undo (Ctrl+Z)", Icon::Undo).enabled(session.can_undo()).clicked(ui, undo) {
        session.undo();
    }
    if tool("Redo", "Redo (Ctrl+Y)", Icon::Redo).enabled(session.can_redo()).clicked(ui, redo) {
        session.redo();
    }
    let has_devices = session.instrument.devices().is_some();
    let tip = if has_devices { "Audio and MIDI devices, and the zoom." } else { "The zoom." };
    if tool("Settings", tip, Icon::Sliders).clicked(ui, settings) {
        session.intent = Some(Intent::Settings);
    }
}

/// A saw that turns into a sine, in the colours of the oscillators and the filter.
fn logo(ui: &Ui, rect: Rect) {
    let mark = Rect::from_min_size(rect.left_center() + vec2(4.0, -8.0), vec2(32.0, 16.0));
    let saw = [[0.0, 0.5], [0.2, 0.0], [0.2, 1.0], [0.4, 0.5]];
    let saw = saw.map(|place| mark.lerp_inside(place));
    let sine = paint::graph(mark.with_min_x(saw[3].x), 24, |x| 0.5 + 0.5 * (TAU * x).sin());
    for ends in saw.windows(2) {
        ui.painter().line_segment([ends[0], ends[1]], Stroke::new(2.0, theme::OSCILLATOR));
        ui.painter().circle_filled(ends[0], 1.0, theme::OSCILLATOR);
    }
    ui.painter().line(sine, Stroke::new(2.0, theme::FILTER));
    let name = rect.with_min_x(mark.right() + GAP);
    paint::text(ui, name, Align2::LEFT_CENTER, "segue", theme::display(), theme::TEXT);
}

fn tab(ui: &Ui, session: &mut Session, rect: Rect, page: Page, is_current: bool) {
    let response = ui.interact(rect, Id::unique(("tab", page.name())), Sense::click());
    let name = format!("{} page", page.name());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_current, &name));
    // A source can be carried to a knob on another page.
    let is_carried_here = response.contains_pointer() && DragAndDrop::has_any_payload(ui.ctx());
    if response.clicked() || (is_carried_here && !is_current) {
        session.intent = Some(Intent::Show(page));
    }
    let ink = if is_current || response.hovered() { theme::TEXT } else { theme::DIM };
    let title = page.name().to_uppercase();
    let text = paint::text(ui, rect, Align2::CENTER_CENTER, title, theme::title(), ink);
    if is_current {
        let line = Rect::from_x_y_ranges(text.x_range(), rect.bottom() - 4.0..=rect.bottom() - 2.0);
        ui.painter().rect_filled(line, 1.0, page.colour());
    }
    paint::focus_ring(ui, &response);
    response.on_hover_text(page.tip());
}

fn preset_box(ui: &Ui, session: &mut Session, shelf: &mut Shelf, mut rect: Rect, current: Page) {
    ui.painter().rect_filled(rect, theme::RADIUS, theme::CARD);
    let (previous, next) = (rect.cut_left(26.0), rect.cut_right(26.0));
    let arrow = |name, tip, icon| Button::new(name, tip).icon(icon).flat();
    if arrow("Previous preset", "The previous preset.", Icon::Left).clicked(ui, previous) {
        shelf.step(session, false);
    }
    preset_name(ui, session, rect.expand2(vec2(GAP, 0.0)), current);
    if arrow("Next preset", "The next preset.", Icon::Right).clicked(ui, next) {
        shelf.step(session, true);
    }
}

fn preset_name(ui: &Ui, session: &mut Session, rect: Rect, current: Page) {
    let (patch, edited) = (session.patch(), session.instrument.is_edited());
    let response = ui.interact(rect, Id::unique("preset name"), Sense::click());
    let spoken = format!("{}{}", patch.name, if edited { " (edited)" } else { "" });
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(spoken.clone()),
        ..WidgetInfo::labeled(Role::Button, true, "Preset")
    });
    if response.hovered() {
        ui.painter().rect_filled(rect, theme::RADIUS, theme::RAISED);
    }
    let room = rect.shrink2(vec2(14.0, 0.0));
    let name =
        paint::text(ui, room, Align2::CENTER_CENTER, &patch.name, theme::heading(), theme::TEXT);
    if edited {
        ui.painter().circle_filled(name.right_center() + vec2(8.0, 0.5), 3.0, theme::OSCILLATOR);
    }
    let beside = rect.with_min_x(rect.left() + 4.0).with_max_x(name.left() - GAP);
    if beside.width() > 48.0 {
        paint::caption(ui, beside, Align2::LEFT_CENTER, capitalised(&patch.category));
    }
    paint::focus_ring(ui, &response);
    let tip = [&*spoken, &patch.description, "Click to browse the presets."];
    let tip: Vec<&str> = tip.into_iter().filter(|line| !line.is_empty()).collect();
    if response.on_hover_text(tip.join("\n")).clicked() {
        let page = if current == Page::Presets { Page::Voice } else { Page::Presets };
        session.intent = Some(Intent::Show(page));
    }
}
