//! Finding a parameter by what someone calls it.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::excerpt;
use crate::patch::Param;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("there is no parameter {id:?}; the nearest ID is {}", nearest.spec().id)]
pub struct UnknownParam {
    pub id: String,
    pub nearest: Param,
}

impl Param {
    /// The parameter with this ID or name, whatever its letter case and spacing.
    pub fn lookup(id: &str) -> Result<Self, UnknownParam> {
        Self::lookup_known(id).ok_or_else(|| UnknownParam {
            id: excerpt(id),
            nearest: nearest(id, Self::all(), |param| &param.spec().id).unwrap_or(Self(0)),
        })
    }

    /// Like [`Self::lookup`], without the cost of a suggestion.
    pub(in crate::patch) fn lookup_known(id: &str) -> Option<Self> {
        static BY_NAME: LazyLock<HashMap<String, Param>> = LazyLock::new(|| {
            let names = Param::all().map(|param| (squash(&param.spec().name), param));
            names.chain(Param::all().map(|param| (squash(&param.spec().id), param))).collect()
        });
        BY_NAME.get(&squash(id)).copied()
    }
}

/// A name without what people vary: letter case, spaces, hyphens and underscores.
pub(crate) fn squash(name: &str) -> String {
    let separates = |c: char| c.is_whitespace() || c == '_' || c == '-';
    let leading_minus = name.starts_with('-').then_some('-');
    let letters = name.chars().filter(|&c| !separates(c)).flat_map(char::to_lowercase);
    leading_minus.into_iter().chain(letters).collect()
}

/// The candidate that was most likely meant: one that holds the typed text, or else the one that
/// is the fewest slips of the finger away.
pub(crate) fn nearest<T>(
    typed: &str,
    candidates: impl IntoIterator<Item = T>,
    name: impl Fn(&T) -> &str,
) -> Option<T> {
    let typed = squash(&excerpt(typed));
    candidates.into_iter().min_by_key(|candidate| {
        let name = squash(name(candidate));
        let slips = strsim::osa_distance(&typed, &name);
        (slips > 1 && !name.contains(&typed), slips)
    })
}
