//! Least-squares cubics: one alone, and a cycle of them that meet.
//!
//! In Legendre's basis the best cubic is a projection. Moving its ends by e₀ and e₁ then adds
//! at least width·(2e₀² + e₀e₁ + 2e₁²)/30 to the squared error.

use super::target::Target;
use crate::oscillator::Segment;

/// The integrals of y² and of y·xᵏ, with x counted from the start of a piece.
#[derive(Default)]
pub(super) struct Moments {
    energy: f64,
    powers: [f64; 4],
}

impl Moments {
    pub fn add(&mut self, x: f64, weight: f64, y: f64) {
        self.energy += weight * y * y;
        for (sum, power) in self.powers.iter_mut().zip([1.0, x, x * x, x * x * x]) {
            *sum += weight * y * power;
        }
    }

    /// The squared error of the best cubic whose ends take the given levels, where there are any.
    pub fn error(&self, width: f64, levels: [Option<f64>; 2]) -> f64 {
        let cubic = self.cubic(width);
        let norms = cubic.legendre.iter().zip([1.0, 3.0, 5.0, 7.0]);
        let explained: f64 = norms.map(|(c, divisor)| c * c / divisor).sum();
        let [start, end] = cubic.ends();
        let pinning = match [levels[0].map(|y| y - start), levels[1].map(|y| y - end)] {
            [Some(a), Some(b)] => (2.0 * a * a + a * b + 2.0 * b * b) / 30.0,
            [Some(shift), None] | [None, Some(shift)] => shift * shift / 16.0,
            [None, None] => 0.0,
        };
        self.energy + width * (pinning - explained)
    }

    fn cubic(&self, width: f64) -> Cubic {
        let [a, b, c, d] = std::array::from_fn(|k| self.powers[k] / width.powi(k as i32 + 1));
        let legendre = [
            a,
            3.0 * (2.0 * b - a),
            5.0 * (6.0 * (c - b) + a),
            7.0 * (20.0 * d - 30.0 * c + 12.0 * b - a),
        ];
        Cubic { width, legendre }
    }
}

struct Cubic {
    width: f64,
    legendre: [f64; 4],
}

impl Cubic {
    fn ends(&self) -> [f64; 2] {
        let [a, b, c, d] = self.legendre;
        [a - b + c - d, a + b + c + d]
    }

    /// The Bézier ordinates of the nearest cubic that has the given ends.
    fn bezier(&self, [start, end]: [f64; 2]) -> [f64; 4] {
        let [a, b, c, d] = self.legendre;
        let (even, odd) = ((end + start) / 2.0 - a - c, (end - start) / 2.0 - b - d);
        let middle = (a + even / 6.0) - (c + even * 5.0 / 6.0);
        let tilt = 3.0 * (d + 0.7 * odd) - (b + 0.3 * odd) / 3.0;
        [start, middle + tilt, middle - tilt, end]
    }
}

/// The best pieces between the borders numbered in `knots` that meet wherever there is no jump.
pub(super) fn join(target: &Target, knots: &[usize]) -> Vec<Segment> {
    let alone = |span: &[usize]| {
        let (start, mut moments) = (target.borders[span[0]].x, Moments::default());
        for point in target.cells[span[0]..span[1]].as_flattened() {
            moments.add(point.x - start, point.weight, point.value);
        }
        moments.cubic(target.borders[span[1]].x - start)
    };
    let cubics: Vec<_> = knots.windows(2).map(alone).collect();
    let mut ends: Vec<_> = cubics.iter().map(Cubic::ends).collect();

    // Gauss-Seidel. An end pulls the other end by a quarter, so each sweep gains two bits.
    for right in (0..cubics.len()).cycle().take(20 * cubics.len()) {
        let left = (right + cubics.len() - 1) % cubics.len();
        let wish = |piece: usize, side: usize| {
            let free = cubics[piece].ends();
            free[side] - (ends[piece][1 - side] - free[1 - side]) / 4.0
        };
        let (mut before, mut after) = (wish(left, 1), wish(right, 0));
        if target.borders[knots[right]].level.is_some() {
            after += (before - after) / (1.0 + cubics[right].width / cubics[left].width);
            before = after;
        }
        (ends[left][1], ends[right][0]) = (before, after);
    }
    let segment = |piece: usize| Segment {
        end: target.borders[knots[piece + 1]].x,
        bezier: cubics[piece].bezier(ends[piece]),
    };
    (0..cubics.len()).map(segment).collect()
}
