use std::f64::consts::PI;

use segue_dsp::numerics::{Cascade, Complex, Polynomial, Window, initial_conditions};

use crate::db;

#[test]
fn polynomial_algebra_agrees_with_values() {
    let (p, q) = (Polynomial::new([1.0, -2.0, 0.5, 3.0]), Polynomial::from_roots(&[0.5, -2.0]));
    for x in [-1.5, 0.0, 0.25, 2.0] {
        assert_eq!(q.value(x), (x - 0.5) * (x + 2.0));
        assert_eq!((&p * &q).value(x), p.value(x) * q.value(x));
        assert_eq!((&p - &q).value(x), p.value(x) - q.value(x));
        assert_eq!(p.compose_linear(-0.5, 3.0).value(x), p.value(3.0 - 0.5 * x));
        assert_eq!(p.derivative().value(x), -2.0 + x + 9.0 * x * x);
    }
    assert_eq!((p.integral().derivative(), p.integral().value(0.0)), (p.clone(), 0.0));
    assert_eq!(&(&p - &p) * &q, Polynomial::default());
    assert!(Polynomial::default().roots().is_empty());
}

#[test]
fn roots_come_back() {
    let pair = Complex::new(-0.5, 2.0);
    let real = Polynomial::from_roots(&[0.0, 1.0, -30.0]);
    let roots = (&real * &Polynomial::from_conjugate_roots(&[pair])).roots();
    assert_eq!(roots.len(), 5);
    for expected in [0.0.into(), 1.0.into(), (-30.0).into(), pair, pair.conj()] {
        assert!(roots.iter().any(|root| (root - expected).norm() < 1e-12), "{expected}");
    }
}

#[test]
fn a_power_starts_from_its_row_of_a019538() {
    let registers = initial_conditions([0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
    assert_eq!(registers, [0.0, 1.0, 62.0, 540.0, 1560.0, 1800.0, 720.0]);
}

#[test]
fn a_cascade_of_any_degree_plays_its_polynomial() {
    let mut random = fastrand::Rng::with_seed(5);
    for degree in 0..=15 {
        let roots: Vec<_> = (0..degree).map(|_| f64::from(random.i8(-3..=3))).collect();
        let registers = Cascade::<f64, 16>::of(&Polynomial::from_roots(&roots)).unwrap().registers;
        let mut cascade = Cascade::new(registers.map(|register| register as i128));
        for n in 0..200 {
            assert_eq!(cascade.step(), roots.iter().map(|&root| n - root as i128).product());
        }
    }
    assert_eq!(Cascade::<f64, 2>::of(&Polynomial::from_roots(&[1.0, 2.0])), None);
}

/// The worst error in dB, in `f32` and in `f64`, over runs of `steps` to twice that many samples.
fn drift(window: &Window, steps: usize) -> [f64; 2] {
    let mut worst = [0.0f64; 2];
    for steps in (steps..2 * steps).step_by(steps / 16 + 1) {
        let mut double = window.cascade::<9>(steps).unwrap();
        let mut single = Cascade::new(double.registers.map(|register| register as f32));
        for n in 0..=steps {
            let exact = window.polynomial().value(2.0 * n as f64 / steps as f64 - 1.0);
            worst[0] = worst[0].max((f64::from(single.step()) - exact).abs());
            worst[1] = worst[1].max((double.step() - exact).abs());
        }
    }
    worst.map(db)
}

#[test]
fn drift_stays_within_the_stated_limits() {
    for (window, limits) in [
        (Window::parabola(), [-110.0, -80.0, -50.0]),
        (Window::band_pass(), [-95.0, -65.0, -35.0]),
        (Window::smooth(), [-73.0, -44.0, -16.0]),
    ] {
        for (steps, limit) in [32, 1024, 32_768].into_iter().zip(limits) {
            let [single, double] = drift(&window, steps);
            let degree = window.polynomial().degree();
            println!("degree {degree}, {steps} steps: f32 {single:.0} dB, f64 {double:.0} dB");
            assert!(single < limit && double < -190.0);
        }
    }
}

#[test]
fn reloading_every_32_samples_stops_the_drift() {
    let long = Window::smooth().polynomial().compose_linear(2.0 / 32_768.0, -1.0);
    let mut worst = 0.0f64;
    for start in (0..32_768).step_by(32).map(f64::from) {
        let registers = Cascade::<f64, 9>::of(&long.compose_linear(1.0, start)).unwrap().registers;
        let mut cascade = Cascade::new(registers.map(|register| register as f32));
        for n in 0..32 {
            worst = worst.max((f64::from(cascade.step()) - long.value(start + f64::from(n))).abs());
        }
    }
    println!("degree 8, reloaded: f32 {:.0} dB", db(worst));
    assert!(db(worst) < -120.0);
}

/// DC value, −3 dB point, −6 dB point, first null, highest side lobe in dB, and dB a decade.
fn properties(transform: impl Fn(f64) -> Complex<f64>) -> [f64; 6] {
    let dc = transform(0.0).re;
    let gain = |k: f64| transform(k).re / dc;
    let from = |start: f64| (0..20_000).map(move |step| start + f64::from(step) * 1e-3);
    let falls_to = |level: f64| from(0.0).find(|&k| gain(k + 5e-4) < level).unwrap();
    let lobe = |start| db(from(start).step_by(10).map(|k| gain(k).abs()).fold(0.0, f64::max));
    let null = falls_to(0.0);
    [dc, falls_to(0.5f64.sqrt()), falls_to(0.5), null, lobe(null), lobe(1e3) - lobe(1e4)]
}

#[test]
fn the_table_of_windows_is_reproduced() {
    let flat = Window::rectangle();
    let hann = properties(|k| flat.transform(k) + flat.burst_transform(PI, k));
    let of = |window: Window| properties(|k| window.transform(k));
    for (found, expected) in [
        (of(Window::rectangle()), [2.0, 1.392, 1.895, PI, -13.3, 20.0]),
        (of(Window::parabola()), [4.0 / 3.0, 1.815, 2.498, 4.493, -21.3, 40.0]),
        (hann, [2.0, 2.263, PI, 2.0 * PI, -31.5, 60.0]),
        // By `scipy.integrate.quad` and `scipy.optimize.brentq`.
        (of(Window::smooth()), [0.8795, 2.524, 3.517, 7.487, -37.5, 60.0]),
    ] {
        println!("{found:.4?}");
        for (index, tolerance) in [1e-3, 1e-3, 1e-3, 1e-3, 0.06, 0.2].into_iter().enumerate() {
            assert!((found[index] - expected[index]).abs() < tolerance, "{found:?}");
        }
    }
}

#[test]
fn the_windows_are_the_polynomials_they_claim_to_be() {
    let roots = Polynomial::from_roots(&[1.0, -1.0, 1.2, -1.2].repeat(2));
    for x in [-1.0, -0.4, 0.0, 0.9] {
        assert!((Window::smooth().value(x) - roots.value(x) / roots.value(0.0)).abs() < 1e-14);
    }
    assert_eq!(Window::smooth().value(1.1), 0.0);
    for k in [0.5f64, 1.99, 2.01, -30.0] {
        let formula = 4.0 * (k.sin() - k * k.cos()) / k.powi(3);
        assert!((Window::parabola().transform(k) - formula).norm() < 1e-13);
    }
}

#[test]
fn the_odd_window_is_a_band_pass() {
    let window = Window::band_pass();
    assert!((window.value(3f64.sqrt().recip()) - 1.0).abs() < 1e-14);
    assert_eq!(window.transform(0.0).norm(), 0.0);
    // Its size is 6√3·j₂(k)/k, in the spherical Bessel function whose first zero is 5.763459.
    let gain = |k: f64| window.transform(k).norm();
    let peak =
        (1..2000).map(|step| f64::from(step) / 100.0).max_by(|a, b| gain(*a).total_cmp(&gain(*b)));
    assert_eq!(peak, Some(2.5));
    assert!(gain(5.763_459) < 1e-6);
}

#[test]
fn a_generated_burst_has_the_analytic_spectrum() {
    const STEPS: usize = 4096;
    let lopsided = Window::new(Polynomial::from_roots(&[-1.0, 0.3, 1.0, 1.0, 2.0]));
    for window in [Window::parabola(), Window::smooth(), Window::band_pass(), lopsided] {
        for (carrier, k) in
            [(0.0, 0.01), (0.0, 4.9), (0.0, 5.1), (40.0, 40.0), (40.0, 47.0), (40.0, 3.0)]
        {
            let mut envelope = window.cascade::<9>(STEPS).unwrap();
            let places = (0..=STEPS).map(|n| 2.0 * n as f64 / STEPS as f64 - 1.0);
            let sum: Complex<f64> =
                places.map(|x| envelope.step() * (carrier * x).cos() * Complex::cis(-k * x)).sum();
            assert!((sum * 2.0 / STEPS as f64 - window.burst_transform(carrier, k)).norm() < 1e-6);
        }
    }
}
