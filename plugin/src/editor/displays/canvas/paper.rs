//! Where a wave lies on the screen: what is under the pointer, and how it is painted.

use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, Ui, Vec2, pos2, vec2};

use crate::editor::paint;
use crate::editor::sketch::{Point, Sketch};

/// How near the pointer has to be to take hold of something.
const REACH: f32 = 9.0;
/// A tangent's handle is this far from its point, unless the piece's own control is nearer.
const TANGENT_LENGTH: f32 = 44.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Point(Point),
    /// The handle of the tangent that an inner ordinate of a piece sets.
    Control {
        piece: usize,
        ordinate: usize,
    },
    Curve {
        piece: usize,
        t: f64,
    },
    Blank,
}

pub struct Paper {
    rect: Rect,
    /// One cycle, from -1 to 1.
    plot: Rect,
    divisions: usize,
}

impl Paper {
    pub fn new(rect: Rect, divisions: usize) -> Self {
        Self { rect, plot: rect.shrink2(vec2(28.0, 20.0)), divisions }
    }

    fn screen(&self, [x, y]: [f64; 2]) -> Pos2 {
        self.plot.lerp_inside(vec2(x as f32, 0.5 - 0.5 * y as f32))
    }

    pub fn value_at(&self, at: Pos2) -> [f64; 2] {
        let fraction = (self.plot.clamp(at) - self.plot.min) / self.plot.size();
        [fraction.x.into(), (1.0 - 2.0 * fraction.y).into()]
    }

    /// A piece's end, and the way from it to the control beside it.
    fn tangent(&self, sketch: &Sketch, piece: usize, ordinate: usize) -> (Pos2, Vec2) {
        let control = |ordinate: usize| {
            let x = sketch.node_x(piece) + sketch.width(piece) * ordinate as f64 / 3.0;
            self.screen([x, sketch.pieces()[piece].bezier[ordinate]])
        };
        let end = control(if ordinate == 1 { 0 } else { 3 });
        (end, control(ordinate) - end)
    }

    /// The ordinate that points a tangent at this place.
    pub fn control_at(&self, sketch: &Sketch, piece: usize, ordinate: usize, at: Pos2) -> f64 {
        let (end, way) = self.tangent(sketch, piece, ordinate);
        let run = ((at.x - end.x) * way.x.signum()).max(way.x.abs().min(2.0));
        let y = end.y + (at.y - end.y) * way.x.abs() / run;
        f64::from(2.0 * (self.plot.center().y - y) / self.plot.height()).clamp(-4.0, 4.0)
    }

    pub fn position(&self, sketch: &Sketch, target: Target) -> Option<Pos2> {
        Some(match target {
            Target::Point(point) => self.screen(sketch.position(point)),
            Target::Control { piece, ordinate } => {
                let (end, way) = self.tangent(sketch, piece, ordinate);
                self.rect.shrink(5.0).clamp(end + way * (TANGENT_LENGTH / way.length()).min(1.0))
            }
            Target::Curve { piece, t } => {
                let x = sketch.node_x(piece) + t * sketch.width(piece);
                self.screen([x, sketch.pieces()[piece].value(t)])
            }
            Target::Blank => return None,
        })
    }

    pub fn target(&self, sketch: &Sketch, selected: Option<Point>, at: Pos2) -> Target {
        let nearest = |targets: &mut dyn Iterator<Item = Target>| {
            let measured =
                targets.filter_map(|t| Some((t, self.position(sketch, t)?.distance(at))));
            let nearest = measured.min_by(|a, b| a.1.total_cmp(&b.1));
            nearest.filter(|(_, distance)| *distance <= REACH).map(|(target, _)| target)
        };
        let on_curve = |offset: i8| {
            let (piece, t) = sketch.locate(self.value_at(at + Vec2::X * f32::from(offset))[0]);
            // Near its ends a piece would have to swing wildly to follow the pointer.
            Target::Curve { piece, t: t.clamp(0.15, 0.85) }
        };
        nearest(&mut sketch.points().map(Target::Point).chain(controls(selected)))
            .or_else(|| nearest(&mut (-8..=8).map(on_curve)))
            .unwrap_or(Target::Blank)
    }

    pub fn paint(
        &self,
        ui: &Ui,
        sketch: &Sketch,
        selected: Option<Point>,
        lit: Option<Target>,
        colour: Color32,
    ) {
        let painter = paint::well(ui, self.rect);
        self.paint_grid(&painter);
        let mut points: Vec<Pos2> =
            (0..sketch.pieces().len()).flat_map(|piece| self.curve(sketch, piece)).collect();
        points.dedup_by(|a, b| a.distance(*b) < 0.01);
        paint::trace(&painter, points, self.plot.center().y, colour);
        if let Some(Target::Curve { piece, .. }) = lit {
            painter.line(self.curve(sketch, piece).collect(), Stroke::new(3.0, colour));
        }

        for target in controls(selected) {
            let ends = [selected.map(Target::Point), Some(target)];
            if let [Some(from), Some(to)] = ends.map(|end| self.position(sketch, end?)) {
                let ink =
                    Color32::WHITE.gamma_multiply(if lit == Some(target) { 1.0 } else { 0.6 });
                painter.line_segment([from, to], Stroke::new(1.0, ink));
                painter.rect_filled(Rect::from_center_size(to, Vec2::splat(6.0)), 1.0, ink);
            }
        }
        // An imported wave can have so many points that they would hide it.
        let radius = (self.plot.width() / sketch.pieces().len() as f32 / 5.0).min(4.5);
        for point in sketch.points() {
            let at = self.screen(sketch.position(point));
            if selected == Some(point) || lit == Some(Target::Point(point)) {
                paint::handle(&painter, at, 4.5, colour, true);
            } else if radius > 1.5 {
                paint::handle(&painter, at, radius, colour, false);
            }
        }
    }

    fn curve(&self, sketch: &Sketch, piece: usize) -> impl Iterator<Item = Pos2> {
        let width = sketch.width(piece) as f32 * self.plot.width();
        let steps = (width / 2.0).ceil() as usize;
        let point = move |step| Target::Curve { piece, t: step as f64 / steps as f64 };
        (0..=steps).filter_map(move |step| self.position(sketch, point(step)))
    }

    fn paint_grid(&self, painter: &Painter) {
        for line in 0..=self.divisions {
            let at =
                self.plot.lerp_inside(Vec2::splat(line as f32 / self.divisions as f32)).round();
            let is_major = (4 * line).is_multiple_of(self.divisions);
            let stroke = if is_major { paint::axis_stroke() } else { paint::grid_stroke() };
            painter.vline(at.x, self.plot.y_range(), stroke);
            painter.hline(self.plot.x_range(), at.y, stroke);
        }
        for (y, label) in [(1.0, "+1"), (0.0, "0"), (-1.0, "-1")] {
            let at = pos2(self.rect.left() + 12.0, self.screen([0.0, y]).y);
            paint::tick_label(painter, at, Align2::CENTER_CENTER, label);
        }
    }
}

/// The tangents of a point.
fn controls(point: Option<Point>) -> impl Iterator<Item = Target> {
    let sides = point.map(|point| [(point.piece_before(), 2), (point.piece_after(), 1)]);
    sides
        .into_iter()
        .flatten()
        .filter_map(|(piece, ordinate)| Some(Target::Control { piece: piece?, ordinate }))
}
