//! MIDI 1.0 channel messages.

use super::Player;
use super::channel::{Registered, cc, join};
use super::channels::ChannelSet;
use crate::engine::{Note, NoteExpression, Notes, VoiceControl};

const NOTE_OFF: u8 = 0x80;
const NOTE_ON: u8 = 0x90;
const KEY_PRESSURE: u8 = 0xA0;
const CONTROL: u8 = 0xB0;
const CHANNEL_PRESSURE: u8 = 0xD0;
const BEND: u8 = 0xE0;

impl Player {
    pub(super) fn midi(&mut self, bytes: [u8; 3], voices: &mut impl VoiceControl) {
        let [status, first, second] = bytes;
        if first > 127 || second > 127 {
            return;
        }
        let channel = status & 0x0F;
        let key = Notes { channel: Some(channel), key: Some(first), id: None };
        let amount = |value| f32::from(value) / 127.0;
        match status & 0xF0 {
            NOTE_ON if second > 0 => {
                let note = Note { channel, key: first, id: None };
                return self.note_on(note, amount(second), false, voices);
            }
            NOTE_ON | NOTE_OFF => return self.note_off(key, voices),
            KEY_PRESSURE => {
                return self.express_notes(key, NoteExpression::Pressure(amount(second)), voices);
            }
            CONTROL => self.control(channel, first, second, voices),
            CHANNEL_PRESSURE => self.channels[channel].pressure = amount(first),
            BEND => self.channels[channel].set_bend(join(second, first)),
            _ => return,
        }
        let home = self.channels.home(channel);
        // Hosts send resets to all sixteen channels, which says nothing of the one being played.
        if status & 0xF0 != CONTROL || first < cc::SUSTAIN || first == cc::SLIDE {
            self.latest_channel = home;
        }
        let reach = self.channels.reach(channel);
        self.express(voices, |played| reach.contains(played.note.channel));
    }

    fn control(&mut self, channel: u8, number: u8, value: u8, voices: &mut impl VoiceControl) {
        let on = value >= 64;
        match number {
            // In an MPE zone, these are the manager's alone.
            cc::SUSTAIN..=cc::SOSTENUTO if self.channels.is_member(channel) => {}
            cc::SUSTAIN => {
                self.channels[channel].sustain = on;
                self.settle(voices);
            }
            cc::PORTAMENTO => self.channels[channel].portamento = Some(on),
            cc::SOSTENUTO => self.sostenuto(channel, on, voices),
            cc::DATA | cc::DATA_FINE | cc::DATA_UP | cc::DATA_DOWN => {
                self.enter_data(channel, number, value, voices);
            }
            cc::ALL_SOUND_OFF => {
                let reach = self.channels.reach(channel);
                self.choke(voices, |played| reach.contains(played.note.channel));
            }
            cc::RESET_CONTROLLERS => self.reset_controllers(self.channels.reach(channel), voices),
            // The omni, mono and poly messages all end the notes too.
            cc::ALL_NOTES_OFF.. => {
                self.all_notes_off(self.channels.reach(channel), voices);
                if number >= cc::MONO {
                    for peer in self.channels.peers(channel).iter() {
                        self.channels[peer].mono = Some(number != cc::POLY);
                    }
                    self.settle(voices);
                }
            }
            _ => self.channels[channel].control(number, value),
        }
    }

    fn sostenuto(&mut self, channel: u8, on: bool, voices: &mut impl VoiceControl) {
        // A continuous pedal says "down" many times, and only the first catches notes.
        if std::mem::replace(&mut self.channels[channel].sostenuto, on) != on {
            let reach = self.channels.reach(channel);
            for played in &mut self.notes.played {
                if reach.contains(played.note.channel) {
                    played.sostenuto = on && played.key_down;
                }
            }
            self.settle(voices);
        }
    }

    fn enter_data(&mut self, channel: u8, number: u8, value: u8, voices: &mut impl VoiceControl) {
        let bend_range = self.channels.bend_range(channel).unwrap_or(self.settings.bend_range);
        match self.channels[channel].enter_data(number, value, bend_range) {
            Some(Registered::BendRange(semitones)) => {
                for peer in self.channels.peers(channel).iter() {
                    self.channels[peer].bend_range = Some(semitones);
                }
            }
            Some(Registered::MpeMembers(members)) => {
                let moved = self.channels.configure_zone(channel, members);
                self.choke(voices, |played| moved.contains(played.note.channel));
            }
            None => return,
        }
        self.express(voices, |_| true);
    }

    fn reset_controllers(&mut self, channels: ChannelSet, voices: &mut impl VoiceControl) {
        for channel in channels.iter() {
            self.channels[channel].reset_controllers();
        }
        for played in &mut self.notes.played {
            if channels.contains(played.note.channel) {
                played.sostenuto = false;
                played.express(NoteExpression::Pressure(0.0));
            }
        }
        self.settle(voices);
    }
}
