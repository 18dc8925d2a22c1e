use fastrand::Rng;
use segue_dsp::numerics::nalgebra::{ComplexField, DMatrix, DVector, Matrix3, convert};
use segue_dsp::numerics::{Complex, Error, Reflector, reflector_3d};

/// Unit vectors: unrelated, equal, opposite and perpendicular, and a hair away from each.
fn pairs<T: ComplexField<RealField = f64> + Copy>(
    dimension: usize,
    mut entry: impl FnMut() -> T,
) -> Vec<(DVector<T>, DVector<T>)> {
    let mut unit = || DVector::from_fn(dimension, |_, _| entry()).normalize();
    let mut pairs = Vec::new();
    for hair in [0.0, 1e-300, 1e-16, -1e-16, 1e-12, -1e-8, 1e-4] {
        let (x, other) = (unit(), unit());
        let mut targets = vec![other.clone(), x.clone(), -&x];
        if dimension > 1 {
            targets.push((&other - &x * x.dotc(&other)).normalize());
        }
        let nudge = unit() * convert::<f64, T>(hair);
        pairs.extend(targets.into_iter().map(|y| (x.clone(), (y + &nudge).normalize())));
    }
    let axis = |index| DVector::from_fn(dimension, |row, _| convert(f64::from(row == index)));
    pairs.push((axis(0), axis(dimension - 1)));
    pairs
}

fn checked_matrix<T: ComplexField<RealField = f64> + Copy>(
    x: &DVector<T>,
    y: &DVector<T>,
) -> DMatrix<T> {
    let reflector = Reflector::between(x.as_slice().to_vec(), y.as_slice()).unwrap();
    let matrix = reflector.matrix();
    assert!((&matrix * x - y).norm() < 1e-14);
    assert!((matrix.adjoint() * &matrix - DMatrix::identity(x.len(), x.len())).norm() < 1e-14);
    let mut probe = DVector::from_fn(x.len(), |row, _| x[row] * y[0] + convert((row as f64).cos()));
    let expected = &matrix * &probe;
    reflector.apply(probe.as_mut_slice());
    assert!((probe - expected).norm() < 1e-13);
    matrix
}

#[test]
fn real_reflectors_are_exact_orthogonal_and_symmetric() {
    let mut random = Rng::with_seed(1);
    for dimension in (1..=17).chain([64]) {
        for (x, y) in pairs(dimension, || random.f64() - 0.5) {
            let matrix = checked_matrix(&x, &y);
            assert_eq!(matrix, matrix.transpose());
        }
    }
}

#[test]
fn complex_reflectors_are_exact_and_unitary() {
    let mut random = Rng::with_seed(2);
    for dimension in 1..=17 {
        for (x, y) in pairs(dimension, || Complex::new(random.f64() - 0.5, random.f64() - 0.5)) {
            checked_matrix(&x, &y);
            checked_matrix(&x, &(y * Complex::I));
        }
    }
}

#[test]
fn the_3d_case_is_exact_orthogonal_and_symmetric() {
    let mut random = Rng::with_seed(3);
    for (x, y) in (0..20).flat_map(|_| pairs(3, || random.f64() - 0.5)) {
        let matrix = Matrix3::from(reflector_3d([x[0], x[1], x[2]], [y[0], y[1], y[2]]));
        assert!((matrix * x - y).norm() < 1e-14);
        assert!((matrix * matrix - Matrix3::identity()).norm() < 1e-14);
        assert_eq!(matrix, matrix.transpose());
    }
}

#[test]
fn a_mirror_across_all_ones_subtracts_twice_the_mean() {
    let mut lines: [f32; 16] = std::array::from_fn(|index| index as f32);
    Reflector::across([1.0; 16]).apply(&mut lines);
    assert_eq!(lines, std::array::from_fn(|index| index as f32 - 15.0));
    assert_eq!(Reflector::across([0.0; 2]).matrix(), DMatrix::identity(2, 2));
}

#[test]
fn vectors_that_no_reflector_joins_are_refused() {
    assert_eq!(Reflector::between([3.0, 4.0], &[1.0, 0.0]), Err(Error::NotUnit(5.0)));
    assert!(matches!(Reflector::between([1.0], &[f64::NAN]), Err(Error::NotUnit(_))));
    assert!(matches!(Reflector::between([1.0], &[1.0, 0.0]), Err(Error::Size { .. })));
}

#[test]
fn columns_are_reflected_independently() {
    let mut rows = [[1.0, 0.0, 3.0], [0.0, 1.0, 4.0]];
    Reflector::between([1.0, 0.0], &[0.0, 1.0]).unwrap().apply_to_columns(&mut rows);
    assert_eq!(rows, [[0.0, 1.0, 4.0], [1.0, 0.0, 3.0]]);
}
