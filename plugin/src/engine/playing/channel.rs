//! What one MIDI channel remembers of its controllers.

use crate::engine::Expression;
use crate::patch::Main;

/// Controller numbers.
pub(super) mod cc {
    pub const WHEEL: u8 = 1;
    pub const PORTAMENTO_TIME: u8 = 5;
    pub const DATA: u8 = 6;
    pub const VOLUME: u8 = 7;
    pub const PAN: u8 = 10;
    pub const EXPRESSION: u8 = 11;
    /// Added to a number below it, gives the controller that carries the low seven bits.
    pub const FINE: u8 = 32;
    pub const DATA_FINE: u8 = DATA + FINE;
    pub const SUSTAIN: u8 = 64;
    pub const PORTAMENTO: u8 = 65;
    pub const SOSTENUTO: u8 = 66;
    pub const SLIDE: u8 = 74;
    pub const PORTAMENTO_SOURCE: u8 = 84;
    pub const DATA_UP: u8 = 96;
    pub const DATA_DOWN: u8 = 97;
    pub const NRPN_LOW: u8 = 98;
    pub const NRPN_HIGH: u8 = 99;
    pub const RPN_LOW: u8 = 100;
    pub const RPN_HIGH: u8 = 101;
    pub const ALL_SOUND_OFF: u8 = 120;
    pub const RESET_CONTROLLERS: u8 = 121;
    pub const ALL_NOTES_OFF: u8 = 123;
    pub const MONO: u8 = 126;
    pub const POLY: u8 = 127;
}

const NO_RPN: [u8; 2] = [127, 127];
const CENTRE: u16 = 64 << 7;
const FULL: u16 = 127 << 7;

/// Joins the two halves of a 14-bit number.
pub(super) fn join(high: u8, low: u8) -> u16 {
    u16::from(high) << 7 | u16::from(low)
}

/// A 14-bit number around its centre, from -1 to just under 1.
pub(super) fn centred(value: u16) -> f32 {
    f32::from(value) / f32::from(CENTRE) - 1.0
}

/// A 14-bit number from 0 to 1. It reaches 1 without its low half, which few controllers send.
pub(super) fn fraction(value: u16) -> f32 {
    (f32::from(value) / f32::from(FULL)).min(1.0)
}

/// A registered parameter that concerns more than its own channel.
pub(super) enum Registered {
    BendRange(f32),
    MpeMembers(u8),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Channel {
    pub sustain: bool,
    pub sostenuto: bool,
    pub pressure: f32,
    /// The fields that are options leave the matter to the patch until a message sets them.
    pub bend_range: Option<f32>,
    pub mono: Option<bool>,
    pub portamento: Option<bool>,
    pub portamento_seconds: Option<f32>,
    /// The key that the next note slides from.
    pub portamento_source: Option<u8>,
    bend: f32,
    slide: f32,
    wheel: u16,
    volume: u16,
    pan: u16,
    expression: u16,
    fine_tuning: u16,
    coarse_tuning: i16,
    rpn: [u8; 2],
    /// Whether data entry is meant for a non-registered parameter, of which there are none here.
    nrpn: bool,
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            sustain: false,
            sostenuto: false,
            pressure: 0.0,
            bend_range: None,
            mono: None,
            portamento: None,
            portamento_seconds: None,
            portamento_source: None,
            bend: 0.0,
            slide: 0.0,
            wheel: 0,
            volume: FULL,
            pan: CENTRE,
            expression: FULL,
            fine_tuning: CENTRE,
            coarse_tuning: 0,
            rpn: NO_RPN,
            nrpn: false,
        }
    }
}

impl Channel {
    pub fn set_bend(&mut self, value: u16) {
        let offset = f32::from(value) - f32::from(CENTRE);
        // There is one step less above the centre, and the wheel's top must still be in tune.
        self.bend = offset / f32::from(if offset > 0.0 { CENTRE - 1 } else { CENTRE });
    }

    /// Takes a controller that only needs remembering. Others are ignored.
    pub fn control(&mut self, number: u8, value: u8) {
        let amount = f32::from(value) / 127.0;
        match number {
            cc::PORTAMENTO_TIME => {
                self.portamento_seconds = Some(Main::Glide.param().spec().value_at(amount));
            }
            cc::PORTAMENTO_SOURCE => self.portamento_source = Some(value),
            cc::SLIDE => self.slide = amount,
            cc::NRPN_LOW | cc::NRPN_HIGH => self.nrpn = true,
            cc::RPN_LOW | cc::RPN_HIGH => {
                self.rpn[usize::from(number == cc::RPN_LOW)] = value;
                self.nrpn = false;
            }
            ..cc::SUSTAIN => {
                let control = match number % cc::FINE {
                    cc::WHEEL => &mut self.wheel,
                    cc::VOLUME => &mut self.volume,
                    cc::PAN => &mut self.pan,
                    cc::EXPRESSION => &mut self.expression,
                    _ => return,
                };
                *control = with_half(*control, number, value);
            }
            _ => {}
        }
    }

    /// Takes data entry, increment or decrement for the selected parameter. `bend_range` is the
    /// range now in force, whoever set it.
    pub fn enter_data(&mut self, number: u8, value: u8, bend_range: f32) -> Option<Registered> {
        let step = i16::from(number == cc::DATA_UP) - i16::from(number == cc::DATA_DOWN);
        match (self.rpn, number) {
            _ if self.nrpn => {}
            ([0, 0], _) => {
                return Some(Registered::BendRange(match number {
                    cc::DATA => f32::from(value),
                    cc::DATA_FINE => bend_range.floor() + f32::from(value.min(99)) / 100.0,
                    _ => {
                        ((bend_range * 100.0).round() + f32::from(step)).clamp(0.0, 12700.0) / 100.0
                    }
                }));
            }
            ([0, 1], cc::DATA | cc::DATA_FINE) => {
                self.fine_tuning = with_half(self.fine_tuning, number, value);
            }
            ([0, 1], _) => {
                self.fine_tuning = self.fine_tuning.saturating_add_signed(step).min(join(127, 127));
            }
            ([0, 2], cc::DATA) => self.coarse_tuning = i16::from(value) - 64,
            ([0, 2], _) => self.coarse_tuning = (self.coarse_tuning + step).clamp(-64, 63),
            ([0, 6], cc::DATA) => return Some(Registered::MpeMembers(value)),
            _ => {}
        }
        None
    }

    /// Reset All Controllers. It spares the mix, the tuning and the sound controllers.
    pub fn reset_controllers(&mut self) {
        *self = Self {
            bend_range: self.bend_range,
            mono: self.mono,
            portamento_seconds: self.portamento_seconds,
            slide: self.slide,
            volume: self.volume,
            pan: self.pan,
            fine_tuning: self.fine_tuning,
            coarse_tuning: self.coarse_tuning,
            ..Self::default()
        };
    }

    /// With no `bend_range`, the voice scales the bend by the patch's.
    pub fn expression(&self, bend_range: Option<f32>) -> Expression {
        let tuning = f32::from(self.coarse_tuning) + centred(self.fine_tuning);
        Expression {
            semitones: tuning + self.bend * bend_range.unwrap_or(0.0),
            bend: if bend_range.is_some() { 0.0 } else { self.bend },
            // General MIDI's curve: 40 log10 of each.
            gain: (fraction(self.volume) * fraction(self.expression)).powi(2),
            pan: (centred(self.pan) / centred(FULL)).clamp(-1.0, 1.0),
            wheel: fraction(self.wheel),
            pressure: self.pressure,
            slide: self.slide,
        }
    }
}

/// A 14-bit value after a controller has set one half. The high half clears the low one.
fn with_half(old: u16, number: u8, value: u8) -> u16 {
    if number < cc::FINE { join(value, 0) } else { join((old >> 7) as u8, value) }
}

/// Both at once: gains multiply, and the rest add up to the end of their range.
pub(super) fn combine(a: Expression, b: Expression) -> Expression {
    Expression {
        semitones: a.semitones + b.semitones,
        bend: (a.bend + b.bend).clamp(-1.0, 1.0),
        gain: a.gain * b.gain,
        pan: (a.pan + b.pan).clamp(-1.0, 1.0),
        wheel: (a.wheel + b.wheel).min(1.0),
        pressure: (a.pressure + b.pressure).min(1.0),
        slide: (a.slide + b.slide).min(1.0),
    }
}
