//! The extensions in which some of the framework's answers need mending.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::note_ports::{
    CLAP_EXT_NOTE_PORTS, CLAP_NOTE_DIALECT_MIDI_MPE, clap_note_port_info, clap_plugin_note_ports,
};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::voice_info::{CLAP_EXT_VOICE_INFO, clap_plugin_voice_info, clap_voice_info};
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::clap_istream;

use super::{Instance, is, params};

pub struct Extensions {
    gui: clap_plugin_gui,
    note_ports: clap_plugin_note_ports,
    pub params: clap_plugin_params,
    state: clap_plugin_state,
    tail: clap_plugin_tail,
    voice_info: clap_plugin_voice_info,
}

impl Extensions {
    pub unsafe fn of(plugin: &clap_plugin) -> Option<Self> {
        unsafe fn get<T: Copy>(plugin: &clap_plugin, id: &CStr) -> Option<T> {
            unsafe { plugin.get_extension?(plugin, id.as_ptr()).cast::<T>().as_ref().copied() }
        }
        unsafe {
            Some(Self {
                gui: get(plugin, CLAP_EXT_GUI)?,
                note_ports: get(plugin, CLAP_EXT_NOTE_PORTS)?,
                params: get(plugin, CLAP_EXT_PARAMS)?,
                state: get(plugin, CLAP_EXT_STATE)?,
                tail: get(plugin, CLAP_EXT_TAIL)?,
                voice_info: get(plugin, CLAP_EXT_VOICE_INFO)?,
            })
        }
    }

    pub fn mended(&self) -> Self {
        Self {
            gui: clap_plugin_gui { create: Some(create_gui), ..self.gui },
            note_ports: clap_plugin_note_ports { get: Some(note_port), ..self.note_ports },
            params: params::mended(self.params),
            state: clap_plugin_state { load: Some(load), ..self.state },
            tail: clap_plugin_tail { get: Some(tail) },
            voice_info: clap_plugin_voice_info { get: Some(voice_info) },
        }
    }
}

pub unsafe extern "C" fn get_extension(
    plugin: *const clap_plugin,
    id: *const c_char,
) -> *const c_void {
    let Instance { outer_extensions: ours, inner, .. } = unsafe { Instance::of(plugin) };
    let mended: [(_, *const c_void); _] = [
        (CLAP_EXT_GUI, from_ref(&ours.gui).cast()),
        (CLAP_EXT_NOTE_PORTS, from_ref(&ours.note_ports).cast()),
        (CLAP_EXT_PARAMS, from_ref(&ours.params).cast()),
        (CLAP_EXT_STATE, from_ref(&ours.state).cast()),
        (CLAP_EXT_TAIL, from_ref(&ours.tail).cast()),
        (CLAP_EXT_VOICE_INFO, from_ref(&ours.voice_info).cast()),
    ];
    match mended.into_iter().find(|(name, _)| unsafe { is(id, name) }) {
        Some((_, extension)) => extension,
        None => inner.get_extension.map_or(null(), |get| unsafe { get(plugin, id) }),
    }
}

/// The framework would panic in a host that lacks its own half of the extension.
unsafe extern "C" fn create_gui(
    plugin: *const clap_plugin,
    api: *const c_char,
    is_floating: bool,
) -> bool {
    unsafe {
        let Instance { inner_extensions: inner, host, .. } = Instance::of(plugin);
        host.get().is_some_and(|host| host.has_gui)
            && inner.gui.create.is_some_and(|create| create(plugin, api, is_floating))
    }
}

/// The framework does not say that MPE is welcome.
unsafe extern "C" fn note_port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_note_port_info,
) -> bool {
    unsafe {
        let get = Instance::of(plugin).inner_extensions.note_ports.get;
        let exists = get.is_some_and(|get| get(plugin, index, is_input, info));
        if exists {
            (*info).supported_dialects |= CLAP_NOTE_DIALECT_MIDI_MPE;
        }
        exists
    }
}

/// The framework would report a refused state as loaded.
unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    unsafe {
        let Instance { inner_extensions: inner, link, .. } = Instance::of(plugin);
        inner.state.load.is_some_and(|load| load(plugin, stream))
            && !link.refused_state.load(Relaxed)
    }
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    unsafe { Instance::of(plugin) }.link.tail_frames.load(Relaxed)
}

/// The framework's count does not follow the patch.
unsafe extern "C" fn voice_info(plugin: *const clap_plugin, info: *mut clap_voice_info) -> bool {
    unsafe {
        let Instance { inner_extensions: inner, link, .. } = Instance::of(plugin);
        let is_filled = inner.voice_info.get.is_some_and(|get| get(plugin, info));
        if is_filled {
            (*info).voice_count = link.voice_limit();
        }
        is_filled
    }
}
