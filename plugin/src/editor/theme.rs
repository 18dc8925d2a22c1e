//! The look: palette, type scale, grid, and the style of egui's own widgets.

use std::sync::Arc;

use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow,
    Stroke, TextStyle, Theme, vec2,
};

use crate::patch::Source;

// Surfaces, from the deepest to the highest.
pub const WELL: Color32 = Color32::from_rgb(0x0e, 0x10, 0x17);
pub const WINDOW: Color32 = Color32::from_rgb(0x11, 0x13, 0x1b);
pub const CARD: Color32 = Color32::from_rgb(0x1c, 0x1f, 0x2b);
pub const RAISED: Color32 = Color32::from_rgb(0x29, 0x2d, 0x3d);
pub const HOVER: Color32 = Color32::from_rgb(0x37, 0x3c, 0x51);
pub const GRID: Color32 = Color32::from_rgb(0x1c, 0x20, 0x2d);

pub const TEXT: Color32 = Color32::from_rgb(0xec, 0xee, 0xf5);
pub const DIM: Color32 = Color32::from_rgb(0x9d, 0xa3, 0xb9);
pub const FAINT: Color32 = Color32::from_rgb(0x6b, 0x72, 0x8b);

// One hue for each part of the instrument. Modulation is drawn in the hue of its source.
pub const OSCILLATOR: Color32 = Color32::from_rgb(0xff, 0xb4, 0x5c);
pub const FILTER: Color32 = Color32::from_rgb(0x3f, 0xe0, 0xc8);
pub const ENVELOPE: Color32 = Color32::from_rgb(0xff, 0x7d, 0x9c);
pub const LFO: Color32 = Color32::from_rgb(0xac, 0x92, 0xff);
pub const MACRO: Color32 = Color32::from_rgb(0xc5, 0xe5, 0x6f);
pub const PLAY: Color32 = Color32::from_rgb(0x66, 0xb8, 0xff);
pub const ALARM: Color32 = Color32::from_rgb(0xff, 0x5c, 0x5c);

/// Between cards, and between a card's edge and what is in it.
pub const GAP: f32 = 8.0;
/// The height of a button, a menu or a line of a table.
pub const ROW: f32 = 22.0;
pub const CARD_RADIUS: f32 = 8.0;
pub const RADIUS: f32 = 5.0;

pub const TINY: FontId = FontId::proportional(8.5);
pub const CAPTION: FontId = FontId::proportional(10.5);
pub const BODY: FontId = FontId::proportional(12.0);
const BOLD: &str = "bold";

pub fn title() -> FontId {
    bold(11.0)
}

pub fn heading() -> FontId {
    bold(14.0)
}

pub fn display() -> FontId {
    bold(20.0)
}

fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(BOLD.into()))
}

pub fn source_colour(source: Source) -> Color32 {
    match source {
        Source::Env(_) => ENVELOPE,
        Source::Lfo(_) => LFO,
        Source::Macro(_) => MACRO,
        _ => PLAY,
    }
}

/// The colour of something that has no effect at present.
pub fn muted_unless(active: bool, colour: Color32) -> Color32 {
    if active { colour } else { FAINT }
}

pub fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    ctx.set_theme(Theme::Dark);
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    ctx.all_styles_mut(|style| {
        style.text_styles = [
            (TextStyle::Small, CAPTION),
            (TextStyle::Body, BODY),
            (TextStyle::Button, BODY),
            (TextStyle::Monospace, BODY),
            (TextStyle::Heading, heading()),
        ]
        .into();
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.6;
        style.spacing.item_spacing = vec2(GAP, 4.0);
        style.spacing.button_padding = vec2(GAP, 3.0);
        style.spacing.interact_size.y = ROW;
        style.spacing.menu_margin = Margin::same(GAP as i8);
        style.spacing.tooltip_width = 280.0;
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        colour_widgets(&mut style.visuals);
    });
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    let faces: [(&str, FontFamily, &'static [u8]); 2] = [
        ("medium", FontFamily::Proportional, include_bytes!("fonts/Inter-Medium.otf")),
        (BOLD, FontFamily::Name(BOLD.into()), include_bytes!("fonts/Inter-SemiBold.otf")),
    ];
    for (name, family, bytes) in faces {
        fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family, [vec![name.into()], fallbacks.clone()].concat());
    }
    fonts
}

fn colour_widgets(visuals: &mut egui::Visuals) {
    visuals.window_fill = CARD;
    visuals.panel_fill = WINDOW;
    visuals.extreme_bg_color = WELL;
    visuals.weak_text_color = Some(DIM);
    visuals.window_stroke = Stroke::new(1.0, HOVER);
    visuals.menu_corner_radius = CornerRadius::from(CARD_RADIUS);
    visuals.popup_shadow =
        Shadow { offset: [0, 6], blur: 18, spread: 0, color: Color32::from_black_alpha(130) };
    visuals.selection.bg_fill = CARD.lerp_to_gamma(FILTER, 0.3);
    visuals.selection.stroke = Stroke::new(1.0, TEXT);
    // A blinking cursor would repaint a still window.
    visuals.text_cursor.blink = false;
    visuals.text_cursor.stroke = Stroke::new(1.5, FILTER);
    let widgets = &mut visuals.widgets;
    for (state, fill) in [
        (&mut widgets.noninteractive, CARD),
        (&mut widgets.inactive, RAISED),
        (&mut widgets.hovered, HOVER),
        (&mut widgets.active, HOVER),
        (&mut widgets.open, HOVER),
    ] {
        state.bg_fill = fill;
        state.weak_bg_fill = fill;
        state.bg_stroke = Stroke::NONE;
        state.fg_stroke = Stroke::new(1.0, TEXT);
        state.corner_radius = CornerRadius::from(RADIUS);
        state.expansion = 0.0;
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, RAISED);
}
