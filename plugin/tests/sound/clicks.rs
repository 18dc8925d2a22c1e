//! No change, however sudden, may click.

use segue::engine::Asset;
use segue::patch::{Arp, Mod, Param, WaveSlot};
use segue_dsp::oscillator::{Shape, Stock};

use crate::meter::{peak, sharpness};
use crate::rig::{RATE, Rig, param, patch};

/// Smooth waves, with every part of the engine in use.
const SMOOTH: &str = "osc1_wave=sine osc2_wave=sine osc3_wave=drawn osc2_level=50 osc3_level=30 \
    osc2_unison=3 osc2_pitch=7 filter_cutoff=900 filter_morph=0.3 filter_env=1 env2_sustain=50 \
    mod1_source=lfo1 mod1_destination=osc1_level mod1_amount=-30 \
    mod2_source=macro1 mod2_destination=gain mod2_amount=-20 \
    mod3_source=env3 mod3_destination=pan mod3_amount=50 env3_sustain=50";
/// The peak of a voice before its filter.
const VOICE: f64 = 0.2;
/// The share of the sound's peak that would be heard as a step: -40 dB.
const AUDIBLE: f64 = 0.01;

fn held_note(settings: &str) -> Rig {
    let mut patch = patch(&format!("{SMOOTH} {settings}"));
    patch.waves[WaveSlot::OscA(2).index()] = Stock::Sine.drawing();
    patch.waves[WaveSlot::OscB(2).index()] = Stock::Parabola.drawing();
    let mut rig = Rig::at(RATE, &patch);
    rig.midi([0xE0, 0, 96]).on(45).wait(0.0213);
    rig
}

/// What sounds around a change that is made in this many equal parts, 1 ms apart.
fn around_change(settings: &str, param: Param, [from, to]: [f32; 2], parts: u16) -> Vec<f32> {
    let mut rig = held_note(settings);
    let value_at = |travel: f32| param.spec().value_at(travel);
    rig.engine.set(param, value_at(from));
    let mut sound = rig.wait(0.1).play(0.01);
    for part in 1..=parts {
        rig.engine.set(param, value_at(from + (to - from) * f32::from(part) / f32::from(parts)));
        sound.extend(rig.play(0.001));
    }
    sound.extend(rig.play(0.06));
    sound
}

/// Some settings make a sharp wave by nature, so a jump is held against a slow turn of the knob.
fn clicks(settings: &str, param: Param) -> Vec<String> {
    let click = |ends: [f32; 2]| {
        let [jump, turn] = [1, 200].map(|parts| around_change(settings, param, ends, parts));
        let excess =
            (sharpness(&jump) - 1.5 * sharpness(&turn)) / peak(&jump).max(peak(&turn)).max(VOICE);
        (excess >= AUDIBLE).then(|| format!("{} {ends:?}: {excess}", param.spec().id))
    };
    [[0.0, 1.0], [1.0, 0.0], [0.4, 0.6]].into_iter().filter_map(click).collect()
}

#[test]
fn a_jump_in_any_continuous_parameter_makes_no_click() {
    let mut found = Vec::new();
    for &param in Param::destinations() {
        let id = &param.spec().id;
        if Mod::find(param).is_some_and(|(_, slot)| slot > 2) || Arp::find(param).is_some() {
            continue;
        }
        let settings = match id.split_once('_') {
            Some((effect @ ("chorus" | "delay" | "reverb"), _)) => {
                format!("{effect}_mix=50 delay_sync=off delay_time=0.03")
            }
            Some(("filter", "ratio")) => "filter_sync=on".into(),
            _ => String::new(),
        };
        found.extend(clicks(&settings, param));
    }
    assert!(found.is_empty(), "{found:#?}");
}

fn assert_smooth(case: &str, change: impl FnOnce(&mut Rig)) {
    let mut rig = held_note("osc3_morph=0");
    let mut sound = rig.wait(0.05).play(0.01);
    change(&mut rig);
    sound.extend(rig.play(0.08));
    let after = rig.play(0.05);
    let excess = (sharpness(&sound) - 1.5 * sharpness(&after)) / peak(&sound);
    assert!(excess < AUDIBLE, "{case}: {excess}");
    assert_ne!(after, held_note("").wait(0.14).play(0.05), "{case} changed nothing");
}

#[test]
fn a_switch_makes_no_click() {
    let switches = [
        "filter_on=off",
        "filter_sync=on",
        "filter_keep_level=off",
        "filter_slope=24",
        "antialias=bessel",
        "osc1_wave=triangle",
        "osc1_window=smooth",
        "osc1_unison=16",
        "osc2_unison=1",
        "lfo1_wave=pulse",
        "lfo1_unipolar=on",
        "mod1_source=velocity",
        "mod3_destination=gain",
    ];
    for switch in switches {
        assert_smooth(switch, |rig| _ = rig.set(switch));
    }
}

#[test]
fn a_drawn_wave_changes_under_a_held_note_without_a_click() {
    assert_smooth("redrawn four times at once", |rig| {
        for stock in [Stock::Parabola, Stock::Sine, Stock::Parabola, Stock::Triangle] {
            let shape = Box::new(Shape::stock(stock).clone());
            drop(rig.engine.replace(Asset::Wave(WaveSlot::OscA(2), shape)));
        }
    });
}

#[test]
fn the_measure_catches_a_click() {
    let mut sound = around_change("", param("gain"), [0.8; 2], 1);
    let clean = sharpness(&sound);
    let step = (2.0 * AUDIBLE * peak(&sound)) as f32;
    sound[500..].iter_mut().for_each(|sample| *sample += step);
    assert!((sharpness(&sound) - 1.5 * clean) / peak(&sound) > AUDIBLE);
}
