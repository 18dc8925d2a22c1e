//! Lists `assets/presets/<category>/*.json`, so that the program holds every factory preset.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const PRESETS: &str = "../assets/presets";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={PRESETS}");
    let mut list = String::from("&[\n");
    for category in entries(Path::new(PRESETS))?.iter().filter(|path| path.is_dir()) {
        for file in entries(category)? {
            if file.extension().is_some_and(|extension| extension == "json") {
                let [category, file] = [category, &file].map(|path| name(path));
                let path = format!("/{PRESETS}/{category}/{file}");
                let bytes =
                    format!("include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
                list += &format!("({category:?}, {file:?}, {bytes}),\n");
            }
        }
    }
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out).join("factory_presets.rs"), list + "]\n")
}

/// In order, so that every build is the same.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    if !folder.exists() {
        return Ok(Vec::new());
    }
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}
