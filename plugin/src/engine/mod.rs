//! Plays a patch: plain structs in, samples out.
//!
//! Time runs on a grid of [`STEP`] samples, counted from reset and not from the caller's buffers.
//! Only making or dropping an [`Engine`] or an [`Asset`] allocates or frees.

mod budget;
mod controls;
mod event;
mod lfos;
mod matrix;
mod output;
pub mod playing;
pub mod rack;
mod settings;
mod shared;
mod slots;
mod touch;
mod voice;
mod voice_control;
mod voices;
mod waves;

use segue_dsp::oscillator::Shape;
use segue_dsp::{InstructionSet, STEP};

use crate::patch::{Env, KeyPitches, Main, Param, Patch, Source, WaveSlot};
use controls::Parts;
pub use event::{Event, Note, NoteExpression, Notes, Transport};
use output::Output;
use playing::{Clock, Player};
pub use settings::filter_settings;
use shared::Shared;
pub use voice_control::{Expression, Glide, Strike, VOICE_SLOTS, VoiceControl};
use voices::Voices;

const ALL_SOUND_OFF: u8 = 120;
/// A load that changes more parameters than this is another sound, and not an edit of this one.
const LARGEST_EDIT: usize = 12;

/// A part of a patch that is built off the audio thread, and goes back there to be freed.
#[derive(Debug)]
pub enum Asset {
    Wave(WaveSlot, Box<Shape>),
    Tuning(Box<KeyPitches>),
}

pub struct Engine {
    clock: Clock,
    player: Player,
    shared: Box<Shared>,
    voices: Voices,
    output: Output,
    /// The sample of the step that comes next.
    position: usize,
    /// Whether the patch has changed since the last time that no voice sounded.
    is_unsettled: bool,
    /// Whether anything has been heard from outside since the last step began.
    has_news: bool,
}

impl Engine {
    pub fn new(sample_rate: f64, patch: &Patch) -> Self {
        Self::with_instructions(InstructionSet::best(), sample_rate, patch)
    }

    pub fn with_instructions(
        instructions: InstructionSet,
        sample_rate: f64,
        patch: &Patch,
    ) -> Self {
        Self {
            clock: Clock::new(sample_rate),
            player: Player::new(sample_rate, patch.tuning.pitches()),
            shared: Box::new(Shared::new(sample_rate, patch)),
            voices: Voices::new(instructions, sample_rate, &patch.values),
            output: Output::new(sample_rate, &patch.values),
            position: 0,
            is_unsettled: false,
            has_news: true,
        }
    }

    /// Returns to the state of a new engine with the present patch.
    pub fn reset(&mut self) {
        self.clock = Clock::new(self.shared.sample_rate);
        self.player.reset();
        self.shared.reset();
        self.voices.reset(&self.shared.controls.targets);
        self.output.reset(&self.shared.controls.targets);
        (self.position, self.is_unsettled, self.has_news) = (0, false, true);
    }

    /// Changes a parameter from the present sample on. In silence it jumps; otherwise it glides.
    pub fn set(&mut self, param: Param, value: f32) {
        if !self.shared.set(param, value) {
            return;
        }
        (self.is_unsettled, self.has_news) = (true, true);
        let targets = &self.shared.controls.targets;
        if param == Main::Gain.param() {
            self.output.set_gain(targets);
        } else if self.shared.controls.readers(param).touches(Parts::SHARED) {
            self.voices.set_filter(settings::filter_controls(targets));
        }
        self.player.param_changed(param, targets, &mut self.voices);
    }

    /// Sets the parameters of a patch that is being loaded. For another sound the voices fade, and
    /// the held notes start again a few milliseconds later.
    pub fn load(&mut self, values: &[(Param, f32)]) {
        let targets = &self.shared.controls.targets;
        if values.iter().filter(|&&(param, value)| targets[param] != value).count() > LARGEST_EDIT {
            self.player.restart(&mut self.voices);
        }
        values.iter().for_each(|&(param, value)| self.set(param, value));
    }

    /// Takes a new wave or tuning into use. Returns the asset that it no longer needs, which the
    /// caller must not drop on the audio thread.
    #[must_use]
    pub fn replace(&mut self, asset: Asset) -> Asset {
        (self.is_unsettled, self.has_news) = (true, true);
        match asset {
            Asset::Wave(slot, shape) => Asset::Wave(slot, self.shared.waves.replace(slot, shape)),
            Asset::Tuning(pitches) => {
                self.player.retune(&pitches, &mut self.voices);
                Asset::Tuning(pitches)
            }
        }
    }

    pub fn handle(&mut self, event: Event) {
        self.has_news = true;
        if matches!(event, Event::Panic | Event::Midi([0xB0..=0xBF, ALL_SOUND_OFF, _])) {
            self.output.rack.silence();
        }
        self.player.handle(event, &self.shared.controls.targets, &mut self.voices);
    }

    pub fn set_transport(&mut self, transport: Transport) {
        self.clock.set(transport);
    }

    /// Overwrites both channels. The samples do not depend on how time is cut into calls.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        let (frames, mut done) = (left.len().min(right.len()), 0);
        while done < frames {
            let wait = self.prepare();
            let until = done + (frames - done).min(STEP - self.position).min(wait.max(1));
            self.run(&mut left[done..until], &mut right[done..until]);
            done = until;
        }
    }

    /// Does all that is due on the present sample. Returns how many samples the player can wait.
    fn prepare(&mut self) -> usize {
        let is_quiet = !self.voices.is_sounding();
        if is_quiet && std::mem::take(&mut self.is_unsettled) {
            self.shared.settle();
            self.output.settle();
        }
        let wait =
            self.player.tick(&mut self.clock, &self.shared.modulated.values, &mut self.voices);
        if self.position == 0 {
            self.begin_step();
        }
        if self.voices.take_fresh_phrase() {
            self.shared.begin_phrase(is_quiet);
        }
        wait
    }

    fn begin_step(&mut self) {
        self.shared.begin_step(&self.clock);
        let mut parts = self.shared.parts;
        if std::mem::take(&mut self.has_news) || parts != Parts::NONE || !self.is_silent() {
            self.shared.read_lfos();
            self.voices.begin_step(&self.shared, &self.clock);
            if !self.shared.matrix.is_empty() {
                let newest = self.voices.newest().map(|voice| &voice.modulated.signals);
                parts |= self.shared.modulate(newest, self.player.shared_expression());
            }
        }
        let (values, tempo) = (&self.shared.modulated.values, self.clock.beats_per_minute());
        self.output.begin_step(values, tempo, parts.touches(Parts::RACK));
    }

    /// Renders samples that lie within the step.
    fn run(&mut self, left: &mut [f32], right: &mut [f32]) {
        let samples = self.position..self.position + left.len();
        let mut mix = [[0.0; STEP]; 2];
        let is_silent = self.voices.is_empty();
        self.voices.render(&self.shared, samples.len(), &mut mix);
        if is_silent && samples.len() == STEP && self.output.is_at_rest() {
            left.fill(0.0);
            right.fill(0.0);
        } else {
            self.output.render([&mix[0][samples.clone()], &mix[1][samples.clone()]], left, right);
        }
        self.clock.advance(samples.len());
        self.position = samples.end % STEP;
        if self.position == 0 {
            self.voices.end_step(|slot| self.player.voice_ended(slot));
        }
    }

    /// A host's note that has stopped sounding since it was last asked, each one once.
    pub fn take_ended_note(&mut self) -> Option<Note> {
        self.player.take_ended_note()
    }

    /// Whether nothing sounds, and nothing will until the next event.
    pub fn is_silent(&self) -> bool {
        self.voices.is_empty() && self.player.is_idle() && self.output.rack.is_silent()
    }

    /// How long sound can go on after the last note-off.
    pub fn tail_seconds(&self) -> f32 {
        let release = Env::Release.of(0);
        self.shared.controls.targets[release].max(self.live_value(release))
            + self.output.rack.tail_seconds()
    }

    pub fn voice_count(&self) -> usize {
        self.voices.count()
    }

    /// A parameter's value after modulation in the newest voice, for display.
    pub fn live_value(&self, param: Param) -> f32 {
        self.newest().values[param]
    }

    /// The newest voice's cutoff after everything that moves it, for display.
    pub fn live_cutoff_hz(&self) -> Option<f32> {
        self.voices.newest().map(|voice| voice.cutoff_hz(&self.shared.controls.values))
    }

    /// A source's output in the newest voice, for display.
    pub fn live_source(&self, source: Source) -> f32 {
        match (source, self.voices.newest()) {
            (Source::Env(n), Some(voice)) => {
                voice.envelopes.get(n).map_or(0.0, |e| e.level() as f32)
            }
            _ => self.newest().signals.get(source.index()).copied().unwrap_or(0.0),
        }
    }

    fn newest(&self) -> &matrix::Modulated {
        self.voices.newest().map_or(&self.shared.modulated, |voice| &voice.modulated)
    }
}
