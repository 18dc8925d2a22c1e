//! Saving and loading a project, whole and damaged.

use segue::files::Preset;
use segue::patch::{Filter, Main, Osc, Patch};
use serde_json::json;

use crate::harness::{Cue, Host, framed, unframed};
use crate::support::*;

fn saved_patch(host: &mut Host) -> Patch {
    Patch::from_json(unframed(&host.save())["fields"]["patch"].as_str().unwrap().as_bytes())
        .unwrap()
}

fn edited() -> Host {
    host_with(&random_patch(&mut fastrand::Rng::with_seed(7)))
}

#[test]
fn a_state_sounds_the_same_in_a_fresh_instance_and_in_an_edited_one() {
    let mut random = fastrand::Rng::with_seed(1);
    let patch = random_patch(&mut random);
    let mut original = host_with(&patch);
    assert_eq!(saved_patch(&mut original), patch);
    let params = original.params();
    for about in params.iter().filter(|about| about.name.starts_with("Filter")) {
        original.cue(0, Cue::Value(about.id, about.max * random.f64()));
    }
    original.process(16);
    let (state, sound) = (original.save(), chord(&mut original));

    let mut inactive = host();
    inactive.deactivate();
    assert!(inactive.load(&state));
    inactive.activate(RATE as f64);
    assert_same(&chord(&mut inactive), &sound);

    for mut other in [host(), edited()] {
        chord(&mut other);
        assert!(other.load(&state));
        assert_same(&chord(&mut other), &sound);
        assert!(other.save() == state);
        for about in &params {
            assert_eq!(other.value(about.id), original.value(about.id), "{}", about.name);
        }
    }
}

#[test]
fn held_notes_survive_each_change_of_state_without_a_burst() {
    let mut host = host();
    [48, 55, 60, 64].into_iter().for_each(|key| host.cue(0, Cue::Midi([0x90, key, 100])));
    for preset in Preset::factory() {
        assert!(host.load_preset(&preset.load().unwrap().to_json()));
        let loudest = peak(host.process(2048)[0]);
        assert!(loudest < 1.5, "{} came in at {loudest}", preset.name);
    }
    assert!(host.load_preset(&sine().to_json()));
    let [left, _] = host.play(&[], RATE, || 512);
    assert!(amplitude(&left[RATE / 2..], 261.63) > FULL / 2.0);
}

#[test]
fn what_a_state_lacks_takes_its_default() {
    let mut host = edited();
    assert!(host.load_preset(r#"{"format": 1, "name": "Init", "params": {"filter_q": 4}}"#));
    let expected = patch_with(&[(Filter::Q.param(), 4.0)]);
    assert_eq!(saved_patch(&mut host), expected);
    assert_same(&chord(&mut host), &chord(&mut host_with(&expected)));
}

#[test]
fn values_out_of_range_are_limited() {
    let mut host = host();
    let preset = r#"{"format": 1, "params": {"filter_q": 1e39, "voices": -5, "osc1_wave": 99}}"#;
    let travels = json!({"gain": {"f32": 1e38}, "filter_q": {"f32": -3}, "osc1_wave": {"i32": 99}});
    assert!(host.load(&framed(&json!({ "params": travels, "fields": { "patch": preset } }))));
    let values = saved_patch(&mut host).values;
    assert_eq!([values[Filter::Q], values[Main::Voices], values[Main::Gain]], [50.0, 1.0, 0.0]);
    assert!(values[Osc::Wave.of(0)] <= 5.0);
    let [left, _] = chord(&mut host);
    assert!(left.iter().all(|sample| sample.abs() < 2.0) && peak(&left) > 0.01);
}

#[test]
fn a_later_format_or_a_broken_state_is_refused_and_leaves_the_sound() {
    let mut host = edited();
    let (state, sound) = (host.save(), chord(&mut host));
    let with_patch = |patch: &str| {
        framed(&json!({ "params": {"gain": {"f32": 0.1}}, "fields": { "patch": patch } }))
    };
    let refused = [
        with_patch(r#"{"format": 2, "params": {"gain": -20}}"#),
        with_patch(r#"{"format": 1, "params": {"gain": -2"#),
        with_patch("[]"),
        framed(&json!({ "params": {"gain": {"f32": 0.1}}, "fields": {} })),
        state[..state.len() / 2].to_vec(),
        vec![0xFF; 100],
        Vec::new(),
    ];
    for (number, broken) in refused.iter().enumerate() {
        assert!(!host.load(broken), "state {number} was taken");
        assert!(host.save() == state, "state {number} changed something");
    }
    assert_same(&chord(&mut host), &sound);
    assert!(host.load(&state));
}

#[test]
fn a_state_with_damaged_bytes_never_gives_a_crash_or_a_blast() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut patch = patch_with(&[(Osc::Wave.of(0), 5.0)]);
    patch.waves[0] = random_drawing(&mut random);
    let mut host = host_with(&patch);
    let mut state = unframed(&host.save());
    let text = patch.to_json().into_bytes();
    let mut taken = 0;
    for _ in 0..300 {
        let mut damaged = text.clone();
        for _ in 0..random.usize(1..4) {
            damaged[random.usize(..text.len())] = random.choice(*b"0199e-.x\"").unwrap();
        }
        state["fields"]["patch"] = String::from_utf8(damaged).unwrap().into();
        taken += usize::from(host.load(&framed(&state)));
        host.reset();
        host.cue(0, Cue::Midi([0x90, 60, 100]));
        assert!(host.process(1024)[0].iter().all(|sample| sample.abs() < 4.0));
    }
    assert!((30..270).contains(&taken), "{taken} were taken, so one path is hardly tested");
}
