//! Reading and writing files. The command line and the editor both come through here, so they
//! take the same files and give the same errors.

mod atomic;
mod library;
pub mod midi;
mod riff;
pub mod wav;

use std::error::Error;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use segue_dsp::oscillator::Drawing;
use segue_dsp::oscillator::fit::fit;

use crate::patch::{self, FormatError, Keymap, MAX_JSON_BYTES, MAX_SCALA_BYTES, Patch, Scale};
pub use atomic::{AtomicFile, write_atomically};
pub use library::{Library, Overwrite, Preset, SaveError, user_folder};
use midi::{MAX_MIDI_BYTES, Song};
use wav::{Cycles, MAX_WAV_BYTES, Recording};

type Cause = Box<dyn Error + Send + Sync>;

/// What went wrong, and with which file.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct FileError {
    pub path: PathBuf,
    pub cause: Cause,
}

impl FileError {
    pub fn new(path: &Path, cause: impl Into<Cause>) -> Self {
        Self { path: path.into(), cause: cause.into() }
    }
}

/// An oscillator's two drawn waves. They differ only when they come from a wavetable.
#[derive(Clone, Debug, PartialEq)]
pub struct Waves {
    pub a: Drawing,
    pub b: Drawing,
}

/// Loads a preset file. One without a name takes the file's.
pub fn load_preset(path: &Path) -> Result<Patch, FileError> {
    let patch = load(path, MAX_JSON_BYTES, Patch::from_json)?;
    Ok(named_after(path, patch))
}

pub fn save_preset(path: &Path, patch: &Patch) -> Result<(), FileError> {
    write_atomically(path, patch.to_json().as_bytes())
}

/// Loads a shape file, a single-cycle WAV or a wavetable. The contents tell which, not the name.
pub fn load_wave(path: &Path) -> Result<Waves, FileError> {
    load(path, MAX_WAV_BYTES, |bytes| -> Result<Waves, Cause> {
        let both = |a: Drawing| Waves { b: a.clone(), a };
        if !wav::is_sound(bytes) {
            return match patch::shape_from_json(bytes) {
                Err(FormatError::Syntax(_)) if !bytes.iter().take(64).any(|&byte| byte == b'{') => {
                    Err("it is neither a WAV file nor a shape file in JSON".into())
                }
                shape => Ok(both(shape?)),
            };
        }
        Ok(match Recording::parse(bytes)?.cycles()? {
            Cycles::Single(cycle) => both(fit(cycle)?),
            Cycles::Table { first, last } => Waves { a: fit(first)?, b: fit(last)? },
        })
    })
}

pub fn save_shape(path: &Path, drawing: &Drawing) -> Result<(), FileError> {
    write_atomically(path, patch::shape_to_json(drawing).as_bytes())
}

/// Loads a Scala `.scl` file.
pub fn load_scale(path: &Path) -> Result<Scale, FileError> {
    load(path, MAX_SCALA_BYTES, Scale::parse)
}

/// Loads a Scala `.kbm` file.
pub fn load_keymap(path: &Path) -> Result<Keymap, FileError> {
    load(path, MAX_SCALA_BYTES, Keymap::parse)
}

/// Loads a MIDI file.
pub fn load_song(path: &Path) -> Result<Song, FileError> {
    load(path, MAX_MIDI_BYTES, Song::parse)
}

fn named_after(path: &Path, mut patch: Patch) -> Patch {
    if patch.name.trim().is_empty() {
        patch.name = stem(path);
    }
    patch
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn load<T, E: Into<Cause>>(
    path: &Path,
    max_bytes: usize,
    parse: impl FnOnce(&[u8]) -> Result<T, E>,
) -> Result<T, FileError> {
    let bytes = read(path, max_bytes).map_err(|error| FileError::new(path, error))?;
    parse(&bytes).map_err(|error| FileError::new(path, error))
}

fn read(path: &Path, max_bytes: usize) -> io::Result<Vec<u8>> {
    let too_large =
        || io::Error::other(format!("it is larger than the limit of {} MiB", max_bytes >> 20));
    let about = path.metadata()?;
    if about.is_dir() {
        return Err(io::Error::other("it is a folder, not a file"));
    }
    if about.len() > max_bytes as u64 {
        return Err(too_large());
    }
    // A pipe has no size to go by, and may have no end.
    let mut bytes = Vec::with_capacity(about.len() as usize);
    File::open(path)?.take(max_bytes as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > max_bytes { Err(too_large()) } else { Ok(bytes) }
}
