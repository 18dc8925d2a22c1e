//! Marks that many widgets share: text, cards, wells, traces and arcs.

use std::f32::consts::TAU;

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind,
    Ui, Vec2, WidgetInfo, pos2, vec2,
};

use super::layout::Cut;
use super::theme::{self, GAP, ROW};

/// One line of text, cut short if it does not fit. Returns where it went.
pub fn text(
    ui: &Ui,
    rect: Rect,
    align: Align2,
    text: impl Into<String>,
    font: FontId,
    colour: Color32,
) -> Rect {
    let mut job = LayoutJob::simple_singleline(text.into(), font, colour);
    job.wrap = TextWrapping::truncate_at_width(rect.width());
    let galley = ui.painter().layout_job(job);
    let place = align.align_size_within_rect(galley.size(), rect);
    ui.painter().galley(place.min, galley, colour);
    place
}

pub fn caption(ui: &Ui, rect: Rect, align: Align2, words: impl Into<String>) -> Rect {
    text(ui, rect, align, words, theme::CAPTION, theme::DIM)
}

/// Wrapped text from the top left corner. Returns its height.
pub fn paragraph(ui: &Ui, rect: Rect, words: &str, colour: Color32) -> f32 {
    let galley = ui.painter().layout(words.into(), theme::BODY, colour, rect.width());
    let height = galley.size().y.min(rect.height());
    ui.painter_at(rect).galley(rect.min, galley, colour);
    height
}

/// What stands in an empty place, and what to do about it.
pub fn hint(ui: &Ui, rect: Rect, state: &str, advice: &str) {
    let [above, below] = rect.middle(40.0).rows(0.0);
    text(ui, above, Align2::CENTER_CENTER, state, theme::BODY, theme::TEXT);
    caption(ui, below, Align2::CENTER_CENTER, advice);
}

/// What a card leaves free.
pub struct Card {
    /// The rest of the title's line.
    pub header: Rect,
    pub body: Rect,
}

pub fn panel(ui: &Ui, rect: Rect) -> Rect {
    let edge = Stroke::new(1.0, Color32::from_white_alpha(5));
    ui.painter().rect(rect, theme::CARD_RADIUS, theme::CARD, edge, StrokeKind::Inside);
    rect.shrink(GAP)
}

pub fn card(ui: &Ui, rect: Rect, title: &str, colour: Color32) -> Card {
    let mut body = panel(ui, rect);
    body.min.y -= 2.0;
    let mut header = body.cut_top(ROW);
    body.min.y -= 2.0;
    let mark = Rect::from_min_size(header.left_center() + vec2(1.0, -5.0), vec2(3.0, 10.0));
    ui.painter().rect_filled(mark, 1.5, colour);
    header.min.x += 10.0;
    let title = title.to_uppercase();
    let used = text(ui, header, Align2::LEFT_CENTER, title, theme::title(), theme::TEXT);
    Card { header: header.with_min_x(used.right().round() + GAP), body }
}

/// The dark ground of a display. Returns a painter that stays inside it.
pub fn well(ui: &Ui, rect: Rect) -> Painter {
    ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
    ui.painter_at(rect.shrink(1.0))
}

pub fn grid_stroke() -> Stroke {
    Stroke::new(1.0, theme::GRID)
}

pub fn axis_stroke() -> Stroke {
    Stroke::new(1.0, theme::RAISED)
}

/// A number on the axis of a display.
pub fn tick_label(painter: &Painter, at: Pos2, align: Align2, label: impl ToString) {
    painter.text(at, align, label, theme::CAPTION, theme::FAINT);
}

/// Shades between a curve and the height `base`, more strongly further from it.
pub fn shade(painter: &Painter, points: &[Pos2], base: f32, colour: Color32) {
    let reach = points.iter().map(|point| (point.y - base).abs()).fold(1.0, f32::max);
    let tint = |y: f32| colour.gamma_multiply(0.08 + 0.92 * (y - base).abs() / reach);
    let mut mesh = Mesh::default();
    for (index, point) in (0..).zip(points) {
        mesh.colored_vertex(*point, tint(point.y));
        mesh.colored_vertex(pos2(point.x, base), tint(base));
        if index > 0 {
            mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    painter.add(mesh);
}

/// A glowing curve, shaded down to the height `base`.
pub fn trace(painter: &Painter, points: Vec<Pos2>, base: f32, colour: Color32) {
    shade(painter, &points, base, colour.gamma_multiply(0.26));
    painter.line(points.clone(), Stroke::new(4.5, colour.gamma_multiply(0.1)));
    painter.line(points, Stroke::new(1.7, colour));
}

/// Points across `rect` of a function from 0..1 to 0..1, where 0 is the bottom.
pub fn graph(rect: Rect, steps: usize, height: impl Fn(f32) -> f32) -> Vec<Pos2> {
    let point = |x: f32| rect.lerp_inside(vec2(x, 1.0 - height(x)));
    (0..=steps).map(|step| point(step as f32 / steps as f32)).collect()
}

/// The direction in which a knob points at this travel.
pub fn bearing(travel: f32) -> Vec2 {
    Vec2::angled(TAU * (0.375 + 0.75 * travel))
}

/// Part of a knob's circle, between two travels.
pub fn arc(painter: &Painter, centre: Pos2, radius: f32, [from, to]: [f32; 2], stroke: Stroke) {
    if (to - from).abs() < 0.002 {
        return;
    }
    let steps = ((to - from).abs() * 32.0).ceil();
    let point = |step| centre + radius * bearing(egui::lerp(from..=to, step as f32 / steps));
    painter.line((0..=steps as usize).map(point).collect(), stroke);
}

/// A disc that is lit from above.
pub fn dome(painter: &Painter, centre: Pos2, radius: f32, colour: Color32) {
    const CORNERS: u32 = 28;
    painter.circle_filled(centre + vec2(0.0, 1.5), radius + 1.0, Color32::from_black_alpha(80));
    let [top, bottom] =
        [(theme::DIM, 0.16), (theme::WELL, 0.25)].map(|(to, t)| colour.lerp_to_gamma(to, t));
    let mut mesh = Mesh::default();
    for corner in 0..CORNERS {
        let way = Vec2::angled(TAU * corner as f32 / CORNERS as f32);
        mesh.colored_vertex(centre + radius * way, top.lerp_to_gamma(bottom, 0.5 + 0.5 * way.y));
        mesh.add_triangle(0, corner, (corner + 1) % CORNERS);
    }
    painter.add(mesh);
    // The rim also hides the mesh's rough edge.
    painter.circle_stroke(centre, radius - 0.6, Stroke::new(1.2, top));
}

/// A point that can be dragged.
pub fn handle(painter: &Painter, at: Pos2, radius: f32, colour: Color32, lit: bool) {
    if lit {
        painter.circle_filled(at, radius + 5.0, colour.gamma_multiply(0.25));
    }
    let fill = if lit { theme::TEXT } else { theme::WELL };
    painter.circle(at, radius, fill, Stroke::new(1.5, colour));
}

pub fn outline(ui: &Ui, rect: Rect, colour: Color32) {
    ui.painter().rect_stroke(rect, theme::RADIUS, Stroke::new(1.0, colour), StrokeKind::Inside);
}

pub fn card_outline(ui: &Ui, rect: Rect, colour: Color32) {
    let stroke = Stroke::new(1.0, colour);
    ui.painter().rect_stroke(rect, theme::CARD_RADIUS, stroke, StrokeKind::Inside);
}

/// A round light, which glows in its colour if it has one.
pub fn lamp(painter: &Painter, at: Pos2, radius: f32, colour: Option<Color32>) {
    if let Some(colour) = colour {
        painter.circle_filled(at, radius + 3.0, colour.gamma_multiply(0.25));
    }
    painter.circle(at, radius, colour.unwrap_or(theme::WELL), Stroke::new(1.0, theme::HOVER));
}

/// Tells assistive tools of text that is only painted.
pub fn label(ui: &Ui, rect: Rect, name: &str, text: &str) -> Response {
    let response = ui.interact(rect, ui.scope_id().with(name), Sense::hover());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(text.into()),
        ..WidgetInfo::labeled(Role::Status, true, name)
    });
    response
}

pub fn focus_ring(ui: &Ui, response: &Response) {
    if response.has_focus() {
        outline(ui, response.rect, theme::TEXT);
    }
}
