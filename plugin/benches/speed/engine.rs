//! The engine alone, on each instruction set.

use segue::engine::{Engine, Event};
use segue::patch::Patch;
use segue_dsp::InstructionSet;

use crate::patches::{chord, hair_thin, heavy, morphing, presets, two_saws};
use crate::timing::{SAMPLE_RATE, lowest, per_frame};

const BLOCK: usize = 256;
/// From nanoseconds a frame to percent of a core.
const SHARE_OF_CORE: f64 = SAMPLE_RATE / 1e7;

/// Nanoseconds a frame, with these many notes held.
pub fn cost(instructions: InstructionSet, patch: &Patch, notes: u8) -> f64 {
    let mut engine = Engine::with_instructions(instructions, SAMPLE_RATE, patch);
    chord(notes).for_each(|message| engine.handle(Event::Midi(message)));
    let (mut left, mut right) = ([0.0; BLOCK], [0.0; BLOCK]);
    per_frame(BLOCK, || engine.render(&mut left, &mut right))
}

struct Row {
    name: String,
    patch: Patch,
    notes: u8,
    /// From nanoseconds a frame to the row's unit.
    scale: f64,
}

pub fn report(sets: &[InstructionSet]) {
    let row = |name: &str, patch, notes, scale| Row { name: name.into(), patch, notes, scale };
    let mut light = Vec::new();
    for (notes, unison) in [(16, 1), (32, 1), (48, 1), (64, 1), (16, 7)] {
        let name = format!("{notes} voices, unison {unison}: ns a voice and sample");
        light.push(row(&name, two_saws(unison), notes, f64::from(notes).recip()));
    }
    light.push(row("One voice: ns a sample", two_saws(1), 1, 1.0));
    light.push(row("Idle: ns a sample", two_saws(1), 0, 1.0));

    let presets = presets();
    let costs = lowest(&presets, |patch| cost(sets[0], patch, 8));
    let mut presets = Vec::from_iter(costs.into_iter().zip(presets));
    presets.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (which, place) in [("Median", presets.len() / 2), ("Dearest", presets.len() - 1)] {
        let patch = presets[place].1.clone();
        let name = format!("{which} preset, {}, 8 notes: % of a core", patch.name);
        light.push(row(&name, patch, 8, SHARE_OF_CORE));
    }

    print!("{:<56}", "The engine");
    sets.iter().for_each(|set| print!("{:>9}", set.name()));
    println!();
    print_rows(&light, sets);
    // Apart, since each would take the time of many rounds from the others.
    for (name, patch) in [
        ("Heavy patch: % of a core", heavy()),
        ("Over the budget, morphing: % of a core", morphing()),
        ("Over the budget, in thin pieces: % of a core", hair_thin()),
    ] {
        print_rows(&[row(name, patch, 16, SHARE_OF_CORE)], sets);
    }
}

fn print_rows(rows: &[Row], sets: &[InstructionSet]) {
    let cells = Vec::from_iter(rows.iter().flat_map(|row| sets.iter().map(move |&set| (row, set))));
    let figures = lowest(&cells, |&(row, set)| row.scale * cost(set, &row.patch, row.notes));
    for (row, figures) in rows.iter().zip(figures.chunks(sets.len())) {
        print!("{:<56}", row.name);
        figures.iter().for_each(|figure| print!("{figure:>9.2}"));
        println!();
    }
}
