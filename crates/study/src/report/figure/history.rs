//! The course of a history: one quantity against another, and the slip along a contact at several times.

use super::Figure;
use super::axis::{Axis, MARGIN, Plot, panel_frame, panels_height};
use super::canvas::label_of;
use super::lines::{LEGEND_ROW, Pen};
use crate::spec::Window;
use interlayer_core::InterfaceSolution;
use interlayer_picture::{Frame, WIDTH, extent, length, stations};
use plotters::style::text_anchor::HPos;

/// One curve on axes of its own. Its points are in the units that the axes' titles name.
pub(crate) struct Graph {
    pub title: String,
    pub axes: [String; 2],
    pub points: Vec<(f64, f64)>,
}

pub(crate) fn graphs(name: &str, caption: String, graphs: &[Graph]) -> Figure {
    Figure::draw(name, caption, panels_height(graphs.len()), |canvas| {
        for (n, Graph { title, axes: [x, y], points }) in graphs.iter().enumerate() {
            let frame = panel_frame(n);
            let x = Axis::around(x, points.iter().map(|point| point.0).chain([0.0]), 5);
            let plot = Plot { frame, x, y: Axis::around(y, points.iter().map(|point| point.1).chain([0.0]), 5) };
            plot.draw(canvas, true);
            canvas.text(&label_of(title, 46), (frame.left + frame.width / 2, frame.top - 30), HPos::Center);
            Pen(1).curve(canvas, &plot, points, false);
        }
    })
}

/// The `slips` of the points of an interface at some times. In 3D it shows those on the line along x through the largest.
pub(crate) fn slip_figure(
    name: &str,
    title: &str,
    interface: &InterfaceSolution,
    slips: &[(f64, &[[f64; 3]])],
    window: &Window,
) -> Figure {
    let (units, is_plane) = (&window.units, interface.facets[0].len() == 2);
    let sizes = slips
        .iter()
        .flat_map(|(_, slips)| slips.iter().zip(&interface.points))
        .map(|(&slip, point)| (length(slip), point.position[1]));
    let y = sizes.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |largest| largest.1);
    let (mut earlier, mut coordinate) = (interface.clone(), "x");
    let mut curve = |slips: &[[f64; 3]]| -> Vec<(f64, f64)> {
        earlier.points.iter_mut().zip(slips).for_each(|(point, slip)| point.slip = *slip);
        if !is_plane {
            return along_x(&earlier, y, window[0]);
        }
        let own;
        (own, coordinate) = stations(&earlier, window);
        own.iter().map(|station| (station.at, station.signed(station.point.slip))).collect()
    };
    let curves: Vec<Vec<(f64, f64)>> = slips.iter().map(|(_, slips)| curve(slips)).collect();
    let frame = Frame { left: MARGIN.0 + 15, top: 30, width: WIDTH - MARGIN.0 - 75, height: 650 };
    let values = curves.iter().flatten().map(|point| units.displacement.of(point.1)).chain([0.0]);
    let plot = Plot {
        frame,
        x: Axis::linear_in(
            coordinate,
            extent(curves.iter().flatten().map(|point| point.0)).unwrap_or(window[0]),
            8,
            units.length,
        ),
        y: Axis::around(&units.displacement.title(if is_plane { "slip" } else { "|slip|" }), values, 6)
            .taking_si(units.displacement),
    };
    let line = if is_plane {
        String::new()
    } else {
        format!(", on the line y = {} through the largest", units.length.text(y, 4))
    };
    let top = frame.bottom() + MARGIN.1 + 50;
    Figure::draw(
        name,
        format!("The total slip of {title} at several times{line}."),
        top + curves.len().div_ceil(4) as i32 * LEGEND_ROW,
        |canvas| {
            plot.draw(canvas, true);
            // The last time is drawn in black, on top.
            for (n, (curve, (time, _))) in curves.iter().zip(slips).enumerate() {
                let (pen, at) = (
                    Pen(curves.len() - 1 - n),
                    (frame.left + n as i32 % 4 * frame.width / 4, top + n as i32 / 4 * LEGEND_ROW),
                );
                pen.curve(canvas, &plot, curve, false);
                pen.key(canvas, at, &format!("t = {}", units.time.text(*time, 3)));
            }
        },
    )
}

/// The size of the slip where the edges of the facets meet a line along x, within a `range`.
fn along_x(
    InterfaceSolution { vertices, facets, points, on_facets, .. }: &InterfaceSolution,
    y: f64,
    range: [f64; 2],
) -> Vec<(f64, f64)> {
    let mut curve = Vec::new();
    for (f, [a, b]) in facets.iter().enumerate().flat_map(|(f, own)| [0, 1, 2].map(|n| (f, [own[n], own[(n + 1) % 3]])))
    {
        let share = (y - vertices[a][1]) / (vertices[b][1] - vertices[a][1]);
        let between = |from: f64, to: f64| from + (to - from) * share;
        let [from, to] = [a, b].map(|v| length(points[if *on_facets { f } else { v }].slip));
        let x = between(vertices[a][0], vertices[b][0]);
        curve.extend(
            ((0.0..=1.0).contains(&share) && (range[0]..=range[1]).contains(&x)).then(|| (x, between(from, to))),
        );
    }
    curve.sort_by(|a, b| a.0.total_cmp(&b.0));
    curve
}
