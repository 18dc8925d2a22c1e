//! Messages that float over the page: errors, MIDI learn, and a missing device.

use egui::{Area, Color32, Id, Key, Order, Rect, Stroke, StrokeKind, Ui, pos2, vec2};

use crate::editor::layout::Cut;
use crate::editor::paint;
use crate::editor::session::{Intent, Session};
use crate::editor::theme::{self, GAP, ROW};
use crate::editor::widgets::Button;

const WIDEST_TEXT: f32 = 620.0;
const BUTTON_WIDTH: f32 = 76.0;

pub fn notices(ui: &Ui, session: &mut Session, page: Rect) {
    let escaped = ui.input(|input| input.key_pressed(Key::Escape));
    if let Some(error) = &session.error {
        if notice(ui, page, error, theme::ALARM, &[["Dismiss", "Hides this message."]]).is_some() {
            session.error = None;
        }
    } else if let Some(param) = session.instrument.learning() {
        let text = format!("Move a MIDI controller to give it {}.", param.spec().name);
        let cancel = ["Cancel", "Leaves the controllers as they are."];
        if notice(ui, page, &text, theme::PLAY, &[cancel]).is_some() || escaped {
            session.instrument.learn(None);
        }
    } else if let Some(trouble) = device_trouble(session) {
        let buttons = [["Devices…", "Chooses another device."], ["Dismiss", "Hides this message."]];
        let Some(chosen) = notice(ui, page, &trouble, theme::OSCILLATOR, &buttons) else { return };
        session.intent = (chosen == 0).then_some(Intent::Settings);
        session.known_device_trouble = Some(trouble);
    }
}

/// Having no MIDI keyboard is ordinary, so only the settings speak of that.
fn device_trouble(session: &Session) -> Option<String> {
    let error = session.instrument.devices()?.audio.error;
    error.filter(|error| session.known_device_trouble.as_ref() != Some(error))
}

/// Returns which of the buttons, each a name and a tip, was clicked.
fn notice(
    ui: &Ui,
    page: Rect,
    text: &str,
    colour: Color32,
    buttons: &[[&str; 2]],
) -> Option<usize> {
    let text_size =
        ui.painter().layout(text.into(), theme::BODY, colour, WIDEST_TEXT).size().ceil();
    let buttons_width = (BUTTON_WIDTH + GAP) * buttons.len() as f32;
    let height = text_size.y.clamp(ROW, page.height() / 2.0);
    let size = vec2(text_size.x + buttons_width + 4.0 * GAP, height + 2.0 * GAP);
    let corner = pos2(page.center().x - size.x / 2.0, page.top() + GAP).round();
    let area = Area::new(Id::unique("notice")).order(Order::Middle).fade_in(false);
    let shown = area.fixed_pos(corner).show(ui.ctx(), |ui| {
        let (_, rect) = ui.allocate_space(size);
        ui.painter().add(ui.visuals().popup_shadow.as_shape(rect, theme::CARD_RADIUS));
        let (fill, edge) = (theme::CARD.lerp_to_gamma(colour, 0.14), Stroke::new(1.0, colour));
        ui.painter().rect(rect, theme::CARD_RADIUS, fill, edge, StrokeKind::Inside);
        let mut room = rect.shrink(GAP).with_min_x(rect.left() + 2.0 * GAP);
        let row = room.cut_right(buttons_width - GAP).middle(ROW);
        paint::label(ui, room, "Notice", text);
        paint::paragraph(ui, room.middle(text_size.y), text, theme::TEXT);
        let mut clicked = None;
        for (index, [name, tip]) in buttons.iter().enumerate() {
            if Button::new(name, tip).clicked(ui, row.column(index, buttons.len(), GAP)) {
                clicked = Some(index);
                ui.ctx().request_repaint();
            }
        }
        clicked
    });
    shown.inner
}
