//! `cargo xtask dist`: an archive with the plugins, the program, the manual and all licences.

use std::env::consts::{ARCH, OS};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::install::LAYOUT;
use crate::shell::{self, Run};
use crate::{bundle, licences};

pub fn run(universal: bool) -> Result<()> {
    ensure!(!universal || OS == "macos", "--universal is for macOS");
    let (bundles, processor, targets) = if universal {
        (bundle::universal()?, "universal", &bundle::MAC_TARGETS[..])
    } else {
        (bundle::release()?, ARCH, &[][..])
    };
    let name = format!("segue-{}-{OS}-{processor}", env!("CARGO_PKG_VERSION"));
    let dist = shell::target_folder()?.join("dist");
    let folder = dist.join(&name);
    shell::remove(&folder)?;
    for (part, place) in LAYOUT.parts {
        shell::copy(&bundles.join(part), &folder.join(file_name(place)))?;
    }
    for part in ["README.md", "docs", "dsp/README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
        shell::copy(Path::new(part), &folder.join(part))?;
    }
    fs::write(folder.join("THIRD-PARTY-LICENSES.txt"), licences::notices(targets)?)?;
    fs::write(folder.join("INSTALL.txt"), instructions())?;
    println!("Made {}", archive(&dist, &name)?.display());
    Ok(())
}

fn file_name(place: &str) -> &str {
    place.rsplit(MAIN_SEPARATOR).next().unwrap_or(place)
}

fn instructions() -> String {
    let mut text = String::from(
        "To install Segue, copy each of these to its place. To uninstall, delete them there.\n\n",
    );
    for (_, place) in LAYOUT.parts {
        text += &format!(
            "    {:12}{}{MAIN_SEPARATOR}{place}\n",
            file_name(place),
            LAYOUT.base_in_words
        );
    }
    text + match OS {
        "macos" => {
            "\nSegue is not notarised, so macOS refuses a downloaded copy. Before copying, run this \
             in the present folder:\n\n    xattr -dr com.apple.quarantine .\n"
        }
        "windows" => {
            "\nIf a host does not look there, use the VST3 and CLAP folders in \
             C:\\Program Files\\Common Files.\nSegue is not signed, so Windows may ask before it \
             runs the program.\n"
        }
        _ => {
            "\nThe program needs ALSA's library, and the editor needs X11 (or XWayland) and OpenGL.\n"
        }
    }
}

fn archive(dist: &Path, name: &str) -> Result<PathBuf> {
    let (tar, extension) = if cfg!(windows) {
        // Windows' own tar writes zip files. Git's, which may come first on the path, does not.
        let windows = env::var_os("SystemRoot").context("SystemRoot is not set")?;
        (Path::new(&windows).join(r"System32\tar.exe"), "zip")
    } else {
        ("tar".into(), "tar.gz")
    };
    let archive = format!("{name}.{extension}");
    let mut tar = Command::new(tar);
    // Or macOS adds a hidden file for each one's attributes.
    tar.env("COPYFILE_DISABLE", "1");
    tar.current_dir(dist).args(["-a", "-c", "-f", &archive, name]).run()?;
    Ok(dist.join(archive))
}
