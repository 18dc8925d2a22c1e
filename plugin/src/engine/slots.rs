//! A set of voice slots, one bit for each.

use segue_dsp::LANES;

use super::VOICE_SLOTS;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Slots(pub u128);

impl Slots {
    pub fn contains(self, slot: usize) -> bool {
        slot < VOICE_SLOTS && self.0 >> slot & 1 == 1
    }

    pub fn set(&mut self, slot: usize, is_member: bool) {
        self.0 = self.0 & !(1 << slot) | u128::from(is_member) << slot;
    }

    /// The groups of [`LANES`] slots that hold a member.
    pub fn groups(self) -> impl Iterator<Item = usize> {
        let used = (u128::BITS - self.0.leading_zeros()) as usize;
        (0..used.div_ceil(LANES)).filter(move |group| (self.0 >> (group * LANES)) as u16 != 0)
    }
}

impl Iterator for Slots {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        // By halves, since the upper one is nearly always empty.
        let (low, high) = (self.0 as u64, (self.0 >> 64) as u64);
        let (slot, low, high) = match (low, high) {
            (0, 0) => return None,
            (0, _) => (64 + high.trailing_zeros(), 0, high & (high - 1)),
            _ => (low.trailing_zeros(), low & (low - 1), high),
        };
        self.0 = u128::from(high) << 64 | u128::from(low);
        Some(slot as usize)
    }
}
