//! Polynomials, state-space systems and filter design.
