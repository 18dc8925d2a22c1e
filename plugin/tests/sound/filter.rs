//! What moves the cutoff. A low-pass has a gain of Q there, which shows where it is.

use crate::meter::{decibels, peak};
use crate::rig::Rig;

const RESONANT_SINE: &str = "osc1_wave=sine filter_q=10 velocity=0";

fn assert_on_the_peak(rig: &mut Rig, case: &str) {
    let gain = peak(&rig.wait(0.3).play(0.05)) / 0.2;
    assert!(decibels(gain / 10.0).abs() < 0.1, "{case}: {gain}");
}

#[test]
fn sync_follows_the_pitch_bend_and_glide_of_oscillator_1() {
    let mut rig = Rig::new(RESONANT_SINE);
    rig.set("filter_sync=on filter_ratio=1 play_mode=legato glide=2 osc1_pitch=7 osc1_fine=40");
    assert_on_the_peak(rig.on(57), "still");
    assert_on_the_peak(rig.midi([0xE0, 127, 127]), "bent");
    assert_on_the_peak(rig.on(69), "gliding");
}

#[test]
fn the_ratio_puts_the_cutoff_on_a_multiple() {
    let mut rig = Rig::new(RESONANT_SINE);
    rig.set(
        "filter_sync=on filter_ratio=4 osc1_level=0 osc2_level=100 osc2_wave=sine osc2_pitch=24",
    );
    assert_on_the_peak(rig.on(50), "ratio 4");
}

#[test]
fn key_tracking_turns_about_middle_c() {
    let mut rig = Rig::new(RESONANT_SINE);
    assert_on_the_peak(rig.set("filter_cutoff=261.626 filter_key_track=100").on(81), "whole");
    assert_on_the_peak(rig.set("filter_key_track=50 osc1_pitch=-10.5"), "half");
}

#[test]
fn envelope_2_moves_the_cutoff_by_octaves() {
    let mut rig = Rig::new(RESONANT_SINE);
    rig.set("filter_cutoff=110 filter_env=4 env2_decay=0.05 env2_sustain=50");
    assert_on_the_peak(rig.on(69), "up");
    assert_on_the_peak(rig.set("filter_cutoff=880 filter_env=-2"), "down");
}

#[test]
fn the_drawn_response_is_the_one_that_plays() {
    let cases = [
        "filter_morph=0.5",
        "filter_morph=0.5 filter_keep_level=off filter_bp_gain=12",
        "filter_morph=0.5 filter_bp_gain=-60",
        "filter_morph=1 filter_slope=24 filter_q=3",
        "filter_morph=0.2 filter_slope=24 filter_keep_level=off",
    ];
    for case in cases {
        let patch = crate::rig::patch(&format!("osc1_wave=sine filter_cutoff=700 {case}"));
        let gain = peak(&Rig::at(44_100.0, &patch).on(69).wait(0.1).play(0.1)) / 0.2;
        let settings = segue::engine::filter_settings(|param| patch.values[param], 700.0);
        let error = decibels(gain / settings.response(440.0, 44_100.0).norm());
        assert!(error.abs() < 0.05, "{case}: {error} dB");
    }
}
