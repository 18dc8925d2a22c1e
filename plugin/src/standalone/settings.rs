//! What the standalone program remembers from one run to the next.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use segue::files::{user_folder, write_atomically};
use segue::host::{Core, State};

/// Which device the user wants.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Choice {
    /// The first that works.
    #[default]
    Any,
    Off,
    /// This one while it is there, and otherwise any.
    Named(String),
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub audio: Choice,
    pub midi: Choice,
    state: Option<State>,
}

fn path() -> Option<PathBuf> {
    Some(user_folder()?.join("standalone.json"))
}

impl Settings {
    /// Also gives the core the last run's sound. A file that cannot be used is set aside.
    pub fn load(core: &Core) -> Self {
        let Some((text, path)) = path().and_then(|path| Some((std::fs::read(&path).ok()?, path)))
        else {
            return Self::default();
        };
        Self::parse(&text, core).unwrap_or_else(|cause| {
            eprintln!("warning: {}: {cause}", path.display());
            let aside = path.with_extension("json.old");
            if std::fs::rename(&path, &aside).is_ok() {
                eprintln!("Segue starts afresh, and has kept that file as {}", aside.display());
            }
            Self::default()
        })
    }

    fn parse(text: &[u8], core: &Core) -> Result<Self, Box<dyn std::error::Error>> {
        let settings: Self = serde_json::from_slice(text)?;
        if let Some(state) = &settings.state {
            core.restore(state)?;
        }
        Ok(settings)
    }

    pub fn save(&mut self, core: &Core) {
        self.state = Some(core.save());
        let (Some(path), Ok(text)) = (path(), serde_json::to_vec_pretty(self)) else { return };
        // If the folder cannot be made, writing says so.
        let _ = path.parent().map(std::fs::create_dir_all);
        if let Err(error) = write_atomically(&path, &text) {
            eprintln!("warning: the sound and the settings were not saved: {error}");
        }
    }
}
