//! Sources routed to the pan, which can be read back from the two channels.

use std::f64::consts::TAU;

use segue::engine::Transport;
use segue::patch::{Param, WaveSlot};
use segue_dsp::oscillator::{Drawing, Segment};

use crate::meter::{Spectrum, rms};
use crate::rig::{RATE, Rig, patch};

fn panned_by(source: &str, settings: &str) -> String {
    format!("osc1_wave=sine mod1_source={source} mod1_destination=pan mod1_amount=50 {settings}")
}

/// The source's output in the middle of the next 10 ms.
fn read(rig: &mut Rig) -> f64 {
    let [left, right] = rig.frames(480).map(|side| rms(&side).powi(2));
    (right - left) / (right + left)
}

/// Holds the next second against a function of the time from now.
#[track_caller]
fn assert_follows(rig: &mut Rig, expected: impl Fn(f64) -> f64) {
    for time in (0..100).map(|n| 0.01 * f64::from(n) + 0.005) {
        let (found, expected) = (read(rig), expected(time));
        assert!((found - expected).abs() < 0.03, "at {time:.3} s: {found}, not {expected}");
    }
}

#[test]
fn an_lfo_has_its_rate_phase_fade_and_polarity() {
    let lfo = |settings: &str| Rig::new(&panned_by("lfo2", settings));
    assert_follows(lfo("lfo2_rate=1.5").wait(0.123).on(93), |t| (TAU * 1.5 * t).sin());
    assert_follows(lfo("lfo2_phase=25").on(93), |t| (TAU * 2.0 * t).cos());
    assert_follows(lfo("lfo2_fade=0.5").on(93), |t| (TAU * 2.0 * t).sin() * (2.0 * t).min(1.0));
    assert_follows(lfo("lfo2_unipolar=on").on(93), |t| 0.5 + 0.5 * (TAU * 2.0 * t).sin());
    let free = |t: f64| (TAU * 2.0 * (t + 0.1)).sin();
    assert_follows(lfo("lfo2_retrigger=off").wait(0.1).on(93), free);
}

#[test]
fn a_synced_lfo_follows_the_tempo_and_the_songs_position() {
    let mut rig = Rig::new(&panned_by("lfo1", "lfo1_sync=on lfo1_division=1/2 lfo1_retrigger=off"));
    rig.engine.set_transport(Transport { beats_per_minute: 90.0, position: Some(6.5) });
    assert_follows(rig.on(93), |t| (TAU * (6.5 + 1.5 * t) / 2.0).sin());
}

#[test]
fn a_later_note_has_its_own_lfo_or_joins_the_shared_one() {
    for (mode, head_start) in [("voice", 0.0), ("shared", 0.1)] {
        let mut rig = Rig::new(&panned_by("lfo1", &format!("lfo1_mode={mode} env1_release=0")));
        rig.on(90).wait(0.1).on(93).off(90);
        assert_follows(&mut rig, |t| (TAU * 2.0 * (t + head_start)).sin());
    }
}

#[test]
fn an_lfo_plays_a_drawn_shape_with_its_mean() {
    let mut patch = patch(&panned_by("lfo4", "lfo4_wave=drawn lfo4_rate=1"));
    let pieces = vec![Segment::line(0.25, 0.0, 0.8), Segment::line(1.0, 0.8, 0.5)];
    patch.waves[WaveSlot::Lfo(3).index()] = Drawing::new(pieces).unwrap();
    assert_follows(Rig::at(RATE, &patch).on(93), |t| (3.2 * t).min(0.9 - 0.4 * t));
}

#[test]
fn envelope_3_has_its_times_and_curves() {
    let settings = "env3_attack=0.4 env3_attack_curve=-100 env3_decay=0.4 env3_decay_curve=100 env3_sustain=20";
    assert_follows(Rig::new(&panned_by("env3", settings)).on(93), |t| match t < 0.4 {
        true => (t / 0.4).powi(4),
        false => 0.2 + 0.8 * (2.0 - t / 0.4).max(0.0).powi(4),
    });
}

#[test]
fn the_notes_own_sources_hold_from_its_first_sample() {
    let first = |source: &str, settings: &str| {
        read(Rig::new(&panned_by(source, settings)).midi([0x90, 90, 100]))
    };
    assert!((first("velocity", "") - 100.0 / 127.0).abs() < 1e-4);
    assert!((first("key", "") - 0.5).abs() < 1e-4);
    assert!((first("macro8", "macro8=30") - 0.3).abs() < 1e-4);
}

#[test]
fn each_note_draws_its_own_random_value() {
    let mut rig = Rig::new(&panned_by("random", "env1_release=0"));
    let draw = |_| {
        let [value, later] = [read(rig.on(93)), read(&mut rig)];
        assert!((value - later).abs() < 1e-4);
        rig.off(93).wait(0.002);
        value as f32
    };
    let values: Vec<_> = (0..200).map(draw).collect();
    assert!((values.iter().sum::<f32>() / 200.0).abs() < 0.15);
    assert!((rms(&values) - 3_f64.sqrt().recip()).abs() < 0.07);
}

#[test]
fn slots_add_up_and_can_move_each_others_amounts() {
    let second = "mod32_source=macro2 macro1=40 macro2=50";
    let pan = |settings: &str| read(Rig::new(&panned_by("macro1", settings)).on(93));
    let sum = pan(&format!("{second} mod32_destination=pan mod32_amount=-25"));
    let scaled = pan(&format!("{second} mod32_destination=mod1_amount mod32_amount=25"));
    assert!((sum - 0.15).abs() < 1e-4, "{sum}");
    assert!((scaled - 0.6).abs() < 1e-4, "{scaled}");
}

#[test]
fn a_route_does_what_turning_its_knob_would() {
    let base = "osc2_level=50 osc3_level=50 filter_cutoff=2000 filter_morph=0.2 filter_env=1 \
        env1_decay=0.02 env2_decay=0.03 chorus_mix=20 delay_mix=20 delay_sync=off delay_time=0.01 reverb_mix=20";
    for &param in Param::destinations().iter().filter(|param| !param.spec().id.starts_with("mod")) {
        let (mut turned, spec) = (patch(base), param.spec());
        let travel = spec.travel(turned.values[param]);
        let amount = if travel > 0.5 { -0.125 } else { 0.125 };
        turned.values.set(param, spec.value_at(travel + amount));
        let route = format!(
            "macro8=100 mod1_source=macro8 mod1_destination={} mod1_amount={}",
            spec.id,
            100.0 * amount
        );
        let [turned, routed] = [turned, patch(&format!("{base} {route}"))]
            .map(|patch| Rig::at(RATE, &patch).on(69).wait(0.2).play(0.1));
        assert!((rms(&routed) / rms(&turned) - 1.0).abs() < 0.02, "{}", spec.id);
    }
}

/// Steps on the control grid would put lines at 1.5 kHz either side of the tone.
#[test]
fn modulation_makes_no_zipper_noise() {
    for destination in [
        "gain",
        "pan",
        "osc1_level",
        "filter_cutoff",
        "filter_morph",
        "filter_q",
        "osc1_fine",
        "env1_sustain",
    ] {
        let mut rig = Rig::new(
            "osc1_wave=sine osc1_level=60 env1_decay=0 env1_sustain=60 filter_cutoff=500 filter_morph=0.5",
        );
        rig.set(&format!(
            "lfo1_rate=6 mod1_source=lfo1 mod1_destination={destination} mod1_amount=12"
        ));
        let [left, _] = rig.on(69).wait(0.1).frames(32_768);
        let worst = Spectrum::new(&left, RATE).worst_stray(|hz| hz < 1000.0);
        assert!(worst < -85.0, "{destination}: {worst:.1} dB");
    }
}
