//! The looks of a number: knobs, a small field, and a bar.

use egui::{Align2, Color32, Rect, Response, Stroke, Ui, Vec2, pos2, vec2};

use super::{Typing, control};
use crate::editor::routing::Route;
use crate::editor::session::Session;
use crate::editor::{paint, theme};
use crate::patch::{Mod, Param};

const LINE: f32 = 13.0;
const LARGEST_RADIUS: f32 = 38.0;
/// The most routes whose amounts have a pip on one control. The matrix shows them all.
const MOST_PIPS: usize = 3;

#[must_use]
pub struct Dial<'a> {
    param: Param,
    label: &'a str,
    colour: Color32,
    active: bool,
}

impl<'a> Dial<'a> {
    pub fn new(param: impl Into<Param>, colour: Color32) -> Self {
        let param = param.into();
        Self { param, label: &param.spec().label, colour, active: true }
    }

    pub fn label(self, label: &'a str) -> Self {
        Self { label, ..self }
    }

    /// A control that has no effect at present is grey, and can still be set.
    pub fn active(self, active: bool) -> Self {
        Self { active, ..self }
    }

    /// A label, a knob as large as fits, and the value.
    pub fn knob(self, ui: &Ui, session: &mut Session, rect: Rect) {
        let radius = (rect.width() / 2.0 - 6.0).min(rect.height() / 2.0 - LINE - 2.0);
        let radius = radius.min(LARGEST_RADIUS).floor();
        let size = vec2(rect.width().min(96.0), 2.0 * (radius + LINE + 2.0));
        let rect = Rect::from_center_size(rect.center(), size);
        let response = control::slider(ui, session, rect, self.param, "knob", control::KNOB_DRAG);
        let read_out = rect.with_min_y(rect.bottom() - LINE);
        let on_read_out = response.interact_pointer_pos().is_some_and(|at| read_out.contains(at));
        if response.clicked() && on_read_out {
            session.typing = Some(Typing::value(session, &response, self.param));
        }

        paint::caption(ui, rect, Align2::CENTER_TOP, self.label);
        let centre = rect.center() + vec2(0.0, 2.0);
        self.paint_knob(ui, session, centre, radius - 1.0, is_hot(&response));
        let font = if radius > 22.0 { theme::BODY } else { theme::CAPTION };
        paint::text(ui, rect, Align2::CENTER_BOTTOM, self.reading(session), font, self.ink());
        paint::focus_ring(ui, &response);
        let first_pip = pos2((centre.x + radius + 6.0).min(rect.right() - 2.0), rect.top() + 19.0);
        self.pips(ui, session, first_pip, vec2(0.0, 10.0));
    }

    /// A knob as high as one line, with the value beside it.
    pub fn small_knob(self, ui: &Ui, session: &mut Session, rect: Rect) {
        let rect =
            Rect::from_center_size(rect.center(), vec2(rect.width().min(68.0), rect.height()));
        let response = control::slider(ui, session, rect, self.param, "knob", control::KNOB_DRAG);
        let radius = rect.height() / 2.0;
        let centre = rect.left_center() + vec2(radius + 1.0, 1.0);
        self.paint_knob(ui, session, centre, radius, is_hot(&response));
        let room = rect.with_min_x(centre.x + radius + 2.0);
        paint::text(
            ui,
            room,
            Align2::LEFT_CENTER,
            self.reading(session),
            theme::CAPTION,
            self.ink(),
        );
        paint::focus_ring(ui, &response);
        self.pips(ui, session, rect.right_top() + vec2(-4.0, 4.0), vec2(-9.0, 0.0));
    }

    fn paint_knob(&self, ui: &Ui, session: &Session, centre: egui::Pos2, radius: f32, hot: bool) {
        let painter = ui.painter();
        let travel = session.travel(self.param);
        let weight = (radius / 7.0).clamp(2.2, 3.5);
        let ring = radius - weight;
        paint::arc(painter, centre, ring, [0.0, 1.0], Stroke::new(weight, theme::WELL));
        paint::arc(
            painter,
            centre,
            ring,
            [self.origin(), travel],
            Stroke::new(weight, self.colour()),
        );

        let cap = ring - weight - 0.5;
        paint::dome(painter, centre, cap - 0.5, if hot { theme::HOVER } else { theme::RAISED });
        let needle = [0.3, 0.92].map(|along| centre + along * cap * paint::bearing(travel));
        painter.line_segment(needle, Stroke::new(0.7 * weight + 0.3, self.ink()));

        for (reach, colour) in self.ranges(session) {
            paint::arc(painter, centre, radius + 1.0, reach, Stroke::new(2.0, colour));
        }
        if let Some(live) = self.live_travel(session) {
            paint_live_dot(ui, centre + (radius + 1.0) * paint::bearing(live));
        }
    }

    /// A label over the value, underlined as far as the travel: for where knobs would crowd.
    pub fn field(self, ui: &Ui, session: &mut Session, rect: Rect) {
        let response = control::slider(ui, session, rect, self.param, "field", control::KNOB_DRAG);
        if is_hot(&response) {
            ui.painter().rect_filled(rect, theme::RADIUS, theme::RAISED);
        }
        paint::caption(ui, rect, Align2::CENTER_TOP, self.label);
        let value_room = rect.with_min_y(rect.top() + LINE);
        let reading = self.reading(session);
        paint::text(ui, value_room, Align2::CENTER_TOP, reading, theme::CAPTION, self.ink());
        let track = Rect::from_min_max(
            rect.left_bottom() + vec2(5.0, -4.0),
            rect.right_bottom() - vec2(5.0, 2.0),
        );
        self.paint_track(ui, session, track, self.colour());
        paint::focus_ring(ui, &response);
        self.pips(ui, session, rect.right_top() + vec2(-1.0, 25.0), vec2(0.0, -8.0));
    }

    /// One line, filled as far as the travel, and dragged sideways.
    pub fn bar(self, ui: &Ui, session: &mut Session, rect: Rect) {
        let drag = vec2(1.0 / rect.width().max(150.0), -1.0 / 400.0);
        let response = control::slider(ui, session, rect, self.param, "bar", drag);
        let strength = if is_hot(&response) { 0.4 } else { 0.28 };
        self.paint_track(ui, session, rect, self.colour().gamma_multiply(strength));
        let x = egui::lerp(rect.shrink(2.0).x_range(), session.travel(self.param));
        let tick = Stroke::new(2.0, self.colour());
        ui.painter().vline(x, rect.bottom() - 4.0..=rect.bottom(), tick);
        let room = rect.shrink2(vec2(theme::GAP, 0.0));
        paint::caption(ui, room, Align2::LEFT_CENTER, self.label);
        paint::text(
            ui,
            room,
            Align2::RIGHT_CENTER,
            self.reading(session),
            theme::CAPTION,
            self.ink(),
        );
        paint::focus_ring(ui, &response);
        self.pips(ui, session, rect.center_top() + vec2(0.0, 1.0), vec2(-9.0, 0.0));
    }

    fn paint_track(&self, ui: &Ui, session: &Session, track: Rect, colour: Color32) {
        let x = |travel: f32| egui::lerp(track.x_range(), travel);
        let (origin, travel) = (x(self.origin()), x(session.travel(self.param)));
        ui.painter().rect_filled(track, theme::RADIUS, theme::WELL);
        let filled = track.with_min_x(origin.min(travel)).with_max_x(origin.max(travel));
        if filled.width() > 0.5 {
            ui.painter().rect_filled(filled, 3.0, colour);
        }
        let below = track.bottom() + 1.5;
        for ([from, to], colour) in self.ranges(session) {
            ui.painter().hline(x(from)..=x(to), below, Stroke::new(2.0, colour));
        }
        if let Some(live) = self.live_travel(session) {
            paint_live_dot(ui, pos2(x(live), below));
        }
    }

    /// For each route, a dot that is dragged for its amount.
    fn pips(&self, ui: &Ui, session: &mut Session, first: egui::Pos2, step: Vec2) {
        let routes: Vec<Route> = session.routes_to(self.param).take(MOST_PIPS).collect();
        for (index, route) in routes.into_iter().enumerate() {
            let (at, amount) = (first + step * index as f32, Mod::Amount.of(route.slot));
            let rect = Rect::from_center_size(at, Vec2::splat(10.0));
            let response = control::slider(ui, session, rect, amount, "pip", control::KNOB_DRAG);
            let response = response.accessible_name(format!("{} dot", amount.spec().name));
            let colour = theme::source_colour(route.source);
            let radius = if is_hot(&response) { 4.5 } else { 3.0 };
            ui.painter().circle(at, radius, colour, Stroke::new(1.0, theme::CARD));
            paint::focus_ring(ui, &response);
            if response.dragged() {
                response.show_tooltip_text(amount.spec().format(session.value(amount)));
            }
        }
    }

    /// The travel that each route covers, the widest first so that all show.
    fn ranges(&self, session: &Session) -> Vec<([f32; 2], Color32)> {
        let travel = session.travel(self.param);
        let range = |route: Route| {
            let reach = route.reach.map(|offset| (travel + offset).clamp(0.0, 1.0));
            (reach, theme::source_colour(route.source))
        };
        let mut ranges: Vec<_> = session.routes_to(self.param).map(range).collect();
        ranges.sort_by(|(a, _), (b, _)| (b[1] - b[0]).total_cmp(&(a[1] - a[0])));
        ranges
    }

    fn live_travel(&self, session: &Session) -> Option<f32> {
        let is_routed = session.routes_to(self.param).next().is_some();
        let live = self.param.spec().travel(session.live(self.param));
        // A host's own modulation has no route.
        let is_moved = (live - session.travel(self.param)).abs() > 0.02;
        (session.instrument.voice_count() > 0 && (is_routed || is_moved)).then_some(live)
    }

    /// The travel from which the colour starts: the middle, for a range that is even about 0.
    fn origin(&self) -> f32 {
        let (min, max) = self.param.spec().range();
        if min == -max { 0.5 } else { 0.0 }
    }

    fn reading(&self, session: &Session) -> String {
        self.param.spec().format(session.value(self.param))
    }

    fn colour(&self) -> Color32 {
        theme::muted_unless(self.active, self.colour)
    }

    fn ink(&self) -> Color32 {
        theme::muted_unless(self.active, theme::TEXT)
    }
}

fn is_hot(response: &Response) -> bool {
    response.hovered() || response.dragged()
}

fn paint_live_dot(ui: &Ui, at: egui::Pos2) {
    ui.painter().circle(at, 2.6, theme::TEXT, Stroke::new(1.0, theme::CARD));
}
