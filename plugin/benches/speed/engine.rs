//! The engine alone, on each instruction set.

use segue::engine::{Engine, Event};
use segue::patch::Patch;
use segue_dsp::InstructionSet;

use crate::patches::{chord, heavy, over_budget, presets, two_saws};
use crate::timing::{SAMPLE_RATE, per_frame, share_of_core};

const BLOCK: usize = 256;

/// Nanoseconds a frame, with these many notes held.
pub fn cost(instructions: InstructionSet, patch: &Patch, notes: u8) -> f64 {
    let mut engine = Engine::with_instructions(instructions, SAMPLE_RATE, patch);
    chord(notes).for_each(|message| engine.handle(Event::Midi(message)));
    let (mut left, mut right) = ([0.0; BLOCK], [0.0; BLOCK]);
    per_frame(BLOCK, || engine.render(&mut left, &mut right))
}

pub fn report(sets: &[InstructionSet]) {
    let row = |name: &str, figure: &dyn Fn(InstructionSet) -> f64| {
        print!("{name:<56}");
        sets.iter().for_each(|&set| print!("{:>9.2}", figure(set)));
        println!();
    };
    print!("{:<56}", "The engine");
    sets.iter().for_each(|set| print!("{:>9}", set.name()));
    println!();
    for (notes, unison) in [(16, 1), (32, 1), (48, 1), (64, 1), (16, 7)] {
        let name = format!("{notes} voices, unison {unison}: ns a voice and sample");
        row(&name, &|set| cost(set, &two_saws(unison), notes) / f64::from(notes));
    }
    row("One voice: ns a sample", &|set| cost(set, &two_saws(1), 1));
    row("Idle: ns a sample", &|set| cost(set, &two_saws(1), 0));
    row("Heavy patch: % of a core", &|set| share_of_core(cost(set, &heavy(), 16)));
    row("At the budget's ceiling: % of a core", &|set| {
        share_of_core(cost(set, &over_budget(), 16))
    });

    let with_cost = |patch: Patch| (cost(sets[0], &patch, 8), patch);
    let mut presets: Vec<_> = presets().into_iter().map(with_cost).collect();
    presets.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (which, place) in [("Median", presets.len() / 2), ("Dearest", presets.len() - 1)] {
        let patch = &presets[place].1;
        let name = format!("{which} preset, {}, 8 notes: % of a core", patch.name);
        row(&name, &|set| share_of_core(cost(set, patch, 8)));
    }
}
