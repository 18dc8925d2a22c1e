//! Builds the files that the tests read, and runs the program.

use std::fmt::{Debug, Display};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use segue::patch::{Keymap, Param, Patch, Scale};
use segue_dsp::oscillator::{Drawing, Segment};

pub const SCALE: &str = "! five.scl\n!\nFünf Töne\n 5\n!\n 9/8\n 386.3137\n 3/2\n 900.0\n 2/1\n";
pub const KEYMAP: &str = "! Size\n4\n0\n127\n60\n62\n! Hz\n300.5\n5\n! Mapping\n0\nx\n2\n3\n";

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// A folder of public test files, which are kept beside the repository and not in it.
pub fn public_files(folder: &str) -> Option<PathBuf> {
    let folder = repository().join("../shared/files").join(folder);
    if !folder.is_dir() {
        eprintln!("skipped: there is no {}", folder.display());
    }
    folder.is_dir().then_some(folder)
}

/// The rows of a tab-separated file, below its header.
pub fn rows(path: &Path) -> Vec<Vec<String>> {
    let text = fs::read_to_string(path).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

#[track_caller]
pub fn assert_refused<T: Debug, E: Display>(result: Result<T, E>, phrases: &[&str]) {
    let message = result.map_err(|error| error.to_string()).unwrap_err();
    for phrase in phrases {
        assert!(message.contains(phrase), "{message:?} lacks {phrase:?}");
    }
}

/// One text as different editors and systems save it. It must fit Latin-1.
pub fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut saved = vec![text.chars().map(|c| u8::try_from(c).unwrap()).collect()];
    saved.extend(["\r\n", "\r", "\r\r\n", " \t\n  "].map(|end| text.replace('\n', end).into()));
    saved.extend([text.trim_end().into(), format!("{text}\n\n\u{1a}").into()]);
    for text in [text.into(), format!("\u{feff}{text}")] {
        saved.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        saved.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        saved.push(text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        saved.push(text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect());
        saved.push(text.into());
    }
    saved
}

/// A patch in which everything differs from Init.
pub fn random_patch(seed: u64, pieces: usize) -> Patch {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut patch = Patch {
        name: "Größe \"1\"".into(),
        category: "pad".into(),
        description: "Two\nlines".into(),
        ..Patch::default()
    };
    patch.macro_names[2] = "Air".into();
    for param in Param::all() {
        patch.values.set(param, param.spec().value_at(random.f32()));
    }
    for wave in &mut patch.waves {
        let piece = |n| Segment {
            end: n as f64 / pieces as f64,
            bezier: std::array::from_fn(|_| 2.0 * random.f64() - 1.0),
        };
        *wave = Drawing::new((1..=pieces).map(piece).collect()).unwrap();
    }
    patch.tuning.scale = Some(Scale::parse(SCALE.as_bytes()).unwrap());
    patch.tuning.keymap = Some(Keymap::parse(KEYMAP.as_bytes()).unwrap());
    patch
}

pub const END: &[u8] = &[0, 0xff, 0x2f, 0];

/// A MIDI file. At the default tempo, a division of 50 makes a tick 10 ms.
pub fn midi_file(kind: u16, division: u16, tracks: &[&[u8]]) -> Vec<u8> {
    let mut file = b"MThd\0\0\0\x06".to_vec();
    file.extend([kind, tracks.len() as u16, division].map(u16::to_be_bytes).concat());
    for track in tracks {
        file.extend([b"MTrk", &(track.len() as u32).to_be_bytes()[..], track].concat());
    }
    file
}

/// A whole MIDI file of one track, in ticks of 10 ms.
pub fn song(events: &[u8]) -> Vec<u8> {
    midi_file(0, 50, &[&[events, END].concat()])
}

/// A note at full velocity, straight after the event before it, held for up to 16,383 ticks.
pub fn note(key: u8, ticks: u16) -> [u8; 8] {
    [0, 0x90, key, 127, 0x80 | (ticks >> 7) as u8, ticks as u8 & 0x7f, key, 0]
}

pub fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// Options for a plain sine that starts and stops at once.
pub const SINE: &str = "--set osc1_wave=sine filter_on=off env1_attack=0 env1_release=0";

/// A sine's frequency in cycles per sample, from where it first and last rises through zero.
pub fn frequency(sine: &[f32]) -> f64 {
    let rises = sine.windows(2).enumerate().filter(|(_, x)| x[0] < 0.0 && x[1] >= 0.0);
    let times: Vec<_> = rises.map(|(n, x)| n as f64 + f64::from(x[0] / (x[0] - x[1]))).collect();
    (times.len() - 1) as f64 / (times[times.len() - 1] - times[0])
}

pub fn riff(form: &[u8; 4], chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut body = form.to_vec();
    for (id, contents) in chunks {
        body.extend([*id, &(contents.len() as u32).to_le_bytes()[..], contents].concat());
        body.resize(body.len().next_multiple_of(2), 0);
    }
    [b"RIFF", &(body.len() as u32).to_le_bytes()[..], &body].concat()
}

/// The contents of a WAV file's format chunk, at 48 kHz.
pub fn wav_format(tag: u16, channels: u16, bits: u16) -> Vec<u8> {
    let frame = channels * bits.div_ceil(8);
    let rates = [48_000, 48_000 * u32::from(frame)].map(u32::to_le_bytes).concat();
    let pair = |values: [u16; 2]| values.map(u16::to_le_bytes).concat();
    [pair([tag, channels]), rates, pair([frame, bits])].concat()
}

/// A mono WAV file of 16 bits.
pub fn wav_file(samples: impl IntoIterator<Item = f64>) -> Vec<u8> {
    let encode = |sample: f64| ((sample * 32767.0).round() as i16).to_le_bytes();
    let data: Vec<_> = samples.into_iter().flat_map(encode).collect();
    riff(b"WAVE", &[(b"fmt ", &wav_format(1, 1, 16)), (b"data", &data)])
}

/// A scratch folder to run the program in.
pub struct Desk(tempfile::TempDir);

#[derive(Debug)]
pub struct Printed {
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().file_name());
        let mut names: Vec<_> = entries.map(|name| name.into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env("SEGUE_HOME", self.path("home"));
        command
    }

    /// Runs `segue render`, which must succeed, and returns its left channel and its warnings.
    pub fn render(&self, arguments: &str) -> (Vec<f32>, String) {
        let printed = self.run(&format!("render -o out.wav {arguments}")).unwrap();
        let wav = hound::WavReader::open(self.path("out.wav")).unwrap();
        (wav.into_samples().step_by(2).map(Result::unwrap).collect(), printed.err)
    }

    /// Copies a file here, since its own path may hold spaces.
    pub fn fetch(&self, name: &str, from: &Path) {
        self.write(name, fs::read(from).unwrap());
    }

    /// Runs `segue` with arguments that spaces separate. The error is what it printed as one.
    pub fn run(&self, arguments: &str) -> Result<Printed, String> {
        let mut segue = self.command(env!("CARGO_BIN_EXE_segue"));
        let output = segue.args(arguments.split(' ')).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert!(!err.contains("panicked"), "{err}");
        if output.status.success() { Ok(Printed { out, err }) } else { Err(err) }
    }
}
