//! Scala scales and keyboard maps.

use segue::files::{load_keymap, load_scale};
use segue::patch::{Keymap, Patch, Scale, Tuning};

use crate::support::{KEYMAP, SCALE, assert_refused, encodings, public_files, rows};

fn semitones(hz: f64) -> f64 {
    69.0 + 12.0 * (hz / 440.0).log2()
}

/// The height of degree 1 in a scale of one pitch, in cents.
fn step(line: &str) -> Result<f64, segue::patch::ScalaError> {
    let scale = Some(Scale::parse(format!("name\n1\n{line}\n").as_bytes())?);
    Ok(100.0 * (Tuning { scale, keymap: None }.pitches()[61].unwrap() - 60.0))
}

#[test]
fn the_default_is_equal_temperament() {
    assert_eq!(Tuning::default().pitches(), std::array::from_fn(|key| Some(key as f64)));
}

#[test]
fn every_expected_pitch_holds_after_saving_in_a_preset() {
    let Some(folder) = public_files("scala") else { return };
    let rows = rows(&folder.join("EXPECTED.tsv"));
    assert!(rows.len() > 500);
    for case in rows.chunk_by(|a, b| a[..2] == b[..2]) {
        let scale = Some(load_scale(&folder.join(&case[0][0])).unwrap());
        let keymap = (case[0][1] != "-").then(|| load_keymap(&folder.join(&case[0][1])).unwrap());
        let json = Patch { tuning: Tuning { scale, keymap }, ..Patch::default() }.to_json();
        let pitches = Patch::from_json(json.as_bytes()).unwrap().tuning.pitches();
        for row in case {
            match (pitches[row[2].parse::<usize>().unwrap()], row[3].parse()) {
                (Some(pitch), Ok(hz)) => assert!((pitch - semitones(hz)).abs() < 1e-4, "{row:?}"),
                (pitch, _) => assert!(pitch.is_none() && row[3] == "unmapped", "{row:?}"),
            }
        }
    }
}

#[test]
fn the_malformed_public_files_are_refused_with_their_line() {
    let Some(folder) = public_files("scala") else { return };
    for (file, line) in [("badnote", "12"), ("blanknote", "12"), ("missingnote", "22")] {
        let result = load_scale(&folder.join(format!("bad/{file}.scl")));
        assert_refused(result, &[file, &format!("line {line}:")]);
    }
    for (file, line) in [
        ("bad/blank-line", "line 27:"),
        ("bad/empty-bad", "formal octave"),
        ("bad/garbage-key", "line 26:"),
        ("bad/missing-note", "line 33:"),
        ("mapping-whitekeys-from-59-a440", "line 10: the reference key 69 is unmapped"),
    ] {
        assert_refused(load_keymap(&folder.join(format!("{file}.kbm"))), &[line]);
    }
}

#[test]
fn a_map_places_the_scale_and_silences_keys() {
    let scale = Scale::parse(SCALE.as_bytes()).ok();
    let keymap = Keymap::parse(KEYMAP.replace("\n127\n", "\n70\n").as_bytes()).ok();
    let pitches = Tuning { scale, keymap }.pitches();
    // The reference key 62 plays the major third, 5/4.
    let root = 300.5 / 1.25;
    for (key, hz) in
        [(60, root), (62, 300.5), (63, 1.5 * root), (64, 2.0 * root), (59, 0.75 * root)]
    {
        assert!((pitches[key].unwrap() - semitones(hz)).abs() < 1e-5, "{key}");
    }
    assert_eq!([pitches[61], pitches[57], pitches[73]], [None, None, Some(73.0)]);
}

#[test]
fn pitches_are_read_as_the_format_has_them() {
    let fifth = 1200.0 * 1.5_f64.log2();
    for (line, cents) in [
        ("3/2", fifth),
        ("3 / 2  G", fifth),
        ("3/2!fifth", fifth),
        ("3/2(5th)", fifth),
        ("100.0C#4", 100.0),
        ("300000000000000000000000/200000000000000000000000", fifth),
        ("2", 1200.0),
        ("2 an octave, 2/1", 1200.0),
        ("408.", 408.0),
        ("-5.0", -5.0),
        ("100.0 cents", 100.0),
        ("100.0 C#/Db", 100.0),
        ("\t701,5", 701.5),
    ] {
        assert!((step(line).unwrap() - cents).abs() < 1e-6, "{line}");
    }
    for line in ["x", "-3/2", "3/0", "0", "0/0", "3/", "3/2.5", "3:2", "1.2.3", "1e9", "1.e999"] {
        assert_refused(step(line), &["line 3:"]);
    }
    assert_refused(Scale::parse(b"name\n99999999999\n"), &["line 2:", "16384"]);
}

#[test]
fn any_editor_gives_the_same_tuning() {
    let (scale, keymap) = (Scale::parse(SCALE.as_bytes()), Keymap::parse(KEYMAP.as_bytes()));
    assert_eq!(scale.as_ref().unwrap().name(), "Fünf Töne");
    for bytes in encodings(SCALE).iter().chain([&format!("\n\n{SCALE}").into()]) {
        assert_eq!(Scale::parse(bytes), scale);
    }
    for bytes in encodings(KEYMAP).iter().chain([&KEYMAP.to_uppercase().replace('.', ",").into()]) {
        assert_eq!(Keymap::parse(bytes), keymap);
    }
}
