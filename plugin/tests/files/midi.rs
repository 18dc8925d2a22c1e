//! Reading MIDI files.

use segue::files::load_song;
use segue::files::midi::{MAX_EVENTS, Message, MidiError, Song};

use crate::support::{END, assert_refused, midi_file, public_files, riff, rows, song};

const TWO_NOTES: &[u8] = &[0, 0x90, 60, 100, 50, 60, 0, 0, 64, 100, 50, 64, 0];

/// The millisecond and the key of each note.
fn notes(song: &Song) -> Vec<(u32, u8)> {
    let note = |event: segue::files::midi::Timed| match event.message {
        Message::Midi([0x90..=0x9f, key, 1..=127]) => {
            Some(((event.seconds * 1e3).round() as u32, key))
        }
        _ => None,
    };
    song.events().filter_map(note).collect()
}

fn messages(file: &[u8]) -> Vec<Message> {
    let all: Vec<_> = Song::parse(file).unwrap().events().map(|event| event.message).collect();
    all[1..all.len() - 1].to_vec()
}

#[test]
fn every_public_file_reads_as_its_index_says() {
    let Some(folder) = public_files("midi") else { return };
    let rows = rows(&folder.join("INDEX.tsv"));
    assert!(rows.len() > 40);
    for row in rows {
        let result = load_song(&folder.join(&row[0]));
        if ["test-empty-file.mid", "test-not-a-midi-file.mid"].contains(&&*row[0]) {
            assert_refused(result, &[&row[0]]);
            continue;
        }
        // The files for which the index has no figures all hold the same scale.
        let (song, count, seconds) = (result.unwrap(), row[2].parse(), row[3].parse());
        assert_eq!(notes(&song).len(), count.unwrap_or(8), "{row:?}");
        assert!((song.seconds() - seconds.unwrap_or(4.0)).abs() < 6e-4, "{row:?}");
        assert_eq!(song.warnings().is_empty(), row[0] != "derived-missing-end.mid", "{row:?}");
    }
}

#[test]
fn one_tempo_map_times_all_tracks_but_type_2_starts_afresh() {
    let conductor = [&[25, 0xff, 0x51, 3, 0x0f, 0x42, 0x40], END].concat();
    let tracks: [&[u8]; 2] = [&conductor, &[TWO_NOTES, END].concat()];
    let together = Song::parse(&midi_file(1, 50, &tracks)).unwrap();
    assert_eq!((notes(&together), together.seconds()), (vec![(0, 60), (750, 64)], 1.75));
    let slower = Message::Tempo { beats_per_minute: 60.0, beats: 0.5 };
    assert!(together.events().any(|event| event.message == slower && event.seconds == 0.25));
    let in_turn = Song::parse(&midi_file(2, 50, &tracks)).unwrap();
    assert_eq!(notes(&in_turn), [(250, 60), (750, 64)]);
    assert_eq!(in_turn.seconds(), 1.25);

    // 25 frames of 4 ticks, then 29.97 frames of 2: the tempo does not move them.
    assert_eq!(Song::parse(&midi_file(1, 0xe704, &tracks)).unwrap().seconds(), 1.0);
    assert_eq!(notes(&Song::parse(&midi_file(1, 0xe302, &tracks)).unwrap())[1], (834, 64));
}

#[test]
fn one_tracks_note_off_does_not_end_anothers_new_note() {
    let file = midi_file(1, 50, &[&[9, 0x90, 60, 2], &[0, 0x90, 60, 1, 9, 0x80, 60, 0]]);
    assert_eq!(messages(&file), [[0x90, 60, 1], [0x80, 60, 0], [0x90, 60, 2]].map(Message::Midi));
}

#[test]
fn system_exclusive_packets_are_joined_and_escapes_are_sent() {
    let file = song(&[0, 0xf0, 2, 0x7e, 1, 5, 0xf7, 2, 2, 0xf7, 0, 0xf7, 3, 0x90, 60, 1]);
    let joined = Message::SysEx(vec![0xf0, 0x7e, 1, 2, 0xf7]);
    assert_eq!(messages(&file), [joined, Message::Midi([0x90, 60, 1])]);
}

#[test]
fn harmless_oddities_lose_nothing_and_need_no_warning() {
    let track = [TWO_NOTES, END].concat();
    let file = midi_file(1, 50, &[&track, &track]);
    let with = |at: usize, byte: u8| [&file[..at], &[byte], &file[at + 1..]].concat();
    let odd_files = [
        riff(b"RMID", &[(b"DISP", b"odd"), (b"data", &file), (b"LIST", b"INFO")]),
        [&[0; 128], &file[..], &[0x1a; 100]].concat(),
        [&with(7, 8)[..14], &[0, 0], &file[14..]].concat(),
        [&file[..14], b"XFIH\0\0\0\x04MTrk", &file[14..]].concat(),
        // Too few tracks declared; then the first track too short, empty, too long and far too long.
        with(11, 1),
        with(21, 9),
        with(21, 0),
        with(21, 20),
        with(18, 0x7f),
    ];
    for (n, odd) in odd_files.iter().enumerate() {
        let song = Song::parse(odd).unwrap();
        assert_eq!(notes(&song), [(0, 60), (0, 60), (500, 64), (500, 64)], "file {n}");
        assert_eq!(song.warnings(), [""; 0], "file {n}");
    }
}

#[test]
fn wherever_a_file_is_cut_no_note_is_lost_silently() {
    let track = [TWO_NOTES, END].concat();
    let file = midi_file(1, 50, &[&track, &track]);
    let mut counts = Vec::new();
    for song in (0..file.len()).filter_map(|length| Song::parse(&file[..length]).ok()) {
        counts.push(notes(&song).len());
        assert!(notes(&song).len() == 4 || !song.warnings().is_empty());
    }
    counts.dedup();
    assert_eq!(counts, [0, 1, 2, 3, 4]);
}

#[test]
fn damage_inside_a_track_is_reported() {
    for (events, kept, phrase) in [
        ([TWO_NOTES, END, TWO_NOTES].concat(), 2, "after its end-of-track"),
        ([TWO_NOTES, &[0xff; 5], TWO_NOTES].concat(), 2, "more than four bytes"),
        ([&[0, 60, 100], TWO_NOTES].concat(), 0, "no status byte"),
        ([&[0, 0x90, 50, 200], TWO_NOTES].concat(), 3, "above 127"),
        ([&[0, 0xff, 0x51, 3, 0, 0, 0], TWO_NOTES].concat(), 2, "invalid tempos"),
    ] {
        let song = Song::parse(&song(&events)).unwrap();
        assert_eq!(notes(&song).len(), kept, "{phrase}");
        assert!(song.warnings()[0].starts_with("track 1") && song.warnings()[0].contains(phrase));
    }
}

#[test]
fn impossible_headers_and_songs_past_the_limits_are_refused() {
    let refusal = |file: Vec<u8>| Song::parse(&file).map(drop).unwrap_err();
    assert_eq!(refusal(midi_file(3, 50, &[END])), MidiError::UnknownType(3));
    assert_eq!(refusal(midi_file(0, 0, &[END])), MidiError::Division(0));
    assert_eq!(refusal(midi_file(0, 0xe700, &[END])), MidiError::Division(0xe700));
    assert_eq!(refusal(midi_file(1, 50, &[END; 4097])), MidiError::TooManyTracks);
    assert_eq!(refusal(song(&[0, 0xf8].repeat(MAX_EVENTS))), MidiError::TooManyEvents);
    assert_refused(Song::parse(&song(&[0xff, 0xff, 0xff, 0x7f, 0xf8])), &["745.7 hours", "is 12"]);
}
