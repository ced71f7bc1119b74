//! Displacement, strain and stress along a line. An upright one is drawn with its depth downwards.

use super::Figure;
use super::axis::{Axis, Plot, panel_frame, panels_height};
use super::frame::WIDTH;
use super::frame::extent;
use super::lines::Pen;
use crate::spec::PROBED;
use crate::value::shown::Units;
use interlayer_core::Sample;
use plotters::prelude::*;

const PANELS: [&str; 4] = ["displacement", "strain", "stress", "strain_horizontal_max"];

pub(crate) struct Course {
    pub up: usize,
    pub is_upright: bool,
    /// The depth or the distance, the layer and the state.
    pub points: Vec<(f64, usize, Sample)>,
}

pub(crate) fn profile_figure(name: &str, caption: String, course: &Course, units: &Units) -> Figure {
    let places = || course.points.iter().map(|point| units.length.of(point.0));
    let title = units.length.title(if course.is_upright { "depth" } else { "distance" });
    let mut along = Axis::linear(&title, extent(places()).unwrap_or([0.0, 1.0]), 6);
    if course.is_upright {
        along.range.reverse();
    }
    let turned = |(place, value): (f64, f64)| if course.is_upright { (value, place) } else { (place, value) };
    Figure::draw(name, caption, panels_height(PANELS.len()) + 60, |canvas| {
        for (n, kind) in PANELS.into_iter().enumerate() {
            let unit = units.of(kind);
            let curve = |name: String| -> Option<Vec<(f64, f64)>> {
                let read = PROBED.iter().find(|known| known.name == name)?.read;
                Some(
                    places()
                        .zip(&course.points)
                        .map(|(place, point)| (place, unit.of(read(&point.2, course.up))))
                        .collect(),
                )
            };
            let curves = [format!("{kind}_vertical"), format!("{kind}_horizontal"), kind.to_owned()].map(curve);
            let values = curves.iter().flatten().flatten().map(|point| point.1).chain([0.0]);
            let across = Axis::around(&unit.title(if n == 3 { "max strain" } else { kind }), values, 5);
            let span = across.range;
            let (x, y) = if course.is_upright { (across, along.clone()) } else { (along.clone(), across) };
            let plot = Plot { frame: panel_frame(n), x, y };
            plot.draw(canvas, true);
            for pair in course.points.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
                let ends = span.map(|value| turned((units.length.of(pair[1].0), value))).map(|(x, y)| plot.at(x, y));
                canvas.line(ends.to_vec(), RGBColor(130, 130, 130).stroke_width(3));
            }
            for (pen, points) in curves.into_iter().enumerate().filter_map(|(pen, points)| Some((pen, points?))) {
                Pen(pen).curve(canvas, &plot, &points.into_iter().map(turned).collect::<Vec<_>>(), false);
            }
        }
        for (n, text) in ["vertical", "horizontal, along x", "largest horizontal"].into_iter().enumerate() {
            Pen(n).key(canvas, (WIDTH / 2 - 620 + [0, 320, 820][n], panels_height(PANELS.len()) + 20), text);
        }
    })
}
