//! Preset and shape files.

use segue::patch::{
    Filter, FormatError, MAX_JSON_BYTES, Macro, Main, Mod, Osc, Param, Patch, WaveSlot,
    shape_from_json, shape_to_json,
};
use segue_dsp::oscillator::Drawing;

use crate::support::{assert_refused, encodings, random_patch};

fn preset(rest: &str) -> Vec<u8> {
    format!(r#"{{"format": 1, "name": "Init", {rest}}}"#).into()
}

#[test]
fn a_patch_comes_back_exactly() {
    let patches = (0..20).map(|seed| random_patch(seed, 3));
    for patch in patches.chain([Patch::default(), random_patch(0, Drawing::MAX_PIECES)]) {
        let json = patch.to_json();
        assert!(Patch::from_json(json.as_bytes()).unwrap() == patch);
        assert!(Patch::from_json_forgiving(json.as_bytes()).unwrap() == patch);
        let wave = &patch.waves[0];
        assert_eq!(&shape_from_json(shape_to_json(wave).as_bytes()).unwrap(), wave);
    }
}

#[test]
fn values_are_saved_short_and_by_name() {
    let mut patch = Patch::default();
    patch.values.set(Mod::Destination.of(0), Filter::Cutoff.param().as_destination());
    let json = patch.to_json();
    for line in [
        r#""filter_q": 0.707,"#,
        r#""filter_cutoff": 6000,"#,
        r#""filter_on": "on","#,
        r#""osc1_wave": "saw","#,
        r#""mod1_destination": "filter_cutoff","#,
    ] {
        assert!(json.contains(line), "{line}");
    }
    let json: serde_json::Map<_, _> = serde_json::from_str(&json).unwrap();
    assert!(json.keys().eq(["format", "name", "params"]));
}

/// Files like this one exist, so it must keep its meaning.
#[test]
fn format_1_keeps_its_meaning() {
    let patch = Patch::from_json(include_bytes!("format-1.json")).unwrap();
    assert_eq!([&patch.name, &patch.category, &patch.macro_names[1]], ["Reed", "lead", "Bite"]);
    assert_eq!(patch.values[Filter::Cutoff], 1200.0);
    assert_eq!(patch.values[Filter::Slope], 1.0);
    assert_eq!(patch.values[Filter::Sync], 1.0);
    assert_eq!(patch.values[Osc::Wave.of(1)], 5.0);
    assert_eq!(patch.values[Macro::Value.of(1)], 25.0);
    assert_eq!(patch.values[Filter::Q], 0.707);
    let destination = Param::from_destination(patch.values[Mod::Destination.of(0)]);
    assert_eq!(destination, Some(Osc::Morph.of(1)));
    assert_eq!(patch.waves[WaveSlot::OscB(1).index()].value(0.75), -0.5);
    assert_eq!(patch.waves[WaveSlot::Lfo(3).index()].value(0.5), 0.25);
    assert_eq!(patch.tuning.pitches()[60..64], [Some(57.0), Some(64.0), None, Some(69.0)]);
}

#[test]
fn any_editor_gives_the_same_patch() {
    let patch = random_patch(1, 2);
    let json = patch.to_json();
    let mut saved = encodings(&json);
    saved.push(json.replace("  ", "\u{a0}\u{a0}").into());
    saved.push(json.replace("\"osc", "\"OSC").replace("\"params\"", "\"Params\"").into());
    saved.push(json.replace("\"name\"", "\"author\": \"me\", \"name\"").into());
    for (n, bytes) in saved.iter().enumerate() {
        assert!(Patch::from_json(bytes).unwrap() == patch, "variant {n}");
    }
}

#[test]
fn names_survive_old_code_pages() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251};
    let name = |bytes: &[u8]| {
        Patch::from_json(&[b"{\"format\": 1, \"name\": \"", bytes, b"\"}"].concat()).unwrap().name
    };
    // In Shift JIS, the second byte of ソ is a backslash.
    for (page, text) in
        [(WINDOWS_1251, "Тёплые струны"), (SHIFT_JIS, "ソフトなベース"), (GBK, "温暖的弦乐")]
    {
        assert_eq!(name(&page.encode(text).0), text);
    }
    assert_eq!(name(&[b"No\xebl ", "très élégant".as_bytes()].concat()), "Noël très élégant");
}

#[test]
fn values_may_be_written_as_scripts_write_them() {
    let typed = r#""params": {"filter_slope": 24, "mpe": true, "filter_on": 0, "gain": "-6,5 dB"}"#;
    let values = Patch::from_json(&preset(typed)).unwrap().values;
    let params: [Param; 4] =
        [Filter::Slope.into(), Main::Mpe.into(), Filter::On.into(), Main::Gain.into()];
    assert_eq!(params.map(|param| values[param]), [1.0, 1.0, 0.0, -6.5]);
}

#[test]
fn a_fault_is_named_in_a_file_and_passed_over_in_a_state() {
    for (fault, phrases) in [
        (r#""params": {"gian": 1}"#, &["gian", "gain"][..]),
        (r#""params": {"osc1_wave": 99}"#, &["osc1_wave", "saw, pulse"]),
        (r#""params": {"gain": [1]}"#, &["gain", "a list"]),
        (r#""params": {"gain": 0, "Gain": 1}"#, &["gain", "twice"]),
        (r#""params": 3"#, &["params", "object"]),
        (r#""parms": {"gain": 1}"#, &["parms", "params"]),
        (r#""gain": 1"#, &["gain", "inside \"params\""]),
        (r#""waves": {"osc4_a": {}}"#, &["osc4_a", "osc1_a"]),
        (r#""waves": {"lfo2": {"segments": [{"end": 1}]}}"#, &["lfo2", "piece 1", "bezier"]),
        (r#""scale": "x\n2\n3/2\n""#, &["scale", "line 4"]),
    ] {
        assert_refused(Patch::from_json(&preset(fault)), phrases);
        assert!(Patch::from_json_forgiving(&preset(fault)).unwrap() == Patch::default(), "{fault}");
    }
}

#[test]
fn a_state_out_of_range_is_limited() {
    let state = preset(r#""params": {"gain": 1e39, "future": 1, "voices": -3, "pan": 20}"#);
    assert_refused(Patch::from_json(&state), &["gain", "-60 dB to +12 dB"]);
    let values = Patch::from_json_forgiving(&state).unwrap().values;
    assert_eq!([Main::Gain, Main::Voices, Main::Pan].map(|param| values[param]), [12.0, 1.0, 20.0]);
}

#[test]
fn what_is_no_preset_of_ours_is_always_refused() {
    for read in [Patch::from_json, Patch::from_json_forgiving] {
        assert_eq!(read(br#"{"format": 2, "params": []}"#), Err(FormatError::LaterFormat(2.0)));
        assert_eq!(read(br#"{"segments": []}"#), Err(FormatError::NotAPreset));
        assert_eq!(read(b"[1]"), Err(FormatError::NotAPreset));
        assert_eq!(read(b" \n"), Err(FormatError::Empty));
        assert_eq!(read(&[b'['; 100_000]), Err(FormatError::TooDeep));
        assert_eq!(
            read(&[&b"["[..], &b"0,".repeat(250_000)].concat()),
            Err(FormatError::TooManyValues)
        );
        assert_eq!(read(&vec![b' '; MAX_JSON_BYTES + 1]), Err(FormatError::TooLarge));
        assert_refused(read(b"{\"format\": 1,\n\"name\": }"), &["line 2"]);
        assert_refused(read(b"{\n  // mine\n}"), &["line 2", "`// mine`"]);
    }
}

#[test]
fn an_invalid_shape_is_refused_with_the_number_of_the_piece() {
    let shape = |second: &str| {
        let json = format!(r#"{{"segments": [{{"end": 0.5, "bezier": [0, 0, 1, 1]}}, {second}]}}"#);
        shape_from_json(json.as_bytes())
    };
    for second in [
        r#"{"end": 0.4, "bezier": [0, 0, 0, 0]}"#,
        r#"{"end": 0.9, "bezier": [0, 0, 0, 0]}"#,
        r#"{"end": 1, "bezier": [0, 0, 0]}"#,
        r#"{"end": 1, "bezier": [0, NaN, 0, 0]}"#,
        r#"{"end": 1, "bezier": [0, "inf", 0, 0]}"#,
        r#"{"end": 1, "bezier": [0, 1e999, 0, 0]}"#,
        r#"{"end": 1, "bezier": [0, null, 0, 0]}"#,
        r#"{"bezier": [0, 0, 0, 0]}"#,
    ] {
        assert_refused(shape(second), &["piece 2"]);
    }
    let summed = shape(r#"{"end": 0.9999999999999999, "bezier": [0, 0, 0, 0]}"#).unwrap();
    assert_eq!(summed.segments()[1].end, 1.0);
}
