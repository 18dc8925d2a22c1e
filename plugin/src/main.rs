//! The `segue` program.

// Not in the library, or the plugin would need the system's audio and MIDI libraries too.
mod standalone;

fn main() -> std::process::ExitCode {
    segue::cli::run(|| Ok(standalone::run()?))
}
