//! Every note that is still held or still heard, in the order of playing.

use std::collections::VecDeque;

use crate::engine::{Expression, Note, NoteExpression, Notes, VOICE_SLOTS};
use crate::patch::Param;

/// More than there are voices, so that a full list always has a silent note to give up.
const MAX_NOTES: usize = 4 * VOICE_SLOTS;
const MAX_ENDED: usize = 4 * MAX_NOTES;
const MAX_MODULATIONS: usize = 4096;

/// Names a note for good. Later notes have higher numbers.
pub(super) type Serial = u64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Played {
    pub serial: Serial,
    pub note: Note,
    pub velocity: f32,
    /// The [`super::Player::instant`] of its note-on.
    pub instant: u64,
    /// Whether the host wants to hear of its end.
    pub from_host: bool,
    pub key_down: bool,
    pub sostenuto: bool,
    pub latched: bool,
    /// By its key, a pedal or the latch. Once false, it stays so.
    pub held: bool,
    /// Whether it has had its turn to sound. In a mono line only the newest held note has.
    pub voiced: bool,
    /// Whether it replaced a note on the same key whose note-off has yet to come.
    pub overlaps: bool,
    /// How many voices play it.
    pub voices: u8,
    /// An MPE channel's controllers as they were at note-off. From then on they belong to the next
    /// note on that channel.
    pub parting: Option<Expression>,
    own: Expression,
    pedal_gain: f32,
}

impl Played {
    pub fn new(note: Note, velocity: f32, instant: u64, from_host: bool) -> Self {
        Self {
            serial: 0,
            note,
            velocity: if velocity.is_nan() { 0.0 } else { velocity.clamp(0.0, 1.0) },
            instant,
            from_host,
            key_down: true,
            sostenuto: false,
            latched: false,
            held: true,
            voiced: false,
            overlaps: false,
            voices: 0,
            parting: None,
            own: Expression::default(),
            pedal_gain: 1.0,
        }
    }

    pub fn matches(&self, notes: Notes) -> bool {
        let Note { channel, key, id } = self.note;
        let id_matches = match (notes.id, id) {
            (Some(wanted), Some(id)) => wanted == id,
            // Some hosts name a note only after its start, and it must not hang.
            (Some(_), None) => notes.key.is_some(),
            (None, _) => true,
        };
        id_matches
            && notes.channel.is_none_or(|wanted| wanted == channel)
            && notes.key.is_none_or(|wanted| wanted == key)
    }

    /// Lets go for good, whatever the pedals say.
    pub fn let_go(&mut self) {
        self.key_down = false;
        self.held = false;
    }

    pub fn express(&mut self, expression: NoteExpression) {
        let (field, value, min, max) = match expression {
            NoteExpression::Volume(value) => (&mut self.own.gain, value, 0.0, 4.0),
            NoteExpression::Pan(value) => (&mut self.own.pan, value, -1.0, 1.0),
            NoteExpression::Tuning(value) => (&mut self.own.semitones, value, -120.0, 120.0),
            NoteExpression::Vibrato(value) => (&mut self.own.wheel, value, 0.0, 1.0),
            NoteExpression::Expression(value) => (&mut self.pedal_gain, value, 0.0, 1.0),
            NoteExpression::Brightness(value) => (&mut self.own.slide, value, 0.0, 1.0),
            NoteExpression::Pressure(value) => (&mut self.own.pressure, value, 0.0, 1.0),
        };
        if !value.is_nan() {
            *field = value.clamp(min, max);
        }
    }

    /// What was said to this note alone.
    pub fn own_expression(&self) -> Expression {
        Expression { gain: self.own.gain * self.pedal_gain.powi(2), ..self.own }
    }
}

/// Never grows beyond the room that it is made with.
pub(super) struct NoteList {
    pub played: Vec<Played>,
    /// Kept for the voices that a note gets later: in an arpeggio, or when a mono line returns to it.
    modulations: Vec<(Serial, Param, f32)>,
    ended: VecDeque<Note>,
    next_serial: Serial,
}

impl NoteList {
    pub fn new() -> Self {
        Self {
            played: Vec::with_capacity(MAX_NOTES),
            modulations: Vec::with_capacity(MAX_MODULATIONS),
            ended: VecDeque::with_capacity(MAX_ENDED),
            next_serial: 0,
        }
    }

    pub fn clear(&mut self) {
        self.played.clear();
        self.modulations.clear();
        self.ended.clear();
    }

    pub fn add(&mut self, played: Played) {
        if self.played.len() == MAX_NOTES {
            if let Some(oldest) = self.played.iter_mut().find(|played| played.voices == 0) {
                oldest.let_go();
            }
            self.forget_finished();
        }
        self.played.push(Played { serial: self.next_serial, ..played });
        self.next_serial += 1;
    }

    pub fn get(&self, serial: Serial) -> Option<&Played> {
        self.played.get(self.position(serial)?)
    }

    pub fn get_mut(&mut self, serial: Serial) -> Option<&mut Played> {
        let position = self.position(serial)?;
        self.played.get_mut(position)
    }

    pub fn held(&self) -> impl Iterator<Item = &Played> {
        self.played.iter().filter(|played| played.held)
    }

    /// Drops the notes that are neither held nor heard, and queues them for the host.
    pub fn forget_finished(&mut self) {
        self.played.retain(|played| {
            let alive = played.held || played.voices > 0;
            if !alive {
                self.modulations.retain(|&(serial, ..)| serial != played.serial);
                if played.from_host {
                    if self.ended.len() == MAX_ENDED {
                        self.ended.pop_front();
                    }
                    self.ended.push_back(played.note);
                }
            }
            alive
        });
    }

    pub fn take_ended(&mut self) -> Option<Note> {
        self.ended.pop_front()
    }

    pub fn modulate(&mut self, notes: Notes, param: Param, travel: f32) {
        for played in self.played.iter().filter(|played| played.matches(notes)) {
            let new = (played.serial, param, travel);
            let room = self.modulations.len() < MAX_MODULATIONS;
            match self.modulations.iter_mut().find(|old| (old.0, old.1) == (new.0, new.1)) {
                Some(old) => *old = new,
                None if room => self.modulations.push(new),
                None => {}
            }
        }
    }

    pub fn modulations(&self, serial: Serial) -> impl Iterator<Item = (Param, f32)> {
        let own = self.modulations.iter().filter(move |modulation| modulation.0 == serial);
        own.map(|&(_, param, travel)| (param, travel))
    }

    fn position(&self, serial: Serial) -> Option<usize> {
        self.played.binary_search_by_key(&serial, |played| played.serial).ok()
    }

    pub const fn capacity() -> usize {
        MAX_NOTES
    }
}
