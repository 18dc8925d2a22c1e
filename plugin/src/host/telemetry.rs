//! What the audio thread shows an open editor.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use atomic_float::AtomicF32;

use crate::engine::Engine;
use crate::patch::{Param, Source};

/// Written by the audio thread and read by the editor.
pub(super) struct Telemetry {
    /// The highest level of each channel since the editor last looked.
    pub peaks: [AtomicF32; 2],
    pub voices: AtomicUsize,
    /// A bit for each key.
    pub held_keys: [AtomicU64; 2],
    /// The pitch wheel and the mod wheel. Kept up while the editor is closed too.
    pub wheels: [AtomicF32; 2],
    /// By [`Param::index`].
    pub values: [AtomicF32; Param::COUNT],
    /// By [`Source::index`].
    pub sources: [AtomicF32; Source::COUNT],
    /// 0 while no voice sounds.
    pub cutoff_hz: AtomicF32,
}

impl Default for Telemetry {
    fn default() -> Self {
        Self {
            peaks: Default::default(),
            voices: Default::default(),
            held_keys: Default::default(),
            wheels: Default::default(),
            values: std::array::from_fn(|_| AtomicF32::default()),
            sources: Default::default(),
            cutoff_hz: Default::default(),
        }
    }
}

impl Telemetry {
    pub fn publish(&self, engine: &Engine, held_keys: u128) {
        for &param in Param::destinations() {
            self.values[param.index()].store(engine.live_value(param), Relaxed);
        }
        for source in Source::all() {
            self.sources[source.index()].store(engine.live_source(source), Relaxed);
        }
        self.cutoff_hz.store(engine.live_cutoff_hz().unwrap_or(0.0), Relaxed);
        self.voices.store(engine.voice_count(), Relaxed);
        self.held_keys[0].store(held_keys as u64, Relaxed);
        self.held_keys[1].store((held_keys >> 64) as u64, Relaxed);
    }

    pub fn raise_peaks(&self, channels: [&[f32]; 2]) {
        for (peak, samples) in self.peaks.iter().zip(channels) {
            peak.fetch_max(samples.iter().fold(0.0, |high, x| x.abs().max(high)), Relaxed);
        }
    }

    pub fn centre_wheels(&self) {
        self.wheels.iter().for_each(|wheel| wheel.store(0.0, Relaxed));
    }

    /// Shows silence, for when nothing is playing or nothing was watching.
    pub fn clear(&self) {
        self.voices.store(0, Relaxed);
        self.held_keys.iter().for_each(|word| word.store(0, Relaxed));
        let levels = self.peaks.iter().chain(&self.sources).chain([&self.cutoff_hz]);
        levels.for_each(|level| level.store(0.0, Relaxed));
    }
}
