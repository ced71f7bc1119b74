//! Errors against the mesh size, on logarithmic axes.

use super::Figure;
use super::axis::{Axis, MARGIN, Plot};
use super::canvas::{Canvas, label, superscript};
use super::frame::{Frame, WIDTH};
use super::lines::{LEGEND_ROW, Pen};
use crate::value::shown::Shown;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

pub(crate) struct Curve {
    pub name: String,
    /// Mesh size and error.
    pub points: Vec<(f64, f64)>,
    pub rate: Option<f64>,
}

/// What errors are plotted against.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Abscissa {
    Size(Shown),
    /// dofs^(−1/d), in this many dimensions.
    Adapted(usize),
    Dofs,
    TimeStep(Shown),
}

impl Abscissa {
    pub(super) fn axis(self, title: &str, values: impl Iterator<Item = f64>, width: i32) -> Axis {
        match self {
            Self::Size(unit) => Axis::mesh_sizes(&unit.title(title), values.map(|h| unit.of(h)), width).taking_si(unit),
            Self::Adapted(dim) => {
                Axis::logarithmic(&format!("H = {}", superscript("dofs", format!("−1/{dim}"))), values)
            }
            Self::Dofs => Axis::logarithmic("dofs", values),
            Self::TimeStep(unit) => {
                Axis::logarithmic(&unit.title("time step Δt"), values.map(|step| unit.of(step))).taking_si(unit)
            }
        }
    }
}

/// `guide` is the slope of a dashed line, as a number and as it is written.
pub(crate) fn error_plot(
    name: &str,
    caption: String,
    title: &str,
    curves: &[Curve],
    (abscissa, guide): (Abscissa, Option<(f64, &str)>),
) -> Figure {
    let points = || {
        curves.iter().flat_map(|curve| &curve.points).copied().filter(|&(_, error)| error > 0.0 && error.is_finite())
    };
    // The guide runs just above every curve, or against dofs above the first, since the others are flatter.
    let guided = if matches!(abscissa, Abscissa::Dofs) { curves[0].points.len().max(1) } else { usize::MAX };
    let line = guide.zip(super::frame::extent(points().map(|point| point.0))).map(|((slope, _), sizes)| {
        let height = 1.25 * points().take(guided).map(|(h, error)| error / h.powf(slope)).fold(0.0, f64::max);
        sizes.map(|h| (h, height * h.powf(slope)))
    });
    let frame = Frame { left: MARGIN.0 + 15, top: 30, width: WIDTH - MARGIN.0 - 45, height: 1000 };
    let plot = Plot {
        frame,
        x: abscissa.axis(
            "mesh size H",
            curves.iter().flat_map(|curve| &curve.points).map(|point| point.0),
            frame.width,
        ),
        y: Axis::logarithmic(title, points().chain(line.into_iter().flatten()).map(|point| point.1)),
    };
    let entries: Vec<String> = curves
        .iter()
        .map(|curve| {
            label(&curve.name).replace("H^(−1/2)", &superscript("H", "−1/2"))
                + &curve.rate.map(|rate| format!(": rate {rate:.3}")).unwrap_or_default()
        })
        .collect();
    let columns = if entries.iter().any(|entry| entry.chars().count() > 24) { 2 } else { 3 };
    let rows = (entries.len() + usize::from(line.is_some())).div_ceil(columns) as i32;
    let top = frame.bottom() + MARGIN.1 + 50;
    let slot = |n: usize| {
        (
            frame.left - 60 + (n % columns) as i32 * (frame.width + 80) / columns as i32,
            top + (n / columns) as i32 * LEGEND_ROW,
        )
    };
    Figure::draw(name, caption, top + rows * LEGEND_ROW, |canvas: &Canvas<'_>| {
        plot.draw(canvas, true);
        if let (Some([from, to]), Some((_, exponent))) = (line, guide) {
            let (style, (x, y)) = (RGBColor(110, 110, 110).stroke_width(3), slot(curves.len()));
            canvas.dashed_line(plot.at(from.0, from.1), plot.at(to.0, to.1), style);
            canvas.dashed_line((x, y), (x + 80, y), style);
            let variable = match abscissa {
                Abscissa::Dofs => "dofs",
                Abscissa::TimeStep(_) => "Δt",
                Abscissa::Size(_) | Abscissa::Adapted(_) => "H",
            };
            canvas.text(&format!("∝ {}", superscript(variable, exponent)), (x + 88, y), HPos::Left);
        }
        for (n, (curve, entry)) in curves.iter().zip(&entries).enumerate().rev() {
            Pen(n).curve(canvas, &plot, &curve.points, true);
            Pen(n).key(canvas, slot(n), entry);
        }
    })
}
