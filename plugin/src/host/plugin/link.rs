//! The core as a plugin: what the framework and both entries share of one instance.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::{ParamPtr, Params};

use super::block::Processor;
use super::ids::Numbers;
use crate::host::parameters::Parameters;
use crate::host::{Core, Player, Request, State};
use crate::patch::{Main, Mod, Param};

const PATCH: &str = "patch";
const EDITOR: &str = "editor";
/// Exists only during a load.
const TRAVELS: &str = "travels";

#[derive(Default)]
pub struct Link {
    pub core: Core,
    pub numbers: Numbers,
    /// Whether the last state was refused.
    pub refused_state: AtomicBool,
    /// How long sound can go on after the last note.
    pub tail_frames: AtomicU32,
    /// Passes on what the editor asks for. For the main thread.
    pub tell_host: OnceLock<Box<dyn Fn(Request) + Send + Sync>>,
    /// Hosts never activate a plugin during a block, so the audio thread finds it free.
    processor: Mutex<Option<Processor>>,
}

impl Link {
    pub fn parameters(&self) -> &Parameters {
        &self.core.0.parameters
    }

    pub fn activate(&self, sample_rate: f32) -> bool {
        self.deactivate();
        if !Player::SAMPLE_RATES.contains(&sample_rate) {
            return false;
        }
        let processor = Processor::new(self.core.player(sample_rate), sample_rate);
        self.tail_frames.store(processor.tail_frames(), Relaxed);
        *self.processor.lock().unwrap_or_else(PoisonError::into_inner) = Some(processor);
        true
    }

    pub fn deactivate(&self) {
        *self.processor.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }

    pub fn reset(&self) {
        if let Some(Some(processor)) = self.try_processor().as_deref_mut() {
            processor.reset();
        }
    }

    /// Never waits.
    pub fn try_processor(&self) -> Option<MutexGuard<'_, Option<Processor>>> {
        self.processor.try_lock().ok()
    }

    /// How many notes the patch lets sound at once.
    pub fn voice_limit(&self) -> u32 {
        let value = |param: Main| self.parameters().value(param.param());
        if value(Main::PlayMode) == 0.0 { value(Main::Voices) as u32 } else { 1 }
    }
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
            (spec.id.clone(), self.parameters().control(param).pointer(), group.to_owned())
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
