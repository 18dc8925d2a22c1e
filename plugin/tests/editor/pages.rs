//! What holds on every page.

use std::collections::HashSet;

use egui::accesskit::{Action, Role};
use egui::{Key, Rect, ViewportCommand, vec2};
use egui_kittest::Node;
use egui_kittest::kittest::{NodeT, Queryable, by};
use segue::editor::{DEFAULT_SIZE, MAX_SIZE, MIN_SIZE};
use segue::engine::Event;
use segue::patch::{Effect, Filter, Lfo, Mod, Param, Source};

use crate::support::*;

fn controls(rig: &Rig) -> impl Iterator<Item = Node<'_>> {
    let is_control = |node: &Node| {
        let node = node.accesskit_node();
        let is_operable =
            [Action::Click, Action::Focus].iter().any(|&a| node.data().supports_action(a));
        is_operable && !node.is_disabled() && node.role() != Role::ScrollBar
    };
    rig.harness.query_all(by()).filter(is_control)
}

fn label(node: &Node) -> String {
    node.accesskit_node().label().unwrap_or_else(|| panic!("no label on {node:?}"))
}

fn visit_pages(rig: &mut Rig, mut visit: impl FnMut(&mut Rig, &str)) {
    for page in PAGES {
        rig.click(&format!("{page} page"));
        visit(rig, page);
    }
}

#[test]
fn every_parameter_has_a_control_under_its_name() {
    let (mut rig, mut labels) = (Rig::new(), HashSet::new());
    (0..Mod::COUNT)
        .for_each(|slot| rig.core.automate(Mod::Source.of(slot), Source::Key.as_value()));
    for sync in [0.0, 1.0] {
        let switches = (0..Lfo::COUNT)
            .map(|n| Lfo::Sync.of(n))
            .chain([Filter::Sync.param(), Effect::DelaySync.param()]);
        switches.for_each(|switch| rig.core.automate(switch, sync));
        visit_pages(&mut rig, |rig, _| labels.extend(controls(rig).map(|node| label(&node))));
        for n in 1..=Lfo::COUNT {
            rig.click(&format!("LFO {n} source"));
            labels.extend(controls(&rig).map(|node| label(&node)));
        }
    }
    let missing =
        Param::all().map(|param| &param.spec().name).filter(|name| !labels.contains(*name));
    assert_eq!(missing.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn tab_reaches_every_control() {
    visit_pages(&mut Rig::new(), |rig, page| {
        let mut unreached: HashSet<String> = controls(rig).map(|node| label(&node)).collect();
        for _ in 0..400 {
            rig.harness.key_press(Key::Tab);
            rig.harness.step();
            controls(rig)
                .filter(Node::is_focused)
                .for_each(|node| _ = unreached.remove(&label(&node)));
            if unreached.is_empty() {
                return;
            }
        }
        panic!("on the {page} page, Tab never reaches {unreached:?}");
    });
}

#[test]
fn every_control_has_a_tooltip() {
    let (mut rig, mut seen) = (Rig::new(), HashSet::new());
    rig.harness.ctx.all_styles_mut(|style| {
        style.interaction.tooltip_delay = 0.0;
        style.interaction.show_tooltips_only_when_still = false;
    });
    visit_pages(&mut rig, |rig, page| {
        rig.pause();
        let places: Vec<_> = controls(rig).map(|node| (label(&node), node.rect())).collect();
        for (name, rect) in places.into_iter().filter(|(name, _)| seen.insert(name.clone())) {
            rig.harness.remove_cursor();
            rig.harness.hover_at(rect.center());
            rig.settle();
            let layers = rig.harness.ctx.memory(|memory| memory.areas().visible_layer_ids());
            assert!(
                layers.iter().any(|layer| layer.order == egui::Order::Tooltip),
                "{page}: {name}"
            );
        }
    });
}

#[test]
fn at_any_size_and_value_nothing_is_cut_short_or_outside_the_window() {
    for size in [MIN_SIZE, DEFAULT_SIZE, MAX_SIZE] {
        let mut rig = Rig::sized(size);
        for travel in [0.013, 0.377, 0.987] {
            let set = |param: Param| rig.core.automate(param, param.spec().value_at(travel));
            Param::all().for_each(set);
            visit_pages(&mut rig, |rig, page| {
                let cut: Vec<_> = rig
                    .texts()
                    .filter(|text| text.galley.elided)
                    .map(|text| text.galley.text())
                    .collect();
                assert_eq!(cut, [""; 0], "on the {page} page at {size}");
                // The browser's list scrolls.
                let window = Rect::from_min_size(egui::Pos2::ZERO, size);
                for node in controls(rig).filter(|_| page != "Presets") {
                    assert!(window.contains_rect(node.rect()), "{}", label(&node));
                }
            });
        }
    }
}

#[test]
fn clicking_every_label_and_read_out_does_no_harm() {
    let (mut rig, mut seen) = (Rig::new(), HashSet::new());
    visit_pages(&mut rig, |rig, page| {
        let places: Vec<_> = rig.texts().map(|text| text.visual_bounding_rect().center()).collect();
        for at in places.into_iter().filter(|at| seen.insert((at.x as i32, at.y as i32))) {
            rig.press_at(at);
            rig.button(at, egui::PointerButton::Primary, false);
            rig.harness.event(egui::Event::PointerGone);
            rig.harness.key_press(Key::Escape);
            rig.harness.step();
            rig.node(&format!("{page} page")).click_accesskit();
            rig.harness.step();
        }
    });
    rig.pause();
    let mut open = 0;
    for request in rig.requests() {
        open += i32::from(matches!(request, segue::host::Request::Begin(_)));
        open -= i32::from(matches!(request, segue::host::Request::End(_)));
    }
    assert_eq!(open, 0, "a gesture was left open");
}

#[test]
fn a_still_window_asks_for_no_frames_and_comes_to_rest_after_a_note() {
    let is_still = |rig: &Rig| {
        rig.harness.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay.as_secs() > 3600
    };
    let mut rig = Rig::new();
    visit_pages(&mut rig, |rig, page| {
        rig.harness.remove_cursor();
        rig.pause();
        assert!(is_still(rig), "{page}: {:?}", rig.harness.ctx.repaint_causes());
    });
    rig.player().handle(Event::Midi([0x90, 60, 100]));
    rig.play();
    assert!(!is_still(&rig));
    // The host stops in the middle of the note.
    (0..3).for_each(|_| rig.pause());
    assert!(is_still(&rig));
}

#[test]
fn the_corner_resizes_and_the_settings_zoom() {
    let mut rig = Rig::new();
    let grip = rig.rect("Resize").center();
    rig.press_at(grip);
    rig.harness.hover_at(grip + vec2(100.0, -300.0));
    rig.harness.step();
    let commands = &rig.harness.output().viewport_output[&egui::ViewportId::ROOT].commands;
    assert_eq!(commands, &[ViewportCommand::InnerSize(vec2(DEFAULT_SIZE.x + 100.0, MIN_SIZE.y))]);
    rig.release_at(grip);

    rig.click("Settings");
    for (label, zoom) in [("200 %", 2.0), ("75 %", 0.75)] {
        rig.node(label).click_accesskit();
        rig.settle();
        assert_eq!(rig.harness.ctx.zoom_factor(), zoom);
    }
}
