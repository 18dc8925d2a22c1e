//! The filter's curve and the envelopes: what they show, and what dragging them does.

use egui::{Pos2, Shape, vec2};
use segue::engine::Event;
use segue::patch::{Env, Filter};

use crate::support::*;

/// The highest point of the boldest curve on the filter's display, as hertz and decibels read off
/// the labels of its axes.
fn painted_peak(rig: &Rig) -> (f32, f32) {
    let display = rig.rect("Filter response");
    let curves = rig.shapes().filter_map(|shape| match shape {
        Shape::Path(path) if path.points.len() > 100 && display.contains(path.points[50]) => {
            Some(path)
        }
        _ => None,
    });
    let boldest = curves.max_by(|a, b| a.stroke.width.total_cmp(&b.stroke.width)).unwrap();
    let peak: &Pos2 = boldest.points.iter().min_by(|a, b| a.y.total_cmp(&b.y)).unwrap();
    let [x100, x1k] = ["100", "1k"].map(|label| rig.painted(label).unwrap().left() - 4.0);
    let [y0, y24] = ["0 dB", "+24"].map(|label| {
        let inside = |text: &&egui::epaint::TextShape| {
            text.galley.text() == label && display.contains(text.pos)
        };
        let text = rig.texts().find(inside).unwrap();
        text.pos.y + text.galley.size().y + 2.0
    });
    (100.0 * 10f32.powf((peak.x - x100) / (x1k - x100)), 24.0 * (peak.y - y0) / (y24 - y0))
}

#[test]
fn the_curve_follows_automation_and_then_the_sounding_voice() {
    let mut rig = Rig::new();
    rig.automate(Filter::Cutoff, 500.0);
    rig.automate(Filter::Q, 10.0);
    // A low-pass has a gain of Q at its cutoff.
    let (hz, db) = painted_peak(&rig);
    assert_near(hz, 500.0, 15.0);
    assert_near(db, 20.0, 0.6);

    rig.automate(Filter::Env, 2.0);
    rig.automate(Env::Sustain.of(1), 100.0);
    rig.player().handle(Event::Midi([0x90, 60, 100]));
    rig.play();
    assert_near(painted_peak(&rig).0, 2000.0, 60.0);
}

#[test]
fn dragging_the_curve_keeps_its_peak_with_the_pointer() {
    let mut rig = Rig::new();
    let decade = rig.painted("1k").unwrap().left() - rig.painted("100").unwrap().left();
    rig.drag("Filter response", -decade, 50.0);
    assert_near(rig.value(Filter::Cutoff), 600.0, 15.0);
    assert!(rig.value(Filter::Q) > 2.0);
    rig.assert_gestures(&[Filter::Cutoff.param(), Filter::Q.param()]);
    rig.click("Undo");
    assert_eq!([rig.value(Filter::Cutoff), rig.value(Filter::Q)], [6000.0, 0.707]);
}

#[test]
fn sync_turns_the_cutoff_into_a_ratio() {
    let mut rig = Rig::new();
    rig.click("Filter Sync");
    assert!(rig.has("Filter Ratio") && !rig.has("Filter Cutoff"));
    rig.automate(Filter::Q, 10.0);
    assert_near(painted_peak(&rig).0, 4.0 * 261.63, 30.0);
    rig.requests();
    rig.drag("Filter response", 30.0, 0.0);
    rig.assert_gestures(&[Filter::Ratio.param()]);
}

#[test]
fn an_envelopes_handles_follow_the_pointer() {
    let mut rig = Rig::new();
    let before = rig.rect("Env 2 Decay handle").center();
    rig.drag("Env 2 Decay handle", 20.0, 20.0);
    assert!(rig.rect("Env 2 Decay handle").center().distance(before + vec2(20.0, -20.0)) < 1.0);
    assert!(rig.value(Env::Decay.of(1)) > 0.6 && rig.value(Env::Sustain.of(1)) > 10.0);
    rig.assert_gestures(&[Env::Decay.of(1), Env::Sustain.of(1)]);

    rig.drag("Env 2 Release Curve", 0.0, 30.0);
    assert_eq!(rig.value(Env::ReleaseCurve.of(1)), 30.0);
}
