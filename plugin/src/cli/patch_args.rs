//! The options that choose and change a patch.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::Result;
use crate::files::{self, Library};
use crate::patch::text::{nearest, squash};
use crate::patch::{Lfo, Osc, Param, Patch, WaveSlot};

#[derive(clap::Args)]
#[command(next_help_heading = "Patch")]
pub struct PatchArgs {
    /// Start from this preset (see `segue presets`) or preset file [default: Init]
    #[arg(long, value_name = "NAME|FILE")]
    pub preset: Option<PathBuf>,
    /// Set a parameter (see `segue params`), as in filter_cutoff=1.2kHz; can be repeated
    #[arg(long, value_name = "ID=VALUE")]
    set: Vec<String>,
    /// Give oscillator N (or lfoN) a single-cycle WAV, a wavetable or a shape file; can be repeated
    #[arg(long, value_name = "N=FILE")]
    wave: Vec<OsString>,
    /// Tune to a Scala scale
    #[arg(long, value_name = "FILE.scl")]
    scale: Option<PathBuf>,
    /// Lay the scale on the keys by a Scala keyboard map
    #[arg(long, value_name = "FILE.kbm")]
    keymap: Option<PathBuf>,
}

impl PatchArgs {
    pub fn build(&self) -> Result<Patch> {
        let mut patch = self.preset.as_deref().map(preset).transpose()?.unwrap_or_default();
        for assignment in &self.wave {
            load_wave(&mut patch, assignment)?;
        }
        for assignment in &self.set {
            set(&mut patch, assignment).map_err(|error| format!("--set {assignment}: {error}"))?;
        }
        if let Some(path) = &self.scale {
            patch.tuning.scale = Some(files::load_scale(path)?);
        }
        if let Some(path) = &self.keymap {
            patch.tuning.keymap = Some(files::load_keymap(path)?);
        }
        Ok(patch)
    }

    pub fn waves_and_tuning(&self) -> impl Iterator<Item = PathBuf> {
        let waves = self.wave.iter().filter_map(split_path).map(|(_, path)| path);
        waves.chain(self.scale.clone()).chain(self.keymap.clone())
    }
}

/// Rewrites `--set a=1 b=2` as `--set a=1 --set b=2`. Were clap to take several values itself, it
/// would also swallow the song in `--set a=1 song.mid`.
pub fn repeat_flags(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut repeated: Vec<OsString> = Vec::new();
    for argument in arguments {
        let text = argument.to_string_lossy();
        if let [.., flag, _] = &repeated[..]
            && (flag == "--set" || flag == "--wave")
            && text.contains('=')
            && !text.starts_with('-')
            && !Path::new(&argument).exists()
        {
            repeated.push(flag.clone());
        }
        repeated.push(argument);
    }
    repeated
}

fn preset(wanted: &Path) -> Result<Patch> {
    let (library, name) = (Library::open(), wanted.to_string_lossy());
    if let Some(preset) = library.find(&name) {
        return Ok(preset.load()?);
    }
    if wanted.exists() || wanted.extension().is_some() || name.contains(['/', '\\']) {
        return Ok(files::load_preset(wanted)?);
    }
    let names = library.presets().iter().map(|preset| preset.name.as_str());
    let nearest = nearest(&name, names, |name| name).unwrap_or_default();
    Err(format!("there is no preset or file {name:?}; the nearest name is {nearest:?}").into())
}

fn set(patch: &mut Patch, assignment: &str) -> Result {
    let (id, value) = assignment.split_once('=').ok_or("expected ID=VALUE, as in filter_q=4")?;
    let param = Param::lookup(id)?;
    patch.values.set(param, param.spec().parse(value)?);
    Ok(())
}

fn load_wave(patch: &mut Patch, assignment: &OsString) -> Result {
    let malformed = || {
        let (oscillators, lfos, found) = (Osc::COUNT, Lfo::COUNT, assignment.display());
        format!(
            "--wave {found}: expected N=FILE, where N is 1 to {oscillators} or lfo1 to lfo{lfos}"
        )
    };
    let (target, path) = split_path(assignment).ok_or_else(malformed)?;
    let target = squash(&target);
    let index = |number: &str, count: usize| {
        number.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < count)
    };
    let (selector, slots) = match target.strip_prefix("lfo") {
        Some(number) => {
            index(number, Lfo::COUNT).map(|n| (Lfo::Wave.of(n), vec![WaveSlot::Lfo(n)]))
        }
        None => index(target.trim_start_matches("osc"), Osc::COUNT)
            .map(|n| (Osc::Wave.of(n), vec![WaveSlot::OscA(n), WaveSlot::OscB(n)])),
    }
    .ok_or_else(malformed)?;
    let waves = files::load_wave(&path)?;
    for (slot, wave) in slots.into_iter().zip([waves.a, waves.b]) {
        patch.waves[slot.index()] = wave;
    }
    patch.values.set(selector, selector.spec().parse("drawn")?);
    Ok(())
}

/// Splits `TARGET=PATH`, where the path need not be Unicode.
fn split_path(assignment: &OsString) -> Option<(String, PathBuf)> {
    let text = assignment.to_string_lossy();
    let (target, path) = text.split_once('=').filter(|(_, path)| !path.is_empty())?;
    #[cfg(unix)]
    let path = {
        use std::os::unix::ffi::OsStrExt;
        let bytes = assignment.as_bytes().splitn(2, |&byte| byte == b'=').nth(1);
        std::ffi::OsStr::from_bytes(bytes.unwrap_or(path.as_bytes()))
    };
    Some((target.into(), path.into()))
}
