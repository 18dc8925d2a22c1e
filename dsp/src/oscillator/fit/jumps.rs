//! Finds where a sampled cycle jumps.

/// A rise is a jump if it is this many times the movement on either side of it.
/// A sine can reach 2.4, and the ringing of a band-limited jump leaves over 5.
const CONTRAST: f64 = 3.0;
/// The smallest jump, against the wave's swing.
const SMALLEST: f64 = 0.015;
/// The smallest jump, against the median second difference, which measures noise.
const ABOVE_NOISE: f64 = 6.0;
const MAX_JUMPS: usize = 192;

#[derive(Clone, Copy)]
pub(super) struct Jump {
    /// In cycles, from 0 to 1.
    pub position: f64,
    pub height: f64,
}

impl Jump {
    /// The saw with no mean that has just this jump, averaged over `width` around `x`.
    pub fn saw(&self, x: f64, width: f64) -> f64 {
        let after = x - self.position - (x - self.position).round();
        self.height * ((after / width).clamp(-0.5, 0.5) - after)
    }
}

/// A rise over `width` steps from sample `start`.
struct Candidate {
    start: usize,
    width: usize,
    clarity: f64,
    jump: Jump,
}

/// The jumps, in no particular order.
pub(super) fn find(samples: &[f64]) -> Vec<Jump> {
    let count = samples.len();
    let smallest = smallest_height(samples);
    // A long cycle may spread a jump over many samples, and still be abrupt to the ear.
    let wide = (2..).map(|power| 1 << power).take_while(|&width| width <= (count / 256).min(64));
    let widths = (1..=3).chain(wide).filter(|width| 4 * width <= count);
    let mut candidates: Vec<_> = widths
        .flat_map(|width| (0..count).filter_map(move |start| rise(samples, start, width, smallest)))
        .collect();
    candidates.sort_by(|a, b| b.clarity.total_cmp(&a.clarity));

    let mut taken = vec![false; count];
    candidates.retain(|&Candidate { start, width, .. }| {
        let free = (start..=start + width).all(|index| !taken[index % count]);
        (start..=start + width).for_each(|index| taken[index % count] |= free);
        free
    });
    candidates.iter().take(MAX_JUMPS).map(|candidate| candidate.jump).collect()
}

fn smallest_height(samples: &[f64]) -> f64 {
    let (low, high) = samples.iter().fold((f64::MAX, f64::MIN), |(a, b), &x| (x.min(a), x.max(b)));
    let mut bends: Vec<_> = samples.windows(3).map(|x| (x[0] - 2.0 * x[1] + x[2]).abs()).collect();
    bends.sort_by(f64::total_cmp);
    let noise = bends.get(bends.len() / 2).unwrap_or(&0.0);
    (SMALLEST * (high - low)).max(ABOVE_NOISE * noise).max(1e-9)
}

fn rise(samples: &[f64], start: usize, width: usize, smallest: f64) -> Option<Candidate> {
    let (count, flank) = (samples.len(), width.max(2));
    // Indices count from the start of the left flank.
    let at = |index: usize| samples[(start + count + index - flank) % count];
    let (foot, top) = (flank, flank + width);
    let slope = (at(foot) - at(0) + at(top + flank) - at(top)) / (2 * flank) as f64;
    let height = at(top) - at(foot) - slope * width as f64;
    if height.abs() < smallest {
        return None;
    }
    let movement =
        |from: usize| (from..from + flank).map(|i| (at(i + 1) - at(i)).abs()).sum::<f64>();
    let clarity = height.abs() - CONTRAST * movement(0).max(movement(top));
    (clarity > 0.0).then(|| {
        // The jump goes where it encloses the same area as the samples on its way up.
        let risen = |step: usize| (at(foot + step) - at(foot) - slope * step as f64) / height;
        let delay = 0.5 + (1..width).map(|step| 1.0 - risen(step)).sum::<f64>();
        let position = ((start as f64 + delay.clamp(0.0, width as f64)) / count as f64).fract();
        // Of two rises that are as clear, the narrower wins.
        let clarity = clarity * (1.0 - 1e-3 * width as f64);
        Candidate { start, width, clarity, jump: Jump { position, height } }
    })
}
