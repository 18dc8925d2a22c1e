//! Routing sources to knobs.

use egui::{Key, Shape, Vec2};
use segue::engine::Event;
use segue::patch::{Effect, Filter, Macro, Mod, Param, Source};

use crate::support::*;

fn route(rig: &Rig, slot: usize) -> (Option<Source>, Option<Param>, f32) {
    let [source, destination, amount] =
        [Mod::Source, Mod::Destination, Mod::Amount].map(|part| rig.value(part.of(slot)));
    (Source::from_value(source), Param::from_destination(destination), amount)
}

fn connect(rig: &mut Rig, source: &str, knob: &str) {
    rig.drag_between(rig.rect(&format!("{source} source")).center(), rig.rect(knob).center());
}

#[test]
fn a_source_is_dragged_onto_a_knob_and_its_dot_sets_the_amount() {
    let mut rig = Rig::new();
    connect(&mut rig, "LFO 2", "Filter Q");
    assert_eq!(route(&rig, 0), (Some(Source::Lfo(1)), Some(Filter::Q.param()), 25.0));
    rig.assert_gestures(&[Mod::Source.of(0), Mod::Destination.of(0), Mod::Amount.of(0)]);
    rig.drag("Mod 1 Amount dot", 0.0, 30.0);
    assert_eq!(route(&rig, 0).2, 55.0);

    [Key::Z; 2].into_iter().for_each(|key| rig.command(key));
    assert_eq!(route(&rig, 0), (None, None, 0.0));
}

#[test]
fn a_knob_shows_its_range_and_its_live_value() {
    let mut rig = Rig::new();
    connect(&mut rig, "Macro 1", "Filter LP/BP/HP");
    rig.automate(Mod::Amount.of(0), 100.0);
    rig.automate(Macro::Value.of(0), 50.0);
    rig.player().handle(Event::Midi([0x90, 60, 100]));
    (0..3).for_each(|_| _ = rig.play());

    // The range is the one arc that is not the knob's dark track, and it runs all the way round.
    let knob = rig.rect("Filter LP/BP/HP");
    let arcs = rig.shapes().filter_map(|shape| match shape {
        Shape::Path(path) if path.points.len() > 30 && knob.contains(path.points[0]) => {
            Some(&path.points)
        }
        _ => None,
    });
    let [_, range] = arcs.collect::<Vec<_>>()[..] else { panic!("no range is shown") };
    let half_way = range[range.len() / 2];
    let is_dot = |shape: &Shape| matches!(shape, Shape::Circle(dot) if (dot.center - half_way).abs().max_elem() < 1.0);
    assert!(rig.shapes().any(is_dot));
}

#[test]
fn a_source_is_carried_to_another_page() {
    let mut rig = Rig::new();
    rig.pull(rig.rect("Wheel source").center(), rig.rect("Effects page").center());
    rig.settle();
    let knob = rig.rect("Reverb Mix").center();
    rig.harness.hover_at(knob + Vec2::X);
    rig.harness.hover_at(knob);
    rig.release_at(knob);
    assert_eq!(route(&rig, 0), (Some(Source::Wheel), Some(Effect::ReverbMix.param()), 25.0));
}

#[test]
fn the_table_makes_and_clears_a_route() {
    let mut rig = Rig::on_page("Matrix");
    for label in ["Mod 1 Source", "Velocity", "Mod 1 Destination"] {
        rig.click(label);
    }
    rig.click_at(rig.painted("Filter").unwrap().center());
    rig.click("Filter Cutoff");
    rig.type_value("Mod 1 Amount", "-40 %");
    assert_eq!(route(&rig, 0), (Some(Source::Velocity), Some(Filter::Cutoff.param()), -40.0));
    assert!(rig.has("Mod 2 Source"));
    rig.click("Clear Mod 1");
    assert_eq!(route(&rig, 0), (None, None, 0.0));
}

#[test]
fn a_full_matrix_says_so() {
    let mut rig = Rig::new();
    (0..Mod::COUNT)
        .for_each(|slot| rig.core.automate(Mod::Source.of(slot), Source::Key.as_value()));
    connect(&mut rig, "Env 3", "Filter Q");
    assert!(rig.text("Notice").contains("All 32 slots"));
    rig.assert_gestures(&[]);
}

#[test]
fn a_macro_is_renamed() {
    let mut rig = Rig::new();
    rig.click("Macro 3 source");
    rig.enter("Grit");
    assert!(rig.patch().macro_names[2] == "Grit" && rig.painted("Grit").is_some());
    rig.click("Undo");
    assert_eq!(rig.patch().macro_names[2], "");
}
