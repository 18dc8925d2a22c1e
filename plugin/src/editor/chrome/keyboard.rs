//! The keys on the screen, played by the mouse or by the computer's keyboard.

use egui::{
    Align2, Color32, CornerRadius, Id, InputState, Key, Pos2, Rect, Response, Role, Sense, Ui,
    WidgetInfo, vec2,
};

use crate::editor::widgets::control;
use crate::editor::{paint, theme};
use crate::host::Instrument;

/// The computer's keys, a semitone apart from C.
const TYPED: [Key; 16] = {
    use Key::*;
    [A, W, S, E, D, F, T, G, Y, H, U, J, K, O, L, P]
};
const TYPED_VELOCITY: f32 = 0.8;
const NARROWEST_KEY: f32 = 15.0;
const IVORY: Color32 = Color32::from_rgb(0xc9, 0xcd, 0xdc);

pub fn is_black(key: u8) -> bool {
    matches!(key % 12, 1 | 3 | 6 | 8 | 10)
}

pub struct Keyboard {
    /// A bit for each note that has been started here and not yet ended.
    sounding: u128,
    /// The note that each of the computer's keys began, which a change of octave leaves alone.
    typed: [Option<u8>; TYPED.len()],
    /// The note of the computer's A key.
    typed_base: u8,
    /// The key that Enter plays while the keyboard has the focus.
    cursor: u8,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self { sounding: 0, typed: Default::default(), typed_base: 60, cursor: 60 }
    }
}

/// Whole octaves around middle C, and one more C.
struct Keys {
    rect: Rect,
    lowest: u8,
    octaves: u8,
}

impl Keys {
    fn fitting(rect: Rect) -> Self {
        let octaves = ((rect.width() / NARROWEST_KEY) as u8 / 7).clamp(1, 8);
        Self { rect, lowest: 60 - 12 * (octaves / 2), octaves }
    }

    fn all(&self) -> std::ops::RangeInclusive<u8> {
        self.lowest..=self.lowest + 12 * self.octaves
    }

    /// The white keys, then the black ones that lie on them.
    fn in_layers(&self) -> impl Iterator<Item = u8> {
        self.all().filter(|&key| !is_black(key)).chain(self.all().filter(|&key| is_black(key)))
    }

    fn place(&self, key: u8) -> Rect {
        /// Each key's middle, in white keys.
        const MIDDLES: [f32; 12] = [0.5, 0.93, 1.5, 2.07, 2.5, 3.5, 3.9, 4.5, 5.0, 5.5, 6.1, 6.5];
        let white = self.rect.width() / f32::from(7 * self.octaves + 1);
        let middle = 7.0 * f32::from((key - self.lowest) / 12) + MIDDLES[usize::from(key % 12)];
        let (half, length) = if is_black(key) { (0.32, 0.6) } else { (0.5, 1.0) };
        let [left, right] = [-half, half].map(|side| self.rect.left() + white * (middle + side));
        let bottom = self.rect.top() + length * self.rect.height();
        Rect::from_x_y_ranges(left..=right, self.rect.top()..=bottom)
    }

    /// The key at a place, and the velocity, which grows towards its front.
    fn at(&self, at: Pos2) -> Option<(u8, f32)> {
        let at = self.rect.shrink(1.0).clamp(at);
        let key = self.in_layers().filter(|&key| self.place(key).contains(at)).last()?;
        Some((key, egui::remap_clamp(at.y, self.place(key).y_range(), 0.25..=1.0)))
    }
}

impl Keyboard {
    /// `typed` says whether the computer's keyboard plays too.
    pub fn show(&mut self, ui: &Ui, instrument: &Instrument, rect: Rect, typed: bool) {
        let keys = Keys::fitting(rect);
        let response = ui.interact(rect, Id::unique("keyboard"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(format!("Note {}", self.cursor)),
            ..WidgetInfo::labeled(Role::Canvas, true, "Keyboard")
        });
        let mut wanted = Vec::from_iter(self.pressed_on_screen(&response, &keys));
        ui.input(|input| self.follow_computer_keys(input, typed));
        wanted.extend(self.typed.iter().flatten().map(|&key| (key, TYPED_VELOCITY)));
        if self.play(instrument, &wanted) {
            // A press and its release may have come in one frame.
            ui.ctx().request_repaint();
        }

        let hovered = response.hover_pos().and_then(|at| keys.at(at)).map(|(key, _)| key);
        let marked = response.has_focus().then_some(self.cursor).or(hovered);
        self.paint(ui, instrument, &keys, marked);
        paint::focus_ring(ui, &response);
        let tip = "Click to play: nearer the front is louder.";
        let more = "\nThe computer's keys A to L play too. Z and X change their octave.";
        response.on_hover_text([tip, if typed { more } else { "" }].concat());
    }

    pub fn release(&mut self, instrument: &Instrument) {
        self.typed = Default::default();
        self.play(instrument, &[]);
    }

    fn pressed_on_screen(&mut self, response: &Response, keys: &Keys) -> Option<(u8, f32)> {
        let [across, up] = control::arrow_steps(response);
        let cursor = (f32::from(self.cursor) + across + 12.0 * up) as u8;
        self.cursor = cursor.clamp(*keys.all().start(), *keys.all().end());
        let enter =
            |input: &InputState| input.key_down(Key::Enter) || input.key_pressed(Key::Enter);
        if response.has_focus() && response.ctx.input(enter) {
            return Some((self.cursor, TYPED_VELOCITY));
        }
        let is_tap = response.clicked() && response.ctx.input(|i| i.pointer.primary_pressed());
        let is_pressed = response.is_pointer_button_down_on() || is_tap;
        keys.at(response.interact_pointer_pos().filter(|_| is_pressed)?)
    }

    fn follow_computer_keys(&mut self, input: &InputState, enabled: bool) {
        // With Shift down, the window is not told when a letter is let go.
        if !enabled || !input.focused || input.modifiers.any() {
            return self.typed = Default::default();
        }
        if input.key_pressed(Key::Z) {
            self.typed_base = self.typed_base.saturating_sub(12).max(12);
        } else if input.key_pressed(Key::X) {
            self.typed_base = (self.typed_base + 12).min(108);
        }
        for ((note, key), semitones) in self.typed.iter_mut().zip(TYPED).zip(0..) {
            if input.key_pressed(key) {
                note.get_or_insert(self.typed_base + semitones);
            } else if !input.key_down(key) {
                *note = None;
            }
        }
    }

    /// Makes these the notes that sound. Returns whether any began or ended.
    fn play(&mut self, instrument: &Instrument, wanted: &[(u8, f32)]) -> bool {
        let before = std::mem::take(&mut self.sounding);
        // New notes come first, so that a slide along the keys is legato.
        for &(key, velocity) in wanted {
            if (before | self.sounding) >> key & 1 == 0 {
                instrument.note_on(key, velocity);
            }
            self.sounding |= 1 << key;
        }
        let ended = before & !self.sounding;
        (0..128).filter(|key| ended >> key & 1 == 1).for_each(|key| instrument.note_off(key));
        before != self.sounding
    }

    fn paint(&self, ui: &Ui, instrument: &Instrument, keys: &Keys, marked: Option<u8>) {
        let painter = ui.painter();
        for key in keys.in_layers() {
            let is_held = self.sounding >> key & 1 == 1 || instrument.is_key_held(key);
            let plain = if is_black(key) { theme::CARD } else { IVORY };
            let fill = match marked {
                _ if is_held => theme::FILTER,
                Some(marked) if marked == key => plain.lerp_to_gamma(theme::FILTER, 0.35),
                _ => plain,
            };
            let place = keys.place(key);
            let corners = CornerRadius { nw: 0, ne: 0, sw: 3, se: 3 };
            if is_black(key) {
                painter.rect_filled(place, corners, theme::WELL);
                painter.rect_filled(place.shrink(1.0).with_max_y(place.bottom() - 3.0), 1.0, fill);
            } else {
                painter.rect_filled(place.with_max_x(place.right() - 1.0), corners, fill);
            }
            if key % 12 == 0 {
                let at = place.center_bottom() - vec2(0.5, 3.0);
                let name = format!("C{}", key / 12 - 1);
                painter.text(at, Align2::CENTER_BOTTOM, name, theme::TINY, theme::HOVER);
            }
        }
        let shadow = keys.rect.with_max_y(keys.rect.top() + 2.0);
        painter.rect_filled(shadow, 0.0, Color32::from_black_alpha(110));
    }
}
