//! The pixels of a map or of a colour bar, as an element of an SVG and as part of a PNG.

use super::frame::{Frame, WIDTH, drawn, extent, fraction};
use base64::Engine;

/// Rows of pixels, top first, that are stretched over a frame.
#[derive(Debug, Clone)]
pub struct Raster {
    pub frame: Frame,
    pub columns: usize,
    /// Places in the palette.
    pub pixels: Vec<u8>,
    pub palette: Vec<[u8; 3]>,
}

/// Where a pixel of the canvas lies among the raster's: between two of them, with the second's share in 256ths.
struct Between {
    first: usize,
    second: usize,
    share: u16,
}

/// Hands over each pixel within the convex hull of some points, row by row. Their centres are whole numbers.
pub fn for_covered(points: &[[f64; 2]], [width, height]: [usize; 2], visit: &mut dyn FnMut(usize)) {
    let whole = |values: &mut dyn Iterator<Item = f64>, count: usize| {
        let [low, high] = extent(values).unwrap_or([0.0, -1.0]);
        (low - 1e-6).ceil().max(0.0) as usize..((high + 1.0 + 1e-6).floor() as usize).min(count)
    };
    for row in whole(&mut points.iter().map(|point| point[1]), height) {
        let level = row as f64;
        let pairs = points.iter().flat_map(|a| points.iter().map(move |b| (a, b)));
        let crossing = pairs.filter(|(a, b)| a[1] - 1e-6 <= level && level <= b[1] + 1e-6 && a[1] < b[1]);
        let mut columns =
            crossing.map(|(a, b)| a[0] + (b[0] - a[0]) * ((level - a[1]) / (b[1] - a[1])).clamp(0.0, 1.0));
        whole(&mut columns, width).for_each(|column| visit(row * width + column));
    }
}

/// The place of each value among 255 colours that span a range, or 255 for NaN.
pub fn palette_places(values: &[f64], range: [f64; 2], logarithmic: bool) -> Vec<u8> {
    let place = |value: f64| ((fraction(value, range, logarithmic) * 255.0) as u8).min(254);
    values.iter().map(|&value| if value.is_nan() { 255 } else { place(value) }).collect()
}

/// An image as a page embeds it.
pub fn in_base64(bytes: &[u8]) -> String {
    base64::engine::general_purpose::STANDARD.encode(bytes)
}

/// The PNG file of rows of opaque RGBA pixels.
pub fn png_file(pixels: &[u8], [width, height]: [u32; 2], per_metre: u32) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    encoder.set_compression(png::Compression::Fast);
    encoder.set_filter(png::Filter::Up);
    encoder.write_header().and_then(|mut writer| writer.write_image_data(pixels)).ok()?;
    Some(bytes)
}

impl Raster {
    fn rows(&self) -> usize {
        self.pixels.len() / self.columns
    }

    pub fn svg_element(&self) -> String {
        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, self.columns as u32, self.rows() as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(self.palette.as_flattened());
        encoder.set_deflate_compression(png::DeflateCompression::Level(3));
        encoder.set_filter(png::Filter::Up);
        drawn(encoder.write_header().and_then(|mut writer| writer.write_image_data(&self.pixels)));
        let Frame { left, top, width, height } = self.frame;
        let data = in_base64(&png);
        format!(
            "<image x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" preserveAspectRatio=\"none\" \
             xlink:href=\"data:image/png;base64,{data}\"/>\n"
        )
    }

    /// Paints it on RGBA rows with a pixel to each unit of the canvas, blending linearly along x and then along y.
    ///
    /// An SVG renderer, which has to allow for any transform, takes ten times as long.
    pub fn paint(&self, canvas: &mut [u8]) {
        let Frame { left, top, width, height } = self.frame;
        let shown = left.clamp(0, WIDTH)..self.frame.right().clamp(0, WIDTH);
        let across: Vec<Between> = shown.clone().map(|x| Between::new(x - left, width, self.columns)).collect();
        let widened = |row: &[u8]| -> Vec<[u8; 4]> {
            let pixel = |x: &Between| {
                let a = self.palette[usize::from(row[x.first])];
                let b = self.palette[usize::from(row[x.second])];
                [x.blend(a[0], b[0]), x.blend(a[1], b[1]), x.blend(a[2], b[2]), u8::MAX]
            };
            across.iter().map(pixel).collect()
        };
        let rows: Vec<Vec<[u8; 4]>> = self.pixels.chunks(self.columns).map(widened).collect();
        for (y, line) in (0..self.frame.bottom()).zip(canvas.chunks_mut(4 * WIDTH as usize)).skip(top.max(0) as usize) {
            let y = Between::new(y - top, height, rows.len());
            let [first, second] = [y.first, y.second].map(|row| rows[row].as_flattened());
            for ((out, &a), &b) in line[4 * shown.start as usize..].iter_mut().zip(first).zip(second) {
                *out = y.blend(a, b);
            }
        }
    }
}

impl Between {
    /// For pixel `n` of the `length` that `count` are stretched over.
    fn new(n: i32, length: i32, count: usize) -> Self {
        let at = ((f64::from(n) + 0.5) / f64::from(length) * count as f64 - 0.5).clamp(0.0, count as f64 - 1.0);
        let first = at as usize;
        Self { first, second: (first + 1).min(count - 1), share: (256.0 * (at - first as f64)) as u16 }
    }

    fn blend(&self, first: u8, second: u8) -> u8 {
        ((u16::from(first) * (256 - self.share) + u16::from(second) * self.share + 128) >> 8) as u8
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_raster_fills_its_frame_and_blends_between_its_pixels() {
        let frame = Frame { left: 2, top: 1, width: 4, height: 4 };
        let raster = Raster { frame, columns: 2, pixels: vec![0, 1, 0, 0], palette: vec![[0; 3], [160, 0, 0]] };
        let mut canvas = vec![7; 4 * 6 * WIDTH as usize];
        raster.paint(&mut canvas);
        let red = |y: usize| (1..7).map(|x| canvas[4 * (y * WIDTH as usize + x)]).collect::<Vec<_>>();
        assert_eq!([red(0), red(5)], [[7; 6]; 2]);
        assert_eq!(red(1), [7, 0, 40, 120, 160, 7]);
        assert_eq!(red(3), [7, 0, 10, 30, 40, 7]);
    }
}
