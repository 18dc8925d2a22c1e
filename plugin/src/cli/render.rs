//! `segue render`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::performance::{MAX_TAIL_SECONDS, Outcome, Settings, perform};
use super::{PatchArgs, Result, spare_inputs, tell};
use crate::files::midi::{DRUM_CHANNEL, Song};
use crate::files::wav::{Depth, Levels, WavWriter};
use crate::files::{self, AtomicFile, FileError};
use crate::patch::{Kind, Main, Patch, Spec, Unit, ValueError};

const DEMO: &[u8] = include_bytes!("../../../assets/demo.mid");

#[derive(clap::Args)]
pub struct RenderArgs {
    /// The MIDI file to play
    #[arg(value_name = "SONG.mid", required_unless_present = "demo")]
    song: Option<PathBuf>,
    /// Play the built-in demo song
    #[arg(long, conflicts_with = "song")]
    demo: bool,
    /// The WAV file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,
    /// The sample rate, from 8 to 384 kHz
    #[arg(long, value_name = "HZ", default_value = "48000", value_parser = sample_rate)]
    rate: u32,
    /// The most frames that the engine renders at a time; the sound does not depend on it
    #[arg(long, value_name = "FRAMES", default_value_t = 512)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    block: u32,
    /// 16 and 24 are dithered integers, and 32 is floating point
    #[arg(long, default_value = "32", value_parser = depth())]
    bits: Depth,
    /// Leave out channel 10, which holds the drums in General MIDI
    #[arg(long)]
    no_drums: bool,
    #[command(flatten)]
    patch: PatchArgs,
}

fn sample_rate(text: &str) -> std::result::Result<u32, ValueError> {
    let kind = Kind::Integer { min: 8_000, max: 384_000, unit: Unit::Hertz };
    Ok(Spec { kind, ..Main::Voices.param().spec().clone() }.parse(text)? as u32)
}

fn depth() -> impl TypedValueParser<Value = Depth> {
    PossibleValuesParser::new(["16", "24", "32"]).map(|bits| match &*bits {
        "16" => Depth::Int16,
        "24" => Depth::Int24,
        _ => Depth::Float32,
    })
}

pub fn run(args: &RenderArgs) -> Result {
    let started = Instant::now();
    let inputs = args.song.iter().chain(&args.patch.preset).cloned();
    spare_inputs(&args.output, inputs.chain(args.patch.waves_and_tuning()))?;
    let patch = args.patch.build()?;
    let song = match &args.song {
        Some(path) => load_song(path)?,
        None => Song::parse(DEMO)?,
    };
    let settings =
        Settings { sample_rate: args.rate, block: args.block as usize, drums: !args.no_drums };
    if settings.frames(&song) + u64::from(MAX_TAIL_SECONDS * args.rate) > args.bits.max_frames() {
        let cause = format!(
            "a song of {} is too long for a WAV file's limit of 4 GiB: lower --rate or --bits",
            clock(song.seconds())
        );
        return Err(FileError::new(&args.output, cause).into());
    }

    let signal = catch_signals()?;
    let written = write(args, &song, &patch, &settings, &signal);
    let (outcome, levels) = written.map_err(|error| {
        // The temporary file is gone by now. Dying of the signal lets a calling script stop too.
        if let caught @ 1.. = signal.load(Ordering::Relaxed) {
            tell(format_args!("interrupted: {} was not written", args.output.display()));
            let _ = signal_hook::low_level::emulate_default_handler(caught as i32);
        }
        FileError::new(&args.output, error)
    })?;
    warn_about_sound(args, &outcome, levels);
    if io::stderr().is_terminal() {
        summarise(args, &song, &outcome, levels, started);
    }
    Ok(())
}

fn load_song(path: &Path) -> Result<Song> {
    const SHOWN: usize = 10;
    let song = files::load_song(path)?;
    for warning in song.warnings().iter().take(SHOWN) {
        tell(format_args!("warning: {}: {warning}", path.display()));
    }
    if let more @ 1.. = song.warnings().len().saturating_sub(SHOWN) {
        tell(format_args!("warning: {}: and {more} more faults", path.display()));
    }
    Ok(song)
}

/// Holds the number of a signal that asks the program to stop, or 0.
fn catch_signals() -> io::Result<Arc<AtomicUsize>> {
    let (caught, insists) = (Arc::default(), Arc::default());
    for signal in [SIGINT, SIGTERM] {
        // A second one ends the program even while a write is stuck.
        signal_hook::flag::register_conditional_default(signal, Arc::clone(&insists))?;
        signal_hook::flag::register(signal, Arc::clone(&insists))?;
        signal_hook::flag::register_usize(signal, Arc::clone(&caught), signal as usize)?;
    }
    Ok(caught)
}

fn write(
    args: &RenderArgs,
    song: &Song,
    patch: &Patch,
    settings: &Settings,
    signal: &AtomicUsize,
) -> io::Result<(Outcome, Levels)> {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3} %, {eta} left");
    let progress = ProgressBar::new(settings.frames(song))
        .with_style(style.map_err(io::Error::other)?)
        .with_finish(ProgressFinish::AndClear);
    let mut output = AtomicFile::create(&args.output)?;
    let mut wav = WavWriter::new(output.file(), args.rate, args.bits)?;
    let outcome = perform(song, patch, settings, |left, right| {
        if signal.load(Ordering::Relaxed) != 0 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        progress.inc(left.len() as u64);
        wav.write(left, right)
    })?;
    let levels = wav.finish()?;
    output.commit()?;
    Ok((outcome, levels))
}

fn warn_about_sound(args: &RenderArgs, outcome: &Outcome, levels: Levels) {
    let (output, overs, peak) = (args.output.display(), levels.overs, decibels(levels.peak));
    if overs > 0 {
        let fate = match args.bits {
            Depth::Float32 => "are beyond full scale, and will clip when played",
            _ => "were clipped",
        };
        let cure = (peak * 10.0).ceil() / 10.0;
        tell(format_args!("warning: {output}: {overs} samples {fate}: lower gain by {cure:.1} dB"));
    }
    if outcome.cut_short {
        tell(format_args!(
            "warning: {output}: it ends {MAX_TAIL_SECONDS} s after the song, before the sound has died away"
        ));
    }
}

fn summarise(args: &RenderArgs, song: &Song, outcome: &Outcome, levels: Levels, started: Instant) {
    let drums = song.notes_by_channel()[usize::from(DRUM_CHANNEL)];
    let notes =
        song.notes_by_channel().iter().sum::<usize>() - if args.no_drums { drums } else { 0 };
    tell(format_args!(
        "{}: {}, {notes} notes, peak {:.1} dB, rendered in {:.2} s",
        args.output.display(),
        clock(outcome.frames as f64 / f64::from(args.rate)),
        decibels(levels.peak),
        started.elapsed().as_secs_f64(),
    ));
    if drums > 0 && !args.no_drums {
        tell(format_args!("{drums} are on the drum channel; --no-drums leaves them out"));
    }
}

fn decibels(level: f32) -> f32 {
    20.0 * level.log10()
}

fn clock(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    format!("{} min {} s", seconds / 60, seconds % 60)
}
