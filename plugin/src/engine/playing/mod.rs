//! Turns notes and controllers into voices.
//!
//! An event changes the list of notes or a channel's controllers. One rule then says which notes
//! should sound, and the voices are brought into line with it. So pedals, modes and changes of patch
//! need no cases for each other. Nothing allocates after [`Player::new`].

mod arpeggiator;
mod channel;
mod channels;
mod clock;
mod keyboard;
mod midi;
mod notes;
mod pitches;
mod pool;
mod rhythm;
mod sysex;
mod voicing;

use super::{Event, Expression, Note, VoiceControl};
use crate::patch::{Arp, KeyPitches, Main, Param, Values};
use arpeggiator::Arpeggiator;
use channels::Channels;
pub use clock::Clock;
use notes::NoteList;
use pitches::Pitches;
use pool::Pool;
use sysex::Master;
use voicing::{LINES, Trail};

#[derive(Clone, Copy, Default, PartialEq)]
enum PlayMode {
    #[default]
    Poly,
    Mono,
    Legato,
}

/// The parameters whose changes need an answer.
#[derive(Clone, Copy, Default, PartialEq)]
struct Settings {
    mode: PlayMode,
    voices: usize,
    glide: f32,
    bend_range: f32,
    mpe: bool,
    arpeggio: bool,
    latch: bool,
}

impl Settings {
    fn of(values: &Values) -> Self {
        Self {
            mode: match values.whole(Main::PlayMode) {
                0 => PlayMode::Poly,
                1 => PlayMode::Mono,
                _ => PlayMode::Legato,
            },
            voices: values.whole(Main::Voices),
            glide: values[Main::Glide],
            bend_range: values[Main::BendRange],
            mpe: values.is_on(Main::Mpe),
            arpeggio: values.is_on(Arp::On),
            latch: values.is_on(Arp::On) && values.is_on(Arp::Latch),
        }
    }
}

/// Everything between an [`Event`] and the voices.
pub struct Player {
    sample_rate: f64,
    settings: Settings,
    notes: NoteList,
    pool: Pool,
    channels: Channels,
    master: Master,
    pitches: Pitches,
    arpeggiator: Arpeggiator,
    trails: [Trail; LINES],
    latest_channel: u8,
    /// Whether notes are waiting for the voices of the last patch to fade.
    is_restarting: bool,
    /// Counts the runs of samples. Events with the same count happen at the same sample.
    instant: u64,
}

impl Player {
    pub fn new(sample_rate: f64, pitches: KeyPitches) -> Self {
        Self {
            sample_rate,
            settings: Settings::default(),
            notes: NoteList::new(),
            pool: Pool::new(),
            channels: Channels::default(),
            master: Master::default(),
            pitches: Pitches::new(pitches),
            arpeggiator: Arpeggiator::new(),
            trails: Default::default(),
            latest_channel: 0,
            is_restarting: false,
            instant: 0,
        }
    }

    /// Forgets all but the patch's tuning. The caller silences the voices.
    pub fn reset(&mut self) {
        self.settings = Settings::default();
        self.notes.clear();
        self.pool.sounding.clear();
        self.channels = Channels::default();
        self.master = Master::default();
        self.pitches.reset();
        self.arpeggiator.reset();
        self.trails = Default::default();
        self.latest_channel = 0;
        self.is_restarting = false;
    }

    /// Fades every voice, and strikes the held notes again once all are silent. The parameters can
    /// then jump to another patch: half-way between two, a sound can be far louder than either.
    pub fn restart(&mut self, voices: &mut impl VoiceControl) {
        self.pool.sounding.iter_mut().for_each(|voice| voice.fade(voices));
        self.notes.played.iter_mut().for_each(|played| played.voiced = false);
        self.trails = Default::default();
        self.is_restarting = !self.pool.sounding.is_empty() || self.notes.held().next().is_some();
    }

    pub fn handle(&mut self, event: Event, values: &Values, voices: &mut impl VoiceControl) {
        self.follow_settings(values, voices);
        match event {
            Event::NoteOn { note, velocity } => self.note_on(note, velocity, true, voices),
            Event::NoteOff(notes) => self.note_off(notes, voices),
            Event::Choke(notes) => self.choke(voices, |played| played.matches(notes)),
            Event::Expression(notes, expression) => self.express_notes(notes, expression, voices),
            Event::Modulation { notes, param, travel } => {
                self.modulate_notes(notes, param, travel, voices);
            }
            Event::Midi(bytes) => self.midi(bytes, voices),
            Event::SysEx(message) => self.system_exclusive(message, voices),
            Event::Panic => {
                for channel in self.channels.iter_mut() {
                    (channel.sustain, channel.sostenuto) = (false, false);
                }
                self.choke(voices, |_| true);
            }
        }
    }

    pub fn param_changed(&mut self, param: Param, values: &Values, voices: &mut impl VoiceControl) {
        if Main::find(param).is_some() || Arp::find(param).is_some() {
            self.follow_settings(values, voices);
        }
    }

    /// Takes the patch's tuning, for the sounding notes too. If it is a different one, it replaces
    /// what MIDI has retuned.
    pub fn retune(&mut self, pitches: &KeyPitches, voices: &mut impl VoiceControl) {
        if self.pitches.adopt(pitches) {
            self.follow_pitches(voices);
            self.express(voices, |_| true);
        }
    }

    /// A voice has fallen silent. Not for one that [`VoiceControl::start`] cut to reuse its slot.
    pub fn voice_ended(&mut self, slot: usize) {
        self.pool.remove(slot, &mut self.notes);
        self.notes.forget_finished();
    }

    /// Each note of an [`Event::NoteOn`] once, when it is neither held nor heard any more.
    pub fn take_ended_note(&mut self) -> Option<Note> {
        self.notes.take_ended()
    }

    /// Whether no voice will start until the next event.
    pub fn is_idle(&self) -> bool {
        !(self.settings.arpeggio || self.is_restarting) || self.notes.held().next().is_none()
    }

    /// The controllers of the channel that was played last.
    pub fn shared_expression(&self) -> Expression {
        self.channels.expression(self.latest_channel, None)
    }

    /// Plays the arpeggio's step or gate that is due, and returns how many samples may pass before
    /// the next call. Call it after a sample's events and before each run of at least one sample.
    pub fn tick(
        &mut self,
        clock: &mut Clock,
        values: &Values,
        voices: &mut impl VoiceControl,
    ) -> usize {
        if self.is_restarting && self.pool.sounding.is_empty() {
            self.is_restarting = false;
            self.settle(voices);
        }
        let wait = match self.is_restarting || self.is_idle() {
            true => usize::MAX,
            false => self.run_arpeggio(clock, values, voices),
        };
        self.instant += 1;
        wait
    }

    /// Where a parameter and a MIDI message set the same thing, the later one holds.
    fn follow_settings(&mut self, values: &Values, voices: &mut impl VoiceControl) {
        let new = Settings::of(values);
        let old = std::mem::replace(&mut self.settings, new);
        if new == old {
            return;
        }
        if new.mpe != old.mpe {
            self.channels.switch_mpe(new.mpe);
        }
        for number in 0..channels::CHANNELS {
            let is_member = self.channels.is_member(number);
            let channel = &mut self.channels[number];
            if new.mode != old.mode {
                channel.mono = None;
            }
            if new.glide != old.glide {
                (channel.portamento, channel.portamento_seconds) = (None, None);
            }
            if new.bend_range != old.bend_range && !is_member {
                channel.bend_range = None;
            }
        }
        if new.arpeggio != old.arpeggio {
            self.arpeggiator.stop();
            self.pool.release(voices, |_| true);
            self.notes.played.iter_mut().for_each(|played| played.voiced = false);
        }
        self.settle(voices);
        self.thin_to(new.voices, voices);
        self.express(voices, |_| true);
    }
}
