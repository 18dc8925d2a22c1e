//! The CLAP and VST3 plugin.
//!
//! nice-plug describes it to the host, activates it, frames its state and embeds its editor. The
//! entries in [`clap`] and [`vst3`] pass most calls on to it, but play each [`block`] themselves:
//! its own `process` takes locks, allocates in a busy block, and loses events in an empty one.

mod block;
mod clap;
mod clock;
mod closing;
mod editor;
mod ids;
mod link;
mod pages;
mod vst3;

use std::cell::Cell;
use std::sync::Arc;

use nice_plug::prelude::*;

use super::Request;
pub use clap::clap_entry;
use editor::PluginEditor;
use link::Link;
pub use vst3::GetPluginFactory;

thread_local! {
    /// The framework makes its plugin with `Default` and never shows it, so the link goes this way.
    static NEXT_LINK: Cell<Option<Arc<Link>>> = const { Cell::new(None) };
}

/// Makes one of the framework's wrappers, around a plugin that uses this link.
fn wrap<W>(link: &Arc<Link>, new_wrapper: impl FnOnce() -> W) -> W {
    NEXT_LINK.set(Some(Arc::clone(link)));
    new_wrapper()
}

struct Segue(Arc<Link>);

impl Default for Segue {
    fn default() -> Self {
        Self(NEXT_LINK.take().unwrap_or_default())
    }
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

    type Editor = PluginEditor;
    type SysExMessage = ();
    /// Carried from the editor's thread to the host's main one.
    type BackgroundTask = Request;

    fn params(&self) -> Arc<dyn Params> {
        self.0.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let link = Arc::clone(&self.0);
        Box::new(move |request| {
            if let Some(tell_host) = link.tell_host.get() {
                tell_host(request);
            }
        })
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<PluginEditor> {
        Some(PluginEditor::new(self.0.core.clone(), executor))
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
        self.0.activate(config.sample_rate)
    }

    fn deactivate(&mut self) {
        self.0.deactivate();
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn process(
        &mut self,
        _: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        ProcessStatus::Error("blocks do not go through the framework")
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
        pages::declare(self.0.parameters(), context);
    }
}

impl Vst3Plugin for Segue {
    const VST3_CLASS_ID: [u8; 16] = *b"SegueSynthesiser";
    const VST3_SUBCATEGORIES: &[Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth, Vst3SubCategory::Stereo];
}
