//! Edits to a drawn wave, apart from any pointer or pixel.

use segue_dsp::oscillator::{Drawing, Segment};

/// The narrowest piece that an edit makes.
const NARROWEST: f64 = 1.0 / 2048.0;
/// Ordinates closer than this are the same. Shape files are often rounded to three places.
const SAME: f64 = 2e-3;

/// Which of the two pieces that meet at a node a point belongs to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Before,
    After,
    Both,
}

/// A point that can be moved. Node `n` lies between pieces `n - 1` and `n`, and has two points if
/// the wave jumps there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub node: usize,
    pub side: Side,
}

impl Point {
    pub fn piece_before(self) -> Option<usize> {
        self.node.checked_sub(1).filter(|_| self.side != Side::After)
    }

    pub fn piece_after(self) -> Option<usize> {
        (self.side != Side::Before).then_some(self.node)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sketch(Vec<Segment>);

impl From<&Drawing> for Sketch {
    fn from(drawing: &Drawing) -> Self {
        Self(drawing.segments().to_vec())
    }
}

impl Sketch {
    pub fn drawing(mut self) -> Option<Drawing> {
        for ordinate in self.0.iter_mut().flat_map(|piece| &mut piece.bezier) {
            *ordinate = ordinate.clamp(-Drawing::MAX_ORDINATE, Drawing::MAX_ORDINATE);
        }
        Drawing::new(self.0).ok()
    }

    pub fn pieces(&self) -> &[Segment] {
        &self.0
    }

    pub fn node_x(&self, node: usize) -> f64 {
        node.checked_sub(1).map_or(0.0, |before| self.0[before].end)
    }

    pub fn width(&self, piece: usize) -> f64 {
        self.0[piece].end - self.node_x(piece)
    }

    /// The piece under `x`, and how far along it `x` is.
    pub fn locate(&self, x: f64) -> (usize, f64) {
        let piece = self.0.partition_point(|piece| piece.end <= x).min(self.0.len() - 1);
        (piece, ((x - self.node_x(piece)) / self.width(piece)).clamp(0.0, 1.0))
    }

    pub fn is_inner(&self, node: usize) -> bool {
        (1..self.0.len()).contains(&node)
    }

    /// All points, from left to right.
    pub fn points(&self) -> impl Iterator<Item = Point> + '_ {
        (0..=self.0.len()).flat_map(|node| {
            let sides: &[Side] = match node {
                0 => &[Side::After],
                _ if node == self.0.len() => &[Side::Before],
                _ if self.jumps_at(node) => &[Side::Before, Side::After],
                _ => &[Side::Both],
            };
            sides.iter().map(move |&side| Point { node, side })
        })
    }

    pub fn jumps_at(&self, node: usize) -> bool {
        self.is_inner(node) && (self.0[node - 1].bezier[3] - self.0[node].bezier[0]).abs() > SAME
    }

    pub fn position(&self, point: Point) -> [f64; 2] {
        let y = match point.piece_after() {
            Some(piece) => self.0[piece].bezier[0],
            None => self.0[point.node - 1].bezier[3],
        };
        [self.node_x(point.node), y]
    }

    pub fn is_straight(&self, piece: usize) -> bool {
        let [a, b, c, d] = self.0[piece].bezier;
        (3.0 * b - 2.0 * a - d).abs() < SAME && (3.0 * c - a - 2.0 * d).abs() < SAME
    }

    /// Adds a point without changing the wave. There may be no room for one.
    pub fn split(&mut self, x: f64) -> Option<Point> {
        let (piece, t) = self.locate(x);
        let room = (x - self.node_x(piece)).min(self.0[piece].end - x);
        if room < NARROWEST || self.0.len() >= Drawing::MAX_PIECES {
            return None;
        }
        let mix = |from: f64, to: f64| from + (to - from) * t;
        let [a, b, c, d] = self.0[piece].bezier;
        let [ab, bc, cd] = [mix(a, b), mix(b, c), mix(c, d)];
        let [abc, bcd] = [mix(ab, bc), mix(bc, cd)];
        let middle = mix(abc, bcd);
        self.0[piece].bezier = [middle, bcd, cd, d];
        self.0.insert(piece, Segment { end: x, bezier: [a, ab, abc, middle] });
        Some(Point { node: piece + 1, side: Side::Both })
    }

    /// Moves a point, but not past its neighbours. Lines stay straight and curves keep their slopes.
    pub fn move_point(&mut self, point: Point, [x, y]: [f64; 2]) {
        let (node, before) = (point.node, self.clone());
        if self.is_inner(node) {
            let (low, high) = (self.node_x(node - 1) + NARROWEST, self.0[node].end - NARROWEST);
            if low <= high {
                self.0[node - 1].end = x.clamp(low, high);
            }
        }
        for piece in node.saturating_sub(1)..(node + 1).min(self.0.len()) {
            let [from, .., to] = before.0[piece].bezier;
            let from = if point.piece_after() == Some(piece) { y } else { from };
            let to = if point.piece_before() == Some(piece) { y } else { to };
            let slopes = (!before.is_straight(piece)).then(|| before.slopes(piece));
            self.reshape(piece, [from, to], slopes);
        }
    }

    /// Pulls a piece through the height `y`, a fraction `t` along it. Its ends stay.
    pub fn bend(&mut self, piece: usize, t: f64, y: f64) {
        let t = t.clamp(0.15, 0.85);
        let weights = [3.0 * t * (1.0 - t) * (1.0 - t), 3.0 * t * t * (1.0 - t)];
        let pull = (y - self.0[piece].value(t)) / (weights[0].powi(2) + weights[1].powi(2));
        self.0[piece].bezier[1] += pull * weights[0];
        self.0[piece].bezier[2] += pull * weights[1];
    }

    /// Sets one of the two inner ordinates of a piece.
    pub fn set_control(&mut self, piece: usize, ordinate: usize, y: f64) {
        self.0[piece].bezier[ordinate] = y;
    }

    /// Makes one piece of the two at an inner node.
    pub fn remove(&mut self, node: usize) {
        if !self.is_inner(node) {
            return;
        }
        let ends = [self.0[node - 1].bezier[0], self.0[node].bezier[3]];
        let curved = !(self.is_straight(node - 1) && self.is_straight(node));
        let slopes = curved.then(|| [self.slopes(node - 1)[0], self.slopes(node)[1]]);
        self.0.remove(node - 1);
        self.reshape(node - 1, ends, slopes);
    }

    /// Opens a jump at an inner node, or closes the one that is there. Returns the point after it.
    pub fn toggle_jump(&mut self, node: usize) -> Point {
        let [x, y] = self.position(Point { node, side: Side::Before });
        let after = Point { node, side: Side::After };
        if self.jumps_at(node) {
            self.move_point(after, [x, y]);
            return Point { node, side: Side::Both };
        }
        self.move_point(after, [x, if y > 0.0 { y - 0.5 } else { y + 0.5 }]);
        after
    }

    /// Gives the pieces at an inner node the same slope there, and a flat one at a peak.
    pub fn smooth(&mut self, node: usize) {
        let [before, after] = [self.chord(node - 1), self.chord(node)];
        // The harmonic mean of the chords does not overshoot.
        let product = before * after;
        let slope = if product > 0.0 { 2.0 * product / (before + after) } else { 0.0 };
        self.set_slopes_at(node, [slope, slope]);
    }

    /// Points the pieces at an inner node straight at the neighbouring points.
    pub fn sharpen(&mut self, node: usize) {
        self.set_slopes_at(node, [self.chord(node - 1), self.chord(node)]);
    }

    pub fn straighten(&mut self, piece: usize) {
        let [from, .., to] = self.0[piece].bezier;
        self.reshape(piece, [from, to], None);
    }

    pub fn invert(&mut self) {
        self.0.iter_mut().for_each(|piece| piece.bezier = piece.bezier.map(|y| -y));
    }

    pub fn reverse(&mut self) {
        let mirrored = |piece: usize| {
            let [a, b, c, d] = self.0[piece].bezier;
            Segment { end: 1.0 - self.node_x(piece), bezier: [d, c, b, a] }
        };
        self.0 = (0..self.0.len()).rev().map(mirrored).collect();
    }

    fn chord(&self, piece: usize) -> f64 {
        (self.0[piece].bezier[3] - self.0[piece].bezier[0]) / self.width(piece)
    }

    fn slopes(&self, piece: usize) -> [f64; 2] {
        let [a, b, c, d] = self.0[piece].bezier;
        [b - a, d - c].map(|rise| 3.0 * rise / self.width(piece))
    }

    fn set_slopes_at(&mut self, node: usize, [before, after]: [f64; 2]) {
        self.0[node - 1].bezier[2] =
            self.0[node - 1].bezier[3] - before * self.width(node - 1) / 3.0;
        self.0[node].bezier[1] = self.0[node].bezier[0] + after * self.width(node) / 3.0;
    }

    /// Makes a piece a curve with these slopes at its ends, or without them a line.
    fn reshape(&mut self, piece: usize, [from, to]: [f64; 2], slopes: Option<[f64; 2]>) {
        // A steep sliver that is pulled wide would otherwise swing far off the page.
        let rise = |slope: f64| (slope * self.width(piece) / 3.0).clamp(-4.0, 4.0);
        self.0[piece].bezier = match slopes {
            Some([first, last]) => [from, from + rise(first), to - rise(last), to],
            None => Segment::line(1.0, from, to).bezier,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arch() -> Sketch {
        Sketch(vec![Segment { end: 1.0, bezier: [0.0, 0.9, 0.2, -0.5] }])
    }

    fn assert_traces(sketch: &Sketch, expected: impl Fn(f64) -> f64) {
        let drawing = sketch.clone().drawing().unwrap();
        for x in (0..100).map(|step| (f64::from(step) + 0.5) / 100.0) {
            assert!((drawing.value(x) - expected(x)).abs() < 1e-9, "at {x}");
        }
    }

    #[test]
    fn adding_and_removing_a_point_keep_the_curve() {
        let mut sketch = arch();
        let point = sketch.split(0.3).unwrap();
        assert_traces(&sketch, |x| arch().0[0].value(x));
        sketch.remove(point.node);
        assert_eq!(sketch.pieces().len(), 1);
        assert_traces(&sketch, |x| arch().0[0].value(x));
    }

    #[test]
    fn lines_stay_straight_and_a_jump_moves_one_side() {
        let mut sketch = Sketch::from(&Drawing::default());
        let point = sketch.split(0.5).unwrap();
        sketch.move_point(point, [0.25, 1.0]);
        assert_traces(&sketch, |x| (8.0 * x - 1.0).min(1.0));
        let after = sketch.toggle_jump(1);
        sketch.move_point(after, [0.25, -0.5]);
        assert_traces(&sketch, |x| if x < 0.25 { 8.0 * x - 1.0 } else { 2.0 * x - 1.0 });
        sketch.toggle_jump(1);
        assert_traces(&sketch, |x| (8.0 * x - 1.0).min(1.0));
    }

    #[test]
    fn a_bend_passes_through_the_pointer() {
        let mut sketch = arch();
        sketch.bend(0, 0.7, -0.8);
        let piece = sketch.0[0];
        assert!((piece.value(0.7) + 0.8).abs() < 1e-12);
        assert_eq!([piece.bezier[0], piece.bezier[3]], [0.0, -0.5]);
    }

    #[test]
    fn a_smooth_peak_is_flat_and_a_corner_undoes_it() {
        let mut sketch = Sketch(vec![Segment::line(0.25, 0.0, 1.0), Segment::line(1.0, 1.0, 0.0)]);
        sketch.smooth(1);
        assert_eq!([sketch.slopes(0)[1], sketch.slopes(1)[0]], [0.0, 0.0]);
        sketch.sharpen(1);
        assert_traces(&sketch, |x| (4.0 * x).min((1.0 - x) / 0.75));
    }

    #[test]
    fn mirrors_mirror() {
        let mut sketch = arch();
        sketch.split(0.2);
        sketch.reverse();
        sketch.invert();
        assert_traces(&sketch, |x| -arch().0[0].value(1.0 - x));
    }

    #[test]
    fn any_edits_leave_a_valid_drawing() {
        let mut random = fastrand::Rng::with_seed(6);
        let mut sketch = arch();
        for _ in 0..5000 {
            let points: Vec<Point> = sketch.points().collect();
            let point = points[random.usize(..points.len())];
            let [x, y] = [random.f64() * 1.2 - 0.1, random.f64() * 2.0 - 1.0];
            match random.u8(..7) {
                0 | 1 => _ = sketch.split(x),
                2 => sketch.move_point(point, [x, y]),
                3 => sketch.remove(point.node),
                4 => sketch.bend(sketch.locate(x).0, random.f64(), y),
                5 if sketch.is_inner(point.node) => _ = sketch.toggle_jump(point.node),
                _ => sketch.reverse(),
            }
            sketch = Sketch::from(&sketch.drawing().unwrap());
        }
    }
}
