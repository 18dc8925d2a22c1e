//! Which shapes and which anti-alias filter are playing, and the crossfades when they change.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use segue_dsp::STEP;
use segue_dsp::modulation::Ramp;
use segue_dsp::oscillator::{
    AntiAlias, AntiAliasKind, Crossfade, CycleWindow, Shape, Sources, Stock, Wave,
};

use crate::patch::{Lfo, Main, Osc, Patch, Values, WaveSlot};

const CROSSFADE_SECONDS: f64 = 0.008;

/// Elliptic, then Bessel.
type Filters = [Box<AntiAlias>; 2];

/// Every instance at one sample rate shares one set of tables.
fn shared_filters(sample_rate: f64) -> Arc<Filters> {
    static KNOWN: Mutex<Vec<(f64, Weak<Filters>)>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    known.retain(|(_, filters)| filters.strong_count() > 0);
    let found = known
        .iter()
        .find(|(rate, _)| *rate == sample_rate)
        .and_then(|(_, filters)| filters.upgrade());
    found.unwrap_or_else(|| {
        let kinds = [AntiAliasKind::Elliptic, AntiAliasKind::Bessel];
        let filters = Arc::new(kinds.map(|kind| AntiAlias::new(kind, sample_rate)));
        known.push((sample_rate, Arc::downgrade(&filters)));
        filters
    })
}

/// A choice that fades from one value to the next. A change during a fade waits for its end.
struct Fading<T> {
    present: T,
    past: T,
    /// This step included.
    steps_left: u32,
}

impl<T: Copy + PartialEq> Fading<T> {
    fn new(value: T) -> Self {
        Self { present: value, past: value, steps_left: 0 }
    }

    /// Returns whether it has more to do.
    fn advance(&mut self, wanted: T, steps: u32) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1).min(steps);
        if self.steps_left == 0 {
            self.past = std::mem::replace(&mut self.present, wanted);
            self.steps_left = if self.past == wanted { 0 } else { steps };
        }
        if self.steps_left == 0 {
            self.past = self.present;
        }
        self.steps_left > 0
    }

    #[inline]
    fn crossfade<U>(&self, steps: u32, resolve: impl Fn(T) -> U) -> Crossfade<U> {
        let share = |steps_left: u32| {
            let x = steps_left as f32 / steps as f32;
            x * x * (3.0 - 2.0 * x)
        };
        let past =
            |left: u32| (resolve(self.past), Ramp { from: share(left), to: share(left - 1) });
        Crossfade {
            present: resolve(self.present),
            past: (self.steps_left > 0).then(|| past(self.steps_left)),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Stock(Stock),
    /// Which versions of A and B.
    Drawn([usize; 2]),
}

/// A drawn wave in three versions: one playing, one fading out, and one waiting.
struct Versions {
    shapes: [Box<Shape>; 3],
    newest: usize,
}

pub struct Waves {
    /// By [`WaveSlot::index`].
    drawn: [Versions; WaveSlot::COUNT],
    oscillators: [Fading<(Form, CycleWindow)>; Osc::COUNT],
    antialias: Fading<usize>,
    filters: Arc<Filters>,
    fade_steps: u32,
    is_changing: bool,
}

impl Waves {
    pub fn new(sample_rate: f64, patch: &Patch) -> Self {
        let spare = || Box::new(Shape::stock(Stock::Saw).clone());
        let versions = |drawing| Versions {
            shapes: [Box::new(Shape::from(drawing)), spare(), spare()],
            newest: 0,
        };
        let mut waves = Self {
            drawn: patch.waves.each_ref().map(versions),
            oscillators: std::array::from_fn(|_| {
                Fading::new((Form::Stock(Stock::Saw), CycleWindow::Off))
            }),
            antialias: Fading::new(0),
            filters: shared_filters(sample_rate),
            fade_steps: (CROSSFADE_SECONDS * sample_rate / STEP as f64).ceil() as u32,
            is_changing: true,
        };
        waves.advance(&patch.values, true);
        waves
    }

    /// Returns a shape that is no longer needed.
    pub fn replace(&mut self, slot: WaveSlot, shape: Box<Shape>) -> Box<Shape> {
        let is_in_use = |version: usize| {
            let (n, side) = match slot {
                WaveSlot::OscA(n) => (n, 0),
                WaveSlot::OscB(n) => (n, 1),
                WaveSlot::Lfo(_) => return false,
            };
            let plays =
                |form: Form| matches!(form, Form::Drawn(versions) if versions[side] == version);
            self.oscillators
                .get(n)
                .is_some_and(|fading| plays(fading.present.0) || plays(fading.past.0))
        };
        let free = (0..3).find(|&version| !is_in_use(version)).unwrap_or(0);
        let Some(drawn) = self.drawn.get_mut(slot.index()) else { return shape };
        self.is_changing = true;
        drawn.newest = free;
        std::mem::replace(&mut drawn.shapes[free], shape)
    }

    /// Has the next step read the parameters again.
    pub fn touch(&mut self) {
        self.is_changing = true;
    }

    /// Moves the crossfades on by a step or, with `at_once`, to their ends. Returns whether anything
    /// may have changed.
    pub fn advance(&mut self, values: &Values, at_once: bool) -> bool {
        if !self.is_changing {
            return false;
        }
        let steps = if at_once { 0 } else { self.fade_steps };
        self.is_changing = self.antialias.advance(values.whole(Main::Antialias), steps);
        for (n, fading) in self.oscillators.iter_mut().enumerate() {
            let newest =
                [WaveSlot::OscA(n), WaveSlot::OscB(n)].map(|slot| self.drawn[slot.index()].newest);
            let form =
                stock(values.whole(Osc::Wave.of(n))).map_or(Form::Drawn(newest), Form::Stock);
            let window = CycleWindow::ALL.get(values.whole(Osc::Window.of(n))).copied();
            self.is_changing |= fading.advance((form, window.unwrap_or(CycleWindow::Off)), steps);
        }
        true
    }

    #[inline]
    pub fn sources(&self) -> Sources<'_> {
        let wave = |n: usize, (form, window): (Form, CycleWindow)| match form {
            Form::Stock(stock) => Wave { a: Shape::stock(stock), b: None, window },
            Form::Drawn([a, b]) => Wave {
                a: &self.drawn[WaveSlot::OscA(n).index()].shapes[a],
                b: Some(&self.drawn[WaveSlot::OscB(n).index()].shapes[b]),
                window,
            },
        };
        let fading =
            |n: usize| self.oscillators[n].crossfade(self.fade_steps, |form| wave(n, form));
        Sources {
            // Spelled out, they are built in place and not copied there.
            waves: [fading(0), fading(1), fading(2)],
            antialias: self.antialias.crossfade(self.fade_steps, |index| &*self.filters[index]),
            keep: 1.0,
        }
    }

    pub fn lfo(&self, n: usize, values: &Values) -> &Shape {
        let drawn = &self.drawn[WaveSlot::Lfo(n).index()];
        stock(values.whole(Lfo::Wave.of(n)))
            .map_or(&drawn.shapes[drawn.newest], |stock| Shape::stock(stock))
    }
}

/// The option after the stock waves is "drawn".
fn stock(option: usize) -> Option<Stock> {
    Stock::ALL.get(option).copied()
}
