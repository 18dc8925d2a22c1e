//! The matrix, seen as routes from sources to knobs.

use super::session::Session;
use crate::patch::{Lfo, Mod, Param, Patch, Source, Values};

/// The amount of a new route, in percent: plain to hear, and not wild.
const FIRST_AMOUNT: f32 = 25.0;

/// A slot of the matrix that has both its ends.
#[derive(Clone, Copy)]
pub struct Route {
    pub slot: usize,
    pub source: Source,
    pub destination: Param,
    /// The least and the most that it adds to its destination's travel.
    pub reach: [f32; 2],
}

impl Route {
    pub fn all(values: &Values) -> impl Iterator<Item = Self> + '_ {
        (0..Mod::COUNT).filter_map(|slot| {
            let source = Source::from_value(values[Mod::Source.of(slot)])?;
            let destination = Param::from_destination(values[Mod::Destination.of(slot)])?;
            let amount = values.fraction(Mod::Amount.of(slot));
            let other_end = if is_bipolar(source, values) { -amount } else { 0.0 };
            let reach = [amount.min(other_end), amount.max(other_end)];
            Some(Self { slot, source, destination, reach })
        })
    }
}

fn is_bipolar(source: Source, values: &Values) -> bool {
    match source {
        Source::Lfo(n) => !values.is_on(Lfo::Unipolar.of(n)),
        _ => matches!(source, Source::Key | Source::Random),
    }
}

/// Where a source rests and where it is in the newest voice, each from 0 to 1.
pub fn live_level(session: &Session, source: Source) -> Option<[f32; 2]> {
    let rest = if is_bipolar(source, session.values()) { 0.5 } else { 0.0 };
    let level = rest + (1.0 - rest) * session.instrument.live_source(source);
    (session.instrument.voice_count() > 0).then_some([rest, level.clamp(0.0, 1.0)])
}

pub fn is_free(slot: usize, values: &Values) -> bool {
    values[Mod::Source.of(slot)] == 0.0 && values[Mod::Destination.of(slot)] == 0.0
}

pub fn connect(session: &mut Session, source: Source, destination: Param) {
    if session.routes_to(destination).any(|route| route.source == source) {
        return;
    }
    let Some(slot) = (0..Mod::COUNT).find(|&slot| is_free(slot, session.values())) else {
        return session.report(format!("All {} slots of the matrix are in use.", Mod::COUNT));
    };
    // A knob that is nearly all the way up can only be moved down.
    let sign = if session.travel(destination) > 0.85 { -1.0 } else { 1.0 };
    session.set(Mod::Source.of(slot), source.as_value());
    session.set(Mod::Destination.of(slot), destination.as_destination());
    session.set(Mod::Amount.of(slot), sign * FIRST_AMOUNT);
}

pub fn clear(session: &mut Session, slot: usize) {
    Mod::ALL.iter().for_each(|part| session.set(part.of(slot), 0.0));
}

/// The name of a source, which for a macro is the one that the patch gives it.
pub fn source_name(source: Source, patch: &Patch) -> String {
    match source {
        Source::Macro(n) if !patch.macro_names[n].is_empty() => patch.macro_names[n].clone(),
        _ => plain_source_name(source),
    }
}

pub fn plain_source_name(source: Source) -> String {
    match source {
        Source::Env(n) => format!("Env {}", n + 1),
        Source::Lfo(n) => format!("LFO {}", n + 1),
        Source::Macro(n) => format!("Macro {}", n + 1),
        played => format!("{played:?}"),
    }
}
