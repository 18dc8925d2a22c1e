//! Steady tones: level, purity and DC.

use std::f64::consts::PI;

use segue::patch::WaveSlot;
use segue_dsp::oscillator::{Drawing, Segment};

use crate::meter::{Spectrum, decibels, frequency, peak, rms};
use crate::rig::{RATE, Rig, note_hz, patch};

fn steady(rig: &mut Rig, key: u8, rate: f64) -> Spectrum {
    let [left, _] = rig.on(key).wait(0.5).frames(65_536);
    Spectrum::new(&left, rate)
}

#[test]
fn the_init_saw_swings_a_fifth_in_each_channel() {
    let [left, right] = Rig::new("").on(45).wait(0.1).frames(24_000);
    assert_eq!(left, right);
    let fundamental = Spectrum::new(&left, RATE).amplitude(110.0);
    assert!(decibels(fundamental / (0.2 * 2.0 / PI)).abs() < 0.03, "{fundamental}");
}

#[test]
fn the_whole_voice_adds_no_alias() {
    let patches = [
        "",
        "osc1_wave=pulse osc1_width=20 filter_morph=0.7 filter_q=6 filter_slope=24",
        "osc1_sync=2.37 osc2_level=50 osc2_pitch=12 ring=60 filter_on=off",
    ];
    for (settings, rate) in patches.into_iter().zip([44_100.0, 48_000.0, 96_000.0]) {
        for key in [36, 72, 108] {
            let spectrum = steady(&mut Rig::at(rate, &patch(settings)), key, rate);
            let worst = spectrum.worst_alias(note_hz(key.into()));
            assert!(worst < -130.0, "{settings:?}, key {key}: {worst:.1} dB");
        }
    }
}

#[test]
fn the_pitch_controls_add_up() {
    let settings = "osc1_wave=sine transpose=7 tune=-30 osc1_pitch=-12 osc1_fine=55";
    let hz = frequency(&Rig::new(settings).on(69).wait(0.1).play(1.0), RATE);
    assert!(1200.0 * (hz / note_hz(64.25)).log2().abs() < 0.05, "{hz}");
}

#[test]
fn gain_pan_and_velocity_scale_the_voice() {
    let levels = |settings: &str, velocity: u8| {
        let mut rig = Rig::new(&format!("osc1_wave=sine filter_on=off {settings}"));
        rig.midi([0x90, 45, velocity]).wait(0.1).frames(4800).map(|side| peak(&side) / 0.2)
    };
    let half_touch = (64.0_f64 / 127.0).powi(2);
    let cases = [
        ("gain=-20", 127, [0.1, 0.1]),
        ("pan=-100", 127, [2_f64.sqrt(), 0.0]),
        ("velocity=0", 1, [1.0, 1.0]),
        ("velocity=100", 64, [half_touch; 2]),
    ];
    for (settings, velocity, expected) in cases {
        for (level, expected) in levels(settings, velocity).into_iter().zip(expected) {
            assert!((level - expected).abs() < 0.005, "{settings}: {level}");
        }
    }
}

#[test]
fn a_lopsided_wave_has_no_dc_and_starts_without_a_thump() {
    let mut drawn = patch("osc1_wave=drawn");
    let hump = Segment { end: 0.9, bezier: [0.5, 1.0, 1.0, 0.7] };
    drawn.waves[WaveSlot::OscA(0).index()] =
        Drawing::new(vec![hump, Segment::line(1.0, -1.0, 0.0)]).unwrap();
    let patches = [
        patch("osc1_wave=pulse osc1_width=3"),
        patch("osc1_wave=pulse osc1_width=10 osc1_sync=2.5 osc1_window=parabola osc1_unison=5"),
        patch("osc1_level=0 ring=100"),
        drawn,
    ];
    for (case, patch) in patches.iter().enumerate() {
        let sound = Rig::at(RATE, patch).on(81).play(1.0);
        // A blocker that had to find the DC would leave most of it in the first 25 ms.
        let (early, late) = (Spectrum::new(&sound[100..1300], RATE), Spectrum::new(&sound, RATE));
        assert!(rms(&sound) > 0.02, "case {case}");
        assert!(early.dc().abs() < 4e-3, "case {case}: {}", early.dc());
        assert!(late.dc().abs() < 1e-6, "case {case}: {}", late.dc());
    }
}
