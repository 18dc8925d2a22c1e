//! The continuous wave that the samples stand for: ideal jumps, plus a band-limited remainder.

use super::jumps::{self, Jump};
use super::spectrum::{Spectrum, weight};
use crate::oscillator::legendre::{Node, gauss};

/// A piece may end at any jump, or on a grid of this many cells.
const CELLS: usize = 512;
const QUADRATURE: [Node; 4] = gauss();

/// A place where a piece may end.
#[derive(Clone, Copy)]
pub(super) struct Border {
    pub x: f64,
    /// The blurred wave's value, or none at a jump.
    pub level: Option<f64>,
}

/// A quadrature point.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub x: f64,
    pub weight: f64,
    pub value: f64,
    /// The value with the remainder weighted as errors are, so that ringing attracts no pieces.
    pub blurred: f64,
}

pub(super) struct Target {
    pub spectrum: Spectrum,
    /// From 0 to 1, both included.
    pub borders: Vec<Border>,
    /// What lies between each border and the next.
    pub cells: Vec<[Point; 4]>,
}

impl Target {
    pub fn new(samples: &[f64]) -> Self {
        let spacing = 1.0 / samples.len() as f64;
        let mut jumps = jumps::find(samples);
        let clean: Vec<_> = jumps.iter().copied().filter(|jump| !jump.rings).collect();
        let remainder = |(n, sample)| sample - saws(&clean, n as f64 * spacing, spacing);
        let remainder = samples.iter().enumerate().map(remainder).collect();
        let origin = move_origin(&mut jumps, spacing);
        let remainder =
            Spectrum::of_samples(remainder, origin).without_ringing(&jumps, samples.len());

        let (exact, blurred) = (remainder.table(|_| 1.0), remainder.table(weight));
        let sharp = |x| saws(&jumps, x, f64::MIN_POSITIVE);
        let borders = borders(&jumps, |x| blurred.value(x) + sharp(x));
        let cell = |ends: &[Border]| {
            let width = ends[1].x - ends[0].x;
            QUADRATURE.map(|Node { at, weight }| {
                let x = ends[0].x + width * (at + 1.0) / 2.0;
                let [value, blurred] = [&exact, &blurred].map(|table| table.value(x) + sharp(x));
                Point { x, weight: weight * width / 2.0, value, blurred }
            })
        };
        let cells = borders.windows(2).map(cell).collect();
        Self { spectrum: remainder.with_jumps(&jumps), borders, cells }
    }
}

fn saws(jumps: &[Jump], x: f64, width: f64) -> f64 {
    jumps.iter().map(|jump| jump.saw(x, width)).sum()
}

/// Starts the cycle on a jump that is next to its start, which saves a hair-thin piece.
/// Returns where the cycle now starts.
fn move_origin(jumps: &mut [Jump], spacing: f64) -> f64 {
    let distance = |position: f64| position.min(1.0 - position);
    let positions = jumps.iter().map(|jump| jump.position);
    let nearest = positions.min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
    let origin =
        nearest.filter(|&x| distance(x) < (0.51 * spacing).max(1.0 / 256.0)).unwrap_or(0.0);
    jumps.iter_mut().for_each(|jump| jump.position = (jump.position - origin).rem_euclid(1.0));
    origin
}

fn borders(jumps: &[Jump], level: impl Fn(f64) -> f64) -> Vec<Border> {
    let clear = |x: &f64| jumps.iter().all(|jump| (jump.position - x).abs() > 0.25 / CELLS as f64);
    let grid = (0..CELLS).map(|index| index as f64 / CELLS as f64).filter(clear);
    let mut borders: Vec<_> = grid.map(|x| Border { x, level: Some(level(x)) }).collect();
    borders.extend(jumps.iter().map(|jump| Border { x: jump.position, level: None }));
    borders.sort_by(|a, b| a.x.total_cmp(&b.x));
    borders.push(Border { x: 1.0, ..borders[0] });
    borders
}
