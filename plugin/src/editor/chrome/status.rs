//! The output: its gain and level, the voices in use, the tuning's name, and Panic.

use egui::{Align2, Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use crate::editor::layout::Cut;
use crate::editor::pages::Page;
use crate::editor::paint;
use crate::editor::session::{Intent, Session};
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, Dial, Icon};
use crate::patch::Main;

const FLOOR_DB: f32 = -60.0;
const FALL_DB_PER_SECOND: f32 = 45.0;
const CELL_DB: f32 = 2.5;

pub struct Meter {
    levels_db: [f32; 2],
    has_clipped: bool,
}

impl Default for Meter {
    fn default() -> Self {
        Self { levels_db: [FLOOR_DB; 2], has_clipped: false }
    }
}

impl Meter {
    pub fn update(&mut self, peaks: [f32; 2], seconds: f32) {
        for (level, peak) in self.levels_db.iter_mut().zip(peaks) {
            let fallen = (*level - FALL_DB_PER_SECOND * seconds).max(FLOOR_DB);
            *level = fallen.max(20.0 * peak.min(2.0).log10());
            self.has_clipped |= peak > 1.0;
        }
    }

    pub fn is_moving(&self) -> bool {
        self.levels_db != [FLOOR_DB; 2]
    }

    fn show(&mut self, ui: &Ui, mut rect: Rect) {
        let light = rect.cut_right(14.0);
        let response = ui.interact(rect, Id::unique("meter"), Sense::hover());
        response.widget_info(|| WidgetInfo {
            value: Some(self.levels_db[0].max(self.levels_db[1]).into()),
            ..WidgetInfo::labeled(Role::Meter, true, "Output level")
        });
        response.on_hover_text("The peak level, left and right, from -60 to 0 dB.");
        let cells = (-FLOOR_DB / CELL_DB) as usize;
        for (row, level) in rect.middle(12.0).rows::<2>(2.0).into_iter().zip(self.levels_db) {
            for cell in 0..cells {
                let db = FLOOR_DB + CELL_DB * cell as f32;
                let lit = if db >= -3.0 * CELL_DB { theme::OSCILLATOR } else { theme::FILTER };
                let fill = theme::WELL.lerp_to_gamma(lit, ((level - db) / CELL_DB).clamp(0.0, 1.0));
                ui.painter().rect_filled(row.column(cell, cells, 1.0), 0.0, fill);
            }
        }

        let response = ui.interact(light, Id::unique("clip light"), Sense::click());
        self.has_clipped &= !response.clicked();
        response.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, self.has_clipped, "Clip light")
        });
        paint::lamp(ui.painter(), light.center(), 4.5, self.has_clipped.then_some(theme::ALARM));
        paint::focus_ring(ui, &response);
        response.on_hover_text("Lights when the output has passed 0 dB. Click to clear it.");
    }
}

pub fn status(ui: &Ui, session: &mut Session, meter: &mut Meter, rect: Rect) {
    paint::panel(ui, rect);
    let [mut top, mut bottom] = rect.shrink2(vec2(GAP, 0.0)).middle(46.0).rows(4.0);
    Dial::new(Main::Gain, theme::FILTER).bar(ui, session, top.cut_left(124.0));
    meter.show(ui, top);

    let tuning = session.patch().tuning.name();
    let tip = format!("The tuning: {tuning}");
    let button = Button::new("Tuning", &tip).icon(Icon::Fork).text(tuning).listed();
    if button.clicked(ui, bottom.cut_left(156.0)) {
        session.intent = Some(Intent::Show(Page::Play));
    }
    let panic = bottom.cut_right(48.0);
    voice_count(ui, session.instrument.voice_count(), bottom);
    if Button::new("Panic", "Silences every note and every tail.").clicked(ui, panic) {
        session.intent = Some(Intent::Panic);
    }
}

fn voice_count(ui: &Ui, count: usize, rect: Rect) {
    let text = format!("{count} {}", if count == 1 { "voice" } else { "voices" });
    paint::label(ui, rect, "Voice count", &text).on_hover_text("The voices that are sounding.");
    paint::caption(ui, rect, Align2::RIGHT_CENTER, text);
}
