//! Gives notes their voices: poly, mono and legato, and where each slides from.

use super::channel::combine;
use super::channels::CHANNELS;
use super::notes::{Played, Serial};
use super::pool::{Sounding, Stage};
use super::{PlayMode, Player};
use crate::engine::{Expression, Glide, Strike, VoiceControl};

/// The glide that MIDI's portamento gets when nothing has given it a time.
const DEFAULT_PORTAMENTO_SECONDS: f32 = 0.1;
const NO_GLIDE: Glide = Glide { from: None, seconds: Some(0.0) };

/// A line plays one note at a time. Each channel can be one, and the last is all channels together.
pub(super) const LINES: usize = CHANNELS as usize + 1;

/// Where the next note slides from.
#[derive(Clone, Copy, Default)]
pub(super) struct Trail {
    latest: Option<f64>,
    instant: u64,
    earlier: Option<f64>,
}

impl Trail {
    /// Notes struck together all slide from the note before them, and not from each other.
    fn step(&mut self, pitch: f64, instant: u64) -> Option<f64> {
        if instant != self.instant {
            self.earlier = self.latest;
        }
        (self.latest, self.instant) = (Some(pitch), instant);
        self.earlier
    }
}

impl Player {
    /// The line that a channel's notes belong to, unless they are polyphonic.
    pub(super) fn line(&self, channel: u8) -> Option<usize> {
        match (self.channels[channel].mono, self.settings.mode) {
            (Some(false), _) | (None, PlayMode::Poly) => None,
            (Some(true), PlayMode::Poly) => Some(usize::from(channel)),
            (_, PlayMode::Mono | PlayMode::Legato) => Some(LINES - 1),
        }
    }

    /// Sounds each held note whose turn has come: any in poly, and the newest of each line.
    pub(super) fn voice_held_notes(&mut self, voices: &mut impl VoiceControl) {
        if self.is_restarting {
            return;
        }
        let mut newest = [0; LINES];
        for played in self.notes.held() {
            if let Some(line) = self.line(played.note.channel) {
                newest[line] = played.serial;
            }
        }
        // Oldest first, so that it is the old notes that give way if the voices run out.
        for position in 0..self.notes.played.len() {
            let played = &self.notes.played[position];
            if !played.held {
                continue;
            }
            let (serial, line) = (played.serial, self.line(played.note.channel));
            let its_turn = line.is_none_or(|line| newest[line] == serial);
            let had_turn = std::mem::replace(&mut self.notes.played[position].voiced, its_turn);
            if its_turn && !had_turn {
                self.sound(serial, 0, voices);
            }
        }
    }

    /// Strikes a note, on a new voice or on the one that it inherits.
    pub(super) fn sound(&mut self, serial: Serial, octave: u8, voices: &mut impl VoiceControl) {
        let Some(&played) = self.notes.get(serial) else { return };
        let channel = played.note.channel;
        let Some(pitch) = self.pitches.get(channel, played.note.key) else { return };
        let pitch = pitch + 12.0 * f64::from(octave);

        let line = self.line(channel);
        let source = self.channels[channel].portamento_source.take();
        let from_source = source.and_then(|key| self.voice_on_key(channel, key));
        let inherited = from_source.or_else(|| self.voice_of_line(line?));
        let inherited = inherited.filter(|voice| voices.loudness(voice.slot).is_some());
        let tied = inherited.is_some_and(|voice| voice.stage == Stage::Held);

        let trail = line.unwrap_or(usize::from(self.channels.home(channel)));
        let previous = self.trails[trail].step(pitch, self.instant);
        let mut glide = self.glide(channel, source.is_some(), tied);
        if let Some(key) = source.filter(|_| from_source.is_none()) {
            glide.from = self.pitches.get(channel, key);
        } else if glide != NO_GLIDE && inherited.is_none_or(|voice| voice.instant == self.instant) {
            glide.from = previous.or(Some(pitch));
        }

        let expression = self.expression(&played);
        let strike = Strike { pitch, velocity: played.velocity, glide, expression };
        let slot = if let Some(old) = inherited {
            let legato = tied && (self.settings.mode != PlayMode::Mono || from_source.is_some());
            // Of a chord that arrives at once, the last note is the first to be heard.
            voices.restrike(old.slot, strike, !legato || old.instant == self.instant);
            for (param, _) in self.notes.modulations(old.serial) {
                voices.modulate(old.slot, param, 0.0);
            }
            old.slot
        } else {
            self.thin_to(self.settings.voices - 1, voices);
            voices.start(strike)
        };
        for (param, travel) in self.notes.modulations(serial) {
            voices.modulate(slot, param, travel);
        }
        let (stage, instant) = (Stage::Held, self.instant);
        let voice =
            Sounding { slot, serial, channel, stage, pitch, octave, retuning: 0.0, instant };
        self.pool.add(voice, &mut self.notes);
    }

    pub(super) fn thin_to(&mut self, limit: usize, voices: &mut impl VoiceControl) {
        // An arpeggio will come back to the note that loses its voice.
        self.pool.thin_to(limit, !self.settings.arpeggio, &mut self.notes, voices);
    }

    /// Tells the voices of these notes what their controllers now say.
    pub(super) fn express(&self, voices: &mut impl VoiceControl, test: impl Fn(&Played) -> bool) {
        for voice in self.pool.sounding.iter().filter(|voice| voice.stage != Stage::Fading) {
            if let Some(played) = self.notes.get(voice.serial).filter(|played| test(played)) {
                let mut expression = self.expression(played);
                expression.semitones += voice.retuning;
                voices.express(voice.slot, expression);
            }
        }
    }

    /// Notes how far each voice now is from its key's pitch. [`Self::express`] then moves it, which
    /// leaves a glide undisturbed.
    pub(super) fn follow_pitches(&mut self, voices: &mut impl VoiceControl) {
        for voice in &mut self.pool.sounding {
            let key = self.notes.get(voice.serial).map(|played| played.note.key);
            match key.and_then(|key| self.pitches.get(voice.channel, key)) {
                Some(pitch) => {
                    voice.retuning = (pitch + 12.0 * f64::from(voice.octave) - voice.pitch) as f32;
                }
                None => voice.release(voices),
            }
        }
    }

    fn expression(&self, played: &Played) -> Expression {
        let controllers = self.channels.expression(played.note.channel, played.parting);
        combine(combine(controllers, played.own_expression()), self.master.expression())
    }

    /// How long the next note on a channel slides. `demanded` is MIDI's portamento control, which
    /// overrides the switch.
    fn glide(&self, channel: u8, demanded: bool, tied: bool) -> Glide {
        let home = &self.channels[self.channels.home(channel)];
        let time = self.channels[channel].portamento_seconds.or(home.portamento_seconds);
        let patch_glides = self.settings.glide > 0.0;
        let seconds = match if demanded { Some(true) } else { home.portamento } {
            Some(true) => time.or((!patch_glides).then_some(DEFAULT_PORTAMENTO_SECONDS)),
            Some(false) => return NO_GLIDE,
            None if self.settings.mode == PlayMode::Legato && !tied => return NO_GLIDE,
            // A time alone does not switch portamento on.
            None => time.filter(|_| patch_glides),
        };
        Glide { from: None, seconds }
    }

    fn voice_on_key(&self, channel: u8, key: u8) -> Option<Sounding> {
        let on_key = |voice: &&Sounding| {
            (voice.stage, voice.channel) == (Stage::Held, channel)
                && self.notes.get(voice.serial).is_some_and(|played| played.note.key == key)
        };
        self.pool.sounding.iter().rfind(on_key).copied()
    }

    /// The line's held voice, or else its latest release.
    fn voice_of_line(&self, line: usize) -> Option<Sounding> {
        let latest = |stage| {
            let mut voices = self.pool.sounding.iter();
            voices.rfind(|voice| voice.stage == stage && self.line(voice.channel) == Some(line))
        };
        latest(Stage::Held).or_else(|| latest(Stage::Released)).copied()
    }
}
