//! What each effect costs at 48 kHz: `cargo bench -p segue-dsp --bench effects`.

use std::hint::black_box;
use std::time::Instant;

use segue_dsp::STEP;
use segue_dsp::effects::*;

const RATE: f64 = 48_000.0;
const FRAMES: usize = 128 * STEP;
const RUNS: usize = 200;

/// Nanoseconds a frame: the fastest run of the second half, by when a tail has had time to die.
fn cost<P: Processor>(
    settings: impl Fn(usize) -> P::Settings,
    input: impl Fn(usize) -> [Vec<f32>; 2],
) -> f64 {
    let mut effect = Effect::<P>::new(RATE);
    let mut times = Vec::new();
    for run in 0..RUNS {
        let [mut left, mut right] = input(run);
        let start = Instant::now();
        for (step, (left, right)) in left.chunks_mut(STEP).zip(right.chunks_mut(STEP)).enumerate() {
            effect.set(black_box(settings(step)));
            effect.process(left, right);
        }
        times.push(start.elapsed().as_secs_f64() * 1e9 / FRAMES as f64);
        black_box([left, right]);
    }
    times[RUNS / 2..].iter().copied().fold(f64::MAX, f64::min)
}

fn noise(run: usize) -> [Vec<f32>; 2] {
    let mut random = fastrand::Rng::with_seed(run as u64);
    [(); 2].map(|()| (0..FRAMES).map(|_| 0.4 * random.f32() - 0.2).collect())
}

/// Noise, and then just enough on one side to keep the effect awake while its state decays.
fn dying(run: usize) -> [Vec<f32>; 2] {
    if run == 0 { noise(run) } else { [vec![1e-9; FRAMES], vec![0.0; FRAMES]] }
}

/// `settings` turns every knob to the same place, from 0 to 1.
fn report<P: Processor>(name: &str, settings: impl Fn(f32) -> P::Settings) {
    let start = Instant::now();
    let effect = black_box(Effect::<P>::new(RATE));
    let ready = start.elapsed().as_secs_f64() * 1e3;
    drop(effect);
    let off = cost::<P>(|_| settings(0.0), noise);
    let on = cost::<P>(|_| settings(0.5), noise);
    let moving = cost::<P>(|step| settings(0.2 + step as f32 / 256.0), noise);
    let dying = cost::<P>(|_| settings(0.1), dying);
    let share = on * RATE / 1e7;
    println!(
        "| {name} | {off:.1} | {on:.0} | {moving:.0} | {dying:.0} | {share:.2} % | {ready:.2} ms |"
    );
}

fn main() {
    println!("| ns a frame | off | on | knobs moving | dying tail | of a core, on | ready in |");
    println!("|---|---|---|---|---|---|---|");
    report::<Drive>("drive", |amount| DriveSettings { amount });
    report::<Chorus>("chorus", |knob| ChorusSettings { mix: knob, rate_hz: knob, depth: knob });
    report::<Delay>("delay", |knob| DelaySettings {
        mix: knob,
        seconds: 0.1 * knob,
        feedback: knob,
        damping: knob,
        ping_pong: false,
    });
    report::<Reverb>("reverb", |knob| ReverbSettings {
        mix: knob,
        decay_seconds: 4.0 * knob,
        size: knob,
        damping: knob,
        predelay_seconds: 0.1 * knob,
    });
}
