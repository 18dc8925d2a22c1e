//! The CLAP entry. It makes the framework's plugin, and stands between it and the host in the few
//! calls where the framework departs from the specification.
//!
//! This is a C interface, so all of it is `unsafe`. It relies on what CLAP promises: pointers from
//! the host are valid during the call, the host outlives the plugin, and calls come on the threads
//! that the specification names.
#![allow(unsafe_code)]

mod extensions;
mod process;

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::atomic::AtomicU32;
use std::sync::{Arc, LazyLock, OnceLock, mpsc};

use clap_sys::entry::clap_plugin_entry;
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail, clap_plugin_tail};
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};

use super::{Link, Segue};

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
    /// The framework's functions and data, with a few functions replaced.
    outer: clap_plugin,
    inner: clap_plugin,
    link: Arc<Link>,
    host: *const clap_host,
    tail_extensions: OnceLock<(clap_plugin_tail, clap_host_tail)>,
    /// The tail that the host was last told of.
    tail: AtomicU32,
}

impl Instance {
    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        unsafe { &*plugin.cast() }
    }

    unsafe fn inner_extension<T: Copy>(&self, id: &CStr) -> Option<T> {
        unsafe { self.inner.get_extension?(&self.outer, id.as_ptr()).cast::<T>().as_ref().copied() }
    }

    unsafe fn host_extension<T: Copy>(&self, id: &CStr) -> Option<T> {
        unsafe { (*self.host).get_extension?(self.host, id.as_ptr()).cast::<T>().as_ref().copied() }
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
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    if host.is_null() || !unsafe { is(id, DESCRIPTOR.clap_id()) } {
        return null();
    }
    let wrapper = unsafe { Wrapper::<Segue>::new(host) };
    // The wrapper hides its plugin, but will run a task for it.
    let (sender, receiver) = mpsc::channel();
    wrapper.task_executor.lock()(Box::new(move |link| sender.send(link.clone()).unwrap_or(())));
    let Ok(link) = receiver.try_recv() else { return null() };
    let inner = *wrapper.clap_plugin.borrow();
    // Its own `destroy` takes this reference back.
    let _ = Arc::into_raw(wrapper);
    let outer = clap_plugin {
        init: Some(init),
        destroy: Some(destroy),
        process: Some(process::process),
        get_extension: Some(extensions::get_extension),
        ..inner
    };
    let (tail_extensions, tail) = Default::default();
    Box::into_raw(Box::new(Instance { outer, inner, link, host, tail_extensions, tail })).cast()
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    unsafe {
        let instance = Instance::of(plugin);
        let tails =
            (instance.inner_extension(CLAP_EXT_TAIL), instance.host_extension(CLAP_EXT_TAIL));
        if let (Some(ours), Some(hosts)) = tails {
            instance.tail_extensions.get_or_init(|| (ours, hosts));
        }
        if let Some(clap_host_state { mark_dirty: Some(mark_dirty) }) =
            instance.host_extension(CLAP_EXT_STATE)
        {
            let host: &'static clap_host = &*instance.host;
            instance.link.mark_dirty.get_or_init(|| Box::new(move || mark_dirty(host)));
        }
        instance.inner.init.is_some_and(|init| init(plugin))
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
