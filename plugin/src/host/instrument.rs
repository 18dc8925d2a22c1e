//! The editor's handle on the instrument.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use segue_dsp::oscillator::Drawing;

use super::shared::{Shared, tuning_asset, wave_asset};
use super::{DeviceKind, Devices, View};
use crate::engine::{Asset, Event};
use crate::patch::{Param, Patch, Source, Tuning, Values, WaveSlot};

/// What the editor asks of the host, or of the standalone program.
#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    Begin(Param),
    /// The value is in the parameter's own unit.
    Set(Param, f32),
    End(Param),
    /// Something that is no parameter has changed. Sent once until the project is next saved.
    ProjectChanged,
    /// `None` turns the device off.
    ChooseDevice(DeviceKind, Option<String>),
}

/// All that the editor sees and does. It works whether or not the host is calling `process`.
///
/// Made by [`Core::instrument`](super::Core::instrument). Every edit marks the sound as edited.
pub struct Instrument {
    shared: Arc<Shared>,
    on_request: Box<dyn Fn(Request) + Send + Sync>,
    /// The open gestures, each with the value last set in it.
    gestures: Mutex<Vec<(Param, f32)>>,
}

/// Parameters.
impl Instrument {
    pub(super) fn new(shared: Arc<Shared>, on_request: Box<dyn Fn(Request) + Send + Sync>) -> Self {
        shared.telemetry.clear();
        shared.changes.set_watched(true);
        let instrument = Self { shared, on_request, gestures: Mutex::default() };
        instrument.take_samples(&mut Vec::new());
        instrument
    }

    fn gestures(&self) -> MutexGuard<'_, Vec<(Param, f32)>> {
        self.gestures.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value in the parameter's own unit. During a gesture, the value that was last set.
    pub fn value(&self, param: Param) -> f32 {
        let dragged = self.gestures().iter().find(|open| open.0 == param).map(|open| open.1);
        dragged.unwrap_or_else(|| self.shared.parameters.value(param))
    }

    pub fn values(&self) -> Values {
        let mut values = self.shared.parameters.values();
        self.gestures().iter().for_each(|&(param, value)| values.set(param, value));
        values
    }

    /// Opens a gesture, unless one is open for this parameter. Several may be open at once.
    pub fn begin(&self, param: Param) {
        if !self.gestures().iter().any(|open| open.0 == param) {
            self.gestures().push((param, self.shared.parameters.value(param)));
            (self.on_request)(Request::Begin(param));
        }
    }

    /// Sets the nearest valid value. Outside a gesture it makes a whole one.
    pub fn set(&self, param: Param, value: f32) {
        let value = param.spec().limit(value);
        let mut gestures = self.gestures();
        let Some(open) = gestures.iter_mut().find(|open| open.0 == param) else {
            drop(gestures);
            return self.change(param, value);
        };
        let before = std::mem::replace(&mut open.1, value);
        drop(gestures);
        if before != value {
            self.shared.set(param, value, param.spec().travel(value));
            self.set_edited(true);
            (self.on_request)(Request::Set(param, value));
        }
    }

    /// Closes a gesture, if one is open for this parameter.
    pub fn end(&self, param: Param) {
        let closed = self.gestures().extract_if(.., |open| open.0 == param).count();
        if closed > 0 {
            (self.on_request)(Request::End(param));
        }
    }

    /// A whole gesture: begin, set, end.
    pub fn change(&self, param: Param, value: f32) {
        self.begin(param);
        self.set(param, value);
        self.end(param);
    }

    fn end_all(&self) {
        let open = std::mem::take(&mut *self.gestures());
        open.into_iter().for_each(|(param, _)| (self.on_request)(Request::End(param)));
    }
}

/// The whole sound.
impl Instrument {
    pub fn patch(&self) -> Patch {
        let values = self.values();
        Patch { values, ..self.shared.document().patch.clone() }
    }

    /// Replaces the sound in one step, and clears the edited mark. The host gets a gesture for each
    /// parameter that differs.
    pub fn load(&self, patch: &Patch) {
        self.end_all();
        let before = self.values();
        self.shared.load(patch, |param| param.spec().travel(patch.values[param]));
        self.set_edited(false);
        for param in Param::all().filter(|&param| before[param] != patch.values[param]) {
            (self.on_request)(Request::Begin(param));
            (self.on_request)(Request::Set(param, patch.values[param]));
            (self.on_request)(Request::End(param));
        }
        self.mark_project_changed();
    }

    /// Cheap enough to call on every move of the mouse.
    pub fn set_wave(&self, slot: WaveSlot, drawing: Drawing) {
        self.edit(|patch| {
            patch.waves[slot.index()] = drawing;
            Some(wave_asset(patch, slot))
        });
    }

    pub fn set_tuning(&self, tuning: Tuning) {
        self.edit(|patch| {
            patch.tuning = tuning;
            Some(tuning_asset(patch))
        });
    }

    /// Takes the name, the category, the description and the macros' names from `named`.
    pub fn set_names(&self, named: &Patch) {
        self.edit(|patch| {
            patch.name.clone_from(&named.name);
            patch.category.clone_from(&named.category);
            patch.description.clone_from(&named.description);
            patch.macro_names.clone_from(&named.macro_names);
            None
        });
    }

    fn edit(&self, edit: impl FnOnce(&mut Patch) -> Option<Asset>) {
        let mut document = self.shared.document();
        let asset = edit(&mut document.patch);
        self.shared.changes.as_one(|| self.shared.post(&mut document, asset));
        drop(document);
        self.set_edited(true);
        self.mark_project_changed();
    }

    fn mark_project_changed(&self) {
        if !self.shared.host_knows_of_change.swap(true, Relaxed) {
            (self.on_request)(Request::ProjectChanged);
        }
    }

    /// Whether the sound has been edited since a preset was loaded. Saved with the project.
    pub fn is_edited(&self) -> bool {
        self.shared.edited.load(Relaxed)
    }

    /// For after saving a preset, or undoing.
    pub fn set_edited(&self, edited: bool) {
        self.shared.edited.store(edited, Relaxed);
    }

    /// Why the project's state was refused, once.
    pub fn take_refusal(&self) -> Option<String> {
        self.shared.document().refusal.take()
    }

    /// The window's size and zoom, which the window itself keeps up to date.
    pub fn view(&self) -> View {
        self.shared.document().view
    }

    /// Differs whenever there is something new to show. In silence it stands still.
    pub fn revision(&self) -> u64 {
        self.shared.changes.revision()
    }
}

/// MIDI learn. The map is saved with the project, and works while the editor is closed.
impl Instrument {
    /// Gives the parameter to the next controller that moves. `None` cancels.
    pub fn learn(&self, param: Option<Param>) {
        self.shared.learn.arm(param);
        if param.is_some() {
            self.mark_project_changed();
        }
    }

    /// The parameter that is waiting for a controller.
    pub fn learning(&self) -> Option<Param> {
        self.shared.learn.armed()
    }

    pub fn controller(&self, param: Param) -> Option<u8> {
        self.shared.learn.bindings().find(|binding| binding.1 == param).map(|binding| binding.0)
    }

    pub fn forget_controller(&self, param: Param) {
        self.shared.learn.forget(param);
        self.mark_project_changed();
    }
}

/// Playing, on MIDI channel 1.
impl Instrument {
    /// Velocity runs from 0 to 1.
    pub fn note_on(&self, key: u8, velocity: f32) {
        self.shared.send(Event::Midi([0x90, key.min(127), seven_bits(velocity).max(1)]));
    }

    pub fn note_off(&self, key: u8) {
        self.shared.send(Event::Midi([0x80, key.min(127), 0]));
    }

    /// From -1 to 1.
    pub fn bend(&self, bend: f32) {
        let bits = (8192.0 + 8192.0 * bend).round().clamp(0.0, 16_383.0) as u16;
        self.shared.send(Event::Midi([0xE0, (bits & 0x7F) as u8, (bits >> 7) as u8]));
    }

    /// From 0 to 1.
    pub fn mod_wheel(&self, position: f32) {
        self.shared.send(Event::Midi([0xB0, 1, seven_bits(position)]));
    }

    pub fn panic(&self) {
        self.shared.send(Event::Panic);
    }
}

fn seven_bits(fraction: f32) -> u8 {
    (127.0 * fraction.clamp(0.0, 1.0)).round() as u8
}

/// What is sounding.
impl Instrument {
    pub fn sample_rate(&self) -> f32 {
        self.shared.sample_rate.load(Relaxed)
    }

    /// Appends the mean of both channels since the last call. In silence nothing comes.
    pub fn take_samples(&self, samples: &mut Vec<f32>) {
        if let Some(wires) = &mut self.shared.document().wires
            && let Ok(waiting) = wires.samples.read_chunk(wires.samples.slots())
        {
            samples.extend(waiting);
        }
    }

    /// The highest level, left and right, since the last call. Above 1 it clips.
    pub fn take_peaks(&self) -> [f32; 2] {
        self.shared.telemetry.peaks.each_ref().map(|peak| peak.swap(0.0, Relaxed))
    }

    pub fn voice_count(&self) -> usize {
        self.shared.telemetry.voices.load(Relaxed)
    }

    /// The pitch wheel, from -1 to 1, and the mod wheel, from 0 to 1, as the engine last heard them.
    pub fn wheels(&self) -> [f32; 2] {
        self.shared.telemetry.wheels.each_ref().map(|wheel| wheel.load(Relaxed))
    }

    pub fn is_key_held(&self, key: u8) -> bool {
        let word = self.shared.telemetry.held_keys.get(usize::from(key / 64));
        word.is_some_and(|word| word.load(Relaxed) >> (key % 64) & 1 == 1)
    }

    /// The value after modulation in the newest voice. With no voice, [`Self::value`].
    pub fn live_value(&self, param: Param) -> f32 {
        if self.voice_count() > 0 && param.spec().is_continuous() {
            self.shared.telemetry.values[param.index()].load(Relaxed)
        } else {
            self.value(param)
        }
    }

    /// The newest voice's cutoff after everything that moves it.
    pub fn live_cutoff_hz(&self) -> Option<f32> {
        Some(self.shared.telemetry.cutoff_hz.load(Relaxed)).filter(|&hz| hz > 0.0)
    }

    /// A source's output in the newest voice.
    pub fn live_source(&self, source: Source) -> f32 {
        self.shared.telemetry.sources[source.index()].load(Relaxed)
    }
}

/// Devices.
impl Instrument {
    /// `None` in a plugin. The lists keep themselves up to date.
    pub fn devices(&self) -> Option<Devices> {
        self.shared.document().devices.clone()
    }

    /// Returns at once. The outcome shows in [`Self::devices`].
    pub fn choose_device(&self, kind: DeviceKind, name: Option<&str>) {
        (self.on_request)(Request::ChooseDevice(kind, name.map(str::to_owned)));
    }
}

impl Drop for Instrument {
    fn drop(&mut self) {
        self.end_all();
        self.shared.learn.arm(None);
        self.shared.changes.set_watched(false);
    }
}
