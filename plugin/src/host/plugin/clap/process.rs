//! Mends a block on its way to the framework, and tells the host of a new tail.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr::{from_ref, null_mut};
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT, CLAP_TRANSPORT_HAS_TEMPO, clap_event_header,
    clap_event_transport, clap_input_events,
};
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};

use super::Instance;

pub unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    let instance = unsafe { Instance::of(plugin) };
    let (Some(inner), Some(&(mut block))) = (instance.inner.process, unsafe { block.as_ref() })
    else {
        return CLAP_PROCESS_ERROR;
    };

    let events = unsafe { block.in_events.as_ref() }.map(|host| Events {
        list: clap_input_events { ctx: null_mut(), size: Some(event_count), get: Some(event) },
        host,
        sample_rate: instance.link.core.0.sample_rate.load(Relaxed).into(),
        transports: [const { Cell::new(MaybeUninit::uninit()) }; 2],
        newest_index: Cell::new(None),
        newest: Cell::new(0),
    });
    if let Some(events) = &events {
        block.in_events = from_ref(events).cast();
    }

    // The framework drops the notes of a block of no frames, and a lost note-off sticks. It gets
    // one spare frame instead, which the plugin knows not to play.
    let mut spare_frame = [0.0; 2];
    let mut channels = spare_frame.each_mut().map(std::ptr::from_mut);
    let mut spare = clap_audio_buffer {
        data32: channels.as_mut_ptr(),
        data64: null_mut(),
        channel_count: 2,
        latency: 0,
        constant_mask: 0,
    };
    instance.link.is_block_empty.store(block.frames_count == 0, Relaxed);
    if block.frames_count == 0 {
        (block.frames_count, block.audio_outputs_count) = (1, 1);
        block.audio_outputs = &raw mut spare;
    }

    unsafe {
        let status = inner(plugin, &block);
        report_tail(instance);
        status
    }
}

unsafe fn report_tail(instance: &Instance) {
    if let Some((ours, hosts)) = instance.tail_extensions.get()
        && let (Some(get), Some(changed)) = (ours.get, hosts.changed)
    {
        let tail = unsafe { get(&instance.outer) };
        if tail != instance.tail.load(Relaxed) {
            instance.tail.store(tail, Relaxed);
            unsafe { changed(instance.host) };
        }
    }
}

/// The host's events, with each transport event wound back to the start of the block. The framework
/// takes its position to be from there, and would be ahead for the rest of the block.
#[repr(C)]
struct Events<'a> {
    list: clap_input_events,
    host: &'a clap_input_events,
    sample_rate: f64,
    /// Two, since the framework holds on to one while it looks at the next.
    transports: [Cell<MaybeUninit<clap_event_transport>>; 2],
    /// Which of them was written last, and its place in the host's list.
    newest: Cell<usize>,
    newest_index: Cell<Option<u32>>,
}

unsafe extern "C" fn event_count(list: *const clap_input_events) -> u32 {
    unsafe {
        let host = (*list.cast::<Events>()).host;
        host.size.map_or(0, |size| size(host))
    }
}

unsafe extern "C" fn event(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    unsafe {
        let events = &*list.cast::<Events>();
        let header = events.host.get.map_or(std::ptr::null(), |get| get(events.host, index));
        match header.as_ref().map(|header| (header.space_id, header.type_)) {
            Some((CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT)) => {
                events.wound_back(index, *header.cast())
            }
            _ => header,
        }
    }
}

impl Events<'_> {
    fn wound_back(&self, index: u32, mut event: clap_event_transport) -> *const clap_event_header {
        if event.flags & CLAP_TRANSPORT_HAS_TEMPO != 0 {
            let seconds = f64::from(event.header.time) / self.sample_rate;
            let back = |position: i64, by: f64| position.saturating_sub(by.round() as i64);
            let beats = seconds * event.tempo / 60.0;
            event.song_pos_beats = back(event.song_pos_beats, beats * CLAP_BEATTIME_FACTOR as f64);
            event.song_pos_seconds =
                back(event.song_pos_seconds, seconds * CLAP_SECTIME_FACTOR as f64);
        }
        if self.newest_index.replace(Some(index)) != Some(index) {
            self.newest.set(1 - self.newest.get());
        }
        let place = &self.transports[self.newest.get()];
        place.set(MaybeUninit::new(event));
        place.as_ptr().cast()
    }
}
