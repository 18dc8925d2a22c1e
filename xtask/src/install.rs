//! Installs for the present user, in the folders that the VST3 and CLAP specifications name.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::setup::{self, Purpose};
use crate::{bundle, shell};

pub struct Layout {
    /// The environment variable that holds the folder which the places are under.
    base: &'static str,
    /// How a user writes that folder.
    pub base_in_words: &'static str,
    /// Each part's name in `target/bundled`, and its place. The program comes last.
    pub parts: [(&'static str, &'static str); 3],
    /// The executable file.
    pub program: &'static str,
}

const LINUX: Layout = Layout {
    base: "HOME",
    base_in_words: "~",
    parts: [
        ("Segue.vst3", ".vst3/Segue.vst3"),
        ("Segue.clap", ".clap/Segue.clap"),
        ("Segue", ".local/bin/segue"),
    ],
    program: ".local/bin/segue",
};

const MACOS: Layout = Layout {
    base: "HOME",
    base_in_words: "~",
    parts: [
        ("Segue.vst3", "Library/Audio/Plug-Ins/VST3/Segue.vst3"),
        ("Segue.clap", "Library/Audio/Plug-Ins/CLAP/Segue.clap"),
        ("Segue.app", "Applications/Segue.app"),
    ],
    program: "Applications/Segue.app/Contents/MacOS/Segue",
};

const WINDOWS: Layout = Layout {
    base: "LOCALAPPDATA",
    base_in_words: "%LOCALAPPDATA%",
    parts: [
        ("Segue.vst3", r"Programs\Common\VST3\Segue.vst3"),
        ("Segue.clap", r"Programs\Common\CLAP\Segue.clap"),
        ("Segue.exe", r"Programs\Segue\segue.exe"),
    ],
    program: r"Programs\Segue\segue.exe",
};

pub const LAYOUT: Layout = if cfg!(windows) {
    WINDOWS
} else if cfg!(target_os = "macos") {
    MACOS
} else {
    LINUX
};

const IN_USE: &str = "if a host or the program has Segue open, close it and try again";

/// Builds and installs, and returns the program's path.
pub fn install() -> Result<PathBuf> {
    let base = base_folder()?;
    setup::ensure(Purpose::Play)?;
    let bundles = bundle::release()?;
    for (name, place) in LAYOUT.parts {
        let place = base.join(place);
        replace(&bundles.join(name), &place)?;
        println!("Installed {}", place.display());
    }
    Ok(base.join(LAYOUT.program))
}

pub fn uninstall() -> Result<()> {
    let base = base_folder()?;
    for (_, place) in LAYOUT.parts {
        let place = base.join(place);
        let was_there = shell::remove(&place).context(IN_USE)?;
        println!("{} {}", if was_there { "Removed" } else { "Not installed:" }, place.display());
    }
    println!("Your presets and settings were kept.");
    Ok(())
}

fn base_folder() -> Result<PathBuf> {
    let folder = env::var_os(LAYOUT.base).map(PathBuf::from).filter(|folder| folder.is_absolute());
    folder.with_context(|| format!("{} does not name the user's folder", LAYOUT.base))
}

/// Copies beside the place, then swaps. A failed copy leaves the old version whole, and a running
/// host, which would crash if its library were written over, keeps the one it has.
fn replace(from: &Path, place: &Path) -> Result<()> {
    let [new, old] = ["new", "old"].map(|suffix| place.with_added_extension(suffix));
    shell::remove(&new)?;
    shell::remove(&old).context(IN_USE)?;
    let swapped = shell::copy(from, &new).and_then(|()| {
        if place.symlink_metadata().is_ok() {
            fs::rename(place, &old).context(IN_USE)?;
        }
        Ok(fs::rename(&new, place)?)
    });
    // Windows keeps a file that is in use, which the next installation then removes.
    let _ = shell::remove(if swapped.is_ok() { &old } else { &new });
    swapped.with_context(|| format!("installing {}", place.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_is_replaced_whole_or_not_at_all() -> Result<()> {
        let scratch = env::temp_dir().join(format!("segue-install-{}", std::process::id()));
        let (built, plugins) = (scratch.join("built"), scratch.join("plugins"));
        let place = plugins.join("Segue.vst3");
        for version in ["first", "second"] {
            shell::remove(&built)?;
            fs::create_dir_all(built.join("Contents"))?;
            fs::write(built.join("Contents").join(version), version)?;
            replace(&built, &place)?;
        }
        assert!(replace(&scratch.join("absent"), &place).is_err());
        assert_eq!(shell::files_under(&plugins)?, [place.join("Contents").join("second")]);
        shell::remove(&scratch).map(drop)
    }
}
