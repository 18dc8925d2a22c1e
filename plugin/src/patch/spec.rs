//! What is known about one parameter: its names, range, curve and default.

use super::Param;

#[derive(Clone, Debug)]
pub struct Spec {
    /// Saved in presets and projects, so it never changes.
    pub id: String,
    /// The full name, unique among parameters.
    pub name: String,
    /// The name beside a control whose panel already says the rest.
    pub label: String,
    /// The section that it belongs to, such as "Osc 2".
    pub group: String,
    pub help: &'static str,
    pub kind: Kind,
    pub default: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Smoothed, and open to modulation.
    Continuous {
        min: f32,
        max: f32,
        curve: Curve,
        unit: Unit,
    },
    Integer {
        min: i32,
        max: i32,
        unit: Unit,
    },
    /// 0 is off and 1 is on.
    Switch,
    /// The value is an index into the options.
    Choice(&'static [&'static str]),
    /// 0 is none; the others are [`Param::destinations`] in order. Saved by ID and not automatable,
    /// so that the list can grow.
    Destination,
}

/// How a control's travel maps to its value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curve {
    Linear,
    /// Equal travel is an equal ratio.
    Logarithmic,
    /// The fourth power of the travel: for times, which start at 0.
    Quartic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    None,
    Decibels,
    Percent,
    Semitones,
    Cents,
    Octaves,
    Seconds,
    Hertz,
    /// A multiple of something else.
    Ratio,
}

impl Spec {
    /// The lowest and the highest value.
    pub fn range(&self) -> (f32, f32) {
        match self.kind {
            Kind::Continuous { min, max, .. } => (min, max),
            Kind::Integer { min, max, .. } => (min as f32, max as f32),
            Kind::Switch => (0.0, 1.0),
            Kind::Choice(options) => (0.0, (options.len() - 1) as f32),
            Kind::Destination => (0.0, Param::destinations().len() as f32),
        }
    }

    pub fn unit(&self) -> Unit {
        match self.kind {
            Kind::Continuous { unit, .. } | Kind::Integer { unit, .. } => unit,
            _ => Unit::None,
        }
    }

    pub fn is_continuous(&self) -> bool {
        matches!(self.kind, Kind::Continuous { .. })
    }

    /// The nearest valid value, or the default in place of NaN.
    pub fn limit(&self, value: f32) -> f32 {
        let (min, max) = self.range();
        match value {
            _ if value.is_nan() => self.default,
            _ if self.is_continuous() => value.clamp(min, max),
            _ => value.round().clamp(min, max),
        }
    }

    /// How far along its travel, from 0 to 1, a control stands at this value.
    pub fn travel(&self, value: f32) -> f32 {
        let (min, max) = self.range();
        let [value, min, max] = [self.limit(value), min, max].map(f64::from);
        let linear = (value - min) / (max - min);
        (match self.curve() {
            Curve::Linear => linear,
            Curve::Logarithmic => (value / min).ln() / (max / min).ln(),
            Curve::Quartic => linear.sqrt().sqrt(),
        }) as f32
    }

    /// The inverse of [`Self::travel`].
    pub fn value_at(&self, travel: f32) -> f32 {
        let (min, max) = self.range();
        let [travel, min, max] = [travel.clamp(0.0, 1.0), min, max].map(f64::from);
        self.limit(match self.curve() {
            Curve::Linear => min + (max - min) * travel,
            Curve::Logarithmic => min * (max / min).powf(travel),
            Curve::Quartic => min + (max - min) * travel.powi(4),
        } as f32)
    }

    fn curve(&self) -> Curve {
        match self.kind {
            Kind::Continuous { curve, .. } => curve,
            _ => Curve::Linear,
        }
    }
}
