//! The sixteen channels, and the MPE zones that they may form.

use std::ops::{Index, IndexMut};

use super::channel::{Channel, combine};
use crate::engine::Expression;

pub(super) const CHANNELS: u8 = 16;
const LOWER_MANAGER: u8 = 0;
const UPPER_MANAGER: u8 = 15;
const MEMBER_BEND_RANGE: f32 = 48.0;
const MANAGER_BEND_RANGE: f32 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ChannelSet(pub u16);

impl ChannelSet {
    pub const ALL: Self = Self(u16::MAX);

    pub fn matching(test: impl Fn(u8) -> bool) -> Self {
        Self((0..CHANNELS).map(|channel| u16::from(test(channel)) << channel).sum())
    }

    pub fn contains(self, channel: u8) -> bool {
        self.0 >> channel & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = u8> {
        (0..CHANNELS).filter(move |&channel| self.contains(channel))
    }
}

/// How many member channels each zone has. They lie next to their manager.
#[derive(Clone, Copy, Debug, Default)]
struct Zones {
    lower: u8,
    upper: u8,
}

impl Zones {
    /// The manager of the zone that a channel is in, be it that manager itself.
    fn manager(self, channel: u8) -> Option<u8> {
        if self.lower > 0 && channel <= self.lower {
            Some(LOWER_MANAGER)
        } else {
            (self.upper > 0 && channel >= UPPER_MANAGER - self.upper).then_some(UPPER_MANAGER)
        }
    }
}

#[derive(Default)]
pub(super) struct Channels {
    channels: [Channel; CHANNELS as usize],
    zones: Zones,
}

impl Channels {
    /// The channel whose pedals and switches hold for this one: its manager, or else itself.
    pub fn home(&self, channel: u8) -> u8 {
        self.zones.manager(channel).unwrap_or(channel)
    }

    pub fn is_member(&self, channel: u8) -> bool {
        self.home(channel) != channel
    }

    /// The channels that a message on this one is for: a manager speaks for its whole zone.
    pub fn reach(&self, channel: u8) -> ChannelSet {
        ChannelSet::matching(|other| other == channel || self.home(other) == channel)
    }

    /// The channels that share this one's bend range and mode: all the members of a zone do.
    pub fn peers(&self, channel: u8) -> ChannelSet {
        let role = |channel| (self.home(channel), self.is_member(channel));
        ChannelSet::matching(|other| role(other) == role(channel))
    }

    /// On is a lower zone that takes every channel.
    pub fn switch_mpe(&mut self, on: bool) {
        let members = ChannelSet::matching(|channel| on && channel > 0 || self.is_member(channel));
        for channel in members.iter() {
            // A member ignores its own pedals, so it would never hear one lift.
            let member = &mut self[channel];
            (member.bend_range, member.sustain, member.sostenuto) = (None, false, false);
        }
        self.zones = Zones { lower: if on { CHANNELS - 1 } else { 0 }, upper: 0 };
    }

    /// The MPE configuration message. Returns the channels that entered or left a zone, which are
    /// reset, and whose notes must stop.
    pub fn configure_zone(&mut self, manager: u8, members: u8) -> ChannelSet {
        let before = self.zones;
        let members = members.min(CHANNELS - 1);
        // The newer zone wins the channels that both want.
        let room = if members == 0 { CHANNELS } else { (CHANNELS - 2).saturating_sub(members) };
        self.zones = match manager {
            LOWER_MANAGER => Zones { lower: members, upper: before.upper.min(room) },
            UPPER_MANAGER => Zones { lower: before.lower.min(room), upper: members },
            _ => return ChannelSet(0),
        };
        let moved =
            ChannelSet::matching(|other| before.manager(other) != self.zones.manager(other));
        for channel in moved.iter() {
            self[channel] = Channel::default();
        }
        if members > 0 {
            for channel in self.reach(manager).iter() {
                self[channel].bend_range = (channel == manager).then_some(MANAGER_BEND_RANGE);
            }
        }
        moved
    }

    /// `None` where the patch's Bend Range holds.
    pub fn bend_range(&self, channel: u8) -> Option<f32> {
        self[channel].bend_range.or(self.is_member(channel).then_some(MEMBER_BEND_RANGE))
    }

    /// What this channel's own controllers say, without its manager's.
    pub fn own_expression(&self, channel: u8) -> Expression {
        self[channel].expression(self.bend_range(channel))
    }

    /// What the controllers say to a note. `parting` stands in for its own channel's.
    pub fn expression(&self, channel: u8, parting: Option<Expression>) -> Expression {
        let own = parting.unwrap_or_else(|| self.own_expression(channel));
        if self.is_member(channel) {
            combine(own, self.own_expression(self.home(channel)))
        } else {
            own
        }
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Channel> {
        self.channels.iter_mut()
    }
}

impl Index<u8> for Channels {
    type Output = Channel;

    fn index(&self, channel: u8) -> &Channel {
        &self.channels[usize::from(channel % CHANNELS)]
    }
}

impl IndexMut<u8> for Channels {
    fn index_mut(&mut self, channel: u8) -> &mut Channel {
        &mut self.channels[usize::from(channel % CHANNELS)]
    }
}
