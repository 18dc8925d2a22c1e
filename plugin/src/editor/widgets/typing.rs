//! The text field that opens over a control.

use egui::{Area, Id, Key, Order, Rect, Response, Ui, vec2};

use super::button::{select_all, text_field};
use crate::editor::history::Change;
use crate::editor::session::Session;
use crate::editor::theme::ROW;
use crate::patch::Param;

const WIDTH: f32 = 96.0;

pub struct Typing {
    subject: Subject,
    rect: Rect,
    text: String,
    original: String,
    /// The control that had the keyboard before, and gets it back.
    focus_before: Option<Id>,
    has_focus: bool,
}

enum Subject {
    Value(Param),
    MacroName(usize),
}

impl Typing {
    pub fn value(session: &Session, over: &Response, param: Param) -> Self {
        Self::new(Subject::Value(param), over, param.spec().format(session.value(param)))
    }

    pub fn macro_name(session: &Session, over: &Response, n: usize) -> Self {
        Self::new(Subject::MacroName(n), over, session.patch().macro_names[n].clone())
    }

    fn new(subject: Subject, over: &Response, text: String) -> Self {
        let rect = Rect::from_center_size(over.rect.center(), vec2(WIDTH, ROW));
        let focus_before = over.has_focus().then_some(over.id);
        Self { subject, rect, original: text.clone(), text, focus_before, has_focus: false }
    }

    pub fn show(ui: &Ui, session: &mut Session) {
        let Some(mut typing) = session.typing.take() else { return };
        let (name, tip) = match typing.subject {
            Subject::Value(param) => ("Typed value", param.spec().format_range()),
            Subject::MacroName(_) => ("Macro name", "Name".into()),
        };
        let area = Area::new(Id::unique("typing")).order(Order::Foreground).fade_in(false);
        let shown = area.fixed_pos(typing.rect.min).show(ui.ctx(), |ui| {
            let (_, rect) = ui.allocate_space(typing.rect.size());
            text_field(ui, rect, name, &tip, &mut typing.text)
        });
        let field = shown.inner;
        if typing.has_focus && !field.has_focus() {
            return typing.finish(ui, session);
        }
        // Not at once: the click or the key that opened the field would also end it.
        typing.has_focus = field.has_focus();
        if !typing.has_focus {
            select_all(&field, &typing.text);
            ui.ctx().request_repaint();
        }
        session.typing = Some(typing);
    }

    fn finish(self, ui: &Ui, session: &mut Session) {
        ui.ctx().request_repaint();
        if let Some(control) = self.focus_before.filter(|_| !ui.input(|i| i.pointer.any_click())) {
            ui.memory_mut(|memory| memory.request_focus(control));
        }
        if self.text == self.original || ui.input(|input| input.key_pressed(Key::Escape)) {
            return;
        }
        match self.subject {
            Subject::MacroName(n) => session.change(Change::MacroName(n, self.text.trim().into())),
            Subject::Value(param) => match param.spec().parse(&self.text) {
                Ok(value) => session.set(param, value),
                Err(error) => session.report(format!("{}: {error}", param.spec().name)),
            },
        }
    }
}
