//! Errors against the mesh size, on logarithmic axes.

use super::Figure;
use super::axis::{Axis, MARGIN, Plot};
use super::canvas::{Canvas, label_of, superscript};
use super::guides::guides;
use super::lines::{LEGEND_ROW, Pen};
use crate::value::shown::Shown;
use interlayer_picture::{Frame, WIDTH};

/// Errors that differ by less than this share are those of one curve.
const SAME: f64 = 1e-5;

#[derive(Clone)]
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

/// Some curves, with those that are the same as an earlier one left to that, which gets their names too.
pub(super) fn distinct(curves: &[Curve]) -> Vec<Curve> {
    let mut kept: Vec<Curve> = Vec::new();
    for curve in curves {
        let is_near = |(a, b): (&(f64, f64), &(f64, f64))| a.0 == b.0 && (a.1 - b.1).abs() <= SAME * a.1;
        let is_same = |other: &&mut Curve| {
            other.points.len() == curve.points.len() && other.points.iter().zip(&curve.points).all(is_near)
        };
        match kept.iter_mut().find(is_same).filter(|_| !curve.points.is_empty()) {
            Some(other) => other.name += &format!(" = {}", curve.name),
            None => kept.push(curve.clone()),
        }
    }
    kept
}

impl Curve {
    /// Its name in a legend, cut to some length, with its rate.
    pub(super) fn entry(&self, length: usize) -> String {
        label_of(&self.name, length).replace("H^(−1/2)", &superscript("H", "−1/2"))
            + &self.rate.map(|rate| format!(": rate {rate:.3}")).unwrap_or_default()
    }
}

/// With a dashed line for each of some `slopes`.
pub(crate) fn error_plot(
    name: &str,
    caption: String,
    title: &str,
    curves: &[Curve],
    (abscissa, slopes): (Abscissa, Vec<f64>),
) -> Figure {
    let curves = distinct(curves);
    // Against dofs the guide belongs to the first curve, since the others are flatter.
    let guided = curves.iter().take(if matches!(abscissa, Abscissa::Dofs) { 1 } else { usize::MAX });
    let guides = guides(&guided.map(|curve| &curve.points[..]).collect::<Vec<_>>(), &slopes);
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let errors = points().chain(guides.iter().flat_map(|guide| &guide.ends)).map(|point| point.1);
    let frame = Frame { left: MARGIN.0 + 15, top: 30, width: WIDTH - MARGIN.0 - 45, height: 1000 };
    let plot = Plot {
        frame,
        x: abscissa.axis("mesh size H", points().map(|point| point.0), frame.width),
        y: Axis::logarithmic(title, errors.filter(|error| *error > 0.0 && error.is_finite())),
    };
    let entries: Vec<String> = curves.iter().map(|curve| curve.entry(60)).collect();
    let longest = entries.iter().map(|entry| entry.chars().count()).max().unwrap_or(0);
    let columns = 3 - usize::from(longest > 24) - usize::from(longest > 38);
    let rows = (entries.len() + guides.len()).div_ceil(columns) as i32;
    let top = frame.bottom() + MARGIN.1 + 50;
    let slot = |n: usize| {
        (
            frame.left - 60 + (n % columns) as i32 * (frame.width + 80) / columns as i32,
            top + (n / columns) as i32 * LEGEND_ROW,
        )
    };
    let variable = match abscissa {
        Abscissa::Dofs => "dofs",
        Abscissa::TimeStep(_) => "Δt",
        Abscissa::Size(_) | Abscissa::Adapted(_) => "H",
    };
    Figure::draw(name, caption, top + rows * LEGEND_ROW, |canvas: &Canvas<'_>| {
        plot.draw(canvas, true);
        for (n, guide) in guides.iter().enumerate() {
            guide.draw(canvas, &plot);
            guide.key(canvas, slot(curves.len() + n), variable);
        }
        for (n, (curve, entry)) in curves.iter().zip(&entries).enumerate().rev() {
            Pen(n).curve(canvas, &plot, &curve.points, true);
            Pen(n).key(canvas, slot(n), entry);
        }
    })
}
