//! A MIDI message that can be queued without allocating.

use segue::engine::Event;

/// Holds the longest message of the MIDI Tuning Standard, which retunes 127 keys in 517 bytes.
const CAPACITY: usize = 520;

#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    bytes: [u8; CAPACITY],
    length: u16,
}

impl Message {
    /// `None` if it is too long to mean anything to Segue.
    pub fn new(message: &[u8]) -> Option<Self> {
        let mut bytes = [0; CAPACITY];
        bytes.get_mut(..message.len())?.copy_from_slice(message);
        Some(Self { bytes, length: message.len() as u16 })
    }

    pub fn event(&self) -> Option<Event<'_>> {
        let [status, first, second, ..] = self.bytes;
        match status {
            0x80..=0xEF => Some(Event::Midi([status, first & 0x7F, second & 0x7F])),
            0xF0 => Some(Event::SysEx(&self.bytes[..self.length.into()])),
            0xFF => Some(Event::Panic),
            _ => None,
        }
    }
}
