//! An envelope, with a handle on each corner and on each curve.
//!
//! A stage is as wide as its knob's travel, so milliseconds and seconds can be seen side by side.

use egui::{CursorIcon, Pos2, Rect, Stroke, Ui, Vec2, pos2, vec2};
use segue_dsp::modulation::stage_progress;

use crate::editor::session::Session;
use crate::editor::widgets::control;
use crate::editor::{paint, theme};
use crate::patch::{Env, Source};

/// The width of the sustain, in travel.
const HOLD: f32 = 0.3;
/// The least travel that the display spans. Longer envelopes shrink to fit.
const LEAST_SPAN: f32 = 1.45;
const STEPS_PER_STAGE: usize = 28;

struct Stage {
    from: Pos2,
    to: Pos2,
    curve: f32,
}

impl Stage {
    fn at(&self, t: f32) -> Pos2 {
        self.from
            + (self.to - self.from) * vec2(t, stage_progress(t.into(), self.curve.into()) as f32)
    }
}

pub fn show(ui: &Ui, session: &mut Session, rect: Rect, n: usize) {
    let name = format!("Env {} shape", n + 1);
    let painter = super::picture(ui, rect, &name, "Drag the corners, and the dots on the curves.");
    let plot = rect.shrink2(vec2(10.0, 9.0));
    let [attack, decay, release] =
        [Env::Attack, Env::Decay, Env::Release].map(|time| session.travel(time.of(n)));
    let scale = plot.width() / (attack + decay + HOLD + release).max(LEAST_SPAN);
    let place =
        |travel: f32, level: f32| plot.left_bottom() + vec2(travel * scale, -level * plot.height());
    let sustain = session.travel(Env::Sustain.of(n));
    let key_up = attack + decay + HOLD;
    let stage =
        |from, to, curve: Env| Stage { from, to, curve: session.values().fraction(curve.of(n)) };
    let stages = [
        stage(place(0.0, 0.0), place(attack, 1.0), Env::AttackCurve),
        stage(place(attack, 1.0), place(attack + decay, sustain), Env::DecayCurve),
        stage(place(key_up, sustain), place(key_up + release, 0.0), Env::ReleaseCurve),
    ];

    for x in [stages[1].from.x, stages[1].to.x, stages[2].from.x] {
        painter.vline(x.round(), rect.y_range(), paint::grid_stroke());
    }
    painter.hline(rect.x_range(), plot.bottom(), paint::axis_stroke());
    if session.instrument.voice_count() > 0 {
        let y = place(0.0, session.instrument.live_source(Source::Env(n))).y;
        painter.hline(rect.x_range(), y, Stroke::new(1.0, theme::ENVELOPE.gamma_multiply(0.25)));
        let level =
            Rect::from_min_max(pos2(rect.right() - 4.0, y), pos2(rect.right(), plot.bottom()));
        painter.rect_filled(level, 0.0, theme::ENVELOPE);
    }
    let steps = |stage| {
        (0..=STEPS_PER_STAGE)
            .map(move |step| Stage::at(stage, step as f32 / STEPS_PER_STAGE as f32))
    };
    let mut points: Vec<Pos2> = stages.iter().flat_map(steps).collect();
    points.dedup();
    paint::trace(&painter, points, plot.bottom(), theme::ENVELOPE);

    let curves = [Env::AttackCurve, Env::DecayCurve, Env::ReleaseCurve];
    for (stage, curve) in stages.iter().zip(curves) {
        // Towards the stage's end is a faster start.
        let direction = if curve == Env::AttackCurve { -1.0 } else { 1.0 };
        let at = stage.at(0.5);
        let rect = Rect::from_center_size(at, Vec2::splat(12.0));
        let drag = vec2(0.0, direction / 120.0);
        let response = control::slider(ui, session, rect, curve.of(n), "handle", drag);
        if is_lit(&response) {
            paint::handle(&painter, at, 3.5, theme::ENVELOPE, true);
        } else {
            painter.circle_filled(at, 2.8, theme::ENVELOPE);
        }
    }
    for (stage, time) in stages.iter().zip([Env::Attack, Env::Decay, Env::Release]) {
        let rect = Rect::from_center_size(stage.to, Vec2::splat(16.0));
        let mut response =
            control::slider(ui, session, rect, time.of(n), "handle", vec2(1.0 / scale, 0.0));
        response = response.accessible_name(format!("{} handle", time.of(n).spec().name));
        if time == Env::Decay {
            control::drag(session, &response, Env::Sustain.of(n), vec2(0.0, -1.0 / plot.height()));
            response = response.on_hover_cursor(CursorIcon::Move);
        }
        paint::handle(&painter, stage.to, 4.0, theme::ENVELOPE, is_lit(&response));
    }
}

fn is_lit(response: &egui::Response) -> bool {
    response.hovered() || response.dragged() || response.has_focus()
}
