//! Icons, drawn as lines so that they are sharp at every zoom.

use std::f32::consts::{PI, TAU};

use egui::{Color32, Mesh, Painter, Pos2, Shape, Stroke, Vec2, vec2};

#[derive(Clone, Copy, PartialEq)]
pub enum Icon {
    Left,
    Right,
    Up,
    Down,
    Close,
    Undo,
    Redo,
    Pencil,
    Folder,
    File,
    Sliders,
    Fork,
    Star { filled: bool },
}

impl Icon {
    pub fn paint(self, painter: &Painter, centre: Pos2, colour: Color32) {
        let stroke = Stroke::new(1.4, colour);
        let place = |points: &[[f32; 2]]| points.iter().map(|&p| centre + Vec2::from(p)).collect();
        let line = |points: &[[f32; 2]]| _ = painter.line(place(points), stroke);
        let ring = |points: &[[f32; 2]]| _ = painter.add(Shape::closed_line(place(points), stroke));
        match self {
            Self::Left => line(&[[2., -4.5], [-2.5, 0.], [2., 4.5]]),
            Self::Right => line(&[[-2., -4.5], [2.5, 0.], [-2., 4.5]]),
            Self::Up => line(&[[-4.5, 2.], [0., -2.5], [4.5, 2.]]),
            Self::Down => line(&[[-3., -1.5], [0., 1.5], [3., -1.5]]),
            Self::Close => {
                line(&[[-3.5, -3.5], [3.5, 3.5]]);
                line(&[[-3.5, 3.5], [3.5, -3.5]]);
            }
            Self::Undo | Self::Redo => {
                let side = if self == Self::Undo { 1.0 } else { -1.0 };
                let turn = (0..=8).map(|step| {
                    let (sin, cos) = (PI * step as f32 / 8.0).sin_cos();
                    [side * (1.5 + 3.75 * sin), 1.25 - 3.75 * cos]
                });
                let (tip, tail) = ([-5.0 * side, -2.5], [-2.0 * side, 5.0]);
                line(&[tip].into_iter().chain(turn).chain([tail]).collect::<Vec<_>>());
                line(&[[-2. * side, -5.5], tip, [-2. * side, 0.5]]);
            }
            Self::Pencil => ring(&[[-5., 5.], [-4.3, 1.7], [2.5, -5.], [5., -2.5], [-1.7, 4.3]]),
            Self::Folder => {
                ring(&[[-6., -4.5], [-2., -4.5], [-0.5, -2.5], [6., -2.5], [6., 4.5], [-6., 4.5]]);
            }
            Self::File => ring(&[[-4., -5.5], [1., -5.5], [4., -2.5], [4., 5.5], [-4., 5.5]]),
            Self::Sliders => {
                for [x, y] in [[-2.5, -4.5], [2.5, 0.], [-1., 4.5]] {
                    line(&[[-6., y], [6., y]]);
                    painter.circle_filled(centre + vec2(x, y), 2.1, colour);
                }
            }
            Self::Fork => {
                line(&[[-3., -6.], [-3., -1.], [-1.5, 1.], [1.5, 1.], [3., -1.], [3., -6.]]);
                line(&[[0., 1.], [0., 6.]]);
            }
            Self::Star { filled } => star(painter, centre, colour, filled),
        }
    }
}

fn star(painter: &Painter, centre: Pos2, colour: Color32, filled: bool) {
    let corner = |index: usize| {
        centre + [6.0, 2.8][index % 2] * Vec2::angled(TAU * (index as f32 / 10.0 - 0.25))
    };
    if filled {
        let mut fan = Mesh::default();
        (0..10).for_each(|index| fan.colored_vertex(corner(index), colour));
        fan.colored_vertex(centre, colour);
        (0..10).for_each(|index| fan.add_triangle(10, index, (index + 1) % 10));
        painter.add(fan);
    }
    painter.add(Shape::closed_line((0..10).map(corner).collect(), Stroke::new(1.1, colour)));
}
