//! The pitch of each key: the patch's tuning, and what MIDI has done to it since.

use super::channels::{CHANNELS, ChannelSet};
use crate::patch::KeyPitches;

/// Every tuning message states pitches outright, so the latest one for a key holds.
pub(super) struct Pitches {
    patch: KeyPitches,
    channels: Box<[KeyPitches]>,
}

impl Pitches {
    pub fn new(patch: KeyPitches) -> Self {
        let mut pitches = Self { patch, channels: vec![patch; CHANNELS.into()].into() };
        pitches.reset();
        pitches
    }

    /// Forgets what MIDI has retuned.
    pub fn reset(&mut self) {
        self.channels.fill(self.patch.map(|pitch| pitch.filter(|pitch| pitch.is_finite())));
    }

    /// Takes a patch's tuning, unless it is the present patch's. Returns whether it did.
    pub fn adopt(&mut self, patch: &KeyPitches) -> bool {
        let is_new = *patch != self.patch;
        if is_new {
            self.patch = *patch;
            self.reset();
        }
        is_new
    }

    /// In semitones, or `None` for a key that is silent or does not exist.
    pub fn get(&self, channel: u8, key: u8) -> Option<f64> {
        *self.channels.get(usize::from(channel))?.get(usize::from(key))?
    }

    pub fn set_key(&mut self, key: u8, pitch: f64) {
        for entry in self.channels.iter_mut().filter_map(|keys| keys.get_mut(usize::from(key))) {
            *entry = Some(pitch);
        }
    }

    /// Sets each pitch class this many semitones from equal temperament.
    pub fn set_octave(&mut self, channels: ChannelSet, semitones: [f32; 12]) {
        let keys = std::array::from_fn(|key| Some(key as f64 + f64::from(semitones[key % 12])));
        for channel in channels.iter() {
            self.channels[usize::from(channel)] = keys;
        }
    }
}
