//! How every parameter's control behaves, whatever it looks like.

use egui::accesskit::{Action, ActionData};
use egui::{
    CursorIcon, DragAndDrop, Event, EventFilter, Id, Key, MouseWheelUnit, Popup, Rect, Response,
    RichText, Role, Sense, SetOpenCommand, Ui, Vec2, WidgetInfo,
};

use super::Typing;
use crate::editor::session::Session;
use crate::editor::{paint, routing, theme};
use crate::patch::{Kind, Macro, Mod, Param, Source, Spec, Unit};

/// A knob's travel for each point that the pointer moves up or to the right.
pub const KNOB_DRAG: Vec2 = Vec2::new(1.0 / 400.0, -1.0 / 200.0);
/// How much slower everything moves with Shift.
const FINE: f32 = 0.1;
const POINTS_PER_NOTCH: f32 = 40.0;

/// A control that is dragged. `look` tells it from other controls of the same parameter.
pub fn slider(
    ui: &Ui,
    session: &mut Session,
    rect: Rect,
    param: Param,
    look: &str,
    travel_per_point: Vec2,
) -> Response {
    let response = ui.interact(rect, Id::unique((look, param)), Sense::click_and_drag());
    drag(session, &response, param, travel_per_point);
    if response.double_clicked() {
        session.set(param, param.spec().default);
    } else if response.clicked() && wants_typing(ui, &response) {
        session.typing = Some(Typing::value(session, &response, param));
    }
    if param.spec().is_continuous() {
        accept_modulation(ui, session, &response, param);
    }
    finish(ui, session, &response, param, Role::Slider);
    let sideways = travel_per_point.x.abs() > travel_per_point.y.abs();
    let cursor = if sideways { CursorIcon::ResizeHorizontal } else { CursorIcon::ResizeVertical };
    response.on_hover_cursor(cursor)
}

fn wants_typing(ui: &Ui, response: &Response) -> bool {
    let by_keyboard = !response.clicked_by(egui::PointerButton::Primary);
    !wants_menu(response) && (by_keyboard || ui.input(|i| i.modifiers.command || i.modifiers.alt))
}

/// Shift and Enter are the keyboard's right click.
pub fn wants_menu(response: &Response) -> bool {
    let by_keyboard =
        |input: &egui::InputState| input.modifiers.shift && input.key_pressed(Key::Enter);
    response.secondary_clicked() || (response.has_focus() && response.ctx.input(by_keyboard))
}

/// What all controls have: the wheel, the keys, a menu, a tooltip and a name.
pub fn finish(ui: &Ui, session: &mut Session, response: &Response, param: Param, role: Role) {
    if role != Role::Switch {
        nudge(session, response, param, wheel_steps(response) + key_steps(response));
    }
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    if response.has_focus() {
        take_keys(ui, session, param);
    }
    context_menu(response, |ui| menu_items(ui, session, response, param));
    announce(session, response, param, role);
    if response.hovered() && !response.dragged() {
        response.clone().on_hover_ui(|ui| tooltip(ui, session, param));
    }
    if session.instrument.learning() == Some(param) {
        paint::outline(ui, response.rect, theme::PLAY);
    }
}

/// How far the pointer has dragged in this frame, slowed by Shift.
pub fn drag_step(response: &Response) -> Vec2 {
    let step = if response.drag_started() {
        // The way that the pointer went before it counted as a drag.
        response.total_drag_delta().unwrap_or_default()
    } else if response.drag_stopped() {
        response.ctx.input(step_to_release).unwrap_or_default()
    } else if response.dragged_by(egui::PointerButton::Primary) {
        response.drag_delta()
    } else {
        return Vec2::ZERO;
    };
    if is_fine(response) { step * FINE } else { step }
}

/// The way that the pointer went in this frame until it was let go, and not afterwards.
fn step_to_release(input: &egui::InputState) -> Option<Vec2> {
    let start = input.pointer.latest_pos()? - input.pointer.delta();
    input.events.iter().find_map(|event| match *event {
        Event::PointerButton {
            pos, button: egui::PointerButton::Primary, pressed: false, ..
        } => Some(pos - start),
        _ => None,
    })
}

fn is_fine(response: &Response) -> bool {
    response.ctx.input(|input| input.modifiers.shift)
}

/// Moves a parameter with the drag of any widget.
pub fn drag(session: &mut Session, response: &Response, param: Param, travel_per_point: Vec2) {
    // The travel is kept apart from the value, or small moves would be lost to rounding.
    let (ctx, id) = (&response.ctx, response.id.with(param));
    if response.drag_started_by(egui::PointerButton::Primary) {
        ctx.data_mut(|data| data.insert_temp(id, session.travel(param)));
    }
    let step = drag_step(response).dot(travel_per_point);
    if step != 0.0
        && let Some(travel) = ctx.data(|data| data.get_temp::<f32>(id))
    {
        let travel = (travel + step).clamp(0.0, 1.0);
        ctx.data_mut(|data| data.insert_temp(id, travel));
        let value = param.spec().value_at(travel);
        let grain = grain(param.spec(), is_fine(response));
        session.set(param, grain.map_or(value, |grain| round_to(value, grain)));
    }
    if response.drag_stopped() {
        ctx.data_mut(|data| data.remove::<f32>(id));
    }
}

/// The round numbers that a control stops at, if its unit has any.
fn grain(spec: &Spec, fine: bool) -> Option<f64> {
    let [coarse_grain, fine_grain] = match spec.unit() {
        _ if !spec.is_continuous() => [1.0, 1.0],
        Unit::Percent | Unit::Cents => [1.0, 0.1],
        Unit::Semitones => [1.0, 0.05],
        Unit::Decibels => [0.5, 0.05],
        Unit::Octaves => [0.1, 0.01],
        _ => return None,
    };
    Some(if fine { fine_grain } else { coarse_grain })
}

fn round_to(value: f32, grain: f64) -> f32 {
    // Adding 0 turns -0 into 0.
    ((f64::from(value) / grain).round() * grain) as f32 + 0.0
}

/// Moves a parameter by notches of the wheel or presses of a key.
pub fn nudge(session: &mut Session, response: &Response, param: Param, steps: f32) {
    if steps == 0.0 {
        return;
    }
    let (spec, fine) = (param.spec(), is_fine(response));
    // Lists run downwards.
    let is_list = matches!(spec.kind, Kind::Choice(_) | Kind::Destination);
    let steps = if is_list { -steps } else { steps };
    let value = match grain(spec, fine) {
        Some(grain) => round_to(session.value(param) + steps * grain as f32, grain),
        None => spec.value_at(session.travel(param) + steps * if fine { 0.001 } else { 0.01 }),
    };
    session.linger(response.id);
    session.set(param, value);
}

/// Whole notches turned over a widget. A touchpad's fractions add up.
pub fn wheel_steps(response: &Response) -> f32 {
    if !response.hovered() {
        return 0.0;
    }
    let notches = |event: &Event| match *event {
        // Some systems turn the wheel sideways while Shift is down.
        Event::MouseWheel { unit, delta, modifiers, .. } => {
            let turn = if modifiers.shift { delta.x + delta.y } else { delta.y };
            if unit == MouseWheelUnit::Point { turn / POINTS_PER_NOTCH } else { turn }
        }
        _ => 0.0,
    };
    let turned: f32 = response.ctx.input_mut(|input| {
        // Or a list around the widget would scroll too.
        input.smooth_scroll_delta = Vec2::ZERO;
        input.events.iter().map(notches).sum()
    });
    response.ctx.data_mut(|data| {
        let rest = data.get_temp_mut_or_default::<f32>(response.id.with("wheel"));
        let total = *rest + turned;
        *rest = total.fract();
        total.trunc()
    })
}

/// Presses of the arrow keys, to the right and upwards, if the widget has the keyboard.
pub fn arrow_steps(response: &Response) -> [f32; 2] {
    if !response.has_focus() {
        return [0.0; 2];
    }
    // Or they would move the focus away.
    let arrows =
        EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
    response.ctx.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    [[Key::ArrowRight, Key::ArrowLeft], [Key::ArrowUp, Key::ArrowDown]]
        .map(|keys| presses(response, keys))
}

/// How many more times the first key was pressed than the second, if the widget has the keyboard.
pub fn presses(response: &Response, keys: [Key; 2]) -> f32 {
    let [more, less] = response.ctx.input(|input| keys.map(|key| input.num_presses(key) as f32));
    if response.has_focus() { more - less } else { 0.0 }
}

/// Steps asked for by the keyboard or by an assistive tool.
pub fn key_steps(response: &Response) -> f32 {
    let [more, less] = response.ctx.input(|input| {
        [Action::Increment, Action::Decrement]
            .map(|action| input.num_accesskit_action_requests(response.id, action) as f32)
    });
    if !response.has_focus() {
        return more - less;
    }
    let [across, up] = arrow_steps(response);
    more - less + across + up + 10.0 * presses(response, [Key::PageUp, Key::PageDown])
}

fn take_keys(ui: &Ui, session: &mut Session, param: Param) {
    let spec = param.spec();
    let (min, max) = spec.range();
    let jumps = [
        (Key::Home, min),
        (Key::End, max),
        (Key::Delete, spec.default),
        (Key::Backspace, spec.default),
    ];
    for (key, value) in jumps {
        if ui.input(|input| input.key_pressed(key)) {
            session.set(param, value);
        }
    }
}

fn accept_modulation(ui: &Ui, session: &mut Session, response: &Response, param: Param) {
    let Some(source) = DragAndDrop::payload::<Source>(ui.ctx()) else { return };
    let strength = if response.contains_pointer() { 1.0 } else { 0.25 };
    paint::outline(ui, response.rect, theme::source_colour(*source).gamma_multiply(strength));
    if response.dnd_release_payload::<Source>().is_some() {
        routing::connect(session, *source, param);
    }
}

fn announce(session: &mut Session, response: &Response, param: Param, role: Role) {
    let spec = param.spec();
    let asked = response.ctx.input(|input| {
        let mut requests = input.accesskit_action_requests(response.id, Action::SetValue);
        requests.next().and_then(|request| request.data.clone())
    });
    if let Some(ActionData::NumericValue(value)) = asked {
        session.set(param, value as f32);
    }
    let value = session.value(param);
    response.widget_info(|| WidgetInfo {
        value: Some(value.into()),
        current_text_value: Some(spec.format(value)),
        selected: (role == Role::Switch).then_some(value != 0.0),
        ..WidgetInfo::labeled(role, true, &spec.name)
    });
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_description(spec.help);
        node.set_min_numeric_value(spec.range().0.into());
        node.set_max_numeric_value(spec.range().1.into());
        node.add_action(Action::SetValue);
        if role != Role::Switch {
            node.add_action(Action::Increment);
            node.add_action(Action::Decrement);
        }
    });
}

fn tooltip(ui: &mut Ui, session: &Session, param: Param) {
    let spec = param.spec();
    ui.set_max_width(ui.spacing().tooltip_width);
    let heading = format!("{}: {}", spec.name, spec.format(session.value(param)));
    ui.label(RichText::new(heading).font(theme::title()));
    ui.weak(spec.help);
    let own = session.routes().iter().filter(|route| Mod::Amount.of(route.slot) == param);
    for route in own.copied().chain(session.routes_to(param)) {
        let amount = Mod::Amount.of(route.slot);
        let line = format!(
            "{} → {}, {}",
            routing::source_name(route.source, session.patch()),
            route.destination.spec().name,
            amount.spec().format(session.value(amount)),
        );
        ui.colored_label(theme::source_colour(route.source), line);
    }
    if let Some(controller) = session.instrument.controller(param) {
        ui.colored_label(theme::PLAY, format!("MIDI controller {controller}"));
    }
}

/// Opens under a right click, or from the keyboard.
pub fn context_menu(response: &Response, items: impl FnOnce(&mut Ui)) {
    let id = response.id.with("menu");
    let opening = wants_menu(response);
    if opening || Popup::is_id_open(&response.ctx, id) {
        let command = opening.then_some(SetOpenCommand::Bool(true));
        let popup = Popup::menu(response).id(id).open_memory(command);
        let is_large = response.rect.height() > 120.0 && !response.has_focus();
        (if is_large { popup.at_pointer_fixed() } else { popup }).show(items);
    }
}

fn menu_items(ui: &mut Ui, session: &mut Session, response: &Response, param: Param) {
    let spec = param.spec();
    if ui.button("Type a value…").clicked() {
        session.typing = Some(Typing::value(session, response, param));
    }
    if ui.button(format!("Reset to {}", spec.format(spec.default))).clicked() {
        session.set(param, spec.default);
    }
    if let Some((_, n)) = Macro::find(param)
        && ui.button("Rename…").clicked()
    {
        session.typing = Some(Typing::macro_name(session, response, n));
    }
    if spec.is_continuous() {
        ui.separator();
        modulation_items(ui, session, param);
    }
    if spec.kind != Kind::Destination {
        ui.separator();
        if ui.button("MIDI learn").clicked() {
            session.instrument.learn(Some(param));
        }
    }
    if let Some(controller) = session.instrument.controller(param)
        && ui.button(format!("Forget controller {controller}")).clicked()
    {
        session.instrument.forget_controller(param);
    }
}

fn modulation_items(ui: &mut Ui, session: &mut Session, param: Param) {
    ui.menu_button("Modulate with", |ui| {
        if let Some(source) = super::choice::source_items(ui, session, None) {
            routing::connect(session, source, param);
        }
    });
    let concerns =
        |route: &&routing::Route| route.destination == param || Mod::Amount.of(route.slot) == param;
    for route in session.routes().iter().filter(concerns).copied().collect::<Vec<_>>() {
        let name = routing::source_name(route.source, session.patch());
        if ui.button(format!("Disconnect {name}")).clicked() {
            routing::clear(session, route.slot);
        }
    }
}
