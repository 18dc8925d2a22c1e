//! Plays a song on the engine, as a host would.

use std::io;

use crate::engine::{Engine, Event, Notes, Transport};
use crate::files::midi::{DRUM_CHANNEL, Message, Song};
use crate::patch::{Arp, Patch};

/// The longest that sound is followed after the song's end.
pub const MAX_TAIL_SECONDS: u32 = 30;
/// Frames between looks at whether the tail has died. Fixed, so that the block size cannot change
/// the file's length.
const TAIL_STEP: u64 = 64;
/// Frames that are handed on at a time: few writes, yet within the cache.
const BATCH: usize = 16_384;

pub struct Settings {
    pub sample_rate: u32,
    /// The most frames in one call of the engine.
    pub block: usize,
    pub drums: bool,
}

pub struct Outcome {
    pub frames: u64,
    /// Whether there was still sound after the longest tail.
    pub cut_short: bool,
}

impl Settings {
    /// Frames up to the song's end, with no tail.
    pub fn frames(&self, song: &Song) -> u64 {
        (song.seconds() * f64::from(self.sample_rate) - 1e-6).ceil() as u64
    }
}

/// Gives the whole sound to `sink`, left and right, a batch at a time.
pub fn perform(
    song: &Song,
    patch: &Patch,
    settings: &Settings,
    sink: impl FnMut(&[f32], &[f32]) -> io::Result<()>,
) -> io::Result<Outcome> {
    let rate = f64::from(settings.sample_rate);
    let batch = vec![0.0; BATCH.next_multiple_of(settings.block)];
    let mut player = Player {
        engine: Engine::new(rate, patch),
        block: settings.block,
        frame: 0,
        left: batch.clone(),
        right: batch,
        filled: 0,
        sink,
    };
    for event in song.events() {
        player.render_to((event.seconds * rate).round() as u64)?;
        match event.message {
            Message::Midi([status, ..]) if status & 0xf == DRUM_CHANNEL && !settings.drums => {}
            Message::Midi(bytes) => player.engine.handle(Event::Midi(bytes)),
            Message::SysEx(bytes) => player.engine.handle(Event::SysEx(&bytes)),
            Message::Tempo { beats_per_minute, beats } => {
                // The change fell between two samples, and the position is that of this one.
                let late = (player.frame as f64 / rate - event.seconds) * beats_per_minute / 60.0;
                let position = Some((beats + late).max(0.0));
                player.engine.set_transport(Transport { beats_per_minute, position });
            }
            Message::End => let_go(&mut player.engine),
        }
    }
    player.render_to(settings.frames(song))?;
    let last = ((song.seconds() + f64::from(MAX_TAIL_SECONDS)) * rate) as u64;
    while player.frame < last && !player.engine.is_silent() {
        player.render_to(last.min(player.frame + TAIL_STEP))?;
    }
    player.flush()?;
    Ok(Outcome { frames: player.frame, cut_short: !player.engine.is_silent() })
}

/// Lifts the hands and the feet, and whatever else holds notes.
fn let_go(engine: &mut Engine) {
    const SUSTAIN: u8 = 64;
    const SOSTENUTO: u8 = 66;
    engine.set(Arp::Latch.param(), 0.0);
    for control_change in 0xb0..=0xbf {
        engine.handle(Event::Midi([control_change, SUSTAIN, 0]));
        engine.handle(Event::Midi([control_change, SOSTENUTO, 0]));
    }
    engine.handle(Event::NoteOff(Notes::default()));
}

struct Player<Sink> {
    engine: Engine,
    block: usize,
    frame: u64,
    left: Vec<f32>,
    right: Vec<f32>,
    filled: usize,
    sink: Sink,
}

impl<Sink: FnMut(&[f32], &[f32]) -> io::Result<()>> Player<Sink> {
    fn render_to(&mut self, frame: u64) -> io::Result<()> {
        while self.frame < frame {
            // Blocks keep to their own grid, and events split them.
            let room = self.block - self.filled % self.block;
            let count = (frame - self.frame).min(room as u64);
            let span = self.filled..self.filled + count as usize;
            self.engine.render(&mut self.left[span.clone()], &mut self.right[span.clone()]);
            (self.frame, self.filled) = (self.frame + count, span.end);
            if self.filled == self.left.len() {
                self.flush()?;
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        let filled = std::mem::take(&mut self.filled);
        (self.sink)(&self.left[..filled], &self.right[..filled])
    }
}
