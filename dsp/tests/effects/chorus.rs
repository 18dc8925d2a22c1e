use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use segue_dsp::effects::{Chorus, ChorusSettings};

use crate::measure::*;

#[test]
fn is_the_sum_of_its_swept_delays() {
    for (rate, rate_hz) in RATES.into_iter().zip([8.0, 0.05, 0.6, 8.0, 2.0]) {
        let settings = ChorusSettings { mix: 1.0, rate_hz: rate_hz as f32, depth: 1.0 };
        let hz = rate.min(RATE) / 48.0;
        let output = render::<Chorus>(rate, settings, sine(rate as usize, hz / rate, 1.0));
        let sides = [(0.0, [0.0133, 0.0197]), (0.25, [0.0151, 0.0223])];
        for (channel, (phase, [early, late])) in output.iter().zip(sides) {
            for (frame, &found) in channel.iter().enumerate().skip(rate as usize / 20) {
                let time = frame as f64 / rate;
                let sweep = 0.005 / 1_f64.hypot(rate_hz) * (TAU * (rate_hz * time + phase)).sin();
                let voice = |delay: f64| FRAC_1_SQRT_2 * (TAU * hz * (time - delay)).sin();
                let error = f64::from(found) - voice(early + sweep) - voice(late - sweep);
                assert!(error.abs() < 1e-4, "{rate} Hz, frame {frame}: {error}");
            }
        }
    }
}

#[test]
fn detunes_as_far_as_it_says() {
    let settings = ChorusSettings { mix: 1.0, rate_hz: 0.5, depth: 1.0 };
    let [left, _] = render::<Chorus>(RATE, settings, sine(192_000, 4000.0 / RATE, 1.0));
    // A sine sweep lingers at its ends, so the spectrum is strongest just inside them.
    let power = spectrum(&left[96_000..], |_| 1.0);
    let strongest = (8000..9000).max_by(|&a, &b| power[a].total_cmp(&power[b])).unwrap();
    let cents = 1200.0 * (strongest as f32 / 8000.0).log2();
    assert!((0.95..1.0).contains(&(cents / settings.detune_cents())), "{cents}");
}

#[test]
fn widens_a_mono_sound_at_the_same_power() {
    let [input, _] = noise(96_000, 1).map(|noise| band(&noise, 2000.0 / RATE, 0.5));
    let settings = ChorusSettings { mix: 0.5, rate_hz: 0.6, depth: 0.5 };
    let output = render::<Chorus>(RATE, settings, [input.clone(), input.clone()]);
    assert!((correlation(&output) - 0.5).abs() < 0.05);
    assert!(decibels(energy(&output[0]) / energy(&input)).abs() < 0.3);
}
