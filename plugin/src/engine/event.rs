//! What the outside world tells the engine.

use crate::patch::Param;

/// Something that happens at the present sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event<'a> {
    /// Velocity runs from 0 to 1. Unlike in MIDI, a velocity of 0 still starts a note.
    NoteOn {
        note: Note,
        velocity: f32,
    },
    NoteOff(Notes),
    /// Ends notes at once, whatever the pedals and the release time.
    Choke(Notes),
    Expression(Notes, NoteExpression),
    /// Moves a parameter for these notes alone, by a fraction of its travel.
    Modulation {
        notes: Notes,
        param: Param,
        travel: f32,
    },
    /// A MIDI 1.0 channel message, note-on and note-off included. Unused bytes are 0.
    Midi([u8; 3]),
    /// A whole system-exclusive message, from `F0` to `F7`.
    SysEx(&'a [u8]),
    /// Stops all notes and effects, and lifts the pedals.
    Panic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note {
    /// From 0 to 15.
    pub channel: u8,
    pub key: u8,
    /// The host's name for this note.
    pub id: Option<i32>,
}

/// The notes that an event is for. `None` matches any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Notes {
    pub channel: Option<u8>,
    pub key: Option<u8>,
    pub id: Option<i32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoteExpression {
    /// A linear gain, from 0 to 4.
    Volume(f32),
    /// From -1 to 1.
    Pan(f32),
    /// In semitones.
    Tuning(f32),
    /// From 0 to 1, like all below. Acts as this note's mod wheel.
    Vibrato(f32),
    /// Acts as this note's expression pedal.
    Expression(f32),
    /// Acts as slide.
    Brightness(f32),
    Pressure(f32),
}

/// The song's clock at the present sample. The engine runs it on until it is told again.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transport {
    pub beats_per_minute: f64,
    /// Quarter notes since the song began, while the song is playing.
    pub position: Option<f64>,
}

impl Default for Transport {
    fn default() -> Self {
        Self { beats_per_minute: 120.0, position: None }
    }
}
