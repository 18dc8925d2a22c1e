//! A 6th-order elliptic low-pass (240 Hz at 48 kHz, 6 dB, 80 dB) in three forms.
//! The figures are drawn from this too.

use std::f64::consts::PI;

use segue_dsp::numerics::{AnalogFilter, Discrete, Runner, Section, StateFormat};

pub const LENGTH: usize = 8000;

pub fn design() -> AnalogFilter {
    AnalogFilter::elliptic(6, 6.0, 80.0, 1.0).unwrap()
}

/// The bilinear constant that puts an edge of 1 at `hertz`.
pub fn alpha(hertz: f64) -> f64 {
    1.0 / (PI * hertz / 48_000.0).tan()
}

pub fn chain(sections: &[Section<f64>]) -> Discrete {
    sections.iter().map(Section::state_space).reduce(|a, b| a.then(&b).unwrap()).unwrap()
}

/// The sections as Octave and SciPy lay them out: all the gain in the first, and b₀ = 1 after it.
pub fn chained() -> Discrete {
    let stages: Vec<_> = design().sections(alpha(240.0)).iter().map(Section::state_space).collect();
    let gain = stages.iter().map(|stage| stage.d()[0]).product();
    let with_gain = |(stage, gain): (&Discrete, f64)| {
        let scale = gain / stage.d()[0];
        Discrete::new(stage.a().clone(), stage.b() * scale, stage.c().clone(), stage.d() * scale)
            .unwrap()
    };
    let chain =
        stages.iter().zip([gain, 1.0, 1.0]).map(with_gain).reduce(|a, b| a.then(&b).unwrap());
    chain.unwrap().match_norms(&[6]).unwrap()
}

/// The parallel form of a chain, with as large a C.
pub fn diagonal(chained: &Discrete) -> Discrete {
    let blocks = chained.block_diagonalise(&[2; 3]).unwrap().match_norms(&[2; 3]).unwrap();
    blocks.with_output_norm(chained.c().norm()).unwrap()
}

pub fn direct_form() -> Discrete {
    Discrete::realise(&chained().transfer_function()).unwrap()
}

pub fn impulse_response<Format: StateFormat>(system: Discrete, length: usize) -> Vec<f64> {
    response::<Format>(system, &(0..length).map(|n| f64::from(n == 0)).collect::<Vec<_>>())
}

pub fn response<Format: StateFormat>(system: Discrete, input: &[f64]) -> Vec<f64> {
    let mut runner = Runner::<Format>::new(system);
    input.iter().map(|&x| runner.step(&[x])[0]).collect()
}
