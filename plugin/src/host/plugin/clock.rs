//! Follows the host's transport.

use crate::engine::Transport;

/// What a host says of its transport, each part only if it knows it.
#[derive(Clone, Copy, Default)]
pub struct HostTransport {
    pub is_playing: bool,
    pub beats_per_minute: Option<f64>,
    pub beats: Option<f64>,
    pub seconds: Option<f64>,
}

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

    /// What the engine must hear on the present sample, if anything.
    pub fn follow(&mut self, host: HostTransport) -> Option<Transport> {
        let tempo = host.beats_per_minute.filter(|tempo| tempo.is_finite() && *tempo > 0.0);
        let beats_per_minute = tempo.unwrap_or(Transport::default().beats_per_minute);
        let beats = host.beats.or(host.seconds.map(|seconds| seconds * beats_per_minute / 60.0));
        let position = beats.filter(|beats| host.is_playing && beats.is_finite());
        let now = Transport { beats_per_minute, position };
        if self.told.is_some_and(|told| self.runs_on(told, now)) {
            return None;
        }
        (self.told, self.frames_since_told) = (Some(now), 0);
        self.told
    }

    pub fn advance(&mut self, frames: usize) {
        self.frames_since_told += frames as u64;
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
