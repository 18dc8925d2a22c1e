//! Axes, curves and legends, in panels that are two to a row.

use crate::canvas::{Canvas, Colour, Point, mix};

pub const TEAL: Colour = [0x3f, 0xe0, 0xc8];
pub const AMBER: Colour = [0xff, 0xb4, 0x5c];
pub const ROSE: Colour = [0xff, 0x7d, 0x9c];
pub const VIOLET: Colour = [0xac, 0x92, 0xff];
pub const BLUE: Colour = [0x66, 0xb8, 0xff];
pub const TEXT: Colour = [0xec, 0xee, 0xf5];
pub const DIM: Colour = [0x9d, 0xa3, 0xb9];
const GRID: Colour = [0x29, 0x2d, 0x3d];
const HEAT: [Colour; 5] =
    [[0x08, 0x09, 0x10], [0x2c, 0x20, 0x6e], [0xa8, 0x38, 0x86], AMBER, [0xff, 0xfc, 0xe8]];

const PANEL: [usize; 2] = [800, 540];
const SMALL: f32 = 21.0;

pub fn sheet(rows: usize) -> Canvas {
    Canvas::new(2 * PANEL[0], rows * PANEL[1])
}

#[derive(Clone)]
pub struct Axis {
    unit: &'static str,
    ends: [f64; 2],
    ticks: Vec<f64>,
    scale: fn(f64) -> f64,
}

impl Axis {
    /// With a tick at every multiple of `step`.
    pub fn linear(unit: &'static str, from: f64, to: f64, step: f64) -> Self {
        let multiples = (from / step).ceil() as i32..=(to / step).floor() as i32;
        let ticks = multiples.map(|n| f64::from(n) * step).collect();
        Self { unit, ends: [from, to], ticks, scale: |x| x }
    }

    pub fn log(unit: &'static str, from: f64, to: f64) -> Self {
        let ticks = (-2..7).flat_map(|power| [1.0, 3.0].map(|digit| digit * 10f64.powi(power)));
        let ticks = ticks.filter(|tick| (from..=to).contains(tick)).collect();
        Self { unit, ends: [from, to], ticks, scale: f64::ln }
    }

    /// From 0 at one end to 1 at the other.
    fn share(&self, value: f64) -> f64 {
        let [from, to] = self.ends.map(self.scale);
        ((self.scale)(value) - from) / (to - from)
    }

    /// Enough values to draw a smooth curve through.
    fn samples(&self) -> Vec<f64> {
        let ([from, to], is_linear) = (self.ends, (self.scale)(1.0) == 1.0);
        let value = |x| if is_linear { from + (to - from) * x } else { from * (to / from).powf(x) };
        (0..=4000).map(|n| value(f64::from(n) / 4000.0)).collect()
    }
}

pub struct Plot<'a> {
    canvas: &'a mut Canvas,
    axes: [Axis; 2],
    /// The bottom left corner, and the way to the top right one.
    origin: Point,
    size: Point,
    legend_at: Point,
}

impl<'a> Plot<'a> {
    pub fn new(canvas: &'a mut Canvas, panel: usize, title: &str, x: Axis, y: Axis) -> Self {
        let [left, top] = [panel % 2 * PANEL[0], panel / 2 * PANEL[1]].map(|at| at as f64);
        let (origin, size) = ([left + 72.0, top + 470.0], [696.0, -376.0]);
        canvas.text(title, [origin[0], top + 32.0], 0.0, 27.0, TEXT);
        canvas.text(x.unit, [origin[0] + size[0] / 2.0, origin[1] + 48.0], 0.5, SMALL, DIM);
        canvas.text(y.unit, [origin[0] - 10.0, top + 68.0], 1.0, SMALL, DIM);
        let legend_at = [origin[0] + 8.0, top + 68.0];
        let plot = Self { canvas, axes: [x.clone(), y.clone()], origin, size, legend_at };
        for &tick in &x.ticks {
            let [from, to] = y.ends.map(|end| plot.pixel([tick, end]).map(f64::round));
            plot.canvas.line(from, to, GRID, 1.0);
            plot.canvas.text(&number(tick), [from[0], from[1] + 20.0], 0.5, SMALL, DIM);
        }
        for &tick in &y.ticks {
            let [from, to] = x.ends.map(|end| plot.pixel([end, tick]).map(f64::round));
            plot.canvas.line(from, to, GRID, 1.0);
            plot.canvas.text(&number(tick), [from[0] - 10.0, from[1]], 1.0, SMALL, DIM);
        }
        plot
    }

    fn shares(&self, point: Point) -> Point {
        [0, 1].map(|axis| self.axes[axis].share(point[axis]))
    }

    /// Points outside are moved onto the frame.
    fn pixel(&self, point: Point) -> Point {
        let shares = self.shares(point);
        [0, 1].map(|axis| self.origin[axis] + self.size[axis] * shares[axis].clamp(0.0, 1.0))
    }

    fn holds(&self, point: Point) -> bool {
        self.shares(point).iter().all(|share| (0.0..=1.0).contains(share))
    }

    pub fn legend(&mut self, name: &str, colour: Colour) {
        if !name.is_empty() {
            let [x, y] = self.legend_at;
            self.canvas.line([x, y], [x + 14.0, y], colour, 4.0);
            self.legend_at[0] += 46.0 + self.canvas.text(name, [x + 24.0, y], 0.0, SMALL, TEXT);
        }
    }

    /// The points should be dense, since a line is cut off only roughly at the frame.
    pub fn curve(&mut self, name: &str, colour: Colour, points: impl IntoIterator<Item = Point>) {
        self.legend(name, colour);
        let points: Vec<_> = points.into_iter().filter(|[_, y]| !y.is_nan()).collect();
        for &[a, b] in points.array_windows() {
            if self.holds(a) || self.holds(b) {
                self.canvas.line(self.pixel(a), self.pixel(b), colour, 1.6);
            }
        }
    }

    pub fn function(&mut self, name: &str, colour: Colour, function: impl Fn(f64) -> f64) {
        self.curve(name, colour, self.axes[0].samples().into_iter().map(|x| [x, function(x)]));
    }

    pub fn dot(&mut self, point: Point, colour: Colour, size: f64) {
        self.canvas.line(self.pixel(point), self.pixel(point), colour, size);
    }

    /// Fills the frame. `column` gets a place on the x axis from 0 to 1, and gives levels from 0 to
    /// 1 that are evenly spaced up the y axis. A pixel shows the highest that it covers.
    pub fn heat_map(&mut self, column: impl Fn(f64) -> Vec<f64>) {
        let ([left, bottom], [width, height]) =
            (self.origin.map(|at| at as usize), self.size.map(|size| size.abs() as usize + 1));
        for x in 0..width {
            let levels = column(x as f64 / width as f64);
            for y in 0..height {
                let covered = &levels[y * levels.len() / height..(y + 1) * levels.len() / height];
                let level = covered.iter().copied().fold(0.0, f64::max);
                self.canvas.paint(left + x, bottom - y, heat(level), 1.0);
            }
        }
    }

    /// The key to a heat map, as the legend.
    pub fn heat_key(&mut self, lowest: &str, highest: &str) {
        let [mut x, y] = self.legend_at;
        x += 10.0 + self.canvas.text(lowest, [x, y], 0.0, SMALL, DIM).round();
        for step in (0..200).map(f64::from) {
            self.canvas.line([x + step, y - 6.0], [x + step, y + 6.0], heat(step / 200.0), 1.0);
        }
        self.canvas.text(highest, [x + 210.0, y], 0.0, SMALL, DIM);
    }
}

fn heat(level: f64) -> Colour {
    // Few shades keep the file small.
    let place = (level.min(1.0) * 39.0).round() / 10.0;
    mix(HEAT[place as usize], HEAT[place as usize + 1], place.fract())
}

fn number(value: f64) -> String {
    format!("{}", (value * 1e6).round() / 1e6).replace('-', "−")
}
