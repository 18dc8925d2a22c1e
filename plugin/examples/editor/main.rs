//! Takes pictures of the editor, and times its frames, while it plays a chord.

mod raster;
mod stage;

use std::error::Error;
use std::path::{Path, PathBuf};

use clap::Parser;
use segue::editor::{DEFAULT_SIZE, MAX_SIZE, MIN_SIZE};
use segue::files::{FileError, Library, Preset, load_preset};
use segue::host::{DeviceList, Devices};
use segue::patch::Patch;

use raster::Picture;
use stage::Stage;

const PAGES: [&str; 7] = ["Voice", "Wave", "LFO", "Matrix", "Effects", "Play", "Presets"];

type Outcome = Result<(), Box<dyn Error>>;

#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    task: Task,
    /// A factory preset's name, or a preset file
    #[arg(long, global = true, default_value = "Morph Tide")]
    preset: String,
}

#[derive(clap::Subcommand)]
enum Task {
    /// Take the pictures that the documentation shows
    Pictures { folder: PathBuf },
    /// Take a picture of every page and dialog, at the smallest and the largest size
    Review { folder: PathBuf },
    /// Print the time that it takes to build a frame of each page
    Time,
}

fn main() -> Outcome {
    let Arguments { task, preset } = Arguments::parse();
    let patch = find(&preset)?;
    match task {
        Task::Pictures { folder } => pictures(&patch, &folder),
        Task::Review { folder } => review(&patch, &folder),
        Task::Time => time(&patch),
    }
}

fn find(preset: &str) -> Result<Patch, FileError> {
    Library::at(None).find(preset).map_or_else(|| load_preset(preset.as_ref()), Preset::load)
}

fn shoot(stage: &Stage, folder: &Path, name: &str) -> Outcome {
    std::fs::create_dir_all(folder)?;
    let path = folder.join(name.to_lowercase()).with_extension("png");
    Picture::of(&stage.harness.ctx, stage.harness.output().shapes.clone()).save(&path)?;
    println!("{}", path.display());
    Ok(())
}

fn pictures(patch: &Patch, folder: &Path) -> Outcome {
    let mut stage = Stage::new(patch, DEFAULT_SIZE, 1.5);
    stage.play(30);
    shoot(&stage, folder, "editor")?;
    let mut stage = Stage::new(&find("Glass House")?, DEFAULT_SIZE, 1.5);
    stage.click("Wave page");
    shoot(&stage, folder, "editor-wave")
}

fn review(patch: &Patch, folder: &Path) -> Outcome {
    for (size, points) in [("smallest", MIN_SIZE), ("largest", MAX_SIZE)] {
        let mut stage = Stage::new(patch, points, 1.0);
        for page in PAGES {
            stage.click(&format!("{page} page"));
            shoot(&stage, folder, &format!("{size}-{page}"))?;
        }
        let error = Some("This is where the trouble with a device is told.".into());
        let audio = DeviceList { error, ..Default::default() };
        stage.core.show_devices(&Devices { audio, ..Default::default() });
        for (dialog, button) in
            [("open", "Open file…"), ("save", "Save as…"), ("settings", "Settings")]
        {
            stage.click(button);
            shoot(&stage, folder, &format!("{size}-{dialog}"))?;
            stage.click("Close");
        }
    }
    Ok(())
}

fn time(patch: &Patch) -> Outcome {
    const FRAMES: usize = 600;
    println!("Milliseconds for a frame of {:?}, over {FRAMES} frames", patch.name);
    println!("{:<8} {:>11} {:>7} {:>7}", "page", "size", "median", "95 %");
    for size in [DEFAULT_SIZE, MAX_SIZE] {
        for page in PAGES {
            let mut stage = Stage::new(patch, size, 1.0);
            stage.click(&format!("{page} page"));
            let mut times = stage.time_frames(FRAMES);
            times.sort();
            let [median, high] =
                [50, 95].map(|rank| 1e3 * times[FRAMES * rank / 100].as_secs_f64());
            println!("{page:<8} {:>4} × {:>4} {median:>7.2} {high:>7.2}", size.x, size.y);
        }
    }
    Ok(())
}
