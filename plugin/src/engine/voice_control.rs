//! The seam between playing, which decides what sounds, and the voices, which make the sound.

use crate::patch::Param;

/// Room for the 64 voices that may play, and as many again fading out.
pub const VOICE_SLOTS: usize = 128;

/// How a note is begun.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strike {
    /// In semitones, after tuning; 69 is 440 Hz.
    pub pitch: f64,
    /// From 0 to 1.
    pub velocity: f32,
    pub glide: Glide,
    pub expression: Expression,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Glide {
    /// The pitch to slide from. With `None` a sounding voice slides from where it is, and a new
    /// voice does not slide.
    pub from: Option<f64>,
    /// With `None`, the Glide parameter.
    pub seconds: Option<f32>,
}

/// What the controllers add to a note. The voice smooths every change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Expression {
    /// Semitones from everything but the Bend Range parameter.
    pub semitones: f32,
    /// From -1 to 1: the part of the bend that the Bend Range parameter scales.
    pub bend: f32,
    /// Linear.
    pub gain: f32,
    /// From -1 to 1.
    pub pan: f32,
    /// From 0 to 1, like all below.
    pub wheel: f32,
    pub pressure: f32,
    pub slide: f32,
}

impl Default for Expression {
    fn default() -> Self {
        Self {
            semitones: 0.0,
            bend: 0.0,
            gain: 1.0,
            pan: 0.0,
            wheel: 0.0,
            pressure: 0.0,
            slide: 0.0,
        }
    }
}

/// Each call takes effect at the present sample. A call for a silent slot does nothing.
pub trait VoiceControl {
    /// Starts a voice, and returns its slot. If no slot is free, the quietest fading voice is cut.
    fn start(&mut self, strike: Strike) -> usize;
    /// Moves a sounding voice to another note. With `retrigger` its envelopes attack again from
    /// their present levels, and it takes the new velocity.
    fn restrike(&mut self, slot: usize, strike: Strike, retrigger: bool);
    fn release(&mut self, slot: usize);
    /// Ends a voice within a few milliseconds, without a click.
    fn fade(&mut self, slot: usize);
    fn express(&mut self, slot: usize, expression: Expression);
    /// Moves a parameter for one voice, by a fraction of its travel.
    fn modulate(&mut self, slot: usize, param: Param, travel: f32);
    /// From 0 to 1, or `None` once the voice has ended. A voice in its attack counts as at its peak.
    fn loudness(&self, slot: usize) -> Option<f32>;
}
