//! VST3 has no MIDI controllers. The framework declares a hidden parameter for each instead.

use crate::engine::Event;

/// The 128 controllers, then pressure and bend.
const PER_CHANNEL: u32 = 130;
const PRESSURE: u8 = 128;
const BEND: u8 = 129;
pub const COUNT: u32 = 16 * PER_CHANNEL;
const FIRST_NUMBER: u32 = (1 << 31) - COUNT;

#[derive(Clone, Copy)]
pub struct Controller {
    channel: u8,
    kind: u8,
}

impl Controller {
    pub fn from_number(number: u32) -> Option<Self> {
        let index = number.checked_sub(FIRST_NUMBER).filter(|&index| index < COUNT)?;
        Some(Self { channel: (index / PER_CHANNEL) as u8, kind: (index % PER_CHANNEL) as u8 })
    }

    /// What a host sends if it resets every parameter.
    pub fn at_rest(self) -> f64 {
        const VOLUME: u8 = 7;
        const PAN: u8 = 10;
        const EXPRESSION: u8 = 11;
        match self.kind {
            BEND | PAN => 0.5,
            VOLUME | EXPRESSION => 1.0,
            _ => 0.0,
        }
    }

    pub fn event(self, normalized: f64) -> Option<Event<'static>> {
        let steps = |highest: f64| (normalized.clamp(0.0, 1.0) * highest).round() as u16;
        let bytes = match self.kind {
            PRESSURE => [0xD0 | self.channel, steps(127.0) as u8, 0],
            BEND => {
                let bend = steps(16_383.0);
                [0xE0 | self.channel, (bend & 0x7F) as u8, (bend >> 7) as u8]
            }
            number => [0xB0 | self.channel, number, steps(127.0) as u8],
        };
        (!normalized.is_nan()).then_some(Event::Midi(bytes))
    }
}
