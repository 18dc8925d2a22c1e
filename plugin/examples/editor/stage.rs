//! An editor with a chord playing, and no window or sound device.

use std::time::{Duration, Instant};

use egui::Vec2;
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use segue::editor::Editor;
use segue::host::{Core, Player};
use segue::patch::Patch;

const SAMPLE_RATE: f32 = 48_000.0;
/// A sixtieth of a second.
const FRAME: usize = 800;
const CHORD: [u8; 5] = [45, 57, 64, 67, 72];

pub struct Stage {
    pub harness: Harness<'static, Editor>,
    pub core: Core,
    player: Player,
}

impl Stage {
    pub fn new(patch: &Patch, size: Vec2, pixels_per_point: f32) -> Self {
        let core = Core::default();
        let instrument = core.instrument(drop);
        instrument.load(patch);
        let player = core.player(SAMPLE_RATE);
        CHORD.into_iter().for_each(|key| instrument.note_on(key, 0.8));
        let harness = Harness::builder()
            .with_size(size)
            .with_pixels_per_point(pixels_per_point)
            .with_step_dt(FRAME as f32 / SAMPLE_RATE)
            .with_context_setup(Editor::install)
            .build_ui_state(
                |ui, editor: &mut Editor| editor.ui(ui),
                Editor::with_home(instrument, None),
            );
        Self { harness, core, player }
    }

    fn render_sound(&mut self) {
        self.player.catch_up();
        self.player.render(&mut [0.0; FRAME], &mut [0.0; FRAME]);
    }

    pub fn play(&mut self, frames: usize) {
        for _ in 0..frames {
            self.render_sound();
            self.harness.step();
        }
    }

    pub fn click(&mut self, label: &str) {
        self.harness.get_by_label(label).click();
        self.play(2);
        self.harness.remove_cursor();
        self.play(20);
    }

    /// How long each of many frames takes, from input to triangles. It uses a plain context, since
    /// the harness also builds and checks a tree for assistive tools.
    pub fn time_frames(mut self, frames: usize) -> Vec<Duration> {
        let screen_rect = Some(self.harness.ctx.content_rect());
        let ctx = egui::Context::default();
        Editor::install(&ctx);
        let time_one = |frame: usize| {
            self.render_sound();
            let time = Some(1000.0 + frame as f64 / 60.0);
            let start = Instant::now();
            let input = egui::RawInput { screen_rect, time, ..Default::default() };
            let mut output = ctx.run_ui(input, |ui| self.harness.state_mut().ui(ui));
            output.textures_delta.clear();
            std::hint::black_box(ctx.tessellate(output.shapes, output.pixels_per_point));
            start.elapsed()
        };
        (0..frames).map(time_one).collect()
    }
}
