//! The four effects, from top to bottom as the sound passes them.

use egui::{Align2, Color32, Rect, Ui};

use crate::editor::displays::effects as diagrams;
use crate::editor::layout::Cut;
use crate::editor::paint::{self, Card};
use crate::editor::session::Session;
use crate::editor::theme::{self, GAP, ROW};
use crate::editor::widgets::{Dial, toggle};
use crate::patch::Effect;

/// The most knobs that an effect has.
const COLUMNS: usize = 5;

struct Unit<'a> {
    title: &'a str,
    about: &'a str,
    colour: Color32,
    /// The first is the one that turns the effect on.
    knobs: &'a [(Effect, &'a str)],
    switches: &'a [(Effect, &'a str)],
    diagram: fn(&Ui, &Session, Rect, Color32),
}

pub fn show(ui: &Ui, session: &mut Session, rect: Rect) {
    use Effect::*;
    let time = if session.is_on(DelaySync) { DelayDivision } else { DelayTime };
    let units = [
        Unit {
            title: "Drive",
            about: "Saturates the sum of all the notes.",
            colour: theme::OSCILLATOR,
            knobs: &[(Drive, "Amount")],
            switches: &[],
            diagram: diagrams::drive,
        },
        Unit {
            title: "Chorus",
            about: "Four detuned copies, two on each side.",
            colour: theme::ENVELOPE,
            knobs: &[(ChorusMix, "Mix"), (ChorusRate, "Rate"), (ChorusDepth, "Depth")],
            switches: &[],
            diagram: diagrams::chorus,
        },
        Unit {
            title: "Delay",
            about: "",
            colour: theme::LFO,
            knobs: &[
                (DelayMix, "Mix"),
                (time, "Time"),
                (DelayFeedback, "Feedback"),
                (DelayDamping, "Damping"),
            ],
            switches: &[(DelaySync, "Tempo sync"), (DelayPingPong, "Ping-pong")],
            diagram: diagrams::delay,
        },
        Unit {
            title: "Reverb",
            about: "From a small room to a hall.",
            colour: theme::PLAY,
            knobs: &[
                (ReverbMix, "Mix"),
                (ReverbDecay, "Decay"),
                (ReverbSize, "Size"),
                (ReverbDamping, "Damping"),
                (ReverbPredelay, "Pre-delay"),
            ],
            switches: &[],
            diagram: diagrams::reverb,
        },
    ];
    for (unit, place) in units.iter().zip(rect.rows::<4>(GAP)) {
        unit.show(ui, session, place);
    }
}

impl Unit<'_> {
    fn show(&self, ui: &Ui, session: &mut Session, rect: Rect) {
        let is_on = session.is_raised(self.knobs[0].0.param());
        let colour = theme::muted_unless(is_on, self.colour);
        let Card { header, body } = paint::card(ui, rect, self.title, colour);
        let mut rest = rect.shrink(GAP);
        let mut label = rest.cut_left(140.0).with_min_y(body.top());
        if !is_on {
            paint::caption(ui, header, Align2::LEFT_CENTER, "Off");
        }
        for &(switch, name) in self.switches {
            toggle(ui, session, label.cut_top(ROW), switch.param(), name, colour);
            label.min.y -= GAP / 2.0;
        }
        paint::paragraph(ui, label.with_min_x(label.left() + 10.0), self.about, theme::DIM);

        let pitch = 0.5 * rest.width() / COLUMNS as f32;
        let knobs = rest.cut_left(pitch * self.knobs.len() as f32);
        for (index, &(effect, name)) in self.knobs.iter().enumerate() {
            let dial = Dial::new(effect, self.colour).label(name).active(is_on || index == 0);
            dial.knob(
                ui,
                session,
                knobs.column(index, self.knobs.len(), 0.0).shrink2(egui::vec2(0.0, 4.0)),
            );
        }
        (self.diagram)(ui, session, rest, colour);
    }
}
