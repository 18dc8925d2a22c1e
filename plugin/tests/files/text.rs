//! Values as people read and type them.

use segue::patch::{Param, Spec};

use crate::support::assert_refused;

fn spec(id: &str) -> &'static Spec {
    Param::from_id(id).unwrap().spec()
}

#[test]
fn what_is_shown_reads_back_as_itself() {
    let mut random = fastrand::Rng::with_seed(1);
    for spec in Param::all().map(Param::spec) {
        let near_steps = [0.0, -1e-9, 0.99996, 0.9996, 9.9996, 99.996, 999.96, 9999.6];
        let values = (0..=300).map(|n| spec.value_at((n as f32 - random.f32()) / 299.0));
        for value in values.chain(near_steps).chain([spec.default]) {
            let text = spec.format(value);
            let read = spec.parse(&text).unwrap_or_else(|error| panic!("{}: {error}", spec.id));
            assert_eq!(spec.format(read), text, "{}", spec.id);
            // Hosts pass it through the control's travel on the way.
            assert_eq!(spec.format(spec.value_at(spec.travel(read))), text, "{}", spec.id);
            let (min, max) = spec.range();
            assert!((read - spec.limit(value)).abs() <= 0.005 * (max - min), "{} {text}", spec.id);
        }
    }
}

#[test]
fn values_are_shown_with_their_units() {
    for (id, value, text) in [
        ("filter_cutoff", 1200.0, "1.2 kHz"),
        ("filter_cutoff", 261.63, "261.6 Hz"),
        ("filter_q", 0.707, "0.707"),
        ("filter_ratio", 0.125, "0.125x"),
        ("gain", 3.0, "+3 dB"),
        ("gain", -0.01, "0 dB"),
        ("env1_attack", 0.002, "2 ms"),
        ("env1_decay", 1.5, "1.5 s"),
        ("osc2_wave", 1.0, "pulse"),
        ("mod1_destination", 1.0, "Gain"),
    ] {
        assert_eq!(spec(id).format(value), text);
    }
}

#[test]
fn values_are_understood_as_people_type_them() {
    let cases: [(&str, f32, &[&str]); 14] = [
        ("filter_cutoff", 1200.0, &["1200", "1.2kHz", "1,2 KHZ", " 1.2k ", "1.2e3", "1,2 кГц"]),
        (
            "filter_cutoff",
            1200.0,
            &["1,200", "1.200 Hz", "1 200", "1\u{202f}200", "1'200", "+1200."],
        ),
        ("filter_cutoff", 1200.5, &["1,200.5", "1.200,5", "1 200,50 Hz", "１２００．５", "١٢٠٠٫٥"]),
        ("filter_q", 0.707, &["0.707", "0,707", ".707", ",707"]),
        ("filter_q", 1.414, &["1.414", "1,414"]),
        ("filter_ratio", 1.5, &["1.5x", "x1.5", "3/2", "3:2", "1,5 ×"]),
        ("filter_morph", 0.5, &["0.5", "50%"]),
        ("gain", -6.0, &["-6", "−6 dB", "–6db", "- 6", "\u{200e}-6,0"]),
        ("env1_attack", 0.25, &["0.25", "250ms", "250 MS", "0,25 sec", "1/4 s"]),
        ("transpose", -12.0, &["-12 st", "-1 oct", "-1200 cents", "-12 semitones"]),
        ("noise", 50.0, &["50", "50 %", "%50"]),
        ("filter_sync", 1.0, &["on", "ON", "1", "true", "Yes"]),
        ("filter_slope", 1.0, &["24", "24 dB", "24dB/oct", "24.0"]),
        ("osc1_wave", 1.0, &["pulse", " Pulse", "square", "pul"]),
    ];
    for (id, value, texts) in cases {
        for text in texts {
            assert_eq!(spec(id).parse(text), Ok(value), "{id}={text}");
        }
    }
    for (id, typed, shown) in [
        ("arp_order", "Up Down", "up-down"),
        ("arp_order", "up", "up"),
        ("delay_division", "1/8.", "1/8d"),
        ("mod1_source", "LFO 2", "lfo2"),
        ("mod1_destination", "osc2_fine", "Osc 2 Fine"),
    ] {
        assert_eq!(spec(id).format(spec(id).parse(typed).unwrap()), shown);
    }
}

#[test]
fn what_is_not_a_value_is_refused_with_the_reason() {
    for text in ["", "loud", "nan", "inf", "3 Hz", "1.2.3", "--3", "1 2", "0x1", "1,2,3", "1e"] {
        assert_refused(spec("gain").parse(text), &["a number from -60 dB to +12 dB"]);
    }
    for text in ["600", "12.01", "1e999", "1/0"] {
        assert_refused(spec("gain").parse(text), &["out of range", "-60 dB to +12 dB"]);
    }
    assert_refused(spec("voices").parse("2.5"), &["whole number from 1 to 64"]);
    assert_refused(spec("osc1_wave").parse("2"), &["saw, pulse"]);
    assert_refused(spec("mod1_source").parse("lfo"), &["lfo1, lfo2"]);
    assert_refused(spec("filter_sync").parse("-1"), &["off, on"]);
    assert_refused(spec("mod1_destination").parse("voices"), &["cannot be modulated"]);
    assert_refused(spec("filter_cutoff").parse("12,000"), &["ambiguous", "(12)", "(12000)"]);
    assert_refused(spec("env1_decay").parse("1.500 ms"), &["ambiguous"]);
}

#[test]
fn an_unknown_id_names_the_nearest() {
    for (typed, nearest) in [
        ("filter_cutof", "filter_cutoff"),
        ("cutoff", "filter_cutoff"),
        ("gian", "gain"),
        ("osc4_wave", "osc1_wave"),
        ("attack", "env1_attack"),
    ] {
        assert_eq!(Param::lookup(typed).unwrap_err().nearest.spec().id, nearest);
    }
}
