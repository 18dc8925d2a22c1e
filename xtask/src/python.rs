//! Private Python environments, kept in the target folder.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::setup::{self, Purpose};
use crate::shell::{self, Run, command};

/// The command for a Python of the system's that can make environments.
pub fn system() -> Option<&'static str> {
    let check = "import ensurepip, sys, venv; assert sys.version_info >= (3, 10)";
    let mut candidates = ["python3", "python", "py -3"].into_iter();
    candidates.find(|python| command(python).args(["-c", check]).succeeds())
}

/// The interpreter of the environment `name`, which is made to hold `packages`, given as pip takes them.
pub fn environment(name: &str, packages: &[&str]) -> Result<PathBuf> {
    let folder = shell::target_folder()?.join("python").join(name);
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    // Written last, so that an installation that was cut off is done again.
    let (receipt, wanted) = (folder.join("packages.txt"), packages.join("\n"));
    if python.exists() && fs::read_to_string(&receipt).is_ok_and(|held| held == wanted) {
        return Ok(python);
    }
    setup::ensure(Purpose::Python)?;
    let system = system().context("Python 3.10 or later is needed")?;
    command(system).args(["-m", "venv", "--clear"]).arg(&folder).run()?;
    Command::new(&python).args(["-m", "pip", "install", "--quiet"]).args(packages).run()?;
    fs::write(receipt, wanted)?;
    Ok(python)
}
