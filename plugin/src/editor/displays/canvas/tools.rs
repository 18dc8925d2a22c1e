//! The canvas's buttons and its menu.

use egui::{Color32, Rect, Ui};

use super::Canvas;
use crate::editor::layout::Cut;
use crate::editor::sketch::{Point, Sketch};
use crate::editor::widgets::{Button, menu};

const GRIDS: [usize; 7] = [4, 6, 8, 12, 16, 24, 32];

/// What can be done to the selected point.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Tool {
    Smooth,
    Corner,
    Jump,
    Line,
    Delete,
}

impl Tool {
    const ALL: [Self; 5] = [Self::Smooth, Self::Corner, Self::Jump, Self::Line, Self::Delete];

    fn name(self, sketch: &Sketch, point: Option<Point>) -> String {
        let jumps = point.is_some_and(|point| sketch.jumps_at(point.node));
        if self == Self::Jump && jumps { "Join".into() } else { format!("{self:?}") }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::Smooth => "Rounds the wave at the selected point.",
            Self::Corner => "Makes a sharp corner of the selected point.",
            Self::Jump => "Breaks the wave at the selected point, or joins it again.",
            Self::Line => "Straightens the piece after the selected point.",
            Self::Delete => "Deletes the selected point.",
        }
    }

    fn suits(self, sketch: &Sketch, point: Point) -> bool {
        sketch.is_inner(point.node) || (self == Self::Line && point.node == 0)
    }

    /// Returns the point that is selected afterwards.
    fn apply(self, sketch: &mut Sketch, point: Point) -> Option<Point> {
        match self {
            Self::Smooth => sketch.smooth(point.node),
            Self::Corner => sketch.sharpen(point.node),
            Self::Jump => return Some(sketch.toggle_jump(point.node)),
            Self::Line => sketch.straighten(point.node),
            Self::Delete => sketch.remove(point.node),
        }
        Some(point).filter(|_| self != Self::Delete)
    }
}

impl Canvas {
    /// Offers each tool through a button that says whether it was clicked.
    fn offer_tools(
        &mut self,
        sketch: &mut Sketch,
        mut button: impl FnMut(Tool, &str, bool) -> bool,
    ) {
        for tool in Tool::ALL {
            let point = self.selected.filter(|&point| tool.suits(sketch, point));
            if button(tool, &tool.name(sketch, point), point.is_some())
                && let Some(point) = point
            {
                self.selected = tool.apply(sketch, point);
            }
        }
    }

    pub(super) fn point_menu(&mut self, ui: &mut Ui, sketch: &mut Sketch) {
        self.offer_tools(sketch, |_, name, enabled| {
            ui.add_enabled(enabled, egui::Button::new(name)).clicked()
        });
    }

    pub(super) fn toolbar(
        &mut self,
        ui: &Ui,
        mut rect: Rect,
        sketch: &mut Sketch,
        colour: Color32,
    ) {
        let tools = rect.cut_left(286.0);
        self.offer_tools(sketch, |tool, name, enabled| {
            let place = tools.column(tool as usize, Tool::ALL.len(), 4.0);
            Button::new(name, tool.tip()).enabled(enabled).clicked(ui, place)
        });

        let grid = rect.cut_right(76.0);
        let snap = Button::new("Snap", "Makes points stop on the grid.").lit(self.snap, colour);
        self.snap ^= snap.clicked(ui, rect.cut_right(52.0));
        let text = format!("Grid {}", self.divisions);
        menu(ui, grid, ["Grid", &text, "How finely the cycle is divided."], |ui| {
            for divisions in GRIDS {
                ui.selectable_value(&mut self.divisions, divisions, divisions.to_string());
            }
        });
    }
}
