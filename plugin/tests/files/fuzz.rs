//! Seeded mutations of good files. No reader may panic, and what one accepts must be sound.
//!
//! For a longer run: `SEGUE_FUZZ_ROUNDS=1000000 cargo test -p segue --test files fuzz`.

use fastrand::Rng;
use segue::files::midi::Song;
use segue::files::wav::Recording;
use segue::patch::{Keymap, Param, Patch, Scale, Tuning, shape_from_json};

use crate::support::{END, KEYMAP, SCALE, midi_file, riff, wav_file, wav_format};

/// What tends to be at the edge of something, separated by spaces.
const TOKENS: &[u8] = b"\0 \0\0\0\0 \xff \xff\xff\xff\xff \xff\xff\xff\x7f \x80 \xf0 \xf7 MTrk data \
    \xff\x2f\0 \xff\x51\x03 \xef\xbb\xbf \xe2\x88\x92 \xc2\xa0 \n \r \t ! - . , / 0 x e 1e999 1e-320 \
    99999999999999999999 -9223372036854775808 null \" [ ] { } \\u0000";

fn mutate(random: &mut Rng, bytes: &mut Vec<u8>) {
    let at = random.usize(..=bytes.len());
    let span = at..bytes.len().min(at + random.usize(..12));
    let tokens: Vec<_> = TOKENS.split(|&byte| byte == b' ').chain([&b" "[..]]).collect();
    let token = tokens[random.usize(..tokens.len())].to_vec();
    let (replaced, with) = match random.u8(..12) {
        0 => (at..bytes.len(), Vec::new()),
        1 | 2 => (span, Vec::new()),
        3 | 4 => (at..at, bytes[span].to_vec()),
        5 | 6 => (at..at, token),
        7 | 8 => (at..bytes.len().min(at + token.len()), token),
        _ => (at..bytes.len().min(at + 1), vec![random.u8(..)]),
    };
    bytes.splice(replaced, with);
}

/// `check` says whether the input was accepted.
fn fuzz(samples: &[&[u8]], check: impl Fn(&[u8]) -> bool + std::panic::RefUnwindSafe) {
    let rounds = std::env::var("SEGUE_FUZZ_ROUNDS").map_or(4000, |text| text.parse().unwrap());
    let (mut random, mut accepted) = (Rng::with_seed(7), 0);
    for round in 0..rounds {
        let mut bytes = samples[round % samples.len()].to_vec();
        (0..random.u8(1..5)).for_each(|_| mutate(&mut random, &mut bytes));
        let outcome = std::panic::catch_unwind(|| check(&bytes));
        accepted += usize::from(outcome.unwrap_or_else(|_| panic!("on {}", bytes.escape_ascii())));
    }
    assert!((rounds / 100..rounds).contains(&accepted), "{accepted} of {rounds} were accepted");
}

#[test]
fn midi_files() {
    let tempos =
        [&[0, 0xff, 0x51, 3, 7, 0, 0, 9, 0xf0, 1, 1, 0x81, 0, 0xf7, 1, 0xf7], END].concat();
    let notes = [&[0, 0x90, 60, 99, 9, 60, 0, 0, 0xc0, 1, 5, 0xe0, 0, 64], END].concat();
    let [together, in_turn] =
        [(1, 96), (2, 0xe704)].map(|(a, b)| midi_file(a, b, &[&tempos, &notes]));
    fuzz(&[&together, &in_turn, &riff(b"RMID", &[(b"data", &together)])], |bytes| {
        let Ok(song) = Song::parse(bytes) else { return false };
        let times: Vec<_> = song.events().map(|event| event.seconds).collect();
        assert!(times.is_sorted() && times[0] == 0.0 && times.last() == Some(&song.seconds()));
        true
    });
}

#[test]
fn wav_files() {
    let extensible = [wav_format(0xfffe, 2, 32), vec![22, 0, 32, 0, 3, 0, 0, 0, 3], vec![0; 15]];
    let chunks = [(b"fmt ", &extensible.concat()[..]), (b"clm ", b"<!>2"), (b"data", &[63; 32])];
    let ramp = |length| wav_file((0..length).map(|n| f64::from(n % 9) / 9.0));
    fuzz(&[&ramp(9), &riff(b"WAVE", &chunks), &ramp(3), &ramp(4096)], |bytes| {
        let Ok(recording) = Recording::parse(bytes) else { return false };
        assert!(recording.samples.iter().all(|sample| sample.is_finite()));
        recording.cycles().is_ok()
    });
}

#[test]
fn scala_files() {
    let unnamed = b"\n2\n3/2 a\n2\n";
    fuzz(&[SCALE.as_bytes(), KEYMAP.as_bytes(), unnamed], |bytes| {
        let tuning = Tuning { scale: Scale::parse(bytes).ok(), keymap: Keymap::parse(bytes).ok() };
        assert!(tuning.pitches().iter().flatten().all(|pitch| pitch.is_finite()));
        let saved = Tuning {
            scale: tuning.scale.as_ref().map(|it| Scale::parse(it.to_string().as_bytes()).unwrap()),
            keymap: tuning
                .keymap
                .as_ref()
                .map(|it| Keymap::parse(it.to_string().as_bytes()).unwrap()),
        };
        assert_eq!(saved, tuning);
        tuning != Tuning::default()
    });
}

#[test]
fn presets_and_shapes() {
    let shape = br#"{"segments": [{"end": 0.5, "bezier": [-1, 0, 0.25, 1]}, {"end": 1, "bezier": [0, 0, 0, 1]}]}"#;
    fuzz(&[include_bytes!("format-1.json"), shape], |bytes| {
        let (strict, forgiven) = (Patch::from_json(bytes), Patch::from_json_forgiving(bytes));
        assert!(strict.is_err() || strict == forgiven);
        if let Ok(patch) = &forgiven {
            assert!(Patch::from_json(patch.to_json().as_bytes()).unwrap() == *patch);
        }
        forgiven.is_ok() | shape_from_json(bytes).is_ok()
    });
}

#[test]
fn typed_values() {
    let ids = ["gain", "filter_cutoff", "voices", "env1_decay", "filter_slope", "arp_rate", "mpe"];
    let specs = ids.map(|id| Param::from_id(id).unwrap().spec());
    fuzz(&[b"-1.5 dB", b"1,200.5Hz", b"3/2", b"24", b"1/8.", "١٢".as_bytes()], |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let read = specs.iter().filter_map(|spec| Some((spec, spec.parse(&text).ok()?)));
        read.inspect(|&(spec, value)| assert_eq!(spec.limit(value), value)).count() > 0
    });
}
