//! Diagrams of the arpeggiator and of the tuning.

use egui::{Align2, Color32, Rect, Stroke, Ui, pos2, vec2};

use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::{paint, theme};
use crate::patch::{Arp, KeyPitches};

const STEPS: usize = 16;
/// The keys of a triad in the order in which they were pressed, each by its rank from the bottom.
const TRIAD: [usize; 3] = [1, 0, 2];

/// The pattern that a held triad would make.
pub fn arpeggio(ui: &Ui, session: &Session, rect: Rect, colour: Color32) {
    let painter =
        super::picture(ui, rect, "Arp diagram", "The pattern that a held triad would make.");
    let values = session.values();
    let octaves = values.whole(Arp::Octaves);
    let notes = TRIAD.len() * octaves;
    let plot = rect.shrink(theme::GAP);
    let step_width = plot.width() / STEPS as f32;
    let order = Arp::Order.param().spec().format(values[Arp::Order]);
    for lane in 0..notes {
        painter.rect_filled(plot.row(lane, notes, 2.0), 3.0, theme::GRID.gamma_multiply(0.45));
    }
    let mut random = fastrand::Rng::with_seed(3);
    for step in 0..STEPS {
        let left = plot.left() + step_width * step as f32;
        let stroke = if step % 4 == 0 { paint::axis_stroke() } else { paint::grid_stroke() };
        painter.vline(left.round(), rect.y_range(), stroke);
        let lowest = match &*order {
            "down" => notes - 1 - step % notes,
            "up-down" => notes - 1 - (step % (2 * notes - 2)).abs_diff(notes - 1),
            "played" => step % notes - step % TRIAD.len() + TRIAD[step % TRIAD.len()],
            "random" => random.usize(..notes),
            "chord" => step % octaves * TRIAD.len(),
            _ => step % notes,
        };
        let swing = values.fraction(Arp::Swing) / 2.0;
        let (delay, length) = if step % 2 == 1 { (swing, 1.0 - swing) } else { (0.0, 1.0 + swing) };
        let left = left + step_width * delay + 1.0;
        let right = left + (step_width * length * values.fraction(Arp::Gate) - 1.0).max(2.0);
        for note in lowest..lowest + if order == "chord" { TRIAD.len() } else { 1 } {
            let lane = plot.row(notes - 1 - note, notes, 2.0).shrink(1.0).middle(28.0);
            let (fill, edge) = (colour.gamma_multiply(0.3), Stroke::new(1.0, colour));
            painter.rect(
                lane.with_min_x(left).with_max_x(right),
                3.0,
                fill,
                edge,
                egui::StrokeKind::Inside,
            );
        }
    }
}

/// How far the keys of two octaves lie from equal temperament.
pub fn tuning(ui: &Ui, pitches: &KeyPitches, rect: Rect) {
    const KEYS: std::ops::RangeInclusive<usize> = 48..=72;
    let tip = "How far each key is from equal temperament. A silent key has no dot.";
    let painter = super::picture(ui, rect, "Tuning diagram", tip);
    let cents = |key: usize| pitches[key].map(|pitch| 100.0 * (pitch - key as f64) as f32);
    let widest = KEYS.filter_map(cents).map(f32::abs).fold(0.0, f32::max);
    let span = (widest / 25.0).ceil().max(1.0) * 25.0;
    let plot = rect.shrink2(vec2(theme::GAP, 24.0));
    for (index, key) in KEYS.enumerate() {
        let lane = plot.column(index, KEYS.count(), 0.0);
        if crate::editor::chrome::is_black(key as u8) {
            painter.rect_filled(
                Rect::from_x_y_ranges(lane.x_range(), rect.y_range()),
                0.0,
                theme::GRID.gamma_multiply(0.6),
            );
        }
        for line in 0..=4 {
            let stroke = if line == 2 { paint::axis_stroke() } else { paint::grid_stroke() };
            painter.hline(lane.x_range(), egui::lerp(plot.y_range(), line as f32 / 4.0), stroke);
        }
        if key % 12 == 0 {
            let at = pos2(lane.center().x, rect.bottom() - 4.0);
            paint::tick_label(&painter, at, Align2::CENTER_BOTTOM, format!("C{}", key / 12 - 1));
        }
        if let Some(cents) = cents(key) {
            let at = lane.center() - vec2(0.0, cents / span * plot.height() / 2.0);
            painter.line_segment(
                [lane.center(), at],
                Stroke::new(2.0, theme::PLAY.gamma_multiply(0.5)),
            );
            painter.circle_filled(at, 3.5, theme::PLAY);
        }
    }
    paint::tick_label(
        &painter,
        rect.right_top() + vec2(-8.0, 5.0),
        Align2::RIGHT_TOP,
        format!("±{span} cents"),
    );
}
