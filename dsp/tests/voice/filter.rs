//! The voice filter against the VCVS circuit's transfer function and matrices.

use std::f64::consts::{PI, SQRT_2, TAU};

use fastrand::Rng;
use segue_dsp::filter::{EnvelopeRole, FilterControls, FilterSettings, VoiceControls};
use segue_dsp::modulation::Smoother;
use segue_dsp::numerics::{BilinearState, Complex, Vcvs, nalgebra::dvector};
use segue_dsp::oscillator::{Feed, OscillatorSettings, Stock};
use segue_dsp::{InstructionSet, LANES, STEP};

use crate::lane::{Lane, controls, plain_voice};
use crate::tone::{Tone, Voice};
use crate::{Bar, RATES, between, db, difference, log_between, peak, rms, seeds, slopes};

const RATE: f64 = 48_000.0;

fn noise(random: &mut Rng, count: usize) -> Vec<f64> {
    (0..count).map(|_| f64::from(2.0 * random.f32() - 1.0)).collect()
}

fn random_controls(random: &mut Rng) -> FilterControls {
    let (gain, hz) = (log_between(random, 1e-3, 63.0), log_between(random, 10.0, 22_000.0));
    controls(random.f64(), gain, hz, log_between(random, 0.5, 50.0))
}

fn settings(controls: FilterControls) -> FilterSettings {
    FilterSettings {
        morph: controls.morph.into(),
        band_gain: controls.band_gain.into(),
        cutoff_hz: f64::from(controls.octaves).exp2(),
        q: 1.0 / f64::from(controls.damping),
        keep_level: controls.keep_level,
        steep: controls.steep,
    }
}

/// The gain where the warped frequency is `ratio` times the cutoff.
fn formula(settings: FilterSettings, ratio: f64) -> f64 {
    let (s, p, g) = (Complex::new(0.0, ratio), settings.morph, settings.band_gain);
    let gain = |d: f64| {
        (((1.0 - p) + 2.0 * (1.0 - p) * p * d * g * s + p * s * s) / (1.0 + d * s + s * s)).norm()
    };
    let level = 1.0 / (2.0 * p * (1.0 - p) * g).max(1.0);
    gain(1.0 / settings.q)
        * if settings.keep_level { level } else { 1.0 }
        * if settings.steep { gain(SQRT_2) * level } else { 1.0 }
}

/// Probes the impulse response about the cutoff, and far out from 10 Hz to 22 kHz, down to −80 dB.
fn check_response(bar: &mut Bar, controls: FilterControls, rate: f64) {
    let settings = settings(controls);
    let (w, flank) = ((PI * settings.cutoff_hz / rate).tan(), 1.0 + 0.5 / settings.q);
    let samples_to_decay = settings.q.max(2.0) * (w + 1.0 / w);
    let mut impulse = vec![0.0; ((16.0 * samples_to_decay) as usize + 64).next_multiple_of(STEP)];
    impulse[0] = 1.0;
    let ratios = [0.02, 0.3, 1.0 / flank, 1.0, flank, 3.0, 10.0, 80.0];
    let (turns, mut sums) =
        (ratios.map(|r| Complex::cis(2.0 * (w * r).atan())), [Complex::<f64>::ZERO; 8]);
    for sample in Lane::new(rate, controls).play(&impulse).into_iter().rev() {
        sums = std::array::from_fn(|index| sums[index] * turns[index] + sample);
    }
    let mut errors = Vec::new();
    for (ratio, found) in ratios.into_iter().zip(sums) {
        let expected = formula(settings, ratio);
        let hz = (w * ratio).atan() / PI * rate;
        let drawn = settings.response(hz, rate).norm();
        assert!((drawn - expected).abs() < 1e-6 * (1.0 + expected), "{settings:?}");
        let matters = (0.1..5.0).contains(&ratio) || (10.0..22_000.0).contains(&hz);
        errors.extend((matters && expected > 1e-4).then(|| db(found.norm() / expected)));
    }
    bar.hold(peak(&errors), format_args!("{settings:?} at {rate} Hz"));
}

#[test]
fn the_response_is_the_formulas_at_the_ends_of_every_range() {
    let mut bar = Bar::new("response at the ends of the ranges, dB", 0.1);
    for (rate, hz) in RATES.into_iter().flat_map(|r| [10.0, 1000.0, 22_000.0].map(|hz| (r, hz))) {
        for (p, g) in [(0.0, 1.0), (0.5, 0.0), (0.5, 63.1), (1.0, 1.0)] {
            [0.5, 50.0]
                .into_iter()
                .for_each(|q| check_response(&mut bar, controls(p, g, hz, q), rate));
        }
    }
}

#[test]
fn the_response_is_the_formulas_anywhere_between() {
    let mut bar = Bar::new("response at random settings, dB", 0.1);
    for (_, mut random) in seeds(200) {
        let (keep_level, steep) = (random.u8(..3) == 0, random.u8(..3) == 0);
        let controls = FilterControls { keep_level, steep, ..random_controls(&mut random) };
        check_response(&mut bar, controls, RATES[random.usize(..3)]);
    }
}

#[test]
fn the_notch_is_deep() {
    let sine: Vec<_> = (0..48_000).map(|n| (TAU * 1000.0 * f64::from(n) / RATE).sin()).collect();
    let output = Lane::new(RATE, controls(0.5, 0.0, 1000.0, 50.0)).play(&sine);
    assert!(db(peak(&output[24_000..])) < -70.0);
}

/// The shared controls jump at random samples, the voice's own at every step, and an envelope
/// throws the cutoff about on every sample. The reference redoes the bilinear transform each time.
#[test]
fn every_instruction_set_equals_the_matrix_form_while_all_controls_move() {
    const COUNT: usize = 4096;
    let sets = InstructionSet::available();
    let bar = |set: &InstructionSet| Bar::new(format!("{}, moving filter, dB", set.name()), -90.0);
    let mut bars: Vec<_> = sets.iter().map(bar).collect();
    for (seed, mut random) in seeds(12) {
        let (rate, input) = (RATES[random.usize(..3)], noise(&mut random, COUNT));
        let mut script = vec![(random_controls(&mut random), plain_voice(), 0.0)];
        for n in 0..COUNT {
            let (mut shared, mut own, _) = script[n];
            if random.usize(..[1, 100, 1000][seed as usize % 3]) == 0 {
                shared = random_controls(&mut random);
            }
            if n % STEP == 0 && seed % 2 == 1 {
                [own.morph, own.band_gain, own.damping, own.octaves] =
                    [0.5, 4.0, 0.5, 2.0].map(|reach| between(&mut random, -reach, reach) as f32);
            }
            script.push((shared, own, if seed % 4 > 1 { 6.0 * random.f32() - 3.0 } else { 0.0 }));
        }

        let shared =
            |c: FilterControls| [c.morph, c.band_gain, c.damping, c.octaves].map(f64::from);
        let own = |c: VoiceControls| [c.morph, c.band_gain, c.damping, c.octaves].map(f64::from);
        let retain = f64::from(Smoother::retain(0.010, rate));
        let (mut smooth, mut state) = (shared(script[0].0), BilinearState::new(2, 1));
        let reference = |n: usize| {
            let (target, to, sweep) =
                (shared(script[n + 1].0), own(script[n + 1].1), script[n + 1].2);
            let (from, along) = (own(script[n - n % STEP].1), (n % STEP + 1) as f64 / STEP as f64);
            smooth = std::array::from_fn(|i| target[i] + (smooth[i] - target[i]) * retain);
            let [p, g, d, octaves] =
                std::array::from_fn(|i| smooth[i] + from[i] + (to[i] - from[i]) * along);
            let hz = (octaves + f64::from(sweep)).exp2().clamp(1.0, 0.499 * rate);
            let circuit = Vcvs { omega: (PI * hz / rate).tan(), k: 2.0 - d.clamp(0.01, 2.0) };
            let system = circuit.system(&[circuit.morph(p.clamp(0.0, 1.0), g.max(0.0))]).unwrap();
            system.bilinear(1.0).unwrap().step(&mut state, dvector![input[n]])[0]
        };
        let expected: Vec<_> = (0..COUNT).map(reference).collect();

        for (&set, bar) in sets.iter().zip(&mut bars) {
            let mut lane = Lane::on(set, random.usize(..LANES), rate, script[0].0);
            let found = lane.perform(&input, |lane, n| {
                lane.lanes.set(script[n + 1].0);
                lane.lanes.steer(lane.index, script[n + 1].1);
                lane.hold(EnvelopeRole::Sweep, script[n + 1].2);
            });
            let error = rms(&difference(&found, &expected)) / rms(&expected);
            bar.hold(db(error), format_args!("seed {seed} at {rate} Hz"));
        }
    }
}

/// u² + v², where u = v₁ + 2v₂ and v = v₂. At a cutoff near zero the state stands still, and then
/// at Q = 1 the low-pass reads v and the high-pass −u.
fn energy(lane: &Lane) -> f64 {
    let read = |morph: f32| {
        let mut probe = lane.clone();
        probe.hold(EnvelopeRole::Sweep, -100.0);
        let voice = VoiceControls { morph, ..plain_voice() };
        probe.lanes.steer(probe.index, voice);
        probe.play(&[0.0; STEP])[STEP - 1]
    };
    read(0.0).powi(2) + read(1.0).powi(2)
}

#[test]
fn with_no_input_the_energy_never_grows() {
    // So high that the lowest cutoff, 1 Hz, is as good as zero.
    const HUGE_RATE: f64 = 1e9;
    let mut bar = Bar::new("the energy's growth in a sample, parts in a million", 2.0);
    let sets = InstructionSet::available();
    for (seed, mut random) in seeds(120) {
        let (set, start) =
            (sets[random.usize(..sets.len())], controls(0.0, 0.0, HUGE_RATE / 16.0, 1.0));
        let mut lane = Lane::on(set, 0, HUGE_RATE, start);
        lane.play(&[noise(&mut random, STEP - 1), vec![0.0]].concat());
        let mut energies = Vec::new();
        lane.perform(&[0.0; 4 * STEP], |lane, n| {
            energies.push(energy(lane));
            // At random, or pumped at twice the resonance, as one would push a swing.
            let (octaves, damping) = match seed % 3 {
                0 => (between(&mut random, -9.0, 4.0), log_between(&mut random, 1e-3, 3.0)),
                1 => (between(&mut random, -9.0, 4.0), 0.0),
                _ => {
                    (if n / 4 % 2 == 0 { -2.0 } else { 0.8 }, f64::from(n % 8 == 0) * random.f64())
                }
            };
            let voice = VoiceControls { damping: damping as f32 - 1.0, ..plain_voice() };
            lane.lanes.steer(lane.index, voice);
            lane.hold(EnvelopeRole::Sweep, octaves as f32);
        });
        assert!(energies[0] > 1e-5 && energies[4 * STEP - 1] < energies[0]);
        let growths = energies.windows(2).filter(|pair| pair[0] > 1e-16).map(|e| e[1] / e[0] - 1.0);
        bar.hold(1e6 * growths.fold(-1.0, f64::max), format_args!("seed {seed}"));
    }
}

#[test]
fn a_jump_in_any_control_makes_no_click() {
    let mut bar = Bar::new("a sine's bend at a jump, against its peak, dB", -40.0);
    let sine: Vec<_> = (0..14_400).map(|n| (TAU * 110.0 * f64::from(n) / RATE).sin()).collect();
    let base = controls(0.4, 8.0, 200.0, 2.0);
    for other in [
        FilterControls { morph: 1.0, ..base },
        FilterControls { band_gain: 63.0, ..base },
        FilterControls { damping: 0.02, ..base },
        FilterControls { octaves: 14.4, ..base },
        FilterControls { on: false, ..base },
        FilterControls { sync: true, octaves: 2.0, ..base },
        FilterControls { keep_level: true, ..base },
        FilterControls { steep: true, ..base },
    ] {
        let mut lane = Lane::new(RATE, base);
        lane.start(VoiceControls { pitch: 8.0, ..plain_voice() });
        let output = lane.perform(&sine, |lane, n| match n {
            4909 => lane.lanes.set(other),
            9700 => lane.lanes.set(base),
            _ => {}
        });
        let bend = peak(&slopes(&slopes(&output[4000..]))) / peak(&output[4000..]);
        bar.hold(db(bend), format_args!("{other:?}"));
    }
}

#[test]
fn off_passes_the_sound_and_sync_follows_the_pitch() {
    let (input, base) = (noise(&mut Rng::with_seed(1), 1024), controls(0.2, 3.0, 1024.0, 5.0));
    assert!(Lane::new(RATE, FilterControls { on: false, ..base }).play(&input) == input);
    let mut synced = Lane::new(RATE, FilterControls { sync: true, octaves: 2.0, ..base });
    synced.start(VoiceControls { pitch: 8.0, ..plain_voice() });
    assert!(peak(&difference(&synced.play(&input), &Lane::new(RATE, base).play(&input))) < 1e-4);
}

#[test]
fn a_new_voice_starts_empty_and_on_target() {
    let mut random = Rng::with_seed(2);
    let (input, target) = (noise(&mut random, 256), random_controls(&mut random));
    let mut lane = Lane::new(RATE, FilterControls { steep: true, ..random_controls(&mut random) });
    lane.play(&input);
    lane.lanes.set(target);
    lane.start(plain_voice());
    assert!(peak(&difference(&lane.play(&input), &Lane::new(RATE, target).play(&input))) < 1e-6);
}

#[test]
fn the_samples_do_not_depend_on_how_a_step_is_split() {
    let mut random = Rng::with_seed(3);
    let (input, mut lane) =
        (noise(&mut random, 16_384), Lane::new(RATE, random_controls(&mut random)));
    lane.lanes.set(FilterControls { steep: true, ..random_controls(&mut random) });
    assert!(lane.clone().play(&input) == lane.perform(&input, |_, _| {}));
}

#[test]
fn a_voice_sounds_the_same_while_silent_ones_come_and_go_in_other_lanes() {
    let mut random = Rng::with_seed(4);
    let input = noise(&mut random, 8192);
    let knobs = [(); 2].map(|()| FilterControls { steep: true, ..random_controls(&mut random) });
    for set in InstructionSet::available() {
        let mut play = |has_company: bool| {
            Lane::on(set, 2, RATE, knobs[0]).perform(&input, |lane, sample| {
                if sample == 1000 {
                    lane.lanes.set(knobs[1]);
                }
                // Each of these needs a wider vector than the voice does.
                let other = random.choice([5, 12]).unwrap();
                match random.u32(..100) {
                    0 if has_company => lane.lanes.start(other, plain_voice()),
                    1 if has_company => lane.lanes.stop(other),
                    _ => {}
                }
            })
        };
        let (alone, in_company) = (play(false), play(true));
        assert!(peak(&alone) > 0.0 && alone == in_company, "{}", set.name());
    }
}

#[test]
fn sixteen_stereo_voices_are_filtered_and_panned_each_on_its_own() {
    const COUNT: usize = 10 * STEP;
    let shared = FilterControls { steep: true, ..controls(0.1, 2.0, 500.0, 3.0) };
    let tones: [_; LANES] = std::array::from_fn(|index| {
        let mut tone = Tone::stock(Stock::Saw, 60 + index as u8, RATE);
        tone.settings = OscillatorSettings { unison: 1 + index % 3, spread: 1.0, ..tone.settings };
        tone
    });
    let own = |index: usize| {
        let place = index as f32 / 16.0;
        VoiceControls { octaves: 4.0 * place, gains: [place, 1.0 - place], ..plain_voice() }
    };
    let mut expected = [[0.0; COUNT]; 2];
    for (index, tone) in tones.iter().enumerate() {
        let mut voice = Voice::new(&[tone], RATE);
        let mid = voice.play(COUNT);
        for (channel, sign) in [1.0, -1.0].into_iter().enumerate() {
            let input: Vec<_> = mid.iter().zip(&voice.side).map(|(m, s)| m + sign * s).collect();
            let mut lane = Lane::new(RATE, shared);
            lane.start(VoiceControls { gains: [own(index).gains[channel]; 2], ..own(index) });
            expected[channel].iter_mut().zip(lane.play(&input)).for_each(|(sum, x)| *sum += x);
        }
    }
    for set in InstructionSet::available() {
        let mut voices = tones.each_ref().map(|tone| Voice::on(set, &[tone], RATE));
        let (mut all, mut feed) = (Lane::on(set, 0, RATE, shared), Feed::default());
        for index in 0..LANES {
            all.index = index;
            all.start(own(index));
        }
        for start in (0..COUNT).step_by(STEP) {
            all.lanes.begin_step();
            for (index, voice) in voices.iter_mut().enumerate() {
                voice.bank.render(&voice.sources, &mut feed, all.lanes.audio(index));
            }
            let [mut left, mut right] = [[0.0; STEP]; 2];
            all.lanes.render(0..STEP, &mut left, &mut right);
            for (found, expected) in [left, right].into_iter().zip(&expected) {
                let error = difference(&found.map(f64::from), &expected[start..start + STEP]);
                assert!(peak(&error) < 1e-4, "{}", set.name());
            }
        }
    }
}

#[test]
fn a_tail_ends_in_true_zeros_and_a_bad_sample_does_no_lasting_harm() {
    for first in [1.0, f64::NAN, f64::INFINITY] {
        let mut input = vec![0.0; 9600];
        input[0] = first;
        let controls = FilterControls { steep: true, ..controls(0.3, 2.0, 1000.0, 5.0) };
        let output = Lane::new(RATE, controls).play(&input);
        assert!(output.iter().all(|&x| !(x as f32).is_subnormal()));
        assert_eq!(peak(&output[4800..]), 0.0);
    }
}
