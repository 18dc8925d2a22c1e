//! All that the plugin tells a CLAP host.

use std::ffi::CStr;
use std::ptr::{from_ref, null_mut};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Mutex, PoisonError};

use clap_sys::events::*;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_host_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::ext::voice_info::{CLAP_EXT_VOICE_INFO, clap_host_voice_info};
use clap_sys::host::clap_host;
use rtrb::{Consumer, Producer, RingBuffer};

use super::params;
use crate::host::Request;
use crate::host::plugin::block::Output;
use crate::host::plugin::{Link, ids};
use crate::patch::Param;

/// Room for a gesture on every parameter, several times over.
const WAITING_GESTURES: usize = 4096;

type Notice = Option<unsafe extern "C" fn(*const clap_host)>;

#[derive(Clone, Copy)]
enum Gesture {
    Begin,
    Set { travel: f32 },
    End,
}

pub struct Host {
    raw: &'static clap_host,
    pub has_gui: bool,
    request_flush: Notice,
    mark_dirty: Notice,
    tail_changed: Notice,
    voices_changed: Notice,
    /// The editor's gestures wait here for the next block or flush. Each end has one user at a time.
    gestures_in: Mutex<Producer<(Param, Gesture)>>,
    gestures_out: Mutex<Consumer<(Param, Gesture)>>,
    tail_frames: AtomicU32,
    voice_limit: AtomicU32,
    owes_voice_limit: AtomicBool,
}

impl Host {
    pub unsafe fn new(raw: &'static clap_host, link: &Link) -> Self {
        unsafe fn get<T: Copy>(host: &clap_host, id: &CStr) -> Option<T> {
            unsafe { host.get_extension?(host, id.as_ptr()).cast::<T>().as_ref().copied() }
        }
        let (gestures_in, gestures_out) = RingBuffer::new(WAITING_GESTURES);
        unsafe {
            Self {
                raw,
                has_gui: get::<clap_host_gui>(raw, CLAP_EXT_GUI).is_some(),
                request_flush: get(raw, CLAP_EXT_PARAMS)
                    .and_then(|params: clap_host_params| params.request_flush),
                mark_dirty: get(raw, CLAP_EXT_STATE)
                    .and_then(|state: clap_host_state| state.mark_dirty),
                tail_changed: get(raw, CLAP_EXT_TAIL).and_then(|tail: clap_host_tail| tail.changed),
                voices_changed: get(raw, CLAP_EXT_VOICE_INFO)
                    .and_then(|voices: clap_host_voice_info| voices.changed),
                gestures_in: gestures_in.into(),
                gestures_out: gestures_out.into(),
                tail_frames: AtomicU32::new(0),
                voice_limit: link.voice_limit().into(),
                owes_voice_limit: false.into(),
            }
        }
    }

    fn notify(&self, notice: Notice) {
        if let Some(notice) = notice {
            unsafe { notice(self.raw) };
        }
    }

    /// For the main thread.
    pub fn tell(&self, request: Request) {
        let gesture = match request {
            Request::Begin(param) => (param, Gesture::Begin),
            Request::Set(param, value) => {
                (param, Gesture::Set { travel: param.spec().travel(value) })
            }
            Request::End(param) => (param, Gesture::End),
            Request::ProjectChanged => return self.notify(self.mark_dirty),
            Request::ChooseDevice(..) => return,
        };
        // Only a host that never flushes fills the queue. The sound has changed already.
        let _ = self.gestures_in.lock().unwrap_or_else(PoisonError::into_inner).push(gesture);
        self.notify(self.request_flush);
    }

    pub fn on_main_thread(&self) {
        if self.owes_voice_limit.swap(false, Relaxed) {
            self.notify(self.voices_changed);
        }
    }

    /// For the audio thread, after a block.
    pub fn report_changes(&self, link: &Link) {
        let is_new =
            |told: &AtomicU32, now| told.load(Relaxed) != now && told.swap(now, Relaxed) != now;
        if is_new(&self.tail_frames, link.tail_frames.load(Relaxed)) {
            self.notify(self.tail_changed);
        }
        if is_new(&self.voice_limit, link.voice_limit()) {
            self.owes_voice_limit.store(true, Relaxed);
            self.notify(self.raw.request_callback);
        }
    }

    /// What the host has no room for waits for the next time.
    pub unsafe fn send_gestures(&self, out: &clap_output_events) {
        let Ok(mut waiting) = self.gestures_out.try_lock() else { return };
        while let Ok(&(param, gesture)) = waiting.peek() {
            let edge = |kind| clap_event_param_gesture {
                header: header::<clap_event_param_gesture>(kind, 0, CLAP_EVENT_IS_LIVE),
                param_id: ids::number(param),
            };
            let is_sent = unsafe {
                match gesture {
                    Gesture::Begin => push(out, &edge(CLAP_EVENT_PARAM_GESTURE_BEGIN)),
                    Gesture::Set { travel } => push(out, &value_event(param, travel, 0, 0)),
                    Gesture::End => push(out, &edge(CLAP_EVENT_PARAM_GESTURE_END)),
                }
            };
            if !is_sent {
                return;
            }
            let _ = waiting.pop();
        }
    }
}

/// A host with no room for it does without.
pub unsafe fn send(out: &clap_output_events, link: &Link, frame: usize, output: Output) {
    match output {
        Output::NoteEnded(note) => {
            let event = clap_event_note {
                header: header::<clap_event_note>(CLAP_EVENT_NOTE_END, frame, 0),
                note_id: note.id.unwrap_or(-1),
                port_index: 0,
                channel: note.channel.into(),
                key: note.key.into(),
                velocity: 0.0,
            };
            unsafe { push(out, &event) };
        }
        // The host records the controller, and would fight it with an automation lane.
        Output::Moved(param) => {
            let travel = link.parameters().travel(param);
            unsafe { push(out, &value_event(param, travel, frame, CLAP_EVENT_DONT_RECORD)) };
        }
    }
}

fn value_event(param: Param, travel: f32, frame: usize, flags: u32) -> clap_event_param_value {
    let flags = flags | CLAP_EVENT_IS_LIVE;
    clap_event_param_value {
        header: header::<clap_event_param_value>(CLAP_EVENT_PARAM_VALUE, frame, flags),
        param_id: ids::number(param),
        cookie: null_mut(),
        note_id: -1,
        port_index: -1,
        channel: -1,
        key: -1,
        value: params::value(param, travel),
    }
}

fn header<E>(type_: u16, frame: usize, flags: u32) -> clap_event_header {
    let (size, time) = (size_of::<E>() as u32, frame as u32);
    clap_event_header { size, time, space_id: CLAP_CORE_EVENT_SPACE_ID, type_, flags }
}

/// `E` begins with its header.
unsafe fn push<E>(out: &clap_output_events, event: &E) -> bool {
    out.try_push.is_some_and(|push| unsafe { push(out, from_ref(event).cast()) })
}
