//! Waves as the manual defines them, in `f64` and with none of the player's code.

use std::f64::consts::TAU;

use fastrand::Rng;
use segue_dsp::numerics::{Complex, Polynomial, Window};
use segue_dsp::oscillator::{CycleWindow, Drawing, Segment, Shape, Stock};

use crate::{between, log_between};

/// A polynomial whose variable runs from −1 at `start` to 1 at `end`.
#[derive(Clone, Debug)]
pub struct Piece {
    pub start: f64,
    pub end: f64,
    pub curve: Polynomial,
}

impl Piece {
    fn place(&self, x: f64) -> f64 {
        (2.0 * (x - self.start) / (self.end - self.start) - 1.0).clamp(-1.0, 1.0)
    }

    /// The part within `from..to`.
    fn cut(&self, from: f64, to: f64) -> Option<Self> {
        let (start, end) = (self.start.max(from), self.end.min(to));
        let (a, b) = (self.place(start), self.place(end));
        let curve = || self.curve.compose_linear((b - a) / 2.0, (b + a) / 2.0);
        (end > start).then(|| Self { start, end, curve: curve() })
    }
}

/// One cycle.
#[derive(Clone, Debug)]
pub struct Model(pub Vec<Piece>);

impl Model {
    fn new(pieces: impl IntoIterator<Item = (f64, Polynomial)>) -> Self {
        let mut start = 0.0;
        let piece = |(end, curve)| Piece { start: std::mem::replace(&mut start, end), end, curve };
        Self(pieces.into_iter().map(piece).collect())
    }

    pub fn stock(stock: Stock) -> (Shape, Self) {
        let of = |pieces: &[(f64, &[f64])]| {
            Self::new(pieces.iter().map(|&(end, curve)| (end, Polynomial::new(curve))))
        };
        // Taylor's series about the middle of each quarter.
        let quarter = |end: f64| {
            let term = |k: i32| {
                let factor: f64 = (1..=k).map(|j| TAU / 8.0 / f64::from(j)).product();
                factor * (TAU * (end - 0.125 + f64::from(k) / 4.0)).sin()
            };
            (end, Polynomial::new((0..13).map(term).collect::<Vec<_>>()))
        };
        let model = match stock {
            Stock::Saw => of(&[(1.0, &[0.0, 1.0])]),
            Stock::Pulse => of(&[(0.5, &[1.0]), (1.0, &[-1.0])]),
            Stock::Triangle => of(&[(0.5, &[0.0, 1.0]), (1.0, &[0.0, -1.0])]),
            Stock::Parabola => of(&[(1.0, &[1.0, 0.0, -2.0])]),
            Stock::Sine => Self::new([0.25, 0.5, 0.75, 1.0].map(quarter)),
        };
        (Shape::stock(stock).clone(), model)
    }

    pub fn drawn(segments: Vec<Segment>) -> (Shape, Self) {
        let curve = |segment: &Segment| {
            let terms = [(3, -1.0), (2, 3.0), (1, -3.0), (0, 1.0)].into_iter().zip(segment.bezier);
            terms.fold(Polynomial::default(), |sum, ((falls, weight), ordinate)| {
                let roots = [0, 1, 2].map(|index| if index < falls { 1.0 } else { -1.0 });
                &sum + &(&Polynomial::from_roots(&roots) * (weight * ordinate / 8.0))
            })
        };
        let model = Self::new(segments.iter().map(|segment| (segment.end, curve(segment))));
        (Shape::from(&Drawing::new(segments).unwrap()), model)
    }

    /// A stock wave, or up to `most` lines, cubics or pieces of the highest degree. They may jump
    /// or meet, and some may be as thin as 10⁻¹⁴ of the cycle.
    pub fn random(random: &mut Rng, most: usize) -> (Shape, Self) {
        let count = log_between(random, 1.0, most as f64).round() as usize;
        let (thin_share, meet_share) = (f64::from(random.u8(0..3)) / 4.0, 1.5 * random.f64());
        let mut ends = vec![1.0];
        while ends.len() < count {
            let end = match random.f64() < thin_share {
                true => ends[random.usize(..ends.len())] - log_between(random, 1e-14, 1e-2),
                false => random.f64(),
            };
            ends.extend((end > 0.0 && !ends.contains(&end)).then_some(end));
        }
        ends.sort_by(f64::total_cmp);

        let (kind, mut last) = (random.u8(0..8), 0.5);
        let mut segment = |&end: &f64| {
            let mut bezier = [(); 4].map(|()| between(random, -1.0, 1.0));
            bezier[0] = if random.f64() < meet_share { last } else { bezier[0] };
            last = bezier[3];
            if kind < 4 { Segment::line(end, bezier[0], last) } else { Segment { end, bezier } }
        };
        match kind {
            0 | 1 => Self::stock(Stock::ALL[random.usize(..5)]),
            2..7 => Self::drawn(ends.iter().map(&mut segment).collect()),
            _ => {
                let mut curve = || [(); Shape::MAX_DEGREE + 1].map(|()| between(random, -0.4, 0.4));
                let curves: Vec<_> = ends.iter().map(|&end| (end, curve())).collect();
                let pieces: Vec<_> = curves.iter().map(|(end, curve)| (*end, &curve[..])).collect();
                let model = Self::new(curves.iter().map(|&(end, c)| (end, Polynomial::new(c))));
                (Shape::new(&pieces).unwrap(), model)
            }
        }
    }

    /// With its half-way point at `width`, run `sync` times in the cycle, under a window.
    pub fn warped(&self, width: f64, sync: f64, window: CycleWindow) -> Self {
        let window = match window {
            CycleWindow::Off => Polynomial::new([1.0]),
            CycleWindow::Parabola => Polynomial::new([1.0, 0.0, -1.0]),
            CycleWindow::Smooth => {
                &Polynomial::from_roots(&[1.0, -1.0, 1.2, -1.2].repeat(2)) * 1.2f64.powi(-4)
            }
        };
        // The limits are not quite those of an `f32`.
        let width = width.clamp(0.01, 0.99);
        let lean = |x: f64| 2.0 * (x.min(0.5) * width + (x - 0.5).max(0.0) * (1.0 - width));
        let halves = |piece: &Piece| [piece.cut(0.0, 0.5), piece.cut(0.5, 1.0)];
        let halves: Vec<_> = self.0.iter().flat_map(halves).flatten().collect();
        let mut pieces = Vec::new();
        for repeat in (0..sync.ceil() as u32).map(f64::from) {
            for Piece { start, end, curve } in &halves {
                let [start, end] = [start, end].map(|&x| (repeat + lean(x)) / sync);
                pieces.extend(Piece { start, end, curve: curve.clone() }.cut(0.0, 1.0));
            }
        }
        for Piece { start, end, curve } in &mut pieces {
            *curve = &*curve * &window.compose_linear(*end - *start, *end + *start - 1.0);
        }
        Self(pieces)
    }

    /// The value at a phase. Whole cycles are dropped.
    pub fn value(&self, phase: f64) -> f64 {
        let x = phase - phase.floor();
        let piece = &self.0[self.0[..self.0.len() - 1].partition_point(|piece| piece.end <= x)];
        piece.curve.value(piece.place(x))
    }

    pub fn mean(&self) -> f64 {
        self.series(0)[0].re
    }

    /// The Fourier coefficients from 0 to `highest`.
    pub fn series(&self, highest: usize) -> Vec<Complex<f64>> {
        let mut sums = vec![Complex::<f64>::ZERO; highest + 1];
        for Piece { start, end, curve } in &self.0 {
            let (half, window) = ((end - start) / 2.0, Window::new(curve.clone()));
            for (sum, k) in sums.iter_mut().zip((0..).map(f64::from)) {
                let delay = Complex::cis(-TAU * k * (start + half));
                *sum += half * delay * window.transform(TAU * k * half);
            }
        }
        sums
    }

    /// The times, in samples, at which a piece ends.
    pub fn edges(&self, phase: f64, cycles_per_sample: f64, samples: usize) -> Vec<f64> {
        let cycles = (0..=(phase + samples as f64 * cycles_per_sample) as u32).map(f64::from);
        let phases = cycles.flat_map(|cycle| self.0.iter().map(move |piece| cycle + piece.end));
        phases.map(|at| (at - phase) / cycles_per_sample).collect()
    }
}

/// The power about the mean and the full swing of a wave, from points spread over `0..length`.
pub fn power_and_swing(length: f64, wave: impl Fn(f64) -> f64) -> (f64, f64) {
    let golden = (5f64.sqrt() - 1.0) / 2.0;
    let values: Vec<_> =
        (0..2000).map(|n| wave((f64::from(n) * golden).fract() * length)).collect();
    let mean = values.iter().sum::<f64>() / 2000.0;
    let [low, high] = [f64::min, f64::max].map(|pick| values.iter().copied().fold(mean, pick));
    (values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 2000.0, high - low)
}
