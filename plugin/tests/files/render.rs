//! `segue render`: its timing, its length and its options.

use crate::support::{Desk, END, SINE, frequency, midi_file, note, peak, public_files, rows, song};

/// Where sound starts after a silence of 100 samples.
fn onsets(samples: &[f32]) -> Vec<usize> {
    let loud = (0..samples.len()).filter(|&n| samples[n].abs() > 1e-3);
    let mut last = None;
    loud.filter(|&n| last.replace(n).is_none_or(|last| n - last > 100)).collect()
}

#[track_caller]
fn assert_onsets(samples: &[f32], seconds: &[f64]) {
    /// The anti-alias filter's delay, and one step of the engine's grid.
    const LATEST: f64 = 40.0;
    let found = onsets(samples);
    let is_on_time = |(&n, time): (&usize, &f64)| (0.0..LATEST).contains(&(n as f64 - time * 48e3));
    assert!(found.len() == seconds.len() && found.iter().zip(seconds).all(is_on_time), "{found:?}");
}

/// One second at 120 beats a minute, then 60, with `events` in a track of their own.
fn slowing_song(events: &[u8]) -> Vec<u8> {
    let conductor = [&[100, 0xff, 0x51, 3, 0x0f, 0x42, 0x40], END].concat();
    midi_file(1, 50, &[&conductor, &[events, END].concat()])
}

#[test]
fn by_default_init_plays_in_stereo_floats_at_48_khz_from_time_0() {
    let desk = Desk::new();
    desk.write("s.mid", song(&[50, 0x90, 45, 127, 50, 45, 0]));
    let (left, warnings) = desk.render("s.mid");
    let spec = hound::WavReader::open(desk.path("out.wav")).unwrap().spec();
    assert_eq!((spec.channels, spec.sample_rate, spec.bits_per_sample), (2, 48_000, 32));
    assert_eq!(warnings, "");
    let first = left.iter().position(|&sample| sample != 0.0).unwrap();
    assert!((24_000..24_003).contains(&first), "{first}");
    assert!((0.19..0.24).contains(&peak(&left)), "{}", peak(&left));
    // The release takes 0.1 s.
    assert!((52_800..53_300).contains(&left.len()), "{}", left.len());
    assert!(peak(&left[left.len() - 16..]) < 1e-5);
}

#[test]
fn the_block_size_changes_no_byte() {
    let desk = Desk::new();
    desk.write(
        "s.mid",
        slowing_song(&[3, 0x90, 60, 99, 7, 67, 50, 9, 0xe0, 0, 99, 99, 0xb0, 1, 9]),
    );
    let patch = "--set arp_on=on noise=10 osc1_unison=3 osc1_random=100 drive=20 delay_mix=30 \
        delay_feedback=0 reverb_mix=20 reverb_decay=0.3 lfo1_sync=on mod1_source=lfo1 \
        mod1_destination=filter_cutoff mod1_amount=20 --bits 24 --rate 22050";
    let files = [512, 1, 37, 100_000].map(|block| {
        desk.run(&format!("render s.mid -o out.wav --block {block} {patch}")).unwrap();
        desk.read("out.wav")
    });
    assert!(files.iter().all(|file| *file == files[0]));
}

#[test]
fn whatever_holds_a_note_lets_go_at_the_songs_end() {
    let desk = Desk::new();
    desk.write("s.mid", song(&[0, 0xb3, 64, 127, 0, 0x93, 60, 99, 1, 0xb3, 66, 127, 49, 1, 0]));
    for patch in ["play_mode=poly", "play_mode=mono", "arp_on=on arp_latch=on arp_gate=100"] {
        let (left, warnings) = desk.render(&format!("s.mid --set {patch}"));
        assert!(peak(&left[23_000..24_000]) > 0.05 && warnings.is_empty(), "{patch}");
        assert!((24_000..36_000).contains(&left.len()), "{patch}: {}", left.len());
    }
}

#[test]
fn a_tail_is_followed_for_30_seconds() {
    let desk = Desk::new();
    desk.write("s.mid", song(&note(60, 100)));
    let (left, warnings) =
        desk.render("s.mid --rate 8k --set delay_mix=50 delay_feedback=95 delay_division=1/2");
    assert_eq!(left.len(), 31 * 8000);
    assert!(warnings.contains("before the sound has died away"), "{warnings}");
}

#[test]
fn the_drum_channel_can_be_left_out() {
    let desk = Desk::new();
    desk.write("band.mid", song(&[0, 0x90, 60, 99, 0, 0x99, 36, 99, 20, 36, 0]));
    desk.write("solo.mid", song(&[0, 0x90, 60, 99, 20, 60, 0]));
    assert!(desk.render("band.mid --no-drums") == desk.render("solo.mid"));
    assert!(desk.render("band.mid") != desk.render("solo.mid"));
}

#[test]
fn clipping_is_reported_with_a_cure_that_works() {
    let desk = Desk::new();
    desk.write("s.mid", song(&note(60, 20)));
    let warnings = |gain: f32| {
        let loud = format!("--set osc2_level=100 osc3_level=100 gain={gain:.1}");
        desk.run(&format!("render s.mid -o out.wav --bits 16 {loud}")).unwrap().err
    };
    let warning = warnings(12.0);
    assert!(warning.contains("out.wav") && warning.contains("were clipped"), "{warning}");
    let cure: f32 = warning.split_whitespace().nth_back(1).unwrap().parse().unwrap();
    assert_eq!(warnings(12.0 - cure), "");
    assert_ne!(warnings(12.2 - cure), "");
}

#[test]
fn the_arpeggiator_and_the_delay_follow_the_tempo_map() {
    let desk = Desk::new();
    desk.write("s.mid", slowing_song(&note(81, 190)));
    let (left, _) = desk.render(&format!("s.mid {SINE} arp_on=on arp_rate=1/4"));
    assert_onsets(&left, &[0.0, 0.5, 1.0, 2.0]);

    desk.write("s.mid", slowing_song(&[0x81, 22, 0x90, 81, 127, 5, 81, 0]));
    let delay = "delay_mix=50 delay_division=1/4 delay_feedback=0 delay_damping=0";
    assert_onsets(&desk.render(&format!("s.mid {SINE} {delay}")).0, &[2.0, 3.0]);
}

#[test]
fn a_synced_lfo_follows_the_tempo_map() {
    let desk = Desk::new();
    desk.write("s.mid", slowing_song(&note(81, 200)));
    let vibrato = "lfo1_wave=pulse lfo1_sync=on mod1_source=lfo1 mod1_destination=osc1_fine";
    let (left, _) = desk.render(&format!("s.mid {SINE} {vibrato} mod1_amount=25"));
    let halves_of_beats = [0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 2.5, 3.0];
    for (half, seconds) in halves_of_beats.windows(2).enumerate() {
        let [from, to] = [seconds[0] + 0.03, seconds[1] - 0.01].map(|time| (time * 48e3) as usize);
        let cents = 1200.0 * (frequency(&left[from..to]) * 48e3 / 880.0).log2();
        assert!((cents - [50.0, -50.0][half % 2]).abs() < 1.0, "{cents} at {seconds:?}");
    }
}

#[test]
fn the_demo_song_is_built_in() {
    let (left, warnings) = Desk::new().render("--demo --rate 8000");
    assert!(left.len() > 10 * 8000 && peak(&left) > 0.1);
    assert_eq!(warnings, "");
}

#[test]
fn every_public_song_plays_as_its_index_says() {
    let Some(folder) = public_files("midi") else { return };
    let desk = Desk::new();
    let render = |file: &str| {
        desk.fetch("s.mid", &folder.join(file));
        desk.render(&format!("s.mid --rate 8000 {SINE}")).0
    };
    let plays_the_scale = |left: &[f32]| {
        let keys = left.chunks(4000).take(8).map(|note| frequency(&note[400..3600]) * 8e3);
        let keys = keys.map(|hz| (69.0 + 12.0 * (hz / 440.0).log2()).round() as u8);
        keys.eq([60, 62, 64, 65, 67, 69, 71, 72])
    };
    for row in rows(&folder.join("INDEX.tsv")) {
        if ["test-empty-file.mid", "test-not-a-midi-file.mid"].contains(&&*row[0]) {
            continue;
        }
        let left = render(&row[0]);
        let tail = left.len() as f64 / 8e3 - row[3].parse().unwrap_or(4.0);
        assert!((-6e-4..0.1).contains(&tail), "{row:?}: {tail}");
        assert_eq!(peak(&left) == 0.0, row[2] == "0", "{row:?}");
        if row[3] == "-" || row[1].contains("C major") || row[1].contains("play the scale") {
            assert!(plays_the_scale(&left), "{row:?}");
        }
    }
}
