//! The arpeggiator's patterns and timing, and the clock behind them.

use segue::engine::Transport;
use segue::engine::playing::Clock;

use crate::rig::{RATE, Rig, Sound, assert_near};

/// A sixteenth at 120 beats per minute.
const STEP: usize = 6000;

fn arpeggio(settings: &str) -> Rig {
    // Starting at its peak, the sine is heard on its very first sample.
    Rig::sine(&format!("arp_on=on osc1_phase=25 env1_attack=0 env1_release=0.002 {settings}"))
}

impl Rig {
    /// The key in the first part of each of the next sixteenths.
    fn steps(&mut self, count: usize) -> Vec<u8> {
        let mut step = || {
            let key = self.wait(0.01).play(0.04).pitch().round() as u8;
            self.wait(0.075);
            key
        };
        (0..count).map(|_| step()).collect()
    }

    /// Plays as a host does, which reports the position that `beats` gives before each block.
    fn song(
        &mut self,
        beats_per_minute: f64,
        length: usize,
        mut block: impl FnMut() -> usize,
        mut beats: impl FnMut(f64) -> f64,
    ) -> Sound {
        let mut sound = Sound::default();
        while sound.left.len() < length {
            let position = Some(beats(sound.left.len() as f64 / RATE * beats_per_minute / 60.0));
            self.engine.set_transport(Transport { beats_per_minute, position });
            sound.append(self.render(block().min(length - sound.left.len())));
        }
        sound
    }
}

#[test]
fn each_order_plays_its_pattern() {
    let cases: [(&str, &[u8]); 6] = [
        ("arp_order=up", &[60, 64, 67, 60]),
        ("arp_order=up arp_octaves=2", &[60, 64, 67, 72, 76, 79, 60]),
        ("arp_order=down arp_octaves=2", &[79, 76, 72, 67, 64, 60, 79]),
        ("arp_order=up-down", &[60, 64, 67, 64, 60, 64]),
        ("arp_order=played arp_octaves=2", &[64, 60, 67, 76, 72, 79, 64]),
        ("arp_order=up play_mode=mono", &[60, 64, 67, 60]),
    ];
    for (settings, pattern) in cases {
        let played = arpeggio(settings).chord(&[64, 60, 67]).steps(pattern.len());
        assert_eq!(played, pattern, "{settings}");
    }
}

#[test]
fn chord_order_repeats_all_keys_through_the_octaves() {
    let mut rig = arpeggio("arp_order=chord arp_octaves=2 arp_rate=1/4");
    rig.chord(&[60, 67]);
    for chord in [[60, 67], [72, 79], [60, 67]] {
        assert_eq!(rig.play(0.25).keys(), chord);
        rig.wait(0.25);
    }
}

#[test]
fn random_order_never_repeats_a_key_and_is_the_same_after_a_reset() {
    let mut rig = arpeggio("arp_order=random");
    let keys = [60, 64, 67, 71];
    let played = rig.chord(&keys).steps(32);
    assert!(played.windows(2).all(|pair| pair[0] != pair[1]));
    assert!(keys.iter().all(|key| played.contains(key)));
    assert_ne!(played[..16], played[16..]);
    rig.engine.reset();
    assert_eq!(rig.chord(&keys).steps(32), played);
}

#[test]
fn with_the_song_stopped_it_starts_with_the_first_key() {
    let mut rig = arpeggio("");
    assert_eq!(rig.wait(0.0771).on(0, 69).render(3 * STEP).onsets(), [0, STEP, 2 * STEP]);
    assert!(rig.off(0, 69).wait(0.05).engine.is_silent());
}

#[test]
fn with_the_song_stopped_synced_lfos_start_their_bar_with_the_arpeggio() {
    let lfo = "lfo1_wave=pulse lfo1_sync=on lfo1_division=1/4 lfo1_retrigger=off";
    let route = "mod1_source=lfo1 mod1_destination=transpose mod1_amount=12.5";
    for silence in [0.0771, 0.3, 0.45] {
        let mut rig = arpeggio(&format!("{lfo} {route}"));
        assert_eq!(rig.wait(silence).on(0, 72).steps(6), [84, 84, 60, 60, 84, 84]);
    }
}

#[test]
fn swing_delays_every_second_step() {
    let onsets = arpeggio("arp_swing=50").on(0, 69).render(4 * STEP).onsets();
    assert_eq!(onsets, [0, STEP + STEP / 4, 2 * STEP, 3 * STEP + STEP / 4]);
}

#[test]
fn the_gate_sets_the_length_of_a_note() {
    for gate in [10, 50, 90] {
        let step = arpeggio(&format!("arp_gate={gate}")).on(0, 69).render(STEP);
        let length = step.left.iter().rposition(|sample| sample.abs() > 1e-3).unwrap();
        assert_near(length as f64, (STEP * gate / 100 + 48) as f64, 48.0);
    }
}

#[test]
fn a_full_gate_ties_the_steps_in_legato() {
    let mut rig = arpeggio("arp_gate=100 play_mode=legato env1_decay=0.02 env1_sustain=50");
    assert_near(rig.chord(&[60, 67]).wait(0.05).play(0.5).peak(), 0.1, 0.002);
}

#[test]
fn steps_lie_on_the_songs_grid_whatever_the_blocks_and_the_hosts_rounding() {
    let (tempo, start, length) = (133.7, 17.13, 96_000);
    let exact = arpeggio("").on(0, 69).song(tempo, length, || length, |beats| start + beats);
    let samples_per_beat = RATE * 60.0 / tempo;
    let grid = (69..).map(|step| ((f64::from(step) / 4.0 - start) * samples_per_beat).ceil());
    let grid: Vec<usize> = grid.map(|at| at as usize).take_while(|&at| at < length).collect();
    assert_eq!(exact.onsets(), grid);

    let mut random = fastrand::Rng::with_seed(3);
    let mut jittered = |samples: f64| {
        let mut blocks = random.fork();
        let beats = |beats: f64| {
            let error = if beats == 0.0 { 0.0 } else { samples * (2.0 * random.f64() - 1.0) };
            start + beats + error / samples_per_beat
        };
        arpeggio("").on(0, 69).song(tempo, length, || blocks.usize(0..512), beats)
    };
    assert!(jittered(0.4) == exact);
    let rough = jittered(30.0).onsets();
    assert_eq!(rough.len(), grid.len());
    assert!(rough.iter().zip(&grid).all(|(a, b)| a.abs_diff(*b) <= 31));
}

#[test]
fn a_loop_neither_drops_nor_doubles_its_first_step() {
    // The loop's end falls on a block's edge with 500, and inside a block with the others.
    for block in [500, 512, 1400] {
        let mut rig = arpeggio("");
        let sound = rig.chord(&[60, 64, 67]).song(120.0, 12 * STEP, || block, |beats| beats % 1.0);
        assert_eq!(sound.onsets(), (0..12).map(|step| step * STEP).collect::<Vec<_>>());
        assert_eq!(rig.steps(3), [60, 64, 67], "blocks of {block}");
    }
}

#[test]
fn after_a_jump_or_a_new_tempo_or_rate_the_next_step_is_on_the_grid() {
    let mut rig = arpeggio("arp_gate=10");
    rig.on(0, 69);
    let mut from = |start: f64, tempo: f64, settings: &str| {
        rig.set(settings).song(tempo, 2 * STEP - 1000, || 256, |beats| start + beats).onsets()
    };
    assert_eq!(from(100.125, 120.0, ""), [STEP / 2, 3 * STEP / 2]);
    assert_eq!(from(-3.875, 120.0, ""), [STEP / 2, 3 * STEP / 2]);
    assert_eq!(from(8.125, 60.0, ""), [STEP]);
    assert_eq!(from(8.125 + 11.0 / 48.0, 60.0, "arp_rate=1/8"), [7000]);
}

#[test]
fn a_key_pressed_a_little_late_still_plays_its_step() {
    let sound = arpeggio("").on(0, 69).song(120.0, STEP, || 256, |beats| beats + 1.0 / 48.0);
    assert_eq!(sound.onsets(), [0, STEP - 500]);
}

#[test]
fn the_latch_holds_a_chord_until_the_next() {
    let mut rig = arpeggio("arp_latch=on");
    assert_eq!(
        rig.chord(&[60, 64]).off(0, 60).on(0, 67).off(0, 64).off(0, 67).steps(4),
        [60, 64, 67, 60]
    );
    assert!(!rig.engine.is_silent());
    assert_eq!(rig.chord(&[62, 65]).off(0, 62).off(0, 65).steps(3), [62, 65, 62]);
    assert_eq!(rig.set("arp_latch=off").settled().peak(), 0.0);
    rig.set("arp_latch=on").on(0, 60).off(0, 60).wait(0.2);
    assert_eq!(rig.cc(0, 123, 0).settled().peak(), 0.0);
}

#[test]
fn the_pedal_keeps_keys_in_the_pattern() {
    let mut rig = arpeggio("");
    assert_eq!(rig.cc(0, 64, 127).chord(&[60, 64]).off(0, 60).steps(3), [60, 64, 60]);
    assert_eq!(rig.cc(0, 64, 0).steps(2), [64, 64]);
}

#[test]
fn the_clock_runs_on_when_stopped_and_ignores_nonsense() {
    let mut clock = Clock::new(RATE);
    clock.set(Transport { beats_per_minute: 90.0, position: Some(4.0) });
    clock.advance(32_000);
    assert!(clock.is_playing());
    clock.set(Transport { beats_per_minute: 180.0, position: None });
    clock.advance(16_000);
    for nonsense in [f64::NAN, f64::INFINITY, -1e300] {
        clock.set(Transport { beats_per_minute: nonsense, position: Some(nonsense) });
        assert_eq!((clock.beats(), clock.beats_per_minute()), (6.0, 180.0));
        assert!(!clock.is_playing());
    }
}
