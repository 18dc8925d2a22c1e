//! Undo and redo. A step holds only what its edit touched, so undoing it leaves alone whatever the
//! host has automated since.

use std::collections::VecDeque;

use segue_dsp::oscillator::Drawing;

use crate::host::Instrument;
use crate::patch::{Param, Patch, Tuning, WaveSlot};

const DEPTH: usize = 256;

/// A new state for one part of the sound.
#[derive(Clone, PartialEq)]
pub enum Change {
    Value(Param, f32),
    Wave(WaveSlot, Drawing),
    Tuning(Box<Tuning>),
    MacroName(usize, String),
    Preset(Box<Patch>),
}

impl Change {
    /// The change that would put the same part back as it is in `patch`.
    pub fn as_in(&self, patch: &Patch) -> Self {
        match *self {
            Self::Value(param, _) => Self::Value(param, patch.values[param]),
            Self::Wave(slot, _) => Self::Wave(slot, patch.waves[slot.index()].clone()),
            Self::Tuning(_) => Self::Tuning(Box::new(patch.tuning.clone())),
            Self::MacroName(n, _) => Self::MacroName(n, patch.macro_names[n].clone()),
            Self::Preset(_) => Self::Preset(Box::new(patch.clone())),
        }
    }

    pub fn is_of_same_part(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Value(a, _), Self::Value(b, _)) => a == b,
            (Self::Wave(a, _), Self::Wave(b, _)) => a == b,
            (Self::MacroName(a, _), Self::MacroName(b, _)) => a == b,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    /// Changes the instrument, and the editor's copy of its patch.
    pub fn apply(self, instrument: &Instrument, patch: &mut Patch) {
        match self {
            Self::Value(param, value) => instrument.set(param, value),
            Self::Wave(slot, drawing) => instrument.set_wave(slot, drawing),
            Self::Tuning(tuning) => instrument.set_tuning(*tuning),
            Self::MacroName(n, name) => {
                patch.macro_names[n] = name;
                instrument.set_names(patch);
            }
            Self::Preset(preset) => instrument.load(&preset),
        }
        *patch = instrument.patch();
    }
}

/// The way back from one edit.
pub struct Step {
    pub changes: Vec<Change>,
    pub was_edited: bool,
}

impl Step {
    /// Takes the step, and returns the way back from it.
    fn take(self, instrument: &Instrument, patch: &mut Patch) -> Self {
        let was_edited = instrument.is_edited();
        let take_one = |change: Change| {
            let inverse = change.as_in(patch);
            change.apply(instrument, patch);
            inverse
        };
        let changes = self.changes.into_iter().rev().map(take_one).collect();
        instrument.set_edited(self.was_edited);
        Self { changes, was_edited }
    }
}

#[derive(Default)]
pub struct History {
    past: VecDeque<Step>,
    future: Vec<Step>,
}

impl History {
    pub fn record(&mut self, step: Step) {
        if self.past.len() == DEPTH {
            self.past.pop_front();
        }
        self.past.push_back(step);
        self.future.clear();
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self, instrument: &Instrument, patch: &mut Patch) {
        if let Some(step) = self.past.pop_back() {
            self.future.push(step.take(instrument, patch));
        }
    }

    pub fn redo(&mut self, instrument: &Instrument, patch: &mut Patch) {
        if let Some(step) = self.future.pop() {
            self.past.push_back(step.take(instrument, patch));
        }
    }

    /// After a save, every other state differs from the preset.
    pub fn note_saved(&mut self) {
        self.past.iter_mut().chain(&mut self.future).for_each(|step| step.was_edited = true);
    }
}
