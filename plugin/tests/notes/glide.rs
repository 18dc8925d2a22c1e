//! Sliding from note to note.

use crate::rig::{Rig, assert_near};

impl Rig {
    /// The pitch within the next 10 ms.
    fn pitch_now(&mut self) -> f64 {
        self.play(0.01).pitch()
    }

    /// Checks a slide that starts now.
    #[track_caller]
    fn assert_slide(&mut self, from: f64, to: f64, seconds: f64) {
        let progress = |pitch: f64| (pitch - from) / (to - from);
        assert_near(progress(self.pitch_now()), 0.0, 0.02 / seconds);
        let half_way = progress(self.wait(seconds / 2.0 - 0.015).pitch_now());
        assert_near(half_way, 0.5, 0.03);
        assert_near(self.wait(seconds / 2.0).pitch_now(), to, 0.01);
    }

    #[track_caller]
    fn assert_jump(&mut self, to: f64) {
        assert_near(self.wait(0.003).pitch_now(), to, 0.01);
    }

    fn detached(&mut self, key: u8) -> &mut Self {
        self.cc(0, 123, 0).wait(0.05).on(0, key)
    }
}

#[test]
fn a_glide_takes_its_time_in_both_directions() {
    for mode in ["mono", "legato"] {
        let mut rig = Rig::sine(&format!("play_mode={mode} glide=0.4"));
        rig.on(0, 72).assert_jump(72.0);
        rig.on(0, 84).assert_slide(72.0, 84.0, 0.4);
        rig.off(0, 84).assert_slide(84.0, 72.0, 0.4);
    }
}

#[test]
fn an_interrupted_glide_goes_on_from_where_it_is() {
    let mut rig = Rig::sine("play_mode=legato glide=0.4");
    rig.on(0, 72).wait(0.02).on(0, 84).wait(0.2).on(0, 69).assert_slide(78.0, 69.0, 0.4);
}

#[test]
fn detached_notes_glide_except_in_legato() {
    for mode in ["poly", "mono"] {
        let mut rig = Rig::sine(&format!("play_mode={mode} glide=0.4"));
        rig.on(0, 72).wait(0.02).detached(84).assert_slide(72.0, 84.0, 0.4);
    }
    for release in [0.01, 2.0] {
        let mut rig = Rig::sine(&format!("play_mode=legato glide=0.4 env1_release={release}"));
        rig.on(0, 72).wait(0.02).detached(84).assert_jump(84.0);
    }
}

#[test]
fn the_notes_of_a_chord_do_not_slide_from_each_other() {
    assert_eq!(Rig::sine("glide=5").chord(&[60, 67, 76]).keys(), [60, 67, 76]);
    assert_eq!(Rig::sine("glide=5 play_mode=mono").chord(&[60, 67, 76]).keys(), [76]);
}

#[test]
fn the_portamento_switch_and_time_overrule_the_patch() {
    let mut rig = Rig::sine("");
    rig.on(0, 72).wait(0.02).cc(0, 65, 127).detached(84).assert_slide(72.0, 84.0, 0.1);
    let seconds = 5.0 * (64.0_f64 / 127.0).powi(4);
    rig.cc(0, 5, 64).detached(72).assert_slide(84.0, 72.0, seconds);
    rig.set("glide=0.4").detached(84).assert_slide(72.0, 84.0, 0.4);
    rig.cc(0, 65, 0).detached(72).assert_jump(72.0);
}

#[test]
fn a_portamento_time_alone_starts_no_glide() {
    Rig::sine("").cc(0, 5, 64).on(0, 72).wait(0.02).detached(84).assert_jump(84.0);
}

#[test]
fn portamento_control_slides_the_next_note_from_its_key() {
    let mut rig = Rig::sine("");
    rig.cc(0, 84, 72).on(0, 84).assert_slide(72.0, 84.0, 0.1);
    rig.detached(76).assert_jump(76.0);
}

#[test]
fn portamento_control_takes_over_the_voice_on_its_key() {
    let mut rig = Rig::sine("env1_decay=0.01 env1_sustain=50");
    let slide = rig.on(0, 72).wait(0.05).cc(0, 84, 72).on(0, 84).play(0.1);
    assert_near(slide.peak(), 0.1, 0.002);
    assert_eq!(rig.keys(), [84]);
    assert_eq!(rig.off(0, 72).keys(), [84]);
    assert_eq!(rig.off(0, 84).settled().peak(), 0.0);
}
