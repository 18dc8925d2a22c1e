//! Width and sync, as a map from the cycle to places in the shape.

/// The width and the sync ratio of one cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Warp {
    pub width: f64,
    pub sync: f64,
}

/// A stretch of the cycle that passes through the shape at one speed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    /// Where in the cycle it begins.
    pub phase: f64,
    /// The part of the shape that it covers.
    pub from: f64,
    pub to: f64,
    /// How much of the cycle the whole shape would take at this speed.
    pub stretch: f64,
    /// The inverse of the stretch.
    pub speed: f64,
    pub ends_cycle: bool,
}

impl Warp {
    pub const NONE: Self = Self { width: 0.5, sync: 1.0 };

    pub fn new(width: f64, sync: f64) -> Self {
        Self { width: crate::within(width, 0.01, 0.99), sync: crate::within(sync, 1.0, 16.0) }
    }

    /// The most times faster than the cycle that any part of the shape runs.
    pub fn top_speed(self) -> f64 {
        0.5 * self.sync / self.width.min(1.0 - self.width)
    }

    /// Whether each repeat of the shape is two runs and not one.
    #[inline]
    fn is_lopsided(self) -> bool {
        self.width != 0.5
    }

    /// The index of the run that holds `phase`.
    #[inline]
    pub fn run_at(self, phase: f64) -> u32 {
        let repeats = phase * self.sync;
        let whole = repeats as u32;
        match self.is_lopsided() {
            true => 2 * whole + u32::from(repeats - f64::from(whole) >= self.width),
            false => whole,
        }
    }

    #[inline(always)]
    pub fn run(self, index: u32) -> Run {
        if self == Self::NONE {
            return Run::WHOLE;
        }
        // `begin` and `length` count repeats.
        let (begin, from, to, length) = match (self.is_lopsided(), index % 2) {
            (false, _) => (f64::from(index), 0.0, 1.0, 1.0),
            (true, 0) => (f64::from(index / 2), 0.0, 0.5, 2.0 * self.width),
            (true, _) => (f64::from(index / 2) + self.width, 0.5, 1.0, 2.0 - 2.0 * self.width),
        };
        let excess = begin + (to - from) * length - self.sync;
        let (repeat, haste) = (1.0 / self.sync, 1.0 / length);
        Run {
            phase: begin * repeat,
            from,
            to: to - excess.max(0.0) * haste,
            stretch: length * repeat,
            speed: self.sync * haste,
            ends_cycle: excess >= 0.0,
        }
    }

    pub fn runs(self) -> impl Iterator<Item = Run> {
        let first = (0, self.run(0));
        let next = move |&(index, run): &(u32, Run)| {
            (!run.ends_cycle).then(|| (index + 1, self.run(index + 1)))
        };
        std::iter::successors(Some(first), next).map(|(_, run)| run)
    }
}

impl Run {
    pub const WHOLE: Self =
        Self { phase: 0.0, from: 0.0, to: 1.0, stretch: 1.0, speed: 1.0, ends_cycle: true };

    /// The place in the shape at this phase of the cycle.
    #[inline]
    pub fn place(&self, phase: f64) -> f64 {
        self.from + (phase - self.phase) * self.speed
    }

    /// The inverse of [`Self::place`].
    #[inline]
    pub fn phase_at(&self, place: f64) -> f64 {
        self.phase + (place - self.from) * self.stretch
    }
}
