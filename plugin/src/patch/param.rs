//! Handles to the parameters, and a value for each.

use std::ops::Index;
use std::sync::LazyLock;

use super::{Spec, table};

// Built by the first `Values::default`, so never on the audio thread.
static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let specs = table::specs();
    let destinations = Param::all().filter(|param| specs[param.index()].is_continuous()).collect();
    Table { specs, destinations }
});

struct Table {
    specs: Vec<Spec>,
    destinations: Vec<Param>,
}

/// One parameter, such as `Filter::Cutoff.param()` or `Osc::Level.of(0)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Param(pub(super) u16);

impl Param {
    pub const COUNT: usize = table::PARAM_COUNT;

    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        (0..Self::COUNT as u16).map(Self)
    }

    /// Something for each parameter, by [`Self::index`].
    pub fn map_all<T>(mut each: impl FnMut(Self) -> T) -> [T; Self::COUNT] {
        std::array::from_fn(|index| each(Self(index as u16)))
    }

    pub fn from_id(id: &str) -> Option<Self> {
        Self::all().find(|param| param.spec().id == id)
    }

    /// Its place in [`Self::all`]. Never saved: it may differ between releases.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub fn spec(self) -> &'static Spec {
        &TABLE.specs[self.index()]
    }

    /// What modulation can move.
    pub fn destinations() -> &'static [Self] {
        &TABLE.destinations
    }

    /// The parameter that a destination's value stands for.
    pub fn from_destination(value: f32) -> Option<Self> {
        Self::destinations().get((value as usize).checked_sub(1)?).copied()
    }

    /// The inverse of [`Self::from_destination`].
    pub fn as_destination(self) -> f32 {
        Self::destinations().binary_search(&self).map_or(0.0, |index| index as f32 + 1.0)
    }
}

/// A valid value for every parameter, in the parameter's own unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Values([f32; Param::COUNT]);

impl Values {
    /// Sets the nearest valid value.
    pub fn set(&mut self, param: impl Into<Param>, value: f32) {
        let param = param.into();
        self.0[param.index()] = param.spec().limit(value);
    }

    pub fn copy(&mut self, param: Param, from: &Self) {
        self.0[param.index()] = from[param];
    }

    pub fn is_on(&self, switch: impl Into<Param>) -> bool {
        self[switch] != 0.0
    }

    /// An integer's value, or the index of a choice.
    pub fn whole(&self, param: impl Into<Param>) -> usize {
        self[param] as usize
    }

    /// A percentage as a fraction.
    pub fn fraction(&self, percentage: impl Into<Param>) -> f32 {
        self[percentage] / 100.0
    }
}

impl Default for Values {
    fn default() -> Self {
        Self(Param::map_all(|param| param.spec().default))
    }
}

impl<P: Into<Param>> Index<P> for Values {
    type Output = f32;

    fn index(&self, param: P) -> &f32 {
        &self.0[param.into().index()]
    }
}
