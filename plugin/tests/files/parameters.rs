//! What saved projects rely on, and the reference page. Both come from the parameter table.

use std::collections::HashSet;
use std::{env, fs};

use segue::patch::{Kind, Param, Spec};

use crate::support::repository;

const UPDATE: &str = "SEGUE_UPDATE=1 cargo test -p segue --test files parameters";

fn updating() -> bool {
    env::var_os("SEGUE_UPDATE").is_some()
}

#[test]
fn ids_and_names_are_unique() {
    for param in Param::all() {
        assert_eq!(Param::lookup(&param.spec().id), Ok(param));
        assert_eq!(Param::lookup(&param.spec().name), Ok(param));
    }
}

/// All that gives a saved value, or a host's automation, its meaning.
fn meaning(spec: &Spec) -> String {
    let kind = match spec.kind {
        Kind::Continuous { min, max, curve, unit } => {
            format!("{min} to {max}\t{unit:?}\t{curve:?}, {:.4e} at 0.3", spec.value_at(0.3))
        }
        Kind::Integer { min, max, unit } => format!("{min} to {max}\t{unit:?}\tInteger"),
        Kind::Switch | Kind::Choice(_) => spec.format_range(),
        Kind::Destination => "Destination".into(),
    };
    format!("{}\t{}\t{}\t{kind}", spec.id, spec.name, spec.default)
}

#[test]
fn no_parameter_has_changed_its_meaning() {
    let path = repository().join("plugin/tests/files/parameters.tsv");
    let snapshot = fs::read_to_string(&path).unwrap();
    let present: Vec<_> = Param::all().map(|param| meaning(param.spec())).collect();
    // Updating only ever adds lines.
    for line in snapshot.lines() {
        assert!(present.iter().any(|now| now == line), "saved projects rely on this: {line}");
    }
    if updating() {
        fs::write(&path, present.join("\n") + "\n").unwrap();
    } else {
        assert_eq!(snapshot.lines().count(), present.len(), "add new parameters with: {UPDATE}");
    }
}

#[test]
fn the_reference_page_is_up_to_date() {
    let (path, page) = (repository().join("docs/parameters.md"), reference_page());
    if updating() {
        fs::write(&path, &page).unwrap();
    }
    let committed = fs::read_to_string(&path).unwrap();
    assert!(committed.lines().eq(page.lines()), "docs/parameters.md is stale. Run: {UPDATE}");
}

fn reference_page() -> String {
    let mut page = format!(
        "# Parameters\n\n\
         Presets, hosts' projects and `--set` know a parameter by its ID. A number without a unit \
         is in hertz, seconds,\ndecibels, percent, semitones (st), cents (ct) or octaves (oct), as \
         the range shows. See also\n[typed values](command-line.md#typed-values). Parameters \
         marked ~ are continuous: the matrix can modulate them.\n\n\
         This page is generated from `plugin/src/patch/table.rs` by\n`{UPDATE}`.\n"
    );
    let specs: Vec<_> = Param::all().map(Param::spec).collect();
    let any_number = |text: &str| {
        let mut parts = text.split(|c: char| c.is_ascii_digit()).filter(|part| !part.is_empty());
        let (start, end) = (parts.next().unwrap(), parts.next().unwrap_or_default());
        if start == text { text.into() } else { format!("{start}N{end}") }
    };
    let mut written = HashSet::new();
    for spec in &specs {
        let (title, id) = (any_number(&spec.group), any_number(&spec.id));
        let copies: Vec<_> = specs.iter().filter(|other| any_number(&other.id) == id).collect();
        if written.insert(format!("## {title}")) {
            page += &format!("\n## {title}\n\n");
            if copies.len() > 1 {
                page += &format!("N runs from 1 to {}.\n\n", copies.len());
            }
            page += "| ID | name | range | default | what it does |\n|---|---|---|---|---|\n";
        }
        if written.insert(id.clone()) {
            let default =
                match [spec, copies[copies.len() - 1]].map(|copy| copy.format(copy.default)) {
                    [first, rest] if first != rest => format!("{first} for N = 1, else {rest}"),
                    [all, _] => all,
                };
            let mark = if spec.is_continuous() { " ~" } else { "" };
            let (name, range, help) = (any_number(&spec.name), spec.format_range(), spec.help);
            page += &format!("| `{id}`{mark} | {name} | {range} | {default} | {help} |\n");
        }
    }
    page
}
