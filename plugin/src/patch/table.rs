//! Every parameter, declared once. The host, the editor, the command line, presets and the reference
//! page all read this table. IDs, ranges, curves and options are saved in people's projects: add to
//! them, and change nothing.

use super::{Curve, Division, Kind, Param, Source, Spec, Unit};

/// Declares a group as an enum. `#` in its prefixes stands for the number of a repeated group.
macro_rules! group {
    ($group:ident x $count:literal from $first:expr, $title:literal, $id:literal, $name:literal:
        $($variant:ident $suffix:literal $label:literal $kind:expr, $default:literal, $help:literal;)+
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $group {
            $(#[doc = $help] $variant),+
        }

        impl $group {
            /// How many of this group there are.
            pub const COUNT: usize = $count;
            pub const ALL: &[Self] = &[$(Self::$variant),+];
            const END: usize = $first + $count * Self::ALL.len();

            /// This parameter in group `n`, counted from 0.
            pub const fn of(self, n: usize) -> Param {
                Param(($first + n * Self::ALL.len() + self as usize) as u16)
            }

            /// Which member of which group a parameter is, if it is one of these.
            pub fn find(param: Param) -> Option<(Self, usize)> {
                let offset = param.index().checked_sub($first)?;
                let size = Self::ALL.len();
                (offset < $count * size).then(|| (Self::ALL[offset % size], offset / size))
            }

            fn declare(specs: &mut Vec<Spec>) {
                for number in 1..=Self::COUNT {
                    let numbered = |text: &str| text.replace('#', &number.to_string());
                    specs.extend([$(Spec {
                        id: numbered(concat!($id, $suffix)),
                        name: numbered(concat!($name, $label)),
                        label: numbered($label),
                        group: numbered($title),
                        help: $help,
                        kind: $kind,
                        default: $default as f32,
                    }),+]);
                }
            }
        }
    };
}

/// Lets the members of groups that exist once stand for their parameters.
macro_rules! single {
    ($($group:ident),+) => {$(
        impl $group {
            pub const fn param(self) -> Param {
                self.of(0)
            }
        }

        impl From<$group> for Param {
            fn from(member: $group) -> Self {
                member.param()
            }
        }
    )+};
}

const fn linear(min: f32, max: f32, unit: Unit) -> Kind {
    Kind::Continuous { min, max, curve: Curve::Linear, unit }
}

const fn logarithmic(min: f32, max: f32, unit: Unit) -> Kind {
    Kind::Continuous { min, max, curve: Curve::Logarithmic, unit }
}

const fn seconds(max: f32) -> Kind {
    Kind::Continuous { min: 0.0, max, curve: Curve::Quartic, unit: Unit::Seconds }
}

const fn count(min: i32, max: i32) -> Kind {
    Kind::Integer { min, max, unit: Unit::None }
}

const PERCENT: Kind = linear(0.0, 100.0, Unit::Percent);
const SIGNED_PERCENT: Kind = linear(-100.0, 100.0, Unit::Percent);
const SEMITONES: Kind = linear(-48.0, 48.0, Unit::Semitones);
const CENTS: Kind = linear(-100.0, 100.0, Unit::Cents);
const WAVE: Kind = Kind::Choice(&["saw", "pulse", "triangle", "sine", "parabola", "drawn"]);
const DIVISION: Kind = Kind::Choice(&Division::NAMES);

group! { Main x 1 from 0, "Main", "", "":
    Gain "gain" "Gain" linear(-60.0, 12.0, Unit::Decibels), 0, "Loudness of the whole instrument.";
    Pan "pan" "Pan" SIGNED_PERCENT, 0, "Place between left and right.";
    Transpose "transpose" "Transpose" SEMITONES, 0, "Shifts every note.";
    Tune "tune" "Tune" CENTS, 0, "Fine tuning of every note.";
    Voices "voices" "Voices" count(1, 64), 32, "The most notes that sound at once.";
    PlayMode "play_mode" "Play Mode" Kind::Choice(&["poly", "mono", "legato"]), 0,
        "Mono restarts the envelopes on every note; legato only after a gap.";
    Glide "glide" "Glide" seconds(5.0), 0, "Time to slide from one note to the next.";
    BendRange "bend_range" "Bend Range" linear(0.0, 48.0, Unit::Semitones), 2, "Reach of the pitch wheel.";
    Velocity "velocity" "Velocity" PERCENT, 50, "How much a soft touch lowers the loudness.";
    Mpe "mpe" "MPE" Kind::Switch, 0, "Gives each note its own bend, pressure and slide.";
    Antialias "antialias" "Anti-alias" Kind::Choice(&["elliptic", "bessel"]), 0,
        "Elliptic is the purest. Bessel does not ring, and aliases more.";
    Ring "ring" "Ring" PERCENT, 0, "Level of oscillator 1 times oscillator 2.";
    Noise "noise" "Noise" PERCENT, 0, "Level of white noise.";
}

group! { Filter x 1 from Main::END, "Filter", "filter_", "Filter ":
    On "on" "On" Kind::Switch, 1, "Off lets the oscillators pass untouched.";
    Morph "morph" "LP/BP/HP" linear(0.0, 1.0, Unit::None), 0, "From low-pass, through band-pass, to high-pass.";
    BpGain "bp_gain" "BP Gain" linear(-60.0, 36.0, Unit::Decibels), 24,
        "Gain of the band in the middle of the morph. At the bottom it is a notch.";
    Cutoff "cutoff" "Cutoff" logarithmic(10.0, 22000.0, Unit::Hertz), 6000, "The filter's frequency while Sync is off.";
    Q "q" "Q" logarithmic(0.5, 50.0, Unit::None), 0.707, "Resonance.";
    Sync "sync" "Sync" Kind::Switch, 0, "Ties the cutoff to the frequency of oscillator 1.";
    Ratio "ratio" "Ratio" logarithmic(0.125, 64.0, Unit::Ratio), 4, "The cutoff under Sync, as a multiple of oscillator 1.";
    KeepLevel "keep_level" "Keep Level" Kind::Switch, 1, "Holds the band at unit gain, and lowers the rest instead.";
    Env "env" "Env Amount" linear(-8.0, 8.0, Unit::Octaves), 0, "How far envelope 2 moves the cutoff.";
    KeyTrack "key_track" "Key Track" PERCENT, 0, "How far the cutoff follows the note, around middle C. Not used under Sync.";
    Slope "slope" "Slope" Kind::Choice(&["12", "24"]), 0, "Decibels per octave.";
}

group! { Osc x 3 from Filter::END, "Osc #", "osc#_", "Osc # ":
    Wave "wave" "Wave" WAVE, 0, "The shape of one cycle.";
    Level "level" "Level" PERCENT, 0, "Loudness of this oscillator.";
    Pitch "pitch" "Pitch" SEMITONES, 0, "Distance from the note played.";
    Fine "fine" "Fine" CENTS, 0, "Fine tuning of this oscillator.";
    Phase "phase" "Phase" PERCENT, 0, "Where in the cycle a note starts.";
    Random "random" "Random Phase" PERCENT, 0, "Scatters the start. At 100 % it sounds free-running.";
    Width "width" "Width" linear(1.0, 99.0, Unit::Percent), 50, "Where the wave's half-way point falls in the cycle.";
    Sync "sync" "Sync" logarithmic(1.0, 16.0, Unit::Ratio), 1, "Runs the wave this many times faster, and restarts it each cycle.";
    Window "window" "Window" Kind::Choice(&["off", "parabola", "smooth"]), 0,
        "Fades each cycle in and out. With Sync it makes a formant.";
    Morph "morph" "Morph" PERCENT, 0, "From drawn wave A to drawn wave B.";
    Unison "unison" "Unison" count(1, 16), 1, "Number of detuned copies.";
    Detune "detune" "Detune" linear(0.0, 100.0, Unit::Cents), 15, "Detuning of the outermost copy.";
    Spread "spread" "Spread" PERCENT, 70, "How much of the stereo field the copies fill.";
}

group! { Env x 3 from Osc::END, "Env #", "env#_", "Env # ":
    Attack "attack" "Attack" seconds(20.0), 0.002, "Time to rise to the peak.";
    Decay "decay" "Decay" seconds(20.0), 0.4, "Time to fall to the sustain level.";
    Sustain "sustain" "Sustain" PERCENT, 0, "Level while the key is held.";
    Release "release" "Release" seconds(20.0), 0.1, "Time to fall to nothing after the key is let go.";
    AttackCurve "attack_curve" "Attack Curve" SIGNED_PERCENT, 0, "Above 0 the attack starts fast; below 0, slowly.";
    DecayCurve "decay_curve" "Decay Curve" SIGNED_PERCENT, 80, "Above 0 the decay starts fast; below 0, slowly.";
    ReleaseCurve "release_curve" "Release Curve" SIGNED_PERCENT, 80, "Above 0 the release starts fast; below 0, slowly.";
}

group! { Lfo x 4 from Env::END, "LFO #", "lfo#_", "LFO # ":
    Wave "wave" "Wave" WAVE, 3, "The shape of one cycle.";
    Rate "rate" "Rate" logarithmic(0.01, 50.0, Unit::Hertz), 2, "Speed while Sync is off.";
    Sync "sync" "Sync" Kind::Switch, 0, "Follows the host's tempo.";
    Division "division" "Division" DIVISION, 10, "Length of a cycle under Sync.";
    Mode "mode" "Mode" Kind::Choice(&["voice", "shared"]), 0, "One LFO for each note, or one for all.";
    Phase "phase" "Phase" PERCENT, 0, "Where in the cycle it starts.";
    Retrigger "retrigger" "Retrigger" Kind::Switch, 1, "Restarts with each note. Off, it runs on, and under Sync follows the song's position.";
    Fade "fade" "Fade In" seconds(20.0), 0, "Time to reach full depth after a note starts.";
    Unipolar "unipolar" "Unipolar" Kind::Switch, 0, "Runs from 0 to 1, and not from -1 to 1.";
}

group! { Effect x 1 from Lfo::END, "Effects", "", "":
    Drive "drive" "Drive" PERCENT, 0, "Saturation of the sum of all notes.";
    ChorusMix "chorus_mix" "Chorus Mix" PERCENT, 0, "Amount of chorus.";
    ChorusRate "chorus_rate" "Chorus Rate" logarithmic(0.05, 8.0, Unit::Hertz), 0.6, "Speed of the chorus.";
    ChorusDepth "chorus_depth" "Chorus Depth" PERCENT, 50, "How far the chorus detunes.";
    DelayMix "delay_mix" "Delay Mix" PERCENT, 0, "Amount of echo.";
    DelaySync "delay_sync" "Delay Sync" Kind::Switch, 1, "Follows the host's tempo.";
    DelayTime "delay_time" "Delay Time" logarithmic(0.005, 4.0, Unit::Seconds), 0.375, "Time between echoes while Sync is off.";
    DelayDivision "delay_division" "Delay Division" DIVISION, 11, "Time between echoes under Sync, up to 4 s.";
    DelayFeedback "delay_feedback" "Delay Feedback" linear(0.0, 95.0, Unit::Percent), 35, "Level of each echo against the one before.";
    DelayDamping "delay_damping" "Delay Damping" PERCENT, 30, "Makes each echo darker than the one before.";
    DelayPingPong "delay_ping_pong" "Delay Ping-Pong" Kind::Switch, 0, "Sends the echoes left and right in turn.";
    ReverbMix "reverb_mix" "Reverb Mix" PERCENT, 0, "Amount of reverb.";
    ReverbDecay "reverb_decay" "Reverb Decay" logarithmic(0.2, 30.0, Unit::Seconds), 2, "Time to fall 60 dB at 500 Hz.";
    ReverbSize "reverb_size" "Reverb Size" PERCENT, 60, "From a small room to a hall.";
    ReverbDamping "reverb_damping" "Reverb Damping" PERCENT, 40, "Makes the highs die sooner.";
    ReverbPredelay "reverb_predelay" "Reverb Pre-delay" linear(0.0, 0.25, Unit::Seconds), 0.01, "Time before the reverb begins.";
}

group! { Arp x 1 from Effect::END, "Arp", "arp_", "Arp ":
    On "on" "On" Kind::Switch, 0, "Plays the held keys one after another.";
    Order "order" "Order" Kind::Choice(&["up", "down", "up-down", "played", "random", "chord"]), 0, "Which key comes next.";
    Octaves "octaves" "Octaves" count(1, 4), 1, "How many octaves the pattern covers.";
    Rate "rate" "Rate" DIVISION, 16, "Length of a step.";
    Gate "gate" "Gate" linear(1.0, 100.0, Unit::Percent), 50, "How much of its step a note lasts.";
    Swing "swing" "Swing" PERCENT, 0, "Delays every second step, by up to half a step.";
    Latch "latch" "Latch" Kind::Switch, 0, "Keeps playing after the keys are let go.";
}

group! { Macro x 8 from Arp::END, "Macros", "macro#", "":
    Value "" "Macro #" PERCENT, 0, "One knob for whatever the matrix routes it to.";
}

group! { Mod x 32 from Macro::END, "Mod #", "mod#_", "Mod # ":
    Source "source" "Source" Kind::Choice(&Source::NAMES), 0, "What moves the destination.";
    Destination "destination" "Destination" Kind::Destination, 0, "The parameter that is moved.";
    Amount "amount" "Amount" SIGNED_PERCENT, 0, "How much of the destination's travel a full source adds.";
}

single!(Main, Filter, Effect, Arp);

pub(super) const PARAM_COUNT: usize = Mod::END;

pub(super) fn specs() -> Vec<Spec> {
    let mut specs = Vec::with_capacity(PARAM_COUNT);
    let groups = [
        Main::declare,
        Filter::declare,
        Osc::declare,
        Env::declare,
        Lfo::declare,
        Effect::declare,
        Arp::declare,
        Macro::declare,
        Mod::declare,
    ];
    for declare in groups {
        declare(&mut specs);
    }
    // The first of these groups differs from the rest, so that Init makes a sound.
    specs[Osc::Level.of(0).index()].default = 100.0;
    specs[Env::Sustain.of(0).index()].default = 100.0;
    specs
}
