//! The CLAP entry. It makes the framework's plugin, and replaces some of its functions.
//!
//! This is a C interface, so all of it is `unsafe`. It relies on what CLAP promises: pointers from
//! the host are valid during the call, the host outlives the plugin, and calls come on the threads
//! that the specification names.
#![allow(unsafe_code)]

mod extensions;
mod host;
mod params;
mod process;

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::{Arc, LazyLock, OnceLock};

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};

use super::{Link, Segue, wrap};
use extensions::Extensions;
use host::Host;

/// What a CLAP host looks for in the library.
#[unsafe(no_mangle)]
#[allow(non_upper_case_globals)]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init_entry),
    deinit: Some(deinit_entry),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(plugin_count),
    get_plugin_descriptor: Some(plugin_descriptor),
    create_plugin: Some(create_plugin),
};

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Segue>);

/// The host sees only the first field.
#[repr(C)]
struct Instance {
    /// The framework's functions and data, with some functions replaced.
    outer: clap_plugin,
    inner: clap_plugin,
    outer_extensions: Extensions,
    inner_extensions: Extensions,
    link: Arc<Link>,
    raw_host: *const clap_host,
    /// A host may not be asked for its extensions before `init`.
    host: OnceLock<Arc<Host>>,
}

impl Instance {
    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        unsafe { &*plugin.cast() }
    }
}

unsafe fn is(text: *const c_char, expected: &CStr) -> bool {
    !text.is_null() && unsafe { CStr::from_ptr(text) } == expected
}

extern "C" fn init_entry(_path: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Segue>();
    true
}

extern "C" fn deinit_entry() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    if unsafe { is(id, CLAP_PLUGIN_FACTORY_ID) } { from_ref(&FACTORY).cast() } else { null() }
}

extern "C" fn plugin_count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn plugin_descriptor(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { null() }
}

unsafe extern "C" fn create_plugin(
    _: *const clap_plugin_factory,
    raw_host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    if raw_host.is_null() || !unsafe { is(id, DESCRIPTOR.clap_id()) } {
        return null();
    }
    let link = Arc::default();
    let wrapper = wrap(&link, || unsafe { Wrapper::<Segue>::new(raw_host) });
    let inner = *wrapper.clap_plugin.borrow();
    let Some(inner_extensions) = (unsafe { Extensions::of(&inner) }) else { return null() };
    // Its own `destroy` takes this reference back.
    let _ = Arc::into_raw(wrapper);
    let instance = Instance {
        outer: clap_plugin {
            init: Some(init),
            destroy: Some(destroy),
            process: Some(process::process),
            get_extension: Some(extensions::get_extension),
            on_main_thread: Some(on_main_thread),
            ..inner
        },
        inner,
        outer_extensions: inner_extensions.mended(),
        inner_extensions,
        link,
        raw_host,
        host: OnceLock::new(),
    };
    Box::into_raw(Box::new(instance)).cast()
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    unsafe {
        let Instance { inner, link, raw_host, host, .. } = Instance::of(plugin);
        let host = Arc::clone(host.get_or_init(|| Arc::new(Host::new(&**raw_host, link))));
        link.tell_host.get_or_init(|| Box::new(move |request| host.tell(request)));
        inner.init.is_some_and(|init| init(plugin))
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    unsafe {
        let Instance { inner, host, .. } = Instance::of(plugin);
        if let Some(host) = host.get() {
            host.on_main_thread();
        }
        if let Some(on_main_thread) = inner.on_main_thread {
            on_main_thread(plugin);
        }
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    unsafe {
        if let Some(destroy) = Instance::of(plugin).inner.destroy {
            destroy(plugin);
        }
        drop(Box::from_raw(plugin.cast::<Instance>().cast_mut()));
    }
}
