//! What the benchmark plays.

use segue::files::Preset;
use segue::patch::{Param, Patch, WaveSlot};
use segue_dsp::oscillator::{Drawing, Segment};

/// Note-ons for the comparison's chord, which is sixteen keys from 36 to 81. Beyond sixteen it is
/// doubled on further channels, so that every voice costs the same.
pub fn chord(notes: u8) -> impl Iterator<Item = [u8; 3]> {
    let key = move |n: u8| if notes < 16 { 60 - 3 * (notes / 2) + 3 * n } else { 36 + n % 16 * 3 };
    (0..notes).map(move |n| [0x90 + n / 16, key(n), 100])
}

fn set(patch: &mut Patch, id: &str, value: f32) {
    patch.values.set(Param::from_id(id).expect(id), value);
}

/// Two saws into a low-pass that an envelope keeps moving. The peers play the same.
pub fn two_saws(unison: u8) -> Patch {
    let mut patch = Patch::default();
    let settings = [
        ("voices", 64.0),
        ("osc2_level", 100.0),
        ("osc2_fine", 7.0),
        ("filter_cutoff", 500.0),
        ("filter_q", 2.0),
        ("filter_env", 3.0),
        ("env2_decay", 19.0),
    ];
    for (id, value) in settings {
        set(&mut patch, id, value);
    }
    for n in 1..=2 {
        set(&mut patch, &format!("osc{n}_unison"), unison.into());
        set(&mut patch, &format!("osc{n}_spread"), 0.0);
    }
    patch
}

pub fn presets() -> Vec<Patch> {
    Preset::factory().iter().map(|preset| preset.load().unwrap()).collect()
}

/// Three drawn waves of 32 cubics at unison 16 in stereo, and every effect.
pub fn heavy() -> Patch {
    let mut patch = drawn(|piece| piece / 32.0);
    for id in ["drive", "chorus_mix", "delay_mix", "reverb_mix"] {
        set(&mut patch, id, 40.0);
    }
    patch
}

/// Over the budget, since each oscillator plays two waves.
pub fn morphing() -> Patch {
    let mut patch = heavy();
    (1..=3).for_each(|n| set(&mut patch, &format!("osc{n}_morph"), 50.0));
    patch
}

/// Far over the budget, and with the dearest kind of piece: all but one are hair-thin.
pub fn hair_thin() -> Patch {
    let mut patch = drawn(|piece| 1.0 - (32.0 - piece) * 1e-5);
    (1..=3).for_each(|n| set(&mut patch, &format!("osc{n}_sync"), 2.0));
    patch
}

/// With each of the 32 pieces, counted from 1, ending at the place given.
fn drawn(end: fn(f64) -> f64) -> Patch {
    let (mut patch, mut random) = (two_saws(1), fastrand::Rng::with_seed(1));
    for n in 0..3 {
        let segment = |piece: u8| Segment {
            end: end(piece.into()),
            bezier: std::array::from_fn(|_| 2.0 * random.f64() - 1.0),
        };
        let drawing = Drawing::new((1..=32).map(segment).collect());
        patch.waves[WaveSlot::OscA(n).index()] = drawing.unwrap();
        for (name, value) in [("wave", 5.0), ("level", 100.0), ("unison", 16.0), ("spread", 70.0)] {
            set(&mut patch, &format!("osc{}_{name}", n + 1), value);
        }
    }
    patch
}
