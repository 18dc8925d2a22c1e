//! Keys going down and up, and what the pedals and the latch make of that.

use super::Player;
use super::channels::{ChannelSet, Channels};
use super::notes::Played;
use crate::engine::{Note, NoteExpression, Notes, VoiceControl};
use crate::patch::Param;

impl Player {
    pub(super) fn note_on(
        &mut self,
        note: Note,
        velocity: f32,
        from_host: bool,
        voices: &mut impl VoiceControl,
    ) {
        let mut new = Played::new(note, velocity, self.instant, from_host);
        if self.pitches.get(note.channel, note.key).is_none() {
            new.let_go();
            self.notes.add(new);
            return self.notes.forget_finished();
        }
        self.latest_channel = self.channels.home(note.channel);

        if self.settings.latch && !self.notes.held().any(|played| played.key_down) {
            self.notes.played.iter_mut().for_each(|played| played.latched = false);
            self.arpeggiator.rewind();
        }
        // A key has one string: striking it again replaces its note. Only a host's own names can
        // keep two apart.
        for old in &mut self.notes.played {
            let same_key = (old.note.channel, old.note.key) == (note.channel, note.key);
            if same_key && old.held && (!old.key_down || old.note.id == note.id) {
                new.sostenuto |= old.sostenuto;
                new.overlaps |= old.key_down && old.instant != self.instant;
                lift(old, &self.channels);
                old.let_go();
            }
        }
        self.notes.add(new);
        self.settle(voices);
    }

    pub(super) fn note_off(&mut self, notes: Notes, voices: &mut impl VoiceControl) {
        let one_key = notes.key.is_some() && notes.channel.is_some();
        for played in &mut self.notes.played {
            if played.key_down && played.matches(notes) {
                // Where a note ends just as the next on its key begins, files have the two messages
                // in either order. This note-off is then the earlier note's.
                if one_key && played.instant == self.instant && std::mem::take(&mut played.overlaps)
                {
                    continue;
                }
                lift(played, &self.channels);
                played.latched = self.settings.latch;
            }
        }
        self.settle(voices);
    }

    /// Like a note-off for every key, so the pedals still hold. The latch does not.
    pub(super) fn all_notes_off(&mut self, channels: ChannelSet, voices: &mut impl VoiceControl) {
        for played in &mut self.notes.played {
            if channels.contains(played.note.channel) {
                lift(played, &self.channels);
                played.latched = false;
            }
        }
        self.settle(voices);
    }

    pub(super) fn choke(&mut self, voices: &mut impl VoiceControl, test: impl Fn(&Played) -> bool) {
        for voice in &mut self.pool.sounding {
            if self.notes.get(voice.serial).is_some_and(&test) {
                voice.fade(voices);
            }
        }
        self.notes.played.iter_mut().filter(|played| test(played)).for_each(Played::let_go);
        self.settle(voices);
    }

    pub(super) fn express_notes(
        &mut self,
        notes: Notes,
        expression: NoteExpression,
        voices: &mut impl VoiceControl,
    ) {
        for played in self.notes.played.iter_mut().filter(|played| played.matches(notes)) {
            played.express(expression);
        }
        self.express(voices, |played| played.matches(notes));
    }

    pub(super) fn modulate_notes(
        &mut self,
        notes: Notes,
        param: Param,
        travel: f32,
        voices: &mut impl VoiceControl,
    ) {
        if travel.is_nan() {
            return;
        }
        let travel = travel.clamp(-1.0, 1.0);
        self.notes.modulate(notes, param, travel);
        for voice in &self.pool.sounding {
            if self.notes.get(voice.serial).is_some_and(|played| played.matches(notes)) {
                voices.modulate(voice.slot, param, travel);
            }
        }
    }

    /// Lets go of the notes that nothing holds any more, and brings the voices into line.
    pub(super) fn settle(&mut self, voices: &mut impl VoiceControl) {
        for played in &mut self.notes.played {
            let home = &self.channels[self.channels.home(played.note.channel)];
            // A change of MPE zone can part a note from the pedal that caught it.
            played.sostenuto &= home.sostenuto;
            let latched = played.latched && self.settings.latch;
            played.held &= played.key_down || home.sustain || played.sostenuto || latched;
        }
        if !self.settings.arpeggio {
            self.voice_held_notes(voices);
        } else if self.notes.held().next().is_none() {
            self.arpeggiator.stop();
        }
        let in_arpeggio = self.settings.arpeggio;
        let wanted = |played: &Played| played.held && (played.voiced || in_arpeggio);
        // Looking each voice's note up is the dear part, and most note-ons end nothing.
        if self.notes.played.iter().any(|played| played.voices > 0 && !wanted(played)) {
            self.pool.release(voices, |voice| !self.notes.get(voice.serial).is_some_and(wanted));
        }
        self.notes.forget_finished();
    }
}

fn lift(played: &mut Played, channels: &Channels) {
    let channel = played.note.channel;
    if std::mem::take(&mut played.key_down) && channels.is_member(channel) {
        played.parting = Some(channels.own_expression(channel));
    }
}
