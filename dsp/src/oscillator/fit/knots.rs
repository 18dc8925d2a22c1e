//! The best places to end the pieces, for each number of pieces, by dynamic programming.

use super::cubic::Moments;
use super::target::Target;

/// Yields the numbers of the borders that are knots, with one more piece each time.
/// Every jump is a knot, and so are both ends of the cycle.
pub(super) struct Partitions {
    /// For each border, every piece that can end there: its first border, and its error.
    pieces: Vec<Vec<(usize, f64)>>,
    /// For each border, the least error up to it with the present number of pieces.
    least: Vec<f64>,
    /// For each number of pieces and each border, where the last of those pieces starts.
    starts: Vec<Vec<usize>>,
}

impl Partitions {
    pub fn new(target: &Target) -> Self {
        let borders = &target.borders;
        let mut pieces = vec![Vec::new(); borders.len()];
        for (first, start) in borders.iter().enumerate() {
            let mut moments = Moments::default();
            for (last, end) in borders.iter().enumerate().skip(first + 1) {
                for point in target.cells[last - 1] {
                    moments.add(point.x - start.x, point.weight, point.blurred);
                }
                pieces[last]
                    .push((first, moments.error(end.x - start.x, [start.level, end.level])));
                if end.level.is_none() {
                    break;
                }
            }
        }
        let mut least = vec![f64::INFINITY; borders.len()];
        least[0] = 0.0;
        Self { pieces, least, starts: Vec::new() }
    }

    fn add_piece(&mut self) {
        let best = |pieces: &Vec<(usize, f64)>| {
            let totals = pieces.iter().map(|&(first, error)| (first, self.least[first] + error));
            totals.fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
        };
        let (starts, least) = self.pieces.iter().map(best).unzip();
        self.starts.push(starts);
        self.least = least;
    }
}

impl Iterator for Partitions {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        let last = self.pieces.len() - 1;
        // With fewer pieces than the jumps need, the end cannot be reached.
        (self.starts.len()..last).find(|_| {
            self.add_piece();
            self.least[last].is_finite()
        })?;
        let mut knots = vec![last; self.starts.len() + 1];
        for (piece, starts) in self.starts.iter().enumerate().rev() {
            knots[piece] = starts[knots[piece + 1]];
        }
        Some(knots)
    }
}
