//! The errors of several discretizations against the mesh size, the dofs and the time, with one legend.

use super::Figure;
use super::axis::{Axis, MARGIN, Plot};
use super::canvas::Canvas;
use super::convergence::{Abscissa, Curve, distinct};
use super::guides::guides;
use super::lines::{LEGEND_ROW, Pen};
use interlayer_picture::{Frame, WIDTH};
use plotters::style::text_anchor::HPos;

const HEIGHT: i32 = 620;

/// A curve against the mesh size, and the dofs and the seconds of each of its points.
pub(crate) struct Costed {
    pub curve: Curve,
    pub costs: Vec<[f64; 2]>,
}

/// The panels stand in two rows, and the legend takes the place of a fourth.
fn frame(n: i32) -> Frame {
    let (left, top) = (MARGIN.0 + 10 + n % 2 * WIDTH / 2, 20 + n / 2 * (HEIGHT + MARGIN.1 + 35));
    Frame { left, top, width: WIDTH / 2 - MARGIN.0 - 40, height: HEIGHT }
}

/// The dashed lines of some `slopes` are in the first panel.
pub(crate) fn comparison_plot(
    name: &str,
    caption: String,
    all: &[Costed],
    (abscissa, slopes): (Abscissa, Vec<f64>),
) -> Figure {
    let curves = distinct(&all.iter().map(|own| own.curve.clone()).collect::<Vec<Curve>>());
    let against = |panel: usize, curve: &Curve| -> Vec<(f64, f64)> {
        let costs = all.iter().find(|own| own.curve.points == curve.points).map_or(&[][..], |own| &own.costs);
        curve
            .points
            .iter()
            .zip(costs)
            .map(|(&(h, error), &[dofs, seconds])| ([h, dofs, seconds][panel], error))
            .collect()
    };
    let panels = [0, 1, 2].map(|panel| curves.iter().map(|curve| against(panel, curve)).collect::<Vec<_>>());
    let guides = guides(&panels[0].iter().map(Vec::as_slice).collect::<Vec<_>>(), &slopes);
    let errors = panels[0].iter().flatten().chain(guides.iter().flat_map(|guide| &guide.ends)).map(|point| point.1);
    let y = Axis::logarithmic("relative energy error", errors.filter(|error| *error > 0.0 && error.is_finite()));
    let plot = |panel: usize| {
        let (frame, values) = (frame(panel as i32), panels[panel].iter().flatten().map(|point| point.0));
        let x = match panel {
            0 => abscissa.axis("mesh size H", values, frame.width),
            1 => Axis::logarithmic("dofs", values),
            _ => Axis::logarithmic("seconds", values),
        };
        Plot { frame, x: x.thinned(frame.width), y: y.clone() }
    };
    let (left, top) = (WIDTH / 2 + 30, frame(3).top + LEGEND_ROW / 2);
    let row = |n: usize| (left, top + n as i32 * LEGEND_ROW);
    let height = (frame(2).bottom() + MARGIN.1 + 10).max(row(curves.len() + guides.len()).1);
    Figure::draw(name, caption, height, |canvas: &Canvas<'_>| {
        for (panel, lines) in panels.iter().enumerate() {
            let plot = plot(panel);
            plot.draw(canvas, true);
            guides.iter().filter(|_| panel == 0).for_each(|guide| guide.draw(canvas, &plot));
            for (n, points) in lines.iter().enumerate().rev() {
                let path: Vec<_> = points.iter().filter(|point| point.1 > 0.0).map(|&(x, y)| plot.at(x, y)).collect();
                canvas.line(path.clone(), Pen(n).thin_stroke());
                path.into_iter().for_each(|at| Pen(n).open_marker(canvas, at));
            }
        }
        for (n, curve) in curves.iter().enumerate() {
            let (x, y) = row(n);
            canvas.line(vec![(x, y), (x + 70, y)], Pen(n).thin_stroke());
            Pen(n).open_marker(canvas, (x + 35, y));
            canvas.text(&curve.entry(28), (x + 88, y), HPos::Left);
        }
        guides.iter().enumerate().for_each(|(n, guide)| guide.key(canvas, row(curves.len() + n), "H"));
    })
}
