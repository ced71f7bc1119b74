//! Small plots of values against the mesh size.

use super::axis::{Axis, Plot, panel_frame, panels_height};
use super::canvas::{label, label_of};
use super::lines::Pen;
use super::{Abscissa, Figure};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

pub(crate) struct Trend {
    pub title: String,
    pub quantity: String,
    pub points: Vec<(f64, f64)>,
    /// Each is drawn as a dashed line.
    pub levels: Vec<f64>,
}

pub(crate) fn trend_plots(name: &str, caption: &str, trends: &[Trend], abscissa: Abscissa) -> Figure {
    Figure::draw(name, caption.to_owned(), panels_height(trends.len()), |canvas| {
        for (n, trend) in trends.iter().enumerate() {
            let frame = panel_frame(n);
            let x = abscissa.axis("H", trend.points.iter().map(|point| point.0), frame.width);
            let y = Axis::around(
                &label(&trend.quantity),
                trend.points.iter().map(|point| point.1).chain(trend.levels.iter().copied()),
                5,
            );
            let plot = Plot { frame, x, y };
            plot.draw(canvas, true);
            canvas.text(&label_of(&trend.title, 46), (frame.left + frame.width / 2, frame.top - 30), HPos::Center);
            for &level in &trend.levels {
                let [from, to] = plot.x.range.map(|x| plot.at(x, level));
                canvas.dashed_line(from, to, BLACK.stroke_width(3));
            }
            Pen(1).curve(canvas, &plot, &trend.points, true);
        }
    })
}
