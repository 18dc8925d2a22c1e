//! Merges a VST3 block's parameter queues and its event list into one stream in time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::controllers;
use crate::patch::Param;

const MAX_QUEUES: usize = Param::COUNT + controllers::COUNT as usize;
/// This many events may come in any order. Those after them are taken as they are listed.
pub const SORTED_EVENTS: i32 = 1024;

/// On one frame, parameters and controllers come before notes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Due {
    /// A queue's point, or a place on the way to it.
    Point {
        queue: i32,
        point: i32,
        /// The frame at which the parameter last moved.
        since: i32,
    },
    Event(i32),
}

/// What is next in each queue, and the next events. It never grows.
pub struct Timeline(BinaryHeap<Reverse<(i32, Due)>>);

impl Default for Timeline {
    fn default() -> Self {
        Self(BinaryHeap::with_capacity(MAX_QUEUES + SORTED_EVENTS as usize))
    }
}

impl Timeline {
    pub fn add(&mut self, frame: i32, due: Due) {
        if self.0.len() < self.0.capacity() {
            self.0.push(Reverse((frame, due)));
        }
    }

    pub fn take_next(&mut self) -> Option<(i32, Due)> {
        self.0.pop().map(|Reverse(next)| next)
    }
}
