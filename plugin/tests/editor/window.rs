//! The real program's window, on a virtual X display, under real mouse events.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use egui::{Pos2, vec2};
use segue::files::{Preset, load_preset};
use segue::patch::{Filter, Patch, WaveSlot};

use crate::drawing::spot;
use crate::support::{Rig, assert_near};

/// A process that does not outlive its test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // Not killed outright, so that Xvfb takes its socket away.
        let _ = Command::new("sh").arg("-c").arg(format!("kill {}", self.0.id())).status();
        let _ = self.0.wait();
    }
}

struct Desktop {
    home: PathBuf,
    display: String,
    window: String,
    _processes: [Running; 2],
}

#[track_caller]
fn wait_for<T>(what: &str, mut result: impl FnMut() -> Option<T>) -> T {
    let attempt = |_| {
        std::thread::sleep(Duration::from_millis(30));
        result()
    };
    (0..2000).find_map(attempt).unwrap_or_else(|| panic!("gave up waiting for {what}"))
}

fn xdotool(display: &str, arguments: &str) -> String {
    let output =
        Command::new("xdotool").env("DISPLAY", display).args(arguments.split(' ')).output();
    String::from_utf8(output.unwrap().stdout).unwrap().trim().to_owned()
}

impl Desktop {
    fn start(home: &Path) -> Option<Self> {
        Command::new("xdotool").arg("version").output().ok()?;
        let mut xvfb = Command::new("Xvfb");
        xvfb.args(
            "-displayfd 1 -noreset -nocursor -nolisten tcp -screen 0 1280x800x24 -fbdir".split(' '),
        );
        let mut xvfb =
            Running(xvfb.arg(home).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?);
        let mut number = String::new();
        BufReader::new(xvfb.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        let display = format!(":{}", number.trim());

        // With its devices off, the program leaves this machine's sound alone.
        std::fs::write(home.join("standalone.json"), r#"{"audio": "off", "midi": "off"}"#).unwrap();
        std::fs::write(home.join("alsa.conf"), "").unwrap();
        let mut program = Command::new(env!("CARGO_BIN_EXE_segue"));
        program
            .env("DISPLAY", &display)
            .env("SEGUE_HOME", home)
            .env("ALSA_CONFIG_PATH", home.join("alsa.conf"));
        program.env("JACK_DEFAULT_SERVER", format!("segue-test-{}", std::process::id()));
        let program = Running(program.spawn().unwrap());
        let find = || {
            Some(xdotool(&display, "search --onlyvisible --name ^Segue$"))
                .filter(|id| !id.is_empty())
        };
        let window = wait_for("the window", find);
        let desktop = Self { home: home.into(), display, window, _processes: [program, xvfb] };
        let is_drawn =
            |screen: Vec<u8>| screen.iter().filter(|&&byte| byte > 0).count() > 1_000_000;
        wait_for("the first frame", || is_drawn(desktop.screen()).then_some(()));
        Some(desktop)
    }

    fn screen(&self) -> Vec<u8> {
        std::fs::read(self.home.join("Xvfb_screen0")).unwrap()
    }

    /// Does something, and waits until the window has shown it and come to rest.
    #[track_caller]
    fn act(&self, action: &str) {
        let before = self.screen();
        xdotool(&self.display, action);
        let (mut last, mut rests) = (before.clone(), 0);
        wait_for(action, || {
            let now = self.screen();
            rests = if now == last && now != before { rests + 1 } else { 0 };
            last = now;
            (rests == 8).then_some(())
        });
    }

    fn move_to(&self, at: Pos2) -> String {
        format!("mousemove --window {} {:.0} {:.0}", self.window, at.x, at.y)
    }

    #[track_caller]
    fn click(&self, at: Pos2) {
        self.act(&format!("{} click 1", self.move_to(at)));
    }

    /// The sound, as the Save dialog writes it.
    fn sound(&self, save_button: Pos2, name: &str) -> Patch {
        self.click(save_button);
        self.act(&format!("type {name}"));
        self.act("key Return");
        let file = self.home.join(format!("presets/{name}.json"));
        wait_for("the saved file", || load_preset(&file).ok())
    }
}

#[test]
fn the_mouse_drags_the_morph_draws_a_point_loads_a_preset_and_undoes() {
    // A harness of the same size says where everything is.
    let mut map = Rig::new();
    let [morph, wave_page, next, undo, save] =
        ["Filter LP/BP/HP", "Wave page", "Next preset", "Undo", "Save preset"]
            .map(|label| map.rect(label).center());
    map.click("Wave page");
    let point = spot(&map, 0.25, 0.5);
    let Some(desktop) = Desktop::start(map.home.path()) else {
        return println!("skipped: Xvfb or xdotool is not installed");
    };

    desktop.act(&desktop.move_to(morph));
    desktop.act(&format!("mousedown 1 {}", desktop.move_to(morph - vec2(0.0, 12.0))));
    desktop.act(&desktop.move_to(morph - vec2(0.0, 100.0)));
    xdotool(&desktop.display, "mouseup 1");
    desktop.act(&desktop.move_to(wave_page));
    desktop.click(wave_page);
    desktop.click(point);
    let drawn = desktop.sound(save, "drawn");
    assert_near(drawn.values[Filter::Morph], 0.5, 0.01);
    assert_near(drawn.waves[WaveSlot::OscA(0).index()].value(0.25), 0.5, 0.02);

    // The user's presets come last, so the next two are Init and the factory's first.
    (0..2).for_each(|_| desktop.click(next));
    assert_eq!(desktop.sound(save, "loaded").values, Preset::factory()[1].load().unwrap().values);

    (0..2).for_each(|_| desktop.click(undo));
    let undone = desktop.sound(save, "undone");
    assert_eq!((undone.values, undone.waves), (drawn.values, drawn.waves));
}
