//! Draws the manual's plots from the library itself, into `docs/images`.
//!
//! `cargo xtask figures` draws them all, and `cargo xtask figures sweep morph` just those.

#[path = "../../tests/numerics/analysis.rs"]
mod analysis;
mod canvas;
#[path = "../../tests/numerics/experiment.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod experiment;
mod filters;
mod plot;
mod waves;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

use canvas::Canvas;

const RATE: f64 = 48_000.0;

type Drawn = Result<Canvas, Box<dyn Error>>;
type Figure = (&'static str, fn() -> Drawn);

const FIGURES: [Figure; 8] = [
    ("precision", filters::precision),
    ("low-passes", filters::low_passes),
    ("morph", filters::morph),
    ("spectra", waves::spectra),
    ("feeding", waves::feeding),
    ("sweep", waves::sweep),
    ("windows", waves::windows),
    ("fitting", waves::fitting),
];

fn main() -> ExitCode {
    let Err(error) = draw(&std::env::args().skip(1).collect::<Vec<_>>()) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

fn draw(wanted: &[String]) -> Result<(), Box<dyn Error>> {
    let names = FIGURES.map(|(name, _)| name);
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(format!("there is no figure {unknown:?}, only {}", names.join(", ")).into());
    }
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("docs").join("images");
    for (name, figure) in FIGURES {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            let (path, bytes) = (folder.join(format!("{name}.png")), figure()?.to_png()?);
            std::fs::create_dir_all(&folder)
                .and_then(|()| std::fs::write(&path, bytes))
                .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
            println!("{}", path.display());
        }
    }
    Ok(())
}

fn db(ratio: f64) -> f64 {
    20.0 * ratio.abs().log10()
}
