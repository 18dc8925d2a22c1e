//! Controls of the parameters that have options: switches, rows of buttons, and menus.

use egui::{Align2, Color32, Id, Popup, Rect, Response, Role, Sense, Ui, Vec2, vec2};

use super::button::{Button, paint_menu};
use super::control;
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::{paint, routing, theme};
use crate::patch::{Kind, Mod, Param, Source};

/// A long list is broken into columns of this many.
const COLUMN_LENGTH: usize = 7;

fn interact(ui: &Ui, rect: Rect, param: Param) -> Response {
    ui.interact(rect, Id::unique(("choice", param)), Sense::click())
}

fn is_pressed(response: &Response) -> bool {
    response.clicked() && !control::wants_menu(response)
}

/// A switch, with its label to the right.
pub fn toggle(
    ui: &Ui,
    session: &mut Session,
    rect: Rect,
    param: Param,
    label: &str,
    colour: Color32,
) {
    let response = interact(ui, rect, param);
    if is_pressed(&response) {
        session.set(param, 1.0 - session.value(param));
    }
    control::finish(ui, session, &response, param, Role::Switch);

    let on = session.is_on(param);
    let track = Rect::from_min_size(rect.left_center() + vec2(3.0, -7.0), vec2(24.0, 14.0));
    let off_colour = if response.hovered() { theme::FAINT } else { theme::HOVER };
    ui.painter().rect_filled(track, 7.0, if on { colour } else { off_colour });
    let thumb = track.center() + Vec2::X * if on { 5.0 } else { -5.0 };
    ui.painter().circle_filled(thumb, 4.5, if on { theme::WELL } else { theme::DIM });
    let ink = if on || response.hovered() { theme::TEXT } else { theme::DIM };
    let room = rect.with_min_x(track.right() + 6.0);
    paint::text(ui, room, Align2::LEFT_CENTER, label, theme::BODY, ink);
    paint::focus_ring(ui, &response);
}

/// A few options, side by side.
pub fn segments(ui: &Ui, session: &mut Session, rect: Rect, param: Param, colour: Color32) {
    let count = param.spec().range().1 as usize + 1;
    let place = |option| rect.shrink(2.0).column(option, count, 0.0);
    let response = interact(ui, rect, param);
    let under_pointer = response
        .hover_pos()
        .or(response.interact_pointer_pos())
        .map(|at| (0..count).find(|&option| at.x < place(option).right()).unwrap_or(count - 1));
    if response.clicked_by(egui::PointerButton::Primary) {
        session.set(param, under_pointer.unwrap_or_default() as f32);
    } else if is_pressed(&response) {
        session.set(param, (session.value(param) + 1.0) % count as f32);
    }
    control::finish(ui, session, &response, param, Role::ComboBox);

    ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
    for option in 0..count {
        let mut ink = if under_pointer == Some(option) { theme::TEXT } else { theme::DIM };
        if session.values().whole(param) == option {
            ui.painter().rect_filled(place(option), 4.0, colour.gamma_multiply(0.18));
            ink = colour;
        }
        let name = option_name(session, param, option as f32);
        paint::text(ui, place(option), Align2::CENTER_CENTER, name, theme::BODY, ink);
    }
    paint::focus_ring(ui, &response);
}

pub fn dropdown(ui: &Ui, session: &mut Session, rect: Rect, param: Param, colour: Color32) {
    let response = interact(ui, rect, param);
    if !control::wants_menu(&response) {
        Popup::menu(&response).show(|ui| {
            ui.set_min_width(rect.width() - 2.0 * theme::GAP);
            if let Some(value) = items(ui, session, param) {
                session.set(param, value);
            }
        });
    }
    control::finish(ui, session, &response, param, Role::ComboBox);
    paint_menu(ui, &response, &option_name(session, param, session.value(param)), colour);
}

fn option_name(session: &Session, param: Param, value: f32) -> String {
    use crate::patch::{Filter, Osc};
    let name = param.spec().format(value);
    if let Some((Mod::Source, _)) = Mod::find(param)
        && let Some(source) = Source::from_value(value)
    {
        routing::source_name(source, session.patch())
    } else if param == Filter::Slope.param() {
        format!("{name} dB")
    } else if matches!(Osc::find(param), Some((Osc::Window, _))) {
        format!("{} window", if value == 0.0 { "No".into() } else { capitalised(&name) })
    } else {
        capitalised(&name)
    }
}

pub fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Returns the value that was chosen.
fn items(ui: &mut Ui, session: &Session, param: Param) -> Option<f32> {
    let value = session.value(param);
    let is_source = matches!(Mod::find(param), Some((Mod::Source, _)));
    if (is_source || param.spec().kind == Kind::Destination)
        && ui.selectable_label(value == 0.0, "None").clicked()
    {
        return Some(0.0);
    }
    match param.spec().kind {
        _ if is_source => {
            source_items(ui, session, Source::from_value(value)).map(Source::as_value)
        }
        Kind::Choice(options) => {
            let names = (0..options.len()).map(|option| option_name(session, param, option as f32));
            let current = Some(value as usize);
            list(ui, &names.collect::<Vec<_>>(), current).map(|option| option as f32)
        }
        _ => destination_items(ui, Param::from_destination(value)).map(Param::as_destination),
    }
}

pub fn source_items(ui: &mut Ui, session: &Session, current: Option<Source>) -> Option<Source> {
    let names: Vec<_> = Source::all().map(|s| routing::source_name(s, session.patch())).collect();
    Source::all().nth(list(ui, &names, current.map(Source::index))?)
}

fn destination_items(ui: &mut Ui, current: Option<Param>) -> Option<Param> {
    let section = |param: &Param| match Mod::find(*param) {
        Some(_) => "Matrix",
        None => param.spec().group.as_str(),
    };
    let mut chosen = None;
    for params in Param::destinations().chunk_by(|a, b| section(a) == section(b)) {
        ui.menu_button(section(&params[0]), |ui| {
            let names: Vec<_> = params.iter().map(|param| param.spec().name.clone()).collect();
            let current = params.iter().position(|&param| Some(param) == current);
            chosen = chosen.or(list(ui, &names, current).map(|index| params[index]));
        });
    }
    chosen
}

/// Names in columns. Returns the index of the one that was clicked.
fn list(ui: &mut Ui, names: &[String], current: Option<usize>) -> Option<usize> {
    let width_of = |name: &String| {
        ui.painter().layout_no_wrap(name.clone(), theme::BODY, theme::TEXT).size().x.ceil()
    };
    let width = names.iter().map(width_of).fold(64.0, f32::max).min(200.0) + 2.0 * theme::GAP;
    let columns = names.len().div_ceil(COLUMN_LENGTH);
    let rows = names.len().div_ceil(columns);
    let size = vec2(width * columns as f32, (theme::ROW + 2.0) * rows as f32);
    let (_, rect) = ui.allocate_space(size.max(vec2(ui.min_rect().width(), 0.0)));
    let mut chosen = None;
    for (index, name) in names.iter().enumerate() {
        let place = rect.column(index / rows, columns, 0.0).row(index % rows, rows, 2.0);
        let item = Button::new(name, "").numbered(index).listed();
        if item.lit(current == Some(index), theme::FILTER).clicked(ui, place) {
            chosen = Some(index);
            ui.close();
        }
    }
    chosen
}
