//! A diagram of each effect, drawn from its parameters.

use std::f32::consts::TAU;

use egui::{Align2, Color32, Painter, Rect, Stroke, Ui, pos2, vec2};
use segue_dsp::effects::{ChorusSettings, DriveSettings};

use crate::editor::session::Session;
use crate::editor::{paint, theme};
use crate::patch::Effect;

fn fraction(session: &Session, effect: Effect) -> f32 {
    session.live(effect.param()) / 100.0
}

/// The painter, and the room for the plot. Its middle is marked.
fn ground(ui: &Ui, rect: Rect, name: &str, tip: &str, legend: String) -> (Painter, Rect) {
    let painter = super::picture(ui, rect, name, tip);
    paint::tick_label(&painter, rect.right_top() + vec2(-8.0, 5.0), Align2::RIGHT_TOP, legend);
    let plot = rect.shrink2(vec2(14.0, 10.0)).with_min_y(rect.top() + 22.0);
    painter.hline(rect.x_range(), plot.center().y.round(), paint::axis_stroke());
    (painter, plot)
}

pub fn drive(ui: &Ui, session: &Session, rect: Rect, colour: Color32) {
    /// The peak of one voice.
    const LEVEL: f32 = 0.2;
    let tip = "What the drive does to a sine as loud as one note.";
    let (painter, plot) = ground(ui, rect, "Drive diagram", tip, "A sine, before and after".into());
    let settings = DriveSettings { amount: fraction(session, Effect::Drive) };
    let sine = |x: f32| LEVEL * (3.0 * TAU * x).sin();
    let before = paint::graph(plot, 240, |x| 0.5 + 0.5 * sine(x) / LEVEL);
    painter.line(before, Stroke::new(1.0, theme::HOVER));
    let after = paint::graph(plot, 360, |x| 0.5 + 0.5 * settings.transfer(sine(x)) / LEVEL);
    paint::trace(&painter, after, plot.center().y, colour);
}

pub fn chorus(ui: &Ui, session: &Session, rect: Rect, colour: Color32) {
    const SECONDS: f32 = 3.0;
    let rate_hz = session.live(Effect::ChorusRate.param());
    let depth = fraction(session, Effect::ChorusDepth);
    let cents = ChorusSettings { rate_hz, depth, ..Default::default() }.detune_cents();
    let tip = "The detuning of the four voices over three seconds.";
    let (painter, plot) = ground(ui, rect, "Chorus diagram", tip, format!("±{cents:.0} cents"));
    for voice in (0..4).rev() {
        let sweep = |x: f32| (TAU * (rate_hz * SECONDS * x + voice as f32 / 4.0)).sin();
        let points = paint::graph(plot, 300, |x| 0.5 + 0.5 * depth * sweep(x));
        if voice == 0 {
            paint::trace(&painter, points, plot.center().y, colour);
        } else {
            painter
                .line(points, Stroke::new(1.0, colour.gamma_multiply(0.7 - 0.15 * voice as f32)));
        }
    }
}

pub fn delay(ui: &Ui, session: &Session, rect: Rect, colour: Color32) {
    const ECHOES: i32 = 16;
    let time =
        if session.is_on(Effect::DelaySync) { Effect::DelayDivision } else { Effect::DelayTime };
    let legend =
        format!("An echo every {}", time.param().spec().format(session.live(time.param())));
    let tip = "The echoes: the left channel above the line, and the right below it.";
    let (painter, plot) = ground(ui, rect, "Delay diagram", tip, legend);
    let feedback = fraction(session, Effect::DelayFeedback);
    let brightness = 1.0 - 0.3 * fraction(session, Effect::DelayDamping);
    let ping_pong = session.is_on(Effect::DelayPingPong);
    for echo in 0..=ECHOES {
        let reach = (0.5 * plot.height() * feedback.powi((echo - 1).max(0))).max(1.0);
        let sounds = |side| if ping_pong && echo > 0 && echo % 2 != side { 0.0 } else { reach };
        let x = egui::lerp(plot.shrink(3.0).x_range(), echo as f32 / ECHOES as f32);
        let heights = plot.center().y - sounds(1)..=plot.center().y + sounds(0);
        let ink = match echo {
            0 => theme::HOVER,
            _ => colour.gamma_multiply(0.3 + 0.7 * brightness.powi(echo - 1)),
        };
        painter.rect_filled(Rect::from_x_y_ranges(x - 3.0..=x + 3.0, heights), 2.0, ink);
    }
}

pub fn reverb(ui: &Ui, session: &Session, rect: Rect, colour: Color32) {
    let [decay, predelay] =
        [Effect::ReverbDecay, Effect::ReverbPredelay].map(|time| session.live(time.param()));
    let span = (decay + predelay).max(3.0).ceil();
    let tip = "A sketch of the tail, which falls 60 dB from the edge to the line.";
    let (painter, plot) = ground(ui, rect, "Reverb diagram", tip, format!("{span} seconds"));
    let pitch = 3.0 + 3.0 * fraction(session, Effect::ReverbSize);
    let damping = fraction(session, Effect::ReverbDamping);
    let mut scatter = fastrand::Rng::with_seed(1);
    for line in 0..(plot.width() / pitch) as usize {
        let x = line as f32 * pitch;
        let age = (span * x / plot.width() - predelay) / decay;
        let [up, down] =
            [(); 2].map(|()| (0.55 + 0.45 * scatter.f32()) * (1.0 - age) * plot.height() / 2.0);
        if (0.0..1.0).contains(&age) {
            let ink = colour.gamma_multiply(1.0 - 0.85 * damping * age.sqrt());
            let middle = pos2(plot.left() + x, plot.center().y);
            painter.line_segment(
                [middle - vec2(0.0, up), middle + vec2(0.0, down)],
                Stroke::new(2.0, ink),
            );
        }
    }
}
