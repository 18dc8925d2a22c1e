//! Gathers the licence of every crate and font that is built into Segue.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use cargo_metadata::{MetadataCommand, Package};

use crate::shell::{self, Run, cargo};

const APACHE: &str = include_str!("../../LICENSE-APACHE");

/// For crates that name a licence but ship no copy of it. The first that a crate offers is taken.
const STANDARD_TEXTS: [(&str, &str); 4] = [
    ("Apache-2.0", APACHE),
    ("MIT", include_str!("../licences/MIT.txt")),
    ("ISC", include_str!("../licences/ISC.txt")),
    ("BSL-1.0", include_str!("../licences/BSL-1.0.txt")),
];

/// The notices for a build for `targets`, or for this machine if there are none.
pub fn notices(targets: &[&str]) -> Result<String> {
    let mut list = String::from(
        "Segue holds the Rust standard library and these crates, unchanged. Each one's source is\n\
         published under its name and version, and at its address. Their licences follow the list.\n\n",
    );
    let mut holders =
        BTreeMap::from([(APACHE.to_owned(), vec!["the Rust standard library".to_owned()])]);
    for package in built_in(targets)? {
        let name = format!("{} {}", package.name, package.version);
        if package.source.is_some() {
            let [licence, address] = [&package.license, &package.repository]
                .map(|field| field.as_deref().unwrap_or("-"));
            list += &format!("{name}  ({licence})  {address}\n");
        }
        for (part, text) in texts(&package)? {
            holders.entry(text).or_default().push(format!("{name}: {part}"));
        }
    }
    let rule = "=".repeat(80);
    for (text, holders) in holders {
        list += &format!("\n{rule}\n{}\n{rule}\n\n{}\n", holders.join("\n"), text.trim_end());
    }
    Ok(list)
}

/// `cargo tree` knows what a release links, and `cargo metadata` where each crate is.
fn built_in(targets: &[&str]) -> Result<Vec<Package>> {
    let mut tree = cargo("tree --locked -p segue --edges normal,no-proc-macro --prefix none");
    let tree = tree.args(targets.iter().flat_map(|target| ["--target", target])).read()?;
    let linked: HashSet<Vec<&str>> =
        tree.lines().map(|line| line.split(' ').take(2).collect()).collect();
    let mut packages = MetadataCommand::new().exec()?.packages;
    packages.retain(|package| {
        linked.contains(&[package.name.as_str(), &format!("v{}", package.version)][..])
    });
    Ok(packages)
}

/// Each licence text that applies to a crate, with the name of its file.
fn texts(package: &Package) -> Result<Vec<(String, String)>> {
    let folder = package.manifest_path.parent().context("a crate has no folder")?.as_std_path();
    let mut texts = Vec::new();
    let mut covers_code = package.source.is_none();
    for file in shell::files_under(folder)? {
        let part = file.strip_prefix(folder)?;
        if is_licence(part) {
            covers_code |= !is_among_fonts(part);
            let text = String::from_utf8_lossy(&fs::read(&file)?).replace('\r', "");
            texts.push((part.display().to_string(), text));
        }
    }
    if !covers_code {
        let offered = package.license.as_deref().unwrap_or("no licence");
        let authors = match package.authors.join(", ") {
            nobody if nobody.is_empty() => format!("the authors of {}", package.name),
            authors => authors,
        };
        let text = standard_text(offered, &authors);
        texts.push(text.with_context(|| {
            format!("{} ships no text of {offered}: add one to xtask/licences", package.name)
        })?);
    }
    Ok(texts)
}

fn standard_text(offered: &str, authors: &str) -> Option<(String, String)> {
    let is_offered = |name| offered.split([' ', '/', '(', ')']).any(|word| word == name);
    let &(name, text) = STANDARD_TEXTS.iter().find(|(name, _)| is_offered(*name))?;
    let copyright =
        if text == APACHE { String::new() } else { format!("Copyright (c) {authors}\n\n") };
    Some((name.into(), copyright + text))
}

fn is_licence(file: &Path) -> bool {
    let path = file.to_string_lossy().to_lowercase();
    let marks = ["licen", "copying", "copyright", "notice"];
    let is_named_so = marks.iter().any(|mark| path.contains(mark));
    (is_named_so && !path.ends_with(".rs")) || (is_among_fonts(file) && path.ends_with(".txt"))
}

fn is_among_fonts(file: &Path) -> bool {
    file.iter().any(|part| part == "fonts")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Fails when a new dependency has a licence whose text cannot be found, for any system.
    #[test]
    fn everything_inside_has_its_licence() -> Result<()> {
        let notices = notices(&["all"])?;
        let has = |words: &str| notices.contains(words);
        assert!(has("\nnice-plug ") && has("\nvst3 ") && has("\nnalgebra "));
        assert!(has("SIL OPEN FONT LICENSE") && has("UBUNTU FONT LICENCE"));
        assert!(has("Copyright (c) Robbert van der Helm"));
        assert!(!has("\nclack-host "), "only the tests use it");
        Ok(())
    }
}
