//! The sound and all else that the threads share.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use atomic_float::AtomicF32;
use crossbeam_utils::atomic::AtomicCell;
use rtrb::{Consumer, Producer};
use segue_dsp::oscillator::Shape;

use super::changes::Changes;
use super::learn::Learn;
use super::parameters::Parameters;
use super::telemetry::Telemetry;
use super::{Devices, Instrument, Player, Request, View};
use crate::engine::{Asset, Event};
use crate::patch::{Param, Patch, WaveSlot};

/// A place for each wave, then one for the tuning. It goes to the audio thread holding new assets,
/// and comes back holding the old ones.
pub(super) type Parcel = Box<[Option<Asset>; WaveSlot::COUNT + 1]>;

/// The far ends of a player's ring buffers.
pub(super) struct Wires {
    pub events: Producer<Event<'static>>,
    pub returned: Consumer<Parcel>,
    pub samples: Consumer<f32>,
}

/// What the audio thread never touches.
#[derive(Default)]
pub(super) struct Document {
    /// Its values are stale: the parameters hold them.
    pub patch: Patch,
    pub view: View,
    /// Why the host's last state was refused.
    pub refusal: Option<String>,
    pub devices: Option<Devices>,
    pub wires: Option<Wires>,
}

pub(super) struct Shared {
    pub parameters: Parameters,
    pub changes: Arc<Changes>,
    pub learn: Learn,
    pub telemetry: Telemetry,
    pub sample_rate: AtomicF32,
    /// Whether the sound differs from the preset that it is named after.
    pub edited: AtomicBool,
    /// Whether the host was told of a change since it last saved or loaded.
    pub host_knows_of_change: AtomicBool,
    /// Set when the editor's events found no room, so that a note-off may be missing.
    pub events_lost: AtomicBool,
    /// Not a queue: while the host does not call `process`, newer assets replace older ones.
    pub parcel: AtomicCell<Option<Parcel>>,
    document: Mutex<Document>,
}

impl Shared {
    pub fn document(&self) -> MutexGuard<'_, Document> {
        self.document.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Replaces the sound in one step, as the audio thread sees it. `travel` says where the host is
    /// to see each value.
    pub fn load(&self, patch: &Patch, travel: impl Fn(Param) -> f32) {
        let mut document = self.document();
        let is_new =
            |slot: &WaveSlot| patch.waves[slot.index()] != document.patch.waves[slot.index()];
        let mut assets: Vec<_> =
            WaveSlot::all().filter(is_new).map(|slot| wave_asset(patch, slot)).collect();
        // Always sent, since tuning messages may have changed the engine's own copy.
        assets.push(tuning_asset(patch));
        document.patch = patch.clone();
        self.changes.as_one(|| {
            for param in Param::all() {
                self.set(param, patch.values[param], travel(param));
            }
            self.post(&mut document, assets);
        });
    }

    /// Two values can share a travel, and then the framework reports no change.
    pub fn set(&self, param: Param, value: f32, travel: f32) {
        let before = self.parameters.value(param);
        self.parameters.set_at(param, value, travel);
        if before != value {
            self.changes.mark(param.index());
        }
    }

    /// Sets a CLAP host's offset to a parameter's travel.
    pub fn modulate(&self, param: Param, offset: f32) {
        self.parameters.set_modulation(param, offset);
        self.changes.mark(param.index());
    }

    /// Sends assets to the audio thread, and frees those that it has sent back.
    pub fn post(&self, document: &mut Document, assets: impl IntoIterator<Item = Asset>) {
        if let Some(wires) = &mut document.wires {
            while wires.returned.pop().is_ok() {}
        }
        let mut parcel = self.parcel.take().unwrap_or_default();
        for asset in assets {
            let place = match asset {
                Asset::Wave(slot, _) => slot.index(),
                Asset::Tuning(_) => WaveSlot::COUNT,
            };
            parcel[place] = Some(asset);
        }
        self.parcel.store(Some(parcel));
    }

    pub fn send(&self, event: Event<'static>) {
        if let Some(wires) = &mut self.document().wires
            && wires.events.push(event).is_err()
        {
            self.events_lost.store(true, Ordering::Release);
        }
    }
}

pub(super) fn wave_asset(patch: &Patch, slot: WaveSlot) -> Asset {
    Asset::Wave(slot, Box::new(Shape::from(&patch.waves[slot.index()])))
}

pub(super) fn tuning_asset(patch: &Patch) -> Asset {
    Asset::Tuning(Box::new(patch.tuning.pitches()))
}

/// One instance of the synthesiser. It starts with the Init patch, and clones share it.
///
/// ```
/// use segue::host::{Core, Request};
/// use segue::patch::Filter;
///
/// let core = Core::default();
/// let (sender, requests) = std::sync::mpsc::channel();
/// let instrument = core.instrument(move |request| sender.send(request).unwrap_or(()));
/// let mut player = core.player(48_000.0);
///
/// instrument.change(Filter::Morph.param(), 0.5);
/// assert_eq!(requests.try_recv(), Ok(Request::Begin(Filter::Morph.param())));
///
/// instrument.note_on(60, 1.0);
/// player.catch_up();
/// player.render(&mut [0.0; 64], &mut [0.0; 64]);
/// ```
#[derive(Clone)]
pub struct Core(pub(super) Arc<Shared>);

impl Default for Core {
    fn default() -> Self {
        let changes = Arc::default();
        Self(Arc::new(Shared {
            parameters: Parameters::new(&changes),
            changes,
            learn: Learn::default(),
            telemetry: Telemetry::default(),
            sample_rate: AtomicF32::new(48_000.0),
            edited: AtomicBool::default(),
            host_knows_of_change: AtomicBool::default(),
            events_lost: AtomicBool::default(),
            parcel: AtomicCell::default(),
            document: Mutex::default(),
        }))
    }
}

impl Core {
    /// The editor's handle, of which there is one at a time. Whatever it asks of the host goes to
    /// `on_request`. The audio thread reports to it until it is dropped.
    pub fn instrument(&self, on_request: impl Fn(Request) + Send + Sync + 'static) -> Instrument {
        Instrument::new(Arc::clone(&self.0), Box::new(on_request))
    }

    /// The audio thread's part, of which there is one at a time.
    pub fn player(&self, sample_rate: f32) -> Player {
        self.0.sample_rate.store(sample_rate, Relaxed);
        Player::new(Arc::clone(&self.0), sample_rate)
    }

    /// Sets a parameter as a host's automation does.
    pub fn automate(&self, param: Param, value: f32) {
        self.0.parameters.set(param, value);
    }

    /// Gives the editor device menus, or updates them.
    pub fn show_devices(&self, devices: &Devices) {
        let mut document = self.0.document();
        if document.devices.as_ref() != Some(devices) {
            document.devices = Some(devices.clone());
            self.0.changes.wake_editor();
        }
    }
}
