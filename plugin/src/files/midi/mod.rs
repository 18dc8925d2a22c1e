//! Standard MIDI files, read as forgivingly as a player should, with a warning for all damage.
//!
//! A song keeps the file's bytes and decodes them as it is played, so it takes no more memory than
//! the file.

mod layout;
mod timeline;
mod track;

use layout::Layout;
use timeline::Timeline;
pub use timeline::{Message, Timed};
use track::{Content, Track};

pub const MAX_MIDI_BYTES: usize = 64 << 20;
pub const MAX_EVENTS: usize = 10_000_000;
pub const MAX_HOURS: u32 = 12;
/// With many more, merging the tracks to find a song's length takes too long.
const MAX_TRACKS: usize = 4096;
/// General MIDI's drums are on channel 10. This counts from 0.
pub const DRUM_CHANNEL: u8 = 9;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum MidiError {
    #[error("it is empty")]
    Empty,
    #[error("it is not a MIDI file: it has no MThd header")]
    NotMidi,
    #[error("it is a MIDI 2.0 clip: export it as a standard MIDI file")]
    Clip,
    #[error("it is cut off inside its header")]
    CutHeader,
    #[error("it is of MIDI file type {0}, and only types 0, 1 and 2 exist")]
    UnknownType(u16),
    #[error("its time division ({0:#06x}) gives a tick no length")]
    Division(u16),
    #[error("it is cut off or damaged: it has no track")]
    NoTracks,
    #[error("it has more than the limit of {MAX_TRACKS} tracks")]
    TooManyTracks,
    #[error("it has more than the limit of {MAX_EVENTS} events")]
    TooManyEvents,
    #[error("it lasts {hours:.1} hours, and the limit is {MAX_HOURS}")]
    TooLong { hours: f64 },
}

#[derive(Clone, Debug)]
pub struct Song {
    bytes: Vec<u8>,
    layout: Layout,
    seconds: f64,
    notes: [usize; 16],
    warnings: Vec<String>,
}

impl Song {
    /// Checks the whole file, so that nothing can go wrong once it plays.
    pub fn parse(bytes: &[u8]) -> Result<Self, MidiError> {
        let mut warnings = Vec::new();
        let layout = Layout::read(bytes, &mut warnings)?;
        let (mut events, mut notes) = (0, [0; 16]);
        for (number, range) in (1..).zip(&layout.tracks) {
            let mut track = Track::new(&bytes[range.clone()]);
            for (_, content) in &mut track {
                if let Content::Midi([status, ..]) = content {
                    notes[usize::from(status & 0xf)] += usize::from(content.starts_note());
                }
                events += 1;
                if events > MAX_EVENTS {
                    return Err(MidiError::TooManyEvents);
                }
            }
            warnings.extend(track.damage().iter().map(|damage| format!("track {number} {damage}")));
        }
        let seconds = Timeline::new(bytes, &layout).last().map_or(0.0, |last| last.seconds);
        if seconds > f64::from(MAX_HOURS) * 3600.0 {
            return Err(MidiError::TooLong { hours: seconds / 3600.0 });
        }
        Ok(Self { bytes: bytes.into(), layout, seconds, notes, warnings })
    }

    /// Everything that happens, in order.
    pub fn events(&self) -> impl Iterator<Item = Timed> {
        Timeline::new(&self.bytes, &self.layout)
    }

    /// To the end of the last track, with any silence after the last note.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    pub fn notes_by_channel(&self) -> &[usize; 16] {
        &self.notes
    }

    /// What is damaged, and what was done about it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
