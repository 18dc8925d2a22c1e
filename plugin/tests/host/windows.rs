//! The editor's window in a host, and the standalone program, each on a virtual X display.

use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_host::events::spaces::CoreEventSpace::{ParamGestureBegin, ParamGestureEnd, ParamValue};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use segue::editor::{DEFAULT_SIZE, Editor};
use segue::host::Core;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, InputFocus, KeyButMask,
};

use crate::harness::{Cue, Host};
use crate::support::*;

/// A process that does not outlive its test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        if let Ok(None) = self.0.try_wait() {
            self.signal("TERM");
            let _ = self.0.wait();
        }
    }
}

impl Running {
    fn signal(&self, name: &str) {
        let _ = Command::new("sh").arg("-c").arg(format!("kill -{name} {}", self.0.id())).status();
    }
}

/// Xvfb and the name of its display.
fn display() -> Option<(Running, String)> {
    let mut xvfb = Command::new("Xvfb");
    xvfb.args(["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1600x1000x24"]);
    let Ok(child) = xvfb.stdout(Stdio::piped()).stderr(Stdio::null()).spawn() else {
        println!("skipped: Xvfb is not installed");
        return None;
    };
    let (mut xvfb, mut number) = (Running(child), String::new());
    BufReader::new(xvfb.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
    Some((xvfb, format!(":{}", number.trim())))
}

fn xdotool(display: &str, arguments: &str) -> String {
    let mut xdotool = Command::new("xdotool");
    let output = xdotool.env("DISPLAY", display).args(arguments.split(' ')).output().unwrap();
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

#[track_caller]
fn wait_for(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(60) {
        if condition() {
            return;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    panic!("gave up waiting for {what}");
}

/// Runs the calling test again, alone in a process that has a display. Only there does it return
/// the display's name.
fn in_own_process() -> Option<String> {
    if let Ok(display) = std::env::var("SEGUE_TEST_DISPLAY") {
        return Some(display);
    }
    let ((_xvfb, display), home) = (display()?, tempfile::tempdir().unwrap());
    let mut test = Command::new(std::env::current_exe().unwrap());
    test.args(["--exact", "--nocapture", std::thread::current().name().unwrap()]);
    test.env("DISPLAY", &display)
        .env("SEGUE_TEST_DISPLAY", &display)
        .env("SEGUE_HOME", home.path());
    // One arena, or each new thread's would look like a leak.
    let output = test.env("MALLOC_ARENA_MAX", "1").output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    println!("{printed}");
    assert!(output.status.success() && printed.contains("1 passed"), "{}", output.status);
    None
}

fn create_editor(host: &mut Host) -> PluginGui {
    let gui: PluginGui = host.extension();
    let plugin = host.instance.plugin_handle();
    gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })
        .unwrap();
    gui
}

fn open_editor(host: &mut Host, parent: std::ffi::c_ulong) -> PluginGui {
    create_editor(host);
    show_editor(host, parent)
}

fn show_editor(host: &mut Host, parent: std::ffi::c_ulong) -> PluginGui {
    let gui: PluginGui = host.extension();
    let plugin = host.instance.plugin_handle();
    #[allow(unsafe_code)]
    // SAFETY: the parent is the root window, which outlives the editor.
    unsafe { gui.set_parent(&plugin, Window::from_x11_handle(parent)) }.unwrap();
    gui.show(&plugin).unwrap();
    gui
}

fn root_window(display: &str) -> std::ffi::c_ulong {
    xdotool(display, "search --maxdepth 0 --name .*").parse().unwrap()
}

/// Threads, open files and resident kilobytes.
fn resources() -> [usize; 3] {
    let count = |folder| std::fs::read_dir(folder).unwrap().count();
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let resident = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
    let kilobytes = resident.split_whitespace().next().unwrap().parse().unwrap();
    [count("/proc/self/task"), count("/proc/self/fd"), kilobytes]
}

#[test]
fn the_editor_opens_and_closes_100_times_without_a_leak() {
    let Some(display) = in_own_process() else { return };
    let (mut host, root) = (host(), root_window(&display));
    host.cue(0, Cue::Midi([0x90, 60, 100]));
    let mut settled = [0; 3];
    for round in 1..=100 {
        // Some windows are never shown, some are closed at once, and some live to be drawn.
        let gui =
            if round % 7 == 0 { create_editor(&mut host) } else { open_editor(&mut host, root) };
        for _ in 0..round % 3 * 2 {
            assert!(peak(host.process(512)[0]) > 0.05);
            host.idle();
            std::thread::sleep(Duration::from_millis(10));
        }
        gui.destroy(&host.instance.plugin_handle());
        if round == 20 {
            settled = resources();
        }
    }
    let [threads, files, kilobytes] = resources();
    println!("after 20: {settled:?}; after 100: {:?}", [threads, files, kilobytes]);
    assert!(threads <= settled[0] + 1 && files <= settled[1]);
    wait_for("the last window's thread to leave the list", || resources()[0] <= settled[0]);
    // The window library keeps some 60 kB of each window, which is its keymap. An editor is megabytes.
    assert!(kilobytes < settled[2] + 20_000);
    assert_eq!(xdotool(&display, "search --name ^Segue$"), "");
}

#[test]
fn the_project_remembers_the_size_of_the_window() {
    let Some(display) = in_own_process() else { return };
    let (mut first, root) = (host(), root_window(&display));
    let gui = open_editor(&mut first, root);
    let size = GuiSize { width: 1280, height: 800 };
    gui.set_size(&first.instance.plugin_handle(), size).unwrap();
    wait_for("the new size", || gui.get_size(&first.instance.plugin_handle()) == Some(size));
    gui.destroy(&first.instance.plugin_handle());

    let mut second = host();
    assert!(second.load(&first.save()));
    let gui = open_editor(&mut second, root);
    assert_eq!(gui.get_size(&second.instance.plugin_handle()), Some(size));
    assert!(xdotool(&display, "search --name ^Segue$ getwindowgeometry").contains("1280x800"));

    // Too small for the layout, so it zooms out and keeps the size that it was given.
    let small = GuiSize { width: 900, height: 600 };
    gui.set_size(&second.instance.plugin_handle(), small).unwrap();
    wait_for("a lower zoom", || {
        second.idle();
        String::from_utf8_lossy(&second.save()).contains(r#"zoom\":0.9"#)
            && xdotool(&display, "search --name ^Segue$ getwindowgeometry").contains("900x600")
    });
    gui.destroy(&second.instance.plugin_handle());
}

/// The middle of a control, in a window of the default size.
fn place_of(label: &str) -> egui::Pos2 {
    let mut editor = Editor::with_home(Core::default().instrument(drop), None);
    let builder = Harness::builder().with_size(DEFAULT_SIZE).with_context_setup(Editor::install);
    builder.build_ui(|ui| editor.ui(ui)).get_by_label(label).rect().center()
}

#[test]
fn a_stopped_host_hears_of_a_drag_as_one_gesture_and_of_a_new_preset() {
    let Some(display) = in_own_process() else { return };
    let mut host = host();
    host.deactivate();
    create_editor(&mut host);
    // A host may take its time, and the window must still come alive.
    std::thread::sleep(Duration::from_millis(300));
    let (gui, morph) =
        (show_editor(&mut host, root_window(&display)), host.param("Filter LP/BP/HP"));
    let move_to = |at: egui::Pos2| format!("mousemove {:.0} {:.0} sleep 0.1", at.x, at.y);
    let knob = place_of("Filter LP/BP/HP");
    let [start, up, higher] = [0.0, 20.0, 60.0].map(|by| move_to(knob - egui::vec2(0.0, by)));
    // Until the window has drawn itself, there is no knob to take hold of.
    wait_for("the drag", || {
        xdotool(
            &display,
            &format!("{start} mousedown 1 sleep 0.1 {up} {higher} mouseup 1 sleep 0.5"),
        );
        host.value(morph) > 0.0
    });
    let (mut story, mut told) = (String::new(), 0.0);
    wait_for("the end of the gesture", || {
        host.idle();
        host.flush();
        for event in host.sent.iter() {
            let (letter, param) = match event.as_core_event().unwrap() {
                ParamGestureBegin(begin) => ('(', begin.param_id()),
                ParamGestureEnd(end) => (')', end.param_id()),
                ParamValue(set) => {
                    told = set.value();
                    ('s', set.param_id())
                }
                other => panic!("{other:?}"),
            };
            assert_eq!(param, Some(morph));
            story.push(letter);
        }
        story.ends_with(')') && told == host.value(morph)
    });
    assert!(story.contains('s') && story.replace('s', "").replace("()", "").is_empty(), "{story}");

    xdotool(&display, &format!("{} click 1", move_to(place_of("Next preset"))));
    wait_for("the project to be marked", || {
        host.idle();
        host.calls().dirty_marks.load(Relaxed) == 1
    });
    gui.destroy(&host.instance.plugin_handle());
}

#[test]
fn the_space_bar_reaches_the_hosts_window_unless_a_field_is_open() {
    let Some(display) = in_own_process() else { return };
    let (mut host, root) = (host(), root_window(&display));
    let (server, _) = x11rb::connect(None).unwrap();
    let gui = open_editor(&mut host, root);
    let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
    let listening = ChangeWindowAttributesAux::new().event_mask(keys);
    server.change_window_attributes(root as u32, &listening).unwrap().check().unwrap();
    server.set_input_focus(InputFocus::NONE, root as u32, 0u32).unwrap().check().unwrap();
    let keys_heard = || {
        let events = std::iter::from_fn(|| server.poll_for_event().unwrap());
        Vec::from_iter(events.filter_map(|event| match event {
            Event::KeyPress(key) => Some((true, key.detail, key.state)),
            Event::KeyRelease(key) => Some((false, key.detail, KeyButMask::default())),
            _ => None,
        }))
    };

    let (place, gain) = (place_of("Gain"), host.param("Gain"));
    let point = format!("mousemove {:.0} {:.0} sleep 0.2", place.x, place.y);
    let open_field = format!("{point} keydown ctrl click 1 sleep 0.5 keyup ctrl sleep 0.5");
    // Until the window has drawn itself, there is no field to open.
    wait_for("the typed value", || {
        keys_heard();
        xdotool(&display, &format!("{open_field} key minus 6 space d b Return sleep 1"));
        host.text(gain) == "-6 dB"
    });
    assert_eq!(keys_heard(), []);

    xdotool(&display, "key shift+space");
    let mut heard = Vec::new();
    wait_for("the key", || {
        heard.extend(keys_heard());
        heard.len() >= 2
    });
    let space = 65;
    assert_eq!(heard, [(true, space, KeyButMask::SHIFT), (false, space, KeyButMask::default())]);
    gui.destroy(&host.instance.plugin_handle());
}

/// The program, cut off from this machine's sound devices.
fn program(home: &Path) -> Command {
    let no_devices = home.join("alsa.conf");
    std::fs::write(&no_devices, "").unwrap();
    let mut program = Command::new(env!("CARGO_BIN_EXE_segue"));
    program.env("SEGUE_HOME", home).env("ALSA_CONFIG_PATH", no_devices).stderr(Stdio::piped());
    program.env("JACK_DEFAULT_SERVER", format!("segue-test-{}", std::process::id()));
    program
}

#[test]
fn with_no_display_the_program_says_so_and_fails() {
    let home = tempfile::tempdir().unwrap();
    let output = program(home.path()).env_remove("DISPLAY").output().unwrap();
    assert!(!output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("no display"));
}

#[test]
fn with_no_audio_device_the_program_opens_says_so_and_saves_on_ctrl_c() {
    let Some((_xvfb, display)) = display() else { return };
    let home = tempfile::tempdir().unwrap();
    let settings = home.path().join("standalone.json");
    let patch = r#"{"format": 1, "name": "Last Time"}"#;
    let saved = serde_json::json!({ "state": { "patch": patch, "editor": "" } });
    std::fs::write(&settings, saved.to_string()).unwrap();

    let mut segue = Running(program(home.path()).env("DISPLAY", &display).spawn().unwrap());
    wait_for("the window", || !xdotool(&display, "search --onlyvisible --name ^Segue$").is_empty());
    let (mut errors, mut message) = (BufReader::new(segue.0.stderr.take().unwrap()), String::new());
    while !message.contains("No audio output") {
        assert!(errors.read_line(&mut message).unwrap() > 0, "it said only: {message}");
    }
    segue.signal("INT");
    errors.read_to_string(&mut message).unwrap();
    assert_eq!(segue.0.wait().unwrap().signal(), Some(2), "{message}");
    let saved = std::fs::read_to_string(settings).unwrap();
    assert!(saved.contains("Last Time") && saved.contains("filter_cutoff"), "{saved}");
}
