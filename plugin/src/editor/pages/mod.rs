//! The pages. Each only lays out widgets and displays.

mod effects;
mod lfo;
mod matrix;
mod play;
mod presets;
mod voice;
mod wave;

use egui::{Color32, Rect, Ui};

use super::displays::canvas::Canvas;
use super::displays::spectrum::Spectrum;
use super::displays::wave::WaveViews;
use super::layout::Cut;
use super::session::Session;
use super::shelf::Shelf;
use super::theme;
use super::widgets::Dial;
use crate::patch::WaveSlot;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Page {
    Voice,
    Wave,
    Lfo,
    Matrix,
    Effects,
    Play,
    Presets,
}

impl Page {
    pub const ALL: [Self; 7] = [
        Self::Voice,
        Self::Wave,
        Self::Lfo,
        Self::Matrix,
        Self::Effects,
        Self::Play,
        Self::Presets,
    ];

    pub fn name(self) -> &'static str {
        ["Voice", "Wave", "LFO", "Matrix", "Effects", "Play", "Presets"][self as usize]
    }

    pub fn tip(self) -> &'static str {
        match self {
            Self::Voice => "The oscillators, the filter and the envelopes.",
            Self::Wave => "Draw the oscillators' waves.",
            Self::Lfo => "The LFOs and their waves.",
            Self::Matrix => "All the modulation, as a table.",
            Self::Effects => "Drive, chorus, delay and reverb.",
            Self::Play => "Voices, pitch, the arpeggiator and the tuning.",
            Self::Presets => "Browse, open and save sounds.",
        }
    }

    pub fn colour(self) -> Color32 {
        match self {
            Self::Voice | Self::Presets => theme::FILTER,
            Self::Wave => theme::OSCILLATOR,
            Self::Lfo | Self::Matrix => theme::LFO,
            Self::Effects => theme::ENVELOPE,
            Self::Play => theme::PLAY,
        }
    }
}

pub struct Pages {
    current: Page,
    /// What the Wave page and the LFO page show.
    wave_slot: WaveSlot,
    lfo: usize,
    canvas: Canvas,
    waves: WaveViews,
}

impl Default for Pages {
    fn default() -> Self {
        Self {
            current: Page::Voice,
            wave_slot: WaveSlot::OscA(0),
            lfo: 0,
            canvas: Canvas::default(),
            waves: WaveViews::default(),
        }
    }
}

impl Pages {
    pub fn current(&self) -> Page {
        self.current
    }

    pub fn turn_to(&mut self, page: Page) {
        self.current = page;
    }

    pub fn turn_to_wave(&mut self, slot: WaveSlot) {
        match slot {
            WaveSlot::Lfo(n) => (self.current, self.lfo) = (Page::Lfo, n),
            _ => (self.current, self.wave_slot) = (Page::Wave, slot),
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        shelf: &mut Shelf,
        spectrum: &Spectrum,
        rect: Rect,
    ) {
        let Self { canvas, waves, .. } = self;
        match self.current {
            Page::Voice => voice::show(ui, session, waves, spectrum, rect),
            Page::Wave => wave::show(ui, session, canvas, waves, rect, self.wave_slot),
            Page::Lfo => lfo::show(ui, session, canvas, rect, self.lfo),
            Page::Matrix => matrix::show(ui, session, rect),
            Page::Effects => effects::show(ui, session, rect),
            Page::Play => play::show(ui, session, rect),
            Page::Presets => presets::show(ui, session, shelf, rect),
        }
    }
}

/// Knobs, evenly across a strip.
fn knobs<const N: usize>(ui: &Ui, session: &mut Session, rect: Rect, dials: [Dial; N]) {
    // Columns are rounded to whole points, but the knobs must be of one size.
    let size = egui::vec2(rect.width() / N as f32, rect.height());
    for (dial, place) in dials.into_iter().zip(rect.columns::<N>(0.0)) {
        dial.knob(ui, session, Rect::from_center_size(place.center(), size));
    }
}

/// Knobs if the strip is high enough for them, and otherwise fields.
fn knobs_or_fields<const N: usize>(ui: &Ui, session: &mut Session, rect: Rect, dials: [Dial; N]) {
    if rect.height() >= SMALL_KNOB_ROW {
        return knobs(ui, session, rect, dials);
    }
    for (dial, place) in dials.into_iter().zip(rect.middle(FIELD_ROW).columns::<N>(0.0)) {
        dial.field(ui, session, place);
    }
}

const FIELD_ROW: f32 = 31.0;
const SMALL_KNOB_ROW: f32 = 60.0;

/// The height for a strip of knobs that would like to be this high.
fn knob_row(wanted: f32) -> f32 {
    wanted.clamp(SMALL_KNOB_ROW, 108.0).round()
}
