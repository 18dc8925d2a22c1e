//! Builds the plugins and the program into `target/bundled`.

use std::path::PathBuf;

use anyhow::Result;

use crate::setup::{self, Purpose};
use crate::shell::{self, Run, cargo};

pub const MAC_TARGETS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];

/// Takes `cargo build`'s options, and returns the folder of the bundles.
pub fn build(options: &[String]) -> Result<PathBuf> {
    setup::ensure(Purpose::Build)?;
    cargo("build -p segue").args(options).run()?;
    wrap(options, false)
}

pub fn release() -> Result<PathBuf> {
    build(&["--release".into()])
}

/// A release for both kinds of Mac in one.
pub fn universal() -> Result<PathBuf> {
    for target in MAC_TARGETS {
        cargo("build -p segue --release --target").arg(target).run()?;
    }
    wrap(&["--release".into()], true)
}

/// Bundles what Cargo has already built with these options.
pub fn wrap(options: &[String], universal: bool) -> Result<PathBuf> {
    let target = shell::target_folder()?;
    let bundles = target.join("bundled");
    // A VST3 bundle would keep the libraries of earlier builds for other systems.
    shell::remove(&bundles)?;
    nice_plug_xtask::bundle(&target, "segue", options, universal)?;
    Ok(bundles)
}
