//! Which note each voice plays, and which voice gives way when there are too many.

use super::notes::{NoteList, Serial};
use crate::engine::{VOICE_SLOTS, VoiceControl};

/// With fewer voices than this there is no bass line to protect.
const VOICES_FOR_A_BASS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    Held,
    Released,
    Fading,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Sounding {
    pub slot: usize,
    pub serial: Serial,
    pub channel: u8,
    pub stage: Stage,
    /// The pitch that it was struck with, in semitones.
    pub pitch: f64,
    /// How many octaves the arpeggiator has raised it.
    pub octave: u8,
    /// How far its key has been retuned since it was struck.
    pub retuning: f32,
    /// The [`super::Player::instant`] at which it was struck.
    pub instant: u64,
}

impl Sounding {
    pub fn release(&mut self, voices: &mut impl VoiceControl) {
        if self.stage == Stage::Held {
            self.stage = Stage::Released;
            voices.release(self.slot);
        }
    }

    pub fn fade(&mut self, voices: &mut impl VoiceControl) {
        if self.stage != Stage::Fading {
            self.stage = Stage::Fading;
            voices.fade(self.slot);
        }
    }
}

pub(super) struct Pool {
    /// In the order of striking.
    pub sounding: Vec<Sounding>,
}

impl Pool {
    pub fn new() -> Self {
        Self { sounding: Vec::with_capacity(VOICE_SLOTS) }
    }

    /// Records a voice, in place of whatever its slot played before.
    pub fn add(&mut self, voice: Sounding, notes: &mut NoteList) {
        self.remove(voice.slot, notes);
        if let Some(played) = notes.get_mut(voice.serial) {
            played.voices += 1;
            self.sounding.push(voice);
        }
    }

    pub fn remove(&mut self, slot: usize, notes: &mut NoteList) {
        if let Some(position) = self.sounding.iter().position(|voice| voice.slot == slot)
            && let Some(played) = notes.get_mut(self.sounding.remove(position).serial)
        {
            played.voices -= 1;
        }
    }

    pub fn release(&mut self, voices: &mut impl VoiceControl, test: impl Fn(&Sounding) -> bool) {
        for voice in &mut self.sounding {
            if voice.stage == Stage::Held && test(voice) {
                voice.release(voices);
            }
        }
    }

    /// Fades voices until no more than `limit` play on. With `forget`, a note that loses its voice
    /// is over.
    pub fn thin_to(
        &mut self,
        limit: usize,
        forget: bool,
        notes: &mut NoteList,
        voices: &mut impl VoiceControl,
    ) {
        if self.sounding.len() <= limit {
            return;
        }
        for _ in limit..self.playing().count() {
            let Some(position) = self.least_missed(limit + 1, notes, voices) else { return };
            let voice = &mut self.sounding[position];
            if let Some(played) = notes.get_mut(voice.serial)
                && forget
                && voice.stage == Stage::Held
            {
                played.let_go();
            }
            voice.fade(voices);
        }
    }

    fn playing(&self) -> impl Iterator<Item = (usize, &Sounding)> {
        self.sounding.iter().enumerate().filter(|(_, voice)| voice.stage != Stage::Fading)
    }

    /// The quietest released voice; else the quietest that only a pedal holds; else the oldest. The
    /// lowest held note goes last, since a missing bass is heard at once.
    fn least_missed(
        &self,
        voice_count: usize,
        notes: &NoteList,
        voices: &impl VoiceControl,
    ) -> Option<usize> {
        let at = |stage| self.playing().filter(move |(_, voice)| voice.stage == stage);
        if let Some(position) = quietest(at(Stage::Released), voices) {
            return Some(position);
        }
        let lowest = at(Stage::Held).min_by(|a, b| a.1.pitch.total_cmp(&b.1.pitch));
        let bass =
            lowest.filter(|_| voice_count >= VOICES_FOR_A_BASS).map(|(position, _)| position);
        let upper = || at(Stage::Held).filter(|&(position, _)| Some(position) != bass);
        let pedalled = upper()
            .filter(|(_, voice)| notes.get(voice.serial).is_none_or(|played| !played.key_down));
        let oldest = || upper().min_by_key(|(_, voice)| voice.serial).map(|(position, _)| position);
        quietest(pedalled, voices).or_else(oldest)
    }
}

/// The position of the first of the quietest.
fn quietest<'a>(
    candidates: impl Iterator<Item = (usize, &'a Sounding)>,
    voices: &impl VoiceControl,
) -> Option<usize> {
    candidates
        .map(|(position, voice)| (position, voices.loudness(voice.slot).unwrap_or(-1.0)))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(position, _)| position)
}
