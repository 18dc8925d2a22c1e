//! How each form of a filter bears a short state.

use segue_dsp::numerics::{AnalogFilter, Discrete, Q15, Section, StateFormat};

use crate::experiment::*;
use crate::{error_db, scipy};

fn error<Format: StateFormat>(name: &str, system: Discrete) -> f64 {
    let exact = impulse_response::<f64>(chained(), LENGTH);
    let error = error_db(&impulse_response::<Format>(system, LENGTH), &exact);
    println!("{name}, {}: {error:.1} dB", std::any::type_name::<Format>());
    error
}

/// The impulse response with every coefficient and every operation in `f32`.
fn all_in_f32(mut sections: Vec<Section<f32>>, length: usize) -> Vec<f64> {
    let mut filter = |x| sections.iter_mut().fold(x, |x, section| section.process(x));
    (0..length).map(|n| filter(f32::from(n == 0)).into()).collect()
}

#[test]
fn every_form_is_scipys_filter_in_f64() {
    let response = impulse_response::<f64>(chained(), LENGTH);
    for (n, expected) in scipy::IMPULSE_RESPONSE {
        assert!((response[n] / expected - 1.0).abs() < 1e-8, "sample {n}");
    }
    assert!(error::<f64>("diagonal", diagonal(&chained())) < -230.0);
    assert!(error::<f64>("direct form II", direct_form()) < -80.0);
}

#[test]
fn direct_form_diverges_in_f32() {
    assert!(error::<f32>("direct form II", direct_form()) > 60.0);
}

#[test]
fn coupled_form_holds_in_f32() {
    assert!(error::<f32>("chained", chained()) < -95.0);
    assert!(error::<f32>("diagonal", diagonal(&chained())) < -95.0);
    let sections = all_in_f32(design().sections(alpha(240.0)), LENGTH);
    let error = error_db(&sections, &impulse_response::<f64>(chained(), LENGTH));
    println!("sections, all in f32: {error:.1} dB");
    assert!(error < -95.0);
}

#[test]
fn in_q15_diagonal_beats_chained() {
    let parallel = error::<Q15>("diagonal", diagonal(&chained()));
    assert!(parallel < -30.0 && parallel < error::<Q15>("chained", chained()) - 15.0);
}

/// Much of that margin comes from how the chain shares its gain, so try a well-scaled one too.
#[test]
fn in_q15_diagonal_beats_a_chain_of_unit_gains_on_noise_but_not_on_an_impulse() {
    let even = chain(&design().sections(alpha(240.0))).match_norms(&[6]).unwrap();
    let mut random = fastrand::Rng::with_seed(6);
    let noise: Vec<_> = (0..48_000).map(|_| 0.2 * random.f64() - 0.1).collect();
    let exact = response::<f64>(chained(), &noise);
    let [parallel, serial] = [diagonal(&even), even.clone()]
        .map(|form| error_db(&response::<Q15>(form, &noise), &exact));
    println!("unit gains, noise, q15: diagonal {parallel:.1} dB, chained {serial:.1} dB");
    assert!(parallel < -45.0 && parallel < serial - 4.0);
    let margin = error::<Q15>("unit gains, diagonal", diagonal(&even))
        - error::<Q15>("unit gains, chained", even);
    assert!(margin.abs() < 6.0);
}

#[test]
fn q15_rounds_and_saturates() {
    assert_eq!([0.5, 0.6 / 32768.0, 1.0, -7.0].map(Q15::store), [16384, 1, 32767, -32768].map(Q15));
}

#[test]
fn a_16th_order_elliptic_at_8_hz_works_in_f32() {
    let (filter, length) = (AnalogFilter::elliptic(16, 0.1, 120.0, 1.0).unwrap(), 10 * 48_000);
    let chained = chain(&filter.sections(alpha(8.0)));
    let exact = impulse_response::<f64>(chained.clone(), length);
    for (name, response) in [
        ("diagonal", impulse_response::<f32>(chained.block_diagonalise(&[2; 8]).unwrap(), length)),
        ("sections", all_in_f32(filter.sections(alpha(8.0)), length)),
    ] {
        let error = error_db(&response, &exact);
        println!("16th order at 8 Hz, {name}, f32: {error:.1} dB");
        assert!(error < -80.0);
    }
}
