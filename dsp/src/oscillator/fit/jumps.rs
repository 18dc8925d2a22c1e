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
    /// Whether it was band-limited before it was sampled.
    pub rings: bool,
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
    let count = samples.len();
    let at = |step: isize| samples[(start + 2 * count).wrapping_add_signed(step) % count];
    let mut rise = Rise::over(at, 0, width as isize, width.max(2) as isize);
    let clarity = rise.height.abs() - CONTRAST * rise.movement;
    if rise.height.abs() < smallest || clarity <= 0.0 {
        return None;
    }
    // Ringing makes a jump look a fifth taller than it is. It alternates, so this cancels it.
    let smooth = |step| (at(step - 1) + 2.0 * at(step) + at(step + 1)) / 4.0;
    let turns = |step| (at(step) - at(step - 1)) * (at(step + 1) - at(step)) < 0.0;
    let mut rings = false;
    if width <= 3 && turns(-1) && turns(width as isize + 1) {
        let wider = Rise::over(smooth, -3, width as isize + 3, 2);
        if wider.movement < rise.movement && (0.7..1.2).contains(&(wider.height / rise.height)) {
            (rise, rings) = (wider, true);
        }
    }
    let place = start as f64 + rise.place.clamp(0.0, width as f64);
    let jump = Jump { position: (place / count as f64).fract(), height: rise.height, rings };
    // Of two rises that are as clear, the narrower wins.
    Some(Candidate { start, width, clarity: clarity * (1.0 - 1e-3 * width as f64), jump })
}

struct Rise {
    /// Beyond what the slope on either side explains.
    height: f64,
    /// Where a jump encloses the same area as the samples on their way up.
    place: f64,
    /// The distance travelled on the busier side.
    movement: f64,
}

impl Rise {
    fn over(at: impl Fn(isize) -> f64, foot: isize, top: isize, flank: isize) -> Self {
        let slope = (at(foot) - at(foot - flank) + at(top + flank) - at(top)) / (2 * flank) as f64;
        let risen = |step: isize| at(step) - at(foot) - slope * (step - foot) as f64;
        let travel = |from: isize| (from..from + flank).map(|i| (at(i + 1) - at(i)).abs()).sum();
        let height = risen(top);
        Self {
            height,
            place: top as f64 - 0.5 - (foot + 1..top).map(risen).sum::<f64>() / height,
            movement: f64::max(travel(foot - flank), travel(top)),
        }
    }
}
