//! Finds what the machine lacks, and installs it.
//!
//! Each need is probed for, rather than looked up by package name, so whatever already provides it
//! (PipeWire's JACK, a vendor's OpenGL, pyenv's Python) is left alone.

use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::python;
use crate::shell::{Run, cargo, command, is_on_path};
use Probe::{Headers, Library, Program};
use Purpose::{Build, Play, Test};

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Build,
    /// Building, and opening the window.
    Play,
    Python,
    /// Everything.
    Test,
}

enum Probe {
    Program(&'static str),
    Headers(&'static str),
    Library(&'static str),
    Python,
}

/// What it is for, how to tell that it is there, and its packages in the order of [`MANAGERS`].
type Need = (Purpose, Probe, [&'static str; 3]);

#[rustfmt::skip]
const LINUX: &[Need] = &[
    (Build, Program("pkg-config"), ["pkg-config", "pkgconf-pkg-config", "pkgconf"]),
    (Build, Headers("alsa"), ["libasound2-dev", "alsa-lib-devel", "alsa-lib"]),
    (Build, Headers("jack"), ["libjack-jackd2-dev", "pipewire-jack-audio-connection-kit-devel", "jack2"]),
    (Play, Library("libX11.so.6"), ["libx11-6", "libX11", "libx11"]),
    (Play, Library("libX11-xcb.so.1"), ["libx11-xcb1", "libX11-xcb", "libx11"]),
    (Play, Library("libxcb.so.1"), ["libxcb1", "libxcb", "libxcb"]),
    (Play, Library("libGL.so.1"), ["libgl1", "mesa-libGL", "libglvnd"]),
    (Play, Library("libEGL.so.1"), ["libegl1", "mesa-libEGL", "libglvnd"]),
    (Play, Library("libxkbcommon.so.0"), ["libxkbcommon0", "libxkbcommon", "libxkbcommon"]),
    (Play, Library("libxkbcommon-x11.so.0"), ["libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"]),
    (Purpose::Python, Probe::Python, ["python3-venv", "python3", "python"]),
    (Test, Program("Xvfb"), ["xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb"]),
    (Test, Program("xdotool"), ["xdotool", "xdotool", "xdotool"]),
    (Test, Library("libGLX_mesa.so.0"), ["libglx-mesa0 libgl1-mesa-dri", "mesa-libGL mesa-dri-drivers", "mesa"]),
    (Test, Library("libatomic.so.1"), ["libatomic1", "libatomic", "gcc-libs"]),
];

/// Each package manager's program, what it must do first, and how it installs.
const MANAGERS: [(&str, Option<&str>, &str); 3] = [
    (
        "apt-get",
        Some("apt-get update"),
        "env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends",
    ),
    ("dnf", None, "dnf install --assumeyes"),
    ("pacman", None, "pacman --sync --needed --noconfirm"),
];

pub fn ensure(purpose: Purpose) -> Result<()> {
    if cfg!(target_os = "linux") {
        install_packages(purpose)?;
    } else if purpose.includes(Purpose::Python) {
        ensure!(python::system().is_some(), "install Python 3.10 or later, from python.org");
    }
    if purpose == Test {
        for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
            if !cargo(subcommand).arg("--version").succeeds() {
                command("rustup component add").arg(component).run()?;
            }
        }
    }
    Ok(())
}

impl Purpose {
    fn includes(self, other: Self) -> bool {
        self == other || self == Test || (self, other) == (Play, Build)
    }
}

fn install_packages(purpose: Purpose) -> Result<()> {
    let needs = missing(purpose);
    if needs.is_empty() {
        return Ok(());
    }
    let Some(manager) = MANAGERS.iter().position(|(program, ..)| is_on_path(program)) else {
        bail!("install these, given by their Debian names, and try again: {}", packages(&needs, 0));
    };
    let (_, prepare, install) = MANAGERS[manager];
    let sudo = if command("id -u").read()?.trim() == "0" { "" } else { "sudo " };
    let prepare = prepare.map(|prepare| format!("{sudo}{prepare}"));
    let install = format!("{sudo}{install} {}", packages(&needs, manager));
    eprintln!("Some system packages are missing. This will run:");
    prepare.iter().chain([&install]).for_each(|line| eprintln!("    {line}"));
    // One unreachable third-party source fails the update, yet the packages may still be had.
    if let Some(Err(error)) = prepare.map(|line| command(&line).run()) {
        eprintln!("warning: {error:#}");
    }
    command(&install).run()?;
    let needs = missing(purpose);
    ensure!(needs.is_empty(), "these are still not usable: {}", packages(&needs, manager));
    Ok(())
}

fn missing(purpose: Purpose) -> Vec<&'static Need> {
    let libraries =
        ["/sbin/ldconfig -p", "ldconfig -p"].iter().find_map(|line| command(line).read().ok());
    let is_met = |probe: &Probe| match *probe {
        Program(name) => is_on_path(name),
        Headers(name) => Command::new("pkg-config").args(["--exists", name]).succeeds(),
        // With no list to look in, as on NixOS, the loader will say what it lacks.
        Library(name) => libraries.as_ref().is_none_or(|list| list.contains(name)),
        Probe::Python => python::system().is_some(),
    };
    LINUX
        .iter()
        .filter(|(needed_for, probe, _)| purpose.includes(*needed_for) && !is_met(probe))
        .collect()
}

fn packages(needs: &[&Need], manager: usize) -> String {
    needs.iter().map(|(.., names)| names[manager]).collect::<Vec<_>>().join(" ")
}
