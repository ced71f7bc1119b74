//! Dashed lines of given slopes, beside curves on logarithmic axes.

use super::axis::Plot;
use super::canvas::{Canvas, superscript};
use crate::analysis::power_law;
use crate::format::fraction;
use interlayer_picture::{Point, extent};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// The period of each line's dashes, and the share of it that is drawn.
const DASHES: [(f64, f64); 4] = [(32.0, 0.6), (12.0, 0.35), (56.0, 0.8), (24.0, 0.3)];

/// A line keeps this factor from its curves, and ends at this factor beyond all of them.
const CLEARANCE: f64 = 1.25;
const BEYOND: f64 = 3.0;
/// With a slope that is larger by this, it is much steeper than a curve.
const STEEPER: f64 = 0.3;

pub(super) struct Guide {
    number: usize,
    slope: f64,
    pub ends: [(f64, f64); 2],
}

/// Each runs just above the curves whose slopes are nearest to its own, or below them if it is much the steeper.
pub(super) fn guides(curves: &[&[(f64, f64)]], slopes: &[f64]) -> Vec<Guide> {
    let is_shown = |&&(_, error): &&(f64, f64)| error > 0.0 && error.is_finite();
    let rates: Vec<f64> = curves.iter().map(|points| power_law(points).unwrap_or(0.0)).collect();
    let nearest = |among: &[f64], to: f64| {
        (0..among.len()).min_by(|&a, &b| (among[a] - to).abs().total_cmp(&(among[b] - to).abs()))
    };
    let guide = |(number, &slope): (usize, &f64)| {
        let is_own = |&n: &usize| nearest(slopes, rates[n]) == Some(number) || nearest(&rates, slope) == Some(n);
        let own = || (0..curves.len()).filter(is_own);
        let points = || own().flat_map(|n| curves[n]).filter(is_shown);
        let [lowest, highest] = extent(points().map(|(x, error)| error / x.powf(slope)))?;
        let is_steep = own().all(|n| slope.abs() > rates[n].abs() + STEEPER);
        let height = if is_steep { lowest / CLEARANCE } else { highest * CLEARANCE };
        // It ends where it would stretch the axis far beyond the curves.
        let [least, most] = extent(curves.iter().copied().flatten().filter(is_shown).map(|point| point.1))?;
        let end = |x: f64| {
            let y = (height * x.powf(slope)).clamp(least / BEYOND, most * BEYOND);
            ((y / height).powf(1.0 / slope), y)
        };
        Some(Guide { number, slope, ends: extent(points().map(|point| point.0))?.map(end) })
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
