//! The `segue` program.

fn main() -> std::process::ExitCode {
    segue::cli::run(|| Ok(segue::standalone::run()?))
}
