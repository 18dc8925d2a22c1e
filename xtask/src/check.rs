//! `cargo xtask test`: every check, the quickest first.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};

use crate::setup::{self, Purpose};
use crate::shell::{self, Run, cargo};
use crate::{bundle, python};

const VST3_TEST: &str = "plugin/tests/host/test_vst3.py";
const VST3_TEST_PACKAGES: &str = "plugin/tests/host/requirements.txt";
/// Pinned, as a new release of one may object to what passes today.
const LINTERS: [&str; 2] = ["ruff==0.17.8", "mypy==2.5.0"];

pub fn run() -> Result<()> {
    let started = Instant::now();
    setup::ensure(Purpose::Test)?;
    let requirements = fs::read_to_string(VST3_TEST_PACKAGES).context(VST3_TEST_PACKAGES)?;
    let listed = requirements.lines().filter_map(|line| line.split('#').next()).map(str::trim);
    let packages: Vec<_> = listed.filter(|line| !line.is_empty()).chain(LINTERS).collect();
    let python = python::environment("test", &packages)?;
    let target = shell::target_folder()?;

    cargo("fmt --all --check").run()?;
    lint_python(&python, &target)?;
    // xtask goes apart, here and below: with it, Cargo would give shared dependencies other
    // features, and build them again.
    cargo("clippy --locked --all-targets -- -D warnings").run()?;
    cargo("clippy --locked -p xtask --all-targets -- -D warnings").run()?;

    // Likewise the plugin is bundled from the build that the tests use.
    cargo("build --locked --lib --bins --tests").run()?;
    let bundles = bundle::wrap(&[], false)?;
    let home = target.join("test-home");
    shell::remove(&home)?;
    let program = target.join("debug").join(format!("segue{EXE_SUFFIX}"));
    let settings = [("SEGUE_BUNDLES", bundles), ("SEGUE_PROGRAM", program), ("SEGUE_HOME", home)];
    cargo("test --locked -p xtask").run()?;
    cargo("test --locked --no-fail-fast").envs(settings.clone()).run()?;
    Command::new(&python).arg(VST3_TEST).envs(settings).run()?;

    println!("Every check passed, in {} s.", started.elapsed().as_secs());
    Ok(())
}

fn lint_python(python: &Path, target: &Path) -> Result<()> {
    let mut scripts: Vec<PathBuf> = Vec::new();
    for folder in ["assets", "docs", "dsp", "plugin", "xtask"] {
        scripts.extend(shell::files_under(Path::new(folder))?);
    }
    scripts.retain(|path| path.extension().is_some_and(|extension| extension == "py"));
    let module = |words: &str| {
        let mut module = Command::new(python);
        module.arg("-m").args(words.split(' '));
        module
    };
    module("ruff check").args(&scripts).run()?;
    module("ruff format --check").args(&scripts).run()?;
    scripts.retain(|path| !path.iter().any(|part| part == "tests"));
    if !scripts.is_empty() {
        let mut mypy = module("mypy --strict --ignore-missing-imports --cache-dir");
        mypy.arg(target.join("mypy")).args(&scripts).run()?;
    }
    Ok(())
}
