//! Vectors of fewer than all the lanes, for when the rest would only carry silence.

use fearless_simd::{f32x4, f32x8, f32x16, prelude::*};

/// A vector of `f32`, of any width.
pub(crate) trait Floats: SimdFloat<Self::Token, Element = f32> {
    type Token: Simd;
}

impl<S: Simd> Floats for f32x4<S> {
    type Token = S;
}

impl<S: Simd> Floats for f32x8<S> {
    type Token = S;
}

impl<S: Simd> Floats for f32x16<S> {
    type Token = S;
}

/// An instruction set, and how many of the first lanes to work on. A plain `Simd` token takes all.
pub(crate) trait Width: Copy {
    type Vector: Floats;

    fn token(self) -> <Self::Vector as Floats>::Token;
}

impl<S: Simd> Width for S {
    type Vector = f32x16<S>;

    #[inline(always)]
    fn token(self) -> S {
        self
    }
}

/// As many lanes as `V` has.
#[derive(Clone, Copy)]
pub(crate) struct Only<V: Floats>(pub V::Token);

impl<V: Floats> Width for Only<V> {
    type Vector = V;

    #[inline(always)]
    fn token(self) -> V::Token {
        self.0
    }
}
