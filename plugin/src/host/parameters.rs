//! The parameter table as the host's parameters, which any thread may read and set.
//!
//! A host knows only a control's travel, as an `f32` from 0 to 1, and most values do not survive the
//! trip there and back. So a value set from inside is remembered beside its travel, and a travel
//! set by the host is rounded to six digits. Either way 440 Hz reaches the engine as 440.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;
use crossbeam_utils::atomic::AtomicCell;
use nice_plug::prelude::{FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr};

use super::changes::Changes;
use crate::patch::{Curve, Filter, Kind, Osc, Param, Spec, Values};

pub(super) enum Control {
    /// Its plain value is the travel.
    Smooth(FloatParam),
    Stepped(IntParam),
}

/// A travel and the value that it stands for. Aligned so that one atomic holds both.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Exact {
    travel: f32,
    value: f32,
}

struct Parameter {
    control: Control,
    exact: AtomicCell<Exact>,
    /// What a CLAP host adds to the travel. It is heard, but neither shown nor saved.
    modulation: AtomicF32,
}

pub(super) struct Parameters(Vec<Parameter>);

impl Parameters {
    pub fn new(changes: &Arc<Changes>) -> Self {
        let parameter = |param: Param| {
            let spec = param.spec();
            let exact = Exact { travel: spec.travel(spec.default), value: spec.default };
            let control = Control::new(param, changes);
            Parameter { control, exact: exact.into(), modulation: AtomicF32::new(0.0) }
        };
        Self(Param::all().map(parameter).collect())
    }

    pub fn control(&self, param: Param) -> &Control {
        &self.0[param.index()].control
    }

    /// The value that the user set.
    pub fn value(&self, param: Param) -> f32 {
        match self.control(param) {
            Control::Smooth(control) => self.resolve(param, control.value()),
            Control::Stepped(control) => control.value() as f32,
        }
    }

    /// The value with the host's own modulation added.
    pub fn played_value(&self, param: Param) -> f32 {
        match self.modulation_heard(param) {
            0.0 => self.value(param),
            offset => param.spec().value_at(self.travel(param) + offset),
        }
    }

    pub fn travel(&self, param: Param) -> f32 {
        match self.control(param) {
            Control::Smooth(control) => control.value(),
            Control::Stepped(control) => control.unmodulated_normalized_value(),
        }
    }

    /// As much of the host's modulation as the control has room for.
    pub fn modulation_heard(&self, param: Param) -> f32 {
        let travel = self.travel(param);
        self.0[param.index()].modulation.load(Relaxed).clamp(-travel, 1.0 - travel)
    }

    pub fn set_modulation(&self, param: Param, offset: f32) {
        self.0[param.index()].modulation.store(offset, Relaxed);
    }

    pub fn values(&self) -> Values {
        let mut values = Values::default();
        Param::all().for_each(|param| values.set(param, self.value(param)));
        values
    }

    /// Sets the nearest valid value, without telling the host.
    pub fn set(&self, param: Param, value: f32) {
        let spec = param.spec();
        self.set_at(param, spec.limit(value), spec.travel(value));
    }

    /// Sets a valid value, and the travel at which the host is to see it.
    pub fn set_at(&self, param: Param, value: f32, travel: f32) {
        self.0[param.index()].exact.store(Exact { travel, value });
        self.move_to(param, travel);
    }

    /// Sets a parameter as a host does. The framework's safe way needs an open editor.
    #[allow(unsafe_code)]
    pub fn move_to(&self, param: Param, travel: f32) {
        // SAFETY: the pointer is into `self`, and the call touches nothing but atomics.
        unsafe {
            self.control(param).pointer()._internal_set_normalized_value(travel.clamp(0.0, 1.0))
        };
    }

    fn resolve(&self, param: Param, travel: f32) -> f32 {
        let exact = self.0[param.index()].exact.load();
        if exact.travel == travel { exact.value } else { round_value_at(param.spec(), travel) }
    }
}

/// The value at a travel, to the six digits that an `f32` travel can tell apart.
pub(super) fn round_value_at(spec: &Spec, travel: f32) -> f32 {
    let value = spec.value_at(travel);
    let magnitude = match spec.kind {
        Kind::Continuous { min, max, curve: Curve::Linear, .. } => min.abs().max(max.abs()),
        _ => value,
    };
    if magnitude < f32::MIN_POSITIVE {
        return 0.0;
    }
    let scale = 10f64.powi(5 - magnitude.log10().floor() as i32);
    // Adding zero turns -0 into 0.
    spec.limit(((f64::from(value) * scale).round() / scale) as f32 + 0.0)
}

impl Control {
    fn new(param: Param, changes: &Arc<Changes>) -> Self {
        let spec = param.spec();
        let changes = Arc::clone(changes);
        if spec.is_continuous() {
            let range = FloatRange::Linear { min: 0.0, max: 1.0 };
            let control = FloatParam::new(&spec.name, spec.travel(spec.default), range)
                .with_value_to_string(Arc::new(|travel| spec.format(round_value_at(spec, travel))))
                .with_string_to_value(Arc::new(|text| Some(spec.travel(spec.parse(text).ok()?))))
                .with_callback(Arc::new(move |_| changes.mark(param.index())));
            let is_per_note = Filter::find(param).is_some() || Osc::find(param).is_some();
            Self::Smooth(match is_per_note {
                true => control.with_poly_modulation_id(param.index() as u32),
                false => control,
            })
        } else {
            let (min, max) = spec.range();
            let range = IntRange::Linear { min: min as i32, max: max as i32 };
            let control = IntParam::new(&spec.name, spec.default as i32, range)
                .with_value_to_string(Arc::new(|step| spec.format(step as f32)))
                .with_string_to_value(Arc::new(|text| Some(spec.parse(text).ok()? as i32)))
                .with_callback(Arc::new(move |_| changes.mark(param.index())));
            Self::Stepped(match spec.kind {
                Kind::Destination => control.non_automatable(),
                _ => control,
            })
        }
    }

    pub fn pointer(&self) -> ParamPtr {
        match self {
            Self::Smooth(control) => control.as_ptr(),
            Self::Stepped(control) => control.as_ptr(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_four_digits_survive_the_trip_through_a_travel() {
        let mut random = fastrand::Rng::with_seed(1);
        for spec in Param::destinations().iter().map(|param| param.spec()) {
            let is_linear = matches!(spec.kind, Kind::Continuous { curve: Curve::Linear, .. });
            let typed = (0..200).map(|_| {
                let value = spec.value_at(random.f32());
                let text = if is_linear { format!("{value:.2}") } else { format!("{value:.3e}") };
                text.parse().unwrap()
            });
            for value in typed.chain([spec.default, spec.range().0, spec.range().1]) {
                assert_eq!(round_value_at(spec, spec.travel(value)), value, "{}", spec.id);
            }
        }
    }

    #[test]
    fn a_value_and_its_travel_are_read_without_a_lock() {
        assert!(AtomicCell::<Exact>::is_lock_free());
    }
}
