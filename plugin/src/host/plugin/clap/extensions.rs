//! The extensions in which the framework's answers need mending.

use std::ffi::{c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::ext::note_ports::{
    CLAP_EXT_NOTE_PORTS, CLAP_NOTE_DIALECT_MIDI_MPE, clap_note_port_info, clap_plugin_note_ports,
};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};

use super::{Instance, is};

static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };
static NOTE_PORTS: clap_plugin_note_ports =
    clap_plugin_note_ports { count: Some(note_port_count), get: Some(note_port) };

pub unsafe extern "C" fn get_extension(
    plugin: *const clap_plugin,
    id: *const c_char,
) -> *const c_void {
    unsafe {
        if is(id, CLAP_EXT_STATE) {
            from_ref(&STATE).cast()
        } else if is(id, CLAP_EXT_NOTE_PORTS) {
            from_ref(&NOTE_PORTS).cast()
        } else {
            Instance::of(plugin).inner.get_extension.map_or(null(), |get| get(plugin, id))
        }
    }
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    unsafe {
        let inner = Instance::of(plugin).inner_extension::<clap_plugin_state>(CLAP_EXT_STATE);
        inner.and_then(|state| state.save).is_some_and(|save| save(plugin, stream))
    }
}

/// The framework would report a refused state as loaded.
unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    unsafe {
        let instance = Instance::of(plugin);
        let inner = instance.inner_extension::<clap_plugin_state>(CLAP_EXT_STATE);
        inner.and_then(|state| state.load).is_some_and(|load| load(plugin, stream))
            && !instance.link.refused_state.load(Relaxed)
    }
}

extern "C" fn note_port_count(_: *const clap_plugin, is_input: bool) -> u32 {
    is_input.into()
}

/// The framework does not say that MPE is welcome.
unsafe extern "C" fn note_port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_note_port_info,
) -> bool {
    unsafe {
        let inner: Option<clap_plugin_note_ports> =
            Instance::of(plugin).inner_extension(CLAP_EXT_NOTE_PORTS);
        let get = inner.and_then(|ports| ports.get);
        let exists = get.is_some_and(|get| get(plugin, index, is_input, info));
        if exists {
            (*info).supported_dialects |= CLAP_NOTE_DIALECT_MIDI_MPE;
        }
        exists
    }
}
