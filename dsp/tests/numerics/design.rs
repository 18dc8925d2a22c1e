use segue_dsp::numerics::{AnalogFilter, Complex, Error};

use crate::scipy::{self, Prototype};

fn assert_matches(filter: &AnalogFilter, expected: &Prototype) {
    let poles = expected.poles.iter().map(|&(re, im)| Complex::new(re, im)).collect();
    let zeros = expected.zeros.iter().map(|&im| Complex::new(0.0, im)).collect::<Vec<_>>();
    for (mut found, expected) in [(filter.poles(), poles), (filter.zeros(), zeros)] {
        found.retain(|root| root.im >= 0.0);
        assert_eq!(found.len(), expected.len());
        for root in expected {
            let miss = found.iter().map(|x| (x - root).norm()).fold(f64::MAX, f64::min);
            assert!(miss < 1e-11 * root.norm(), "{root} is missed by {miss:e}");
        }
    }
    assert!((filter.gain() / expected.gain - 1.0).abs() < 1e-10);
}

#[test]
fn elliptic_poles_and_zeros_are_scipys() {
    for (order, ripple, attenuation, expected) in [
        (1, 1.0, 60.0, scipy::ELLIPTIC_1),
        (5, 1.0, 60.0, scipy::ELLIPTIC_5),
        (6, 6.0, 80.0, scipy::ELLIPTIC_6),
        (15, 0.1, 100.0, scipy::ELLIPTIC_15),
        (16, 0.02, 140.0, scipy::ELLIPTIC_16),
    ] {
        assert_matches(
            &AnalogFilter::elliptic(order, ripple, attenuation, 1.0).unwrap(),
            &expected,
        );
    }
}

#[test]
fn bessel_poles_are_scipys() {
    for (order, expected) in
        [(4, scipy::BESSEL_4), (7, scipy::BESSEL_7), (16, scipy::BESSEL_16), (24, scipy::BESSEL_24)]
    {
        assert_matches(&AnalogFilter::bessel(order, 1.0).unwrap(), &expected);
    }
}

#[test]
fn modes_add_up_to_the_filter() {
    for order in 1..=16 {
        let elliptic = AnalogFilter::elliptic(order, 0.02, 140.0, 2.6).unwrap();
        for filter in [elliptic, AnalogFilter::bessel(order, 2.6).unwrap()] {
            let modal = filter.modal();
            assert_eq!(modal.modes.len(), order.div_ceil(2));
            for frequency in (0..200).map(|step| f64::from(step) * 0.05) {
                let error = (modal.response(frequency) - filter.response(frequency)).norm();
                assert!(error < 1e-10, "order {order} at {frequency}: {error:e}");
            }
        }
    }
}

#[test]
fn impossible_specifications_are_errors() {
    let elliptic = AnalogFilter::elliptic;
    assert_eq!(elliptic(0, 1.0, 60.0, 1.0), Err(Error::Order(0)));
    assert_eq!(AnalogFilter::bessel(25, 1.0), Err(Error::Order(25)));
    assert_eq!(elliptic(24, 3.0, 3.1, 1.0), Err(Error::Unresolvable));
    assert_eq!(elliptic(4, 1.0, 1e9, 1.0), Err(Error::Unresolvable));
    for (ripple, attenuation, edge, culprit) in [
        (0.0, 60.0, 1.0, "ripple"),
        (f64::NAN, 60.0, 1.0, "ripple"),
        (6.0, 6.0, 1.0, "attenuation"),
        (1.0, f64::INFINITY, 1.0, "attenuation"),
        (1.0, 60.0, -1.0, "edge"),
    ] {
        let message = elliptic(4, ripple, attenuation, edge).unwrap_err().to_string();
        assert!(message.contains(culprit), "{message}");
    }
    assert!(AnalogFilter::elliptic_order(1.0, 60.0, 1.0, 0.9).is_err());
    assert!(matches!(AnalogFilter::elliptic_order(0.01, 200.0, 1.0, 1.001), Err(Error::Order(_))));
}

#[test]
fn the_least_order_is_scipys() {
    for ([ripple, attenuation, edge, stop], order) in scipy::ORDERS {
        assert_eq!(AnalogFilter::elliptic_order(ripple, attenuation, edge, stop), Ok(order));
    }
}

#[test]
fn every_order_meets_its_specification() {
    for order in 1..=AnalogFilter::MAX_ORDER {
        let bessel = AnalogFilter::bessel(order, 3.0).unwrap();
        assert!((bessel.response(3.0).norm_sqr() - 0.5).abs() < 1e-12);
        // A Bessel's delay is flat far into its passband.
        let delay = |frequency: f64| -bessel.response(frequency).arg() / frequency;
        assert!(order < 4 || (delay(0.5) / delay(1e-3) - 1.0).abs() < 1e-7, "order {order}");

        let filter = AnalogFilter::elliptic(order, 0.5, 90.0, 3.0).unwrap();
        assert_eq!(filter.poles().len(), order);
        assert!(filter.poles().iter().all(|pole| pole.re < 0.0));
        let gain = |frequency: f64| crate::db(filter.response(frequency).norm());
        let places = || (1..=2000).map(|step| f64::from(step) / 2000.0);
        assert!((gain(3.0) + 0.5).abs() < 1e-8);
        assert!(places().all(|x| (-0.5 - 1e-8..1e-8).contains(&gain(3.0 * x))));
        if let Some(zero) = filter.zeros().first() {
            let highest = places().map(|x| gain(zero.im / x)).fold(f64::MIN, f64::max);
            assert!((-90.01..-90.0 + 1e-8).contains(&highest), "order {order}: {highest}");
        }
    }
}
