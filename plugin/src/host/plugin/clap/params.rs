//! CLAP's parameters. A value is the travel of a continuous control, or the number of a step.
//!
//! Hosts cut a step's value down to a whole number, so it must be exact. The framework's has been
//! through an `f32` from 0 to 1, and may fall just short.

use std::ffi::c_char;

use clap_sys::ext::params::{CLAP_PARAM_IS_ENUM, clap_param_info, clap_plugin_params};
use clap_sys::plugin::clap_plugin;

use super::{Instance, process};
use crate::patch::{Kind, Param};

/// The same slack, for a host whose own values have been through an `f32`.
const SLACK: f64 = 1e-3;

pub fn highest_value(param: Param) -> f64 {
    let (min, max) = param.spec().range();
    if param.spec().is_continuous() { 1.0 } else { f64::from(max - min) }
}

pub fn travel(param: Param, value: f64) -> f32 {
    (snap(param, value) / highest_value(param)) as f32
}

pub fn value(param: Param, travel: f32) -> f64 {
    snap(param, f64::from(travel) * highest_value(param))
}

fn snap(param: Param, value: f64) -> f64 {
    if param.spec().is_continuous() { value } else { (value + SLACK).floor() }
}

pub fn mended(inner: clap_plugin_params) -> clap_plugin_params {
    clap_plugin_params {
        get_info: Some(get_info),
        get_value: Some(get_value),
        value_to_text: Some(value_to_text),
        text_to_value: Some(text_to_value),
        flush: Some(process::flush),
        ..inner
    }
}

unsafe extern "C" fn get_info(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    let Some(param) = Param::all().nth(index as usize) else { return false };
    unsafe {
        let inner = Instance::of(plugin).inner_extensions.params.get_info;
        let is_filled = inner.is_some_and(|get_info| get_info(plugin, index, info));
        if is_filled {
            (*info).default_value = snap(param, (*info).default_value);
            if matches!(param.spec().kind, Kind::Switch | Kind::Choice(_) | Kind::Destination) {
                (*info).flags |= CLAP_PARAM_IS_ENUM;
            }
        }
        is_filled
    }
}

unsafe extern "C" fn get_value(plugin: *const clap_plugin, number: u32, out: *mut f64) -> bool {
    let link = unsafe { &Instance::of(plugin).link };
    let Some(param) = link.numbers.param(number).filter(|_| !out.is_null()) else { return false };
    unsafe { out.write(value(param, link.parameters().travel(param))) };
    true
}

unsafe extern "C" fn value_to_text(
    plugin: *const clap_plugin,
    number: u32,
    value: f64,
    text: *mut c_char,
    capacity: u32,
) -> bool {
    let Instance { inner_extensions: inner, link, .. } = unsafe { Instance::of(plugin) };
    let both = link.numbers.param(number).zip(inner.params.value_to_text);
    both.is_some_and(|(param, format)| unsafe {
        format(plugin, number, snap(param, value), text, capacity)
    })
}

unsafe extern "C" fn text_to_value(
    plugin: *const clap_plugin,
    number: u32,
    text: *const c_char,
    out: *mut f64,
) -> bool {
    let Instance { inner_extensions: inner, link, .. } = unsafe { Instance::of(plugin) };
    let both = link.numbers.param(number).zip(inner.params.text_to_value);
    both.is_some_and(|(param, parse)| unsafe {
        let is_valid = parse(plugin, number, text, out);
        if is_valid {
            *out = snap(param, *out);
        }
        is_valid
    })
}
