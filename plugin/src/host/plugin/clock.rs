//! Follows the host's transport.

use nice_plug::prelude::Transport as HostTransport;

use crate::engine::Transport;

/// Tells the engine of the transport only when it does something other than run on. Hosts round
/// their positions, and hearing them every block would make the sound depend on the block size.
pub struct Clock {
    sample_rate: f64,
    told: Option<Transport>,
    frames_since_told: u64,
}

impl Clock {
    pub fn new(sample_rate: f32) -> Self {
        Self { sample_rate: sample_rate.into(), told: None, frames_since_told: 0 }
    }

    /// What the engine must hear, if anything, before it plays this block.
    pub fn follow(&mut self, host: &HostTransport, frames: usize) -> Option<Transport> {
        let tempo = host.tempo.filter(|tempo| tempo.is_finite() && *tempo > 0.0);
        let now = Transport {
            beats_per_minute: tempo.unwrap_or(Transport::default().beats_per_minute),
            position: host.pos_beats().filter(|beats| host.playing && beats.is_finite()),
        };
        let is_news = !self.told.is_some_and(|told| self.runs_on(told, now));
        if is_news {
            self.told = Some(now);
            self.frames_since_told = 0;
        }
        self.frames_since_told += frames as u64;
        is_news.then_some(now)
    }

    fn runs_on(&self, told: Transport, now: Transport) -> bool {
        let frames_per_beat = 60.0 * self.sample_rate / told.beats_per_minute;
        told.beats_per_minute == now.beats_per_minute
            && match (told.position, now.position) {
                (Some(then), Some(now)) => {
                    ((now - then) * frames_per_beat - self.frames_since_told as f64).abs() < 1.0
                }
                (then, now) => then == now,
            }
    }
}
