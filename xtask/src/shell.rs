//! Running programs and handling folders, with errors that say which.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use anyhow::{Context, Result, ensure};
use cargo_metadata::MetadataCommand;

pub trait Run {
    /// Shows the command line, runs it, and fails if it does.
    fn run(&mut self) -> Result<()>;
    /// Runs it quietly, and returns its standard output.
    fn read(&mut self) -> Result<String>;
    fn line(&self) -> String;

    fn succeeds(&mut self) -> bool {
        self.read().is_ok()
    }
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        eprintln!("$ {}", self.line());
        let status = self.status().with_context(|| format!("`{}` did not start", self.line()))?;
        ensure!(status.success(), "`{}` failed ({status})", self.line());
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let output = self.stdin(Stdio::null()).output();
        let output = output.with_context(|| format!("`{}` did not start", self.line()))?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "`{}` failed: {}", self.line(), complaint.trim());
        Ok(String::from_utf8_lossy(&output.stdout).into())
    }

    fn line(&self) -> String {
        let words = [self.get_program()].into_iter().chain(self.get_args());
        words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
    }
}

/// A command from words that hold no spaces of their own.
pub fn command(words: &str) -> Command {
    let mut words = words.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or_default());
    command.args(words);
    command
}

pub fn cargo(words: &str) -> Command {
    let mut cargo = Command::new("cargo");
    cargo.args(words.split_whitespace());
    // These describe xtask. Build scripts that watch them would otherwise run again each time
    // a build by hand follows one from here.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(name);
        }
    }
    cargo
}

pub fn is_on_path(program: &str) -> bool {
    let name = format!("{program}{}", env::consts::EXE_SUFFIX);
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).any(|folder| folder.join(&name).is_file())
}

/// `target`, or wherever Cargo has been told to build.
pub fn target_folder() -> Result<PathBuf> {
    Ok(MetadataCommand::new().no_deps().exec()?.target_directory.into())
}

/// Every file in a folder and below it, in order.
pub fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| folder.display().to_string())? {
        match entry?.path() {
            path if path.is_dir() => files.extend(files_under(&path)?),
            path => files.push(path),
        }
    }
    files.sort();
    Ok(files)
}

/// Copies a file or a whole folder, and makes the folders that lead to it.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        let mut files = files_under(from)?.into_iter();
        return files.try_for_each(|file| copy(&file, &to.join(file.strip_prefix(from)?)));
    }
    let copied = to.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::copy(from, to));
    copied.map(drop).with_context(|| format!("copying {} to {}", from.display(), to.display()))
}

/// Removes a file, a link or a whole folder, and says whether it was there.
pub fn remove(path: &Path) -> Result<bool> {
    let removed = match path.symlink_metadata() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(false),
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        _ => fs::remove_file(path),
    };
    removed.map(|()| true).with_context(|| format!("removing {}", path.display()))
}
