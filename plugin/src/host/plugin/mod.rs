//! The CLAP and VST3 plugin, on nice-plug.

mod clap;
mod clock;
mod editor;
mod events;
mod link;
mod pages;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::*;

use super::{Message, Player};
pub use clap::clap_entry;
use clock::Clock;
use editor::PluginEditor;
use link::Link;

/// Work for the host's main thread.
type Task = Box<dyn FnOnce(&Arc<Link>) + Send>;

#[derive(Default)]
struct Segue {
    link: Arc<Link>,
    /// Present while the plugin is active.
    active: Option<Active>,
}

struct Active {
    player: Player,
    clock: Clock,
    sample_rate: f32,
}

impl Plugin for Segue {
    const NAME: &str = "Segue";
    const VENDOR: &str = "Segue";
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = &[AudioIOLayout {
        main_output_channels: NonZeroU32::new(2),
        ..AudioIOLayout::const_default()
    }];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// The framework allocates past this many events in a block.
    const INPUT_EVENT_CAPACITY: usize = 4096;

    type Editor = PluginEditor;
    type SysExMessage = Message;
    type BackgroundTask = Task;

    fn params(&self) -> Arc<dyn Params> {
        self.link.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let link = Arc::clone(&self.link);
        Box::new(move |task| task(&link))
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<PluginEditor> {
        Some(PluginEditor::new(self.link.core.clone(), executor))
    }

    fn filter_state(state: &mut PluginState) {
        link::withhold_parameters(state);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let sample_rate = config.sample_rate;
        self.active = Player::SAMPLE_RATES.contains(&sample_rate).then(|| Active {
            player: self.link.core.player(sample_rate),
            clock: Clock::new(sample_rate),
            sample_rate,
        });
        self.active.is_some()
    }

    fn deactivate(&mut self) {
        self.active = None;
    }

    fn reset(&mut self) {
        if let Some(active) = &mut self.active {
            active.player.reset();
            active.clock = Clock::new(active.sample_rate);
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (Some(active), [left, right]) = (&mut self.active, buffer.as_slice()) else {
            buffer.as_slice().iter_mut().for_each(|channel| channel.fill(0.0));
            return ProcessStatus::Normal;
        };
        let frames = if self.link.is_block_empty.load(Relaxed) { 0 } else { left.len() };
        active.process(&mut left[..frames], &mut right[..frames], context);
        // Never `Normal`: a host could put the plugin to sleep, and the editor's keys would not wake it.
        match active.player.tail_seconds() * active.sample_rate {
            frames if frames < i32::MAX as f32 => ProcessStatus::Tail(frames.ceil() as u32),
            _ => ProcessStatus::KeepAlive,
        }
    }
}

impl Active {
    fn process(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        context: &mut impl ProcessContext<Segue>,
    ) {
        let Self { player, clock, .. } = self;
        player.catch_up();
        if let Some(transport) = clock.follow(context.transport(), left.len()) {
            player.set_transport(transport);
        }

        let api = context.plugin_api();
        let mut done = 0;
        let mut render_until = |end: usize, player: &mut Player| {
            let end = end.min(left.len());
            if end > done {
                player.render(&mut left[done..end], &mut right[done..end]);
                done = end;
            }
            done.saturating_sub(1) as u32
        };
        while let Some(from_host) = context.next_event() {
            if let Some(event) = events::translate(&from_host, api) {
                let now = render_until(from_host.timing() as usize, player);
                // Before the event, which may start a new note with the same key or ID.
                report_ended_notes(player, now, context);
                player.handle(event);
            }
        }
        let now = render_until(usize::MAX, player);
        report_ended_notes(player, now, context);
    }
}

fn report_ended_notes(player: &mut Player, timing: u32, context: &mut impl ProcessContext<Segue>) {
    while let Some(note) = player.take_ended_note() {
        // A host with no room for the event, and any VST3 host, does without it.
        let _ = context.try_send_event(NoteEvent::VoiceTerminated {
            timing,
            voice_id: note.id.map_or(VoiceID::Wildcard, VoiceID::ID),
            channel: Channel::Number(note.channel),
            key: Key::Number(note.key),
        });
    }
}

// Projects find the plugin by its CLAP ID and its VST3 class ID: never change them.
impl ClapPlugin for Segue {
    const CLAP_ID: &str = "segue.synth";
    const CLAP_DESCRIPTION: Option<&str> = Some(env!("CARGO_PKG_DESCRIPTION"));
    const CLAP_MANUAL_URL: Option<&str> = None;
    const CLAP_SUPPORT_URL: Option<&str> = None;
    const CLAP_FEATURES: &[ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo];
    const CLAP_POLY_MODULATION_CONFIG: Option<PolyModulationConfig> =
        Some(PolyModulationConfig { max_voice_capacity: 64, supports_overlapping_voices: true });

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        pages::declare(&self.link.core.0.parameters, context);
    }
}

impl Vst3Plugin for Segue {
    const VST3_CLASS_ID: [u8; 16] = *b"SegueSynthesiser";
    const VST3_SUBCATEGORIES: &[Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth, Vst3SubCategory::Stereo];
}

nice_export_vst3!(Segue);
