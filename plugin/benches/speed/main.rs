//! How fast Segue is. `docs/performance.md` gives the method.

mod engine;
#[path = "../../tests/host/harness.rs"]
mod harness;
mod patches;
mod plugin;
mod timing;

use segue_dsp::InstructionSet;

fn main() {
    // First, while nothing that instances share has been made.
    plugin::report_readiness();
    println!();
    plugin::report_blocks();
    println!();
    engine::report(&InstructionSet::available());
}
