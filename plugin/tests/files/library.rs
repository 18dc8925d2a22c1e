//! The preset library, and files that appear whole or not at all.

use std::collections::HashSet;
use std::fs;
use std::io::Write;

use segue::files::{AtomicFile, Library, Overwrite, Preset, SaveError, load_preset};
use segue::patch::{Main, Patch};

use crate::support::{Desk, assert_refused, repository};

fn named(name: &str, gain: f32) -> Patch {
    let mut patch = Patch { name: name.into(), ..Patch::default() };
    patch.values.set(Main::Gain, gain);
    patch
}

#[test]
fn every_factory_file_is_built_in_and_loads() {
    let categories = fs::read_dir(repository().join("assets/presets")).unwrap();
    let files = categories.flat_map(|folder| fs::read_dir(folder.unwrap().path())).flatten();
    let presets = Preset::factory();
    assert_eq!(presets.len(), 1 + files.count());
    assert!(presets[0].load().unwrap() == Patch::default());
    let library = Library::at(None);
    for preset in presets {
        assert_eq!(preset.load().unwrap().name, preset.name);
        assert_eq!(library.find(&preset.name.to_uppercase()), Some(preset));
    }
}

#[test]
fn a_name_is_never_a_path() {
    let desk = Desk::new();
    let mut library = Library::at(Some(desk.path("home")));
    let long = "ü".repeat(400);
    let names = ["../x", "..\\x", "/x", "C:x", "con", "NUL", "com1", "con.a", "..", "a\0b", &long];
    for (gain, name) in (0..).zip(names) {
        library.save(&named(name, gain as f32), Overwrite::No).unwrap();
    }
    let library = Library::at(Some(desk.path("home")));
    let mut stems = HashSet::new();
    for (gain, name) in (0..).zip(names) {
        let preset = library.find(name).unwrap();
        assert!(preset.load().unwrap() == named(name, gain as f32));
        assert_eq!(preset.path().unwrap().parent(), library.preset_folder().as_deref());
        let stem = preset.path().unwrap().file_stem().unwrap().to_str().unwrap().to_lowercase();
        assert!(!["con", "nul", "com1"].contains(&&*stem) && !stem.contains(['.', ':', '\\']));
        assert!(stems.insert(stem));
    }
    assert_eq!(desk.files(), ["home"]);
}

#[test]
fn saving_replaces_a_preset_only_when_told_to() {
    let desk = Desk::new();
    let [mut library, mut other] = [(); 2].map(|()| Library::at(Some(desk.path("home"))));
    let saved = other.save(&named("Mine", 1.0), Overwrite::No).unwrap();
    assert!(matches!(library.save(&named("mine", 2.0), Overwrite::No), Err(SaveError::Exists(_))));
    assert_eq!(saved.load().unwrap().values[Main::Gain], 1.0);
    library.save(&named("Mine", 3.0), Overwrite::Yes).unwrap();
    assert_eq!(saved.load().unwrap().values[Main::Gain], 3.0);
    assert_eq!(library.presets().len(), Preset::factory().len() + 1);
    assert!(matches!(library.save(&named(" ", 0.0), Overwrite::No), Err(SaveError::NoName)));
}

#[test]
fn files_dropped_in_the_folder_are_listed_even_if_damaged() {
    let desk = Desk::new();
    fs::create_dir_all(desk.path("presets/pack")).unwrap();
    desk.write("presets/pack/Nameless.JSON", r#"{"format": 1}"#);
    desk.write("presets/Broken.json", "{");
    desk.write("presets/._Broken.json", "");
    let library = Library::at(Some(desk.path("")));
    assert_eq!(library.presets().len(), Preset::factory().len() + 2);
    assert_eq!(library.find("nameless").unwrap().load().unwrap().name, "Nameless");
    assert_refused(library.find("Broken").unwrap().load(), &["Broken.json", "not valid JSON"]);
}

#[test]
fn favourites_last_and_two_instances_keep_each_others() {
    let desk = Desk::new();
    let open = || Library::at(Some(desk.path("home")));
    let (mut one, mut two) = (open(), open());
    let (init, own) =
        (&Preset::factory()[0], &one.save(&named("Init", 1.0), Overwrite::No).unwrap());
    one.set_favourite(init, true).unwrap();
    two.set_favourite(own, true).unwrap();
    assert!(open().is_favourite(init) && open().is_favourite(own));
    one.set_favourite(init, false).unwrap();
    assert!(!open().is_favourite(init) && open().is_favourite(own));
}

#[test]
fn an_unfinished_file_leaves_no_trace() {
    let desk = Desk::new();
    let mut file = AtomicFile::create(&desk.write("kept", "old")).unwrap();
    file.file().write_all(b"new").unwrap();
    drop(file);
    assert_eq!(desk.files(), ["kept"]);
    assert_eq!(desk.read("kept"), b"old");
}

#[cfg(unix)]
#[test]
fn writing_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let desk = Desk::new();
    let real = desk.write("real", "old");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, desk.path("link")).unwrap();
    segue::files::write_atomically(&desk.path("link"), b"new").unwrap();
    assert!(desk.path("link").is_symlink());
    assert_eq!(desk.read("real"), b"new");
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    let desk = Desk::new();
    fs::File::create(desk.path("huge.json")).unwrap().set_len(17 << 20).unwrap();
    assert_refused(load_preset(&desk.path("huge.json")), &["huge.json", "limit of 16 MiB"]);
    assert_refused(load_preset(&desk.path("gone.json")), &["gone.json"]);
    assert_refused(load_preset(&desk.path("")), &["folder"]);
}
