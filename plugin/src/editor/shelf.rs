//! The library as the browser has narrowed it, and the way from one preset to the next.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::session::Session;
use crate::files::{Library, Preset};

#[derive(Clone, PartialEq)]
pub enum Section {
    All,
    Favourites,
    User,
    Category(String),
}

pub struct Shelf {
    pub section: Section,
    pub search: String,
    home: Option<PathBuf>,
    /// Read when it is first needed, so that opening the window waits for no disk.
    library: Option<Library>,
    /// The preset last chosen, loaded or not, and the name that the sound then had.
    cursor: Option<(Preset, String)>,
    /// The name that the browser last scrolled to.
    revealed: Option<String>,
}

impl Shelf {
    pub fn new(home: Option<PathBuf>) -> Self {
        Self {
            section: Section::All,
            search: String::new(),
            home,
            library: None,
            cursor: None,
            revealed: None,
        }
    }

    pub fn library(&mut self) -> &mut Library {
        self.library.get_or_insert_with(|| Library::at(self.home.clone()))
    }

    pub fn refresh(&mut self) {
        (self.library, self.revealed) = (None, None);
    }

    pub fn preset_folder(&mut self) -> Option<PathBuf> {
        self.library().preset_folder()
    }

    /// Every section, with the number of presets in it.
    pub fn sections(&mut self) -> Vec<(Section, usize)> {
        let library = &*self.library();
        let mut categories: BTreeSet<String> =
            library.presets().iter().map(|preset| category_key(preset).collect()).collect();
        categories.remove("");
        let counted = |section: Section| {
            let count = library.presets().iter().filter(|p| section.holds(library, p)).count();
            (section, count)
        };
        let fixed = [Section::All, Section::Favourites, Section::User];
        fixed
            .into_iter()
            .chain(categories.into_iter().map(Section::Category))
            .map(counted)
            .collect()
    }

    /// The places in the library of the section's presets that have every word of the search.
    pub fn shown(&mut self) -> Vec<usize> {
        let (section, search) = (self.section.clone(), self.search.to_lowercase());
        let library = &*self.library();
        let is_shown = |&index: &usize| {
            let preset = &library.presets()[index];
            let has = |word| {
                let texts = [&preset.name, &preset.category, &preset.description];
                texts.iter().any(|text| text.to_lowercase().contains(word))
            };
            section.holds(library, preset) && search.split_whitespace().all(has)
        };
        (0..library.presets().len()).filter(is_shown).collect()
    }

    /// Whether the sound of this name came from this preset. A user's may share a factory name.
    pub fn is_loaded(&self, preset: &Preset, name: &str) -> bool {
        let is_namesake = |(chosen, _): &(Preset, String)| chosen.name == name && chosen != preset;
        preset.name == name && !self.cursor.as_ref().is_some_and(is_namesake)
    }

    /// Where among those shown the loaded preset is, once for each new name.
    pub fn newly_loaded(&mut self, shown: &[usize], name: &str) -> Option<usize> {
        if self.revealed.replace(name.into()).is_some_and(|before| before == name) {
            return None;
        }
        let presets = self.library.as_ref()?.presets();
        shown.iter().position(|&index| self.is_loaded(&presets[index], name))
    }

    pub fn choose(&mut self, session: &mut Session, preset: Preset) {
        match preset.load() {
            Ok(patch) => session.load(patch),
            Err(error) => session.report(error),
        }
        self.point_at(preset, session);
    }

    pub fn point_at(&mut self, preset: Preset, session: &Session) {
        self.cursor = Some((preset, session.patch().name.clone()));
    }

    /// Loads the next or the previous of the presets shown, going round at the ends.
    pub fn step(&mut self, session: &mut Session, forwards: bool) {
        let name = &session.patch().name;
        // Going by the cursor gets past a damaged file, which leaves the name as it was.
        let cursor = self.cursor.clone().filter(|(_, then)| then == name);
        let mut shown = self.shown();
        let presets = self.library().presets();
        if shown.is_empty() {
            shown = (0..presets.len()).collect();
        }
        let here = shown.iter().rposition(|&index| match &cursor {
            Some((chosen, _)) => presets[index] == *chosen,
            None => presets[index].name == *name,
        });
        let next = match forwards {
            true => here.map_or(0, |here| here + 1),
            false => here.unwrap_or(0) + shown.len() - 1,
        };
        let preset = presets[shown[next % shown.len()]].clone();
        self.choose(session, preset);
    }
}

impl Section {
    fn holds(&self, library: &Library, preset: &Preset) -> bool {
        match self {
            Self::All => true,
            Self::Favourites => library.is_favourite(preset),
            Self::User => preset.path().is_some(),
            Self::Category(key) => category_key(preset).eq(key.chars()),
        }
    }
}

/// "Bass" and "bass" are one category.
fn category_key(preset: &Preset) -> impl Iterator<Item = char> {
    preset.category.trim().chars().flat_map(char::to_lowercase)
}
