//! Choosing a file. It needs no desktop portal or toolkit, which many hosts' systems lack.

use std::path::{Path, PathBuf};

use directories::UserDirs;
use egui::{Align2, Context, Rect, Ui, Vec2, vec2};

use super::{LINE, Purpose};
use crate::editor::job::Job;
use crate::editor::layout::Cut;
use crate::editor::widgets::{Button, Icon, Rows, entered, select_all, text_field};
use crate::editor::{paint, theme};
use crate::files::FileError;

pub const SIZE: Vec2 = vec2(660.0, 400.0);

pub struct Picker {
    pub purpose: Purpose,
    places: Vec<(String, PathBuf)>,
    finding_places: Option<Job<Vec<(String, PathBuf)>>>,
    folder: PathBuf,
    selected: Option<PathBuf>,
    entries: Vec<Entry>,
    typed: String,
    shows_all: bool,
    error: Option<String>,
    visit: Option<Job<Result<Found, FileError>>>,
}

struct Entry {
    name: String,
    path: PathBuf,
    is_folder: bool,
}

enum Found {
    File(PathBuf),
    Folder(PathBuf, Vec<Entry>),
}

impl Picker {
    pub fn new(
        ctx: &Context,
        purpose: Purpose,
        last: Option<PathBuf>,
        presets: Option<PathBuf>,
    ) -> Self {
        let folder = last.or_else(std::env::home_dir).unwrap_or_default();
        let mut picker = Self {
            purpose,
            places: Vec::new(),
            finding_places: Some(Job::start(ctx, || places(presets))),
            selected: None,
            folder: folder.clone(),
            entries: Vec::new(),
            typed: String::new(),
            shows_all: false,
            error: None,
            visit: None,
        };
        picker.go(ctx, folder);
        picker
    }

    fn go(&mut self, ctx: &Context, path: PathBuf) {
        self.visit =
            Some(Job::start(ctx, move || look_at(&path).map_err(|e| FileError::new(&path, e))));
    }

    /// Returns the file, once one is chosen.
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect) -> Option<PathBuf> {
        if let Some(places) = Job::finish(&mut self.finding_places) {
            self.places = places;
        }
        let mut top = rect.cut_top(LINE);
        let mut foot = rect.cut_bottom(LINE);
        let up = Button::new("Parent folder", "The folder above this one.").icon(Icon::Up);
        let parent = self.folder.parent().map(PathBuf::from);
        let went_up = up.enabled(parent.is_some()).clicked(ui, top.cut_left(LINE));
        let mut target = parent.filter(|_| went_up);
        let tip = "Type or paste a path, and press Enter.";
        let field = text_field(ui, top, "Path", tip, &mut self.typed);
        if field.changed() {
            self.selected = None;
        }
        if entered(&field) {
            target = Some(self.typed_path());
        }
        target = target.or(self.show_places(ui, rect.cut_left(140.0)));
        target = target.or(self.show_entries(ui, rect));
        let open = Button::new("Open", "Opens what is selected, or the path that is typed.");
        if open.lit(true, theme::FILTER).clicked(ui, foot.cut_right(76.0)) {
            target = Some(self.selected.clone().unwrap_or_else(|| self.typed_path()));
        }
        let all = Button::new("All files", "Also lists files with other endings, and hidden ones.");
        self.shows_all ^= all.lit(self.shows_all, theme::FILTER).clicked(ui, foot.cut_right(76.0));
        if let Some(error) = &self.error {
            paint::label(ui, foot, "Problem", error).on_hover_text(error);
            paint::text(ui, foot, Align2::LEFT_CENTER, error, theme::BODY, theme::ALARM);
        } else {
            let endings = self.purpose.extensions().join(" or .");
            paint::caption(ui, foot, Align2::LEFT_CENTER, format!("Choose a .{endings} file."));
        }
        if let Some(path) = target {
            self.go(ui.ctx(), path);
        }

        let found = Job::finish(&mut self.visit)?;
        ui.ctx().request_repaint();
        match found {
            Ok(Found::File(file)) => return Some(file),
            Ok(Found::Folder(folder, entries)) => {
                self.typed = folder.display().to_string();
                (self.folder, self.entries, self.error) = (folder, entries, None);
                self.selected = None;
                select_all(&field, &self.typed);
            }
            Err(error) => self.error = Some(error.to_string()),
        }
        None
    }

    /// File managers copy paths in quotes, and shells write `~` for the home folder.
    fn typed_path(&self) -> PathBuf {
        let path = Path::new(self.typed.trim().trim_matches('"'));
        match (path.strip_prefix("~"), UserDirs::new()) {
            (Ok(rest), Some(user)) => user.home_dir().join(rest),
            _ => self.folder.join(path),
        }
    }

    fn show_places(&self, ui: &mut Ui, rect: Rect) -> Option<PathBuf> {
        let mut chosen = None;
        Rows::new("places", LINE, self.places.len()).show(ui, rect, |ui, index, row| {
            let (name, path) = &self.places[index];
            let tip = path.display().to_string();
            if Button::new(name, &tip)
                .listed()
                .lit(*path == self.folder, theme::FILTER)
                .clicked(ui, row)
            {
                chosen = Some(path.clone());
            }
        });
        chosen
    }

    /// A first click selects, and a second opens.
    fn show_entries(&mut self, ui: &mut Ui, rect: Rect) -> Option<PathBuf> {
        let fits = |entry: &Entry| {
            let ending = entry.path.extension().unwrap_or_default();
            self.purpose.extensions().iter().any(|wanted| ending.eq_ignore_ascii_case(wanted))
        };
        let is_listed = |entry: &&Entry| {
            self.shows_all || (!entry.name.starts_with('.') && (entry.is_folder || fits(entry)))
        };
        let listed: Vec<&Entry> = self.entries.iter().filter(is_listed).collect();
        paint::well(ui, rect);
        if listed.is_empty() && self.visit.is_none() {
            paint::caption(ui, rect, Align2::CENTER_CENTER, "Nothing to open in this folder");
        }
        let (mut chosen, salt) = (None, self.folder.to_string_lossy());
        Rows::new(&salt, LINE, listed.len()).show(ui, rect.shrink(4.0), |ui, index, row| {
            let Entry { name, path, is_folder } = listed[index];
            let icon = if *is_folder { Icon::Folder } else { Icon::File };
            let button = Button::new(name, name).numbered(index).icon(icon).text(name).listed();
            if button.lit(self.selected.as_ref() == Some(path), theme::FILTER).clicked(ui, row) {
                chosen = Some(path.clone());
            }
        });
        let clicked = chosen?;
        self.selected.replace(clicked.clone()).filter(|before| *before == clicked)
    }
}

fn places(presets: Option<PathBuf>) -> Vec<(String, PathBuf)> {
    let mut places = Vec::new();
    let mut add = |name: &str, path: Option<&Path>| {
        places.extend(path.filter(|path| path.is_dir()).map(|path| (name.into(), path.into())));
    };
    if let Some(user) = UserDirs::new() {
        add("Home", Some(user.home_dir()));
        add("Desktop", user.desktop_dir());
        add("Documents", user.document_dir());
        add("Downloads", user.download_dir());
        add("Music", user.audio_dir());
    }
    add("Your presets", presets.as_deref());
    if cfg!(windows) {
        ('C'..='Z')
            .map(|drive| format!("{drive}:\\"))
            .for_each(|root| add(&root, Some(root.as_ref())));
    } else {
        add("Computer", Some("/".as_ref()));
    }
    places
}

fn look_at(path: &Path) -> std::io::Result<Found> {
    if !path.metadata()?.is_dir() {
        return Ok(Found::File(path.into()));
    }
    let entry = |found: std::fs::DirEntry| Entry {
        name: found.file_name().to_string_lossy().into(),
        is_folder: found.path().is_dir(),
        path: found.path(),
    };
    let mut entries: Vec<Entry> = path.read_dir()?.flatten().map(entry).collect();
    entries.sort_by_cached_key(|entry| (!entry.is_folder, entry.name.to_lowercase()));
    Ok(Found::Folder(path.into(), entries))
}
