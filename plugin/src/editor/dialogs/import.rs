//! What a picked file is for, and what loading it does to the sound.

use std::path::Path;

use crate::editor::displays::wave;
use crate::editor::history::Change;
use crate::editor::session::Session;
use crate::files::{self, FileError, Waves};
use crate::patch::{Keymap, Patch, Scale, Tuning, WaveSlot};

#[derive(Clone, Copy)]
pub enum Purpose {
    Preset,
    Wave(WaveSlot),
    Scale,
    Keymap,
}

pub enum Import {
    Preset(Box<Patch>),
    Wave(WaveSlot, Waves),
    Scale(Scale),
    Keymap(Keymap),
}

impl Purpose {
    pub fn title(self) -> &'static str {
        match self {
            Self::Preset => "Open a preset",
            Self::Wave(_) => "Import a wave",
            Self::Scale => "Load a scale",
            Self::Keymap => "Load a keyboard map",
        }
    }

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Preset => &["json"],
            Self::Wave(_) => &["wav", "json"],
            Self::Scale => &["scl"],
            Self::Keymap => &["kbm"],
        }
    }

    pub fn load(self, path: &Path) -> Result<Import, FileError> {
        Ok(match self {
            Self::Preset => Import::Preset(Box::new(files::load_preset(path)?)),
            Self::Wave(slot) => Import::Wave(slot, files::load_wave(path)?),
            Self::Scale => Import::Scale(files::load_scale(path)?),
            Self::Keymap => Import::Keymap(files::load_keymap(path)?),
        })
    }
}

impl Import {
    pub fn apply(self, session: &mut Session) {
        let tuning = session.patch().tuning.clone();
        let retuned = |tuning| Change::Tuning(Box::new(tuning));
        match self {
            Self::Preset(patch) => session.load(*patch),
            // A wavetable's first and last frames become the two ends of the morph.
            Self::Wave(WaveSlot::OscA(n) | WaveSlot::OscB(n), Waves { a, b }) if a != b => {
                wave::draw(session, WaveSlot::OscA(n), a);
                session.set_wave(WaveSlot::OscB(n), b);
            }
            Self::Wave(slot, waves) => wave::draw(session, slot, waves.a),
            Self::Scale(scale) => session.change(retuned(Tuning { scale: Some(scale), ..tuning })),
            Self::Keymap(map) => session.change(retuned(Tuning { keymap: Some(map), ..tuning })),
        }
    }
}
