//! The pitch of each key: the patch's tuning, and what MIDI has done to it since.

use super::channels::{CHANNELS, ChannelSet};
use crate::patch::KeyPitches;

pub(super) struct Pitches {
    patch: KeyPitches,
    keys: KeyPitches,
    /// Semitones added to each pitch class on each channel.
    octaves: [[f32; 12]; CHANNELS as usize],
}

impl Pitches {
    pub fn new(patch: KeyPitches) -> Self {
        let keys = patch.map(|pitch| pitch.filter(|pitch| pitch.is_finite()));
        Self { patch, keys, octaves: Default::default() }
    }

    /// Forgets what MIDI has retuned.
    pub fn reset(&mut self) {
        *self = Self::new(self.patch);
    }

    pub fn patch(&self) -> &KeyPitches {
        &self.patch
    }

    /// In semitones, or `None` for a key that is silent or does not exist.
    pub fn get(&self, channel: u8, key: u8) -> Option<f64> {
        let offset = self.octaves.get(usize::from(channel))?[usize::from(key % 12)];
        Some((*self.keys.get(usize::from(key))?)? + f64::from(offset))
    }

    pub fn set_key(&mut self, key: u8, pitch: f64) {
        if let Some(entry) = self.keys.get_mut(usize::from(key)) {
            *entry = Some(pitch);
        }
    }

    pub fn set_octave(&mut self, channels: ChannelSet, semitones: [f32; 12]) {
        for channel in channels.iter() {
            self.octaves[usize::from(channel)] = semitones;
        }
    }
}
