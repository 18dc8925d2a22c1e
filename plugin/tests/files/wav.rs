//! Reading and writing WAV files.

use std::f64::consts::TAU;
use std::io::Cursor;

use hound::{SampleFormat, WavSpec};
use segue::files::wav::{Cycles, Depth, Levels, Recording, WavError, WavWriter};

use crate::support::{assert_refused, riff, wav_file, wav_format};

const RAMP: [f32; 4] = [-1.0, -0.5, 0.0, 0.5];

fn cycle(length: usize, wave: impl Fn(f64) -> f64) -> impl Iterator<Item = f64> {
    (0..length).map(move |n| wave(n as f64 / length as f64))
}

/// The samples in each cycle, and whether there are two cycles.
fn sort(samples: impl IntoIterator<Item = f64>) -> Result<(usize, bool), WavError> {
    Ok(match Recording::parse(&wav_file(samples))?.cycles()? {
        Cycles::Single(cycle) => (cycle.len(), false),
        Cycles::Table { first, .. } => (first.len(), true),
    })
}

#[test]
fn every_depth_and_channel_count_that_hound_writes_is_read() {
    let depths = [8, 16, 24, 32].map(|bits| (bits, SampleFormat::Int));
    for (bits, sample_format) in depths.into_iter().chain([(32, SampleFormat::Float)]) {
        for channels in [1, 2, 6] {
            let mut file = Cursor::new(Vec::new());
            let spec =
                WavSpec { channels, sample_rate: 44_100, bits_per_sample: bits, sample_format };
            let mut writer = hound::WavWriter::new(&mut file, spec).unwrap();
            // Only the last channel sounds.
            let frame = |x: f32| (1..=channels).map(move |n| if n == channels { x } else { 0.0 });
            for x in RAMP.into_iter().flat_map(frame) {
                match sample_format {
                    SampleFormat::Float => writer.write_sample(x).unwrap(),
                    SampleFormat::Int => {
                        writer.write_sample((x * 2_f32.powi(i32::from(bits) - 1)) as i32).unwrap();
                    }
                }
            }
            writer.finalize().unwrap();
            let read = Recording::parse(file.get_ref()).unwrap();
            assert_eq!(read.samples, RAMP.map(|x| x / f32::from(channels)), "{spec:?}");
        }
    }
}

#[test]
fn the_rarer_layouts_are_read() {
    let (format, data) = (wav_format(3, 1, 64), RAMP.map(|x| f64::from(x).to_le_bytes()).concat());
    let plain = riff(b"WAVE", &[(b"fmt ", &format), (b"data", &data)]);
    let sized = |size: u32| [&plain[..40], &size.to_le_bytes(), &data].concat();
    let long_sizes = [0, data.len() as u64, 4].map(u64::to_le_bytes).concat();
    let big_endian =
        b"RIFX\0\0\0\0WAVEfmt \0\0\0\x10\0\x01\0\x01\0\0\xbb\x80\0\x01\x77\0\0\x02\0\x10\
                       data\0\0\0\x08\x80\0\xc0\0\0\0\x40\0";
    let files = [
        riff(b"WAVE", &[(b"JUNK", b"odd"), (b"data", &data), (b"fmt ", &format), (b"id3 ", b"x")]),
        [&plain[..12], b"note\x01\0\0\0x", &plain[12..]].concat(),
        sized(0),
        sized(u32::MAX),
        [b"RF64\0\0\0\0WAVEds64\x18\0\0\0", &long_sizes[..], &sized(u32::MAX)[12..], &[1; 8]]
            .concat(),
        big_endian.to_vec(),
    ];
    for (n, file) in files.iter().enumerate() {
        assert_eq!(Recording::parse(file).unwrap().samples, RAMP, "file {n}");
    }
    // The ends of the tables in G.711.
    for (tag, codes, levels) in [
        (6, [0xd5, 0xaa, 0x2a], [8.0, 32256.0, -32256.0]),
        (7, [0xff, 0x80, 0], [0.0, 32124.0, -32124.0]),
    ] {
        let file = riff(b"WAVE", &[(b"fmt ", &wav_format(tag, 1, 8)), (b"data", &codes)]);
        assert_eq!(Recording::parse(&file).unwrap().samples, levels.map(|x: f32| x / 32768.0));
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_the_reason() {
    let file = wav_file(cycle(600, |x| x));
    let encoded = |tag, channels, bits, data: &[u8]| {
        riff(b"WAVE", &[(b"fmt ", &wav_format(tag, channels, bits)), (b"data", data)])
    };
    for (file, phrase) in [
        (file[..644].to_vec(), "600 of its 1200 bytes"),
        (file[..30].to_vec(), "fmt"),
        (file[..36].to_vec(), "data"),
        (b"FORM\0\0\0\0AIFF".to_vec(), "AIFF"),
        (encoded(2, 1, 4, &[0; 8]), "save it as PCM"),
        (encoded(1, 0, 16, &[0; 8]), "no channels"),
        (encoded(3, 1, 32, &[0.0, f32::NAN].map(f32::to_le_bytes).concat()), "sample 2"),
    ] {
        assert_refused(Recording::parse(&file), &[phrase]);
    }
    assert_eq!(sort([]), Err(WavError::NoSamples));
    assert_eq!(sort([0.0; 600]), Err(WavError::Silent));
}

#[test]
fn cycles_tables_and_recordings_are_told_apart() {
    let waves: [fn(f64) -> f64; 5] = [
        |x| (TAU * x).sin(),
        |x| 2.0 * x - 1.0,
        |x| if x < 0.5 { 1.0 } else { -1.0 },
        |x| 1.0 - 4.0 * (x - 0.5).abs(),
        |x| 0.2 * (TAU * x).sin() + 0.7 * (3.0 * TAU * x + 1.0).sin(),
    ];
    for (n, wave) in waves.iter().enumerate() {
        for length in [16, 600, 2048, 3000, 4096, 8192, 48_000] {
            // This triangle is, sample for sample, a table of a rising and a falling saw.
            let expected = if (n, length) == (3, 4096) { (2048, true) } else { (length, false) };
            assert_eq!(sort(cycle(length, wave)), Ok(expected), "wave {n}");
        }
        for (m, other) in waves.iter().enumerate() {
            for frames in [2, 3, 64] {
                let blend = |t: f64| cycle(2048, move |x| (1.0 - t) * wave(x) + t * other(x));
                let table = (0..frames).flat_map(|k| blend(f64::from(k) / f64::from(frames - 1)));
                assert_eq!(sort(table), Ok((2048, true)), "{frames} frames from wave {n} to {m}");
            }
        }
        for (length, hz) in [(4800, 440.0), (48_000, 55.0), (16_384, 261.6), (131_072, 110.0)] {
            let note = (0..length)
                .map(|k| f64::from(k) / 48e3)
                .map(|t| wave((hz * t).fract()) * (-t).exp());
            assert_refused(sort(note), &["not a single cycle"]);
        }
    }
}

#[test]
fn a_few_low_cycles_are_a_recording_too() {
    for (length, decay) in [(9600, 30.0), (8192, 30.0), (4800, 0.0)] {
        let kick = |t: f64| (TAU * 55.0 * t).sin() * (-decay * t).exp();
        let samples = (0..length).map(|n| kick(f64::from(n) / 48e3));
        assert_refused(sort(samples), &["not a single cycle"]);
    }
    let narrow_pulse = |x| if x < 0.02 { 1.0 } else { 0.0 };
    assert_eq!(sort(cycle(5000, narrow_pulse)), Ok((5000, false)));
}

#[test]
fn a_table_may_state_its_frame_size() {
    let data: Vec<u8> = (0..=255).flat_map(|n| [n, n / 2, 255 - n]).collect();
    for marker in [(b"clm ", &b"<!>256 10000000"[..]), (b"srge", &[1, 0, 0, 0, 0, 1, 0, 0])] {
        let file = riff(b"WAVE", &[(b"fmt ", &wav_format(1, 1, 8)), marker, (b"data", &data)]);
        let read = Recording::parse(&file).unwrap();
        let table = Cycles::Table { first: &read.samples[..256], last: &read.samples[512..] };
        assert_eq!(read.cycles(), Ok(table));
    }
}

fn write(depth: Depth, left: &[f32], right: &[f32]) -> (hound::WavReader<Cursor<Vec<u8>>>, Levels) {
    let mut file = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut file, 44_100, depth).unwrap();
    for (left, right) in left.chunks(1000).zip(right.chunks(1000)) {
        writer.write(left, right).unwrap();
    }
    let levels = writer.finish().unwrap();
    (hound::WavReader::new(Cursor::new(file.into_inner())).unwrap(), levels)
}

#[test]
fn floats_are_kept_and_integers_clip_without_wrapping() {
    let (left, right) = ([1.5, 0.0], [-2.0, 0.0]);
    let (reader, levels) = write(Depth::Float32, &left, &right);
    assert_eq!((reader.spec().sample_rate, levels), (44_100, Levels { peak: 2.0, overs: 2 }));
    assert!(reader.into_samples::<f32>().map(Result::unwrap).eq([1.5, -2.0, 0.0, 0.0]));
    for (depth, top) in [(Depth::Int16, 1 << 15), (Depth::Int24, 1 << 23)] {
        let samples = write(depth, &left, &right).0.into_samples::<i32>();
        assert!(samples.map(Result::unwrap).eq([top - 1, -top, 0, 0]));
    }
}

/// That is what sets triangular dither apart from none, and from rectangular dither.
#[test]
fn the_error_has_no_mean_and_the_same_power_at_any_level() {
    for (depth, scale) in [(Depth::Int16, 32_768.0), (Depth::Int24, 8_388_608.0)] {
        for steps in [-7.0, -0.25, 0.1, 100.5] {
            let level = vec![steps / scale; 20_000];
            let samples = write(depth, &level, &level).0.into_samples::<i32>();
            let errors: Vec<_> = samples.map(|x| f64::from(x.unwrap() as f32 - steps)).collect();
            let moment = |order| errors.iter().map(|error| error.powi(order)).sum::<f64>() / 4e4;
            assert!(moment(1).abs() < 0.01 && (moment(2) - 0.25).abs() < 0.01, "{depth:?} {steps}");
        }
    }
}
