//! Curves, markers and legends.

use super::axis::Plot;
use super::canvas::Canvas;
use interlayer_picture::Point;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// The distance between two rows of a legend.
pub(super) const LEGEND_ROW: i32 = 50;

/// Black, then Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 0, 0),
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// The n-th look of a curve. Markers tell curves apart in greyscale.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pen(pub usize);

impl Pen {
    pub fn colour(self) -> RGBColor {
        COLOURS[self.0 % COLOURS.len()]
    }

    pub fn stroke(self) -> ShapeStyle {
        self.colour().stroke_width(4)
    }

    pub fn thin_stroke(self) -> ShapeStyle {
        self.colour().stroke_width(3)
    }

    fn marker(self, canvas: &Canvas<'_>, at: Point) {
        canvas.polygon(self.shape(at, 1.0), self.colour());
    }

    /// An open marker. Those of successive pens differ in size, so that curves which lie on each other all show.
    pub fn open_marker(self, canvas: &Canvas<'_>, at: Point) {
        canvas.outline(self.shape(at, [0.75, 1.1, 1.45][self.0 % 3]), self.thin_stroke());
    }

    fn shape(self, (x, y): Point, scale: f64) -> Vec<Point> {
        // Corners, the turn of the first, and the radius.
        let (corners, turn, radius) =
            [(16, 0.0, 11.0), (4, 0.5, 13.5), (3, 0.0, 15.0), (4, 0.0, 14.0), (3, 0.5, 15.0)][self.0 % 5];
        let corner = |n: i32| {
            let (sin, cos) = (std::f64::consts::TAU * (f64::from(n) + turn) / f64::from(corners)).sin_cos();
            (x + (scale * radius * sin).round() as i32, y - (scale * radius * cos).round() as i32)
        };
        (0..corners).map(corner).collect()
    }

    /// Joins the points that the axes can show.
    pub fn curve(self, canvas: &Canvas<'_>, plot: &Plot, points: &[(f64, f64)], markers: bool) {
        let shown = points.iter().filter(|(x, y)| (plot.x.fraction(*x) + plot.y.fraction(*y)).is_finite());
        let mut path: Vec<Point> = shown.map(|&(x, y)| plot.at(x, y)).collect();
        path.dedup();
        canvas.line(path.clone(), self.stroke());
        path.into_iter().filter(|_| markers).for_each(|at| self.marker(canvas, at));
    }

    /// Shades an outline, unless it is empty.
    pub fn band(self, canvas: &Canvas<'_>, outline: Vec<Point>) {
        if !outline.is_empty() {
            canvas.polygon(outline, self.colour().mix(0.25));
        }
    }

    /// An error bar about a point.
    pub fn bar(self, canvas: &Canvas<'_>, plot: &Plot, (x, y): (f64, f64), uncertainty: f64) {
        let (ends, style) = ([y - uncertainty, y + uncertainty].map(|y| plot.at(x, y)), self.colour().stroke_width(3));
        canvas.line(ends.to_vec(), style);
        ends.into_iter().for_each(|(x, y)| canvas.line(vec![(x - 20, y), (x + 20, y)], style));
    }

    /// One row of a legend, starting at `at`.
    pub fn key(self, canvas: &Canvas<'_>, (x, y): Point, text: &str) {
        canvas.line(vec![(x, y), (x + 70, y)], self.stroke());
        self.marker(canvas, (x + 35, y));
        canvas.text(text, (x + 88, y), HPos::Left);
    }
}
