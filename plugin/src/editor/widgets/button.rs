//! Buttons, menus and text fields. Each has a name for assistive tools, and a tooltip.

use egui::{
    Align2, Color32, Id, Margin, Popup, Rect, Response, Role, Sense, TextEdit, Ui, WidgetInfo, vec2,
};

use super::Icon;
use crate::editor::{paint, theme};

#[must_use]
pub struct Button<'a> {
    name: &'a str,
    tip: &'a str,
    text: &'a str,
    aside: &'a str,
    icon: Option<Icon>,
    colour: Color32,
    selected: Option<bool>,
    enabled: bool,
    flat: bool,
    align: Align2,
    number: usize,
}

impl<'a> Button<'a> {
    /// The name also tells the button from all others on the page.
    pub fn new(name: &'a str, tip: &'a str) -> Self {
        Self {
            name,
            tip,
            text: name,
            aside: "",
            icon: None,
            colour: theme::FILTER,
            selected: None,
            enabled: true,
            flat: false,
            align: Align2::CENTER_CENTER,
            number: 0,
        }
    }

    /// Shows this in place of the name.
    pub fn text(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    /// Shows this in place of the name, or before any text that is set afterwards.
    pub fn icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), text: "", ..self }
    }

    /// Shows this, small, at the right end.
    pub fn aside(self, aside: &'a str) -> Self {
        Self { aside, ..self }
    }

    /// Tells apart buttons that may have the same name.
    pub fn numbered(self, number: usize) -> Self {
        Self { number, ..self }
    }

    pub fn lit(self, selected: bool, colour: Color32) -> Self {
        Self { selected: Some(selected), colour, ..self }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    /// Has no ground until the pointer is over it.
    pub fn flat(self) -> Self {
        Self { flat: true, ..self }
    }

    /// Looks like a line of a list.
    pub fn listed(self) -> Self {
        Self { flat: true, align: Align2::LEFT_CENTER, ..self }
    }

    pub fn clicked(self, ui: &Ui, rect: Rect) -> bool {
        self.show(ui, rect).clicked()
    }

    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let sense = if self.enabled { Sense::click() } else { Sense::hover() };
        let response = ui.interact(rect, ui.scope_id().with((self.name, self.number)), sense);
        response.widget_info(|| WidgetInfo {
            selected: self.selected,
            current_text_value: (self.text != self.name).then(|| self.text.into()),
            ..WidgetInfo::labeled(Role::Button, self.enabled, self.name)
        });
        if response.clicked() {
            // What was drawn before it in this frame may be out of date.
            ui.ctx().request_repaint();
        }
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        self.paint(ui, &response);
        if self.tip.is_empty() { response } else { response.on_hover_text(self.tip) }
    }

    fn paint(&self, ui: &Ui, response: &Response) {
        let hovered = self.enabled && response.hovered();
        let (fill, ink) = match self.selected {
            _ if !self.enabled && self.flat => (Color32::TRANSPARENT, theme::HOVER),
            _ if !self.enabled => (theme::RAISED.gamma_multiply(0.5), theme::FAINT),
            Some(true) if self.flat && self.text.is_empty() => (Color32::TRANSPARENT, self.colour),
            Some(true) => (self.colour.gamma_multiply([0.16, 0.24][hovered as usize]), self.colour),
            _ if hovered => (if self.flat { theme::RAISED } else { theme::HOVER }, theme::TEXT),
            _ if self.align == Align2::LEFT_CENTER => (Color32::TRANSPARENT, theme::TEXT),
            _ if self.flat => (Color32::TRANSPARENT, theme::DIM),
            Some(false) => (theme::RAISED, theme::DIM),
            None => (theme::RAISED, theme::TEXT),
        };
        let rect = response.rect;
        ui.painter().rect_filled(rect, theme::RADIUS, fill);
        let margin = if self.align == Align2::LEFT_CENTER { theme::GAP } else { 2.0 };
        let mut room = rect.shrink2(vec2(margin, 0.0));
        match self.icon {
            Some(icon) if self.text.is_empty() => icon.paint(ui.painter(), rect.center(), ink),
            Some(icon) => {
                icon.paint(ui.painter(), rect.left_center() + vec2(14.0, 0.0), theme::DIM);
                room.min.x = rect.left() + 28.0;
            }
            None => {}
        }
        if !self.aside.is_empty() {
            let right = room.with_min_x(room.center().x);
            room.max.x =
                paint::caption(ui, right, Align2::RIGHT_CENTER, self.aside).left() - margin;
        }
        paint::text(ui, room, self.align, self.text, theme::BODY, ink);
        paint::focus_ring(ui, response);
    }
}

/// Draws a closed menu that shows `text`.
pub fn paint_menu(ui: &Ui, response: &Response, text: &str, ink: Color32) {
    let rect = response.rect;
    let fill = if response.hovered() { theme::HOVER } else { theme::RAISED };
    ui.painter().rect_filled(rect, theme::RADIUS, fill);
    let room = rect.with_min_x(rect.left() + theme::GAP).with_max_x(rect.right() - 16.0);
    paint::text(ui, room, Align2::LEFT_CENTER, text, theme::BODY, ink);
    Icon::Down.paint(ui.painter(), rect.right_center() - vec2(10.0, 0.0), theme::DIM);
    paint::focus_ring(ui, response);
}

/// A menu of something other than a parameter's options.
pub fn menu(ui: &Ui, rect: Rect, [name, text, tip]: [&str; 3], items: impl FnOnce(&mut Ui)) {
    let response = ui.interact(rect, ui.scope_id().with(name), Sense::click());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(text.into()),
        ..WidgetInfo::labeled(Role::ComboBox, true, name)
    });
    paint_menu(ui, &response, text, theme::TEXT);
    Popup::menu(&response).show(|ui| {
        ui.set_min_width(rect.width() - 2.0 * theme::GAP);
        items(ui);
    });
    response.on_hover_text(tip);
}

/// A line of text to type in. The tip is also shown while it is empty.
pub fn text_field(ui: &mut Ui, rect: Rect, name: &str, tip: &str, text: &mut String) -> Response {
    let field = TextEdit::singleline(text)
        .id(Id::unique(("text field", name)))
        .hint_text(egui::RichText::new(tip).color(theme::FAINT))
        .margin(Margin::symmetric(theme::GAP as i8, 2))
        .align(Align2::LEFT_CENTER)
        .desired_width(rect.width());
    ui.place(rect, field).accessible_name(name).on_hover_text(tip)
}

/// Gives a text field the keyboard, with its text selected.
pub fn select_all(response: &Response, text: &str) {
    use egui::text::{CCursor, CCursorRange};
    response.request_focus();
    let mut state = TextEdit::load_state(&response.ctx, response.id).unwrap_or_default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    state.store(&response.ctx, response.id);
}

/// Whether Enter has just been pressed in a text field.
pub fn entered(response: &Response) -> bool {
    response.lost_focus() && response.ctx.input(|input| input.key_pressed(egui::Key::Enter))
}
