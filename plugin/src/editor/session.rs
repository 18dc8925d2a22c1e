//! What every widget works on: the sound as it is in this frame, and the edit under way.
//!
//! Widgets only say what to change. An edit lasts while the mouse button is down or the wheel
//! keeps turning, and the session closes it. So it is one gesture for the host and one step of undo,
//! and a widget that vanishes in mid-drag cannot leave a gesture open.

use egui::Context;
use segue_dsp::oscillator::Drawing;

use super::dialogs::Purpose;
use super::history::{Change, History, Step};
use super::pages::Page;
use super::routing::Route;
use super::widgets::Typing;
use crate::host::Instrument;
use crate::patch::{Param, Patch, Values, WaveSlot};

/// Turns of the wheel, or presses of a key, that are closer than this make one edit.
const LINGER_SECONDS: f64 = 0.4;

/// What a widget can ask of the editor as a whole.
#[derive(Clone, Copy)]
pub enum Intent {
    Show(Page),
    Draw(WaveSlot),
    Pick(Purpose),
    Save,
    Settings,
    Panic,
}

pub struct Session {
    pub instrument: Instrument,
    /// What went wrong last, until it is dismissed or the next edit begins.
    pub error: Option<String>,
    /// The complaint about a device that the user has seen and dismissed.
    pub known_device_trouble: Option<String>,
    pub intent: Option<Intent>,
    pub typing: Option<Typing>,
    patch: Patch,
    routes: Vec<Route>,
    history: History,
    /// The way back from the edit under way.
    edit: Option<Step>,
    /// The widget whose edit stays open, and until when.
    lingering: Option<(egui::Id, f64)>,
    now: f64,
}

impl Session {
    pub fn new(instrument: Instrument) -> Self {
        Self {
            patch: instrument.patch(),
            instrument,
            error: None,
            known_device_trouble: None,
            intent: None,
            typing: None,
            routes: Vec::new(),
            history: History::default(),
            edit: None,
            lingering: None,
            now: 0.0,
        }
    }

    pub fn begin_frame(&mut self, ctx: &Context) {
        self.now = ctx.time();
        self.patch = self.instrument.patch();
        self.routes = Route::all(&self.patch.values).collect();
        if let Some(refusal) = self.instrument.take_refusal() {
            self.report(refusal);
        }
        if ctx.input(|input| input.pointer.any_pressed()) {
            self.close_edit();
        }
    }

    pub fn end_frame(&mut self, ctx: &Context) {
        match self.lingering {
            Some((_, until)) if self.now < until => {
                ctx.request_repaint_after_secs((until - self.now) as f32);
            }
            _ if self.edit.is_none() || ctx.input(|input| input.pointer.primary_down()) => {}
            _ => {
                self.close_edit();
                // What was drawn before the edit in this frame is out of date.
                ctx.request_repaint();
            }
        }
    }

    pub fn patch(&self) -> &Patch {
        &self.patch
    }

    pub fn values(&self) -> &Values {
        &self.patch.values
    }

    pub fn value(&self, param: impl Into<Param>) -> f32 {
        self.patch.values[param]
    }

    pub fn is_on(&self, switch: impl Into<Param>) -> bool {
        self.patch.values.is_on(switch)
    }

    /// Whether a level is above 0, or modulation can take it there.
    pub fn is_raised(&self, level: Param) -> bool {
        self.value(level) > 0.0 || self.routes_to(level).next().is_some()
    }

    pub fn travel(&self, param: Param) -> f32 {
        param.spec().travel(self.value(param))
    }

    /// The value as the newest voice has it. The one under the hand is shown as it is set, unless
    /// something modulates it, because a host may have stopped running the voices.
    pub fn live(&self, param: Param) -> f32 {
        if self.is_editing(param) && self.routes_to(param).next().is_none() {
            self.value(param)
        } else {
            self.instrument.live_value(param)
        }
    }

    pub fn is_editing(&self, param: Param) -> bool {
        let is_it = |change: &Change| matches!(change, Change::Value(other, _) if *other == param);
        self.edit.iter().flat_map(|edit| &edit.changes).any(is_it)
    }

    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    pub fn routes_to(&self, param: Param) -> impl Iterator<Item = Route> + '_ {
        self.routes.iter().copied().filter(move |route| route.destination == param)
    }

    pub fn report(&mut self, error: impl ToString) {
        self.error = Some(error.to_string());
    }

    pub fn set(&mut self, param: impl Into<Param>, value: f32) {
        let param = param.into();
        self.change(Change::Value(param, param.spec().limit(value)));
    }

    pub fn set_wave(&mut self, slot: WaveSlot, drawing: Drawing) {
        self.change(Change::Wave(slot, drawing));
    }

    pub fn load(&mut self, patch: Patch) {
        self.close_edit();
        self.change(Change::Preset(Box::new(patch)));
        self.instrument.set_edited(false);
        self.error = None;
    }

    /// Adds to the edit under way, or begins one.
    pub fn change(&mut self, change: Change) {
        let back = change.as_in(&self.patch);
        if back == change {
            return;
        }
        let edit = self.edit.get_or_insert_with(|| {
            self.error = None;
            Step { changes: Vec::new(), was_edited: self.instrument.is_edited() }
        });
        if !edit.changes.iter().any(|earlier| earlier.is_of_same_part(&back)) {
            edit.changes.push(back);
        }
        if let Change::Value(param, _) = change {
            self.instrument.begin(param);
        }
        change.apply(&self.instrument, &mut self.patch);
    }

    /// Keeps the changes that this widget is about to make open for more of the same.
    pub fn linger(&mut self, widget: egui::Id) {
        if self.lingering.is_some_and(|(other, _)| other != widget) {
            self.close_edit();
        }
        self.lingering = Some((widget, self.now + LINGER_SECONDS));
    }

    fn close_edit(&mut self) {
        self.lingering = None;
        let Some(edit) = self.edit.take() else { return };
        for change in &edit.changes {
            if let Change::Value(param, _) = change {
                self.instrument.end(*param);
            }
        }
        if edit.changes.iter().all(|back| back.as_in(&self.patch) == *back) {
            self.instrument.set_edited(edit.was_edited);
        } else {
            self.history.record(edit);
        }
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo() || self.edit.is_some()
    }

    pub fn can_redo(&self) -> bool {
        self.history.can_redo() && self.edit.is_none()
    }

    pub fn undo(&mut self) {
        self.close_edit();
        self.history.undo(&self.instrument, &mut self.patch);
    }

    pub fn redo(&mut self) {
        self.close_edit();
        self.history.redo(&self.instrument, &mut self.patch);
    }

    /// Takes the names under which the sound has just been saved.
    pub fn note_saved(&mut self, saved: &Patch) {
        self.instrument.set_names(saved);
        self.instrument.set_edited(false);
        self.history.note_saved();
        self.patch = self.instrument.patch();
    }
}
