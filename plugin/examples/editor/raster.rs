//! Fills egui's triangles as its OpenGL shader does, so that a picture needs no display.

use std::error::Error;
use std::fs::File;
use std::path::Path;

use egui::epaint::{ClippedShape, Primitive, Vertex};
use egui::{Color32, ColorImage, Context, Pos2, Rangef, Rect, Vec2, pos2};

pub struct Picture {
    size: [usize; 2],
    pixels: Vec<[f32; 3]>,
}

impl Picture {
    pub fn of(ctx: &Context, shapes: Vec<ClippedShape>) -> Self {
        let scale = ctx.pixels_per_point();
        let bounds = ctx.content_rect() * scale;
        let size = [bounds.width(), bounds.height()].map(|length| length.round() as usize);
        let mut picture = Self { size, pixels: vec![[0.0; 3]; size[0] * size[1]] };
        let atlas = ctx.fonts(|fonts| fonts.image());
        for clipped in ctx.tessellate(shapes, scale) {
            let Primitive::Mesh(mesh) = clipped.primitive else { continue };
            let clip = (clipped.clip_rect * scale).intersect(bounds);
            for corners in mesh.indices.as_chunks::<3>().0 {
                let vertex = |index: u32| mesh.vertices[index as usize];
                let corners = corners.map(vertex).map(|v| Vertex { pos: v.pos * scale, ..v });
                picture.fill(corners, clip, &atlas);
            }
        }
        picture
    }

    fn fill(&mut self, corners: [Vertex; 3], clip: Rect, atlas: &ColorImage) {
        let [a, b, c] = corners.map(|corner| corner.pos);
        let area = signed_area(a, b, c);
        let bounds = Rect::from_points(&[a, b, c]).intersect(clip);
        if area == 0.0 {
            return;
        }
        let colours = corners.map(|corner| channels(corner.color));
        let pixels = |range: Rangef| (range.min - 0.51).ceil() as usize..range.max.round() as usize;
        for y in pixels(bounds.y_range()) {
            for x in pixels(bounds.x_range()) {
                // Just off the centre, so that a pixel on a shared edge is filled once.
                let at = pos2(x as f32 + 0.5007, y as f32 + 0.5019);
                let weights =
                    [(b, c), (c, a), (a, b)].map(|(p, q)| (signed_area(p, q, at) / area) as f32);
                if weights.iter().any(|&weight| weight < 0.0) {
                    continue;
                }
                let uv =
                    (0..3).fold(Vec2::ZERO, |sum, n| sum + weights[n] * corners[n].uv.to_vec2());
                let texel = sample(atlas, uv);
                let ink: [f32; 4] = std::array::from_fn(|i| {
                    texel[i] * (0..3).map(|n| weights[n] * colours[n][i]).sum::<f32>()
                });
                let pixel = &mut self.pixels[y * self.size[0] + x];
                *pixel = std::array::from_fn(|i| (ink[i] + pixel[i] * (1.0 - ink[3])).min(1.0));
            }
        }
    }

    pub fn save(&self, path: &Path) -> Result<(), Box<dyn Error>> {
        let [width, height] = self.size.map(|length| length as u32);
        let mut encoder = png::Encoder::new(File::create(path)?, width, height);
        encoder.set_color(png::ColorType::Rgb);
        let levels = self.pixels.as_flattened().iter();
        let bytes: Vec<u8> = levels.map(|level| (255.0 * level).round() as u8).collect();
        Ok(encoder.write_header()?.write_image_data(&bytes)?)
    }
}

fn signed_area(a: Pos2, b: Pos2, c: Pos2) -> f64 {
    let [ax, ay, bx, by, cx, cy] = [a.x, a.y, b.x, b.y, c.x, c.y].map(f64::from);
    (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
}

fn channels(colour: Color32) -> [f32; 4] {
    colour.to_array().map(|byte| f32::from(byte) / 255.0)
}

/// Bilinear, and clamped at the edges.
fn sample(atlas: &ColorImage, uv: Vec2) -> [f32; 4] {
    let [width, height] = atlas.size;
    let at = (uv * Vec2::new(width as f32, height as f32) - Vec2::splat(0.5)).max(Vec2::ZERO);
    let texel = |right: usize, down: usize| {
        channels(
            atlas[((at.x as usize + right).min(width - 1), (at.y as usize + down).min(height - 1))],
        )
    };
    let mix =
        |a: [f32; 4], b: [f32; 4], t: f32| std::array::from_fn(|i| egui::lerp(a[i]..=b[i], t));
    let [upper, lower] = [0, 1].map(|down| mix(texel(0, down), texel(1, down), at.x.fract()));
    mix(upper, lower, at.y.fract())
}
