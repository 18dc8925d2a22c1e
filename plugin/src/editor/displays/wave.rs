//! An oscillator's wave after morph, width, sync and window, and its harmonics.

use egui::{Align2, Color32, Painter, Rect, Ui, pos2, vec2};
use segue_dsp::oscillator::{Cycle, CycleWindow, Drawing, Shape, Stock};

use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::{paint, theme};
use crate::patch::{Lfo, Osc, Param, Patch, WaveSlot};

const HARMONICS: usize = 48;
/// The harmonics of larger drawings take too long to follow modulation, and follow only the knobs.
const MOST_LIVE_PIECES: usize = 48;
const HARMONICS_FLOOR_DB: f32 = -60.0;

/// The parameter that chooses between the stock waves and the one in this slot.
pub fn wave_param(slot: WaveSlot) -> Param {
    match slot {
        WaveSlot::OscA(n) | WaveSlot::OscB(n) => Osc::Wave.of(n),
        WaveSlot::Lfo(n) => Lfo::Wave.of(n),
    }
}

/// The stock wave that plays in place of a slot's own, if one does.
pub fn stock(patch: &Patch, slot: WaveSlot) -> Option<Stock> {
    Stock::ALL.get(patch.values.whole(wave_param(slot))).copied()
}

/// What the canvas shows for a slot: a stock wave stands in for all but wave B.
pub fn drawing(patch: &Patch, slot: WaveSlot) -> Drawing {
    let stand_in = stock(patch, slot).filter(|_| !matches!(slot, WaveSlot::OscB(_)));
    stand_in.map_or_else(|| patch.waves[slot.index()].clone(), Stock::drawing)
}

/// Sets a slot's wave and selects it, so that the sound follows the hand.
pub fn draw(session: &mut Session, slot: WaveSlot, wave: Drawing) {
    if let WaveSlot::OscB(n) = slot
        && session.patch().waves[WaveSlot::OscA(n).index()] == Drawing::default()
    {
        // The morph then starts from what was playing.
        session.set_wave(WaveSlot::OscA(n), drawing(session.patch(), WaveSlot::OscA(n)));
    }
    session.set_wave(slot, wave);
    session.set(wave_param(slot), Stock::ALL.len() as f32);
}

/// A result that is kept until what it was made from changes.
struct Memo<K, V>(Option<(K, V)>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq + Clone, V> Memo<K, V> {
    fn get(&mut self, key: &K, make: impl FnOnce() -> V) -> &V {
        self.0.take_if(|(old, _)| old != key);
        &self.0.get_or_insert_with(|| (key.clone(), make())).1
    }
}

/// All that the harmonics depend on.
type Recipe = (Option<Stock>, [Drawing; 2], [f32; 4]);

/// The shapes and harmonics, which are too dear to make in every frame.
#[derive(Default)]
pub struct WaveViews {
    shapes: [[Memo<Drawing, Shape>; 2]; Osc::COUNT],
    harmonics: Memo<Recipe, Vec<f64>>,
}

impl WaveViews {
    fn shapes(&mut self, patch: &Patch, n: usize) -> [&Shape; 2] {
        if let Some(stock) = stock(patch, WaveSlot::OscA(n)) {
            return [Shape::stock(stock); 2];
        }
        let [a, b] = &mut self.shapes[n];
        [(a, WaveSlot::OscA(n)), (b, WaveSlot::OscB(n))].map(|(memo, slot)| {
            let drawing = &patch.waves[slot.index()];
            memo.get(drawing, || Shape::from(drawing))
        })
    }

    /// The cycle of oscillator `n`, as the newest voice plays it.
    pub fn paint_cycle(
        &mut self,
        painter: &Painter,
        session: &Session,
        rect: Rect,
        n: usize,
        colour: Color32,
    ) {
        let morph = f64::from(session.live(Osc::Morph.of(n))) / 100.0;
        let [a, b] = self
            .shapes(session.patch(), n)
            .map(|shape| cycle(shape, n, |param| session.live(param)));
        paint_wave(painter, rect, colour, |x| egui::lerp(a.value(x)..=b.value(x), morph));
    }

    pub fn show_cycle(&mut self, ui: &Ui, session: &Session, rect: Rect, n: usize) {
        let tip = "One cycle after morph, width, sync and window.";
        let painter = super::picture(ui, rect, "Resulting wave", tip);
        self.paint_cycle(&painter, session, rect, n, theme::OSCILLATOR);
    }

    pub fn show_harmonics(&mut self, ui: &Ui, session: &Session, rect: Rect, n: usize) {
        let patch = session.patch();

        let drawings =
            [WaveSlot::OscA(n), WaveSlot::OscB(n)].map(|slot| patch.waves[slot.index()].clone());
        let pieces: usize = drawings.iter().map(|drawing| drawing.segments().len()).sum();
        let is_live = pieces <= MOST_LIVE_PIECES;
        let value = |param| if is_live { session.live(param) } else { session.value(param) };
        let controls = [Osc::Morph, Osc::Width, Osc::Sync, Osc::Window].map(|osc| value(osc.of(n)));
        let mut harmonics = std::mem::take(&mut self.harmonics);
        let amplitudes =
            harmonics.get(&(stock(patch, WaveSlot::OscA(n)), drawings, controls), || {
                let [a, b] = self.shapes(patch, n);
                let shape = Shape::morphed(a, b, f64::from(value(Osc::Morph.of(n))) / 100.0);
                cycle(&shape, n, value).harmonics(HARMONICS)
            });
        paint_harmonics(ui, rect, amplitudes);
        self.harmonics = harmonics;
    }
}

fn cycle(shape: &Shape, n: usize, value: impl Fn(Param) -> f32) -> Cycle<'_> {
    Cycle {
        shape,
        width: f64::from(value(Osc::Width.of(n)) / 100.0).clamp(0.01, 0.99),
        sync: f64::from(value(Osc::Sync.of(n))).max(1.0),
        window: CycleWindow::ALL[value(Osc::Window.of(n)) as usize],
    }
}

/// The part of a well that a wave fills.
pub fn plot(well: Rect) -> Rect {
    well.shrink2(vec2(7.0, (0.12 * well.height()).max(5.0)))
}

/// One cycle of a wave that runs from -1 to 1.
pub fn paint_wave(painter: &Painter, rect: Rect, colour: Color32, wave: impl Fn(f64) -> f64) {
    let plot = plot(rect);
    painter.hline(rect.x_range(), rect.center().y.round(), paint::axis_stroke());
    let height = |x: f32| 0.5 + 0.5 * wave(x.min(0.9999).into()) as f32;
    let points = paint::graph(plot, plot.width() as usize, height);
    paint::trace(painter, points, rect.center().y, colour);
}

fn paint_harmonics(ui: &Ui, rect: Rect, amplitudes: &[f64]) {
    let tip = "The level of each harmonic, from 0 down to -60 dB.";
    let painter = super::picture(ui, rect, "Harmonics", tip);
    let mut plot = rect.shrink(theme::GAP);
    plot.max.y -= 11.0;
    for row in 0..3 {
        painter.hline(rect.x_range(), plot.row(row, 3, 0.0).top(), paint::grid_stroke());
    }
    let pitch = plot.width() / amplitudes.len() as f32;
    for (number, amplitude) in (1..).zip(amplitudes) {
        let x = plot.left() + pitch * (number as f32 - 0.5);
        let height = (1.0 - 20.0 * amplitude.log10() as f32 / HARMONICS_FLOOR_DB).clamp(0.0, 1.0);
        let top = plot.bottom() - (height * plot.height()).max(1.0);
        let bar = Rect::from_x_y_ranges(x - 0.33 * pitch..=x + 0.33 * pitch, top..=plot.bottom());
        let colour = theme::OSCILLATOR.gamma_multiply(0.3 + 0.7 * height);
        painter.add(egui::epaint::RectShape::filled(bar, 1.0, colour).with_round_to_pixels(false));
        if number == 1 || (number % 8 == 0 && number < amplitudes.len()) {
            paint::tick_label(&painter, pos2(x, plot.bottom() + 3.0), Align2::CENTER_TOP, number);
        }
    }
}
