//! The matrix as cables from sources to destinations.

use egui::epaint::CubicBezierShape;
use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, StrokeKind, Ui, vec2};

use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::theme::{self, GAP, ROW};
use crate::editor::{paint, routing};
use crate::patch::Mod;

const WIDEST_PITCH: f32 = 72.0;

pub fn show(ui: &Ui, session: &Session, rect: Rect) {
    let tip =
        "Every route. A thicker cable has a larger amount, and its bead is the source's level.";
    let painter = super::picture(ui, rect, "Routes", tip);
    let routes = session.routes();
    if routes.is_empty() {
        return paint::hint(
            ui,
            rect,
            "No modulation yet",
            "Drag a source from below onto any knob, or fill in a row.",
        );
    }
    let sources = distinct(routes.iter().map(|route| route.source));
    let destinations = distinct(routes.iter().map(|route| route.destination));
    let mut room = rect.shrink(2.0 * GAP);
    let (left, right) = (room.cut_left(92.0), room.cut_right(140.0));

    for route in routes {
        let from = socket(left, &sources, route.source).right_center();
        let to = socket(right, &destinations, route.destination).left_center();
        let amount = session.live(Mod::Amount.of(route.slot)).abs() / 100.0;
        let colour = theme::source_colour(route.source);
        let stroke = Stroke::new(1.2 + 4.0 * amount, colour.gamma_multiply(0.6));
        let curve = cable(&painter, [from, to], vec2(0.5 * (to.x - from.x), 0.0), stroke);
        if let Some([_, level]) = routing::live_level(session, route.source) {
            painter.circle_filled(curve.sample(0.08 + 0.84 * level), 3.5, colour);
        }
    }
    let paint_socket = |place: Rect, name: &str, ink: Color32| {
        let edge = Stroke::new(1.0, ink.gamma_multiply(0.35));
        painter.rect(place, theme::RADIUS, theme::CARD, edge, StrokeKind::Inside);
        paint::text(ui, place.shrink(2.0), Align2::CENTER_CENTER, name, theme::CAPTION, ink);
    };
    for &source in &sources {
        let name = routing::source_name(source, session.patch());
        paint_socket(socket(left, &sources, source), &name, theme::source_colour(source));
    }
    for &param in &destinations {
        paint_socket(socket(right, &destinations, param), &param.spec().name, theme::TEXT);
    }
}

/// Paints a curve that leaves one end along `lead`, and reaches the other along it too.
pub fn cable(
    painter: &Painter,
    [from, to]: [Pos2; 2],
    lead: egui::Vec2,
    stroke: Stroke,
) -> CubicBezierShape {
    let points = [from, from + lead, to - lead, to];
    let curve = CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, stroke);
    painter.add(curve.clone());
    curve
}

/// In the order in which they first come, so that few cables cross.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

fn socket<T: PartialEq>(column: Rect, all: &[T], item: T) -> Rect {
    let index = all.iter().position(|other| *other == item).unwrap_or(0);
    column.middle(WIDEST_PITCH * all.len() as f32).row(index, all.len(), 2.0).middle(ROW)
}
