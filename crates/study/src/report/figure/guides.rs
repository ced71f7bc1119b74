//! Dashed lines of given slopes, beside curves on logarithmic axes.

use super::axis::Plot;
use super::canvas::{Canvas, superscript};
use super::frame::{Point, extent};
use crate::analysis::power_law;
use crate::format::fraction;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// The period of each line's dashes, and the share of it that is drawn.
const DASHES: [(f64, f64); 4] = [(32.0, 0.6), (12.0, 0.35), (56.0, 0.8), (24.0, 0.3)];

pub(super) struct Guide {
    number: usize,
    slope: f64,
    pub ends: [(f64, f64); 2],
}

/// Each runs just above the curves whose slopes are nearest to its own, or if there are none above all.
pub(super) fn guides(curves: &[&[(f64, f64)]], slopes: &[f64]) -> Vec<Guide> {
    let is_shown = |&&(_, error): &&(f64, f64)| error > 0.0 && error.is_finite();
    let nearest = |points: &[(f64, f64)]| {
        let own = power_law(points)?;
        (0..slopes.len()).min_by(|&a, &b| (slopes[a] - own).abs().total_cmp(&(slopes[b] - own).abs()))
    };
    let guide = |(number, &slope): (usize, &f64)| {
        let has_own = slopes.len() > 1 && curves.iter().any(|points| nearest(points) == Some(number));
        let own = curves.iter().filter(|points| !has_own || nearest(points) == Some(number));
        let points = || own.clone().flat_map(|points| points.iter()).filter(is_shown);
        let height = 1.25 * points().map(|(x, error)| error / x.powf(slope)).fold(0.0, f64::max);
        Some(Guide { number, slope, ends: extent(points().map(|point| point.0))?.map(|x| (x, height * x.powf(slope))) })
    };
    slopes.iter().enumerate().filter_map(guide).collect()
}

impl Guide {
    fn line(&self, canvas: &Canvas<'_>, ends: [Point; 2]) {
        canvas.broken_line(ends, RGBColor(110, 110, 110).stroke_width(3), DASHES[self.number % DASHES.len()]);
    }

    pub fn draw(&self, canvas: &Canvas<'_>, plot: &Plot) {
        self.line(canvas, self.ends.map(|(x, y)| plot.at(x, y)));
    }

    /// Its row of a legend, for a power of this `variable`.
    pub fn key(&self, canvas: &Canvas<'_>, (x, y): Point, variable: &str) {
        self.line(canvas, [(x, y), (x + 80, y)]);
        canvas.text(&format!("∝ {}", superscript(variable, fraction(self.slope))), (x + 88, y), HPos::Left);
    }
}
