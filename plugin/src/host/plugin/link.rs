//! The core as the framework sees it: a list of parameters and a saved state.

use std::collections::BTreeMap;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::{ParamPtr, Params};

use crate::host::{Core, State};
use crate::patch::{Mod, Param};

const PATCH: &str = "patch";
const EDITOR: &str = "editor";
/// Exists only during a load.
const TRAVELS: &str = "travels";

/// Shared by the plugin, its editor and the CLAP entry.
#[derive(Default)]
pub struct Link {
    pub core: Core,
    /// Whether the last state was refused.
    pub refused_state: AtomicBool,
    /// Whether the present block stands in for one of no frames.
    pub is_block_empty: AtomicBool,
    /// Tells a CLAP host that the project has changed. For the main thread.
    pub mark_dirty: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

/// Keeps the framework from loading parameters itself, one by one and unchecked.
pub fn withhold_parameters(state: &mut PluginState) {
    let travels: BTreeMap<String, f32> = std::mem::take(&mut state.params)
        .into_iter()
        .filter_map(|(id, value)| match value {
            ParamValue::F32(travel) if travel.is_finite() => Some((id, travel)),
            _ => None,
        })
        .collect();
    state.fields.insert(TRAVELS.into(), serde_json::to_string(&travels).unwrap_or_default());
}

// SAFETY: the pointers are into the core's parameters, which never move and live as long as `self`.
#[allow(unsafe_code)]
unsafe impl Params for Link {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |param: Param| {
            let spec = param.spec();
            let group = if Mod::find(param).is_some() { "Matrix" } else { &spec.group };
            (spec.id.clone(), self.core.0.parameters.control(param).pointer(), group.to_owned())
        };
        Param::all().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        let State { patch, editor } = self.core.save();
        BTreeMap::from([(PATCH.into(), patch), (EDITOR.into(), editor)])
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        let field = |key| fields.get(key).cloned().unwrap_or_default();
        let travels: BTreeMap<String, f32> =
            serde_json::from_str(&field(TRAVELS)).unwrap_or_default();
        let state = State { patch: field(PATCH), editor: field(EDITOR) };
        let outcome = self.core.restore_at(&state, |param| travels.get(&param.spec().id).copied());
        self.refused_state.store(outcome.is_err(), Relaxed);
    }
}
