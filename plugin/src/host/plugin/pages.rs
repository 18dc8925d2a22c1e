//! CLAP remote-control pages: eight knobs at a time for a hardware controller.

use nice_plug::prelude::{RemoteControlsContext, RemoteControlsPage, RemoteControlsSection};

use crate::host::parameters::{Control, Parameters};
use crate::patch::{Arp, Effect, Env, Filter, Lfo, Macro, Main, Osc, Param};

pub fn declare(parameters: &Parameters, context: &mut impl RemoteControlsContext) {
    for (name, params) in pages() {
        context.add_section(&name, |section| {
            section.add_page(&name, |page| {
                for &param in &params {
                    match parameters.control(param) {
                        Control::Smooth(control) => page.add_param(control),
                        Control::Stepped(control) => page.add_param(control),
                    }
                }
            });
        });
    }
}

fn pages() -> Vec<(String, Vec<Param>)> {
    let mut pages = Vec::new();
    let mut page = |name: &str, params: &[Param]| pages.push((name.to_owned(), params.to_vec()));
    {
        use Filter::*;
        page("Filter", &[Cutoff, Q, Morph, BpGain, Sync, Ratio, Env, KeyTrack].map(Filter::param));
    }
    page("Macros", &Vec::from_iter((0..Macro::COUNT).map(|n| Macro::Value.of(n))));
    for n in 0..Osc::COUNT {
        use Osc::*;
        let knobs = [Wave, Level, Pitch, Width, Sync, Morph, Unison, Detune];
        page(&Wave.of(n).spec().group, &knobs.map(|knob| knob.of(n)));
    }
    for n in 0..Env::COUNT {
        let knobs = Env::ALL.iter().map(|knob| knob.of(n));
        page(&Env::Attack.of(n).spec().group, &Vec::from_iter(knobs));
    }
    for n in 0..Lfo::COUNT {
        use Lfo::*;
        let knobs = [Wave, Rate, Sync, Division, Mode, Phase, Retrigger, Fade];
        page(&Wave.of(n).spec().group, &knobs.map(|knob| knob.of(n)));
    }
    {
        use Effect::*;
        let knobs = [
            Drive,
            ChorusMix,
            DelayMix,
            DelayDivision,
            DelayFeedback,
            ReverbMix,
            ReverbDecay,
            ReverbSize,
        ];
        page("Effects", &knobs.map(Effect::param));
    }
    page("Arp", &Vec::from_iter(Arp::ALL.iter().map(|knob| knob.param())));
    {
        use Main::*;
        page("Main", &[Gain, Pan, Transpose, Tune, PlayMode, Glide, Ring, Noise].map(Main::param));
    }
    pages
}
