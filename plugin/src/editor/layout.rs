//! Cutting rectangles up on the grid.

use egui::{Rect, vec2};

use super::theme::GAP;

/// Each `cut_` takes a strip from one side, and a gap after it, and leaves the rest.
pub trait Cut {
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;
    /// Column `index` of `count` equal ones.
    fn column(self, index: usize, count: usize, gap: f32) -> Rect;
    /// Row `index` of `count` equal ones.
    fn row(self, index: usize, count: usize, gap: f32) -> Rect;
    fn columns<const N: usize>(self, gap: f32) -> [Rect; N];
    fn rows<const N: usize>(self, gap: f32) -> [Rect; N];
    /// A strip through the middle, no higher than `height`.
    fn middle(self, height: f32) -> Rect;
}

impl Cut for Rect {
    fn cut_top(&mut self, height: f32) -> Rect {
        let strip = self.with_max_y((self.top() + height).round());
        self.min.y = strip.bottom() + GAP;
        strip
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let strip = self.with_min_y((self.bottom() - height).round());
        self.max.y = strip.top() - GAP;
        strip
    }

    fn cut_left(&mut self, width: f32) -> Rect {
        let strip = self.with_max_x((self.left() + width).round());
        self.min.x = strip.right() + GAP;
        strip
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let strip = self.with_min_x((self.right() - width).round());
        self.max.x = strip.left() - GAP;
        strip
    }

    fn column(self, index: usize, count: usize, gap: f32) -> Rect {
        let (left, right) = share(self.left(), self.width(), index, count, gap);
        Rect::from_x_y_ranges(left..=right, self.y_range())
    }

    fn row(self, index: usize, count: usize, gap: f32) -> Rect {
        let (top, bottom) = share(self.top(), self.height(), index, count, gap);
        Rect::from_x_y_ranges(self.x_range(), top..=bottom)
    }

    fn columns<const N: usize>(self, gap: f32) -> [Rect; N] {
        std::array::from_fn(|index| self.column(index, N, gap))
    }

    fn rows<const N: usize>(self, gap: f32) -> [Rect; N] {
        std::array::from_fn(|index| self.row(index, N, gap))
    }

    fn middle(self, height: f32) -> Rect {
        Rect::from_center_size(self.center(), vec2(self.width(), height.min(self.height())))
    }
}

fn share(start: f32, length: f32, index: usize, count: usize, gap: f32) -> (f32, f32) {
    let pitch = (length + gap) / count as f32;
    let from = start + pitch * index as f32;
    (from.round(), (from + pitch - gap).round())
}
