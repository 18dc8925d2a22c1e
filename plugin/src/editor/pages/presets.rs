//! The browser: sections, the presets in one, and what is known of the sound that is loaded.

use egui::{Align2, Rect, Ui};

use crate::editor::dialogs::Purpose;
use crate::editor::layout::Cut;
use crate::editor::paint::{self, Card};
use crate::editor::routing;
use crate::editor::session::{Intent, Session};
use crate::editor::shelf::{Section, Shelf};
use crate::editor::theme::{self, GAP, ROW};
use crate::editor::widgets::{Button, Icon, Rows, capitalised, text_field};
use crate::files::Preset;
use crate::patch::{Macro, Mod, Param, Patch, Source};

const LINE: f32 = 28.0;
const NARROWEST_COLUMN: f32 = 240.0;

pub fn show(ui: &mut Ui, session: &mut Session, shelf: &mut Shelf, mut rect: Rect) {
    let width = rect.width();
    let (left, right) = (rect.cut_left(0.17 * width), rect.cut_right(0.27 * width));
    sections(ui, shelf, left);
    list(ui, session, shelf, rect);
    details(ui, session, right);
}

fn sections(ui: &mut Ui, shelf: &mut Shelf, rect: Rect) {
    let Card { body, .. } = paint::card(ui, rect, "Library", theme::FILTER);
    let sections = shelf.sections();
    Rows::new("sections", LINE, sections.len()).show(ui, body, |ui, index, row| {
        let (section, count) = &sections[index];
        let (name, tip) = match section {
            Section::All => ("All".into(), "Every preset."),
            Section::Favourites => ("Favourites".into(), "The presets that you have starred."),
            Section::User => ("Yours".into(), "The presets in your own folder."),
            Section::Category(name) => (capitalised(name), "The presets of this category."),
        };
        let count = count.to_string();
        let button = Button::new(&name, tip).numbered(index).listed().aside(&count);
        if button.lit(shelf.section == *section, theme::FILTER).clicked(ui, row) {
            shelf.section = section.clone();
        }
    });
}

fn list(ui: &mut Ui, session: &mut Session, shelf: &mut Shelf, rect: Rect) {
    let mut body = paint::panel(ui, rect);
    let mut top = body.cut_top(LINE);
    let clear = top.cut_right(LINE);
    text_field(ui, top, "Search", "Search names, categories and descriptions", &mut shelf.search);
    let button = Button::new("Clear search", "Clears the search.").icon(Icon::Close).flat();
    if button.enabled(!shelf.search.is_empty()).clicked(ui, clear) {
        shelf.search.clear();
    }

    let shown = shelf.shown();
    if shown.is_empty() {
        let reason = match shelf.section {
            _ if !shelf.search.trim().is_empty() => "No preset here matches the search.",
            Section::Favourites => "Click the star beside a preset to keep it here.",
            _ => "The presets that you save will be here.",
        };
        paint::text(ui, body, Align2::CENTER_CENTER, reason, theme::BODY, theme::DIM);
    }
    let columns = ((body.width() / NARROWEST_COLUMN) as usize).max(1);
    let loaded = shelf.newly_loaded(&shown, &session.patch().name).map(|place| place / columns);
    Rows::new("presets", LINE, shown.len().div_ceil(columns)).reveal(loaded).show(
        ui,
        body,
        |ui, row, rect| {
            for (column, &index) in shown.iter().skip(row * columns).take(columns).enumerate() {
                let place = rect.column(column, columns, GAP);
                ui.painter().rect_filled(place, theme::RADIUS, theme::WELL.gamma_multiply(0.35));
                entry(ui, session, shelf, place, index);
            }
        },
    );
}

fn entry(ui: &Ui, session: &mut Session, shelf: &mut Shelf, rect: Rect, index: usize) {
    let preset: Preset = shelf.library().presets()[index].clone();
    let (star, rect) = (rect.with_max_x(rect.left() + LINE), rect.with_min_x(rect.left() + LINE));
    let filled = shelf.library().is_favourite(&preset);
    let name = format!("Favourite {}", preset.name);
    let button = Button::new(&name, "Keeps it among your favourites.").icon(Icon::Star { filled });
    if button.numbered(index).flat().lit(filled, theme::OSCILLATOR).clicked(ui, star)
        && let Err(error) = shelf.library().set_favourite(&preset, !filled)
    {
        session.report(error);
    }

    let tip = if preset.description.is_empty() { &preset.name } else { &preset.description };
    let is_loaded = shelf.is_loaded(&preset, &session.patch().name);
    let category = capitalised(&preset.category);
    let button = Button::new(&preset.name, tip).numbered(index).listed().aside(&category);
    if button.lit(is_loaded, theme::FILTER).clicked(ui, rect) {
        shelf.choose(session, preset);
    }
}

fn details(ui: &Ui, session: &mut Session, rect: Rect) {
    let mut body = paint::panel(ui, rect);
    let [init, open, save] = body.cut_bottom(LINE).columns(4.0);
    about(ui, session, body.shrink(GAP));
    if Button::new("Start from Init", "Starts again from a plain saw.")
        .text("Init")
        .clicked(ui, init)
    {
        session.load(Patch::default());
    }
    if Button::new("Open file…", "Opens a preset file from anywhere (Ctrl+O).").clicked(ui, open)
    {
        session.intent = Some(Intent::Pick(Purpose::Preset));
    }
    if Button::new("Save as…", "Saves the sound among your presets (Ctrl+S).").clicked(ui, save) {
        session.intent = Some(Intent::Save);
    }
}

/// The amount of a route stands for what that route moves.
fn finally_moved(session: &Session, param: Param) -> Param {
    let route = session.routes().iter().find(|route| Mod::Amount.of(route.slot) == param);
    route.map_or(param, |route| route.destination)
}

fn about(ui: &Ui, session: &Session, mut rect: Rect) {
    let patch = session.patch();
    let category = if patch.category.is_empty() { "Preset" } else { &patch.category };
    paint::text(
        ui,
        rect.cut_top(10.0),
        Align2::LEFT_CENTER,
        category.to_uppercase(),
        theme::title(),
        theme::FILTER,
    );
    paint::text(
        ui,
        rect.cut_top(ROW),
        Align2::LEFT_CENTER,
        &patch.name,
        theme::display(),
        theme::TEXT,
    );
    rect.min.y += paint::paragraph(ui, rect, &patch.description, theme::DIM) + GAP;

    // What there is to play with.
    let played = [Source::Wheel, Source::Pressure, Source::Slide];
    for source in (0..Macro::COUNT).map(Source::Macro).chain(played) {
        let routes = session.routes().iter().filter(|route| route.source == source);
        let mut moved: Vec<&str> =
            routes.map(|route| &*finally_moved(session, route.destination).spec().name).collect();
        moved.dedup();
        let summary = match moved[..] {
            _ if rect.height() < 34.0 => break,
            [] => continue,
            [first, _, _, ..] => format!("{first} and {} more", moved.len() - 1),
            _ => moved.join(", "),
        };
        ui.painter().hline(rect.x_range(), rect.top(), paint::axis_stroke());
        rect.min.y += 5.0;
        let lines = rect.cut_top(28.0);
        rect.min.y -= 2.0;
        let name = routing::source_name(source, patch);
        paint::text(ui, lines, Align2::LEFT_TOP, name, theme::BODY, theme::source_colour(source));
        paint::caption(ui, lines, Align2::LEFT_BOTTOM, summary);
    }
}
