//! The parameters as a host lists them, and the library as hosts and their tools check it.

use std::collections::HashSet;
use std::process::Command;

use clack_extensions::params::ParamInfoFlags;
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use segue::patch::{Kind, Param};

use crate::harness::Cue;
use crate::support::*;

#[test]
fn every_parameter_is_there_with_its_default_and_an_id_of_its_own() {
    let mut host = host();
    let listed = host.params();
    assert_eq!(listed.len(), Param::COUNT);
    assert_eq!(HashSet::<_>::from_iter(listed.iter().map(|about| about.id)).len(), Param::COUNT);
    for (about, param) in listed.iter().zip(Param::all()) {
        let spec = param.spec();
        assert_eq!(about.name, spec.name);
        assert_eq!(host.text(about.id), spec.format(spec.default));
        let has = |flag| about.flags.contains(flag);
        assert_eq!(has(ParamInfoFlags::IS_AUTOMATABLE), spec.kind != Kind::Destination);
        assert_eq!(has(ParamInfoFlags::IS_STEPPED), !spec.is_continuous());
        let is_per_note = spec.id.starts_with("filter_") || spec.id.starts_with("osc");
        assert_eq!(
            has(ParamInfoFlags::IS_MODULATABLE_PER_NOTE_ID),
            is_per_note && spec.is_continuous()
        );
    }
}

/// Automation lanes in saved projects name a parameter by this number.
#[test]
fn the_hosts_number_for_a_parameter_is_the_same_hash_of_its_id_as_ever() {
    for (about, param) in host().params().iter().zip(Param::all()) {
        let bytes = param.spec().id.bytes();
        let hash = bytes.fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        assert_eq!(about.id.get(), hash & 0x7FFF_FFFF, "{}", about.name);
    }
}

#[test]
fn every_step_reads_back_as_a_whole_number_also_while_inactive() {
    let mut host = host();
    host.deactivate();
    let stepped = ["Voices", "Osc 1 Wave", "Arp Rate"];
    for about in host.params().iter().filter(|about| stepped.contains(&about.name.as_str())) {
        assert_eq!(about.flags.contains(ParamInfoFlags::IS_ENUM), about.name != "Voices");
        for step in (0..about.max as u32).map(f64::from) {
            host.cue(0, Cue::Value(about.id, step + 0.9));
            host.flush();
            assert_eq!(host.value(about.id), step);
            let text = host.text(about.id);
            assert_eq!(host.parse(about.id, &text), Some(step));
        }
    }
}

#[test]
fn nonsense_or_600_typed_into_gain_is_refused() {
    let mut host = host();
    let gain = host.param("Gain");
    assert_eq!(host.parse(gain, "-24 dB"), Some(0.5));
    for text in ["loud", "600", "", "NaN"] {
        assert_eq!(host.parse(gain, text), None, "{text}");
    }
}

#[test]
fn the_first_remote_control_page_is_the_filter() {
    let mut host = host();
    let expected =
        ["Filter Cutoff", "Filter Q", "Filter LP/BP/HP"].map(|name| Some(host.param(name)));
    let (pages, mut buffer) =
        (host.extension::<PluginRemoteControls>(), RemoteControlsPageBuffer::new());
    let first = pages.get(&host.instance.plugin_handle(), 0, &mut buffer).unwrap();
    assert_eq!((first.page_name, &first.param_ids[..3]), (&b"Filter"[..], &expected[..]));
}

#[test]
#[cfg(target_os = "linux")]
fn the_library_needs_only_the_c_runtime() {
    let listing = Command::new("ldd").arg(library()).output().unwrap().stdout;
    let listing = String::from_utf8(listing).unwrap();
    assert!(listing.contains("libc.so"));
    let runtime =
        ["linux-vdso", "ld-linux", "libc.", "libm.", "libgcc_s.", "libdl.", "libpthread."];
    for line in listing.lines() {
        assert!(runtime.iter().any(|name| line.contains(name)), "it needs {line}");
    }
}

#[test]
fn clap_validator_finds_nothing() {
    let mut validator = Command::new("clap-validator");
    let Ok(output) = validator.args(["validate", "--json"]).arg(library()).output() else {
        return println!("skipped: clap-validator is not on PATH");
    };
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && report.contains("\"success\""), "{report}");
    assert!(!report.contains("\"warning\""), "{report}");
}
