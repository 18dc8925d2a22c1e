//! An editor on an instrument. No sound is rendered unless a test asks for it, so most tests also
//! stand for a host that has stopped calling `process`.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};

use egui::epaint::TextShape;
use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, Rect, Shape, Vec2, vec2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};
use segue::editor::{DEFAULT_SIZE, Editor};
use segue::host::{Core, Devices, Player, Request};
use segue::patch::{Param, Patch};
use tempfile::TempDir;

pub const PAGES: [&str; 7] = ["Voice", "Wave", "LFO", "Matrix", "Effects", "Play", "Presets"];
pub const SAMPLE_RATE: f32 = 48_000.0;
const FRAME_SECONDS: f32 = 0.05;

pub struct Rig {
    pub harness: Harness<'static, Option<Editor>>,
    pub core: Core,
    pub home: TempDir,
    player: Option<Player>,
    requests: Receiver<Request>,
}

impl Rig {
    pub fn new() -> Self {
        Self::sized(DEFAULT_SIZE)
    }

    pub fn sized(size: Vec2) -> Self {
        let show = |ui: &mut egui::Ui, editor: &mut Option<Editor>| {
            editor.iter_mut().for_each(|e| e.ui(ui))
        };
        let builder =
            Harness::builder().with_size(size).with_step_dt(FRAME_SECONDS).with_max_steps(100);
        let mut rig = Self {
            harness: builder.with_context_setup(Editor::install).build_ui_state(show, None),
            core: Core::default(),
            home: tempfile::tempdir().unwrap(),
            player: None,
            requests: channel().1,
        };
        rig.open();
        rig
    }

    pub fn on_page(page: &str) -> Self {
        let mut rig = Self::new();
        rig.click(&format!("{page} page"));
        rig
    }

    pub fn standalone(devices: &Devices) -> Self {
        let mut rig = Self::new();
        rig.core.show_devices(devices);
        rig.settle();
        rig
    }

    pub fn open(&mut self) {
        let (sender, requests) = channel();
        let instrument = self.core.instrument(move |request| sender.send(request).unwrap_or(()));
        *self.harness.state_mut() =
            Some(Editor::with_home(instrument, Some(self.home.path().into())));
        self.requests = requests;
        self.settle();
    }

    pub fn close(&mut self) {
        *self.harness.state_mut() = None;
    }

    pub fn settle(&mut self) {
        self.harness.step();
        self.harness.run_steps(2);
    }

    /// Long enough that the next click is no double one, and that turns of the wheel are over.
    pub fn pause(&mut self) {
        self.harness.run_steps((0.7 / FRAME_SECONDS) as usize);
    }

    /// For work on another thread.
    #[track_caller]
    pub fn wait_for(&mut self, condition: impl Fn(&Self) -> bool) {
        for _ in 0..5000 {
            self.harness.step();
            if condition(self) {
                return self.settle();
            }
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        panic!("gave up waiting");
    }
}

/// What the host and the listener get.
impl Rig {
    /// The sound, as the host would save it.
    pub fn patch(&self) -> Patch {
        Patch::from_json(self.core.save().patch.as_bytes()).unwrap()
    }

    pub fn value(&self, param: impl Into<Param>) -> f32 {
        self.patch().values[param]
    }

    pub fn automate(&mut self, param: impl Into<Param>, value: f32) {
        self.core.automate(param.into(), value);
        self.harness.step();
    }

    pub fn requests(&self) -> Vec<Request> {
        self.requests.try_iter().collect()
    }

    /// Checks that the host has had one begin, some sets and one end for each of these, and no more.
    #[track_caller]
    pub fn assert_gestures(&self, params: &[Param]) {
        let mut steps = vec![String::new(); Param::COUNT];
        for request in self.requests() {
            match request {
                Request::Begin(param) => steps[param.index()].push('('),
                Request::Set(param, _) if !steps[param.index()].ends_with('s') => {
                    steps[param.index()].push('s')
                }
                Request::End(param) => steps[param.index()].push(')'),
                _ => {}
            }
        }
        for param in Param::all() {
            let expected = if params.contains(&param) { "(s)" } else { "" };
            assert_eq!(steps[param.index()], expected, "{}", param.spec().name);
        }
    }

    pub fn player(&mut self) -> &mut Player {
        self.player.get_or_insert_with(|| self.core.player(SAMPLE_RATE))
    }

    /// Renders a tenth of a second and shows a frame. Returns the left channel.
    pub fn play(&mut self) -> Vec<f32> {
        let mut left = vec![0.0; 4800];
        self.player().catch_up();
        self.player().render(&mut left, &mut [0.0; 4800]);
        self.harness.step();
        left
    }
}

/// What the user sees.
impl Rig {
    /// The last of that name, which is the one on top.
    #[track_caller]
    pub fn node<'a>(&'a self, label: &'a str) -> Node<'a> {
        self.harness.get_all_by_label(label).next_back().unwrap()
    }

    pub fn has(&self, label: &str) -> bool {
        self.harness.query_all_by_label(label).next().is_some()
    }

    #[track_caller]
    pub fn rect(&self, label: &str) -> Rect {
        self.node(label).rect()
    }

    #[track_caller]
    pub fn text(&self, label: &str) -> String {
        self.node(label).value().unwrap_or_default()
    }

    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.harness.output().shapes.iter().map(|clipped| &clipped.shape)
    }

    pub fn texts(&self) -> impl Iterator<Item = &TextShape> {
        self.shapes()
            .filter_map(|shape| if let Shape::Text(text) = shape { Some(text) } else { None })
    }

    /// Where this text is painted.
    pub fn painted(&self, words: &str) -> Option<Rect> {
        let text = self.texts().find(|text| text.galley.text() == words)?;
        Some(text.galley.rect.translate(text.pos.to_vec2()))
    }
}

/// What the user does.
impl Rig {
    pub fn button(&self, pos: Pos2, button: PointerButton, pressed: bool) {
        let modifiers = self.harness.ctx.input(|input| input.modifiers);
        self.harness.event(Event::PointerButton { pos, button, pressed, modifiers });
    }

    pub fn hold(&mut self, modifiers: Modifiers) {
        self.harness.event(Event::ModifiersChanged(modifiers));
        self.harness.step();
    }

    pub fn press_at(&mut self, at: Pos2) {
        self.harness.hover_at(at);
        self.button(at, PointerButton::Primary, true);
        self.harness.step();
    }

    pub fn release_at(&mut self, at: Pos2) {
        self.button(at, PointerButton::Primary, false);
        self.settle();
    }

    pub fn click_at(&mut self, at: Pos2) {
        self.press_at(at);
        self.release_at(at);
    }

    pub fn double_click_at(&mut self, at: Pos2) {
        self.pause();
        self.harness.hover_at(at);
        [true, false, true, false]
            .into_iter()
            .for_each(|down| self.button(at, PointerButton::Primary, down));
        self.settle();
    }

    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.click_at(self.rect(label).center());
    }

    #[track_caller]
    pub fn right_click(&mut self, label: &str) {
        self.node(label).click_secondary();
        self.settle();
    }

    /// Presses and moves, without letting go.
    pub fn pull(&mut self, from: Pos2, to: Pos2) {
        self.press_at(from);
        (1..=4).for_each(|step| self.harness.hover_at(from.lerp(to, step as f32 / 4.0)));
        self.harness.step();
    }

    pub fn drag_between(&mut self, from: Pos2, to: Pos2) {
        self.pull(from, to);
        self.release_at(to);
    }

    #[track_caller]
    pub fn drag(&mut self, label: &str, right: f32, up: f32) {
        let from = self.rect(label).center();
        self.drag_between(from, from + vec2(right, -up));
    }

    pub fn turn_wheel(&mut self, notches: f32) {
        self.harness.event(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta: vec2(0.0, notches),
            modifiers: Modifiers::NONE,
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
        });
        self.harness.step();
    }

    pub fn key(&mut self, key: Key) {
        self.harness.key_press(key);
        self.settle();
    }

    pub fn command(&mut self, key: Key) {
        self.harness.key_press_modifiers(Modifiers::COMMAND, key);
        self.settle();
    }

    pub fn type_text(&mut self, text: &str) {
        self.harness.event(Event::Text(text.into()));
        self.settle();
    }

    pub fn enter(&mut self, text: &str) {
        self.type_text(text);
        self.key(Key::Enter);
    }

    #[track_caller]
    pub fn type_value(&mut self, label: &str, text: &str) {
        self.right_click(label);
        self.click("Type a value…");
        self.enter(text);
    }

    /// Writes a file outside the preset folder.
    pub fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.home.path().join(name);
        std::fs::write(&path, contents).unwrap();
        path
    }

    /// Types a path into the open file dialog, and waits for the sound to change or a notice.
    pub fn pick(&mut self, path: &Path) {
        let before = self.patch();
        self.wait_for(|rig| rig.node("Path").is_focused());
        self.enter(path.to_str().unwrap());
        self.wait_for(|rig| rig.has("Notice") || rig.has("Problem") || rig.patch() != before);
    }
}

/// The amplitude at one frequency, under Hann's window.
pub fn amplitude(samples: &[f32], hz: f32) -> f32 {
    let turn = |fraction: f32| Vec2::angled(std::f32::consts::TAU * fraction);
    let term = |(n, x): (usize, &f32)| {
        *x * (1.0 - turn(n as f32 / samples.len() as f32).x) * turn(n as f32 * hz / SAMPLE_RATE)
    };
    2.0 * samples.iter().enumerate().map(term).fold(Vec2::ZERO, |a, b| a + b).length()
        / samples.len() as f32
}

#[track_caller]
pub fn assert_near(found: impl Into<f64>, expected: f64, tolerance: f64) {
    let found = found.into();
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected} ± {tolerance}");
}
