//! Displacement, strain and stress along a line, or in time. An upright one is drawn with its depth downwards.

use super::Figure;
use super::axis::{Axis, Plot, panel_frame, panels_height};
use super::lines::Pen;
use crate::spec::PROBED;
use crate::value::shown::Units;
use interlayer_core::Sample;
use interlayer_picture::{WIDTH, extent};
use plotters::prelude::*;

const PANELS: [&str; 4] = ["displacement", "strain", "stress", "strain_horizontal_max"];

pub(crate) struct Course {
    pub up: usize,
    /// `distance`, `depth` or `time`.
    pub along: &'static str,
    pub stops: Vec<Stop>,
}

pub(crate) struct Stop {
    /// The distance, the depth or the time.
    pub place: f64,
    pub layer: usize,
    pub sample: Sample,
    /// In the order of [`PROBED`]. Empty if there are none.
    pub uncertainties: Vec<Option<f64>>,
}

pub(crate) fn profile_figure(name: &str, caption: String, course: &Course, units: &Units) -> Figure {
    let (of_places, is_upright) = (units.of(course.along), course.along == "depth");
    let places = || course.stops.iter().map(|stop| of_places.of(stop.place));
    let title = of_places.title(course.along);
    let mut along = Axis::linear(&title, extent(places()).unwrap_or([0.0, 1.0]), 6);
    if is_upright {
        along.range.reverse();
    }
    let turned = |(place, value): (f64, f64)| if is_upright { (value, place) } else { (place, value) };
    Figure::draw(name, caption, panels_height(PANELS.len()) + 60, |canvas| {
        for (n, kind) in PANELS.into_iter().enumerate() {
            let unit = units.of(kind);
            // Each place with its value and its uncertainty.
            let curve = |name: String| -> Option<Vec<(f64, f64, Option<f64>)>> {
                let column = PROBED.iter().position(|known| known.name == name)?;
                let point = |(place, stop): (f64, &Stop)| {
                    let bar = stop.uncertainties.get(column).copied().flatten();
                    (place, unit.of((PROBED[column].read)(&stop.sample, course.up)), bar.map(|bar| unit.of(bar)))
                };
                Some(places().zip(&course.stops).map(point).collect())
            };
            let curves = [format!("{kind}_vertical"), format!("{kind}_horizontal"), kind.to_owned()].map(curve);
            let values = curves.iter().flatten().flatten().map(|point| point.1).chain([0.0]);
            let across = Axis::around(&unit.title(if n == 3 { "max strain" } else { kind }), values, 5);
            let span = across.range;
            let (x, y) = if is_upright { (across, along.clone()) } else { (along.clone(), across) };
            let plot = Plot { frame: panel_frame(n), x, y };
            plot.draw(canvas, true);
            for pair in course.stops.windows(2).filter(|pair| pair[0].layer != pair[1].layer) {
                let ends = span.map(|value| turned((of_places.of(pair[1].place), value))).map(|(x, y)| plot.at(x, y));
                canvas.line(ends.to_vec(), RGBColor(130, 130, 130).stroke_width(3));
            }
            let curves = || curves.iter().enumerate().filter_map(|(pen, points)| Some((Pen(pen), points.as_ref()?)));
            for (pen, run) in curves().flat_map(|(pen, points)| {
                points.chunk_by(|a, b| a.2.is_some() == b.2.is_some()).map(move |run| (pen, run))
            }) {
                let edge = |sign: f64| {
                    run.iter().filter_map(move |&(place, value, bar)| Some(turned((place, value + sign * bar?))))
                };
                pen.band(canvas, edge(1.0).chain(edge(-1.0).rev()).map(|(x, y)| plot.at(x, y)).collect());
            }
            for (pen, points) in curves() {
                pen.curve(
                    canvas,
                    &plot,
                    &points.iter().map(|&(place, value, _)| turned((place, value))).collect::<Vec<_>>(),
                    false,
                );
            }
        }
        for (n, text) in ["vertical", "horizontal, along x", "largest horizontal"].into_iter().enumerate() {
            Pen(n).key(canvas, (WIDTH / 2 - 620 + [0, 320, 820][n], panels_height(PANELS.len()) + 20), text);
        }
    })
}
