//! How keys become notes: voices, pitch, the arpeggiator and the tuning.

use egui::{Align2, Rect, Ui};

use super::{knob_row, knobs};
use crate::editor::dialogs::Purpose;
use crate::editor::displays::playing;
use crate::editor::history::Change;
use crate::editor::layout::Cut;
use crate::editor::paint::{self, Card};
use crate::editor::session::{Intent, Session};
use crate::editor::theme::{self, GAP, PLAY, ROW};
use crate::editor::widgets::{Button, Dial, dropdown, segments, toggle};
use crate::patch::{Arp, Main, Tuning};

pub fn show(ui: &Ui, session: &mut Session, mut rect: Rect) {
    let knob_height = knob_row(0.19 * rect.height());
    let [voices_card, output_card] = rect.cut_top(knob_height + 56.0).columns(GAP);
    let [arpeggiator_card, tuning_card] = rect.columns(GAP);
    voices(ui, session, voices_card);
    output(ui, session, output_card);
    arpeggiator(ui, session, arpeggiator_card, knob_height);
    tuning(ui, session, tuning_card, knob_height);
}

fn voices(ui: &Ui, session: &mut Session, rect: Rect) {
    let Card { mut header, body } = paint::card(ui, rect, "Voices", PLAY);
    let mode = header.cut_right(180.0);
    toggle(ui, session, header.cut_right(68.0), Main::Mpe.param(), "MPE", PLAY);
    segments(ui, session, mode, Main::PlayMode.param(), PLAY);
    let dial = |main: Main| Dial::new(main, PLAY);
    let count = dial(Main::Voices).active(session.value(Main::PlayMode) == 0.0);
    let dials = [count, dial(Main::Glide), dial(Main::BendRange), dial(Main::Velocity)];
    knobs(ui, session, body.shrink(4.0), dials);
}

fn output(ui: &Ui, session: &mut Session, rect: Rect) {
    let Card { mut header, body } = paint::card(ui, rect, "Output", PLAY);
    segments(ui, session, header.cut_right(132.0), Main::Antialias.param(), PLAY);
    paint::caption(ui, header, Align2::RIGHT_CENTER, "Anti-alias");
    let dials = [Main::Transpose, Main::Tune, Main::Pan].map(|main| Dial::new(main, PLAY));
    knobs(ui, session, body.shrink(4.0), dials);
}

fn arpeggiator(ui: &Ui, session: &mut Session, rect: Rect, knob_height: f32) {
    let on = session.is_on(Arp::On);
    let colour = theme::muted_unless(on, PLAY);
    let Card { mut header, mut body } = paint::card(ui, rect, "Arpeggiator", colour);
    toggle(ui, session, header.cut_left(56.0), Arp::On.param(), "On", PLAY);
    let order = header.cut_right(96.0);
    toggle(ui, session, header.cut_right(76.0), Arp::Latch.param(), "Latch", colour);
    dropdown(ui, session, order, Arp::Order.param(), if on { PLAY } else { theme::DIM });
    let controls = body.cut_bottom(knob_height);
    playing::arpeggio(ui, session, body, colour);
    let dials =
        [Arp::Rate, Arp::Octaves, Arp::Gate, Arp::Swing].map(|arp| Dial::new(arp, PLAY).active(on));
    knobs(ui, session, controls, dials);
}

fn tuning(ui: &Ui, session: &mut Session, rect: Rect, foot_height: f32) {
    let Card { mut body, .. } = paint::card(ui, rect, "Tuning", PLAY);
    let [scale_row, map_row] =
        body.cut_bottom(foot_height).middle(2.0 * (ROW + 4.0) + GAP).rows(GAP);
    let tuning = session.patch().tuning.clone();
    playing::tuning(ui, &tuning.pitches(), body);

    let scale =
        tuning.scale.as_ref().map(|scale| format!("{}, {} notes", scale.name(), scale.size()));
    let scale = scale.as_deref().unwrap_or("Equal temperament, 12 notes");
    let map =
        if tuning.keymap.is_some() { "From a file" } else { "A key for each note, from middle C" };
    let rows = [
        (scale_row, "Scale", scale, Purpose::Scale, Tuning { scale: None, ..tuning.clone() }),
        (map_row, "Key map", map, Purpose::Keymap, Tuning { keymap: None, ..tuning.clone() }),
    ];
    for (mut row, part, state, purpose, without) in rows {
        let [load, reset] = row.cut_right(132.0).columns(4.0);
        paint::text(
            ui,
            row.cut_left(64.0).shrink(4.0),
            Align2::LEFT_CENTER,
            part,
            theme::BODY,
            theme::DIM,
        );
        paint::text(ui, row, Align2::LEFT_CENTER, state, theme::BODY, theme::TEXT);
        let name = format!("Load {}", part.to_lowercase());
        let tip = format!("Opens a Scala .{} file.", purpose.extensions()[0]);
        if Button::new(&name, &tip).text("Load…").clicked(ui, load) {
            session.intent = Some(Intent::Pick(purpose));
        }
        let name = format!("Reset {}", part.to_lowercase());
        let button = Button::new(&name, "Goes back to the usual one.").text("Reset");
        if button.enabled(without != tuning).clicked(ui, reset) {
            session.change(Change::Tuning(Box::new(without)));
        }
    }
}
