//! The numbers by which hosts name parameters and notes.

use crate::engine::{Note, Notes};
use crate::patch::Param;

/// The number that the framework gives a parameter: a hash of its ID. Automation lanes save it.
pub fn number(param: Param) -> u32 {
    let bytes = param.spec().id.bytes();
    bytes.fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & 0x7FFF_FFFF
}

/// The inverse of [`number`].
pub struct Numbers(Vec<(u32, Param)>);

impl Default for Numbers {
    fn default() -> Self {
        let mut sorted = Vec::from_iter(Param::all().map(|param| (number(param), param)));
        sorted.sort_unstable();
        Self(sorted)
    }
}

impl Numbers {
    pub fn param(&self, number: u32) -> Option<Param> {
        let index = self.0.binary_search_by_key(&number, |entry| entry.0).ok()?;
        Some(self.0[index].1)
    }
}

/// A negative number matches any note. `None` if there can be no such note.
pub fn notes(channel: i16, key: i16, id: i32) -> Option<Notes> {
    (channel < 16 && key < 128).then(|| Notes {
        channel: channel.try_into().ok(),
        key: key.try_into().ok(),
        id: (id >= 0).then_some(id),
    })
}

pub fn note(channel: i16, key: i16, id: i32) -> Option<Note> {
    let Notes { channel, key, id } = notes(channel, key, id)?;
    Some(Note { channel: channel.unwrap_or(0), key: key?, id })
}
