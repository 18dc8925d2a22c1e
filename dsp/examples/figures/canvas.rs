//! Pixels, smooth lines and text.

use ab_glyph::{Font, FontRef, ScaleFont, point};

pub type Colour = [u8; 3];
pub type Point = [f64; 2];

pub const PAPER: Colour = [0x11, 0x13, 0x1b];

pub struct Canvas {
    pub width: usize,
    pub height: usize,
    pixels: Vec<Colour>,
    font: FontRef<'static>,
}

/// `from` at 0, and `to` at 1.
pub fn mix(from: Colour, to: Colour, share: f64) -> Colour {
    std::array::from_fn(|part| {
        (f64::from(from[part]) * (1.0 - share) + f64::from(to[part]) * share).round() as u8
    })
}

impl Canvas {
    pub fn new(width: usize, height: usize) -> Self {
        let font = FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT);
        Self {
            width,
            height,
            pixels: vec![PAPER; width * height],
            font: font.expect("a valid font"),
        }
    }

    pub fn paint(&mut self, x: usize, y: usize, colour: Colour, cover: f64) {
        if x < self.width && y < self.height {
            let pixel = &mut self.pixels[y * self.width + x];
            *pixel = mix(*pixel, colour, cover.clamp(0.0, 1.0));
        }
    }

    /// A line with round ends. Pixels have their centres on whole numbers.
    pub fn line(&mut self, [ax, ay]: Point, [bx, by]: Point, colour: Colour, thickness: f64) {
        let reach = thickness / 2.0 + 0.5;
        let span = |a: f64, b: f64| (a.min(b) - reach) as usize..=(a.max(b) + reach) as usize;
        let (dx, dy) = (bx - ax, by - ay);
        for (x, y) in span(ax, bx).flat_map(|x| span(ay, by).map(move |y| (x, y))) {
            let (px, py) = (x as f64 - ax, y as f64 - ay);
            let along = ((px * dx + py * dy) / (dx * dx + dy * dy + 1e-12)).clamp(0.0, 1.0);
            self.paint(x, y, colour, reach - (px - along * dx).hypot(py - along * dy));
        }
    }

    /// Text about the height `y`, with the share `align` of it left of `x`. Returns its width.
    pub fn text(
        &mut self,
        text: &str,
        [x, y]: Point,
        align: f64,
        size: f32,
        colour: Colour,
    ) -> f64 {
        let font = self.font.clone().into_scaled(size);
        let width: f32 = text.chars().map(|letter| font.h_advance(font.glyph_id(letter))).sum();
        let mut pen = point(x as f32 - align as f32 * width, (y as f32 + 0.3 * size).round());
        for id in text.chars().map(|letter| font.glyph_id(letter)) {
            if let Some(outline) = font.outline_glyph(id.with_scale_and_position(size, pen)) {
                let corner = outline.px_bounds().min;
                outline.draw(|x, y, cover| {
                    let [x, y] = [corner.x + x as f32, corner.y + y as f32].map(|at| at as usize);
                    // The font is thin, so its edges are given extra weight.
                    self.paint(x, y, colour, f64::from(cover).powf(0.7));
                });
            }
            pen.x += font.h_advance(id);
        }
        width.into()
    }

    pub fn to_png(&self) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::High);
        // With so few colours, plain rows pack tighter than differences.
        encoder.set_filter(png::Filter::NoFilter);
        encoder.write_header()?.write_image_data(self.pixels.as_flattened())?;
        Ok(bytes)
    }
}
