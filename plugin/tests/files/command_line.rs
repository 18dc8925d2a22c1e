//! `segue patch`, `presets` and `params`, and the program's errors.

use segue::files::{Library, Overwrite, Preset, load_preset};
use segue::patch::{Filter, Lfo, Main, Osc, Param, Patch, WaveSlot};

use crate::support::{Desk, KEYMAP, SCALE, assert_refused, song, wav_file};

const SHAPE: &str = r#"{"segments": [{"end": 1, "bezier": [0, 1, 1, 0]}]}"#;

#[test]
fn a_patch_holds_its_waves_and_tuning_and_not_their_paths() {
    let desk = Desk::new();
    desk.write("a=b.json", SHAPE);
    desk.write("s.scl", SCALE);
    desk.write("k.kbm", KEYMAP);
    let waves = "--wave 2=a=b.json lfo1=a=b.json --scale s.scl --keymap k.kbm";
    desk.run(&format!("patch -o p.json --set filter_cutoff=1.2kHz filter_q=4 {waves}")).unwrap();
    let patch = load_preset(&desk.path("p.json")).unwrap();
    assert_eq!([patch.values[Filter::Cutoff], patch.values[Filter::Q]], [1200.0, 4.0]);
    for selector in [Osc::Wave.of(1), Lfo::Wave.of(0)] {
        assert_eq!(selector.spec().format(patch.values[selector]), "drawn");
    }
    for slot in [WaveSlot::OscA(1), WaveSlot::OscB(1), WaveSlot::Lfo(0)] {
        assert_eq!(patch.waves[slot.index()].value(0.5), 0.75);
    }
    assert_eq!((patch.tuning.name(), patch.tuning.pitches()[61]), ("Fünf Töne", None));

    let elsewhere = Desk::new();
    elsewhere.write("p.json", desk.read("p.json"));
    elsewhere.run("patch --preset p.json -o p.json").unwrap();
    assert_eq!(elsewhere.read("p.json"), desk.read("p.json"));
}

#[test]
fn piped_lists_are_plain() {
    let desk = Desk::new();
    let own = Patch { name: "../mine".into(), ..Patch::default() };
    Library::at(Some(desk.path("home"))).save(&own, Overwrite::No).unwrap();
    let names = Preset::factory().iter().map(|preset| &*preset.name).chain(["../mine"]);
    assert!(desk.run("presets").unwrap().out.lines().eq(names));
    desk.run("patch --preset ../mine -o p.json").unwrap();

    let params = desk.run("params").unwrap().out;
    assert_eq!(params.lines().count(), Param::COUNT);
    assert!(params.contains("\nfilter_cutoff\tFilter Cutoff\t10 Hz to 22 kHz\t6 kHz\n"));
}

#[test]
fn a_patch_made_from_init_joins_the_library_under_its_files_name() {
    let desk = Desk::new();
    std::fs::create_dir_all(desk.path("home/presets")).unwrap();
    desk.run("patch -o home/presets/Quiet.json --set gain=-20").unwrap();
    let library = Library::at(Some(desk.path("home")));
    let gain = |name| library.find(name).unwrap().load().unwrap().values[Main::Gain];
    assert_eq!([gain("Init"), gain("Quiet")], [0.0, -20.0]);
}

#[test]
fn an_error_names_its_cause_and_leaves_the_output_alone() {
    let desk = Desk::new();
    desk.write("s.mid", song(&[0, 0x90, 60, 100]));
    desk.write("long.mid", song(&[0x81, 0x80, 0x80, 0, 0x90, 60, 100]));
    desk.write("words.txt", "some\nwords");
    desk.write("tone.wav", wav_file((0..24_000).map(|n| (f64::from(n) / 10.0).sin())));
    desk.write("out", "old");
    let before = desk.files();
    for (arguments, phrases) in [
        ("s.mid --set gain=600", &["gain", "-60 dB to +12 dB"][..]),
        ("s.mid --set filter_cutof=1", &["filter_cutoff"]),
        ("s.mid --set gain", &["ID=VALUE"]),
        ("s.mid --preset Inti", &["Inti", "Init"]),
        ("s.mid --preset gone.json", &["gone.json"]),
        ("s.mid --preset words.txt", &["words.txt", "JSON"]),
        ("s.mid --wave 4=tone.wav", &["1 to 3"]),
        ("s.mid --wave 1=tone.wav", &["tone.wav", "0.50 s", "not a single cycle"]),
        ("s.mid --wave 1=words.txt", &["words.txt", "neither a WAV file nor a shape"]),
        ("s.mid --scale words.txt", &["words.txt", "line 2"]),
        ("s.mid --keymap words.txt", &["words.txt", "line 1"]),
        ("s.mid --rate 0", &["8 kHz to 384 kHz"]),
        ("s.mid --block 0", &["--block"]),
        ("s.mid --bits 8", &["16, 24, 32"]),
        ("words.txt", &["words.txt", "not a MIDI file"]),
        ("gone.mid", &["gone.mid"]),
        ("long.mid", &["4 GiB"]),
    ] {
        assert_refused(desk.run(&format!("render {arguments} -o out")), phrases);
    }
    assert_refused(desk.run("render s.mid -o ./s.mid"), &["s.mid", "also an input"]);
    assert_refused(desk.run("render s.mid --wave 1=tone.wav -o tone.wav"), &["also an input"]);
    assert_refused(desk.run("patch --scale words.txt -o words.txt"), &["also an input"]);
    assert_refused(desk.run("patch -o gone/p.json"), &["p.json", "no folder"]);
    assert_eq!((desk.files(), desk.read("out")), (before, b"old".into()));
}

#[cfg(unix)]
#[test]
fn running_out_of_room_loses_nothing() {
    let desk = Desk::new();
    desk.write("s.mid", song(&[0, 0x90, 60, 100, 100, 60, 0]));
    desk.write("out", "old");
    for command in ["render s.mid", "patch"] {
        let script = format!("ulimit -f 2 && exec \"$0\" {command} -o out");
        let mut shell = desk.command("sh");
        let output = shell.args(["-c", &script, env!("CARGO_BIN_EXE_segue")]).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).starts_with("error: out: "));
        assert_eq!(desk.files(), ["out", "s.mid"]);
        assert_eq!(desk.read("out"), b"old");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_render_loses_nothing() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Stdio;
    let desk = Desk::new();
    desk.write("s.mid", song(&[0, 0x90, 60, 100, 0x90, 0x80, 0, 60, 0]));
    desk.write("out", "old");
    let mut segue = desk.command(env!("CARGO_BIN_EXE_segue"));
    let arguments = ["render", "s.mid", "-o", "out", "--block", "1"];
    let mut child = segue.args(arguments).stderr(Stdio::null()).spawn().unwrap();
    while desk.files().len() == 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    desk.command("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(2));
    assert_eq!(desk.files(), ["out", "s.mid"]);
    assert_eq!(desk.read("out"), b"old");
}
