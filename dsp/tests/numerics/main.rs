//! The numerics against formulas, brute force and figures from SciPy.

mod design;
mod scipy;
