//! The Bessel low-pass with half its power at 1.

use nalgebra::{DMatrix, DVector};

use super::polynomial::repulsion;
use super::{AnalogFilter, Complex64, Error, Polynomial};

pub(super) fn prototype(order: usize) -> Result<AnalogFilter, Error> {
    let mut poles = polished(reverse_bessel(order).roots())?;
    poles.sort_by(|a, b| b.im.total_cmp(&a.im));
    poles.truncate(order.div_ceil(2));
    if order % 2 == 1 {
        poles[order / 2].im = 0.0;
    }
    let unit_delay = AnalogFilter { poles, zeros: Vec::new(), dc_gain: 1.0 };

    // The gain only falls, so bisection finds the edge.
    let (mut low, mut high) = (0.0, order as f64 + 1.0);
    for _ in 0..60 {
        let middle = f64::midpoint(low, high);
        *if unit_delay.response(middle).norm_sqr() > 0.5 { &mut low } else { &mut high } = middle;
    }
    Ok(unit_delay.scaled(1.0 / high))
}

/// θₙ, whose coefficient of sᵏ is (2n − k)! / (2ⁿ⁻ᵏ k! (n − k)!).
fn reverse_bessel(n: usize) -> Polynomial {
    let mut coefficients = vec![1.0; n + 1];
    for k in (0..n).rev() {
        coefficients[k] =
            coefficients[k + 1] * ((2 * n - k) * (k + 1)) as f64 / (2 * (n - k)) as f64;
    }
    Polynomial::new(coefficients)
}

/// The coefficients fix the roots poorly: at order 16, to 8 digits. But θₙ's differential equation
/// makes each root r satisfy Σ 1/(r − other) = 1 + n/r, and Newton's method on that is well
/// conditioned.
fn polished(roots: Vec<Complex64>) -> Result<Vec<Complex64>, Error> {
    let (count, n) = (roots.len(), roots.len() as f64);
    let mut roots = DVector::from_vec(roots);
    for _ in 0..5 {
        let excess = |i: usize, _| repulsion(roots.as_slice(), i) - 1.0 - n / roots[i];
        let mut jacobian = DMatrix::from_fn(count, count, |i, j| {
            if i == j { Complex64::ZERO } else { (roots[i] - roots[j]).powi(-2) }
        });
        for i in 0..count {
            jacobian[(i, i)] = n * roots[i].powi(-2) - jacobian.row(i).sum();
        }
        roots -=
            jacobian.lu().solve(&DVector::from_fn(count, excess)).ok_or(Error::Unresolvable)?;
    }
    Ok(roots.data.into())
}
