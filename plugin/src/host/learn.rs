//! Which MIDI controller moves which parameter.

use std::sync::atomic::AtomicU16;
use std::sync::atomic::Ordering::Relaxed;

use crate::patch::Param;

/// A parameter or none, which the editor and the audio thread both change.
#[derive(Default)]
struct Slot(AtomicU16);

impl Slot {
    fn get(&self) -> Option<Param> {
        Param::all().nth(usize::from(self.0.load(Relaxed).checked_sub(1)?))
    }

    fn set(&self, param: Option<Param>) {
        self.0.store(param.map_or(0, |param| param.index() as u16 + 1), Relaxed);
    }
}

pub(super) struct Learn {
    /// Waits for the next controller that moves.
    armed: Slot,
    by_controller: [Slot; 128],
}

impl Default for Learn {
    fn default() -> Self {
        Self { armed: Slot::default(), by_controller: std::array::from_fn(|_| Slot::default()) }
    }
}

impl Learn {
    pub fn arm(&self, param: Option<Param>) {
        self.armed.set(param);
    }

    pub fn armed(&self) -> Option<Param> {
        self.armed.get()
    }

    /// The parameter that a controller moves, which is the armed one if there is one.
    pub fn target(&self, controller: u8) -> Option<Param> {
        if let Some(param) = self.armed()
            && self.bind(controller, param)
        {
            self.arm(None);
        }
        self.by_controller.get(usize::from(controller))?.get()
    }

    /// Refuses bank select, data entry, the pedals and the mode messages, which are no knobs.
    pub fn bind(&self, controller: u8, param: Param) -> bool {
        let is_knob = !matches!(controller, 0 | 32 | 6 | 38 | 64 | 66 | 96..=101 | 120..);
        if is_knob {
            self.forget(param);
            self.by_controller[usize::from(controller)].set(Some(param));
        }
        is_knob
    }

    pub fn forget(&self, param: Param) {
        let bound = self.by_controller.iter().filter(|slot| slot.get() == Some(param));
        bound.for_each(|slot| slot.set(None));
    }

    pub fn bindings(&self) -> impl Iterator<Item = (u8, Param)> {
        let slots = (0..).zip(&self.by_controller);
        slots.filter_map(|(controller, slot)| Some((controller, slot.get()?)))
    }
}
