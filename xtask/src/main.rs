//! `cargo xtask`: sets up, builds, tests, installs and packages Segue.

mod bench;
mod bundle;
mod check;
mod dist;
mod install;
mod licences;
mod python;
mod setup;
mod shell;

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, bail};

use setup::Purpose;
use shell::{Run, cargo};

const USAGE: &str = "Usage: cargo xtask COMMAND

  start                   set up, build, install, and open the synth
  test                    set up, and run every check
  setup                   install the system packages that are missing
  bundle segue --release  build the plugins in target/bundled; takes cargo build's options
  install                 build, and install the plugins and the program for this user
  uninstall               remove them; presets and settings stay
  dist [--universal]      make an archive in target/dist; --universal is for both kinds of Mac
  bench [--peers]         measure the speed; --peers also times Faust and Vital
  figures [ARGS]          redraw the plots in the docs
  screenshot              retake the pictures of the editor";

fn main() -> ExitCode {
    match execute(&env::args().skip(1).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn execute(args: &[String]) -> Result<()> {
    enter_repository()?;
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["start"] => start(),
        ["test"] => check::run(),
        ["setup"] => setup::ensure(Purpose::Test),
        ["bundle", "segue", ..] => bundle::build(&args[2..]).map(drop),
        ["install"] => install::install().map(drop),
        ["uninstall"] => install::uninstall(),
        ["dist"] => dist::run(false),
        ["dist", "--universal"] => dist::run(true),
        ["bench"] => bench::run(false),
        ["bench", "--peers"] => bench::run(true),
        ["figures", ..] => cargo("run -p segue-dsp --example figures --").args(&args[1..]).run(),
        ["screenshot"] => {
            setup::ensure(Purpose::Build)?;
            cargo("run -p segue --example editor -- pictures docs/images").run()
        }
        [] | ["help" | "--help" | "-h"] | [_, "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("`{}` is not a command\n\n{USAGE}", args.join(" ")),
    }
}

/// All paths in this program are relative to the repository's root.
fn enter_repository() -> Result<()> {
    let xtask = env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
    Ok(env::set_current_dir(PathBuf::from(xtask).join(".."))?)
}

fn start() -> Result<()> {
    let program = install::install()?;
    if has_display() {
        return Command::new(program).run();
    }
    render_demo(&program)
}

fn has_display() -> bool {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(any(windows, target_os = "macos")) {
        !is_set("SSH_CONNECTION")
    } else {
        is_set("DISPLAY")
    }
}

fn render_demo(program: &Path) -> Result<()> {
    let wav = shell::target_folder()?.join("segue-demo.wav");
    Command::new(program)
        .args(["render", "--demo", "--preset", "Poly Brass", "-o"])
        .arg(&wav)
        .run()?;
    println!(
        "There is no display to open the synth on, so here is its demo song: {}",
        wav.display()
    );
    Ok(())
}
