//! The matrix as a table. Until its second half is needed, a diagram stands there.

use egui::{Align2, Rect, Ui, vec2};

use crate::editor::displays::cables;
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::theme::{self, GAP, ROW};
use crate::editor::widgets::{Button, Dial, Icon, dropdown};
use crate::editor::{paint, routing};
use crate::patch::{Mod, Source};

const ROWS: usize = Mod::COUNT / 2;

pub fn show(ui: &Ui, session: &mut Session, rect: Rect) {
    let is_free = |session: &Session, slot| routing::is_free(slot, session.values());
    let first_free = (0..Mod::COUNT).find(|&slot| is_free(session, slot));
    // Only the first free slot is offered, so that the ones in use stand out.
    let is_offered = |session: &Session, slot| !is_free(session, slot) || first_free == Some(slot);
    for (half, rect) in rect.columns::<2>(GAP).into_iter().enumerate() {
        let mut table = paint::panel(ui, rect);
        if half > 0 && !(ROWS..Mod::COUNT).any(|slot| is_offered(session, slot)) {
            return cables::show(ui, session, table);
        }
        let [_, source, destination, amount, _] = cells(table.cut_top(16.0));
        for (cell, title) in [(source, "SOURCE"), (destination, "DESTINATION"), (amount, "AMOUNT")]
        {
            let cell = cell.translate(vec2(GAP, 0.0));
            paint::text(ui, cell, Align2::LEFT_CENTER, title, theme::title(), theme::DIM);
        }
        for index in 0..ROWS {
            let (slot, rect) = (half * ROWS + index, table.row(index, ROWS, 4.0).middle(ROW + 8.0));
            let is_offered = is_offered(session, slot);
            let [number, source, .., amount, _] = cells(rect);
            let ink = if is_offered { theme::DIM } else { theme::FAINT };
            paint::text(
                ui,
                number,
                Align2::RIGHT_CENTER,
                (slot + 1).to_string(),
                theme::CAPTION,
                ink,
            );
            if is_offered {
                row(ui, session, rect, slot);
            } else {
                let ground = theme::WELL.gamma_multiply(0.3);
                ui.painter().rect_filled(source.union(amount), theme::RADIUS, ground);
            }
        }
    }
}

/// The number, the source, the destination, the amount, and the button that clears them.
fn cells(mut row: Rect) -> [Rect; 5] {
    let (number, clear) = (row.cut_left(16.0), row.cut_right(ROW));
    let width = row.width();
    let source = row.cut_left(0.26 * width);
    row.min.x += GAP;
    [number, source, row.cut_left(0.38 * width), row, clear]
}

fn row(ui: &Ui, session: &mut Session, rect: Rect, slot: usize) {
    let [_, source, destination, amount, clear] = cells(rect);
    let colour = Source::from_value(session.value(Mod::Source.of(slot)))
        .map_or(theme::DIM, theme::source_colour);
    dropdown(ui, session, source, Mod::Source.of(slot), colour);
    let between = source.right_center().lerp(destination.left_center(), 0.5);
    Icon::Right.paint(ui.painter(), between, colour.gamma_multiply(0.6));
    let ink = if session.is_on(Mod::Destination.of(slot)) { theme::TEXT } else { theme::DIM };
    dropdown(ui, session, destination, Mod::Destination.of(slot), ink);
    let is_whole = session.routes().iter().any(|route| route.slot == slot);
    Dial::new(Mod::Amount.of(slot), colour).label("").active(is_whole).bar(ui, session, amount);
    let name = format!("Clear Mod {}", slot + 1);
    let button = Button::new(&name, "Empties this slot.").icon(Icon::Close).flat();
    if button.enabled(!routing::is_free(slot, session.values())).clicked(ui, clear) {
        routing::clear(session, slot);
    }
}
