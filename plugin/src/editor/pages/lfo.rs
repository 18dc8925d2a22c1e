//! An LFO: its wave, on the same canvas as an oscillator's, its timing, and what it moves.

use egui::{Rect, Ui};

use super::wave::{side_columns, thumbnail, whole_wave_tools};
use super::{knob_row, knobs};
use crate::editor::displays::canvas::Canvas;
use crate::editor::displays::wave;
use crate::editor::layout::Cut;
use crate::editor::paint::{self, Card};
use crate::editor::routing::{self, Route};
use crate::editor::session::Session;
use crate::editor::theme::{self, GAP, ROW};
use crate::editor::widgets::{Button, Dial, Icon, Rows, dropdown, segments, toggle};
use crate::patch::{Lfo, Mod, Source, WaveSlot};

pub fn show(ui: &mut Ui, session: &mut Session, canvas: &mut Canvas, mut rect: Rect, n: usize) {
    let (list, mut side) = side_columns(&mut rect);
    for other in 0..Lfo::COUNT {
        let (place, slot) = (list.row(other, Lfo::COUNT, GAP), WaveSlot::Lfo(other));
        let (painter, well) = thumbnail(ui, session, place, slot, other == n);
        let is_used = !routes(session, other).is_empty();
        let colour = theme::muted_unless(other == n || is_used, theme::LFO);
        let drawing = wave::drawing(session.patch(), slot);
        wave::paint_wave(&painter, well, colour, |x| drawing.value(x));
        if let Some([_, level]) =
            routing::live_level(session, Source::Lfo(other)).filter(|_| is_used)
        {
            let y = egui::lerp(wave::plot(well).y_range().flipped(), level);
            painter.hline(well.x_range(), y, egui::Stroke::new(1.0, colour.gamma_multiply(0.3)));
            painter.circle_filled(egui::pos2(well.right() - 4.0, y), 2.5, colour);
        }
    }

    let Card { mut header, body } = paint::card(ui, rect, "Wave", theme::LFO);
    dropdown(ui, session, header.cut_left(88.0), Lfo::Wave.of(n), theme::LFO);
    whole_wave_tools(ui, session, header, WaveSlot::Lfo(n));
    canvas.show(ui, session, body, WaveSlot::Lfo(n));

    let knob_height = knob_row(0.19 * side.height());
    timing(ui, session, side.cut_top(knob_height + 112.0), n, knob_height);
    targets(ui, session, side, n);
}

fn routes(session: &Session, n: usize) -> Vec<Route> {
    session.routes().iter().copied().filter(|route| route.source == Source::Lfo(n)).collect()
}

fn timing(ui: &Ui, session: &mut Session, rect: Rect, n: usize, knob_height: f32) {
    let Card { mut header, mut body } = paint::card(ui, rect, "Timing", theme::LFO);
    segments(ui, session, header.cut_right(124.0), Lfo::Mode.of(n), theme::LFO);
    body.min.y += 4.0;
    let speed = if session.is_on(Lfo::Sync.of(n)) { Lfo::Division } else { Lfo::Rate };
    let dials = [speed, Lfo::Phase, Lfo::Fade].map(|lfo| Dial::new(lfo.of(n), theme::LFO));
    knobs(ui, session, body.cut_top(knob_height), dials);
    let switches =
        [(Lfo::Sync, "Tempo sync"), (Lfo::Retrigger, "Retrigger"), (Lfo::Unipolar, "Unipolar")];
    for (index, (lfo, label)) in switches.into_iter().enumerate() {
        let place = body.row(index / 2, 2, 0.0).column(index % 2, 2, GAP).middle(ROW);
        toggle(ui, session, place, lfo.of(n), label, theme::LFO);
    }
}

fn targets(ui: &mut Ui, session: &mut Session, rect: Rect, n: usize) {
    let Card { body, .. } = paint::card(ui, rect, "Destinations", theme::LFO);
    let routes = routes(session, n);
    if routes.is_empty() {
        let advice = format!("Drag LFO {} from below onto any knob.", n + 1);
        paint::hint(ui, body, "Nothing yet", &advice);
    }
    Rows::new("targets", ROW + 6.0, routes.len()).show(ui, body, |ui, index, row| {
        let (Route { slot, destination, .. }, mut row) = (routes[index], row.middle(ROW));
        let (clear, name) = (row.cut_right(ROW), &destination.spec().name);
        Dial::new(Mod::Amount.of(slot), theme::LFO).label(name).bar(ui, session, row);
        let name = format!("Disconnect {name}");
        if Button::new(&name, &name).numbered(slot).icon(Icon::Close).flat().clicked(ui, clear) {
            routing::clear(session, slot);
        }
    });
}
