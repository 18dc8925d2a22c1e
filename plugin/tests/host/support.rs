//! What the tests share: the built plugin, a few scores and patches, and measurements.

use std::f64::consts::TAU;
use std::path::PathBuf;

use clack_host::prelude::Pckn;
use segue::patch::{Filter, Main, Osc, Param, Patch, Scale};
use segue_dsp::oscillator::{Drawing, Segment};

use crate::harness::{Cue, Host, load_library};

pub const RATE: usize = 48_000;
/// A sine's amplitude at full velocity.
pub const FULL: f64 = 0.2;
pub type Sound = [Vec<f32>; 2];

/// The bundle that `cargo xtask test` made, or else the library that Cargo built with these tests.
pub fn library() -> PathBuf {
    use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
    match std::env::var_os("SEGUE_BUNDLES") {
        Some(bundles) => PathBuf::from(bundles).join("Segue.clap"),
        None => std::env::current_exe()
            .unwrap()
            .with_file_name(format!("{DLL_PREFIX}segue{DLL_SUFFIX}")),
    }
}

/// A new instance of the built plugin, ready to play.
pub fn host() -> Host {
    let mut host = Host::new(&load_library(&library()));
    host.activate(RATE as f64);
    host
}

pub fn host_with(patch: &Patch) -> Host {
    let mut host = host();
    assert!(host.load_preset(&patch.to_json()));
    host
}

pub fn patch_with(values: &[(Param, f32)]) -> Patch {
    let mut patch = Patch::default();
    values.iter().for_each(|&(param, value)| patch.values.set(param, value));
    patch
}

/// A bare sine, whose level and pitch are easy to measure.
pub fn sine() -> Patch {
    patch_with(&[(Osc::Wave.of(0), 3.0), (Filter::On.param(), 0.0)])
}

pub fn random_drawing(random: &mut fastrand::Rng) -> Drawing {
    let pieces = random.u32(1..12);
    let piece = |number| Segment {
        end: f64::from(number) / f64::from(pieces),
        bezier: std::array::from_fn(|_| 2.0 * random.f64() - 1.0),
    };
    Drawing::new((1..=pieces).map(piece).collect()).unwrap()
}

/// Everything away from Init: each parameter, the waves, the tuning and the names.
pub fn random_patch(random: &mut fastrand::Rng) -> Patch {
    let mut patch = Patch { name: format!("Größe {}", random.u32(..)), ..Patch::default() };
    for param in Param::all() {
        patch.values.set(param, param.spec().value_at(random.f32()));
    }
    patch.values.set(Main::Transpose, random.f32());
    patch.values.set(Osc::Wave.of(0), 5.0);
    patch.waves = std::array::from_fn(|_| random_drawing(random));
    patch.macro_names[2] = "Air".into();
    patch.tuning.scale = Some(Scale::parse(b"Uneven\n2\n110.5\n9/8\n").unwrap());
    patch
}

pub fn note(key: i16, id: i32) -> Pckn {
    Pckn::from_raw(0, 0, key, id)
}

/// Three notes that overlap, none on a block's edge, and the first half second of them.
pub fn chord(host: &mut Host) -> Sound {
    let score = [
        (50, Cue::Midi([0x90, 48, 100])),
        (650, Cue::Midi([0x90, 64, 80])),
        (1300, Cue::Midi([0x90, 79, 127])),
        (15_000, Cue::Midi([0xB0, 123, 0])),
    ];
    host.reset();
    host.play(&score, RATE / 2, || 512)
}

pub fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// The amplitude at one frequency, through a Hann window.
pub fn amplitude(samples: &[f32], hertz: f64) -> f64 {
    let length = samples.len() as f64;
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (n, &sample) in samples.iter().enumerate() {
        let windowed = f64::from(sample) * (1.0 - (TAU * n as f64 / length).cos());
        let (sin, cos) = (TAU * hertz * n as f64 / RATE as f64).sin_cos();
        (real, imaginary) = (real + windowed * cos, imaginary + windowed * sin);
    }
    2.0 * real.hypot(imaginary) / length
}

/// Names the first difference, and refuses to compare silence.
#[track_caller]
pub fn assert_same(actual: &Sound, expected: &Sound) {
    assert!(expected.iter().any(|channel| peak(channel) > 0.0), "there is nothing to compare");
    for (actual, expected) in actual.iter().zip(expected) {
        assert_eq!(actual.len(), expected.len());
        if let Some(frame) = actual.iter().zip(expected).position(|(a, b)| a != b) {
            panic!("frame {frame} is {} and should be {}", actual[frame], expected[frame]);
        }
    }
}

/// Each frequency's level, as a fraction of a full sine.
#[track_caller]
pub fn assert_levels(samples: &[f32], expected: &[(f64, f64)]) {
    for &(hertz, level) in expected {
        let found = amplitude(samples, hertz) / FULL;
        assert!((found - level).abs() < 0.01, "{hertz} Hz is at {found}, not {level}");
    }
}

#[track_caller]
pub fn assert_no_allocation(work: impl FnOnce()) {
    let counted = allocation_counter::measure(work);
    assert_eq!((counted.count_total, counted.count_current), (0, 0), "allocations and frees");
}
