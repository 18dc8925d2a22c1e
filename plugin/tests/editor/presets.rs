//! Browsing, opening and saving presets, and the tuning.

use egui::Key;
use segue::files::{Library, Preset};
use segue::patch::{Filter, Patch};

use crate::support::*;

/// The browser, showing just three presets of the user's. The second is damaged.
fn browser() -> Rig {
    let mut rig = Rig::new();
    std::fs::create_dir(rig.home.path().join("presets")).unwrap();
    let preset = |name, category, q| {
        format!(
            r#"{{"format": 1, "name": "{name}", "category": "{category}", "params": {{"filter_q": {q}}}}}"#
        )
    };
    rig.file("presets/a.json", preset("Amber Reed", "Aerophone", 3));
    rig.file("presets/Broken.json", "{");
    rig.file("presets/c.json", preset("Copper Reed", "Anvil", 5));
    ["Preset", "Yours"].into_iter().for_each(|label| rig.click(label));
    rig
}

fn listed(rig: &Rig) -> Vec<&'static str> {
    ["Amber Reed", "Broken", "Copper Reed"].into_iter().filter(|name| rig.has(name)).collect()
}

fn save_as(rig: &mut Rig, name: &str) {
    rig.click("Save preset");
    rig.enter(name);
}

#[test]
fn a_preset_loads_keeps_its_name_when_the_editor_reopens_and_is_undone() {
    let mut rig = browser();
    rig.type_value("Gain", "-3");
    let before = rig.patch();
    rig.click("Copper Reed");
    assert_eq!((rig.text("Preset"), rig.value(Filter::Q)), ("Copper Reed".into(), 5.0));
    rig.click("Undo");
    assert_eq!((rig.patch(), rig.text("Preset")), (before, "Init (edited)".into()));
    rig.click("Redo");

    rig.close();
    rig.open();
    assert_eq!(rig.text("Preset"), "Copper Reed");
    assert!(rig.painted("Copper Reed").is_some());
    ["Presets page", "Start from Init"].into_iter().for_each(|label| rig.click(label));
    assert_eq!(rig.patch(), Patch::default());
}

#[test]
fn categories_search_and_favourites_narrow_the_list() {
    let mut rig = browser();
    rig.click("Search");
    rig.type_text("reed COP");
    assert_eq!(listed(&rig), ["Copper Reed"]);
    ["Clear search", "Favourite Copper Reed", "Aerophone"]
        .into_iter()
        .for_each(|label| rig.click(label));
    assert_eq!(listed(&rig), ["Amber Reed"]);

    rig.close();
    rig.open();
    ["Presets page", "Favourites"].into_iter().for_each(|label| rig.click(label));
    assert_eq!(listed(&rig), ["Copper Reed"]);
}

#[test]
fn the_arrows_go_round_the_list_and_past_a_damaged_file() {
    let mut rig = browser();
    for (name, is_refused) in
        [("Amber Reed", false), ("Amber Reed", true), ("Copper Reed", false), ("Amber Reed", false)]
    {
        rig.click("Next preset");
        assert_eq!((&*rig.text("Preset"), rig.has("Notice")), (name, is_refused));
    }
    rig.click("Previous preset");
    assert_eq!(rig.text("Preset"), "Copper Reed");
}

#[test]
fn the_browser_scrolls_to_the_loaded_preset() {
    let mut rig = Rig::new();
    ["Previous preset", "Presets page"].into_iter().for_each(|label| rig.click(label));
    rig.pause();
    let last = rig.rect(&Preset::factory().last().unwrap().name);
    assert!(last.bottom() < rig.rect("Macro 1 source").top());
}

#[test]
fn every_factory_preset_is_reached_and_its_macros_names_fit() {
    let mut rig = Rig::sized(segue::editor::MIN_SIZE);
    for preset in &Preset::factory()[1..] {
        rig.click("Next preset");
        assert_eq!(rig.patch(), preset.load().unwrap());
        let cut: Vec<_> =
            rig.texts().filter(|text| text.galley.elided).map(|text| text.galley.text()).collect();
        assert_eq!(cut, [""; 0], "in {}", preset.name);
    }
}

#[test]
fn saving_replaces_a_preset_only_when_told_to() {
    let mut rig = Rig::new();
    let saved_q = |rig: &Rig| {
        let library = Library::at(Some(rig.home.path().into()));
        library.find("../Mine").unwrap().load().unwrap().values[Filter::Q]
    };
    rig.type_value("Filter Q", "4");
    save_as(&mut rig, "../Mine");
    assert_eq!((rig.text("Preset"), saved_q(&rig)), ("../Mine".into(), 4.0));

    rig.type_value("Filter Q", "8");
    save_as(&mut rig, "../Mine");
    rig.click("Save");
    assert!(rig.text("Problem").contains("already have"));
    assert_eq!(saved_q(&rig), 4.0);
    rig.click("Replace");
    assert_eq!((rig.text("Preset"), saved_q(&rig)), ("../Mine".into(), 8.0));
    rig.command(Key::Z);
    assert_eq!(rig.text("Preset"), "../Mine (edited)");
}

#[test]
fn a_file_that_someone_sent_is_found_by_clicking_and_opens() {
    let mut rig = Rig::on_page("Presets");
    std::fs::create_dir(rig.home.path().join("Inbox")).unwrap();
    rig.file("Inbox/Gift.JSON", r#"{"format": 1, "params": {"filter_q": 7}}"#);
    rig.file("Inbox/letter.txt", "Try this one");
    rig.click("Open file…");
    rig.wait_for(|rig| rig.node("Path").is_focused());
    rig.enter(&format!("\"{}\"", rig.home.path().display()));
    for entry in ["Inbox", "Gift.JSON"] {
        rig.wait_for(|rig| rig.has(entry));
        assert!(!rig.has("letter.txt"));
        rig.double_click_at(rig.rect(entry).center());
    }
    rig.wait_for(|rig| rig.text("Preset") == "Gift");
    assert_eq!(rig.value(Filter::Q), 7.0);
}

#[test]
fn a_failed_load_shows_its_reason_and_changes_nothing() {
    let mut rig = Rig::new();
    let file = rig.file("bad.json", r#"{"format": 1, "params": {"filter_q": 4, "gain": 600}}"#);
    rig.command(Key::O);
    rig.pick(&file);
    let notice = rig.text("Notice");
    assert!(notice.contains("bad.json") && notice.contains("gain"), "{notice}");
    rig.click("Dismiss");
    assert!(!rig.has("Notice"));

    rig.command(Key::O);
    rig.pick(&file.with_file_name("absent.json"));
    assert!(rig.text("Problem").contains("absent.json"));
    assert_eq!((rig.patch(), rig.requests()), (Patch::default(), vec![]));
}

#[test]
fn the_tunings_name_is_in_view() {
    let mut rig = Rig::new();
    assert_eq!(rig.text("Tuning"), "12-TET");
    let scale = rig.file("three.scl", "Thirds\n3\n5/4\n3/2\n2/1\n");
    ["Tuning", "Load scale"].into_iter().for_each(|label| rig.click(label));
    rig.pick(&scale);
    rig.click("Voice page");
    assert!(rig.painted("Thirds").is_some());
    ["Tuning", "Reset scale"].into_iter().for_each(|label| rig.click(label));
    assert_eq!(rig.text("Tuning"), "12-TET");
    rig.click("Undo");
    assert_eq!(rig.text("Tuning"), "Thirds");
}
