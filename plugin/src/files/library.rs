//! The presets that have a name: Init, the factory's and the user's own.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs, io};

use super::{AtomicFile, FileError, load, load_preset, named_after, save_preset, stem};
use crate::patch::text::squash;
use crate::patch::{MAX_JSON_BYTES, Patch};

/// Category, file name and contents, listed by the build script.
const FACTORY: &[(&str, &str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/factory_presets.rs"));
const INIT: &[u8] = br#"{"format": 1, "name": "Init"}"#;

/// Where the user's presets and settings are kept: `SEGUE_HOME`, or the system's usual place.
pub fn user_folder() -> Option<PathBuf> {
    let usual = || Some(directories::ProjectDirs::from("", "", "Segue")?.data_dir().into());
    env::var_os("SEGUE_HOME").filter(|home| !home.is_empty()).map(PathBuf::from).or_else(usual)
}

/// An entry of the library.
#[derive(Clone, Debug, PartialEq)]
pub struct Preset {
    pub name: String,
    pub category: String,
    pub description: String,
    origin: Origin,
}

#[derive(Clone, Debug, PartialEq)]
enum Origin {
    Factory { category: &'static str, file: &'static str, json: &'static [u8] },
    User(PathBuf),
}

impl Preset {
    /// Init, then the built-in presets by category.
    pub fn factory() -> &'static [Self] {
        static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
            let files = [("", "Init", INIT)].into_iter().chain(FACTORY.iter().copied());
            let list =
                |(category, file, json)| Preset::list(Origin::Factory { category, file, json });
            files.map(list).collect()
        });
        &PRESETS
    }

    pub fn load(&self) -> Result<Patch, FileError> {
        self.origin.load()
    }

    /// The file of a user's preset.
    pub fn path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Factory { .. } => None,
            Origin::User(path) => Some(path),
        }
    }

    /// A damaged file is listed too, so that choosing it can say what is wrong with it.
    fn list(origin: Origin) -> Self {
        let (name, category, description) = match (origin.load(), &origin) {
            (Ok(patch), _) => (patch.name, patch.category, patch.description),
            (Err(error), _) => (stem(&error.path), String::new(), error.cause.to_string()),
        };
        Self { name, category, description, origin }
    }

    fn favourite_key(&self) -> String {
        format!("{}/{}", if self.path().is_some() { "user" } else { "factory" }, self.name)
    }
}

impl Origin {
    fn load(&self) -> Result<Patch, FileError> {
        match *self {
            Self::User(ref path) => {
                let mut patch = load_preset(path)?;
                // Nobody has named it, and it would hide the real Init.
                if patch.name == Patch::default().name {
                    patch.name = stem(path);
                }
                Ok(patch)
            }
            Self::Factory { category, file, json } => {
                let path = Path::new(file);
                let mut patch =
                    Patch::from_json(json).map_err(|error| FileError::new(path, error))?;
                if patch.category.is_empty() {
                    patch.category = category.into();
                }
                Ok(named_after(path, patch))
            }
        }
    }
}

/// Whether saving may replace the user's preset of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overwrite {
    No,
    Yes,
}

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("a preset needs a name")]
    NoName,
    #[error("you already have a preset named {0:?}")]
    Exists(String),
    #[error("there is no home folder to save in: set SEGUE_HOME")]
    NoFolder,
    #[error(transparent)]
    File(#[from] FileError),
}

/// The presets and favourites as they were on disk at the last [`Self::refresh`].
#[derive(Clone, Debug)]
pub struct Library {
    home: Option<PathBuf>,
    presets: Vec<Preset>,
    favourites: BTreeSet<String>,
}

impl Library {
    /// The library in the [`user_folder`].
    pub fn open() -> Self {
        Self::at(user_folder())
    }

    /// The library in a folder, which is only made when something is saved.
    pub fn at(home: Option<PathBuf>) -> Self {
        let mut library = Self { home, presets: Vec::new(), favourites: BTreeSet::new() };
        library.refresh();
        library
    }

    pub fn refresh(&mut self) {
        let mut files = Vec::new();
        if let Some(folder) = self.preset_folder() {
            find_json(&folder, 0, &mut files);
        }
        let mut own: Vec<_> = files.into_iter().map(Origin::User).map(Preset::list).collect();
        own.sort_by_cached_key(|preset| {
            (preset.name.to_lowercase(), preset.path().map(PathBuf::from))
        });
        self.presets = [Preset::factory(), &own].concat();
        self.favourites = self.read_favourites().unwrap_or_default();
    }

    /// Init, the factory presets by category, then the user's by name.
    pub fn presets(&self) -> &[Preset] {
        &self.presets
    }

    /// The preset of this name, or else one that differs only in letter case and spacing. The
    /// user's own comes before the factory's.
    pub fn find(&self, name: &str) -> Option<&Preset> {
        let squashed = squash(name);
        let exact = self.presets.iter().rfind(|preset| preset.name == name);
        exact.or_else(|| self.presets.iter().rfind(|preset| squash(&preset.name) == squashed))
    }

    pub fn preset_folder(&self) -> Option<PathBuf> {
        Some(self.home.as_ref()?.join("presets"))
    }

    /// Saves a patch among the user's presets, under its own name.
    pub fn save(&mut self, patch: &Patch, overwrite: Overwrite) -> Result<Preset, SaveError> {
        let name = patch.name.trim().to_lowercase();
        if name.is_empty() {
            return Err(SaveError::NoName);
        }
        let folder = self.preset_folder().ok_or(SaveError::NoFolder)?;
        self.refresh();
        let namesake =
            self.presets.iter().rfind(|preset| preset.name.trim().to_lowercase() == name);
        let path = match (namesake.and_then(Preset::path), overwrite) {
            (Some(_), Overwrite::No) => return Err(SaveError::Exists(patch.name.clone())),
            (Some(path), Overwrite::Yes) => save_preset(path, patch).map(|()| path.into())?,
            (None, _) => {
                save_new(&folder, patch).map_err(|error| FileError::new(&folder, error))?
            }
        };
        self.refresh();
        Ok(Preset::list(Origin::User(path)))
    }

    pub fn is_favourite(&self, preset: &Preset) -> bool {
        self.favourites.contains(&preset.favourite_key())
    }

    pub fn set_favourite(&mut self, preset: &Preset, favourite: bool) -> Result<(), SaveError> {
        let (home, path) =
            self.home.clone().zip(self.favourites_file()).ok_or(SaveError::NoFolder)?;
        // Another instance may have changed them since they were read.
        let mut favourites = self.read_favourites()?;
        if favourite {
            favourites.insert(preset.favourite_key());
        } else {
            favourites.remove(&preset.favourite_key());
        }
        fs::create_dir_all(&home).map_err(|error| FileError::new(&home, error))?;
        let json = format!("{:#}\n", serde_json::Value::from_iter(favourites.iter().cloned()));
        super::write_atomically(&path, json.as_bytes())?;
        self.favourites = favourites;
        Ok(())
    }

    fn favourites_file(&self) -> Option<PathBuf> {
        Some(self.home.as_ref()?.join("favourites.json"))
    }

    fn read_favourites(&self) -> Result<BTreeSet<String>, FileError> {
        match self.favourites_file().filter(|path| path.exists()) {
            Some(path) => load(&path, MAX_JSON_BYTES, |bytes| serde_json::from_slice(bytes)),
            None => Ok(BTreeSet::new()),
        }
    }
}

/// People unpack collections into folders of their own. The depth is limited, as links can loop.
fn find_json(folder: &Path, depth: usize, files: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let path = entry.path();
        let is_json =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        } else if is_json && path.is_file() {
            files.push(path);
        } else if depth < 3 {
            find_json(&path, depth + 1, files);
        }
    }
}

/// Names that differ can share a file name, so the later one is numbered.
fn save_new(folder: &Path, patch: &Patch) -> io::Result<PathBuf> {
    fs::create_dir_all(folder)?;
    let stem = file_stem(&patch.name);
    let mut path = folder.join(format!("{stem}.json"));
    let mut number = 1;
    while path.symlink_metadata().is_ok() {
        number += 1;
        path = folder.join(format!("{stem} {number}.json"));
    }
    AtomicFile::holding(&path, patch.to_json().as_bytes())?.commit_new()?;
    Ok(path)
}

/// A file name that is plain on every system. The real name is inside the file.
fn file_stem(name: &str) -> String {
    let plain = |c: char| if c.is_alphanumeric() || " -+&'()#".contains(c) { c } else { '_' };
    let stem: String = name.trim().chars().take(50).map(plain).collect();
    let stem = stem.trim_end();
    let lower = stem.to_lowercase();
    let is_windows_device = matches!(&*lower, "con" | "prn" | "aux" | "nul")
        || (lower.chars().count() == 4 && (lower.starts_with("com") || lower.starts_with("lpt")))
            && lower.ends_with(char::is_numeric);
    if is_windows_device { format!("_{stem}") } else { stem.into() }
}
