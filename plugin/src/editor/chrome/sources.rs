//! The sources of modulation, which are dragged onto knobs, and the macros.

use egui::{
    Align2, CursorIcon, Id, LayerId, Order, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo,
    vec2,
};

use crate::editor::displays::cables::cable;
use crate::editor::layout::Cut;
use crate::editor::pages::Page;
use crate::editor::session::{Intent, Session};
use crate::editor::widgets::{Dial, Typing};
use crate::editor::{paint, routing, theme};
use crate::patch::{Env, Lfo, Macro, Source, WaveSlot};

const SPACING: f32 = 4.0;

pub fn sources(ui: &Ui, session: &mut Session, mut rect: Rect) {
    let left = rect.cut_left(0.36 * rect.width());
    paint::panel(ui, left);
    let [top, bottom] = left.shrink(6.0).rows(SPACING);
    let all: Vec<Source> = Source::all().filter(|s| !matches!(s, Source::Macro(_))).collect();
    let (shaped, played) = all.split_at(Env::COUNT + Lfo::COUNT);
    for (row, sources) in [(top, shaped), (bottom, played)] {
        for (index, &source) in sources.iter().enumerate() {
            chip(ui, session, row.column(index, sources.len(), SPACING), source);
        }
    }

    paint::panel(ui, rect);
    for n in 0..Macro::COUNT {
        let [top, bottom] = rect.shrink(6.0).column(n, Macro::COUNT, SPACING).rows(SPACING);
        let is_used = chip(ui, session, top, Source::Macro(n));
        let dial = Dial::new(Macro::Value.of(n), theme::MACRO).active(is_used);
        dial.small_knob(ui, session, bottom.expand2(vec2(0.0, 2.0)).translate(vec2(0.0, 1.0)));
    }
}

/// Returns whether anything is routed from the source.
fn chip(ui: &Ui, session: &mut Session, rect: Rect, source: Source) -> bool {
    let response = ui.interact(rect, Id::unique(("source", source)), Sense::click_and_drag());
    let plain_name = routing::plain_source_name(source);
    response
        .widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{plain_name} source")));
    response.dnd_set_drag_payload(source);
    if response.clicked() {
        match source {
            Source::Macro(n) => session.typing = Some(Typing::macro_name(session, &response, n)),
            Source::Lfo(n) => session.intent = Some(Intent::Draw(WaveSlot::Lfo(n))),
            Source::Env(_) => session.intent = Some(Intent::Show(Page::Voice)),
            _ => session.intent = Some(Intent::Show(Page::Matrix)),
        }
    }

    let (name, colour) =
        (routing::source_name(source, session.patch()), theme::source_colour(source));
    let is_used = session.routes().iter().any(|route| route.source == source);
    let ground = if response.hovered() { theme::HOVER } else { theme::RAISED };
    let fill = ground.lerp_to_gamma(colour, if is_used { 0.16 } else { 0.0 });
    ui.painter().rect_filled(rect, theme::RADIUS, fill);
    let ink = if is_used { colour } else { theme::DIM.lerp_to_gamma(colour, 0.45) };
    paint::text(ui, rect.shrink(2.0), Align2::CENTER_CENTER, &name, theme::CAPTION, ink);
    if is_used && let Some([rest, level]) = routing::live_level(session, source) {
        let x = |at: f32| egui::lerp(rect.shrink(4.0).x_range(), at);
        let span = x(rest.min(level))..=x(rest.max(level));
        ui.painter().hline(span, rect.bottom() - 2.0, Stroke::new(2.0, colour));
    }
    paint::focus_ring(ui, &response);
    if response.dragged() {
        paint_cable(&response, colour);
    }
    response
        .on_hover_cursor(CursorIcon::Grab)
        .on_hover_ui(|ui| tooltip(ui, session, source, &name));
    is_used
}

fn paint_cable(response: &Response, colour: egui::Color32) {
    let Some(to) = response.interact_pointer_pos() else { return };
    let painter = response.ctx.layer_painter(LayerId::new(Order::Tooltip, response.id));
    let from = response.rect.center_top();
    let rise = vec2(0.0, 0.5 * (to.y - from.y));
    cable(&painter, [from, to], rise, Stroke::new(2.0, colour));
    paint::handle(&painter, to, 4.0, colour, true);
}

fn tooltip(ui: &mut Ui, session: &Session, source: Source, name: &str) {
    ui.set_max_width(ui.spacing().tooltip_width);
    ui.label(egui::RichText::new(name).font(theme::title()));
    let about = match source {
        Source::Env(_) => "An envelope of each note.",
        Source::Lfo(_) => "Click to edit it.",
        Source::Macro(_) => "Click to rename it.",
        Source::Velocity => "How hard the key was struck.",
        Source::Key => "How far the key is from middle C.",
        Source::Random => "A new value for each note.",
        Source::Wheel => "The mod wheel.",
        Source::Pressure => "Aftertouch.",
        Source::Slide => "The third dimension of an MPE key, controller 74.",
    };
    ui.weak(format!("{about} Drag it onto a knob to modulate that."));
    for route in session.routes().iter().filter(|route| route.source == source) {
        ui.colored_label(
            theme::source_colour(source),
            format!("→ {}", route.destination.spec().name),
        );
    }
}
