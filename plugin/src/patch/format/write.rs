//! Writing a patch, laid out so that people can read it and compare two versions.

use segue_dsp::oscillator::Drawing;

use super::{FORMAT, MAX_LABEL_CHARS, json, shape};
use crate::patch::{Kind, Param, Patch, WaveSlot};

impl Patch {
    /// The preset file: every parameter, and whatever else differs from Init.
    pub fn to_json(&self) -> String {
        let mut entries = vec![("format", FORMAT.to_string()), ("name", label(&self.name))];
        for (key, text) in [("category", &self.category), ("description", &self.description)] {
            if !text.is_empty() {
                entries.push((key, label(text)));
            }
        }
        if let Some(last) = self.macro_names.iter().rposition(|name| !name.is_empty()) {
            let names: Vec<_> = self.macro_names[..=last].iter().map(|name| label(name)).collect();
            entries.push(("macros", format!("[{}]", names.join(", "))));
        }
        let params = Param::all().map(|param| (&param.spec().id, value(param, self.values[param])));
        entries.push(("params", json::object(params)));

        let drawn =
            WaveSlot::all().zip(&self.waves).filter(|(_, wave)| **wave != Drawing::default());
        let waves: Vec<_> = drawn.map(|(slot, wave)| (slot.key(), shape::write(wave))).collect();
        if !waves.is_empty() {
            entries.push(("waves", json::object(waves)));
        }
        if let Some(scale) = &self.tuning.scale {
            entries.push(("scale", json::quote(&scale.to_string())));
        }
        if let Some(keymap) = &self.tuning.keymap {
            entries.push(("keymap", json::quote(&keymap.to_string())));
        }
        json::object(entries) + "\n"
    }
}

/// Cut to the limit, so that whatever is written can be read.
fn label(text: &str) -> String {
    json::quote(&text.chars().take(MAX_LABEL_CHARS).collect::<String>())
}

fn value(param: Param, value: f32) -> String {
    let spec = param.spec();
    match (spec.kind, Param::from_destination(value)) {
        (Kind::Continuous { .. } | Kind::Integer { .. }, _) => json::number(value),
        (Kind::Destination, Some(destination)) => json::quote(&destination.spec().id),
        _ => json::quote(&spec.format(value)),
    }
}
