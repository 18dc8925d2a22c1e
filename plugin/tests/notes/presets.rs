//! The factory presets: their levels, their controls, and changing between them.

use std::collections::BTreeSet;
use std::f32::consts::TAU;

use fastrand::Rng;
use realfft::RealFftPlanner;
use segue::files::Preset;
use segue::patch::{Arp, Filter, Macro, Main, Mod, Osc, Param, Patch, Source, WaveSlot};

use crate::rig::{Rig, Sound, samples, sine};

const CHORD: [u8; 4] = [48, 55, 60, 64];
const CATEGORIES: [&str; 7] = ["bass", "lead", "pad", "keys", "pluck", "arp", "effect"];

/// All but Init.
fn patches() -> Vec<Patch> {
    Preset::factory()[1..].iter().map(|preset| preset.load().unwrap()).collect()
}

fn routes(patch: &Patch) -> impl Iterator<Item = (Source, Param)> {
    (0..Mod::COUNT).filter_map(|slot| {
        let source = Source::from_value(patch.values[Mod::Source.of(slot)]);
        source.zip(Param::from_destination(patch.values[Mod::Destination.of(slot)]))
    })
}

fn named_macros(patch: &Patch) -> impl Iterator<Item = usize> {
    (0..Macro::COUNT).filter(|&n| !patch.macro_names[n].is_empty())
}

#[track_caller]
fn assert_no_faults(faults: &[String]) {
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_category_is_stocked_and_every_preset_is_labelled() {
    let patches = patches();
    assert!(patches.len() >= 64);
    let names: BTreeSet<_> = patches.iter().map(|patch| patch.name.to_lowercase()).collect();
    assert_eq!(names.len(), patches.len());
    for category in CATEGORIES {
        assert!(patches.iter().filter(|patch| patch.category == category).count() >= 8);
    }
    for patch in &patches {
        let name = &patch.name;
        assert!(CATEGORIES.contains(&patch.category.as_str()), "{name}");
        assert!(patch.description.contains("wheel"), "{name} does not say what the wheel does");
        assert!(patch.category != "arp" || patch.values.is_on(Arp::On), "{name}");
        let is_routed = |&n: &usize| routes(patch).any(|(source, _)| source == Source::Macro(n));
        assert!(named_macros(patch).eq((0..Macro::COUNT).filter(is_routed)), "{name}");
        assert!(named_macros(patch).count() >= 4, "{name}");
    }
}

#[test]
fn each_speciality_is_shown_by_several_presets() {
    let patches = patches();
    let count =
        |shows: &dyn Fn(&Patch) -> bool| patches.iter().filter(|patch| shows(patch)).count();
    let uses = |patch: &Patch, param: Param| {
        patch.values[param] != param.spec().default || routes(patch).any(|route| route.1 == param)
    };
    for param in
        [Filter::Morph.param(), Filter::Sync.param(), Osc::Window.of(0), Main::Ring.param()]
    {
        assert!(count(&|patch| uses(patch, param)) >= 5, "{}", param.spec().id);
    }
    let slot = WaveSlot::OscA(0).index();
    assert!(count(&|patch| patch.waves[slot] != Default::default()) >= 5);
}

#[test]
fn a_chord_never_clips_and_is_about_equally_loud_in_all() {
    let mut levels = Vec::new();
    for patch in patches() {
        let mut rig = Rig::new(&patch);
        let mut sound = rig.chord(&CHORD).play(2.0);
        sound.append(rig.cc(0, 123, 0).play(0.5));
        assert!(sound.peak() < 1.0, "{} peaks at {}", patch.name, sound.peak());
        levels.push((sound.loudness(), patch.name));
    }
    levels.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (quietest, loudest) = (&levels[0], &levels[levels.len() - 1]);
    println!("from {quietest:.1?} to {loudest:.1?}");
    assert!(loudest.0 - quietest.0 < 10.0, "{quietest:?} and {loudest:?}");
}

/// Two overlapping notes and their release, so that glides, decays and tails all have their say.
fn phrase(rig: &mut Rig) -> Sound {
    let mut sound = rig.on(0, 48).play(0.3);
    sound.append(rig.on(0, 60).play(0.6));
    sound.append(rig.cc(0, 123, 0).play(0.3));
    sound
}

/// Spectra of both channels, frame by frame. They leave out phase, which is not heard, and the
/// square root weighs quiet partials about as the ear does.
fn spectrogram(sound: &Sound) -> Vec<f32> {
    const FRAME: usize = 2048;
    let transform = RealFftPlanner::<f32>::new().plan_fft_forward(FRAME);
    let window: Vec<f32> =
        (0..FRAME).map(|n| 1.0 - (TAU * n as f32 / FRAME as f32).cos()).collect();
    let (mut spectrum, mut cells) = (transform.make_output_vec(), Vec::new());
    for frame in sound.left.chunks_exact(FRAME).chain(sound.right.chunks_exact(FRAME)) {
        let mut frame: Vec<f32> = frame.iter().zip(&window).map(|(x, w)| x * w).collect();
        transform.process(&mut frame, &mut spectrum).unwrap();
        cells.extend(spectrum.iter().map(|bin| bin.norm_sqr().sqrt().sqrt()));
    }
    cells
}

/// 0 for the same sound. A change of 2 dB in every partial gives 0.11.
fn distance(a: &Sound, b: &Sound) -> f32 {
    let (mut apart, mut size) = (0.0, 0.0);
    for (a, b) in spectrogram(a).into_iter().zip(spectrogram(b)) {
        apart += (a - b).powi(2);
        size += a * b;
    }
    (apart / size).sqrt()
}

#[test]
fn each_macro_and_the_wheel_changes_the_sound_without_clipping() {
    let mut faults = Vec::new();
    for patch in patches() {
        let mut rig = Rig::new(&patch);
        let mut play = |turned: Option<(usize, f32)>, wheel: u8| {
            rig.load(&patch);
            if let Some((n, position)) = turned {
                rig.engine.set(Macro::Value.of(n), position);
            }
            rig.engine.reset();
            phrase(rig.cc(0, 1, wheel))
        };
        let mut compare = |control: &str, [low, high]: [Sound; 2]| {
            let (distance, peak) = (distance(&low, &high), low.peak().max(high.peak()));
            if !(distance > 0.11 && peak < 1.0) {
                faults.push(format!("{}, {control}: distance {distance}, peak {peak}", patch.name));
            }
        };
        compare("wheel", [0, 127].map(|wheel| play(None, wheel)));
        for n in named_macros(&patch) {
            compare(&patch.macro_names[n], [0.0, 100.0].map(|end| play(Some((n, end)), 0)));
        }
    }
    assert_no_faults(&faults);
}

#[test]
fn held_keys_go_on_sounding_through_every_preset() {
    let keys = [60, 64, 67, 71];
    let sines = sine("");
    let mut rig = Rig::new(&sines);
    rig.chord(&keys).wait(0.05);
    for patch in patches() {
        assert!(rig.load(&patch).wait(0.1).play(0.3).peak() > 0.03, "in {}", patch.name);
        assert_eq!(rig.load(&sines).keys(), keys, "after {}", patch.name);
    }
    assert_eq!(rig.cc(0, 123, 0).settled().peak(), 0.0);
}

/// Loads 1,000 presets, half of them in order and half at random, and gives each from one sample
/// to 60 ms. Returns the highest peak, and the change that made it.
fn step_through(rig: &mut Rig, patches: &[Patch]) -> (f64, String) {
    let mut random = Rng::with_seed(5);
    let (mut highest, mut previous) = ((0.0, String::new()), "the start");
    for step in 0..1000 {
        let patch = &patches[if step < 500 { step } else { random.usize(..) } % patches.len()];
        let peak = rig.load(patch).render(random.usize(1..samples(0.06))).peak();
        if peak > highest.0 {
            highest = (peak, format!("from {previous} to {}", patch.name));
        }
        previous = &patch.name;
    }
    highest
}

#[test]
fn stepping_through_presets_in_silence_stays_silent() {
    let mut rig = Rig::sine("");
    assert_eq!(step_through(&mut rig, &patches()), (0.0, String::new()));
    assert!(rig.engine.is_silent());
}

#[test]
fn stepping_through_presets_under_a_chord_gives_no_burst() {
    let patches = patches();
    let mut rig = Rig::sine("");
    let (peak, change) = step_through(rig.chord(&CHORD), &patches);
    println!("the highest peak is {peak:.2}, {change}");
    assert!((0.2..1.0).contains(&peak), "{peak} {change}");

    // Nor may a preset bring an earlier one's echoes back.
    assert_eq!(rig.load(&Patch::default()).cc(0, 123, 0).wait(1.0).play(0.1).peak(), 0.0);
    assert_eq!(step_through(&mut rig, &patches), (0.0, String::new()));
}
