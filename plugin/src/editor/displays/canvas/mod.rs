//! The canvas on which the waves of oscillators and LFOs are drawn.

mod paper;
mod tools;

use egui::{CursorIcon, Id, Key, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo};

use super::wave;
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::sketch::{Point, Sketch};
use crate::editor::theme::{self, ROW};
use crate::editor::widgets::control;
use crate::patch::WaveSlot;
use paper::{Paper, Target};

const TIP: &str = "Click to add a point, and double-click one to delete it. Drag a point to move \
    it, or a curve to bend it.\nKeys: Page Up and Down choose a point, the arrows move it, Ctrl with \
    Up or Down bends, Insert adds and Delete deletes.";

pub struct Canvas {
    /// Columns of the grid. It has half as many rows on each side of zero.
    divisions: usize,
    snap: bool,
    slot: Option<WaveSlot>,
    selected: Option<Point>,
    /// Whether the last click added the selected point, which a second one should not delete.
    just_added: bool,
    grab: Option<Grab>,
}

/// A drag under way. Each frame starts again from the wave as it was, so nothing drifts.
struct Grab {
    target: Target,
    original: Sketch,
    position: Pos2,
}

impl Default for Canvas {
    fn default() -> Self {
        Self {
            divisions: 16,
            snap: false,
            slot: None,
            selected: None,
            just_added: false,
            grab: None,
        }
    }
}

impl Canvas {
    pub fn show(&mut self, ui: &Ui, session: &mut Session, mut rect: Rect, slot: WaveSlot) {
        if self.slot.replace(slot) != Some(slot) {
            (self.selected, self.grab) = (None, None);
        }
        let before = Sketch::from(&wave::drawing(session.patch(), slot));
        let mut sketch = before.clone();
        // An undo or a preset may have taken the point away.
        self.selected = self.selected.filter(|&point| sketch.points().any(|other| other == point));

        let toolbar = rect.cut_bottom(ROW);
        let paper = Paper::new(rect, self.divisions);
        let response = ui.interact(rect, Id::unique("canvas"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Wave canvas"));
        self.click(&response, &paper, &mut sketch);
        self.drag(&response, &paper, &mut sketch);
        self.take_keys(session, &response, &mut sketch);
        control::context_menu(&response, |ui| self.point_menu(ui, &mut sketch));
        self.toolbar(ui, toolbar, &mut sketch, colour(slot));
        self.selected = self.selected.filter(|&point| sketch.points().any(|other| other == point));

        let hovered = response.hover_pos().map(|at| paper.target(&sketch, self.selected, at));
        let lit = self.grab.as_ref().map(|grab| grab.target).or(hovered);
        paper.paint(ui, &sketch, self.selected, lit, colour(slot));
        crate::editor::paint::focus_ring(ui, &response);
        let response = response.on_hover_cursor(match lit {
            Some(Target::Point(_)) => CursorIcon::Move,
            Some(Target::Control { .. } | Target::Curve { .. }) => CursorIcon::ResizeVertical,
            _ => CursorIcon::Crosshair,
        });
        if self.selected.is_none() {
            response.on_hover_text(TIP);
        }
        if sketch != before
            && let Some(drawing) = sketch.drawing()
        {
            wave::draw(session, slot, drawing);
        }
    }

    fn place(&self, paper: &Paper, at: Pos2) -> [f64; 2] {
        let [x, y] = paper.value_at(at);
        let snap = |value: f64| (value * self.divisions as f64).round() / self.divisions as f64;
        if self.snap { [snap(x), 2.0 * snap(y / 2.0)] } else { [x, y] }
    }

    fn add(&mut self, sketch: &mut Sketch, place: [f64; 2]) -> Option<Point> {
        // On the grid there may be a point at this place in the cycle already.
        let existing = sketch.points().find(|&point| sketch.node_x(point.node) == place[0]);
        self.selected = existing.or_else(|| sketch.split(place[0]));
        sketch.move_point(self.selected?, place);
        self.selected
    }

    fn click(&mut self, response: &Response, paper: &Paper, sketch: &mut Sketch) {
        let Some(at) = response.interact_pointer_pos() else { return };
        if !response.clicked() && !response.secondary_clicked() {
            return;
        }
        let repeated = response.double_clicked() || response.triple_clicked();
        let just_added = std::mem::take(&mut self.just_added);
        match paper.target(sketch, self.selected, at) {
            Target::Point(point) if repeated && !just_added && self.selected == Some(point) => {
                sketch.remove(point.node);
                self.selected = None;
            }
            Target::Point(point) => self.selected = Some(point),
            Target::Control { .. } => {}
            _ if response.secondary_clicked() => self.selected = None,
            _ => self.just_added = self.add(sketch, self.place(paper, at)).is_some(),
        }
    }

    fn drag(&mut self, response: &Response, paper: &Paper, sketch: &mut Sketch) {
        if response.drag_started_by(egui::PointerButton::Primary)
            && let Some(at) = response.ctx.input(|input| input.pointer.press_origin())
        {
            self.grab = self.take_hold(paper, sketch, at);
        }
        let Some(mut grab) = self.grab.take() else { return };
        grab.position += control::drag_step(response);
        *sketch = grab.original.clone();
        match grab.target {
            Target::Point(point) => sketch.move_point(point, self.place(paper, grab.position)),
            Target::Curve { piece, t } => sketch.bend(piece, t, paper.value_at(grab.position)[1]),
            Target::Control { piece, ordinate } => {
                sketch.set_control(
                    piece,
                    ordinate,
                    paper.control_at(sketch, piece, ordinate, grab.position),
                );
            }
            Target::Blank => {}
        }
        self.grab = response.dragged().then_some(grab);
    }

    fn take_hold(&mut self, paper: &Paper, sketch: &mut Sketch, at: Pos2) -> Option<Grab> {
        let target = match paper.target(sketch, self.selected, at) {
            Target::Blank => Target::Point(self.add(sketch, self.place(paper, at))?),
            target => target,
        };
        if let Target::Point(point) = target {
            self.selected = Some(point);
        }
        Some(Grab { target, position: paper.position(sketch, target)?, original: sketch.clone() })
    }

    fn take_keys(&mut self, session: &mut Session, response: &Response, sketch: &mut Sketch) {
        if !response.has_focus() {
            return;
        }
        let points: Vec<Point> = sketch.points().collect();
        let index = points.iter().position(|&point| Some(point) == self.selected).unwrap_or(0);
        let step = control::presses(response, [Key::PageDown, Key::PageUp]) as isize;
        let point = points[index.saturating_add_signed(step).min(points.len() - 1)];
        self.selected = Some(point);
        let piece = point.node.min(sketch.pieces().len() - 1);

        let modifiers = response.ctx.input(|input| input.modifiers);
        let stride = if modifiers.shift { 0.1 } else { 1.0 } / self.divisions as f64;
        let [across, up] = control::arrow_steps(response).map(|steps| f64::from(steps) * stride);
        if across != 0.0 || up != 0.0 {
            session.linger(response.id);
            let raised = |y: f64| (y + 2.0 * up).clamp(-1.0, 1.0);
            let [x, y] = sketch.position(point);
            if modifiers.command {
                sketch.bend(piece, 0.5, raised(sketch.pieces()[piece].value(0.5)));
            } else {
                sketch.move_point(point, [x + across, raised(y)]);
            }
        }
        let pressed = |key| response.ctx.input(|input| input.key_pressed(key));
        if pressed(Key::Insert) {
            self.selected = sketch.split(sketch.node_x(piece) + sketch.width(piece) / 2.0);
        } else if pressed(Key::Delete) || pressed(Key::Backspace) {
            sketch.remove(point.node);
        }
    }
}

pub fn colour(slot: WaveSlot) -> egui::Color32 {
    if matches!(slot, WaveSlot::Lfo(_)) { theme::LFO } else { theme::OSCILLATOR }
}
