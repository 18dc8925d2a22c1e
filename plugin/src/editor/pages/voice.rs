//! The first page: oscillators, filter and envelopes, from left to right as the sound flows.

use egui::{Align2, CursorIcon, Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::{FIELD_ROW, knob_row, knobs, knobs_or_fields};
use crate::editor::displays::spectrum::Spectrum;
use crate::editor::displays::wave::{self, WaveViews};
use crate::editor::displays::{envelope, filter};
use crate::editor::layout::Cut;
use crate::editor::paint::{self, Card};
use crate::editor::session::{Intent, Session};
use crate::editor::theme::{self, GAP, ROW};
use crate::editor::widgets::{Dial, Icon, dropdown, segments, toggle};
use crate::patch::{Env, Filter, Main, Osc, WaveSlot};

pub fn show(
    ui: &Ui,
    session: &mut Session,
    waves: &mut WaveViews,
    spectrum: &Spectrum,
    mut rect: Rect,
) {
    let width = rect.width();
    let mut sources = rect.cut_left(0.35 * width);
    let envelopes = rect.cut_right(0.235 * width);
    let extras = sources.cut_bottom(ROW + 12.0);
    for n in 0..Osc::COUNT {
        oscillator(ui, session, waves, sources.row(n, Osc::COUNT, GAP), n);
    }
    paint::panel(ui, extras);
    let places = extras.shrink2(vec2(GAP, 6.0)).columns::<2>(GAP);
    for (param, place) in [Main::Ring, Main::Noise].into_iter().zip(places) {
        Dial::new(param, theme::OSCILLATOR).bar(ui, session, place);
    }
    filter(ui, session, spectrum, rect);
    for n in 0..Env::COUNT {
        envelope(ui, session, envelopes.row(n, Env::COUNT, GAP), n);
    }
}

pub(super) fn is_heard(session: &Session, n: usize) -> bool {
    session.is_raised(Osc::Level.of(n)) || (n < 2 && session.is_raised(Main::Ring.param()))
}

fn oscillator(ui: &Ui, session: &mut Session, waves: &mut WaveViews, rect: Rect, n: usize) {
    let is_heard = is_heard(session, n);
    let colour = theme::muted_unless(is_heard, theme::OSCILLATOR);
    let Card { mut header, mut body } = paint::card(ui, rect, &format!("Osc {}", n + 1), colour);
    let window = header.cut_right(132.0);
    let ink = if is_heard { theme::OSCILLATOR } else { theme::DIM };
    dropdown(ui, session, header.cut_right(88.0), Osc::Wave.of(n), ink);
    let has_window = is_heard && session.is_on(Osc::Window.of(n));
    dropdown(ui, session, window, Osc::Window.of(n), if has_window { ink } else { theme::DIM });

    body.max.y += 3.0;
    let details = body.cut_bottom(if body.height() > 170.0 {
        knob_row(0.3 * body.height())
    } else {
        FIELD_ROW
    });
    body.max.y += 3.0;
    wave_picture(ui, session, waves, body.cut_left(body.width() * 3.0 / 7.0 - GAP), n, colour);
    let dial = |osc: Osc| Dial::new(osc.of(n), theme::OSCILLATOR).active(is_heard);
    let level = dial(Osc::Level).active(true);
    knobs(ui, session, body, [level, dial(Osc::Pitch), dial(Osc::Fine), dial(Osc::Width)]);
    let has_copies = is_heard && session.value(Osc::Unison.of(n)) > 1.0;
    let is_drawn = wave::stock(session.patch(), WaveSlot::OscA(n)).is_none();
    let dials = [
        dial(Osc::Sync),
        dial(Osc::Morph).active(is_heard && is_drawn),
        dial(Osc::Unison),
        dial(Osc::Detune).active(has_copies),
        dial(Osc::Spread).active(has_copies),
        dial(Osc::Phase),
        dial(Osc::Random).label("Random"),
    ];
    knobs_or_fields(ui, session, details, dials);
}

fn wave_picture(
    ui: &Ui,
    session: &mut Session,
    waves: &mut WaveViews,
    rect: Rect,
    n: usize,
    colour: egui::Color32,
) {
    let response = ui.interact(rect, Id::unique(("wave picture", n)), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Draw Osc {}", n + 1)));
    let painter = paint::well(ui, rect);
    waves.paint_cycle(&painter, session, rect, n, colour);
    let ink = if response.hovered() { theme::TEXT } else { theme::FAINT };
    let corner = rect.right_bottom() - vec2(11.0, 11.0);
    painter.circle_filled(corner, 9.0, theme::WELL.gamma_multiply(0.85));
    Icon::Pencil.paint(&painter, corner, ink);
    paint::focus_ring(ui, &response);
    let tip = "The wave after morph, width, sync and window. Click to draw it.";
    if response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text(tip).clicked() {
        session.intent = Some(Intent::Draw(WaveSlot::OscA(n)));
    }
}

fn filter(ui: &Ui, session: &mut Session, spectrum: &Spectrum, rect: Rect) {
    let on = session.is_on(Filter::On);
    let colour = theme::muted_unless(on, theme::FILTER);
    let Card { mut header, mut body } = paint::card(ui, rect, "Filter", colour);
    toggle(ui, session, header.cut_left(56.0), Filter::On.param(), "On", theme::FILTER);
    segments(ui, session, header.cut_right(112.0), Filter::Slope.param(), colour);

    let lower = body.cut_bottom(knob_row(0.135 * rect.height()));
    let upper = body.cut_bottom(knob_row(0.2 * rect.height()));
    filter::show(ui, session, body, spectrum);
    let dial = |filter: Filter| Dial::new(filter, theme::FILTER).active(on);
    let cutoff = Dial::new(filter::cutoff_param(session), theme::FILTER).active(on);
    knobs(ui, session, upper, [dial(Filter::Morph), dial(Filter::BpGain), cutoff, dial(Filter::Q)]);

    ui.painter().hline(lower.x_range(), lower.top() - GAP / 2.0, paint::axis_stroke());
    let [switches, tracking] = lower.translate(vec2(0.0, 2.0)).columns(0.0);
    let switches = switches.with_min_x(switches.center().x - 56.0).middle(2.0 * ROW + 4.0);
    let [sync, keep_level] = switches.rows(4.0);
    toggle(ui, session, sync, Filter::Sync.param(), "Sync", colour);
    toggle(ui, session, keep_level, Filter::KeepLevel.param(), "Keep Level", colour);
    let key_track = dial(Filter::KeyTrack).active(on && !session.is_on(Filter::Sync));
    knobs(ui, session, tracking, [dial(Filter::Env).label("Env 2"), key_track]);
}

fn envelope(ui: &Ui, session: &mut Session, rect: Rect, n: usize) {
    let Card { header, mut body } =
        paint::card(ui, rect, &format!("Env {}", n + 1), theme::ENVELOPE);
    paint::caption(ui, header, Align2::RIGHT_CENTER, ["Loudness", "Filter", "Free"][n]);
    body.max.y += 3.0;
    let times = body.cut_bottom(if body.height() > 118.0 {
        knob_row(0.32 * body.height())
    } else {
        FIELD_ROW
    });
    body.max.y += 3.0;
    envelope::show(ui, session, body, n);
    let stages = [Env::Attack, Env::Decay, Env::Sustain, Env::Release];
    knobs_or_fields(
        ui,
        session,
        times,
        stages.map(|stage| Dial::new(stage.of(n), theme::ENVELOPE)),
    );
}
