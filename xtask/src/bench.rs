//! `cargo xtask bench`.

use anyhow::Result;

use crate::setup::{self, Purpose};
use crate::shell::{Run, cargo};

pub fn run(args: &[String]) -> Result<()> {
    setup::ensure(Purpose::Build)?;
    cargo("bench -p segue --bench speed --").args(args).run()
}
