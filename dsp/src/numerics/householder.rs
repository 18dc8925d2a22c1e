//! The Householder reflector that takes one unit vector to another.
//!
//! With σ the phase of yᴴx (its sign, for real vectors) and w = x + σy, the matrix
//! P = σ̄(2wwᴴ/wᴴw − I) is unitary and Px = y. Because wᴴw ≥ 2, no pair of vectors is a special
//! case. P jumps where yᴴx passes through zero, so do not interpolate across there.

use nalgebra::{ComplexField, DMatrix, RealField, convert};

use super::error::{Error, sized};

/// A unitary matrix that is applied in O(n), in place and without allocating.
///
/// `T` is a real or complex float, and `V` holds one vector of them: an array or a `Vec`.
///
/// ```
/// use segue_dsp::numerics::Reflector;
/// let reflector = Reflector::between([1.0f32, 0.0, 0.0, 0.0], &[0.5; 4])?;
/// let mut vector = [2.0, 0.0, 0.0, 0.0];
/// reflector.apply(&mut vector);
/// assert!(vector.iter().all(|x| (x - 1.0).abs() < 1e-6));
/// # Ok::<(), segue_dsp::numerics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reflector<T, V = Vec<T>> {
    /// w.
    axis: V,
    /// 2/wᴴw.
    scale: T,
    /// σ̄.
    phase: T,
}

impl<T: ComplexField + Copy, V: AsRef<[T]> + AsMut<[T]>> Reflector<T, V> {
    /// The reflector that takes the unit vector `from` to the unit vector `to`.
    ///
    /// ```
    /// use segue_dsp::numerics::{Complex, Reflector};
    /// let (one, i) = (Complex::new(1.0f64, 0.0), Complex::new(0.0, 1.0));
    /// let (mut from, to) = ([one * 0.6, i * 0.8], [i, one * 0.0]);
    /// Reflector::between(from, &to)?.apply(&mut from);
    /// assert!((from[0] - i).norm() + from[1].norm() < 1e-15); // the phase too
    /// # Ok::<(), segue_dsp::numerics::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the dimensions differ, or a length is not within 10⁻⁴ of 1.
    pub fn between(mut from: V, to: &[T]) -> Result<Self, Error> {
        sized("the target vector", to.len(), from.as_ref().len())?;
        check_unit(from.as_ref())?;
        check_unit(to)?;
        let projection = inner(to, from.as_ref());
        // Below this the phase is only rounding error, and its square may underflow.
        let has_phase = projection.modulus() > convert(1e-18);
        let phase = if has_phase { projection.unscale(projection.modulus()) } else { T::one() };
        for (w, &y) in from.as_mut().iter_mut().zip(to) {
            *w += phase * y;
        }
        Ok(Self::about(from, phase.conjugate()))
    }

    /// The mirror I − 2nnᴴ/nᴴn, which negates `normal` and keeps what is perpendicular to it.
    /// A zero normal gives the identity.
    #[inline]
    pub fn across(normal: V) -> Self {
        Self::about(normal, -T::one())
    }

    #[inline]
    fn about(axis: V, phase: T) -> Self {
        let scale = convert::<f64, T>(2.0) / inner(axis.as_ref(), axis.as_ref());
        Self { axis, scale: if scale.is_finite() { scale } else { T::zero() }, phase }
    }

    /// Replaces `vector`, which must have the reflector's dimension, by its image.
    #[inline]
    pub fn apply(&self, vector: &mut [T]) {
        self.apply_to_columns(vector.as_chunks_mut::<1>().0);
    }

    /// Reflects `LANES` vectors at once, which vectorises. Each is a column of `rows`.
    #[inline(always)]
    pub fn apply_to_columns<const LANES: usize>(&self, rows: &mut [[T; LANES]]) {
        let axis = self.axis.as_ref();
        debug_assert_eq!(rows.len(), axis.len());
        let mut along = [T::zero(); LANES];
        for row in 0..rows.len().min(axis.len()) {
            let weight = self.scale * axis[row].conjugate();
            for lane in 0..LANES {
                along[lane] += weight * rows[row][lane];
            }
        }
        for row in 0..rows.len().min(axis.len()) {
            for lane in 0..LANES {
                rows[row][lane] = self.phase * (along[lane] * axis[row] - rows[row][lane]);
            }
        }
    }

    /// The matrix. It is symmetric if `T` is real.
    pub fn matrix(&self) -> DMatrix<T> {
        let w = self.axis.as_ref();
        DMatrix::from_fn(w.len(), w.len(), |row, column| {
            let identity = if row == column { T::one() } else { T::zero() };
            self.phase * (w[row] * w[column].conjugate() * self.scale - identity)
        })
    }
}

/// The symmetric matrix that takes one real unit vector in 3-D to another, with no branch, no
/// square root and no check of the lengths.
///
/// ```
/// let matrix = segue_dsp::numerics::reflector_3d([1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
/// assert_eq!(matrix, [[0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, -1.0]]);
/// ```
#[inline]
pub fn reflector_3d<T: RealField + Copy>(from: [T; 3], to: [T; 3]) -> [[T; 3]; 3] {
    let projection = inner(&to, &from);
    let sign = T::one().copysign(projection);
    let scale = (projection + sign).recip();
    let [x, y, z] = std::array::from_fn(|axis| from[axis] + sign * to[axis]);
    let [xy, xz, yz] = [x * y, x * z, y * z].map(|product| product * scale);
    let [xx, yy, zz] = [x, y, z].map(|w| w * w * scale - sign);
    [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]
}

/// aᴴb.
#[inline]
fn inner<T: ComplexField + Copy>(a: &[T], b: &[T]) -> T {
    a.iter().zip(b).fold(T::zero(), |sum, (a, &b)| sum + a.conjugate() * b)
}

fn check_unit<T: ComplexField + Copy>(vector: &[T]) -> Result<(), Error> {
    let length = nalgebra::try_convert(inner(vector, vector).real().sqrt()).unwrap_or(f64::NAN);
    ((length - 1.0).abs() <= 1e-4).then_some(()).ok_or(Error::NotUnit(length))
}
