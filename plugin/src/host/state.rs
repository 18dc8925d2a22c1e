//! What a project keeps of an instance.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;

use serde::{Deserialize, Serialize};

use super::parameters::round_value_at;
use super::{Core, View};
use crate::patch::{FormatError, Param, Patch};

/// Two JSON texts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct State {
    /// The sound, exactly as a preset file holds it.
    pub patch: String,
    /// The window, the edited mark and the MIDI-learn map.
    pub editor: String,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct EditorState {
    view: View,
    edited: bool,
    /// A parameter's ID for each learnt controller.
    controllers: BTreeMap<u8, String>,
}

impl Core {
    pub fn save(&self) -> State {
        let shared = &self.0;
        shared.host_knows_of_change.store(false, Relaxed);
        let document = shared.document();
        let patch = Patch { values: shared.parameters.values(), ..document.patch.clone() };
        let bindings = shared.learn.bindings();
        let editor = EditorState {
            view: document.view,
            edited: shared.edited.load(Relaxed),
            controllers: bindings
                .map(|(number, param)| (number, param.spec().id.clone()))
                .collect(),
        };
        drop(document);
        State { patch: patch.to_json(), editor: serde_json::to_string(&editor).unwrap_or_default() }
    }

    /// Loads all of a state or none of it. Values out of range are limited, and missing ones take
    /// their defaults. The editor is told of a refusal.
    pub fn restore(&self, state: &State) -> Result<(), FormatError> {
        self.restore_at(state, |_| None)
    }

    /// Also puts the host's controls back on the very travels that they were saved at, where those
    /// still stand for the patch's values.
    pub(super) fn restore_at(
        &self,
        state: &State,
        saved_travel: impl Fn(Param) -> Option<f32>,
    ) -> Result<(), FormatError> {
        let shared = &self.0;
        let patch = Patch::from_json_forgiving(state.patch.as_bytes());
        shared.document().refusal =
            patch.as_ref().err().map(|cause| format!("The saved sound was not loaded: {cause}"));
        shared.changes.wake_editor();
        let patch = patch?;

        let editor: EditorState = serde_json::from_str(&state.editor).unwrap_or_default();
        shared.document().view = editor.view.limited();
        shared.edited.store(editor.edited, Relaxed);
        shared.learn.bindings().for_each(|(_, param)| shared.learn.forget(param));
        for (&controller, id) in &editor.controllers {
            if let Some(param) = Param::from_id(id) {
                shared.learn.bind(controller, param);
            }
        }
        shared.load(&patch, |param| {
            let (spec, value) = (param.spec(), patch.values[param]);
            let fits = |travel: &f32| {
                spec.is_continuous()
                    && (0.0..=1.0).contains(travel)
                    && round_value_at(spec, *travel) == value
            };
            saved_travel(param).filter(fits).unwrap_or_else(|| spec.travel(value))
        });
        shared.host_knows_of_change.store(false, Relaxed);
        Ok(())
    }
}
