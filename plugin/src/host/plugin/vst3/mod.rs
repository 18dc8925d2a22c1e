//! The VST3 entry: a factory that makes a [`Component`].
//!
//! This is a C++ interface, so all of it is `unsafe`. It relies on what VST3 promises: pointers from
//! the host are valid during the call, and calls come on the threads that the specification names.
#![allow(unsafe_code, non_snake_case)]
#![allow(clippy::unnecessary_cast, reason = "the constants' types differ between systems")]

mod component;
mod controller;
mod controllers;
mod process;
mod timeline;

use std::ffi::c_void;

use nice_plug::wrapper::vst3::PluginInfo;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper};

use super::Segue;
use component::Component;

/// Methods of an interface that the framework's wrapper answers unchanged.
macro_rules! forward {
    ($interface:ident: $(fn $name:ident($($arg:ident: $type:ty),*) -> $result:ty;)*) => {
        $(unsafe fn $name(&self, $($arg: $type),*) -> $result {
            unsafe { $interface::$name(&self.inner, $($arg),*) }
        })*
    };
}
use forward;

/// The functions that a host calls on loading and unloading the library.
macro_rules! module_hooks {
    ($abi:literal, $entry:ident($($handle:ty)?), $exit:ident) => {
        #[unsafe(no_mangle)]
        extern $abi fn $entry($(_: $handle)?) -> bool {
            nice_plug::wrapper::setup_logger::<Segue>();
            true
        }

        #[unsafe(no_mangle)]
        extern $abi fn $exit() -> bool {
            true
        }
    };
}

#[cfg(all(unix, not(target_os = "macos")))]
module_hooks!("C", ModuleEntry(*mut c_void), ModuleExit);
#[cfg(target_os = "macos")]
module_hooks!("C", bundleEntry(*mut c_void), bundleExit);
#[cfg(windows)]
module_hooks!("system", InitDll(), ExitDll);

/// What a VST3 host looks for in the library. The caller owns the `IPluginFactory`.
#[unsafe(no_mangle)]
pub extern "system" fn GetPluginFactory() -> *mut c_void {
    let factory = ComWrapper::new(Factory(PluginInfo::for_plugin::<Segue>()));
    factory.to_com_ptr::<IPluginFactory>().map_or(std::ptr::null_mut(), ComPtr::into_raw).cast()
}

struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

/// Gives the host the one answer that there is.
unsafe fn answer<T>(index: i32, place: *mut T, value: T) -> tresult {
    if index != 0 || place.is_null() {
        return kInvalidArgument;
    }
    unsafe { place.write(value) };
    kResultOk
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        unsafe { answer(0, info, self.0.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> i32 {
        1
    }

    unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
        unsafe { answer(index, info, self.0.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        unsafe {
            let is_ours = class.cast::<[u8; 16]>().as_ref() == Some(self.0.cid);
            if !is_ours || interface.is_null() || object.is_null() {
                return kInvalidArgument;
            }
            object.write(std::ptr::null_mut());
            let component = ComWrapper::new(Component::new());
            let Some(unknown) = component.as_com_ref::<FUnknown>() else { return kNoInterface };
            let unknown = unknown.as_ptr();
            ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), object)
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
        unsafe { answer(index, info, self.0.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
        unsafe { answer(index, info, self.0.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
