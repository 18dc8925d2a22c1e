//! Drawing waves.

use std::f64::consts::TAU;

use egui::{Key, Pos2, vec2};
use segue::engine::Event;
use segue::patch::{Osc, Patch, WaveSlot};
use segue_dsp::oscillator::Drawing;

use crate::support::*;

/// Where a place in the cycle and an ordinate are on the screen.
pub fn spot(rig: &Rig, x: f32, y: f32) -> Pos2 {
    let plot = rig.rect("Wave canvas").shrink2(vec2(28.0, 20.0));
    plot.lerp_inside(vec2(x, 0.5 - 0.5 * y))
}

fn wave(rig: &Rig) -> Drawing {
    rig.patch().waves[WaveSlot::OscA(0).index()].clone()
}

#[test]
fn points_are_added_moved_and_deleted_and_each_is_undone() {
    let mut rig = Rig::on_page("Wave");
    rig.click_at(spot(&rig, 0.25, 0.75));
    let added = wave(&rig);
    assert_near(added.value(0.25), 0.75, 0.01);
    assert_eq!(rig.patch().values[Osc::Wave.of(0)], 5.0, "drawing selects the drawn wave");

    rig.drag_between(spot(&rig, 0.25, 0.75), spot(&rig, 0.6, -0.8));
    let moved = wave(&rig);
    assert_near(moved.segments()[0].end, 0.6, 0.005);
    assert_near(moved.value(0.3), -0.9, 0.01);

    rig.double_click_at(spot(&rig, 0.6, -0.8));
    assert_eq!(wave(&rig).segments().len(), 1);
    for earlier in [moved, added] {
        rig.command(Key::Z);
        assert_eq!(wave(&rig), earlier);
    }
    rig.command(Key::Z);
    assert_eq!(rig.patch(), Patch::default());
}

#[test]
fn a_curve_bends_through_the_pointer_and_the_sound_follows_the_hand() {
    let mut rig = Rig::on_page("Wave");
    rig.player().handle(Event::Midi([0x90, 57, 127]));
    rig.play();
    // A saw's fundamental is 2/π of its swing.
    assert_near(amplitude(&rig.play(), 220.0), 0.2 * 4.0 / TAU, 0.002);

    rig.pull(spot(&rig, 0.5, 0.0), spot(&rig, 0.5, 0.9));
    assert_near(wave(&rig).value(0.5), 0.9, 0.02);
    rig.play();
    // The bend adds the parabola 3.6x(1 - x), whose fundamental is 3.6/π², at a right angle.
    let expected = 0.2 * (4.0 / TAU).hypot(3.6 * 4.0 / (TAU * TAU));
    assert_near(amplitude(&rig.play(), 220.0), expected, 0.002);
}

#[test]
fn points_snap_to_the_grid_and_take_jumps_and_corners() {
    let mut rig = Rig::on_page("Wave");
    rig.click("Snap");
    rig.click_at(spot(&rig, 0.26, 0.53));
    let cornered = wave(&rig);
    assert_eq!((cornered.segments()[0].end, cornered.segments()[0].bezier[3]), (0.25, 0.5));

    let kink = |wave: &Drawing| {
        (wave.value(0.2499) - 2.0 * wave.value(0.25) + wave.value(0.2501)).abs() / 1e-4
    };
    rig.click("Smooth");
    assert!(kink(&wave(&rig)) < 0.05);
    rig.click("Corner");
    assert_near(kink(&wave(&rig)), 1.5 / 0.25 - 0.5 / 0.75, 0.01);
    rig.click("Jump");
    assert_near(wave(&rig).value(0.2499) - wave(&rig).value(0.2501), 0.5, 0.01);
    rig.click("Join");
    assert_near(wave(&rig).value(0.2501), 0.5, 0.01);
}

#[test]
fn a_drawing_starts_from_a_stock_wave_and_takes_the_keys() {
    let mut rig = Rig::on_page("Wave");
    rig.click("Start from");
    rig.click("Sine");
    (0..20)
        .map(|n| f64::from(n) / 20.0)
        .for_each(|x| assert_near(wave(&rig).value(x), (TAU * x).sin(), 0.01));

    rig.click("Start from");
    rig.click("Saw");
    rig.node("Wave canvas").focus();
    rig.settle();
    [Key::Insert, Key::ArrowUp, Key::ArrowUp].into_iter().for_each(|key| rig.key(key));
    assert_near(wave(&rig).value(0.5), 0.25, 1e-6);
}

#[test]
fn wave_b_and_an_lfo_are_drawn_on_the_same_canvas() {
    let mut rig = Rig::on_page("Wave");
    for (clicks, slot) in [
        (["Edit Osc 3", "Wave B"], WaveSlot::OscB(2)),
        (["LFO page", "Edit LFO 2"], WaveSlot::Lfo(1)),
    ] {
        clicks.into_iter().for_each(|label| rig.click(label));
        rig.click_at(spot(&rig, 0.8, 0.1));
        assert_near(rig.patch().waves[slot.index()].value(0.8), 0.1, 0.01);
    }
    assert_eq!(wave(&rig), Drawing::default());
}

#[test]
fn a_wav_is_imported_and_a_bad_one_changes_nothing() {
    let mut rig = Rig::on_page("Wave");
    let cycle = |x: f64| 0.6 * (TAU * x).sin() + 0.3 * (3.0 * TAU * x).sin();
    let path = rig.home.path().join("organ.wav");
    let format = hound::WavSpec {
        channels: 1,
        sample_rate: 44_100,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut writer = hound::WavWriter::create(&path, format).unwrap();
    (0..600).for_each(|n| writer.write_sample(cycle(f64::from(n) / 600.0) as f32).unwrap());
    writer.finalize().unwrap();
    rig.click("Import…");
    rig.pick(&path);
    let imported = wave(&rig);
    (0..20)
        .map(|n| f64::from(n) / 20.0)
        .for_each(|x| assert_near(imported.value(x), cycle(x), 0.01));

    let cut = rig.file("cut.wav", &std::fs::read(&path).unwrap()[..30]);
    rig.click("Import…");
    rig.pick(&cut);
    assert!(rig.text("Notice").contains("cut.wav: it is cut off"), "{}", rig.text("Notice"));
    assert_eq!(wave(&rig), imported);
}
