//! The elliptic low-pass with its passband edge at 1.
//!
//! Its moduli lie very near 0 or 1, so each carries its complement, and 1 − k² is never formed
//! from a rounded k. Jacobi's functions come from Landen's descent to the circular ones.

use std::f64::consts::{FRAC_PI_2, LN_10, PI};

use super::error::{Error, above};
use super::{AnalogFilter, Complex64};

/// Below this complementary modulus the transition band is under 10⁻¹² of the edge.
const NARROWEST: f64 = 1e-6;

pub(super) fn prototype(
    order: usize,
    ripple_db: f64,
    attenuation_db: f64,
) -> Result<AnalogFilter, Error> {
    let discrimination = discrimination(ripple_db, attenuation_db)?;
    let selectivity = Modulus::from_period_ratio(discrimination.period_ratio() / order as f64);
    if selectivity.complement < NARROWEST {
        return Err(Error::Unresolvable);
    }
    let shift = discrimination.imaginary_arcsn(1.0 / epsilon(ripple_db)) / order as f64;
    let position = |index: usize| (2 * index + 1) as f64 / order as f64;
    let pole = |index| Complex64::I * selectivity.cd(Complex64::new(position(index), -shift));
    let zero = |index| 1.0 / (selectivity.k * selectivity.cd(position(index).into()).re);

    let mut poles: Vec<_> = (0..order / 2).map(pole).collect();
    let zeros = (0..order / 2).map(|index| Complex64::new(0.0, zero(index))).collect();
    let mut dc_gain = 10f64.powf(-ripple_db / 20.0);
    if order % 2 == 1 {
        poles.push(pole(order / 2).re.into());
        dc_gain = 1.0;
    }
    let stable = poles.iter().all(|pole| pole.is_finite() && pole.re < 0.0);
    stable.then_some(AnalogFilter { poles, zeros, dc_gain }).ok_or(Error::Unresolvable)
}

/// Solves the degree equation for the order. `k` is the passband edge over the stopband edge.
pub(super) fn order(ripple_db: f64, attenuation_db: f64, k: f64) -> Result<usize, Error> {
    let needed = discrimination(ripple_db, attenuation_db)?.period_ratio();
    Ok((needed / Modulus::new(k)?.period_ratio()).ceil() as usize)
}

/// The ε of a gain 1/√(1 + ε²) that is `db` down.
fn epsilon(db: f64) -> f64 {
    (db * LN_10 / 10.0).exp_m1().sqrt()
}

fn discrimination(ripple_db: f64, attenuation_db: f64) -> Result<Modulus, Error> {
    above("ripple", ripple_db, 0.0)?;
    above("attenuation", attenuation_db, ripple_db)?;
    Modulus::new(epsilon(ripple_db) / epsilon(attenuation_db))
}

/// An elliptic modulus k, and √(1 − k²).
#[derive(Clone, Copy)]
struct Modulus {
    k: f64,
    complement: f64,
}

impl Modulus {
    fn new(k: f64) -> Result<Self, Error> {
        let modulus = Self { k, complement: ((1.0 - k) * (1.0 + k)).sqrt() };
        (k > 0.0 && k < 1.0).then_some(modulus).ok_or(Error::Unresolvable)
    }

    /// The modulus whose K′/K is `ratio`, by the product formula in the nome.
    fn from_period_ratio(ratio: f64) -> Self {
        let modulus = |ratio: f64| {
            let power = |exponent: f64| (-PI * ratio * exponent).exp();
            let even = (1..).map(|m| f64::from(2 * m)).take_while(|m| power(m - 1.0) > 1e-18);
            let product: f64 = even.map(|m| (1.0 + power(m)) / (1.0 + power(m - 1.0))).product();
            4.0 * power(0.5) * product.powi(4)
        };
        Self { k: modulus(ratio), complement: modulus(1.0 / ratio) }
    }

    /// Landen's moduli after this one, down to one that is as good as 0.
    fn descent(self) -> Vec<f64> {
        let next = |&Self { k, complement }: &Self| {
            let sum = 1.0 + complement;
            (k > 1e-60)
                .then(|| Self { k: (k / sum).powi(2), complement: 2.0 * complement.sqrt() / sum })
        };
        std::iter::successors(Some(self), next).skip(1).map(|modulus| modulus.k).collect()
    }

    /// K′/K.
    fn period_ratio(self) -> f64 {
        let period = |modulus: Self| modulus.descent().iter().map(|k| 1.0 + k).product::<f64>();
        period(Self { k: self.complement, complement: self.k }) / period(self)
    }

    /// cd(uK).
    fn cd(self, u: Complex64) -> Complex64 {
        let ascend = |w: Complex64, k: &f64| (1.0 + k) * w / (1.0 + k * w * w);
        self.descent().iter().rev().fold((u * FRAC_PI_2).cos(), ascend)
    }

    /// The v for which sn(ivK) = iy.
    fn imaginary_arcsn(self, mut y: f64) -> f64 {
        let mut before = self.k;
        for k in self.descent() {
            y *= 2.0 / ((1.0 + k) * (1.0 + (y * before).hypot(1.0)));
            before = k;
        }
        y.asinh() / FRAC_PI_2
    }
}
