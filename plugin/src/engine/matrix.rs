//! The modulation matrix. Only slots that are in use are ever visited.

use segue_dsp::STEP;
use segue_dsp::modulation::Smoother;

use super::controls::{Controls, ParamSet, Parts};
use crate::patch::{Macro, Mod, Param, Source, Values};

const REROUTING_SECONDS: f64 = 0.005;
/// Enough for every continuous control of the filter and the oscillators.
const NOTE_OFFSETS: usize = 40;

/// Each source's output, by [`Source::index`].
pub type Signals = [f32; Source::COUNT];

#[derive(Clone, Copy)]
struct Route {
    slot: usize,
    source: Source,
    destination: Param,
    /// Fades in and out, so that rerouting makes no click.
    weight: Smoother,
    /// Once the slot has moved on, the amount that this route had.
    parting_amount: Option<f32>,
}

pub struct Matrix {
    routes: Vec<Route>,
    destinations: ParamSet,
    is_used: [bool; Source::COUNT],
    /// Each slot's amount at the last step.
    amounts: [f32; Mod::COUNT],
    is_fading: bool,
    retain: f32,
}

impl Matrix {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            routes: Vec::with_capacity(2 * Mod::COUNT),
            destinations: ParamSet::new(),
            is_used: [false; Source::COUNT],
            amounts: [0.0; Mod::COUNT],
            is_fading: false,
            retain: Smoother::retain(REROUTING_SECONDS, sample_rate / STEP as f64),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.routes.is_empty()
    }

    pub fn uses(&self, source: Source) -> bool {
        self.is_used[source.index()]
    }

    /// Reads the slots again.
    pub fn reroute(&mut self, values: &Values) {
        for slot in 0..Mod::COUNT {
            let source = Source::from_value(values[Mod::Source.of(slot)]);
            let wanted = source.zip(Param::from_destination(values[Mod::Destination.of(slot)]));
            let in_slot = |route: &Route| route.slot == slot && route.parting_amount.is_none();
            let present = self.routes.iter().position(in_slot);
            if present.map(|index| (self.routes[index].source, self.routes[index].destination))
                == wanted
            {
                continue;
            }
            self.is_fading = true;
            if let Some(index) = present {
                self.routes[index].weight.set(0.0);
                self.routes[index].parting_amount = Some(self.amounts[slot]);
            }
            if let Some((source, destination)) = wanted {
                self.make_room();
                let mut weight = Smoother::new(0.0);
                weight.set(1.0);
                self.routes.push(Route { slot, source, destination, weight, parting_amount: None });
                self.destinations.insert(destination);
                self.is_used[source.index()] = true;
            }
        }
        // A fixed order, so that sums do not depend on the order of the edits.
        self.routes.sort_unstable_by_key(|route| route.slot);
    }

    fn make_room(&mut self) {
        if self.routes.len() == self.routes.capacity() {
            let parting =
                self.routes.iter().enumerate().filter(|(_, route)| route.parting_amount.is_some());
            let faintest = parting.min_by(|a, b| a.1.weight.value().total_cmp(&b.1.weight.value()));
            self.routes.remove(faintest.map_or(0, |(index, _)| index));
        }
    }

    /// Moves the fades on by a step or, with `at_once`, to their ends.
    pub fn advance(&mut self, controls: &mut Controls, at_once: bool) {
        if std::mem::take(&mut self.is_fading) {
            self.routes.retain_mut(|route| {
                route.weight.next(if at_once { 0.0 } else { self.retain });
                self.is_fading |= route.weight.is_moving();
                route.weight.is_moving() || route.parting_amount.is_none()
            });
            self.is_used = [false; Source::COUNT];
            self.routes.iter().for_each(|route| self.is_used[route.source.index()] = true);
            self.destinations.retain(|param| {
                let is_routed = self.routes.iter().any(|route| route.destination == param);
                if !is_routed {
                    controls.refresh(param);
                }
                is_routed
            });
        }
        for route in &self.routes {
            self.amounts[route.slot] = controls.values.fraction(Mod::Amount.of(route.slot));
        }
    }
}

/// The parameters after modulation, for one voice or for what all voices share.
pub struct Modulated {
    pub values: Values,
    pub signals: Signals,
    /// What the host adds for this note alone.
    offsets: Vec<(Param, Smoother)>,
    /// Scratch: what each destination is moved by.
    travels: [f32; Param::COUNT],
}

impl Modulated {
    pub fn new(values: &Values) -> Self {
        Self {
            values: values.clone(),
            signals: [0.0; Source::COUNT],
            offsets: Vec::with_capacity(NOTE_OFFSETS),
            travels: [0.0; Param::COUNT],
        }
    }

    pub fn has_offsets(&self) -> bool {
        !self.offsets.is_empty()
    }

    pub fn clear_offsets(&mut self) {
        self.offsets.clear();
    }

    pub fn offset(&mut self, param: Param, travel: f32) {
        if !param.spec().is_continuous() || !travel.is_finite() {
            return;
        }
        if self.offsets.len() < NOTE_OFFSETS
            && self.offsets.iter().all(|(known, _)| *known != param)
        {
            self.offsets.push((param, Smoother::new(0.0)));
        }
        if let Some((_, offset)) = self.offsets.iter_mut().find(|(known, _)| *known == param) {
            offset.set(travel.clamp(-1.0, 1.0));
        }
    }

    /// Takes up the controls that have changed.
    #[inline]
    pub fn follow(&mut self, controls: &Controls) {
        for &param in controls.changed.members() {
            self.values.copy(param, &controls.values);
        }
    }

    /// Applies the matrix to the signals, and returns the parts that this concerns. The offsets keep
    /// the share `retain` of their way still to go.
    ///
    /// A macro or an amount that is itself modulated is read as it was a step ago.
    pub fn modulate(&mut self, matrix: &Matrix, controls: &Controls, retain: f32) -> Parts {
        for (param, offset) in &mut self.offsets {
            self.travels[param.index()] = offset.next(retain);
        }
        for n in (0..Macro::COUNT).filter(|&n| matrix.uses(Source::Macro(n))) {
            let param = Macro::Value.of(n);
            self.signals[Source::Macro(n).index()] = self.values.fraction(param);
        }
        for route in &matrix.routes {
            let amount = route
                .parting_amount
                .unwrap_or_else(|| self.values.fraction(Mod::Amount.of(route.slot)));
            self.travels[route.destination.index()] +=
                amount * route.weight.value() * self.signals[route.source.index()];
        }
        let unrouted = self
            .offsets
            .iter()
            .map(|(param, _)| param)
            .filter(|&&param| !matrix.destinations.contains(param));
        let mut parts = Parts::NONE;
        for &param in matrix.destinations.members().iter().chain(unrouted) {
            let value = controls.moved(param, std::mem::take(&mut self.travels[param.index()]));
            if value != self.values[param] || controls.changed.contains(param) {
                self.values.set(param, value);
                parts |= controls.readers(param);
            }
        }
        parts
    }
}
