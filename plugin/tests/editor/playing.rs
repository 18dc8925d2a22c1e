//! The keyboard, the wheels, the meter, and the standalone program's devices.

use egui::accesskit::Toggled;
use egui::{Key, vec2};
use egui_kittest::kittest::NodeT;
use segue::engine::Event;
use segue::host::{DeviceKind, DeviceList, Devices, Request};
use segue::patch::Main;

use crate::support::*;

const MIDDLE_C_HZ: f32 = 261.63;

fn sounds(rig: &mut Rig, hz: f32) -> bool {
    (0..2).for_each(|_| _ = rig.play());
    amplitude(&rig.play(), hz) > 0.03
}

#[test]
fn a_key_on_the_screen_plays_until_it_is_let_go_or_the_window_closes() {
    let mut rig = Rig::new();
    rig.player();
    let key = rig.painted("C4").unwrap().center();
    rig.press_at(key);
    assert!(sounds(&mut rig, MIDDLE_C_HZ));
    assert_eq!(rig.text("Voice count"), "1 voice");
    rig.release_at(key);
    assert!(!sounds(&mut rig, MIDDLE_C_HZ));
    assert_eq!(rig.text("Voice count"), "0 voices");

    rig.press_at(key);
    assert!(sounds(&mut rig, MIDDLE_C_HZ));
    rig.close();
    assert!(!sounds(&mut rig, MIDDLE_C_HZ));
}

#[test]
fn the_pitch_wheel_springs_back_and_the_mod_wheel_stays() {
    let mut rig = Rig::new();
    rig.player().handle(Event::Midi([0x90, 69, 100]));
    let wheel = rig.rect("Pitch wheel").center();
    rig.pull(wheel, wheel - vec2(0.0, 80.0));
    assert!(sounds(&mut rig, 493.9));
    rig.release_at(wheel - vec2(0.0, 80.0));
    assert!(sounds(&mut rig, 440.0));

    rig.drag_between(rig.rect("Wheel source").center(), rig.rect("Osc 1 Pitch").center());
    rig.drag("Mod wheel", 0.0, 80.0);
    // A quarter of the knob's 96 semitones.
    assert!(sounds(&mut rig, 1760.0) && !sounds(&mut rig, 440.0));
}

#[test]
fn the_clip_light_holds_until_it_is_clicked_and_panic_silences() {
    let is_lit =
        |rig: &Rig| rig.node("Clip light").accesskit_node().toggled() == Some(Toggled::True);
    let mut rig = Rig::new();
    (48..56).for_each(|key| _ = rig.player().handle(Event::Midi([0x90, key, 20])));
    rig.automate(Main::Gain, -12.0);
    rig.play();
    assert!(!is_lit(&rig));
    rig.automate(Main::Gain, 12.0);
    rig.play();
    assert!(rig.play().iter().any(|sample| sample.abs() > 1.0));
    assert_eq!(rig.text("Voice count"), "8 voices");

    rig.click("Panic");
    rig.play();
    assert!(rig.play().iter().all(|&sample| sample == 0.0));
    assert!(is_lit(&rig));
    rig.click("Clip light");
    assert!(!is_lit(&rig));
}

#[test]
fn the_computers_keys_play_the_program_but_not_a_plugin_or_a_field() {
    let plays = |rig: &mut Rig, hz| {
        rig.player();
        rig.harness.key_down(Key::H);
        rig.harness.step();
        let began = sounds(rig, hz);
        rig.harness.key_up(Key::H);
        rig.harness.step();
        assert!(!sounds(rig, hz));
        began
    };
    assert!(!plays(&mut Rig::new(), 440.0));
    let mut rig = Rig::standalone(&Devices::default());
    assert!(plays(&mut rig, 440.0));
    rig.key(Key::Z);
    assert!(plays(&mut rig, 220.0));
    rig.click("Presets page");
    rig.click("Search");
    assert!(!plays(&mut rig, 220.0));
}

#[test]
fn the_program_tells_of_a_missing_device_and_offers_the_others() {
    let list = |names: [&str; 2]| DeviceList {
        names: names.map(String::from).into(),
        ..Default::default()
    };
    let audio =
        DeviceList { error: Some("No audio output.".into()), ..list(["Speakers", "Headphones"]) };
    let midi = DeviceList { chosen: Some("Keys".into()), ..list(["Keys", "Pads"]) };
    let mut rig = Rig::standalone(&Devices { audio, midi });
    assert_eq!(rig.text("Notice"), "No audio output.");
    rig.click("Devices…");
    assert_eq!(rig.text("MIDI input"), "Keys");
    ["Audio output", "Headphones", "MIDI input", "None"]
        .into_iter()
        .for_each(|label| rig.click(label));
    let chosen = [
        Request::ChooseDevice(DeviceKind::Audio, Some("Headphones".into())),
        Request::ChooseDevice(DeviceKind::Midi, None),
    ];
    assert_eq!(rig.requests(), chosen);
}
