use segue_dsp::effects::{Delay, DelaySettings};

use crate::measure::*;

const ECHOES: DelaySettings =
    DelaySettings { mix: 1.0, seconds: 0.1, feedback: 0.5, damping: 0.0, ping_pong: false };

fn echoes(channel: &[f32]) -> Vec<(usize, f32)> {
    channel.iter().copied().enumerate().filter(|&(_, sample)| sample != 0.0).collect()
}

#[test]
fn echoes_come_on_time_at_the_feedbacks_level() {
    for (rate, seconds) in RATES.into_iter().zip([0.005, 0.37, 4.0, 0.1, 0.005]) {
        let gap = (f64::from(seconds) * rate).round() as usize;
        let output = render::<Delay>(rate, DelaySettings { seconds, ..ECHOES }, click(3 * gap + 1));
        assert_eq!(echoes(&output[1]), [(gap, 1.0), (2 * gap, 0.5), (3 * gap, 0.25)]);
    }
}

#[test]
fn ping_pong_goes_left_and_right_in_turn() {
    let settings = DelaySettings { ping_pong: true, ..ECHOES };
    let [left, right] = render::<Delay>(RATE, settings, click(20_000));
    assert_eq!(echoes(&left), [(4800, 1.0), (14_400, 0.25)]);
    assert_eq!(echoes(&right), [(9600, 0.5), (19_200, 0.125)]);
}

#[test]
fn full_damping_takes_3_db_off_1_khz_in_each_echo() {
    for rate in [44_100.0, 192_000.0] {
        let gap = rate as usize / 10;
        let [left, _] =
            render::<Delay>(rate, DelaySettings { damping: 1.0, ..ECHOES }, click(3 * gap));
        let level = |echo: usize, hz: f64| {
            decibels(transform(&left[echo * gap..][..gap], hz / rate).norm_sqr())
        };
        assert!(level(1, 0.0).abs() < 0.01 && (level(1, 1000.0) + 3.01).abs() < 0.05);
        assert!((level(2, 1000.0) + 6.02 + 6.02).abs() < 0.1);
    }
}

#[test]
fn a_new_time_is_reached_exactly() {
    let mut delay = effect::<Delay>(RATE, DelaySettings { feedback: 0.0, ..ECHOES });
    play(&mut delay, noise(9600, 1));
    delay.set(DelaySettings { feedback: 0.0, seconds: 0.05, ..ECHOES });
    let [left, _] = play(&mut delay, noise(9600, 2));
    let errors: Vec<f32> =
        left[2400..].iter().zip(&noise(9600, 2)[0]).map(|(a, b)| a - b).collect();
    assert!(peak(&errors) < 1e-7);
}
