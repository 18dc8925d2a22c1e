//! Polynomials, generators, windows, reflectors, state-space systems and filter design.
//!
//! Design work is done in `f64` and may allocate. [`Cascade`], [`Section`] and [`Reflector`] run
//! without allocating, and so can be used on an audio thread.

mod analog;
mod bessel;
mod cascade;
mod elliptic;
mod error;
mod feeder;
mod householder;
mod polynomial;
mod section;
mod state_space;
mod vcvs;
mod window;

pub use analog::{AnalogFilter, Modal, Mode};
pub use cascade::{Cascade, initial_conditions};
pub use error::Error;
pub use feeder::SegmentFeeder;
pub use householder::{Reflector, reflector_3d};
pub use nalgebra::{self, Complex};
pub use polynomial::Polynomial;
pub use section::Section;
pub use state_space::{
    Bilinear, BilinearState, Continuous, Discrete, Q15, Runner, S, StateFormat, StateSpace,
    TransferFunction, Z,
};
pub use vcvs::Vcvs;
pub use window::Window;

type Complex64 = Complex<f64>;

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
