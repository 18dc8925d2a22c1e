//! The tracks merged into one stream, and ticks turned into seconds by the tempo map.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::layout::{Division, Layout};
use super::track::{Content, Track};

const DEFAULT_MICROSECONDS_PER_BEAT: u32 = 500_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Timed {
    pub seconds: f64,
    pub message: Message,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    /// A channel message. Unused bytes are 0.
    Midi([u8; 3]),
    /// From `F0` to `F7`.
    SysEx(Vec<u8>),
    /// The tempo from here on, and the quarter notes so far. Every song starts with one.
    Tempo { beats_per_minute: f64, beats: f64 },
    /// The last message: the end of the longest track.
    End,
}

pub(super) struct Timeline<'a> {
    file: &'a [u8],
    /// Groups of tracks that play together, one group after another.
    groups: std::slice::Chunks<'a, Range<usize>>,
    /// The tracks that are playing, each with its next event.
    tracks: Vec<(Track<'a>, Content)>,
    /// Tick, whether it starts a note, and track. At one tick, notes start after what the other
    /// tracks do, so that a track's note-off cannot end the note that another has just struck.
    queue: BinaryHeap<Reverse<(u64, bool, usize)>>,
    clock: Clock,
    tick: u64,
    ended: bool,
}

impl<'a> Timeline<'a> {
    pub fn new(file: &'a [u8], layout: &'a Layout) -> Self {
        let together = if layout.sequential { 1 } else { usize::MAX };
        let clock = Clock {
            division: layout.division,
            tick: 0,
            seconds: 0.0,
            beats: 0.0,
            seconds_per_beat: 1.0,
        };
        let groups = layout.tracks.chunks(together);
        let (tracks, queue) = Default::default();
        Self { file, groups, tracks, queue, clock, tick: 0, ended: false }
    }

    /// Each group is a song of its own, and starts at the default tempo.
    fn start_group(&mut self) -> Option<Message> {
        let Some(group) = self.groups.next() else {
            return (!std::mem::replace(&mut self.ended, true)).then_some(Message::End);
        };
        let tempo = self.clock.set_tempo(self.tick, DEFAULT_MICROSECONDS_PER_BEAT);
        (self.tick, self.clock.tick) = (0, 0);
        let start = |range: &Range<usize>| (Track::new(&self.file[range.clone()]), Content::Other);
        self.tracks = group.iter().map(start).collect();
        for index in 0..group.len() {
            self.advance(index);
        }
        Some(tempo)
    }

    /// Takes a track's event, and queues its next.
    fn advance(&mut self, index: usize) -> Content {
        let (track, waiting) = &mut self.tracks[index];
        let next = track.next().map_or(Content::Other, |(tick, content)| {
            self.queue.push(Reverse((tick, content.starts_note(), index)));
            content
        });
        std::mem::replace(waiting, next)
    }
}

impl Iterator for Timeline<'_> {
    type Item = Timed;

    fn next(&mut self) -> Option<Timed> {
        let message = loop {
            let Some(Reverse((tick, _, index))) = self.queue.pop() else {
                break self.start_group()?;
            };
            self.tick = tick;
            match self.advance(index) {
                Content::Midi(bytes) => break Message::Midi(bytes),
                Content::SysEx(bytes) => break Message::SysEx(bytes),
                Content::MicrosecondsPerBeat(tempo) => break self.clock.set_tempo(tick, tempo),
                Content::Other => {}
            }
        };
        Some(Timed { seconds: self.clock.seconds_at(self.tick), message })
    }
}

/// The last change of tempo. Times are counted from it, so that errors do not add up.
struct Clock {
    division: Division,
    tick: u64,
    seconds: f64,
    beats: f64,
    seconds_per_beat: f64,
}

impl Clock {
    fn seconds_at(&self, tick: u64) -> f64 {
        let ticks = (tick - self.tick) as f64;
        self.seconds
            + match self.division {
                Division::TicksPerBeat(per_beat) => ticks / per_beat * self.seconds_per_beat,
                Division::TicksPerSecond(per_second) => ticks / per_second,
            }
    }

    fn set_tempo(&mut self, tick: u64, microseconds_per_beat: u32) -> Message {
        let seconds = self.seconds_at(tick);
        self.beats += (seconds - self.seconds) / self.seconds_per_beat;
        (self.tick, self.seconds) = (tick, seconds);
        self.seconds_per_beat = f64::from(microseconds_per_beat) / 1e6;
        Message::Tempo { beats_per_minute: 60.0 / self.seconds_per_beat, beats: self.beats }
    }
}
