//! `cargo xtask bench`.

use std::env::consts::EXE_SUFFIX;
use std::process::Command;

use anyhow::Result;

use crate::python;
use crate::setup::{self, Purpose};
use crate::shell::{self, Run, cargo};

const PEERS: [&str; 4] = ["dawdreamer==0.9.0", "vita==0.1.0", "mido", "numpy"];

pub fn run(with_peers: bool) -> Result<()> {
    setup::ensure(Purpose::Build)?;
    cargo("bench -p segue --bench speed").run()?;
    if with_peers {
        // The benchmark's build has made the program too.
        let program = shell::target_folder()?.join("release").join(format!("segue{EXE_SUFFIX}"));
        let python = python::environment("peers", &PEERS)?;
        Command::new(python).arg("plugin/benches/peers.py").arg(program).run()?;
    }
    Ok(())
}
