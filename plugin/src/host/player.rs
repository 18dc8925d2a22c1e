//! The audio thread's side: an engine that keeps up with the shared sound.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed};

use rtrb::{Consumer, Producer, RingBuffer};

use super::parameters::round_value_at;
use super::shared::{Parcel, Shared, Wires};
use crate::engine::{Engine, Event, Note, Transport};
use crate::patch::Param;

const EDITOR_EVENTS: usize = 1024;
/// Each post frees what has come back, so at most two parcels are ever waiting here.
const RETURNED_PARCELS: usize = 4;
const SPECTRUM_SAMPLES: usize = 16_384;
const REPORTS_PER_SECOND: f32 = 120.0;

/// Once made, it never allocates, frees or locks. Drop it off the audio thread.
pub struct Player {
    shared: Arc<Shared>,
    engine: Engine,
    events: Consumer<Event<'static>>,
    returned: Producer<Parcel>,
    samples: Producer<f32>,
    /// Room for every parameter.
    moved: Vec<(Param, f32)>,
    /// The load that the engine has last caught up with.
    loads: Option<u64>,
    held_keys: u128,
    report_interval: usize,
    frames_since_report: usize,
    /// Whether the editor's picture may be out of date.
    owes_report: bool,
}

impl Player {
    /// In hertz.
    pub const SAMPLE_RATES: RangeInclusive<f32> = 1_000.0..=768_000.0;

    pub(super) fn new(shared: Arc<Shared>, sample_rate: f32) -> Self {
        let (events_in, events) = RingBuffer::new(EDITOR_EVENTS);
        let (returned, returned_out) = RingBuffer::new(RETURNED_PARCELS);
        let (samples, samples_out) = RingBuffer::new(SPECTRUM_SAMPLES);
        let mut document = shared.document();
        document.wires =
            Some(Wires { events: events_in, returned: returned_out, samples: samples_out });
        shared.parcel.take();
        shared.telemetry.centre_wheels();
        shared.changes.take_moved(|_| ());
        let mut patch = document.patch.clone();
        for param in Param::all() {
            patch.values.set(param, shared.parameters.played_value(param));
        }
        let loads = shared.changes.loads();
        drop(document);
        Self {
            engine: Engine::new(f64::from(sample_rate), &patch),
            shared,
            events,
            returned,
            samples,
            moved: Vec::with_capacity(Param::COUNT),
            loads,
            held_keys: 0,
            report_interval: (sample_rate / REPORTS_PER_SECOND) as usize,
            frames_since_report: 0,
            owes_report: true,
        }
    }

    /// Takes up all that the host and the editor have changed. Call it at the start of each block.
    pub fn catch_up(&mut self) {
        self.catch_up_with_sound();
        while let Ok(event) = self.events.pop() {
            self.play(event);
        }
        if self.shared.events_lost.load(Acquire) {
            self.shared.events_lost.store(false, Relaxed);
            self.play(Event::Panic);
        }
    }

    pub(super) fn catch_up_with_sound(&mut self) {
        let Shared { changes, parameters, parcel, .. } = &*self.shared;
        let loads = changes.loads();
        if loads.is_none() || (loads == self.loads && !changes.any_moved()) {
            return;
        }
        self.moved.clear();
        changes.take_moved(|index| {
            let param = Param::all().nth(index);
            self.moved.extend(param.map(|param| (param, parameters.played_value(param))));
        });
        if changes.loads() != loads {
            // A load began meanwhile. The old sound plays on until the new one is whole.
            return self.moved.iter().for_each(|(param, _)| changes.mark(param.index()));
        }
        if std::mem::replace(&mut self.loads, loads) == loads {
            return self.moved.iter().for_each(|&(param, value)| self.engine.set(param, value));
        }
        self.engine.load(&self.moved);
        if let Some(mut parcel) = parcel.take() {
            for place in parcel.iter_mut() {
                *place = place.take().map(|asset| self.engine.replace(asset));
            }
            // There is always room. Were there none, a leak would beat freeing here.
            self.returned.push(parcel).unwrap_or_else(std::mem::forget);
        }
    }

    /// Plays an event from outside, unless MIDI learn has a use for it. Then it returns the
    /// parameter that has moved.
    pub fn handle(&mut self, event: Event) -> Option<Param> {
        if let Event::Midi([0xB0..=0xBF, controller, position]) = event
            && let Some(param) = self.shared.learn.target(controller)
        {
            let value = round_value_at(param.spec(), controller_travel(position));
            self.shared.parameters.set(param, value);
            self.shared.edited.store(true, Relaxed);
            self.shared.changes.wake_editor();
            self.catch_up_with_sound();
            return Some(param);
        }
        self.play(event);
        None
    }

    fn play(&mut self, event: Event) {
        let bit = |key: u8| 1u128 << (key & 0x7F);
        let [bend, mod_wheel] = &self.shared.telemetry.wheels;
        match event {
            Event::NoteOn { note: Note { key, .. }, .. }
            | Event::Midi([0x90..=0x9F, key, 1..=127]) => {
                self.held_keys |= bit(key);
            }
            Event::Midi([0x80..=0x9F, key, _]) => self.held_keys &= !bit(key),
            Event::NoteOff(notes) | Event::Choke(notes) => {
                self.held_keys &= notes.key.map_or(0, |key| !bit(key));
            }
            Event::Midi([0xB0..=0xBF, 120 | 123..=127, _]) | Event::Panic => self.held_keys = 0,
            Event::Midi([0xE0..=0xEF, low, high]) => {
                bend.store((128.0 * f32::from(high) + f32::from(low)) / 8192.0 - 1.0, Relaxed);
            }
            Event::Midi([0xB0..=0xBF, 1, position]) => {
                mod_wheel.store(f32::from(position) / 127.0, Relaxed);
            }
            Event::Midi([0xB0..=0xBF, 121, _]) => self.shared.telemetry.centre_wheels(),
            _ => {}
        }
        self.owes_report = true;
        self.engine.handle(event);
    }

    pub fn set_transport(&mut self, transport: Transport) {
        self.engine.set_transport(transport);
    }

    /// Overwrites both channels.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.engine.render(left, right);
        if self.shared.changes.is_watched() {
            self.report(left, right);
        } else {
            self.owes_report = true;
        }
    }

    fn report(&mut self, left: &[f32], right: &[f32]) {
        let is_sounding = !self.engine.is_silent();
        if !is_sounding && !self.owes_report {
            return;
        }
        let Shared { telemetry, changes, .. } = &*self.shared;
        telemetry.raise_peaks([left, right]);
        if let Ok(room) = self.samples.write_chunk_uninit(self.samples.slots().min(left.len())) {
            room.fill_from_iter(left.iter().zip(right).map(|(l, r)| 0.5 * (l + r)));
        }
        self.frames_since_report += left.len();
        self.owes_report = is_sounding;
        if self.frames_since_report >= self.report_interval || !is_sounding {
            self.frames_since_report = 0;
            telemetry.publish(&self.engine, self.held_keys);
            changes.wake_editor();
        }
    }

    /// Silences everything, and takes up the present sound without a glide.
    pub fn reset(&mut self) {
        self.catch_up_with_sound();
        self.engine.reset();
        self.shared.telemetry.centre_wheels();
        self.held_keys = 0;
        self.owes_report = true;
    }

    /// See [`Engine::take_ended_note`].
    pub fn take_ended_note(&mut self) -> Option<Note> {
        self.engine.take_ended_note()
    }

    /// See [`Engine::tail_seconds`].
    pub fn tail_seconds(&self) -> f32 {
        self.engine.tail_seconds()
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        self.shared.telemetry.clear();
        self.shared.changes.wake_editor();
    }
}

/// Puts 64 in the very middle, so that a knob can find a pan's centre.
fn controller_travel(position: u8) -> f32 {
    let from_middle = f32::from(position) - 64.0;
    0.5 + from_middle / if from_middle > 0.0 { 126.0 } else { 128.0 }
}
