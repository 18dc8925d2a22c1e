//! The habits that every control has.

use egui::{Key, Modifiers, vec2};
use segue::engine::Event;
use segue::patch::{Filter, Main, Osc};

use crate::support::*;

const MORPH: &str = "Filter LP/BP/HP";

#[test]
fn a_drag_is_one_gesture_and_one_step_of_undo() {
    let mut rig = Rig::new();
    rig.drag(MORPH, 0.0, 100.0);
    assert_near(rig.value(Filter::Morph), 0.5, 1e-4);
    rig.assert_gestures(&[Filter::Morph.param()]);
    assert_eq!(rig.text("Preset"), "Init (edited)");

    rig.click("Undo");
    assert_eq!((rig.value(Filter::Morph), rig.text("Preset")), (0.0, "Init".into()));
    rig.assert_gestures(&[Filter::Morph.param()]);
    rig.command(Key::Y);
    assert_near(rig.value(Filter::Morph), 0.5, 1e-4);
}

#[test]
fn the_value_follows_the_hand_though_the_host_is_not_processing() {
    let mut rig = Rig::new();
    let knob = rig.rect("Osc 1 Level").center();
    rig.pull(knob, knob + vec2(0.0, 74.0));
    assert_eq!(rig.text("Osc 1 Level"), "63 %");
    assert!(rig.painted("63 %").is_some());
    // Closing in mid-drag still ends the gesture.
    rig.close();
    rig.assert_gestures(&[Osc::Level.of(0)]);
}

#[test]
fn what_the_pointer_does_after_letting_go_in_the_same_frame_does_not_count() {
    let mut rig = Rig::new();
    let up = |points: f32| rig.rect(MORPH).center() - vec2(0.0, points);
    let [start, pulled, pos, away] = [0.0, 40.0, 50.0, 300.0].map(up);
    rig.pull(start, pulled);
    let (button, modifiers) = (egui::PointerButton::Primary, Modifiers::NONE);
    rig.harness.input_mut().events = vec![
        egui::Event::PointerMoved(pos),
        egui::Event::PointerButton { pos, button, pressed: false, modifiers },
        egui::Event::PointerMoved(away),
    ];
    rig.settle();
    assert_near(rig.value(Filter::Morph), 0.25, 1e-4);
}

#[test]
fn shift_drags_ten_times_finer() {
    let mut rig = Rig::new();
    rig.hold(Modifiers::SHIFT);
    rig.drag(MORPH, 0.0, 100.0);
    assert_near(rig.value(Filter::Morph), 0.05, 1e-4);
}

#[test]
fn turns_of_the_wheel_make_one_gesture_and_a_double_click_resets() {
    let mut rig = Rig::new();
    rig.node("Osc 1 Pitch").hover();
    (0..7).for_each(|_| rig.turn_wheel(1.0));
    rig.pause();
    assert_eq!(rig.value(Osc::Pitch.of(0)), 7.0);
    rig.assert_gestures(&[Osc::Pitch.of(0)]);

    rig.double_click_at(rig.rect("Osc 1 Pitch").center());
    assert_eq!(rig.value(Osc::Pitch.of(0)), 0.0);
    rig.assert_gestures(&[Osc::Pitch.of(0)]);
}

#[test]
fn undo_leaves_alone_what_the_host_has_automated_since() {
    let mut rig = Rig::new();
    rig.click("Filter Keep Level");
    rig.automate(Filter::Q, 9.0);
    rig.command(Key::Z);
    assert_eq!([rig.value(Filter::KeepLevel), rig.value(Filter::Q)], [1.0, 9.0]);
}

#[test]
fn a_read_out_takes_a_typed_value_with_its_unit() {
    let mut rig = Rig::new();
    rig.click_at(rig.rect("Filter Cutoff").center_bottom() - vec2(0.0, 5.0));
    rig.enter("1.2 kHz");
    assert_eq!(rig.value(Filter::Cutoff), 1200.0);
    rig.assert_gestures(&[Filter::Cutoff.param()]);
}

#[test]
fn nonsense_or_600_typed_into_gain_is_refused_and_the_value_stays() {
    let mut rig = Rig::new();
    rig.type_value("Gain", "-6dB");
    rig.assert_gestures(&[Main::Gain.param()]);
    for (typed, reason) in [("loud", "not understood"), ("600", "out of range")] {
        rig.type_value("Gain", typed);
        assert!(rig.text("Notice").contains(reason), "{}", rig.text("Notice"));
        assert_eq!(rig.value(Main::Gain), -6.0);
    }
    rig.assert_gestures(&[]);
}

#[test]
fn a_field_gets_the_keys_while_it_has_the_focus_and_the_host_otherwise() {
    let mut rig = Rig::new();
    let wants_keys = |rig: &Rig| rig.harness.state().as_ref().unwrap().wants_keys();
    assert!(!wants_keys(&rig));
    rig.node("Filter Cutoff").focus();
    rig.settle();
    rig.key(Key::Enter);
    for text in ["4", "4", "0", " ", "Hz"] {
        assert!(wants_keys(&rig));
        rig.type_text(text);
    }
    assert_eq!(rig.text("Typed value"), "440 Hz");
    rig.key(Key::Enter);
    assert_eq!(rig.value(Filter::Cutoff), 440.0);

    assert!(!wants_keys(&rig) && rig.node("Filter Cutoff").is_focused());
    rig.key(Key::Space);
    assert!(!wants_keys(&rig) && !rig.has("Typed value"));
}

#[test]
fn escape_drops_what_was_typed() {
    let mut rig = Rig::new();
    rig.right_click("Filter Q");
    rig.click("Type a value…");
    rig.type_text("12");
    rig.key(Key::Escape);
    assert!(!rig.has("Typed value"));
    rig.assert_gestures(&[]);
}

#[test]
fn keys_and_assistive_tools_set_a_knob() {
    let mut rig = Rig::new();
    rig.node("Osc 2 Level").focus();
    rig.settle();
    for (key, level) in
        [(Key::PageUp, 10.0), (Key::ArrowDown, 9.0), (Key::End, 100.0), (Key::Delete, 0.0)]
    {
        rig.key(key);
        assert_eq!(rig.value(Osc::Level.of(1)), level, "{key:?}");
    }
    rig.node("Filter Q").set_value_accesskit(8.0);
    rig.settle();
    assert_eq!(rig.value(Filter::Q), 8.0);
}

#[test]
fn a_menu_chooses_the_wave() {
    let mut rig = Rig::new();
    rig.click("Osc 2 Wave");
    rig.click("Triangle");
    assert_eq!(rig.text("Osc 2 Wave"), "triangle");
    rig.assert_gestures(&[Osc::Wave.of(1)]);
}

#[test]
fn midi_learn_gives_a_knob_to_the_next_controller_until_it_is_forgotten() {
    let mut rig = Rig::new();
    rig.right_click(MORPH);
    rig.click("MIDI learn");
    assert!(rig.text("Notice").contains(MORPH));
    rig.player().handle(Event::Midi([0xB0, 21, 127]));
    rig.settle();
    assert!(rig.value(Filter::Morph) == 1.0 && !rig.has("Notice"));

    rig.right_click(MORPH);
    rig.click("Forget controller 21");
    rig.player().handle(Event::Midi([0xB0, 21, 0]));
    assert_eq!(rig.value(Filter::Morph), 1.0);
}
