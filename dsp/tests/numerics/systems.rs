use std::f64::consts::TAU;

use fastrand::Rng;
use segue_dsp::numerics::nalgebra::{DMatrix, DVector, dmatrix, dvector};
use segue_dsp::numerics::*;

use crate::experiment::{alpha, chain};

fn matrix(random: &mut Rng, rows: usize, columns: usize) -> DMatrix<f64> {
    DMatrix::from_fn(rows, columns, |_, _| 2.0 * random.f64() - 1.0)
}

/// A system whose poles lie inside the unit circle.
fn system<Domain>(
    random: &mut Rng,
    order: usize,
    inputs: usize,
    outputs: usize,
) -> StateSpace<Domain> {
    let sizes = [(order, order), (order, inputs), (outputs, order), (outputs, inputs)];
    let [a, b, c, d] = sizes.map(|(rows, columns)| matrix(random, rows, columns));
    StateSpace::new(a * (0.9 / order as f64), b, c, d).unwrap()
}

fn systems<Domain>() -> impl Iterator<Item = (StateSpace<Domain>, Rng)> {
    (0..40).map(|seed| {
        let mut random = Rng::with_seed(seed);
        let [inputs, outputs] = [(); 2].map(|()| random.usize(1..4));
        (system(&mut random, seed as usize % 6, inputs, outputs), random)
    })
}

fn assert_response<Domain>(
    system: &StateSpace<Domain>,
    expected: impl Fn(Complex<f64>) -> DMatrix<Complex<f64>>,
) {
    for x in [0.1, 0.9, 2.5].map(Complex::cis) {
        let error = (system.evaluate(x).unwrap() - expected(x)).norm();
        assert!(error < 1e-9, "{error:e} at {x}");
    }
}

#[test]
fn a_transfer_function_goes_there_and_back() {
    for (system, _) in systems::<Z>() {
        let transfer = system.transfer_function();
        let ratio = |z| {
            transfer.numerators.map(|n| n.complex_value(z) / transfer.denominator.complex_value(z))
        };
        assert_response(&system, ratio);
        assert_response(&Discrete::realise(&transfer).unwrap(), ratio);
        assert_eq!(system.poles().len(), system.order());
        assert!(
            system.poles().iter().all(|&p| transfer.denominator.complex_value(p).norm() < 1e-12)
        );
    }
}

#[test]
fn a_delay_loop_has_the_roots_of_unity_as_poles() {
    let comb =
        TransferFunction::new(Polynomial::new([3.0]), Polynomial::new([-2.0, 0.0, 0.0, 0.0, 2.0]));
    let system = Discrete::realise(&comb).unwrap();
    assert_eq!(system.impulse_response().nth(8).unwrap()[0], 1.5);
    for root in (0..4).map(|k| Complex::cis(TAU * f64::from(k) / 4.0)) {
        assert!(system.poles().iter().any(|pole| (pole - root).norm() < 1e-12));
    }
}

#[test]
fn responses_in_time_and_frequency_agree() {
    for (system, mut random) in systems::<Z>() {
        let impulses: Vec<_> = system.impulse_response().take(300).collect();
        let transform = |z: Complex<f64>| {
            impulses.iter().zip(0..).map(|(h, n)| h.map(|h| h * z.powi(-n))).sum()
        };
        assert_response(&system, transform);

        let input = matrix(&mut random, system.b().ncols(), 20);
        let mut runner = Runner::<f64>::new(system);
        for n in 0..20 {
            let convolved: DVector<f64> = (0..=n).map(|m| &impulses[n - m] * input.column(m)).sum();
            let output = DVector::from_column_slice(runner.step(input.column(n).as_slice()));
            assert!((output - convolved).norm() < 1e-12);
        }
    }
}

#[test]
fn a_continuous_impulse_response_is_the_sum_of_its_modes() {
    let modal = AnalogFilter::elliptic(7, 1.0, 60.0, 2.0).unwrap().modal();
    let system = modal.state_space().unwrap();
    for t in [0.0, 0.3, 5.0] {
        let sum: f64 = modal.modes.iter().map(|m| 2.0 * (m.residue * (m.pole * t).exp()).re).sum();
        assert!((system.impulse_response(t)[0] - sum).abs() < 1e-12);
        assert!((system.frequency_response(t).unwrap()[0] - modal.response(t)).norm() < 1e-12);
    }
}

#[test]
fn new_coordinates_move_the_state_and_keep_the_response() {
    for (system, mut random) in systems::<S>() {
        let order = system.order();
        let w = matrix(&mut random, order, order) + DMatrix::identity(order, order) * 3.0;
        let changed = system.change_coordinates(&w).unwrap();
        assert!((changed.a() * &w - &w * system.a()).norm() < 1e-12);
        assert_response(&changed, |s| system.evaluate(s).unwrap());
    }
}

#[test]
fn a_chain_multiplies_responses_and_comes_apart_again() {
    for (first, mut random) in systems::<Z>() {
        let (second, third) =
            (system(&mut random, 3, first.c().nrows(), 2), system(&mut random, 2, 2, 3));
        let product = |z| {
            [&third, &second, &first]
                .map(|s| s.evaluate(z).unwrap())
                .into_iter()
                .reduce(|a, b| a * b)
                .unwrap()
        };
        let chain = first.then(&second).unwrap().then(&third).unwrap();
        let sizes = [2, 3, first.order()];
        let parallel = chain.block_diagonalise(&sizes).unwrap().match_norms(&sizes).unwrap();
        let scaled = parallel.with_output_norm(0.25).unwrap();
        [&chain, &parallel, &scaled].into_iter().for_each(|form| assert_response(form, product));
        assert_eq!(parallel.a().view((2, 2), (3, 3)), *second.a());
        assert!(
            (parallel.b().rows(2, 3).norm() / parallel.c().columns(2, 3).norm() - 1.0).abs()
                < 1e-12
        );
        assert!((scaled.c().norm() - 0.25).abs() < 1e-12);
    }
}

#[test]
fn the_bilinear_transform_warps_frequency_and_nothing_else() {
    for (system, mut random) in systems::<S>() {
        let bilinear = system.bilinear(7.0).unwrap();
        assert_response(&bilinear.discrete(), |z| {
            system.evaluate(7.0 * (z - 1.0) / (z + 1.0)).unwrap()
        });
        let mut memory = BilinearState::new(system.order(), system.b().ncols());
        let mut runner = Runner::<f64>::new(bilinear.discrete());
        for input in matrix(&mut random, system.b().ncols(), 10).column_iter() {
            let standard = DVector::from_column_slice(runner.step(input.as_slice()));
            assert!((bilinear.step(&mut memory, input.into()) - standard).norm() < 1e-11);
        }
    }
}

#[test]
fn the_bilinear_state_follows_the_capacitors_while_the_circuit_changes() {
    let (mut memory, mut voltages) = (BilinearState::new(2, 1), [0.0; 2]);
    let input = |time: f64| (0.01 * time).sin();
    for n in 0..1000 {
        let circuit = if n / 130 % 2 == 0 { Vcvs::new(0.02, 5.0) } else { Vcvs::new(0.008, 0.7) };
        let Vcvs { omega, k } = circuit;
        for tick in 0..2000 {
            let ([v1, v2], x) = (voltages, input(f64::from(n) + f64::from(tick) / 2000.0));
            voltages[0] += omega * (x - 2.0 * v1 - (2.0 * k + 1.0) * v2) / 2000.0;
            voltages[1] += omega * (v1 + k * v2) / 2000.0;
        }
        let bilinear = circuit.system(&[Vcvs::HIGH_PASS]).unwrap().bilinear(2.0).unwrap();
        bilinear.step(&mut memory, dvector![input(f64::from(n + 1))]);
        assert!((&memory.state - DVector::from_column_slice(&voltages)).norm() < 1e-3);
    }
}

#[test]
fn vcvs_taps_give_any_numerators_from_one_state() {
    let mut random = Rng::with_seed(1);
    for _ in 0..50 {
        let (omega, q) = (0.1 + 3.0 * random.f64(), 0.5 + 20.0 * random.f64());
        let numerators = [(); 3].map(|()| [(); 3].map(|()| 4.0 * random.f64() - 2.0));
        assert_response(&Vcvs::new(omega, q).system(&numerators).unwrap(), |s| {
            let value =
                |coefficients: [f64; 3]| Polynomial::new(coefficients).complex_value(s / omega);
            DMatrix::from_fn(3, 1, |row, _| value(numerators[row]) / value([1.0, 1.0 / q, 1.0]))
        });
    }
}

#[test]
fn the_circuits_formula_is_its_matrices_response() {
    let (circuit, numerator) = (Vcvs::new(2.0, 7.0), [0.3, -1.0, 2.0]);
    for frequency in [0.0, 1.9, 30.0] {
        let matrices = circuit.system(&[numerator]).unwrap().frequency_response(frequency).unwrap();
        assert!((circuit.response(numerator, frequency) - matrices[0]).norm() < 1e-12);
    }
}

/// The player's modes come from the poles and zeros, and must be the blocks of the chain.
#[test]
fn the_sylvester_equation_finds_the_modes_that_the_oscillators_use() {
    let filter = AnalogFilter::elliptic(16, 0.02, 140.0, 2.6).unwrap();
    let parallel = chain(&filter.sections(2.0)).block_diagonalise(&[2; 8]).unwrap();
    for (at, &mode) in (0..).step_by(2).zip(&filter.modal().modes) {
        let a = parallel.a().view((at, at), (2, 2));
        let (b, c) = (parallel.b().rows(at, 2), parallel.c().columns(at, 2));
        let alone = Section::from_mode(mode, 0.0, 2.0).state_space();
        let block = Discrete::new(a.into(), b.into(), c.into(), alone.d().clone()).unwrap();
        assert_response(&block, |z| alone.evaluate(z).unwrap());
    }
}

#[test]
fn the_middle_of_the_morph_is_a_notch_or_half_the_input() {
    let circuit = Vcvs::new(2.0, 3.0);
    let middle = |gain| circuit.system(&[circuit.morph(0.5, gain)]).unwrap();
    assert_response(&middle(1.0), |_| dmatrix![Complex::from(0.5)]);
    assert!(middle(0.0).frequency_response(2.0).unwrap().norm() < 1e-12);
    assert_eq!([0.0, 1.0].map(|p| circuit.morph(p, 9.0)), [Vcvs::LOW_PASS, Vcvs::HIGH_PASS]);
}

#[test]
fn sections_have_the_responses_that_they_were_asked_for() {
    let ratio = |b: [f64; 3], a: [f64; 3], x| {
        dmatrix![Polynomial::new(b).complex_value(x) / Polynomial::new(a).complex_value(x)]
    };
    let warp = |z: Complex<f64>| alpha(4800.0) * (z - 1.0) / (z + 1.0);
    let b = [0.3, -1.0, 2.0];
    assert_response(&Section::resonant(0.1, 4.0, b).state_space(), |z| {
        ratio(b, [1.0, 0.25, 1.0], warp(z))
    });
    let mut biquad = Section::from_biquad(b, [-1.2, 0.8]).unwrap();
    let system = biquad.state_space();
    assert_response(&system, |z| ratio(b, [1.0, -1.2, 0.8], z.inv()));
    for (n, expected) in system.impulse_response().take(50).enumerate() {
        assert!((biquad.process(f64::from(n == 0)) - expected[0]).abs() < 1e-12);
    }
    for order in [1, 5, 8] {
        let filter = AnalogFilter::elliptic(order, 1.0, 60.0, 1.0).unwrap();
        let parallel =
            chain(&filter.sections(alpha(4800.0))).block_diagonalise(&vec![2; order.div_ceil(2)]);
        assert_response(&parallel.unwrap(), |z| dmatrix![filter.response(warp(z).im)]);
    }
}

#[test]
fn a_section_retunes_without_a_thump_and_dies_to_zero() {
    let mut section = Section::<f32>::high_pass(0.01, 0.707);
    (0..2000).for_each(|_| _ = section.process(1.0));
    section.retune(Section::high_pass(0.2, 5.0));
    assert!((0..100).all(|_| section.process(1.0).abs() < 1e-5));
    for _ in 0..2000 {
        assert!(!section.process(0.0).is_subnormal());
        section.snap_to_zero();
    }
    assert_eq!(section.process(0.0), 0.0);
}

#[test]
fn impossible_operations_are_errors() {
    let mut random = Rng::with_seed(2);
    let one: Discrete = system(&mut random, 3, 1, 1);
    // The same poles in other coordinates are shared only to within rounding.
    let twice = one.then(&one.change_coordinates(&matrix(&mut random, 3, 3)).unwrap()).unwrap();
    assert_eq!(twice.block_diagonalise(&[3, 3]), Err(Error::SharedEigenvalue));
    assert_eq!(twice.block_diagonalise(&[2, 4]), Err(Error::NotTriangular));
    assert_eq!(twice.match_norms(&[3, 3]), Err(Error::NotDiagonal));
    assert!(matches!(twice.block_diagonalise(&[3]), Err(Error::Size { .. })));
    assert!(matches!(one.then(&system(&mut random, 1, 2, 1)), Err(Error::Size { .. })));
    assert_eq!(one.change_coordinates(&DMatrix::zeros(3, 3)), Err(Error::Singular("W")));
    assert_eq!(Section::<f32>::from_biquad([1.0; 3], [-1.0, 0.25]), Err(Error::RealPoles));
    assert_eq!(Vcvs::new(f64::NAN, 1.0).system(&[]), Err(Error::NotFinite("A")));

    let (line, constant) = (Polynomial::from_roots(&[2.0]), Polynomial::new([1.0]));
    assert_eq!(
        Continuous::realise(&TransferFunction::new(line.clone(), constant.clone())),
        Err(Error::Improper)
    );
    let unstable = Continuous::realise(&TransferFunction::new(constant, line)).unwrap();
    assert!(unstable.evaluate(2.0.into()).is_err() && unstable.bilinear(2.0).is_err());
}
