//! Chains systems, separates a chain into parallel blocks, and scales their states.

use std::ops::Range;

use nalgebra::{DMatrix, stack};

use super::{StateSpace, solve};
use crate::numerics::Complex64;
use crate::numerics::error::{Error, above, sized};

/// Eigenvalues closer than this, against their size, count as shared. Rounding alone splits a
/// double one by about 10⁻⁸.
const SHARED: f64 = 1e-7;

impl<Domain> StateSpace<Domain> {
    /// This system feeding `next`. The states of `next` come first, so A is upper block triangular.
    ///
    /// # Errors
    /// If `next` has not as many inputs as this has outputs.
    #[allow(clippy::toplevel_ref_arg, reason = "from nalgebra's macro")]
    pub fn then(&self, next: &Self) -> Result<Self, Error> {
        sized("the next system's input", next.d.ncols(), self.d.nrows())?;
        Self::new(
            stack![next.a, &next.b * &self.c; 0, self.a],
            stack![&next.b * &self.d; self.b],
            stack![next.c, &next.d * &self.c],
            &next.d * &self.d,
        )
    }

    /// Removes what feeds one block from another, and keeps the blocks of A and the response.
    /// That is the partial-fraction expansion. `sizes` are the blocks' orders, in the state's order.
    ///
    /// ```
    /// use segue_dsp::numerics::{Discrete, Error, Section};
    /// let [low, high] = [0.01, 0.2].map(|f| Section::low_pass(f, 2.0).state_space());
    /// let parallel: Discrete = low.then(&high)?.block_diagonalise(&[2, 2])?;
    /// assert_eq!(parallel.a().view((0, 2), (2, 2)).norm(), 0.0);
    /// assert_eq!(low.then(&low)?.block_diagonalise(&[2, 2]), Err(Error::SharedEigenvalue));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If two blocks share an eigenvalue, the sizes do not add up to the order, or A is not upper
    /// block triangular.
    pub fn block_diagonalise(&self, sizes: &[usize]) -> Result<Self, Error> {
        let blocks = self.blocks(sizes)?;
        if blocks.iter().any(|block| self.part(block.end..self.order(), block.clone()).norm() > 0.0)
        {
            return Err(Error::NotTriangular);
        }
        self.check_distinct(&blocks)?;
        let [mut a, mut b, mut c] = [&self.a, &self.b, &self.c].map(Clone::clone);
        // Each block in turn is cut loose from all that follow it, by W = [I X; 0 I].
        for block in blocks.into_iter().filter(|block| block.end < self.order()) {
            let rest = block.end..self.order();
            let x = sylvester(
                &self.part(block.clone(), block.clone()),
                &self.part(rest.clone(), rest.clone()),
                self.part(block.clone(), rest.clone()),
            )?;
            let fed = b.rows_range(block.clone()) + &x * b.rows_range(rest.clone());
            b.rows_range_mut(block.clone()).copy_from(&fed);
            let tapped = c.columns_range(rest.clone()) - c.columns_range(block.clone()) * x;
            c.columns_range_mut(rest.clone()).copy_from(&tapped);
            a.view_range_mut(block, rest).fill(0.0);
        }
        Self::new(a, b, c, self.d.clone())
    }

    /// Scales each block's state so that its parts of B and C have the same 2-norm, which shares
    /// a fixed-point range fairly. For a system that is not block diagonal, pass one block.
    ///
    /// ```
    /// use segue_dsp::numerics::Section;
    /// let matched = Section::low_pass(0.001, 2.0).state_space().match_norms(&[2])?;
    /// assert!((matched.b().norm() / matched.c().norm() - 1.0).abs() < 1e-12);
    /// # Ok::<(), segue_dsp::numerics::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sizes do not add up to the order, or the blocks feed each other.
    pub fn match_norms(&self, sizes: &[usize]) -> Result<Self, Error> {
        let (mut b, mut c, mut coupling) = (self.b.clone(), self.c.clone(), self.a.clone());
        for block in self.blocks(sizes)? {
            coupling.view_range_mut(block.clone(), block.clone()).fill(0.0);
            let (mut fed, mut tapped) =
                (b.rows_range_mut(block.clone()), c.columns_range_mut(block));
            let scale = (tapped.norm() / fed.norm()).sqrt();
            // A block that is never fed or never heard has nothing to match.
            if scale.is_normal() {
                fed *= scale;
                tapped /= scale;
            }
        }
        if coupling.norm() > 0.0 {
            return Err(Error::NotDiagonal);
        }
        Self::new(self.a.clone(), b, c, self.d.clone())
    }

    /// Scales the whole state so that C has this 2-norm, to compare two forms on equal terms.
    ///
    /// # Errors
    /// If `norm` is not positive, or C is zero.
    pub fn with_output_norm(&self, norm: f64) -> Result<Self, Error> {
        above("wanted norm", norm, 0.0)?;
        above("norm of C", self.c.norm(), 0.0)?;
        let scale = self.c.norm() / norm;
        Self::new(self.a.clone(), &self.b * scale, &self.c / scale, self.d.clone())
    }

    fn blocks(&self, sizes: &[usize]) -> Result<Vec<Range<usize>>, Error> {
        sized("the sum of the blocks", sizes.iter().sum(), self.order())?;
        let next = |start: &mut usize, size| Some(std::mem::replace(start, *start + size)..*start);
        Ok(sizes.iter().filter(|size| **size > 0).scan(0, next).collect())
    }

    fn part(&self, rows: Range<usize>, columns: Range<usize>) -> DMatrix<f64> {
        self.a.view_range(rows, columns).into_owned()
    }

    fn check_distinct(&self, blocks: &[Range<usize>]) -> Result<(), Error> {
        let mut seen: Vec<Complex64> = Vec::new();
        for block in blocks {
            let (b, c) = (self.b.rows_range(block.clone()), self.c.columns_range(block.clone()));
            let a = self.part(block.clone(), block.clone());
            let poles = Self::new(a, b.into(), c.into(), self.d.clone())?.poles();
            let mut pairs =
                poles.iter().flat_map(|pole| seen.iter().map(move |other| (pole, other)));
            if pairs.any(|(pole, other)| (pole - other).norm() <= SHARED * pole.norm()) {
                return Err(Error::SharedEigenvalue);
            }
            seen.extend(poles);
        }
        Ok(())
    }
}

/// The X for which `left`·X − X·`right` = `product`, as one linear system in X's entries.
fn sylvester(
    left: &DMatrix<f64>,
    right: &DMatrix<f64>,
    product: DMatrix<f64>,
) -> Result<DMatrix<f64>, Error> {
    let (rows, columns) = product.shape();
    let operator = DMatrix::identity(columns, columns).kronecker(left)
        - right.transpose().kronecker(&DMatrix::identity(rows, rows));
    let entries = DMatrix::from_column_slice(rows * columns, 1, product.as_slice());
    let x = solve("the Sylvester equation", operator, entries).or(Err(Error::SharedEigenvalue))?;
    Ok(DMatrix::from_column_slice(rows, columns, x.as_slice()))
}
