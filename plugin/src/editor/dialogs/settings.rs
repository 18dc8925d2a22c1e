//! The zoom, and the standalone program's devices.

use egui::{Rect, ScrollArea, Ui, Vec2, vec2};

use super::{LINE, captioned_line};
use crate::editor::layout::Cut;
use crate::editor::paint;
use crate::editor::session::Session;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, menu};
use crate::host::{DeviceKind, DeviceList, Instrument};

const ZOOM_PERCENTS: [u8; 7] = [75, 90, 100, 125, 150, 175, 200];
/// The room under a device's menu for what is wrong with it.
const NOTE_HEIGHT: f32 = 30.0;

pub fn size(session: &Session) -> Vec2 {
    let devices = if session.instrument.devices().is_some() { 2.0 } else { 0.0 };
    vec2(500.0, LINE + devices * (LINE + NOTE_HEIGHT + 2.0 * GAP))
}

pub fn show(ui: &Ui, session: &Session, mut rect: Rect) {
    let instrument = &session.instrument;
    if let Some(devices) = instrument.devices() {
        device(ui, instrument, &mut rect, DeviceKind::Audio, &devices.audio);
        device(ui, instrument, &mut rect, DeviceKind::Midi, &devices.midi);
    }
    let line = captioned_line(ui, &mut rect, "Zoom");
    for (index, percent) in ZOOM_PERCENTS.into_iter().enumerate() {
        let (zoom, name) = (f32::from(percent) / 100.0, format!("{percent} %"));
        let button = Button::new(&name, "Scales the whole window. Ctrl+0 goes back to 100 %.");
        let button = button.lit((ui.ctx().zoom_factor() - zoom).abs() < 0.005, theme::FILTER);
        if button.clicked(ui, line.column(index, ZOOM_PERCENTS.len(), 4.0)) {
            ui.ctx().set_zoom_factor(zoom);
        }
    }
}

fn device(ui: &Ui, instrument: &Instrument, rect: &mut Rect, kind: DeviceKind, list: &DeviceList) {
    let (name, tip) = match kind {
        DeviceKind::Audio => ("Audio output", "Where the sound goes."),
        DeviceKind::Midi => ("MIDI input", "The keyboard that plays it."),
    };
    let line = captioned_line(ui, rect, name);
    let chosen = list.chosen.as_deref();
    menu(ui, line, [name, chosen.unwrap_or("None"), tip], |ui| {
        ScrollArea::vertical().max_height(280.0).show(ui, |ui| {
            for option in [None].into_iter().chain(list.names.iter().map(|name| Some(&**name))) {
                if ui.selectable_label(option == chosen, option.unwrap_or("None")).clicked() {
                    instrument.choose_device(kind, option);
                }
            }
        });
    });
    let note = rect.cut_top(NOTE_HEIGHT).with_min_x(line.left()).translate(vec2(0.0, -3.0));
    let (text, ink) = match (&list.error, kind) {
        (Some(error), _) => (error.clone(), theme::OSCILLATOR),
        (None, DeviceKind::Audio) if chosen.is_none() => ("The sound is off.".into(), theme::DIM),
        (None, DeviceKind::Audio) => {
            (format!("Playing at {} Hz.", instrument.sample_rate()), theme::DIM)
        }
        (None, DeviceKind::Midi) => ("The computer's keys A to L play too.".into(), theme::DIM),
    };
    paint::label(ui, note, &format!("{name} state"), &text).on_hover_text(&text);
    paint::paragraph(ui, note, &text, ink);
}
