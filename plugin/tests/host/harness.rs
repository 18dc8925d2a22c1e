//! A small CLAP host. It needs nothing but clack, so that the benchmark can use it too.
//!
//! ```ignore
//! let mut host = Host::new(&load_library(path));
//! host.load_preset(&patch.to_json());
//! host.activate(48_000.0);
//! let morph = host.param("Filter LP/BP/HP");
//! host.cue(0, Cue::Midi([0x90, 60, 100]));
//! host.cue(7, Cue::Value(morph, 0.5));
//! let [left, right] = host.process(32);
//! ```
#![allow(unsafe_code, reason = "running a plugin's code is unsafe")]
#![allow(dead_code, reason = "the benchmark and the tests each use a part")]

use std::ffi::CString;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::thread::ThreadId;

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamInfoBuffer,
    ParamInfoFlags, ParamRescanFlags, PluginParams,
};
use clack_extensions::state::{HostState, HostStateImpl, PluginState};
use clack_extensions::tail::{HostTail, HostTailImpl, PluginTail};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::voice_info::{HostVoiceInfo, HostVoiceInfoImpl};
use clack_host::events::EventFlags;
use clack_host::events::event_types::*;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};

pub const MAX_BLOCK: usize = 4096;
pub const EVENT_ROOM: usize = 8192;

pub fn load_library(path: &Path) -> PluginEntry {
    // SAFETY: it is this project's own plugin.
    unsafe { PluginEntry::load(path) }.unwrap_or_else(|error| panic!("{path:?}: {error}"))
}

/// The same plugin, linked into the running program: `load_linked(&segue::host::clap_entry)`.
pub fn load_linked(entry: &'static clack_host::entry::EntryDescriptor) -> PluginEntry {
    // The plugin's logger would take over this program's panic messages.
    let hook = std::panic::take_hook();
    // SAFETY: as above.
    let entry = unsafe { PluginEntry::load_from_raw(entry, c"Segue.clap") };
    std::panic::set_hook(hook);
    entry.unwrap()
}

/// An event for the plugin. A parameter's value is its travel, or the number of its step.
#[derive(Clone, Copy, Debug)]
pub enum Cue {
    Midi([u8; 3]),
    SysEx(&'static [u8]),
    On(Pckn, f64),
    Off(Pckn),
    Choke(Pckn),
    Expression(Pckn, NoteExpressionType, f64),
    Value(ClapId, f64),
    Modulation(ClapId, Pckn, f64),
    Transport(Song),
}

/// A playing transport.
#[derive(Clone, Copy, Debug)]
pub struct Song {
    pub beats_per_minute: f64,
    pub beats: f64,
}

impl Song {
    fn event(self, time: u32) -> TransportEvent {
        let (beat, second) = (BeatTime::from_int(0), SecondsTime::from_int(0));
        TransportEvent {
            header: EventHeader::new_core(time, EventFlags::empty()),
            flags: TransportFlags::HAS_TEMPO
                | TransportFlags::HAS_BEATS_TIMELINE
                | TransportFlags::IS_PLAYING,
            song_pos_beats: BeatTime::from_float(self.beats),
            song_pos_seconds: second,
            tempo: self.beats_per_minute,
            tempo_inc: 0.0,
            loop_start_beats: beat,
            loop_end_beats: beat,
            loop_start_seconds: second,
            loop_end_seconds: second,
            bar_start: beat,
            bar_number: 0,
            time_signature_numerator: 4,
            time_signature_denominator: 4,
        }
    }
}

/// What the plugin has asked of the host.
pub struct Calls {
    main_thread: ThreadId,
    /// One thread plays both parts, and this says which it is playing.
    is_processing: AtomicBool,
    wants_callback: AtomicBool,
    pub dirty_marks: AtomicU32,
    pub tail_changes: AtomicU32,
    pub voice_changes: AtomicU32,
    pub requested_width: AtomicU32,
}

pub struct Handlers;
pub struct Thread<'a>(&'a Calls);

impl HostHandlers for Handlers {
    type Shared<'a> = Calls;
    type MainThread<'a> = Thread<'a>;
    type AudioProcessor<'a> = Thread<'a>;

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Calls) {
        builder.register::<HostThreadCheck>().register::<HostParams>().register::<HostGui>();
        builder.register::<HostState>().register::<HostTail>().register::<HostVoiceInfo>();
    }
}

impl SharedHandler<'_> for Calls {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {
        self.wants_callback.store(true, Relaxed);
    }
}

impl HostThreadCheckImpl for Calls {
    fn is_main_thread(&self) -> bool {
        !self.is_audio_thread() && std::thread::current().id() == self.main_thread
    }
    fn is_audio_thread(&self) -> bool {
        self.is_processing.load(Relaxed)
    }
}

impl HostParamsImplShared for Calls {
    fn request_flush(&self) {}
}

impl HostGuiImpl for Calls {
    fn resize_hints_changed(&self) {}
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.requested_width.store(size.width, Relaxed);
        Ok(())
    }
    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn closed(&self, _: bool) {}
}

impl<'a> MainThreadHandler<'a> for Thread<'a> {}
impl<'a> AudioProcessorHandler<'a> for Thread<'a> {}

impl HostParamsImplMainThread for Thread<'_> {
    fn rescan(&self, _: ParamRescanFlags) {}
    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostStateImpl for Thread<'_> {
    fn mark_dirty(&self) {
        self.0.dirty_marks.fetch_add(1, Relaxed);
    }
}

impl HostTailImpl for Thread<'_> {
    fn changed(&mut self) {
        self.0.tail_changes.fetch_add(1, Relaxed);
    }
}

impl HostVoiceInfoImpl for Thread<'_> {
    fn changed(&self) {
        self.0.voice_changes.fetch_add(1, Relaxed);
    }
}

#[derive(Clone, Debug)]
pub struct ParamAbout {
    pub id: ClapId,
    pub name: String,
    pub flags: ParamInfoFlags,
    pub max: f64,
}

/// One instance of the plugin.
pub struct Host {
    processor: Option<StartedPluginAudioProcessor<Handlers>>,
    pub instance: PluginInstance<Handlers>,
    ports: AudioPorts,
    channels: [Vec<f32>; 2],
    cued: EventBuffer,
    /// What the plugin sent during the last block.
    pub sent: EventBuffer,
    /// The transport at the start of the next block. It runs on by itself.
    pub song: Option<Song>,
    /// The last transport event cued for the next block, with its time.
    cued_song: Option<(u32, Song)>,
    sample_rate: f64,
}

impl Host {
    pub fn new(entry: &PluginEntry) -> Self {
        let calls = Calls {
            main_thread: std::thread::current().id(),
            is_processing: false.into(),
            wants_callback: false.into(),
            dirty_marks: 0.into(),
            tail_changes: 0.into(),
            voice_changes: 0.into(),
            requested_width: 0.into(),
        };
        let about = HostInfo::new("Segue's test host", "Segue", "", "1").unwrap();
        let instance =
            PluginInstance::new(|()| calls, |calls| Thread(calls), entry, c"segue.synth", &about);
        Self {
            processor: None,
            instance: instance.unwrap(),
            ports: AudioPorts::with_capacity(2, 1),
            channels: [vec![0.0; MAX_BLOCK], vec![0.0; MAX_BLOCK]],
            cued: EventBuffer::with_capacity(EVENT_ROOM),
            sent: EventBuffer::with_capacity(EVENT_ROOM),
            song: None,
            cued_song: None,
            sample_rate: 0.0,
        }
    }

    /// Activates the plugin, or activates it again, and starts processing.
    pub fn activate(&mut self, sample_rate: f64) {
        self.deactivate();
        self.sample_rate = sample_rate;
        let max_frames_count = MAX_BLOCK as u32;
        let config =
            PluginAudioConfiguration { sample_rate, min_frames_count: 1, max_frames_count };
        let stopped = self.instance.activate(|calls, _| Thread(calls), config).unwrap();
        self.processor = Some(stopped.start_processing().unwrap());
    }

    pub fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    pub fn reset(&mut self) {
        self.processor.as_mut().unwrap().reset();
    }

    /// Adds an event to the next block. Times must not fall.
    pub fn cue(&mut self, time: u32, cue: Cue) {
        let list = &mut self.cued;
        match cue {
            Cue::Midi(bytes) => list.push(&MidiEvent::new(time, 0, bytes)),
            // SAFETY: the bytes live for ever.
            Cue::SysEx(bytes) => list.push(&unsafe { MidiSysExEvent::new(time, 0, bytes) }),
            Cue::On(note, velocity) => list.push(&NoteOnEvent::new(time, note, velocity)),
            Cue::Off(notes) => list.push(&NoteOffEvent::new(time, notes, 0.0)),
            Cue::Choke(notes) => list.push(&NoteChokeEvent::new(time, notes)),
            Cue::Expression(notes, kind, value) => {
                list.push(&NoteExpressionEvent::new(time, notes, kind, value));
            }
            Cue::Value(id, value) => {
                list.push(&ParamValueEvent::new(time, id, Pckn::match_all(), value));
            }
            Cue::Modulation(id, notes, by) => list.push(&ParamModEvent::new(time, id, notes, by)),
            Cue::Transport(song) => {
                list.push(&song.event(time));
                self.cued_song = Some((time, song));
            }
        }
    }

    /// Plays one block, with the events cued for it. The host itself does not allocate here.
    pub fn process(&mut self, frames: usize) -> [&[f32]; 2] {
        let channels = self.channels.iter_mut().map(|channel| &mut channel[..frames]);
        let channels = AudioPortBufferType::f32_output_only(channels);
        let mut outputs =
            self.ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        let processor = self.processor.as_mut().expect("the plugin is not active");
        self.sent.clear();
        processor.access_shared_handler(|calls| calls.is_processing.store(true, Relaxed));
        let status = processor.process(
            &InputAudioBuffers::empty(),
            &mut outputs,
            &self.cued.as_input(),
            &mut self.sent.as_output(),
            None,
            self.song.map(|song| song.event(0)).as_ref(),
        );
        processor.access_shared_handler(|calls| calls.is_processing.store(false, Relaxed));
        status.unwrap();
        self.cued.clear();
        if let Some((time, mut song)) = self.cued_song.take().or(self.song.map(|song| (0, song))) {
            let seconds = (frames as f64 - f64::from(time)) / self.sample_rate;
            song.beats += seconds * song.beats_per_minute / 60.0;
            self.song = Some(song);
        }
        self.channels.each_ref().map(|channel| &channel[..frames])
    }

    /// Hands over the cued events while the plugin is inactive.
    pub fn flush(&mut self) {
        let params: PluginParams = self.extension();
        let mut plugin = self.instance.inactive_plugin_handle().unwrap();
        self.sent.clear();
        params.flush(&mut plugin, &self.cued.as_input(), &mut self.sent.as_output());
        self.cued.clear();
    }

    /// Gives the plugin its turn on the main thread.
    pub fn idle(&mut self) {
        if self.calls().wants_callback.swap(false, Relaxed) {
            self.instance.call_on_main_thread_callback();
        }
    }

    /// Plays cues that are timed from now, in blocks of the sizes given.
    pub fn play(
        &mut self,
        score: &[(usize, Cue)],
        frames: usize,
        mut block_size: impl FnMut() -> usize,
    ) -> [Vec<f32>; 2] {
        let mut sound = [Vec::new(), Vec::new()];
        let mut score = score.iter().peekable();
        while sound[0].len() < frames {
            let start = sound[0].len();
            let size = block_size().min(frames - start);
            while let Some(&(time, cue)) = score.next_if(|(time, _)| *time < start + size) {
                self.cue((time - start) as u32, cue);
            }
            for (channel, block) in sound.iter_mut().zip(self.process(size)) {
                channel.extend_from_slice(block);
            }
            self.idle();
        }
        sound
    }

    pub fn calls(&self) -> &Calls {
        self.instance.access_shared_handler(|calls| calls)
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        self.instance.plugin_shared_handle().get_extension().unwrap()
    }

    pub fn tail_frames(&mut self) -> u32 {
        let tail: PluginTail = self.extension();
        tail.get(&self.processor.as_mut().unwrap().plugin_handle()).to_raw()
    }

    pub fn save(&mut self) -> Vec<u8> {
        let mut state = Vec::new();
        self.extension::<PluginState>().save(&self.instance.plugin_handle(), &mut state).unwrap();
        state
    }

    /// Whether the plugin took it.
    pub fn load(&mut self, mut state: &[u8]) -> bool {
        self.extension::<PluginState>().load(&self.instance.plugin_handle(), &mut state).is_ok()
    }

    /// Loads a preset file's text as a state.
    pub fn load_preset(&mut self, preset: &str) -> bool {
        self.load(&framed(&serde_json::json!({ "params": {}, "fields": { "patch": preset } })))
    }

    pub fn params(&mut self) -> Vec<ParamAbout> {
        let params: PluginParams = self.extension();
        let plugin = self.instance.plugin_handle();
        let about = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&plugin, index, &mut buffer).unwrap();
            let name = String::from_utf8(info.name.to_vec()).unwrap();
            ParamAbout { id: info.id, name, flags: info.flags, max: info.max_value }
        };
        (0..params.count(&plugin)).map(about).collect()
    }

    /// By its name in the host.
    pub fn param(&mut self, name: &str) -> ClapId {
        self.params().iter().find(|param| param.name == name).expect(name).id
    }

    pub fn value(&mut self, id: ClapId) -> f64 {
        self.extension::<PluginParams>().get_value(&self.instance.plugin_handle(), id).unwrap()
    }

    /// The present value as the host shows it.
    pub fn text(&mut self, id: ClapId) -> String {
        let (params, value, mut buffer) =
            (self.extension::<PluginParams>(), self.value(id), [0; 256]);
        let text = params.value_to_text(&self.instance.plugin_handle(), id, value, &mut buffer);
        String::from_utf8(text.unwrap().to_vec()).unwrap()
    }

    /// What typing this into the host's field would set.
    pub fn parse(&mut self, id: ClapId, text: &str) -> Option<f64> {
        let (params, text) = (self.extension::<PluginParams>(), CString::new(text).unwrap());
        params.text_to_value(&self.instance.plugin_handle(), id, &text)
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.deactivate();
    }
}

/// A CLAP state is its JSON, after the JSON's length.
pub fn framed(json: &serde_json::Value) -> Vec<u8> {
    let text = json.to_string();
    [&(text.len() as u64).to_le_bytes(), text.as_bytes()].concat()
}

pub fn unframed(state: &[u8]) -> serde_json::Value {
    serde_json::from_slice(&state[8..]).unwrap()
}
