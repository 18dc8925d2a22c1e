//! The parameters as the engine hears them: smoothed on the control grid, with a note of which have
//! changed, so that a parameter at rest costs nothing.

use std::ops::{BitOr, BitOrAssign};

use segue_dsp::STEP;
use segue_dsp::modulation::Smoother;

use crate::patch::{Effect, Env, Filter, Main, Mod, Osc, Param, Values};

pub const SMOOTHING_SECONDS: f64 = 0.010;

/// The parts of the engine that have to read their parameters again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Parts(u16);

impl Parts {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u16::MAX);
    pub const OSCILLATORS: Self = Self((1 << Osc::COUNT) - 1);
    /// A voice's share of the filter, its loudness and its pan.
    pub const LANE: Self = Self(1 << 6);
    pub const RING_AND_NOISE: Self = Self(1 << 7);
    pub const RACK: Self = Self(1 << 8);
    pub const ROUTES: Self = Self(1 << 9);
    pub const WAVES: Self = Self(1 << 10);
    /// What the lanes and the output smooth for themselves, every sample. A voice reads these only
    /// to add its modulation.
    pub const SHARED: Self = Self(1 << 11);
    pub const PITCH: Self = Self(Self::OSCILLATORS.0 | Self::LANE.0);

    pub const fn oscillator(n: usize) -> Self {
        Self(1 << n)
    }

    pub const fn envelope(n: usize) -> Self {
        Self(1 << (Osc::COUNT + n))
    }

    pub fn touches(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    fn reading(param: Param) -> Self {
        if let Some((member, n)) = Osc::find(param) {
            return match member {
                Osc::Wave | Osc::Window => Self::WAVES,
                // The filter's Sync follows oscillator 1.
                Osc::Pitch | Osc::Fine if n == 0 => Self::oscillator(n) | Self::LANE,
                _ => Self::oscillator(n),
            };
        }
        if let Some((member, _)) = Main::find(param) {
            return match member {
                Main::Gain => Self::SHARED,
                Main::Pan | Main::Velocity => Self::LANE,
                Main::Transpose | Main::Tune | Main::BendRange => Self::PITCH,
                Main::Ring | Main::Noise => Self::RING_AND_NOISE,
                Main::Antialias => Self::WAVES,
                Main::Voices | Main::PlayMode | Main::Glide | Main::Mpe => Self::NONE,
            };
        }
        match (Filter::find(param), Env::find(param), Mod::find(param)) {
            (Some((Filter::Env | Filter::KeyTrack, _)), ..) => Self::LANE,
            (Some((Filter::Sync, _)), ..) => Self::LANE | Self::SHARED,
            (Some(_), ..) => Self::SHARED,
            (_, Some((_, n)), _) => Self::envelope(n),
            (.., Some((Mod::Source | Mod::Destination, _))) => Self::ROUTES,
            _ if Effect::find(param).is_some() => Self::RACK,
            _ => Self::NONE,
        }
    }
}

impl BitOr for Parts {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Parts {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// Parameters without repeats. It never grows past its first allocation.
pub struct ParamSet {
    members: Vec<Param>,
    contains: [bool; Param::COUNT],
}

impl ParamSet {
    pub fn new() -> Self {
        Self { members: Vec::with_capacity(Param::COUNT), contains: [false; Param::COUNT] }
    }

    pub fn insert(&mut self, param: Param) {
        if !std::mem::replace(&mut self.contains[param.index()], true) {
            self.members.push(param);
        }
    }

    pub fn contains(&self, param: Param) -> bool {
        self.contains[param.index()]
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Param) -> bool) {
        self.members.retain(|&param| {
            self.contains[param.index()] = keep(param);
            self.contains[param.index()]
        });
    }

    pub fn members(&self) -> &[Param] {
        &self.members
    }
}

pub struct Controls {
    /// As they were last set.
    pub targets: Values,
    /// After smoothing.
    pub values: Values,
    /// Those whose value changed on the way to this step.
    pub changed: ParamSet,
    /// Where each value stands along its control, which is where modulation is added.
    travels: [f32; Param::COUNT],
    readers: [Parts; Param::COUNT],
    is_smoothed: [bool; Param::COUNT],
    smoothers: [Smoother; Param::COUNT],
    moving: ParamSet,
    retain: f32,
}

impl Controls {
    pub fn new(sample_rate: f64, values: &Values) -> Self {
        Self {
            targets: values.clone(),
            values: values.clone(),
            changed: ParamSet::new(),
            travels: Param::map_all(|param| param.spec().travel(values[param])),
            readers: Param::map_all(Parts::reading),
            is_smoothed: Param::map_all(is_smoothed),
            smoothers: Param::map_all(|param| Smoother::new(values[param])),
            moving: ParamSet::new(),
            retain: Smoother::retain(SMOOTHING_SECONDS, sample_rate / STEP as f64),
        }
    }

    /// Returns whether the value is a new one.
    pub fn set(&mut self, param: Param, value: f32) -> bool {
        let before = self.targets[param];
        self.targets.set(param, value);
        let target = self.targets[param];
        if target != before {
            self.smoothers[param.index()].set(target);
            self.moving.insert(param);
            if !self.is_smoothed[param.index()] {
                self.jump(param);
            }
        }
        target != before
    }

    /// Ends all smoothing.
    pub fn settle(&mut self) {
        for index in 0..self.moving.members().len() {
            self.jump(self.moving.members()[index]);
        }
    }

    fn jump(&mut self, param: Param) {
        self.smoothers[param.index()] = Smoother::new(self.targets[param]);
        self.values.set(param, self.targets[param]);
        self.travels[param.index()] = param.spec().travel(self.targets[param]);
    }

    /// Has everything that holds a copy of this parameter read it again.
    pub fn refresh(&mut self, param: Param) {
        self.moving.insert(param);
    }

    /// Moves on by a step, and returns the parts that this concerns.
    pub fn advance(&mut self) -> Parts {
        let mut parts = Parts::NONE;
        self.changed.retain(|_| false);
        self.moving.retain(|param| {
            let (index, smoother) = (param.index(), &mut self.smoothers[param.index()]);
            self.values.set(param, smoother.next(self.retain));
            self.travels[index] = param.spec().travel(self.values[param]);
            self.changed.insert(param);
            parts |= self.readers[index];
            smoother.is_moving()
        });
        parts
    }

    pub fn readers(&self, param: Param) -> Parts {
        self.readers[param.index()]
    }

    /// The value, moved by a fraction of its travel.
    pub fn moved(&self, param: Param, travel: f32) -> f32 {
        match travel {
            0.0 => self.values[param],
            _ => param.spec().value_at(self.travels[param.index()] + travel),
        }
    }
}

/// What only times a note or places its start must be right for the very next note, and the effects
/// smooth for themselves.
fn is_smoothed(param: Param) -> bool {
    use crate::patch::{Arp, Lfo};
    let is_timing = matches!(Env::find(param), Some((Env::Attack | Env::Decay | Env::Release, _)))
        || matches!(Osc::find(param), Some((Osc::Phase | Osc::Random, _)))
        || matches!(Lfo::find(param), Some((Lfo::Rate, _)))
        || Arp::find(param).is_some()
        || param == Main::Glide.param();
    param.spec().is_continuous() && !is_timing && Effect::find(param).is_none()
}
