//! Drawing an oscillator's waves, and seeing what they become.

use egui::{Align2, Color32, Id, Painter, Rect, Role, Sense, Ui, WidgetInfo};
use segue_dsp::oscillator::Stock;

use super::{knob_row, knobs, voice};
use crate::editor::dialogs::Purpose;
use crate::editor::displays::canvas::{self, Canvas};
use crate::editor::displays::wave::{self, WaveViews};
use crate::editor::layout::Cut;
use crate::editor::paint::{self, Card};
use crate::editor::session::{Intent, Session};
use crate::editor::sketch::Sketch;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, Dial, dropdown, menu};
use crate::patch::{Osc, WaveSlot};

pub fn show(
    ui: &Ui,
    session: &mut Session,
    canvas: &mut Canvas,
    waves: &mut WaveViews,
    mut rect: Rect,
    slot: WaveSlot,
) {
    let (WaveSlot::OscA(n) | WaveSlot::OscB(n) | WaveSlot::Lfo(n)) = slot;
    let (list, side) = side_columns(&mut rect);
    for other in 0..Osc::COUNT {
        let colour = theme::muted_unless(voice::is_heard(session, other), theme::OSCILLATOR);
        let place = list.row(other, Osc::COUNT, GAP);
        let (painter, well) = thumbnail(ui, session, place, WaveSlot::OscA(other), other == n);
        waves.paint_cycle(&painter, session, well, other, colour);
    }

    let Card { mut header, body } = paint::card(ui, rect, "Wave", theme::OSCILLATOR);
    let [a, b] = header.cut_left(64.0).columns(4.0);
    let ends = [
        (a, WaveSlot::OscA(n), "Wave A", "A", "The wave at the start of the morph."),
        (
            b,
            WaveSlot::OscB(n),
            "Wave B",
            "B",
            "The wave at the end of the morph. Turn Morph up to hear it.",
        ),
    ];
    for (place, end, name, text, tip) in ends {
        if Button::new(name, tip).text(text).lit(slot == end, theme::OSCILLATOR).clicked(ui, place)
        {
            session.intent = Some(Intent::Draw(end));
        }
    }
    whole_wave_tools(ui, session, header, slot);
    canvas.show(ui, session, body, slot);
    let (silent_at, hint) = match slot {
        WaveSlot::OscB(_) => (0.0, "Turn Morph up to hear wave B"),
        _ => (100.0, "Turn Morph down to hear wave A"),
    };
    let morph = Osc::Morph.of(n);
    if session.value(morph) == silent_at && session.routes_to(morph).next().is_none() {
        paint::caption(ui, body.shrink(3.0), Align2::CENTER_TOP, hint);
    }
    result(ui, session, waves, side, n);
}

/// Cuts the list of waves from the left, and the controls from the right.
pub(super) fn side_columns(rect: &mut Rect) -> (Rect, Rect) {
    let width = rect.width();
    (rect.cut_left(0.135 * width), rect.cut_right(0.27 * width))
}

/// A card that selects a wave. Returns the well in which to paint it.
pub(super) fn thumbnail(
    ui: &Ui,
    session: &mut Session,
    rect: Rect,
    slot: WaveSlot,
    is_selected: bool,
) -> (Painter, Rect) {
    let name = wave::wave_param(slot).spec().group.as_str();
    let response = ui.interact(rect, Id::unique(("thumbnail", slot)), Sense::click());
    response
        .widget_info(|| WidgetInfo::selected(Role::Tab, true, is_selected, format!("Edit {name}")));
    let colour = theme::muted_unless(is_selected, canvas::colour(slot));
    let Card { header, body } = paint::card(ui, rect, name, colour);
    let stock = wave::stock(session.patch(), slot);
    let kind = stock.map_or("Drawn".into(), |stock| format!("{stock:?}"));
    paint::caption(ui, header, Align2::RIGHT_CENTER, kind);
    let edge = match response.hovered() {
        _ if response.has_focus() => theme::TEXT,
        _ if is_selected => colour.gamma_multiply(0.7),
        true => theme::HOVER,
        false => Color32::TRANSPARENT,
    };
    paint::card_outline(ui, rect, edge);
    if response.on_hover_text(format!("Shows {name}.")).clicked() {
        session.intent = Some(Intent::Draw(slot));
    }
    (paint::well(ui, body), body)
}

/// The buttons that replace or mirror all of a wave.
pub(super) fn whole_wave_tools(ui: &Ui, session: &mut Session, mut rect: Rect, slot: WaveSlot) {
    let [import, reverse, invert, start] = [68.0, 64.0, 56.0, 96.0].map(|width| {
        let place = rect.cut_right(width);
        rect.max.x += GAP / 2.0;
        place
    });
    menu(
        ui,
        start,
        ["Start from", "Start from", "Replaces the drawing with a stock wave."],
        |ui| {
            for stock in Stock::ALL {
                if ui.button(format!("{stock:?}")).clicked() {
                    wave::draw(session, slot, stock.drawing());
                }
            }
        },
    );
    let mut mirror = |button: Button, place, change: fn(&mut Sketch)| {
        if button.clicked(ui, place) {
            let mut sketch = Sketch::from(&wave::drawing(session.patch(), slot));
            change(&mut sketch);
            sketch.drawing().into_iter().for_each(|drawing| wave::draw(session, slot, drawing));
        }
    };
    mirror(Button::new("Invert", "Turns the wave upside down."), invert, Sketch::invert);
    mirror(Button::new("Reverse", "Plays the wave backwards."), reverse, Sketch::reverse);
    if Button::new("Import…", "Loads a single-cycle WAV, a wavetable or a shape file.")
        .clicked(ui, import)
    {
        session.intent = Some(Intent::Pick(Purpose::Wave(slot)));
    }
}

fn result(ui: &Ui, session: &mut Session, waves: &mut WaveViews, mut rect: Rect, n: usize) {
    let harmonics = rect.cut_bottom(0.38 * rect.height());
    let Card { mut header, mut body } = paint::card(ui, rect, "Result", theme::OSCILLATOR);
    dropdown(ui, session, header.cut_right(132.0), Osc::Window.of(n), theme::TEXT);
    let controls = body.cut_bottom(knob_row(0.27 * rect.height()));
    waves.show_cycle(ui, session, body, n);
    let is_drawn = wave::stock(session.patch(), WaveSlot::OscA(n)).is_none();
    let dial = |osc: Osc| Dial::new(osc.of(n), theme::OSCILLATOR);
    let dials =
        [dial(Osc::Morph).active(is_drawn), dial(Osc::Width), dial(Osc::Sync), dial(Osc::Level)];
    knobs(ui, session, controls, dials);
    let card = paint::card(ui, harmonics, "Harmonics", theme::OSCILLATOR);
    waves.show_harmonics(ui, session, card.body, n);
}
