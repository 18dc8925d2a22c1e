//! One block of sound, the same for CLAP and VST3.

use std::sync::MutexGuard;
use std::sync::atomic::Ordering::Relaxed;

use super::Link;
use super::clock::{Clock, HostTransport};
use crate::engine::{Event, Note, Notes};
use crate::host::Player;
use crate::patch::Param;

/// Room for 16 parameters on each of 64 voices.
const NOTE_MODULATIONS: usize = 1024;
const FRAMES_BETWEEN_TAILS: usize = 1024;

/// From the host.
pub enum Input<'a> {
    Event(Event<'a>),
    /// A parameter's new travel.
    Automation(Param, f32),
    /// An offset to a parameter's travel. One for some notes takes the place of the one for all.
    Modulation(Param, Notes, f32),
    Transport(HostTransport),
}

/// To the host.
pub enum Output {
    NoteEnded(Note),
    /// A learnt controller has moved this parameter.
    Moved(Param),
}

/// What the audio thread keeps while the plugin is active.
pub struct Processor {
    player: Player,
    clock: Clock,
    sample_rate: f32,
    note_modulations: Vec<(Param, Notes, f32)>,
    /// How many notes with no ID sound on each channel and key. A host takes them for one.
    unnamed_notes: [[u8; 128]; 16],
    frames_since_tail: usize,
}

impl Processor {
    pub fn new(player: Player, sample_rate: f32) -> Self {
        Self {
            player,
            clock: Clock::new(sample_rate),
            sample_rate,
            note_modulations: Vec::with_capacity(NOTE_MODULATIONS),
            unnamed_notes: [[0; 128]; 16],
            frames_since_tail: 0,
        }
    }

    pub fn reset(&mut self) {
        self.player.reset();
        self.clock = Clock::new(self.sample_rate);
        self.note_modulations.clear();
        self.unnamed_notes = [[0; 128]; 16];
    }

    /// In whole tenths of a second, so that a moving knob seldom changes it. The highest number
    /// stands for no end.
    pub fn tail_frames(&self) -> u32 {
        let tenths = (10.0 * self.player.tail_seconds()).floor() + 1.0;
        let frames = (tenths * self.sample_rate / 10.0) as u32;
        if frames < i32::MAX as u32 { frames } else { u32::MAX }
    }

    fn remember_modulation(&mut self, param: Param, notes: Notes, offset: f32) {
        let known = &mut self.note_modulations;
        match known.iter().position(|old| (old.0, old.1) == (param, notes)) {
            Some(index) => known[index].2 = offset,
            None => {
                if known.len() == NOTE_MODULATIONS {
                    known.remove(0);
                }
                known.push((param, notes, offset));
            }
        }
    }

    /// The engine adds a note's offset to the value that all notes share, which holds theirs.
    fn modulate_notes(&mut self, link: &Link, param: Param, is_due: impl Fn(Notes) -> bool) {
        for &(target, notes, offset) in &self.note_modulations {
            if target == param && is_due(notes) {
                let travel = offset - link.parameters().modulation_heard(param);
                self.player.handle(Event::Modulation { notes, param, travel });
            }
        }
    }

    fn unnamed(&mut self, note: Note) -> &mut u8 {
        &mut self.unnamed_notes[usize::from(note.channel & 0x0F)][usize::from(note.key & 0x7F)]
    }

    /// Whether the host should hear of it.
    fn note_ended(&mut self, note: Note) -> bool {
        if note.id.is_some() {
            self.note_modulations.retain(|(_, notes, _)| notes.id != note.id);
            return true;
        }
        let sounding = self.unnamed(note);
        *sounding = sounding.saturating_sub(1);
        *sounding == 0
    }
}

/// Takes inputs in the order of their frames. While the plugin is inactive, only parameters count.
pub struct Block<'a, F> {
    link: &'a Link,
    processor: Option<MutexGuard<'a, Option<Processor>>>,
    channels: [&'a mut [f32]; 2],
    frames_done: usize,
    send: F,
}

impl<'a, F: FnMut(usize, Output)> Block<'a, F> {
    /// The channels are equally long, and may be empty.
    pub fn begin(link: &'a Link, channels: [&'a mut [f32]; 2], send: F) -> Self {
        let mut processor = link.try_processor();
        if let Some(Some(processor)) = processor.as_deref_mut() {
            processor.player.catch_up();
        }
        Self { link, processor, channels, frames_done: 0, send }
    }

    pub fn play(&mut self, frame: usize, input: Input) {
        let frame = frame.min(self.last_frame());
        self.render_until(frame);
        let parameters = self.link.parameters();
        match input {
            Input::Automation(_, amount) | Input::Modulation(_, _, amount) if amount.is_nan() => {
                return;
            }
            Input::Automation(param, travel) => parameters.move_to(param, travel),
            Input::Modulation(param, notes, offset) if notes == Notes::default() => {
                self.link.core.0.modulate(param, offset);
            }
            _ => {}
        }
        let Some(Some(processor)) = self.processor.as_deref_mut() else { return };
        match input {
            Input::Modulation(param, notes, offset) if notes != Notes::default() => {
                processor.remember_modulation(param, notes, offset.clamp(-1.0, 1.0));
                processor.modulate_notes(self.link, param, |others| others == notes);
            }
            Input::Automation(param, _) | Input::Modulation(param, ..) => {
                processor.player.catch_up_with_sound();
                processor.modulate_notes(self.link, param, |_| true);
            }
            Input::Event(event) => {
                if let Event::NoteOn { note: note @ Note { id: None, .. }, .. } = event {
                    let sounding = processor.unnamed(note);
                    *sounding = sounding.saturating_add(1);
                }
                if let Some(param) = processor.player.handle(event) {
                    (self.send)(self.frames_done, Output::Moved(param));
                }
            }
            Input::Transport(host) => {
                if let Some(transport) = processor.clock.follow(host) {
                    processor.player.set_transport(transport);
                }
            }
        }
    }

    pub fn finish(mut self) {
        let (frames, last_frame) = (self.channels[0].len(), self.last_frame());
        self.render_until(frames);
        let Some(Some(processor)) = self.processor.as_deref_mut() else { return };
        while let Some(note) = processor.player.take_ended_note() {
            if processor.note_ended(note) {
                (self.send)(last_frame, Output::NoteEnded(note));
            }
        }
        processor.frames_since_tail += frames;
        if processor.frames_since_tail >= FRAMES_BETWEEN_TAILS || frames == 0 {
            processor.frames_since_tail = 0;
            self.link.tail_frames.store(processor.tail_frames(), Relaxed);
        }
    }

    fn last_frame(&self) -> usize {
        self.channels[0].len().saturating_sub(1)
    }

    fn render_until(&mut self, end: usize) {
        if end <= self.frames_done {
            return;
        }
        let [left, right] = self.channels.each_mut().map(|all| &mut all[self.frames_done..end]);
        self.frames_done = end;
        if let Some(Some(processor)) = self.processor.as_deref_mut() {
            processor.clock.advance(left.len());
            processor.player.render(left, right);
        } else {
            left.fill(0.0);
            right.fill(0.0);
        }
    }
}

/// A host's output as two slices, which are empty unless it is two separate channels.
///
/// # Safety
/// `channels` is null or points to `count` pointers, each null or to `frames` samples that nothing
/// else uses for `'a`.
#[allow(unsafe_code)]
pub unsafe fn stereo<'a>(channels: *mut *mut f32, count: u32, frames: usize) -> [&'a mut [f32]; 2] {
    if !channels.is_null() && count >= 2 {
        let [left, right] = unsafe { *channels.cast::<[*mut f32; 2]>() };
        if !left.is_null() && !right.is_null() && left != right {
            return [left, right].map(|one| unsafe { std::slice::from_raw_parts_mut(one, frames) });
        }
    }
    [&mut [], &mut []]
}
