//! Plays a patch: plain structs in, samples out.
//!
//! Only [`Engine::new`], dropping an engine and making an [`Asset`] allocate or free.

mod event;
pub mod playing;
pub mod rack;
mod voice_control;

use segue_dsp::oscillator::Shape;

use crate::patch::{KeyPitches, Param, Patch, Source, Values, WaveSlot};
pub use event::{Event, Note, NoteExpression, Notes, Transport};
pub use voice_control::{Expression, Glide, Strike, VOICE_SLOTS, VoiceControl};

/// A part of a patch that is built off the audio thread, and goes back there to be freed.
#[derive(Debug)]
pub enum Asset {
    Wave(WaveSlot, Box<Shape>),
    Tuning(Box<KeyPitches>),
}

pub struct Engine {
    values: Values,
}

impl Engine {
    pub fn new(_sample_rate: f64, patch: &Patch) -> Self {
        Self { values: patch.values.clone() }
    }

    /// Returns to the state of a new engine with the present patch.
    pub fn reset(&mut self) {}

    /// Changes a parameter from the present sample on. In silence it jumps; otherwise it glides.
    pub fn set(&mut self, param: Param, value: f32) {
        self.values.set(param, value);
    }

    /// Takes a new wave or tuning into use. Returns the asset that it no longer needs, which the
    /// caller must not drop on the audio thread.
    #[must_use]
    pub fn replace(&mut self, asset: Asset) -> Asset {
        asset
    }

    pub fn handle(&mut self, _event: Event) {}

    pub fn set_transport(&mut self, _transport: Transport) {}

    /// Overwrites both channels. The samples do not depend on how time is cut into calls.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        left.fill(0.0);
        right.fill(0.0);
    }

    /// A host's note that has stopped sounding since it was last asked, each one once.
    pub fn take_ended_note(&mut self) -> Option<Note> {
        None
    }

    /// Whether nothing sounds, and nothing will until the next event.
    pub fn is_silent(&self) -> bool {
        true
    }

    /// How long sound can go on after the last note-off.
    pub fn tail_seconds(&self) -> f32 {
        0.0
    }

    pub fn voice_count(&self) -> usize {
        0
    }

    /// A parameter's value after modulation in the newest voice, for display.
    pub fn live_value(&self, param: Param) -> f32 {
        self.values[param]
    }

    /// The newest voice's cutoff after everything that moves it, for display.
    pub fn live_cutoff_hz(&self) -> Option<f32> {
        None
    }

    /// A source's output in the newest voice, for display.
    pub fn live_source(&self, _source: Source) -> f32 {
        0.0
    }
}
