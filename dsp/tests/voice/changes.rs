//! Controls that move under a held note.

use std::f64::consts::TAU;

use segue_dsp::STEP;
use segue_dsp::modulation::Ramp;
use segue_dsp::oscillator::{AntiAliasKind::Elliptic, CycleWindow, OscillatorSettings, Stock};

use crate::analysis::{kaiser, spectrum};
use crate::meter::strongest_line;
use crate::model::Model;
use crate::reference::{design, filtered};
use crate::tone::{Tone, Voice};
use crate::{Bar, db, difference, peak, rms, slopes};

const RATE: f64 = 48_000.0;
/// A sweep crosses its whole range in this many samples: 85 ms.
const SWEEP: usize = 4096;

/// Plays the tone with its settings moved by a function of the time.
fn swept(tone: &Tone, count: usize, at: impl Fn(&mut OscillatorSettings, f64)) -> Vec<f64> {
    let (mut voice, mut settings) = (Voice::new(&[tone], RATE), tone.settings);
    at(&mut settings, 0.0);
    voice.bank.set(0, settings);
    voice.restart(0, 1);
    voice.perform(count, |voice, time| {
        at(&mut settings, time);
        voice.bank.set(0, settings);
    })
}

fn error_db(found: &[f64], edges: Vec<f64>, input: impl Fn(f64) -> f64) -> f64 {
    let expected = filtered(&design(Elliptic, RATE), SWEEP, edges, input);
    db(strongest_line(&difference(found, &expected), RATE) / strongest_line(&expected, RATE))
}

/// The alias and the buzz in a sweep. `warp` gives the width and sync at a share of it.
///
/// The reference's cycles take the width and sync at their start, wherever that falls on the control
/// grid. The alias is what is left when it also follows the mean as the player does. The buzz is all
/// that the following adds above half the grid's rate, where an offset should have nothing.
fn sweep_errors_db(stock: Stock, note: u8, warp: fn(f64) -> [f64; 2]) -> [f64; 2] {
    let tone = Tone::stock(stock, note, RATE);
    let (speed, warp) = (tone.settings.cycles_per_sample, |time: f64| warp(time / SWEEP as f64));
    let found = swept(&tone, SWEEP, |settings, time| {
        [settings.width, settings.sync] = warp(time).map(|control| control as f32);
    });
    let cycle_at = |time| tone.shapes[0].1.warped(warp(time)[0], warp(time)[1], CycleWindow::Off);
    let (mut cycles, mut edges) = (Vec::new(), Vec::new());
    for start in (0..=(SWEEP as f64 * speed) as u32).map(|cycle| f64::from(cycle) / speed) {
        let cycle = cycles.push_mut(cycle_at(start));
        edges.extend(cycle.0.iter().map(|piece| start + piece.end / speed));
    }
    let wave = |time: f64| cycles[(time * speed) as usize].value(time * speed);

    // The lag is half a cycle, kept from 5 to 25 ms.
    let share = STEP as f64 / (0.5 / speed).clamp(0.005 * RATE, 0.025 * RATE);
    let mut means = vec![cycle_at(STEP as f64).mean()];
    for step in 0..SWEEP / STEP {
        let exact = cycle_at(((step + 1) * STEP) as f64).mean();
        means.push(means[step] + share * (exact - means[step]));
    }
    let mean = |time: f64| {
        let (step, along) = (time as usize / STEP, (time / STEP as f64).fract());
        means[step] + along * (means[step + 1] - means[step])
    };

    let with_dc = filtered(&design(Elliptic, RATE), SWEEP, edges.clone(), wave);
    let offset = spectrum(&difference(&found, &with_dc), &kaiser(SWEEP, 24.0));
    let buzz = peak(&offset[SWEEP / STEP / 2..]) / strongest_line(&found, RATE);
    [error_db(&found, edges, |time| wave(time) - mean(time)), db(buzz)]
}

#[test]
fn width_and_sync_sweeps_leave_no_alias_and_no_buzz() {
    let mut bars = [Bar::new("sweeps' alias, dB", -120.0), Bar::new("sweeps' buzz, dB", -60.0)];
    for note in [36, 72, 108] {
        for stock in [Stock::Saw, Stock::Pulse, Stock::Triangle] {
            let width = sweep_errors_db(stock, note, |x| [0.0625 + 0.875 * x, 1.0]);
            // On the top note, most of the way would be above the band.
            let sync = sweep_errors_db(stock, note.min(96), |x| [0.5, 1.0 + 15.0 * x]);
            for (index, bar) in bars.iter_mut().enumerate() {
                bar.hold(width[index], format_args!("width of {stock:?}, note {note}"));
                bar.hold(sync[index], format_args!("sync of {stock:?}, note {}", note.min(96)));
            }
        }
    }
}

#[test]
fn morph_and_level_sweeps_leave_no_alias_and_no_trace_of_the_grid() {
    let mut bar = Bar::new("morph and level sweeps against the reference, dB", -120.0);
    for (seed, mut random) in crate::seeds(6) {
        let mut tone = Tone::random(&mut random, 4, RATE);
        tone.shapes = vec![Model::stock(Stock::Saw), Model::random(&mut random, 4)];
        tone.settings.sync = tone.settings.sync.min(2.37);
        let [b, a] = [1.0, 0.0].map(|morph| {
            tone.settings.morph = morph;
            tone.ideal()
        });
        let along = |time: f64| time / SWEEP as f64;
        let found = swept(&tone, SWEEP, |settings, time| settings.morph = along(time) as f32);
        let mix = |time| a.value(time) * (1.0 - along(time)) + b.value(time) * along(time);
        bar.hold(error_db(&found, a.edges(SWEEP), mix), format_args!("morph, seed {seed}: {tone}"));
        let found = swept(&tone, SWEEP, |settings, time| settings.level = along(time) as f32);
        let error = error_db(&found, a.edges(SWEEP), |time| a.value(time) * along(time));
        bar.hold(error, format_args!("level, seed {seed}: {tone}"));
    }
}

#[test]
fn fast_sweeps_put_no_step_into_a_smooth_wave() {
    type Control = fn(&mut OscillatorSettings, f32);
    let mut bar = Bar::new("the steepest slope in a 40 Hz sweep, against a still wave's", 1.2);
    let controls: [(&str, CycleWindow, Control); 4] = [
        ("width", CycleWindow::Off, |settings, x| settings.width = 0.1 + 0.8 * x),
        ("sync", CycleWindow::Parabola, |settings, x| settings.sync = 1.0 + 7.0 * x),
        ("morph", CycleWindow::Off, |settings, x| settings.morph = x),
        ("pitch", CycleWindow::Off, |s, x| s.cycles_per_sample = 0.002 + 0.01 * f64::from(x)),
    ];
    for (name, window, control) in controls {
        for stock in [Stock::Sine, Stock::Triangle] {
            let mut tone = Tone { window, ..Tone::stock(stock, 52, RATE) };
            tone.shapes.push(Model::stock(Stock::Parabola));
            let steepest = |place: &dyn Fn(f64) -> f64| {
                let samples = swept(&tone, 12_000, |s, time| control(s, place(time) as f32));
                peak(&slopes(&samples[1000..]))
            };
            let still = steepest(&|_| 0.0).max(steepest(&|_| 1.0));
            let moving = steepest(&|time| 0.5 + 0.5 * (TAU * 40.0 * time / RATE).sin());
            bar.hold(moving / still, format_args!("{name} of {stock:?}"));
        }
    }
}

#[test]
fn a_change_of_wave_is_a_crossfade() {
    let [old, new] = [Stock::Triangle, Stock::Pulse].map(|stock| Tone::stock(stock, 77, RATE));
    let share = |time: f64| (2.0 - time / 1024.0).clamp(0.0, 1.0);
    let found = Voice::new(&[&old], RATE).perform(SWEEP, |voice, end| {
        let share = Ramp { from: share(end - STEP as f64) as f32, to: share(end) as f32 };
        voice.sources.waves[0].present = if share.to < 1.0 { new.wave() } else { old.wave() };
        voice.sources.waves[0].past = (share.from != share.to).then(|| (old.wave(), share));
    });
    let (a, b) = (old.ideal(), new.ideal());
    let mix = |time| a.value(time) * share(time) + b.value(time) * (1.0 - share(time));
    assert!(error_db(&found, a.edges(SWEEP), mix) < -120.0);
}

#[test]
fn unison_changes_without_a_click() {
    let mut bar = Bar::new("a sine's bend while unison changes, dB", -30.0);
    let (tone, mut random) = (Tone::stock(Stock::Sine, 45, RATE), fastrand::Rng::with_seed(2));
    let mut voice = Voice::new(&[&tone], RATE);
    let mid = voice.perform(96_000, |voice, time| {
        if time % 640.0 == 0.0 {
            let (unison, detune_cents) = (random.usize(1..=16), 100.0 * random.f32());
            let spread = if time < 48_000.0 { 0.7 } else { 0.0 };
            voice.bank.set(0, OscillatorSettings { unison, detune_cents, spread, ..tone.settings });
        }
    });
    assert!(rms(&voice.side) > 0.05);
    bar.hold(db(peak(&slopes(&slopes(&mid[500..])))), "mid");
    bar.hold(db(peak(&slopes(&slopes(&voice.side)))), "side");
}

#[test]
fn wild_settings_give_finite_sound_and_leave_no_harm() {
    let wild = [f64::NAN, f64::INFINITY, -f64::INFINITY, -1.0, 0.0, 1e-30, 0.3, 0.999, 17.0, 1e30];
    for (seed, mut random) in crate::seeds(20) {
        let tones = [(); 3].map(|()| Tone::random(&mut random, 64, RATE));
        let mut voice = Voice::new(&tones.each_ref(), RATE);
        voice.bank.set_ring(1.0);
        let samples = voice.perform(2048, |voice, _| {
            let (index, unison) = (random.usize(..4), random.usize(..40));
            let [speed, rest @ ..] = [(); 6].map(|()| wild[random.usize(..wild.len())]);
            let [width, sync, morph, detune_cents, spread] = rest.map(|value| value as f32);
            let settings = OscillatorSettings { width, sync, morph, unison, ..tones[0].settings };
            let cycles_per_sample = speed;
            voice.bank.set(
                index,
                OscillatorSettings { cycles_per_sample, detune_cents, spread, ..settings },
            );
        });
        assert!(peak(&samples) < 50.0, "seed {seed}");

        voice.bank.set_ring(0.0);
        tones.iter().enumerate().for_each(|(index, tone)| voice.bank.set(index, tone.settings));
        voice.restart(0, 1);
        assert!(voice.play(512) == Voice::new(&tones.each_ref(), RATE).play(512), "seed {seed}");
    }
}
