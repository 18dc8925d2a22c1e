//! The command line.

mod lists;
mod patch_args;
mod performance;
mod render;

use std::error::Error;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::files::{self, FileError};
use patch_args::PatchArgs;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const EXAMPLES: &str = "Examples:
  segue render --demo -o demo.wav
  segue render song.mid -o song.wav --set filter_cutoff=1.2kHz --set osc1_wave=pulse
  segue patch -o cello.json --wave 1=cello.wav --scale just.scl";

/// A polyphonic synthesiser that plays any wave without aliasing.
///
/// With no command, it opens the synth on its own, with audio out and MIDI in.
#[derive(Parser)]
#[command(name = "segue", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Play a MIDI file into a WAV file
    Render(render::RenderArgs),
    /// Write a patch as a preset file
    Patch {
        /// The preset file to write
        #[arg(short, long, value_name = "FILE.json")]
        output: PathBuf,
        /// The name to give the preset
        #[arg(long)]
        name: Option<String>,
        #[command(flatten)]
        patch: PatchArgs,
    },
    /// List the presets
    Presets,
    /// List the parameters: ID, name, range and default
    Params,
}

/// Runs the program with the process's arguments. The caller brings `open_synth`, so that the
/// plugin's library need not link the audio system's.
pub fn run(open_synth: fn() -> Result) -> ExitCode {
    match execute(Cli::parse_from(patch_args::repeat_flags(std::env::args_os())), open_synth) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell(format_args!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}

fn execute(cli: Cli, open_synth: fn() -> Result) -> Result {
    // With this signal caught, a limit on file size is an error like a full disk.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default())?;
    match cli.command {
        None => open_synth(),
        Some(Command::Render(args)) => render::run(&args),
        Some(Command::Patch { output, name, patch }) => {
            // Writing over its own preset is how a preset is edited.
            spare_inputs(&output, patch.waves_and_tuning())?;
            let mut patch = patch.build()?;
            patch.name = name.unwrap_or(patch.name);
            Ok(files::save_preset(&output, &patch)?)
        }
        Some(Command::Presets) => lists::presets(),
        Some(Command::Params) => lists::params(),
    }
}

/// Refuses an output that would replace a file from which it is made.
fn spare_inputs(output: &Path, inputs: impl Iterator<Item = PathBuf>) -> Result {
    let Ok(existing) = output.canonicalize() else { return Ok(()) };
    if inputs.filter_map(|input| input.canonicalize().ok()).any(|input| input == existing) {
        return Err(FileError::new(output, "it is also an input: choose another output").into());
    }
    Ok(())
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
