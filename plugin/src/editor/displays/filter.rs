//! The filter's response, over the spectrum of the output.

use egui::{
    Align2, CursorIcon, Id, Painter, Pos2, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2,
};
use segue_dsp::filter::FilterSettings;

use super::spectrum::{FLOOR_DB, Spectrum};
use crate::editor::session::Session;
use crate::editor::widgets::control;
use crate::editor::{paint, theme};
use crate::engine::filter_settings;
use crate::patch::{Filter, Main, Osc, Param};

const LOWEST_HZ: f32 = 14.0;
const HIGHEST_HZ: f32 = 24_000.0;
const TOP_DB: f32 = 40.0;
const BOTTOM_DB: f32 = -56.0;
/// The level of the spectrum that reaches the top.
const SPECTRUM_TOP_DB: f32 = 10.0;
const MIDDLE_C_HZ: f32 = 261.626;
const TIP: &str = "Drag sideways for the cutoff, and up or down for Q. The wheel sets Q.";

/// The parameter that sets the cutoff at present.
pub fn cutoff_param(session: &Session) -> Param {
    if session.is_on(Filter::Sync) { Filter::Ratio } else { Filter::Cutoff }.param()
}

struct Axes(Rect);

impl Axes {
    fn x(&self, hz: f32) -> f32 {
        egui::remap(hz.ln(), LOWEST_HZ.ln()..=HIGHEST_HZ.ln(), self.0.x_range())
    }

    fn hz(&self, x: f32) -> f32 {
        egui::remap(x, self.0.x_range(), LOWEST_HZ.ln()..=HIGHEST_HZ.ln()).exp()
    }

    fn y(&self, db: f32) -> f32 {
        egui::remap(db.max(BOTTOM_DB - 3.0), TOP_DB..=BOTTOM_DB, self.0.y_range())
    }

    fn columns(&self, pitch: f32) -> impl Iterator<Item = f32> {
        let count = (self.0.width() / pitch).ceil();
        let range = self.0.x_range();
        (0..=count as usize).map(move |column| egui::lerp(range, column as f32 / count))
    }
}

pub fn show(ui: &Ui, session: &mut Session, rect: Rect, spectrum: &Spectrum) {
    let axes = Axes(rect);
    let lit = interact(ui, session, &axes);
    let painter = paint::well(ui, rect);
    let sample_rate = session.instrument.sample_rate();
    paint_grid(&painter, &axes);
    paint_spectrum(&painter, &axes, spectrum, sample_rate);

    let on = session.is_on(Filter::On);
    let colour = theme::muted_unless(on, theme::FILTER);
    let resting = filter_settings(|param| session.value(param), resting_cutoff_hz(session));
    let sounding = session.instrument.live_cutoff_hz().filter(|_| on);
    let sounding = sounding.map(|hz| filter_settings(|param| session.live(param), hz));
    if sounding.is_some() {
        let stroke = Stroke::new(1.0, colour.gamma_multiply(0.45));
        painter.line(curve(&axes, &resting, sample_rate), stroke);
    }
    let shown = sounding.unwrap_or(resting);
    paint::trace(&painter, curve(&axes, &shown, sample_rate), rect.bottom(), colour);

    let hz = resting.cutoff_hz as f32;
    let handle = rect.shrink(8.0).clamp(point(&axes, &resting, hz, sample_rate));
    paint::handle(&painter, handle, 5.5, colour, lit);
    let corner = rect.shrink2(vec2(10.0, 8.0));
    let reading = Filter::Cutoff.param().spec().format(shown.cutoff_hz as f32);
    let reading = if on { reading } else { "Off".into() };
    paint::text(ui, corner, Align2::RIGHT_TOP, reading, theme::heading(), colour);
}

/// Returns whether the pointer or the keyboard is on the display.
fn interact(ui: &Ui, session: &mut Session, axes: &Axes) -> bool {
    let response = ui.interact(axes.0, Id::unique("filter response"), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Filter response"));
    let (cutoff, q) = (cutoff_param(session), Filter::Q.param());
    // Both are logarithmic, so the peak stays under the pointer.
    let span = |param: Param| param.spec().range().1 / param.spec().range().0;
    let width = axes.x(LOWEST_HZ * span(cutoff)) - axes.x(LOWEST_HZ);
    let height = axes.y(20.0 * span(q).log10()) - axes.y(0.0);
    control::drag(session, &response, cutoff, vec2(1.0 / width, 0.0));
    control::drag(session, &response, q, vec2(0.0, 1.0 / height));
    let [across, up] = control::arrow_steps(&response);
    control::nudge(session, &response, cutoff, across);
    control::nudge(session, &response, q, up + 2.0 * control::wheel_steps(&response));
    if response.double_clicked() {
        [cutoff, q].into_iter().for_each(|param| session.set(param, param.spec().default));
    }
    let response = response.on_hover_and_drag_cursor(CursorIcon::Move).on_hover_text(TIP);
    response.hovered() || response.dragged() || response.has_focus()
}

/// The cutoff of middle C, before any envelope or modulation.
fn resting_cutoff_hz(session: &Session) -> f32 {
    if !session.is_on(Filter::Sync) {
        return session.value(Filter::Cutoff);
    }
    let semitones = session.value(Main::Transpose) + session.value(Osc::Pitch.of(0));
    let cents = session.value(Main::Tune) + session.value(Osc::Fine.of(0));
    session.value(Filter::Ratio) * MIDDLE_C_HZ * ((semitones + cents / 100.0) / 12.0).exp2()
}

fn point(axes: &Axes, settings: &FilterSettings, hz: f32, sample_rate: f32) -> Pos2 {
    let gain = settings.response(hz.min(0.4999 * sample_rate).into(), sample_rate.into()).norm();
    pos2(axes.x(hz), axes.y(20.0 * gain.log10() as f32))
}

fn curve(axes: &Axes, settings: &FilterSettings, sample_rate: f32) -> Vec<Pos2> {
    let mut frequencies: Vec<f32> = axes.columns(1.5).map(|x| axes.hz(x)).collect();
    // A narrow peak or notch would fall between the columns, and flicker as it moved.
    let cutoff_hz = settings.cutoff_hz as f32;
    if let Some(above) = frequencies.iter_mut().skip(1).find(|hz| **hz >= cutoff_hz) {
        *above = cutoff_hz.max(LOWEST_HZ * 1.001);
    }
    frequencies.into_iter().map(|hz| point(axes, settings, hz, sample_rate)).collect()
}

fn paint_grid(painter: &Painter, axes: &Axes) {
    let rect = axes.0;
    for decade in [10.0, 100.0, 1000.0, 10_000.0] {
        for step in 1..10 {
            let stroke = if step == 1 { paint::axis_stroke() } else { paint::grid_stroke() };
            painter.vline(axes.x(decade * step as f32).round(), rect.y_range(), stroke);
        }
    }
    for db in [24, 12, 0, -12, -24, -36] {
        let y = axes.y(db as f32).round();
        let stroke = if db == 0 { paint::axis_stroke() } else { paint::grid_stroke() };
        painter.hline(rect.x_range(), y, stroke);
        let label = if db == 0 { "0 dB".into() } else { format!("{db:+}") };
        paint::tick_label(painter, pos2(rect.left() + 6.0, y - 2.0), Align2::LEFT_BOTTOM, label);
    }
    for (hz, label) in [(100.0, "100"), (1000.0, "1k"), (10_000.0, "10k")] {
        let at = pos2(axes.x(hz) + 4.0, rect.bottom() - 4.0);
        paint::tick_label(painter, at, Align2::LEFT_BOTTOM, label);
    }
}

fn paint_spectrum(painter: &Painter, axes: &Axes, spectrum: &Spectrum, sample_rate: f32) {
    if !spectrum.is_visible() {
        return;
    }
    let floor = axes.0.bottom() + 1.0;
    let top_of = |x: f32| {
        let [low, high] = [x - 0.75, x + 0.75].map(|x| axes.hz(x) / sample_rate);
        let level = spectrum.level(low, high);
        pos2(x, egui::remap(level, FLOOR_DB..=SPECTRUM_TOP_DB, floor..=axes.0.top()))
    };
    let points: Vec<Pos2> = axes.columns(1.5).map(top_of).collect();
    paint::shade(painter, &points, floor, theme::PLAY.gamma_multiply(0.4));
    painter.line(points, Stroke::new(1.0, theme::PLAY.gamma_multiply(0.4)));
}
